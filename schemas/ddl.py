"""SQL as text: literals, parquet files to select from, and a table with its keys and comments."""

import re
from collections.abc import Iterable
from pathlib import Path

from schemas.base import Table


def quote(text: str) -> str:
    """Text as a SQL literal."""
    return "'" + text.replace("'", "''") + "'"


def read_parquet(paths: Iterable[Path]) -> str:
    """Exactly these files, in this order. DuckDB would find patterns and columns in their paths."""
    names = (quote(re.sub(r"[\[*?]", r"[\g<0>]", str(path))) for path in paths)
    return f"read_parquet([{', '.join(names)}], hive_partitioning = false)"


def create_table(model: type[Table]) -> str:
    """The statements that create one table."""
    name = model.table_name()
    columns = model.column_info()
    parts = [f'"{c.name}" {c.sql_type}{"" if c.nullable else " NOT NULL"}' for c in columns]
    parts.append(f"PRIMARY KEY ({', '.join(model.primary_key())})")
    parts += [
        f"FOREIGN KEY ({c.name}) REFERENCES {c.references} ({c.name})"
        for c in columns
        if c.references in ("catalogs", "reducers")
    ]
    statements = [
        f"CREATE TABLE {name} ({', '.join(parts)})",
        f"COMMENT ON TABLE {name} IS {quote(model.summary())}",
    ]
    for c in columns:
        comment = c.description + (f" [{c.unit}]" if c.unit else "")
        statements.append(f'COMMENT ON COLUMN {name}."{c.name}" IS {quote(comment)}')
    return ";\n".join(statements)
