"""A sheet as a person sees it: without its hidden rows and columns."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from pipeline.read.sheets.sheet import Place, Sheet

_FROM_HIDDEN = "This cell is empty, and the “{}” that it may continue is hidden."


class _Axis:
    """The rows or the columns of a sheet, of which some ranges are hidden."""

    def __init__(self, ranges: Iterable[tuple[int, int]]) -> None:
        self._firsts: list[int] = []
        self._lasts: list[int] = []
        for first, last in sorted(each for each in ranges if each[0] <= each[1]):
            if self._lasts and first <= self._lasts[-1] + 1:
                self._lasts[-1] = max(last, self._lasts[-1])
            else:
                self._firsts.append(first)
                self._lasts.append(last)
        sizes = (last - first + 1 for first, last in zip(self._firsts, self._lasts, strict=True))
        self._counts = list(accumulate(sizes, initial=0))

    def next_shown(self, number: int) -> int:
        """The number itself, or else the first one after it that is not hidden."""
        at = bisect_right(self._firsts, number)
        return max(number, self._lasts[at - 1] + 1) if at else number

    def hides(self, number: int) -> bool:
        """Whether it is hidden."""
        return self.next_shown(number) != number

    def rank(self, number: int) -> int:
        """What `next_shown` would be numbered if the hidden ones were deleted."""
        return self.next_shown(number) - self._counts[bisect_right(self._firsts, number)]


class View(NamedTuple):
    """A sheet whose cells, merges and doubts are as if what is hidden had been deleted.

    `moved` gives each shown cell's new place by its old one. `rows` and `columns` are the hidden
    ones that held something.
    """

    sheet: Sheet
    moved: dict[Place, Place]
    rows: list[int]
    columns: list[int]


def as_shown(sheet: Sheet) -> View:
    """The sheet without its hidden rows and columns."""
    if not (sheet.hidden_rows or sheet.hidden_columns):
        return View(sheet, {place: place for place in sheet.contents}, [], [])
    rows, columns = _Axis(sheet.hidden_rows), _Axis(sheet.hidden_columns)
    moved: dict[Place, Place] = {}
    merges: dict[Place, Place] = {}
    for place in sheet.contents:
        # A merged cell shows its text in whatever part of it is not hidden.
        bottom, right = sheet.merges.get(place, place)
        first = rows.rank(place[0]), columns.rank(place[1])
        last = rows.rank(max(bottom, place[0]) + 1) - 1, columns.rank(max(right, place[1]) + 1) - 1
        if first[0] <= last[0] and first[1] <= last[1]:
            moved[place] = first
            merges |= {first: last} if first != last else {}
    lost = [place for place in sheet.contents if place not in moved]
    contents = {new: sheet.contents[old] for old, new in moved.items()}
    doubts = {moved[old]: doubt for old, doubt in sheet.doubts.items() if old in moved}
    shown = replace(sheet, contents=contents, merges=merges, doubts=doubts)
    ranks = {old: (rows.rank(old[0]), columns.rank(old[1])) for old in lost}
    in_rows = {old: new for old, new in ranks.items() if not columns.hides(old[1])}
    in_columns = {old: new for old, new in ranks.items() if not rows.hides(old[0])}
    for old, is_sure in [*_continued(sheet, shown, in_rows), *_headings(shown, in_columns)]:
        contents[ranks[old]] = sheet.contents[old]
        doubts |= {} if is_sure else {ranks[old]: _FROM_HIDDEN.format(sheet.contents[old])}
    lost_columns = {col for _, col in lost if columns.hides(col)}
    return View(shown, moved, sorted({line for line, _ in in_rows}), sorted(lost_columns))


def _continued(
    sheet: Sheet, shown: Sheet, ranks: dict[Place, Place]
) -> Iterator[tuple[Place, bool]]:
    """The hidden cells that stand over an empty one, and whether each labels the row below.

    A size is often printed on its first row only. With that row deleted, the others would pass
    for the size above them.
    """
    filled: dict[int, list[int]] = defaultdict(list)
    for line, col in shown.contents:
        filled[line].append(col)
    # Below a hidden row there may be a title or a header, which continues nothing.
    starts = {
        line: min(cols)
        for line, cols in filled.items()
        if len(cols) > 1 and any(str(shown.contents[line, col])[0].isdigit() for col in cols)
    }
    widths = Counter(line for line, _ in sheet.contents)
    lowest = {ranks[old]: old for old in sorted(ranks) if widths[old[0]] > 1}
    for (line, col), old in lowest.items():
        if (line, col) not in shown.contents and line in starts:
            yield old, col < starts[line]


def _headings(shown: Sheet, ranks: dict[Place, Place]) -> Iterator[tuple[Place, bool]]:
    """The hidden headings that may run on, unmerged, over the column at their right."""
    nearest = {ranks[old]: old for old in sorted(ranks)}
    for (line, col), old in nearest.items():
        is_top = not any((line - 1, each) in shown.contents for each in (col - 1, col))
        is_open = (line, col) not in shown.contents and (line + 1, col) in shown.contents
        if is_top and is_open and col > 1:
            yield old, False
