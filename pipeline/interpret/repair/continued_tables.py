"""A table's layout, joined to the table that it continues on the next or the facing page."""

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.labels.wording import Labeller, by_formula, parse_label
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.grid import Row
from pipeline.interpret.table.header import UNNAMED
from pipeline.interpret.table.layout import Layout, read_layout

_TOP_ROWS = 6


def lay_out(work: Work, last: Work | None, reader: KeyReader) -> Layout:
    """The layout of a table. `last` is the one before it, if that is of the same series."""
    if last and _quantities(work.rows) & _quantities(last.rows):
        work.previous = last
    before = work.previous.layout if work.previous else None
    layout = read_layout(
        work.rows,
        work.context,
        Labeller(work.context.meanings, reader.profile.forms),
        work.log,
        reader.size_pattern,
        next((key for key in before.across if key != UNNAMED), None) if before else None,
        work.table.exact_spans,
    )
    if last and last.layout and _lacks_header(layout, last.layout, work.rows):
        work.previous = last
        _take_header(layout, last.layout, work.rows)
    elif before and before.stubs and not layout.stubs and len(layout.body) == len(before.body):
        _take_keys(layout, before)
    return layout


def _quantities(rows: list[Row]) -> set[str]:
    """The quantities that a table's first rows name."""
    slots = [slot for row in [row for row in rows if row][:_TOP_ROWS] for slot in row.values()]
    labels = (by_formula(parse_label(slot.text)) for slot in slots if slot.value.kind == "text")
    return {label.quantity for label in labels if label.quantity}


def _lacks_header(layout: Layout, before: Layout, rows: list[Row]) -> bool:
    """Whether the table opens with a row of figures, and has the columns of the one before."""
    first = next(row for row in rows if row)
    figures = sum(slot.value.kind != "text" for slot in first.values())
    labels = [layout.labeller(slot.text) for slot in first.values() if slot.value.kind == "text"]
    topic = layout.context.quantity or layout.context.other_quantity
    known = {h.label.quantity for row in before.head for h in row} | {before.context.quantity}
    if topic and topic not in {*known, before.context.other_quantity}:
        return False
    if any(label.keys for label in labels) or (len(layout.head) > 1 and _quantities(rows)):
        return False
    same_width = max(col for row in rows for col in row) == max(before.occupied, default=-1)
    return 2 * figures >= len(first) and same_width and bool(before.head)


def _take_header(layout: Layout, before: Layout, rows: list[Row]) -> None:
    layout.head, layout.paths, layout.stubs = before.head, before.paths, before.stubs
    layout.body = rows
    for name in ("quantity", "bound", "unit", "given", "forms", "part", "condition"):
        setattr(layout.context, name, getattr(before.context, name))
    layout.log.findings.clear()
    layout.log.repair(
        "continued_table",
        next(slot for row in rows for slot in row.values()),
        "The table continues the one before it, under its header.",
    )


def _take_keys(layout: Layout, before: Layout) -> None:
    start = len(layout.paths)
    layout.stubs = {start + col: key for col, key in before.stubs.items()}
    layout.paths |= {start + col: before.paths[col] for col in range(max(before.stubs) + 1)}
    layout.body = [
        row | {start + col: slot for col, slot in theirs.items() if col in before.stubs}
        for row, theirs in zip(layout.body, before.body, strict=True)
    ]
    layout.context.given = before.context.given | layout.context.given
    layout.log.repair(
        "continued_table",
        layout.head[0][0].slot,
        "The table has no key columns; it takes those of the facing table, row by row.",
    )
