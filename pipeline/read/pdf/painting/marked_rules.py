"""Rules that stand out from a table's others by their colour, as one that parts two models does."""

from collections import Counter
from dataclasses import replace

from pipeline.read.document import Cell, Table
from pipeline.read.pdf.painting.graphics import Paint
from pipeline.read.pdf.shapes import Box, around, mid_x, mid_y, shared_width

_SATURATED = 80
_RARE = 0.25
_REACH = 0.3


def with_marked_rules(table: Table, strokes: list[Paint], turn: int) -> Table:
    """The table, with `marked_rule` set on each cell that has such a rule along its top."""
    coloured = {colour for colour in {stroke.colour for stroke in strokes} if _saturated(colour)}
    if not (coloured and table.exact_spans and table.cells):
        return table
    boxes = [Box(*cell.box).turned(turn) for cell in table.cells if cell.box]
    frame = around(boxes)
    whole = frame.turned(-turn)
    if not any(stroke.colour in coloured and whole.holds(stroke.box) for stroke in strokes):
        return table
    inner = [
        (box, stroke.colour)
        for stroke in strokes
        if shared_width(box := stroke.box.turned(turn), frame) > 4
        and frame.top + 2 < mid_y(box) < frame.bottom - 2
    ]
    lengths: Counter[int] = Counter()
    for box, colour in inner:
        lengths[colour] += round(shared_width(box, frame))
    rare = {colour for colour in coloured if lengths[colour] < _RARE * lengths.total()}
    marks = [box for box, colour in inner if colour in rare]

    def marked(cell: Cell, box: Box) -> Cell:
        reach = min(3, _REACH * (box.bottom - box.top))
        tops = (m.left < mid_x(box) < m.right and abs(mid_y(m) - box.top) < reach for m in marks)
        return replace(cell, marked_rule=True) if any(tops) else cell

    return replace(table, cells=tuple(map(marked, table.cells, boxes))) if marks else table


def _saturated(colour: int) -> bool:
    bands = colour.to_bytes(3)
    return max(bands) - min(bands) > _SATURATED
