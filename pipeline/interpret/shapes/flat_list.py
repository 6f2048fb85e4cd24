"""A flat list: a row is a product, an empty cell is empty, and the witnesses say which are keys."""

import re
from dataclasses import replace
from itertools import pairwise
from math import isclose

from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels.label import by_formula
from pipeline.interpret.repair import merged_cells
from pipeline.interpret.table.grid import Record, Row
from pipeline.interpret.table.header import UNNAMED
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.model_codes import models_in

_FILLED = 0.85
_TORQUES = (*RATED, "peak_torque_nm")
_NAMING_KEYS = ("size", "item", UNNAMED)
_PLAIN_KEYS = {"size", "ratio", "series", "aside", "input_rpm", "output_rpm", "item", UNNAMED}


def is_flat(layout: Layout) -> bool:
    """Whether every row names its own product, and no key runs across the header.

    A key that is stated to span rows names each of them. One whose span is lost does not.
    """
    labels = [heading.label for row in layout.head for heading in row]
    has_torque = any(label.quantity in _TORQUES for label in labels)
    is_captioned = layout.context.quantity and not any(label.quantity for label in labels)
    if not labels or is_captioned or any(a.given and not a.quantity for a in labels):
        return False
    keys = set(layout.stubs.values())
    is_plain = keys <= _PLAIN_KEYS and not (layout.lettered or layout.context.quantity)
    if not (has_torque or is_plain or ("ratio" in keys and not layout.context.quantity)):
        return False
    ratios = [col for col, key in layout.stubs.items() if key == "ratio"]
    rows = [row for row in _spread(layout.body) if _has_figures(row, layout) or row.keys() & ratios]
    filled = {col: sum(col in row for row in rows) for col in layout.stubs}
    needed = [
        col
        for col, key in layout.stubs.items()
        if key in _NAMING_KEYS or (key == "input_rpm" and _may_be_merged(rows, col))
    ]
    needed += sorted(ratios, key=filled.__getitem__)[-1:]
    return all(filled[col] >= _FILLED * len(rows) for col in needed)


def _has_figures(row: Row, layout: Layout) -> bool:
    return len(row) > 1 and any(col not in layout.stubs for col in row)


def _may_be_merged(rows: list[Row], col: int) -> bool:
    """A column that only some rows need is filled in runs; a merged one has a cell for each run."""
    return bool(rows) and 2 * sum(col in a and col in b for a, b in pairwise(rows)) < sum(
        col in row for row in rows
    )


def _spread(body: list[Row]) -> list[Row]:
    """The rows with each cell also in those that it is stated to span, less the rows of titles."""
    rows = [dict(row) for row in body]
    for at, row in enumerate(body):
        for col, slot in row.items():
            if slot.cell.col_span > 1 and not re.search(r"\d", slot.text) and not slot.value.mark:
                del rows[at][col]
                continue
            for below in rows[at + 1 : at + slot.cell.row_span]:
                below.setdefault(col, slot)
    for (above, row), own in zip(pairwise(rows), body[1:], strict=True):
        # A span that a page break cut has its cell on the page before.
        page = max((slot.cell.page or 0 for slot in own.values()), default=0)
        first = min(own, default=0)
        cut = {c: s for c, s in above.items() if c < first and 0 < (s.cell.page or 0) < page}
        row |= cut | row
    return [row for row, own in zip(rows, body, strict=True) if row.keys() & own.keys()]


def _with_titles(body: list[Row], size: int) -> list[Row]:
    """Where the size's column only names the family, a title across the row names the model."""
    if any(re.search(r"\d", row[size].text) for row in body if size in row):
        return body
    rows: list[Row] = []
    current: Row = {}
    for row in body:
        titles = [s for s in row.values() if s.cell.col_span > 1 and len(models_in(s.text)) == 1]
        if titles:
            cell = replace(titles[0].cell, col_span=1)
            current = {size: replace(titles[0], cell=cell, text=models_in(titles[0].text)[0])}
        rows.append({} if titles else row and row | current)
    return rows


def _is_total(rows: list[Row], size: int) -> bool:
    """Whether the last row has a word for its size, and the sums of several columns."""
    if len(rows) < 3 or size not in rows[-1] or re.search(r"\d", rows[-1][size].text):
        return False
    above = {c: [row[c].number or 0 for row in rows[:-1] if c in row] for c in rows[-1]}
    sums = (
        isclose(sum(above[col]), slot.number, rel_tol=0.002)
        for col, slot in rows[-1].items()
        if slot.number and len(above[col]) > 1
    )
    return sum(sums) > 1


def read_flat(layout: Layout) -> list[list[Record]]:
    """A record for each row, with every cell among its values.

    A list may hold geared motors and bare reducers. The rows with a service factor are read apart.
    """
    size, keys = layout.column_of("size"), set(layout.stubs)
    layout.shape, layout.stubs = "flat list", {}
    for heading in (heading for path in layout.paths.values() for heading in path):
        heading.label = heading.label if heading.label.is_letter else by_formula(heading.label)
    layout.body = _spread(layout.body if size is None else _with_titles(layout.body, size))
    merged_cells.expand_spans(layout)
    rows = [row for row in layout.body if len(row) > 1]
    overlong = set(map(id, layout.withhold_overlong(rows, keys)))
    rows = [row for row in rows if id(row) not in overlong]
    if size is not None and _is_total(rows, size):
        total = rows.pop()
        layout.log.leave_out([total[size]], total.values(), "This row sums up those above it.")
    factors = [
        col
        for col, path in layout.paths.items()
        if any(heading.label.quantity == "service_factor" for heading in path)
    ]
    kinds: dict[bool, list[Record]] = {}
    for row in rows:
        is_geared = any(col in row and row[col].number for col in factors)
        kinds.setdefault(is_geared, []).append(Record({}, dict(row)))
    # A factor or two that are missing are only gaps.
    is_mixed = len(kinds.get(False, ())) > 2
    return list(kinds.values()) if is_mixed else [[Record({}, dict(row)) for row in rows]]
