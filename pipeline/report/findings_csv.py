"""Findings as CSV."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

import duckdb


def write_csv(out: TextIO, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write rows so that a spreadsheet takes no text for a formula."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(value) for value in row] for row in rows)


def _inert(value: object) -> object:
    is_formula = isinstance(value, str) and re.match(r"\s*[=+\-@＝＋－＠]|[\t\r]", value)
    return f"'{value}" if is_formula else value


def write_findings(database: Path, path: Path) -> None:
    """Write all findings, worst first."""
    path.parent.mkdir(exist_ok=True)
    with duckdb.connect(database, read_only=True) as db:
        result = db.execute(
            "FROM findings ORDER BY severity = 'info', severity, catalog_id, page, line, col"
        )
        with path.open("w", encoding="utf-8", newline="") as out:
            write_csv(out, [column[0] for column in result.description], result.fetchall())
