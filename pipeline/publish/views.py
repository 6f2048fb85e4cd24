"""The views and macros that are built on the published tables."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

import duckdb

# The views of data quality read those of selection.
_PACKAGES = ("pipeline.selection", "pipeline.publish")


def create_views(db: duckdb.DuckDBPyConnection) -> None:
    """Run the scripts."""
    db.begin()
    for script in scripts():
        run_script(db, script)
    db.commit()


def run_script(db: duckdb.DuckDBPyConnection, script: str) -> None:
    """Run a script, and then any statements that its last query gives as `statement_to_run`."""
    result = db.execute(script)
    if result.description and result.description[0][0] == "statement_to_run":
        for (statement,) in result.fetchall():
            db.execute(statement)


def scripts() -> list[str]:
    """The scripts in each package's `sql/`, and in its folders, in the order of their names."""
    found = (script for package in _PACKAGES for script in _scripts(files(package) / "sql"))
    return [script.read_text("utf-8") for script in found]


def _scripts(folder: Traversable) -> Iterator[Traversable]:
    for entry in sorted(folder.iterdir(), key=lambda each: each.name):
        if entry.is_dir():
            yield from _scripts(entry)
        elif entry.name.endswith(".sql"):
            yield entry
