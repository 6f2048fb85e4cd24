"""A database that is brought up to date equals one that is made anew."""

import json
import shutil

import duckdb
import pytest

from tests.tiny import publish, query, tables, torques, write_catalog

OBJECTS = (
    "SELECT schema_name, table_name FROM duckdb_tables() UNION ALL "
    "SELECT schema_name, view_name FROM duckdb_views() WHERE NOT internal ORDER BY ALL"
)


@pytest.fixture(scope="module")
def large_original(tmp_path_factory):
    """Two small catalogs, and between them a large one that stays as it is."""
    root = tmp_path_factory.mktemp("large")
    for name, sizes in (("a", 8), ("large", 80), ("z", 8)):
        write_catalog(root, name, sizes)
    publish(root)
    return root


@pytest.fixture
def large(large_original, tmp_path):
    return shutil.copytree(large_original, tmp_path / "updated")


def was_updated(root):
    stored = json.loads((root / ".gearcat" / "contents.json").read_bytes())
    return stored["content"]["contents"]["dead_rows"] > 0


def everything(root):
    """The parquet files in their order, and each table and view of the database in any."""
    with duckdb.connect(root / "warehouse" / "gearcat.duckdb", read_only=True) as db:
        names = [".".join(each) for each in db.sql(OBJECTS).fetchall()]
        found = {name: sorted(map(repr, db.sql(f"FROM {name}").fetchall())) for name in names}
        found["select"] = db.sql("FROM select_reducers(1000, 100, 100)").fetchall()
    files = tables(root)
    # A refresh bears its time.
    return found | files | {"main.refreshes": None, "refreshes": len(files["refreshes"])}


def test_after_a_change_an_addition_and_a_removal(large, tmp_path):
    write_catalog(large, "a", torque=90)
    write_catalog(large, "b", torque=200)
    shutil.rmtree(large / "raw" / "z")
    anew = shutil.copytree(large, tmp_path / "anew")
    (anew / ".gearcat" / "contents.json").unlink()
    publish(large)
    publish(anew)
    assert (was_updated(large), was_updated(anew)) == (True, False)
    assert everything(large) == everything(anew)
    assert torques(large) == {"a": 90, "b": 200, "large": 100}

    # The history is now there to be carried, and a catalog's last good data too.
    write_catalog(large, "a", torque=80)
    (large / "raw" / "b" / "catalog.txt").write_bytes(b"")
    publish(large)
    assert was_updated(large)
    assert torques(large) == {"a": 80, "b": 200, "large": 100}
    changed = "SELECT refresh_id, new_value FROM changes WHERE size = '40' ORDER BY 1"
    assert query(large, changed) == [(1, 90), (2, 80)]


def test_a_database_that_someone_has_written_to_is_not_reused(large):
    with duckdb.connect(large / "warehouse" / "gearcat.duckdb") as db:
        db.execute("UPDATE facts SET value = 1")
    write_catalog(large, "a", torque=90)
    publish(large)
    assert query(large, "SELECT count(*) FROM facts WHERE value = 1") == [(0,)]
