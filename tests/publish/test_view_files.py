"""The public views as parquet files."""

import json

import duckdb
import pyarrow.parquet as pq

from pipeline.publish.previous import open_previous
from pipeline.workspace import Workspace
from schemas import TABLES


def test_each_public_view_has_a_described_file_with_its_rows(refreshed, db):
    folder = refreshed / "warehouse" / "parquet"
    resources = json.loads((folder / "datapackage.json").read_text("utf-8"))["resources"]
    described = {resource["name"]: resource for resource in resources if resource.get("view")}
    public = {name for (name,) in db.execute("SHOW TABLES").fetchall()} - set(TABLES)
    assert set(described) == public >= {"selection_candidates", "servo_matches", "coverage"}
    for name, resource in described.items():
        assert resource["description"]
        rows = pq.read_table(folder / resource["path"]).to_pylist()
        assert {tuple(row.values()) for row in rows} == set(db.execute(f"FROM {name}").fetchall())


def test_their_files_are_not_taken_for_tables_of_the_last_refresh(refreshed, tmp_path):
    with duckdb.connect() as db:
        assert set(open_previous(db, Workspace(refreshed), tmp_path).tables) == set(TABLES)
