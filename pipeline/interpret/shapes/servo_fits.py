"""The body of a table of servo motors against sizes and ratios, to records."""

import re
from collections import Counter
from itertools import groupby, pairwise

from pipeline.interpret.table.grid import Record, Row, Slot
from pipeline.interpret.table.layout import Layout

_SHIFTS = (0, 1, -1, 2, -2)


def lists_fits(layout: Layout) -> bool:
    """Whether the rows are motors and the columns ratios."""
    keys = {key for row in layout.head for heading in row for key in heading.label.keys}
    return "motor_model" in keys and "ratio" in layout.across


def read_fits(layout: Layout) -> list[Record]:
    """A record for each motor. Its cells hold adapter codes, or the sizes that fit."""
    columns = [c for c, path in layout.paths.items() if any("ratio" in h.label.given for h in path)]
    rows = [row for row in layout.body if row]
    if "size" in layout.across:
        return _coded_fits(layout, rows, columns)
    return _sized_fits(layout, rows, columns)


def _coded_fits(layout: Layout, rows: list[Row], columns: list[int]) -> list[Record]:
    """Sizes head the columns. A run of one code lies within one size, which shows a row's slide."""
    size_of = {c: h for c in columns for h in reversed(layout.paths[c]) if "size" in h.label.given}
    codes = {a.text for row in rows for a, b in pairwise(row.values()) if a.text == b.text}
    split = [_split_row(row, codes) for row in rows]

    def fits(values: Row, shift: int) -> bool:
        runs = [list(run) for _, run in groupby(values, lambda col: values[col].text)]
        sizes = [{size_of.get(col + shift) for col in run} for run in runs]
        return all(len(found) == 1 and None not in found for found in sizes)

    counts = Counter(shift for _, values in split for shift in _SHIFTS if fits(values, shift))
    usual = max(_SHIFTS, key=lambda shift: counts[shift])
    records, names = [], ["", "", ""]
    for stubs, values in split:
        given = [slot.text for slot in stubs][-len(names) :]
        names = [*names[: len(names) - len(given)], *given]
        options = sorted((abs(s), usual + s) for s in _SHIFTS if fits(values, usual + s))
        if not stubs or not options or (len(options) > 1 and options[0][0] == options[1][0]):
            layout.log.withhold(
                values.values(), "The row slid, and its codes fit no size for certain."
            )
            continue
        shift = options[0][1]
        if values and shift != usual:
            message = (
                "The row slid; it is put back so that each run of one code lies under one size."
            )
            layout.log.repair("slid_row", next(iter(values.values())), message)
        family, series, model = names
        keys = {
            "motor_series": f"{family} {series.rstrip('-')}".strip(),
            "motor_model": f"{series}{'' if series.endswith('-') else ' '}{model}".strip(),
        }
        records.append(Record(keys, {col + shift: slot for col, slot in values.items()}))
    return records


def _split_row(row: Row, codes: set[str]) -> tuple[list[Slot], Row]:
    start = next((col for col, slot in row.items() if slot.text in codes or col > 3), len(row) + 4)
    stubs = [slot for col, slot in row.items() if col < start]
    return stubs, {col: slot for col, slot in row.items() if col >= start}


def _sized_fits(layout: Layout, rows: list[Row], columns: list[int]) -> list[Record]:
    """The cells name sizes, and a last column gives the motor's flange code."""
    left = {col: _motor_key(layout, col) for col in range(columns[0])}
    has_code = any("code" in h.label.keys for row in layout.head for h in row)
    records = []
    motor: dict[str, str] = {}
    for row in rows:
        if any(key and col in row and not _suits(key, row[col]) for col, key in left.items()):
            why = "The motor's name and figures are not under their headings, so the row slid."
            layout.log.withhold((slot for col, slot in row.items() if col not in left), why)
            motor = {}
            continue
        for col, key in left.items():
            if key and col in row:
                units = [h.label.unit.printed for h in layout.paths[col] if h.label.unit]
                motor[key] = " ".join([row[col].text, *units[-1:]])
        end = max(row) if has_code else columns[-1] + 1
        code = {"code": row[end].text} if has_code else {}
        values = _certain(layout, row, columns, end - columns[-1] - 1)
        for model in re.split(r"(?<=\)) (?=[A-Z])", motor.get("motor_model", "")):
            records.append(Record(motor | code | {"motor_model": model}, values))
    return records


def _motor_key(layout: Layout, col: int) -> str | None:
    labels = [heading.label for heading in layout.paths[col]]
    if any(label.quantity == "motor_speed_rpm" for label in labels):
        return "motor_rpm"
    keys = [key for label in labels for key in label.keys]
    return next((key for key in ("motor_kw", "motor_model") if key in keys), None)


def _suits(key: str, slot: Slot) -> bool:
    """A motor's model is no bare number, and its power or speed opens with a figure or a mark."""
    return not slot.text.isdecimal() if key == "motor_model" else not slot.text[0].isalpha()


def _certain(layout: Layout, row: Row, columns: list[int], surplus: int) -> Row:
    """In a row with cells too many or too few, those that read the same from either end."""
    cells = {c: slot for c, slot in row.items() if columns[0] <= c <= columns[-1] + surplus}
    if surplus == 0:
        return cells
    certain = {}
    for col in columns:
        readings = [
            cells.get(c) for c in range(min(col, col + surplus), max(col, col + surplus) + 1)
        ]
        if all(readings) and len({slot.text for slot in readings if slot}) == 1:
            certain[col] = cells[col]
    doubtful = [s for s in cells.values() if s not in certain.values() and not s.value.mark]
    layout.log.unassigned.update(
        s.cell for s in cells.values() if s.value.mark and s not in certain.values()
    )
    why = f"The row has {len(columns) + surplus} cells for {len(columns)} ratios."
    layout.log.withhold(doubtful, why)
    return certain
