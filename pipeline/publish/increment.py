"""Bringing a copy of the last database up to date, where few of many catalogs have changed."""

import shutil
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

from pipeline.publish.datapackage import sha256
from schemas import PER_CATALOG, TABLES
from schemas.ddl import quote

_MOST_REPLACED = 0.25
"""The share of all facts and cells beyond which a new database is as quick to make."""


@dataclass
class Contents:
    """What a published warehouse was made of, for the next refresh to compare itself with."""

    tables: dict[str, dict[str, str]] = field(default_factory=dict)
    """By catalog and table, the digest of the file that its rows came from."""
    rows: dict[str, int] = field(default_factory=dict)
    """By catalog, its facts and cells."""
    dead_rows: int = 0
    """How many of those were deleted. DuckDB does not reuse their room."""
    database: str = ""
    package: str = ""
    """The digests of the database and of `datapackage.json`."""

    @classmethod
    def of(cls, sources: dict[str, Path]) -> "Contents":
        """Of each catalog's folder of tables."""
        contents = cls()
        for catalog_id, folder in sources.items():
            paths = {name: folder / f"{name}.parquet" for name in PER_CATALOG}
            contents.tables[catalog_id] = {name: sha256(path) for name, path in paths.items()}
            contents.rows[catalog_id] = _count(paths["facts"]) + _count(paths["cells"])
        return contents

    def unchanged_since(self, earlier: "Contents") -> list[str]:
        """The catalogs whose tables are as they were."""
        return [name for name, own in self.tables.items() if earlier.tables.get(name) == own]

    def has_table_of(self, earlier: "Contents", name: str) -> bool:
        """Whether a table has the same rows in the same order."""
        mine, theirs = ([own[name] for own in each.tables.values()] for each in (self, earlier))
        return mine == theirs


def _count(path: Path) -> int:
    with path.open("rb") as file:
        return int(pq.read_metadata(file).num_rows)


def copy_if_worthwhile(published: Path, copy: Path, earlier: Contents, now: Contents) -> bool:
    """Copy the database if little of it is to change, and if it is still as gearcat wrote it."""
    kept = sum(now.rows[name] for name in now.unchanged_since(earlier))
    total, deleted = sum(now.rows.values()), sum(earlier.rows.values()) - kept
    if not kept or max(deleted, total - kept) > _MOST_REPLACED * total:
        return False
    if earlier.dead_rows + deleted > total:
        return False
    with suppress(FileNotFoundError, IsADirectoryError, PermissionError):
        if sha256(shutil.copyfile(published, copy)) == earlier.database:
            now.dead_rows = earlier.dead_rows + deleted
            return True
    copy.unlink(missing_ok=True)
    return False


def clear(db: duckdb.DuckDBPyConnection, catalog_ids: list[str]) -> None:
    """Take out these catalogs' rows, and all that the scripts have made."""
    own = "database_name = current_database() AND NOT internal"
    made = db.execute(
        f"SELECT 'SCHEMA', schema_name FROM duckdb_schemas() WHERE {own} AND schema_name <> 'main' "
        "UNION FROM ("
        "SELECT 'VIEW' AS kind, view_name, database_name, schema_name, internal "
        "FROM duckdb_views() UNION ALL "
        "SELECT 'TABLE', table_name, database_name, schema_name, internal "
        "FROM duckdb_tables() UNION ALL "
        "SELECT if(function_type = 'macro', 'MACRO', 'MACRO TABLE'), function_name, "
        "database_name, schema_name, internal FROM duckdb_functions()"
        f") SELECT kind, view_name WHERE {own} AND schema_name = 'main'"
    ).fetchall()
    for kind, name in made:
        if name not in TABLES:
            db.execute(f'DROP {kind} IF EXISTS "{name}" CASCADE')
    # One transaction a table: a key counts as referred to until the deletion is committed.
    for name in reversed(PER_CATALOG) if catalog_ids else ():
        db.execute(f"DELETE FROM {name} WHERE catalog_id IN ({', '.join(map(quote, catalog_ids))})")
