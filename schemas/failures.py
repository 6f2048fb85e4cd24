"""Applying the models: what a table's own refuses, and the keys that refer to no row."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandera.errors import SchemaErrors

from schemas import TABLES


class Failure(NamedTuple):
    """One value that fails one check. `row` is None if a whole column does."""

    table: str
    row: int | None
    column: str | None
    check: str
    value: object

    @property
    def place(self) -> str:
        """The table and the column."""
        return f"{self.table}.{self.column}"

    @property
    def may_be_null(self) -> bool:
        """Whether the column may do without a value."""
        return any(c.nullable for c in TABLES[self.table].column_info() if c.name == self.column)

    def __str__(self) -> str:
        return f"{self.value!r} in {self.place} fails {self.check}"


def refused(name: str, frame: pd.DataFrame) -> list[Failure]:
    """What the model of a table refuses in a frame."""
    try:
        TABLES[name].validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        return [
            Failure(name, _row(case["index"]), case["column"], case["check"], case["failure_case"])
            for case in errors.failure_cases.to_dict("records")
        ]
    return []


def dangling(frames: Mapping[str, pd.DataFrame], names: Iterable[str]) -> Iterator[Failure]:
    """The keys in the named tables that refer to one of `frames`, and to no row of it."""
    for name in names:
        for info in TABLES[name].column_info() if len(frames[name]) else ():
            if (target := info.references) and target in frames:
                keys = pa.array(frames[target][TABLES[target].primary_key()[0]])
                held = frames[name][info.name].dropna()
                is_found = pc.is_in(pa.array(held), keys).to_numpy(zero_copy_only=False)
                for row, value in held[~is_found].items():
                    yield Failure(name, _row(row), info.name, f"its reference to {target}", value)


def _row(index: Any) -> int | None:
    return None if pd.isna(index) else int(index)
