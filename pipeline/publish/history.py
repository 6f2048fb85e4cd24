"""Editions: the history is carried into each new database, with what this refresh changed."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

import duckdb

from pipeline import __version__
from pipeline.errors import GearcatError
from pipeline.interpret.labels import lexicon
from schemas import HISTORY, TABLES
from schemas.ddl import quote, read_parquet
from schemas.failures import dangling, refused

_COMPARED = ("catalogs", "facts", "findings", "reducers", "series_constants")
_RATING_TABLES = ("ratings", "reducers", "geared_motors")
_OTHER_RATINGS = (
    *("output_power_kw", "thermal_power_kw", "starting_efficiency", "rated_life_h"),
    *("ratcheting_torque_nm", "buckling_torque_nm", "moment_load_nm", "transmittable_torque_nm"),
)


def record_changes(
    db: duckdb.DuckDBPyConnection, previous: Path | None, unchanged: Iterable[str] = ()
) -> None:
    """Fill the history tables of `db`: with the earlier history if they lack it, then with the new.

    `previous` is where the published database is. If that file is gone or cannot be opened, the
    parquet files beside it stand in; with neither, this is the first refresh. The catalogs known
    to be `unchanged` are not compared.
    """
    if previous is None:
        return
    with _published(db, previous) as found:
        if not found:
            return
        for name in HISTORY:
            db.execute(f"INSERT INTO {name} BY NAME FROM old_{name} WHERE NOT EXISTS (FROM {name})")
        names = ", ".join(map(quote, unchanged))
        db.execute(f"SET VARIABLE unchanged = [{names}]::VARCHAR[]")
        _create_traits(db)
        db.execute((files(__package__) / "history.sql").read_text("utf-8"))
        db.execute("DROP TABLE traits")
    db.execute(
        "INSERT INTO refreshes BY NAME "
        "SELECT DISTINCT refresh_id, ? AS refreshed_at, ? AS gearcat_version "
        "FROM changes ANTI JOIN refreshes USING (refresh_id)",
        [datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"), __version__],
    )


def require_valid_history(db: duckdb.DuckDBPyConnection) -> None:
    """Validate `meta`, the refreshes and the changes of the last; earlier ones had their turn."""
    sources = {
        "meta": "meta",
        "refreshes": "refreshes",
        "changes": "changes WHERE refresh_id = (SELECT max(refresh_id) FROM changes)",
    }
    frames = {
        name: TABLES[name].frame_of(db.sql(f"FROM {rows}").to_arrow_table())
        for name, rows in sources.items()
    }
    failures = [each for name, frame in frames.items() for each in refused(name, frame)]
    for failure in (*failures, *dangling(frames, frames)):
        raise GearcatError(
            f"The history is invalid, as {failure}. What is published is whole. Please report it."
        )


def _is_rating(quantity: lexicon.Quantity) -> bool:
    """Whether a lower value means that the reducer can do less."""
    return (
        (quantity.table in _RATING_TABLES and quantity.kind != "number")
        or (quantity.table, quantity.kind) == ("loads", "force")
        or quantity.name in _OTHER_RATINGS
    )


def _create_traits(db: duckdb.DuckDBPyConnection) -> None:
    rows = (f"({quote(n)}, {_is_rating(q)}, {q.several})" for n, q in lexicon.quantities().items())
    db.execute(
        f"CREATE TEMP TABLE traits AS FROM (VALUES {', '.join(rows)}) "
        "AS t(quantity, is_rating, several)"
    )


@contextmanager
def _published(db: duckdb.DuckDBPyConnection, database: Path) -> Iterator[bool]:
    """Show the published tables as the views `old_<table>`, if anything is published."""
    try:
        yield _from_database(db, database) or _from_parquet(db, database.parent / "parquet")
    finally:
        for name in (*_COMPARED, *HISTORY):
            db.execute(f"DROP VIEW IF EXISTS old_{name}")
        db.execute("DETACH DATABASE IF EXISTS history_source")


def _from_database(db: duckdb.DuckDBPyConnection, database: Path) -> bool:
    try:
        # One connection cannot attach a file twice, and the caller may be reading it too.
        attached = db.execute("SELECT database_name, path FROM duckdb_databases()").fetchall()
        own = (
            name for name, path in attached if path and Path(path).resolve() == database.resolve()
        )
        if (source := next(own, None)) is None:
            source = "history_source"
            db.execute(f"ATTACH {quote(str(database))} AS {source} (READ_ONLY, TYPE duckdb)")
        query = "SELECT table_name FROM duckdb_tables() WHERE database_name = ?"
        names = [name for (name,) in db.execute(query, [source]).fetchall()]
        return _create_views(db, {name: f'"{source}".{name}' for name in names})
    except duckdb.Error:
        # It is gone, damaged, or locked by a writer.
        return False


def _from_parquet(db: duckdb.DuckDBPyConnection, folder: Path) -> bool:
    sources = {path.stem: read_parquet([path]) for path in folder.glob("*.parquet")}
    try:
        return _create_views(db, sources)
    except duckdb.Error as error:
        logging.getLogger(__name__).warning(
            "The history starts anew: neither the database nor %s can be read (%s).", folder, error
        )
        return False


def _create_views(db: duckdb.DuckDBPyConnection, sources: dict[str, str]) -> bool:
    """An earlier release may lack a table or a column; the views have today's all the same."""
    if not {"catalogs", "facts", "findings", "reducers"} <= set(sources):
        return False
    for name in (*_COMPARED, *HISTORY):
        columns = ", ".join(f'"{c[0]}"' for c in db.execute(f"FROM {name} LIMIT 0").description)
        old = f"UNION ALL BY NAME FROM {sources[name]}" if name in sources else ""
        db.execute(
            f"CREATE OR REPLACE TEMP VIEW old_{name} AS "
            f"SELECT {columns} FROM (FROM {name} WHERE false {old})"
        )
    return True
