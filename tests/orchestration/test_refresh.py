"""The commands, and what a refresh decides to do again."""

import os
import shutil
import subprocess
import sys

import pytest

from pipeline.stages import cache
from pipeline.workspace import Workspace
from tests.support import CATALOGS, ROOT, gearcat
from tests.tiny import torques, write_catalog


@pytest.mark.slow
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


def test_a_second_refresh_says_that_it_waits(root):
    command = [sys.executable, "-m", "pipeline", "refresh", "--workspace", root]
    with cache.lock(Workspace(root), "refresh"):
        second = subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, encoding="utf-8")
        assert "Waiting" in second.stderr.readline()
        assert second.poll() is None
    second.communicate()
    assert second.returncode == 0


def test_init_leaves_a_stewards_files_alone(tmp_path):
    assert gearcat("init", tmp_path).returncode == 0
    profile = tmp_path / "raw" / CATALOGS[0] / "profile.toml"
    profile.write_text("# mine")
    shutil.rmtree(tmp_path / "raw" / CATALOGS[1])
    assert gearcat("init", tmp_path).returncode == 0
    assert sorted(path.name for path in (tmp_path / "raw").iterdir()) == CATALOGS
    assert profile.read_text() == "# mine"
    assert "telemetry:\n  enabled: false" in (tmp_path / "dagster.yaml").read_text()
