"""An answer as a table for people, or as JSON or CSV for programs."""

import json
import math
import sys
from collections.abc import Iterator, Sequence

from pipeline.report.findings_csv import write_csv
from pipeline.selection.columns import aligned, hanging
from pipeline.selection.query import Answer, Row

MISSES = ("series", "size", "ratio", "margin", "reason")

_REDUCERS = (
    *("series", "size", "ratio", "output_rpm", "design_torque_nm", "allowed_torque_nm"),
    *("margin", "limiting_check"),
)
_CHECKS = ("check_name", "outcome", "demand", "capacity", "unit", "margin", "form")
_HEADINGS = {
    "catalog_id": "catalog",
    "output_rpm": "out rpm",
    "design_torque_nm": "load N·m",
    "allowed_torque_nm": "rated N·m",
    "limiting_check": "limited by",
    "check_name": "check",
}
_ROTATIONS = {"same": "turns with input", "opposite": "reverses", "right_angle": "right angle"}
_DOUBTFUL = "-- Part of your duty could not be checked for those below; see their notes. --"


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
    return "\n".join(line for lines in _lines(rows, columns) for line in lines)


def reducers(rows: Sequence[Row]) -> str:
    """A table of reducers, with what to order under each, and numbered notes below."""
    lines, *body = _lines(rows, _REDUCERS)
    notes: dict[str, int] = {}
    for row, its_lines in zip(rows, body, strict=True):
        if row.get("unchecked_duty") and _DOUBTFUL not in lines:
            lines.append(_DOUBTFUL)
        numbers = sorted({notes.setdefault(note, len(notes) + 1) for note in _notes(row)})
        lines += its_lines
        if details := [*_details(row), *(f"[{number}]" for number in numbers)]:
            lines += hanging("  ", " ".join(details))
    lines += [""] * bool(notes)
    for note, number in notes.items():
        lines += hanging(f"[{number}] ", note)
    return "\n".join(lines)


def checks(rows: Sequence[Row]) -> str:
    """A table of one reducer's checks, with the reasons below."""
    remarks = [f"{row['check_name']}: {row['reason']}" for row in rows if row["reason"]]
    if warned := [row["check_name"] for row in rows if row["warned"]]:
        remarks.append(f"rests on a value under a warning: {', '.join(warned)}")
    below = [line for remark in remarks for line in hanging("- ", remark)]
    return "\n".join([table(rows, _CHECKS), *[""] * bool(below), *below])


def _details(row: Row) -> list[str]:
    # A warehouse of an earlier release lacks these columns until it is refreshed.
    mass, variant, backlash = (row.get(n) for n in ("mass_kg", "mass_variant", "backlash_arcmin"))
    parts = [
        row.get("order_code"),
        mass and f"{mass:.4g} kg" + (f" ({variant})" if variant else ""),
        backlash is not None and f"{backlash:.3g} arcmin",
        _ROTATIONS.get(row.get("rotation") or ""),
    ]
    return [", ".join(part for part in parts if part)] if any(parts) else []


def _notes(row: Row) -> Iterator[str]:
    gaps = row.get("unchecked_duty") or ""
    if gaps:
        yield f"NOT CHECKED: {gaps}"
    if rest := [n for n in (row["unchecked"] or "").split(", ") if n and f"{n}: " not in gaps]:
        yield f"not checked: {', '.join(rest)}"
    if row["warned"]:
        yield f"under a warning, see the findings: {row['warned']}"
    yield from filter(None, (row["notes"] or "").split("; "))


def _lines(rows: Sequence[Row], columns: Sequence[str]) -> list[list[str]]:
    catalogs = {(row.get("series"), row.get("catalog_id")) for row in rows}
    if len(catalogs) > len({series for series, _ in catalogs}):
        columns = ("catalog_id", *columns)
    headed = {_HEADINGS.get(name, name): name for name in columns}
    numbers = {h for h, name in headed.items() if any(isinstance(r[name], float) for r in rows)}
    return aligned({h: [_cell(n, row[n]) for row in rows] for h, n in headed.items()}, numbers)


def _cell(name: str, value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if name == "margin":
        return f"{value:+.1%}" if value < 10 else f"{value:+.0%}" if value < 100 else "large"
    return f"{value:.0f}" if 1000 <= value < 1e9 else f"{value:.4g}"
