"""The form for `select`: the command's own options as fields, and each candidate's checks."""

import json
import math
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pipeline.errors import GearcatError, UsageError
from pipeline.review.snapshot import Snapshot
from pipeline.selection.cycle import read_cycle
from pipeline.selection.query import Question, Value
from pipeline.selection.speeds import with_speeds

_SHOWN, _MISSES = 50, 10


class Field(NamedTuple):
    """An argument of the selection macros. A `switch` may also be left unsaid."""

    name: str
    label: str
    help: str
    group: str
    kind: Literal["number", "text", "switch", "cycle"]


def show(
    fields: Sequence[Field], folder: Path, snapshot: Snapshot, query: Mapping[str, str]
) -> dict[str, Any]:
    """The candidates for a duty, and the checks of the one to `explain`."""
    given = {field: text for field in fields if (text := query.get(field.name, "").strip())}
    context: dict[str, Any] = {"fields": fields, "error": None, "passing": None}
    if not given:
        return context
    try:
        arguments = {field.name: _value(field, text, folder) for field, text in given.items()}
        labels = {field.name: f"“{field.label}”" for field in fields}
        question = Question(snapshot.database, with_speeds(arguments, labels), labels)
        found = question.candidates().rows
        passing = [row for row in found if row["passes"]]
        misses = [row for row in found if not row["passes"]][:_MISSES]
        shown = [*passing[:_SHOWN], *misses] or question.at_nearest_ratios(_MISSES).rows
        ids = [row["reducer_id"] for row in shown]
        explained = query["explain"] if query.get("explain") in ids else next(iter(ids), None)
        checks = question.checks(explained).rows if explained else []
    except GearcatError as error:
        return context | {"error": str(error)}
    context |= {"passing": passing, "shown": shown, "is_other_ratio": not found}
    return context | {"explained": explained, "checks": checks}


def _value(field: Field, text: str, folder: Path) -> Value:
    if field.kind == "cycle":
        return _cycle(field, text, folder)
    if field.kind != "number":
        return text == "yes" if field.kind == "switch" else text
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise UsageError(f"“{field.label}” takes a number with a decimal point, not “{text}”.")


def _cycle(field: Field, text: str, folder: Path) -> str:
    with tempfile.TemporaryDirectory(dir=folder) as name:
        path = Path(name, "cycle.csv")
        path.write_text(text, "utf-8")
        try:
            return json.dumps(read_cycle(path))
        except UsageError as error:
            raise UsageError(str(error).replace(str(path), f"“{field.label}”")) from error
