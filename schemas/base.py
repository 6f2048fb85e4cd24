"""What all table models share, and the description that DDL and documents derive from."""

import inspect
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import Any

import pandas as pd
import pandera.pandas as pa
import pyarrow
from pandera.dtypes import DataType, immutable
from pandera.engines import pandas_engine

STATUSES = ["ok", "warning", "withheld", "corrected"]

_TYPES = {
    "int64": ("INTEGER", pyarrow.int64()),
    "float64": ("DOUBLE", pyarrow.float64()),
    "bool": ("BOOLEAN", pyarrow.bool_()),
    "boolean": ("BOOLEAN", pyarrow.bool_()),
    "str": ("VARCHAR", pyarrow.large_string()),
}
_READ_AS = {
    "INTEGER": ("integer", "floating"),
    "DOUBLE": ("floating",),
    "BOOLEAN": ("boolean",),
    "VARCHAR": ("string",),
}


@pandas_engine.Engine.register_dtype
@immutable
class Text(pandas_engine.DataType):
    """Text, checked by its column's type. Pandera checks a `str` value by value, which is slow."""

    type = pd.StringDtype(na_value=float("nan"))

    def check(self, pandera_dtype: DataType, data_container: object = None) -> bool:
        return bool(getattr(pandera_dtype, "type", None) == self.type)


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
    arrow_type: pyarrow.DataType
    nullable: bool
    description: str
    unit: str | None
    references: str | None


class Table(pa.DataFrameModel):
    """A published table. Its `Config` gives its `name` and, as `unique`, its primary key."""

    class Config:
        strict = True

    @pa.dataframe_parser
    @classmethod
    def _as_declared(cls, frame: pd.DataFrame) -> pd.DataFrame:
        """Take a table as it is read back, where a type depends on the reader and on the nulls."""
        columns, found = cls.to_schema().columns, frame.dtypes.to_dict()
        for info in cls.column_info():
            declared = columns[info.name].dtype.type
            if found.get(info.name, declared) != declared:
                values = frame[info.name]
                kind = pd.api.types.infer_dtype(values, skipna=True)
                with suppress(TypeError, ValueError):
                    if kind in _READ_AS[info.sql_type] or values.isna().all():
                        # On the way through Int64, a fraction is an error and is not cut off.
                        exact = values.astype("Int64") if info.sql_type == "INTEGER" else values
                        frame[info.name] = exact.astype(declared)
        return frame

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
        schema = cls._arrow_schema()
        if rows and not isinstance(rows[0], Mapping):
            columns = {name: list(map(attrgetter(name), rows)) for name in schema.names}
            return cls.frame_of(pyarrow.table(columns, schema))
        return cls.frame_of(pyarrow.Table.from_pylist(rows, schema))

    @classmethod
    def frame_of(cls, table: pyarrow.Table) -> pd.DataFrame:
        """The same from an Arrow table."""
        schema = cls._arrow_schema()
        typed = table.select(schema.names).cast(schema)
        frame: pd.DataFrame = typed.to_pandas(types_mapper={pyarrow.int64(): pd.Int64Dtype()}.get)
        for info in cls.column_info():
            if info.nullable and info.sql_type == "BOOLEAN":
                frame[info.name] = frame[info.name].astype("boolean")
        return frame

    @classmethod
    def _arrow_schema(cls) -> pyarrow.Schema:
        return pyarrow.schema([(info.name, info.arrow_type) for info in cls.column_info()])


@cache
def _column_info(model: type[Table]) -> list[ColumnInfo]:
    columns = []
    for name, each in model.to_schema().columns.items():
        sql_type, arrow_type = _TYPES[str(each.dtype).lower()]
        extra = each.metadata or {}
        columns.append(
            ColumnInfo(
                name,
                sql_type,
                arrow_type,
                each.nullable,
                each.description or "",
                extra["unit"],
                extra["references"],
            )
        )
    return columns
