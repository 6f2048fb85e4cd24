"""The commands, and what a refresh decides to do again."""

import os
import shutil
import socket
import subprocess
import sys

import dagster as dg
import pytest

from pipeline.definitions import defs
from pipeline.orchestration.home import ui_home
from pipeline.orchestration.sensor import raw_sensor
from pipeline.stages import cache, fingerprint, receipt
from pipeline.stages import catalog as stages
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import WORKSPACE_VARIABLE, Workspace
from tests.support import CATALOGS, ROOT, gearcat
from tests.tiny import publish, torques, write_catalog


def is_up_to_date(root):
    workspace = Workspace(root)
    catalogs = [CatalogCache.now(workspace, name) for name in workspace.catalog_ids()]
    return receipt.standing_outcome(workspace, catalogs) is not None


def test_with_nothing_changed_the_answer_is_the_same_and_nothing_heavy_is_imported(root):
    names = ['it\'s "減速機" [1]*', "a_b", "a-b", "warehouse"]
    for name in names:
        write_catalog(root, name)
    (write_catalog(root, "odd") / "catalog.txt").write_text("Foo\tBar\n1\t2\n3\t4\n")
    (root / "raw" / "a" / "catalog.txt").write_bytes(b"")
    first = gearcat("refresh", "--workspace", root)
    assert first.returncode == 1
    assert "Refreshing 6 of 7" in first.stderr
    assert "catalog.txt: the file is empty" in first.stderr
    assert "Warning: odd yields no reducers" in first.stdout
    assert torques(root) == {"a": 100, "b": 200} | dict.fromkeys(names, 100)

    os.utime(root / "raw" / "b" / "catalog.txt", (0, 0))
    again = gearcat("refresh", "--workspace", root, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (again.returncode, again.stdout) == (1, first.stdout)
    assert "the file is empty" in again.stderr
    imported = {line.split("|")[-1].strip() for line in again.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"dagster", "pandas", "pandera", "duckdb", "pyarrow"}


@pytest.mark.parametrize(
    "name", ["warehouse/gearcat.duckdb", "warehouse/parquet/facts.parquet", "reports/index.html"]
)
def test_a_damaged_or_missing_output_is_noticed(root, name):
    assert is_up_to_date(root)
    data = bytearray((root / name).read_bytes())
    data[len(data) // 2] ^= 1
    (root / name).write_bytes(data)
    assert not is_up_to_date(root)
    (root / name).unlink()
    assert not is_up_to_date(root)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("catalog.txt", ["cells", "facts", "tables"]),
        ("profile.toml", ["facts", "tables"]),
        ("corrections.toml", ["tables"]),
    ],
)
def test_only_the_stages_that_read_a_changed_file_run_again(root, monkeypatch, name, expected):
    ran, attempt = [], stages._attempt

    def watched(catalog, stage, *rest):
        ran.append((catalog.catalog_id, stage))
        return attempt(catalog, stage, *rest)

    monkeypatch.setattr(stages, "_attempt", watched)
    with (root / "raw" / "a" / name).open("a") as file:
        file.write("\n")
    publish(root)
    assert ran == [("a", stage) for stage in expected]


def test_gearcats_own_files_count_as_inputs(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "_ROOT", tmp_path)
    found = [fingerprint.of_program.__wrapped__()]
    for name in ("interpret/vocabulary/words.toml", "publish/sql/view.sql", "read/text.py"):
        (tmp_path / "pipeline" / name).parent.mkdir(parents=True)
        (tmp_path / "pipeline" / name).write_text("new")
        found.append(fingerprint.of_program.__wrapped__())
    reading, whole = zip(*found, strict=True)
    assert len(set(whole)) == 4
    assert reading[0] == reading[1] == reading[2] != reading[3]


def test_a_second_refresh_says_that_it_waits(root):
    command = [sys.executable, "-m", "pipeline", "refresh", "--workspace", root]
    with cache.lock(Workspace(root), "refresh"):
        second = subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, encoding="utf-8")
        assert "Waiting" in second.stderr.readline()
        assert second.poll() is None
    second.communicate()
    assert second.returncode == 0


def test_the_definitions_have_a_group_for_each_catalog(root, monkeypatch):
    monkeypatch.setenv(WORKSPACE_VARIABLE, str(root))
    definitions = defs()
    dg.Definitions.validate_loadable(definitions)
    keys = {key.to_user_string() for key in definitions.resolve_all_asset_keys()}
    assert keys == {f"{c}/{s}" for c in "ab" for s in ("cells", "facts", "tables")} | {"warehouse"}


def test_the_sensor_asks_once_for_what_changed_when_it_has_settled(root):
    sensor = raw_sensor(Workspace(root), ["a", "b"])
    with dg.build_sensor_context(instance=dg.DagsterInstance.ephemeral()) as context:
        assert not any(isinstance(sensor(context), dg.RunRequest) for _ in range(3))
        write_catalog(root, "a", torque=110)
        write_catalog(root, "new")
        early, settled, later = (sensor(context) for _ in range(3))
    assert isinstance(early, dg.SkipReason) and isinstance(later, dg.SkipReason)
    keys = [key.to_user_string() for key in settled.asset_selection]
    assert keys == ["a/cells", "a/facts", "a/tables", "warehouse"]


@pytest.mark.parametrize("name", ["plain", "[pattern]"])
def test_the_uis_telemetry_is_off_at_any_path_and_after_damage(tmp_path, name):
    workspace = Workspace(tmp_path / name)
    (workspace.cache / "dagster" / "history").mkdir(parents=True)
    (workspace.cache / "dagster" / "history" / "runs.db").write_bytes(b"damaged" * 20)
    with ui_home(workspace) as home, dg.DagsterInstance.from_config(str(home)) as instance:
        assert not instance.telemetry_enabled
        assert instance.get_runs_count() == 0


def test_the_ui_says_when_its_port_is_taken(root):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = gearcat("ui", "--workspace", root, "--port", taken.getsockname()[1])
    assert result.returncode == 1
    assert "--port" in result.stderr


def test_init_leaves_a_stewards_files_alone(tmp_path):
    assert gearcat("init", tmp_path).returncode == 0
    profile = tmp_path / "raw" / CATALOGS[0] / "profile.toml"
    profile.write_text("# mine")
    shutil.rmtree(tmp_path / "raw" / CATALOGS[1])
    assert gearcat("init", tmp_path).returncode == 0
    assert sorted(path.name for path in (tmp_path / "raw").iterdir()) == CATALOGS
    assert profile.read_text() == "# mine"
    assert "telemetry:\n  enabled: false" in (tmp_path / "dagster.yaml").read_text()
