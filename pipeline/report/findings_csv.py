"""Rows as CSV. Commands import this, so it must stay light."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TextIO


def write_csv(out: TextIO, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write rows so that a spreadsheet takes no text for a formula."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(value) for value in row] for row in rows)


def _inert(value: object) -> object:
    is_formula = isinstance(value, str) and re.match(r"\s*[=+\-@＝＋－＠]|[\t\r]", value)
    return f"'{value}" if is_formula else value
