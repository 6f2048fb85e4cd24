"""Each catalog's validated parquet files to the published DuckDB file and parquet set."""

import shutil
from importlib.resources import files
from pathlib import Path

import duckdb

from pipeline.publish.datapackage import write_datapackage
from pipeline.workspace import Workspace
from schemas import TABLES
from schemas.ddl import create_table, quote


def publish(workspace: Workspace, sources: list[Path]) -> None:
    """Build beside the published files, then rename: a reader never sees half a refresh."""
    build = workspace.warehouse / ".build"
    shutil.rmtree(build, ignore_errors=True)
    (build / "parquet").mkdir(parents=True)
    with duckdb.connect() as db:
        # DuckDB 1.x can open only this storage version.
        db.execute(
            f"ATTACH {quote(str(build / 'gearcat.duckdb'))} AS gearcat (STORAGE_VERSION 'v1.0.0')"
        )
        db.execute("USE gearcat")
        for name, model in TABLES.items():
            db.execute(create_table(model))
            if sources:
                paths = [str(source / f"{name}.parquet") for source in sources]
                db.execute(f"INSERT INTO {name} BY NAME SELECT * FROM read_parquet(?)", [paths])
            db.execute(f"COPY {name} TO {quote(str(build / 'parquet' / f'{name}.parquet'))}")
        for script in sorted((files(__package__) / "sql").iterdir(), key=lambda file: file.name):
            db.execute(script.read_text("utf-8"))
    write_datapackage(build / "parquet")
    workspace.parquet.mkdir(exist_ok=True)
    for file in (build / "parquet").iterdir():
        file.replace(workspace.parquet / file.name)
    (build / "gearcat.duckdb").replace(workspace.database)
    shutil.rmtree(build)
