"""What counts as changed, and which stages then run again."""

import pytest

from pipeline.stages import catalog as stages
from pipeline.stages import fingerprint, receipt
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import Workspace
from tests.tiny import publish


def is_up_to_date(root):
    workspace = Workspace(root)
    catalogs = [CatalogCache.now(workspace, name) for name in workspace.catalog_ids()]
    return receipt.standing_outcome(workspace, catalogs) is not None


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
