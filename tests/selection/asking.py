"""Calls to the selection macros, and warehouses whose tables a test has changed."""

import duckdb

from pipeline.publish.views import create_views
from schemas import TABLES
from schemas.ddl import quote


def rows(db, query):
    result = db.execute(query)
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


def sql(value):
    if isinstance(value, list):
        return f"[{', '.join(map(sql, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {sql(each)}" for name, each in value.items()) + "}"
    return "NULL" if value is None else quote(value) if isinstance(value, str) else str(value)


def call(macro, placed, named):
    listed = [*map(sql, placed), *(f"{name} := {sql(value)}" for name, value in named.items())]
    return f"FROM {macro}({', '.join(listed)})"


def select(db, *placed, **named):
    return rows(db, call("select_reducers", placed, named))


def names(found):
    return [f"{row['series']}/{row['size']}/{row['ratio']:g}" for row in found]


def explain(db, *placed, **named):
    """One reducer's checks, by name."""
    return {row["check_name"]: row for row in rows(db, call("explain_reducer", placed, named))}


def figures(check):
    return check["demand"], check["capacity"]


def cycle(*segments):
    fields = ("seconds", "input_rpm", "torque_nm", "radial_n", "thrust_n")
    return [dict(zip(fields, segment, strict=False)) for segment in segments]


def republished(workspace, changes):
    """A workspace's tables in memory, changed by some SQL, with the views and macros on them."""
    db = duckdb.connect()
    for name in TABLES:
        file = workspace / "warehouse" / "parquet" / f"{name}.parquet"
        db.execute(f"CREATE TABLE {name} AS FROM read_parquet({quote(str(file))})")
    db.execute(changes)
    create_views(db)
    return db
