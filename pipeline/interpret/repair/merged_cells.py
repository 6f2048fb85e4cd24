"""Values in merged cells whose spans the conversion to text lost."""

import math
from itertools import groupby

from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.table.grid import Record, Slot
from pipeline.interpret.table.layout import Layout

_MERGED_SHARE = 0.2


def expand_spans(layout: Layout) -> None:
    """Repeat each value over the rows and columns that its cell is stated to span."""
    for index, row in enumerate(layout.body):
        for col, slot in list(row.items()):
            cell = slot.cell
            if (
                col in layout.stubs
                or row.get(col - 1) is slot
                or cell.row_span * cell.col_span == 1
            ):
                continue
            if index and layout.body[index - 1].get(col) is slot:
                continue
            for other in layout.body[index : index + cell.row_span]:
                for c in range(col, min(col + cell.col_span, len(layout.paths))):
                    if c not in layout.stubs:
                        other.setdefault(c, slot)


def may_merge(layout: Layout, col: int) -> bool:
    """Whether an empty cell in this column can mean "as above"."""
    named = [h.label.quantity for h in layout.paths.get(col, []) if h.label.quantity]
    name = named[-1] if named else layout.context.quantity
    if name is None or "item" in layout.stubs.values():
        return False
    quantity = lexicon.quantities()[name]
    by_speed = "input_rpm" in layout.keys or "motor_kw" in layout.across
    return not (
        quantity.kind == "text"
        or quantity.several
        or quantity.lettered
        or ((quantity.by_speed or name in RATED) and by_speed)
    )


def place_strays(layout: Layout, records: list[Record]) -> None:
    """Put back a value that slid over merged cells, into the one column whose run it continues."""
    columns = [c for c in layout.value_columns if layout.paths.get(c) and may_merge(layout, c)]
    last: dict[int, Slot] = {}
    for record in records:
        values = record.values
        if values and last:
            col = max(values)
            empty = [c for c in columns if c not in values and c in last]
            if not layout.paths.get(col) and col - 1 not in values:
                _place(layout, record, col, empty, last, must=True)
            elif col in last and columns and col < columns[-1] and _is_packed(layout, record):
                _place(layout, record, col, [col, columns[-1]], last, must=False)
        last |= values


def _is_packed(layout: Layout, record: Record) -> bool:
    """Whether the row's values fill the first columns and no others."""
    return sorted(record.values) == layout.value_columns[: len(record.values)]


def _place(
    layout: Layout, record: Record, col: int, options: list[int], last: dict[int, Slot], must: bool
) -> None:
    slot = record.values[col]
    ranked = sorted((_distance(slot, last[c]), c) for c in options if c in last)
    filled = sum(col in row for row in layout.body)
    if len(ranked) < 2 - must or (not must and filled > 0.75 * len(layout.body)):
        return
    best, target = ranked[0]
    if best > 1.5 or (len(ranked) > 1 and ranked[1][0] - best < 0.5):
        if best > 1.5 and all(slot.value.kind != last[c].value.kind for _, c in ranked):
            doubtful = [c for c in record.values if c in last]
            odd = [c for c in doubtful if record.values[c].value.kind != last[c].value.kind]
            why = "These values slid over merged cells and fit no column for certain."
            layout.log.withhold([record.values.pop(c) for c in odd], why)
        return
    if target != col:
        record.values[target] = record.values.pop(col)
        heading = layout.paths[target][-1].slot.text
        layout.log.repair(
            "stray_value",
            slot,
            f"{slot.text} stands in the wrong column; it continues the values of “{heading}”.",
        )


def _distance(slot: Slot, above: Slot) -> float:
    """How unlike two cells are, in size and in their printed places."""
    if slot.value.kind != above.value.kind or not slot.number or not above.number:
        return 9.0
    whole = [s.value.numbers[0].step == 1 for s in (slot, above)]
    return abs(math.log(abs(slot.number / above.number))) + 0.5 * (whole[0] != whole[1])


def fill_merged(layout: Layout, records: list[Record], outer: list[str]) -> None:
    """Continue merged values downward, within each group of rows that share the `outer` keys."""
    groups = [list(g) for _, g in groupby(records, lambda r: [r.keys.get(key) for key in outer])]
    converted = len(layout.head) > 1 or bool(outer)
    for col in layout.value_columns:
        source = col if layout.paths.get(col) else col - 1
        filled = [record for record in records if col in record.values]
        gaps = len(records) - len(filled)
        if not filled or not may_merge(layout, source) or gaps < _MERGED_SHARE * len(records):
            continue
        if filled == records[:1] and converted:
            spans = [records]
        elif outer:
            spans = groups
        elif list(layout.stubs.values()) == ["ratio"]:
            spans = [[r for r in records if col in r.values or not _has_own(r, layout)]]
        else:
            continue
        in_doubt = _lines_in_doubt(layout, col)
        count = sum(_fill(span, col, in_doubt) for span in spans)
        if count:
            _note_merged(layout, filled[0].values[col])


def fill_from_first_rows(layout: Layout, records: list[Record]) -> None:
    """With the size on every row, a column is merged if only each size's first row fills it."""
    groups = [list(group) for _, group in groupby(records, lambda record: record.keys.get("size"))]
    if sum(len(group) > 1 for group in groups) < 2:
        return
    for col in layout.value_columns:
        filled = [record for record in records if col in record.values]
        firsts = [group[0] for group in groups]
        if may_merge(layout, col) and list(map(id, filled)) == list(map(id, firsts)):
            in_doubt = _lines_in_doubt(layout, col)
            for group in groups:
                _fill(group, col, in_doubt)
            _note_merged(layout, filled[0].values[col])


def _note_merged(layout: Layout, slot: Slot) -> None:
    message = "The empty cells in this column are read as merged with the value above them."
    layout.log.repair("merged_value", slot, message)


def _has_own(record: Record, layout: Layout) -> bool:
    line = record.key_slots["ratio"].cell.line if "ratio" in record.key_slots else None
    return any(slot.cell.line == line for slot in record.values.values())


def _lines_in_doubt(layout: Layout, col: int) -> set[int]:
    """The lines with a withheld number in this column or the next on either side."""
    cells = (slot.cell for slot in layout.log.withheld if slot.value.numbers)
    return {cell.line for cell in cells if abs(cell.col - 1 - col) <= 1}


def _line_of(record: Record) -> int:
    slots = (*record.key_slots.values(), *record.values.values())
    return max((slot.cell.line for slot in slots), default=0)


def _fill(span: list[Record], col: int, in_doubt: set[int]) -> int:
    """A gap in a line `in_doubt` may be a value that was withheld, and so ends the run."""
    present = [record.values[col] for record in span if col in record.values]
    # A lone value is centred in its merged cell, so it holds for the rows above it too.
    current = present[0] if len(present) == 1 else None
    count = 0
    for record in span:
        if col in record.values:
            current = record.values[col]
        elif in_doubt and _line_of(record) in in_doubt:
            current = None
        elif current is not None:
            record.values[col] = current
            count += 1
    return count
