"""Rules for a header that stands a column or two to the side of its body.

They are out of step if one runs on past the other's end, and has an empty column to spare.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.interpret.table.grid import Row, Slot

_SOLID = 0.3
"""The share of the rows that fill a true column; fewer are rows that slid."""
_LONG_RUN = 6


@dataclass
class Grid:
    """A table's header rows and body rows."""

    head: list[Row]
    body: list[Row]

    @property
    def can_be_judged(self) -> bool:
        """Whether it has a header and a body."""
        return any(self.head) and any(self.body)

    @property
    def named(self) -> set[int]:
        """The columns with a heading."""
        return {col for row in self.head for col in row}

    @property
    def filled(self) -> set[int]:
        """The columns with anything in the body."""
        return {col for row in self.body for col in row}

    @property
    def solid(self) -> set[int]:
        """The body's true columns. One of merged values is filled in the first row at least."""
        rows = [row for row in self.body if row]
        often = _often_filled(rows)
        has_slid = often and min(rows[0]) > min(often)
        return _often_filled(rows[1:]) if has_slid else often | set(rows[0])

    @property
    def first(self) -> Slot:
        """The header's first cell."""
        return next(slot for row in self.head for slot in row.values())

    def close_blank_columns(self) -> None:
        """Drop the columns that hold nothing at all."""
        used = self.named | self.filled
        if blank := [col for col in range(min(used), max(used)) if col not in used]:
            self.head, self.body = _closed(self.head, blank), _closed(self.body, blank)


def spare_body_column(grid: Grid) -> Iterator[tuple[Slot, str]]:
    """The body runs on past the header, and leaves as many named columns empty."""
    named, filled = grid.named, grid.filled
    # In a table of words the last column is one of remarks, and counts though few rows fill it.
    is_words = not any(s.value.numbers for row in grid.body for col, s in row.items() if col)
    end = max(filled if is_words and len(filled) == len(named) else grid.solid)
    empty = [col for col in sorted(named - filled) if col < end]
    beyond = end - max(named)
    if 0 < beyond == len(empty) - 1 and empty[0] == 1:
        # The second column may hold only the name of the figures beside it.
        empty = empty[1:]
    if 0 < len(empty) <= beyond:
        grid.body = _closed(grid.body, empty)
        yield grid.first, "The body has an empty column too many; it is closed."


def spare_header_column(grid: Grid) -> Iterator[tuple[Slot, str]]:
    """The header runs on past the body, and leaves as many filled columns unnamed."""
    named, filled, solid = grid.named, grid.filled, grid.solid
    unnamed = sorted(solid - named)
    has_gap = any(col < max(solid) for col in named - filled - {1})
    if unnamed and len(unnamed) == max(named) - max(filled) and not has_gap:
        grid.head = _closed(grid.head, unnamed)
        yield grid.first, "The header has an empty column too many; it is closed."


def last_row_slid_left(grid: Grid) -> Iterator[tuple[Slot, str]]:
    """A row of figures that heads all columns but the last, and a key column too, slid left."""
    *upper, last = [row for row in grid.head if row]
    named, solid = grid.named, grid.solid
    end = max(solid)
    above = {col for row in upper for col in row}
    is_run = len(last) > 2 and list(last) == list(range(end - len(last), end))
    over_key = min(last) in above and (min(last) + 1 in above or min(last) == max(above))
    if solid - named == {end} and named <= grid.filled and is_run and over_key:
        grid.head = [*upper, {col + 1: slot for col, slot in last.items()}]
        yield last[min(last)], "This header row slid left; it is put back."


def past_a_gap(grid: Grid) -> list[Slot]:
    """The values of the rows that reach past a lone gap in the header's run of figures.

    A figure is lost there, or the header has a column too many and the rest stand one too far.
    """
    last = [row for row in grid.head if row][-1]
    run = [col for col, slot in last.items() if slot.value.numbers]
    gaps = sorted(set(range(run[0], run[-1])) - set(last)) if len(run) >= _LONG_RUN else []
    if len(gaps) != 1 or gaps[0] not in grid.filled or gaps[0] in grid.named:
        return []
    rows = [row for row in grid.body if row and max(row) >= gaps[0]]
    return [slot for row in rows for col, slot in row.items() if col >= run[0]]


def _often_filled(rows: list[Row]) -> set[int]:
    counts = Counter(col for row in rows for col in row)
    return {col for col, count in counts.items() if count > _SOLID * len(rows)}


def _closed(rows: list[Row], columns: list[int]) -> list[Row]:
    """The rows without some empty columns."""
    return [{col - bisect_left(columns, col): slot for col, slot in row.items()} for row in rows]
