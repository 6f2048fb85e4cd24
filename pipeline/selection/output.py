"""An answer as a table for people, or as JSON or CSV for programs."""

import json
import math
import sys
import unicodedata
from collections.abc import Sequence

from pipeline.report.findings_csv import write_csv
from pipeline.selection.query import Answer, Row

REDUCERS = (
    "series",
    "size",
    "ratio",
    "output_rpm",
    "design_torque_nm",
    "allowed_torque_nm",
    "margin",
    "limiting_check",
    "form",
    "unchecked",
    "warned",
    "notes",
)
MISSES = ("series", "size", "ratio", "margin", "reason")
CHECKS = ("check_name", "outcome", "demand", "capacity", "unit", "margin", "warned", "reason")

_HEADINGS = {
    "output_rpm": "out rpm",
    "design_torque_nm": "load N·m",
    "allowed_torque_nm": "rated N·m",
    "limiting_check": "limited by",
    "unchecked": "not checked",
    "warned": "under a warning",
    "check_name": "check",
}


def write_data(answer: Answer, as_json: bool) -> None:
    """Write every column to standard output."""
    if as_json:
        rows = [{name: _finite(value) for name, value in row.items()} for row in answer.rows]
        print(json.dumps(rows, indent=2))
    else:
        write_csv(sys.stdout, answer.columns, [list(row.values()) for row in answer.rows])


def _finite(value: object) -> object:
    """JSON has no number for an endless life."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def table(rows: Sequence[Row], columns: Sequence[str]) -> str:
    """Aligned text, without the columns that are empty throughout."""
    catalogs = {(row.get("series"), row.get("catalog_id")) for row in rows}
    if len(catalogs) > len({series for series, _ in catalogs}):
        columns = ("catalog_id", *columns)
    printed = []
    for name in columns:
        cells = [_cell(name, row[name]) for row in rows]
        if any(cells):
            cells.insert(0, _HEADINGS.get(name, name))
            width = max(map(_width, cells))
            is_number = any(isinstance(row[name], float) for row in rows)
            pads = [(cell, " " * (width - _width(cell))) for cell in cells]
            printed.append([pad + cell if is_number else cell + pad for cell, pad in pads])
    return "\n".join("  ".join(line).rstrip() for line in zip(*printed, strict=True))


def _cell(name: str, value: object) -> str:
    if value is None or value is False:
        return ""
    if not isinstance(value, float):
        # A catalog's text must not steer the terminal.
        return "yes" if value is True else "".join(c for c in str(value) if c.isprintable())
    if name == "margin":
        return f"{value:+.1%}" if value < 100 else "large"
    return f"{value:.0f}" if 1000 <= value < 1e9 else f"{value:.4g}"


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
