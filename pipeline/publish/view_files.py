"""The public views as parquet files, for programs that have no DuckDB."""

from pathlib import Path

import duckdb

from schemas.ddl import quote


def export_views(db: duckdb.DuckDBPyConnection, folder: Path) -> dict[str, str]:
    """Write a file for each public view of the database in use; give their descriptions."""
    views = db.execute(
        "SELECT view_name, comment FROM duckdb_views() "
        "WHERE database_name = current_database() AND schema_name = 'main' AND NOT internal "
        "ORDER BY view_name"
    ).fetchall()
    for name, _ in views:
        # A view leaves ties in any order, and the same data must give the same file.
        path = quote(str(folder / f"{name}.parquet"))
        db.execute(f'COPY (FROM "{name}" ORDER BY ALL) TO {path} (FORMAT parquet)')
    return dict(views)
