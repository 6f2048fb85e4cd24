"""A table whose header comes again, changed, to the tables that it really is."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pipeline.interpret.labels.label import by_formula
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.table.grid import Row, texts_of
from pipeline.interpret.table.header import is_unit_row, names_key, split_header
from pipeline.read.document import Table

_MAX_DEPTH = 8


def split_sections(
    table: Table, rows: list[Row], labeller: Labeller
) -> list[tuple[Table, list[Row]]]:
    """Each part with its rows, which begin with the rows of the header that still hold for it.

    A header that comes again unchanged, and with no title over it, starts no part.
    """
    starts = [(0, []), *_new_headers(rows, labeller)]
    if len(starts) == 1:
        return [(table, rows)]
    ends = [start for start, _ in starts[1:]] + [len(rows)]
    by_line = defaultdict(list)
    for cell in table.cells:
        by_line[cell.line].append(cell)
    parts = []
    for (start, kept), end in zip(starts, ends, strict=True):
        first, last = table.first_line + start, table.first_line + end - 1
        cells = tuple(cell for line in range(first, last + 1) for cell in by_line[line])
        part = replace(table, cells=cells, first_line=first, last_line=last)
        parts.append((part, [*kept, *rows[start:end]]))
    return parts


def _new_headers(rows: list[Row], labeller: Labeller) -> Iterator[tuple[int, list[Row]]]:
    """Where each later header starts, and the rows of the one before it that it leaves standing."""
    lines = [index for index, row in enumerate(rows) if len(row) > 1 or is_unit_row(row, labeller)]
    filled = [rows[index] for index in lines]
    head = filled[: split_header(filled, labeller)] if filled else []
    at = len(head) + 1
    while head and at < len(filled):
        kept = _kept(head, filled[at], filled[at - 1], labeller)
        if kept is None:
            at += 1
            continue
        whole = [*kept, *filled[at : at + _MAX_DEPTH]]
        new = whole[: max(split_header(whole, labeller), len(kept) + 1)]
        start = lines[at]
        while not kept and start - 1 > lines[at - 1] and _is_title(rows[start - 1]):
            start -= 1
        if any(rows[start : lines[at]]) or list(map(texts_of, new)) != list(map(texts_of, head)):
            yield start, kept
        head, at = new, at + len(new) - len(kept) + 1


def _kept(head: list[Row], row: Row, above: Row, labeller: Labeller) -> list[Row] | None:
    """The header rows that stand over `row` if it is one of a header too; else None."""
    left = min(row)
    if is_unit_row(row, labeller):
        units = [col for col, slot in row.items() if labeller(slot.text).unit]
        if all(col in above and above[col].value.numbers for col in units):
            return head[:-1] if is_unit_row(head[-1], labeller) else head
    if row[left].value.kind != "text":
        return None
    is_words = all(slot.value.kind == "text" for slot in row.values())
    is_key = names_key(labeller(row[left].text))
    for index, upper in enumerate(head):
        if min(upper) == left and upper[left].text == row[left].text and (is_key or is_words):
            return head[:index]
    labels = (by_formula(labeller(slot.text)) for slot in row.values())
    return [] if is_words and is_key and any(label.quantity for label in labels) else None


def _is_title(row: Row) -> bool:
    return not any(slot.value.numbers or col for col, slot in row.items())
