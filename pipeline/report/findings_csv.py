"""Rows as CSV. Commands import this, so it must stay light."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TextIO


def write_csv(out: TextIO, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write rows so that a spreadsheet takes no text for a formula."""
    for row in chain([columns], rows):
        # Only a writer that ends its lines with CR LF quotes a lone CR, which would start a row.
        line = io.StringIO()
        csv.writer(line).writerow(map(_inert, row))
        out.write(line.getvalue().removesuffix("\r\n") + "\n")


def _inert(value: object) -> object:
    is_formula = isinstance(value, str) and re.match(r"\s*[=+\-@＝＋－＠]|[\t\r]", value)
    return f"'{value}" if is_formula else value
