"""What all table models share, and the description that DDL and documents derive from."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd
import pandera.pandas as pa

STATUSES = ["ok", "warning", "withheld", "corrected"]

_TYPES = {
    "int64": ("INTEGER", "Int64"),
    "float64": ("DOUBLE", "float64"),
    "bool": ("BOOLEAN", "bool"),
}


def column(
    description: str,
    *,
    unit: str | None = None,
    null: bool = False,
    references: str | None = None,
    **checks: Any,
) -> Any:
    """A column. `references` names the table whose key it holds; `checks` are pandera's."""
    metadata = {"unit": unit, "references": references}
    return pa.Field(description=description, nullable=null, metadata=metadata, **checks)


@dataclass(frozen=True)
class ColumnInfo:
    """A column as the warehouse and the documents describe it."""

    name: str
    sql_type: str
    dtype: str
    nullable: bool
    description: str
    unit: str | None
    references: str | None


class Table(pa.DataFrameModel):
    """A published table. Its `Config` gives its `name` and, as `unique`, its primary key."""

    class Config:
        strict = True

    @classmethod
    def table_name(cls) -> str:
        """Its name in the warehouse."""
        return str(cls.to_schema().name)

    @classmethod
    def summary(cls) -> str:
        """What a row is."""
        return " ".join(inspect.cleandoc(cls.__doc__ or "").split())

    @classmethod
    def primary_key(cls) -> list[str]:
        """The columns that identify a row."""
        return list(cls.to_schema().unique or [])

    @classmethod
    def column_info(cls) -> list[ColumnInfo]:
        """Its columns, in order."""
        return _column_info(cls)

    @classmethod
    def frame(cls, rows: Iterable[Mapping[str, Any] | object]) -> pd.DataFrame:
        """A frame of this table's columns and types, from mappings or from records."""
        rows = list(rows)
        data = {}
        for info in cls.column_info():
            if rows and isinstance(rows[0], Mapping):
                values = [row.get(info.name) for row in rows]  # type: ignore[attr-defined]
            else:
                values = [getattr(row, info.name) for row in rows]
            data[info.name] = pd.array(values, dtype=info.dtype)  # type: ignore[call-overload]
        return pd.DataFrame(data)


@cache
def _column_info(model: type[Table]) -> list[ColumnInfo]:
    columns = []
    for name, each in model.to_schema().columns.items():
        sql_type, dtype = _TYPES.get(str(each.dtype).lower(), ("VARCHAR", "str"))
        extra = each.metadata or {}
        columns.append(
            ColumnInfo(
                name,
                sql_type,
                dtype,
                each.nullable,
                each.description or "",
                extra["unit"],
                extra["references"],
            )
        )
    return columns
