"""Calls to the selection macros of a warehouse."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from pipeline.errors import GearcatError, UsageError

Value = float | bool | str | None
Row = dict[str, Any]

_ANY_RATIO = 1e9
_NOT_OF_THE_DUTY = (
    *("series", "fully_checked", "motor"),
    *("max_mass_kg", "max_backlash_arcmin", "order_by"),
)


@dataclass(frozen=True)
class Answer:
    """The rows of a query; the columns are known even when there are no rows."""

    columns: list[str]
    rows: list[Row]


@dataclass(frozen=True)
class Question:
    """A duty under the macros' names, and the flags or labels by which the user knows those names.

    Nonsense raises `UsageError`, and a warehouse that cannot answer `GearcatError`.
    """

    database: Path
    arguments: Mapping[str, Value]
    flags: Mapping[str, str] = field(default_factory=dict)

    def candidates(self) -> Answer:
        """Every reducer near the ratio: those that pass, best first, then the nearest misses."""
        return self._ask("select_reducers", {**self.arguments, "include_failing": True})

    def at_nearest_ratios(self, count: int) -> Answer:
        """The first few reducers that would pass if any ratio would do."""
        arguments = {**self.arguments, "ratio_tolerance": _ANY_RATIO}
        return self._ask("select_reducers", arguments, suffix=f"LIMIT {count}")

    def checks(self, reducer: str) -> Answer:
        """Every check of one reducer."""
        duty = {k: v for k, v in self.arguments.items() if k not in _NOT_OF_THE_DUTY}
        return self._ask("explain_reducer", duty, reducer)

    def _ask(
        self, macro: str, arguments: Mapping[str, Value], *leading: str, suffix: str = ""
    ) -> Answer:
        named = dict(arguments)
        if unknown := [name for name in named if not name.isidentifier()]:
            raise UsageError(f"{unknown[0]!r} is not an argument of {macro}.")
        placed = [*leading, *(named.pop(name, None) for name in ("n1_rpm", "n2_rpm", "torque_nm"))]
        listed = [_literal(value) for value in placed]
        listed += [f"{name} := {_literal(v)}" for name, v in named.items() if v is not None]
        if not self.database.is_file():
            raise GearcatError(f"{self.database} does not exist yet; run `gearcat refresh`.")
        try:
            with duckdb.connect(self.database, read_only=True) as db:
                result = db.execute(f"FROM {macro}({', '.join(listed)}) {suffix}")
                columns = [column[0] for column in result.description]
                return Answer(
                    columns, [dict(zip(columns, r, strict=True)) for r in result.fetchall()]
                )
        except duckdb.InvalidInputException as error:
            raise UsageError(self._in_flags(str(error))) from error
        except (duckdb.BinderException, duckdb.CatalogException) as error:
            raise GearcatError(
                f"{self.database} was published by another release, and cannot answer this "
                f"({str(error).split('. ')[0].splitlines()[0]}). Run `gearcat refresh` first."
            ) from error
        except duckdb.Error as error:
            raise GearcatError(
                f"{self.database} cannot answer ({str(error).splitlines()[0]}). Close any program "
                "that has it open for writing, or run `gearcat refresh` to publish it anew."
            ) from error

    def _in_flags(self, message: str) -> str:
        message = message.removeprefix("Invalid Input Error: ")
        # A plain word such as `series` names an argument only at the start of a message.
        return (
            re.sub(r"'[^']*'|^\w+|\w+_\w+|cycle", lambda m: self.flags.get(m[0], m[0]), message)
            + "."
        )


def _literal(value: Value) -> str:
    """A value as SQL. Binding it as a parameter would make duckdb import pandas: half a second."""
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value)
    text = value if isinstance(value, str) else f"{value!r}".removesuffix(".0")
    return "'" + text.encode(errors="replace").decode().replace("'", "''") + "'"
