"""A source table's cells, laid out in rows and columns as they are printed."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from pipeline.report.published import IN_SCOPE

_WHOLE = 70
_AROUND = 8
_MAX_HEAD = 5
_MAX_KEYS = 3
_DENSE = 60

Places = set[tuple[int, int]]
"""Cells by line and column. Column 0 stands for a whole row."""


class _Cell(NamedTuple):
    table_id: str
    line: int
    col: int
    row_span: int
    col_span: int
    printed: str
    role: str
    is_numeric: bool


class Slot(NamedTuple):
    """A cell of the page's table. `at` is `line:col` if a finding points at it."""

    printed: str = ""
    role: str = ""
    at: str = ""
    rows: int = 1
    cols: int = 1


class GridRow(NamedTuple):
    """A row. `skipped` counts the rows that are left out above it."""

    line: int
    slots: list[Slot]
    skipped: int


@dataclass(frozen=True)
class Grid:
    """A table. Its `head` and its first `keys` columns stay in view while the rest scrolls."""

    columns: list[int]
    keys: int
    head: list[GridRow]
    body: list[GridRow]
    skipped: int


def grids(
    db: DuckDBPyConnection, scope: str | None, marked: Mapping[str, Places]
) -> dict[str, Grid]:
    """The tables that are named. A long one keeps its top and the rows around marked cells."""
    found = db.execute(
        f"""
        SELECT {", ".join(_Cell._fields)}
        FROM cells
        WHERE {IN_SCOPE} AND table_id IN (SELECT unnest($ids::VARCHAR[]))
        ORDER BY table_id, line, col
        """,
        {"scope": scope, "ids": list(marked)},
    )
    return {
        table_id: _grid(list(map(_Cell._make, cells)), marked[table_id])
        for table_id, cells in groupby(found.fetchall(), key=itemgetter(0))
    }


def _grid(cells: list[_Cell], marked: Places) -> Grid:
    lines = sorted({cell.line for cell in cells})
    head = lines[: _head_rows(cells, lines)]
    shown = lines
    if len(lines) > _WHOLE:
        near = set(range(_MAX_HEAD + _AROUND))
        for line, _ in marked:
            at = bisect_left(lines, line)
            near.update(range(max(0, at - _AROUND), min(len(lines), at + _AROUND + 1)))
        shown = [lines[at] for at in sorted(near)]
    columns = sorted({cell.col for cell in cells})
    last = max(cell.col + cell.col_span - 1 for cell in cells)
    if last <= _DENSE:
        # An empty column is often what went wrong.
        columns = list(range(1, last + 1))

    # A merged cell cannot reach across the header's edge or a gap, so it is repeated there.
    position = {line: at for at, line in enumerate(lines)}
    rows: list[GridRow] = []
    starts = []
    for at, line in enumerate(shown):
        skipped = position[line] - position[shown[at - 1]] - 1 if at else 0
        rows.append(GridRow(line, [], skipped))
        if skipped or at == len(head):
            starts.append(at)
    in_view = set(shown)
    reaching = [cell for cell in cells if cell.line in in_view or cell.row_span > 1]
    slots = _slots(reaching, marked, shown, columns, starts)
    empty = Slot()
    for at, row in enumerate(rows):
        row.slots.extend(filter(None, (slots.get((at, c), empty) for c in range(len(columns)))))

    below = len(lines) - 1 - position[shown[-1]]
    return Grid(columns, _key_columns(cells, columns), rows[: len(head)], rows[len(head) :], below)


def _key_columns(cells: list[_Cell], columns: list[int]) -> int:
    """How many columns on the left hold mostly labels."""
    first = columns[:_MAX_KEYS]
    lead = dict.fromkeys(first, 0)
    for cell in cells:
        if cell.col in lead:
            lead[cell.col] += 1 if cell.role == "label" else -1
    return next((at for at, col in enumerate(first) if lead[col] <= 0), len(first))


def _head_rows(cells: list[_Cell], lines: list[int]) -> int:
    """How many rows stand above the first value, or in a table not understood, the first number."""
    is_understood = any(cell.role == "value" for cell in cells)
    body = (c.line for c in cells if (c.role != "label" if is_understood else c.is_numeric))
    count = lines.index(next(body, lines[0])) or 1
    return min(count, _MAX_HEAD, len(lines) - 1)


def _slots(
    cells: list[_Cell], marked: Places, shown: list[int], columns: list[int], starts: list[int]
) -> dict[tuple[int, int], Slot | None]:
    """What stands at each shown row and column; None where a merged cell covers it."""
    slots: dict[tuple[int, int], Slot | None] = {}
    taken = {(cell.line, cell.col) for cell in cells}
    for cell in cells:
        top, left = bisect_left(shown, cell.line), bisect_left(columns, cell.col)
        bottom = bisect_left(shown, cell.line + cell.row_span)
        if top == bottom:
            continue
        at = f"{cell.line}:{cell.col}" if (cell.line, cell.col) in marked else ""
        if cell.row_span == cell.col_span == 1:
            slots[top, left] = Slot(cell.printed, cell.role, at)
            continue
        right = bisect_left(columns, cell.col + cell.col_span)
        area = [(r, c) for r in range(top, bottom) for c in range(left, right)]
        others = {(shown[r], columns[c]) for r, c in area} - {(cell.line, cell.col)}
        if not taken.isdisjoint(others):
            # Spans that overlap would push cells out of their columns.
            if shown[top] == cell.line:
                slots[top, left] = Slot(cell.printed, cell.role, at)
            continue
        taken |= others
        slots |= dict.fromkeys(area)
        edges = [top, *(start for start in starts if top < start < bottom), bottom]
        for first, end in pairwise(edges):
            slots[first, left] = Slot(cell.printed, cell.role, at, end - first, right - left)
    return slots
