"""Dimensions of one table that fix each other: a shaft and its key, and parts and their total.

Drawing letters differ from maker to maker, so the columns are recognised by their numbers.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import combinations
from math import exp, log

from pipeline.check.engine.figures import Figure, Figures
from pipeline.check.engine.relations import Relation, Rule, Total

_WIDTH = Rule("shaft_key", "the standard key that goes with {others} needs {value}", 0.05, 0.09)
_DEPTH = Rule("shaft_key", "the standard keyway with {others} gives {value}", 0.03, 0.065)
_TOTAL = Rule("total", "{others} add up to a total in the other rows, and give {value}", 0.05, 1.0)

# Parallel keys to ISO 773, in mm: the largest shaft, the key's width, how far the key stands
# above the shaft, and the depth of the keyway in the hub.
_KEYS = (
    *((8, 2, 0.8, 1.0), (10, 3, 1.2, 1.4), (12, 4, 1.5, 1.8), (17, 5, 2.0, 2.3)),
    *((22, 6, 2.5, 2.8), (30, 8, 3.0, 3.3), (38, 10, 3.0, 3.3), (44, 12, 3.0, 3.3)),
    *((50, 14, 3.5, 3.8), (58, 16, 4.0, 4.3), (65, 18, 4.0, 4.4), (75, 20, 4.5, 4.9)),
    *((85, 22, 5.0, 5.4), (95, 25, 5.0, 5.4), (110, 28, 6.0, 6.4), (130, 32, 7.0, 7.4)),
    *((150, 36, 8.0, 8.4), (170, 40, 9.0, 9.4), (200, 45, 10.0, 10.4), (230, 50, 11.0, 11.4)),
)
_LARGEST = [key[0] for key in _KEYS]
_LEAST_KEYS, _LEAST_SUMS = 3, 4
_MOST_COLUMNS = 40

Column = dict[Hashable, Figure]


def drawing_relations(figures: Figures) -> Iterator[Relation]:
    """The relations that most rows of a dimension table bear out, for all of its rows."""
    tables: dict[Hashable, dict[Hashable, Column]] = defaultdict(lambda: defaultdict(dict))
    for fact, figure in figures.of("dimension_mm"):
        if figure.value >= 0:
            tables[fact.table_id, fact.part][fact.symbol, fact.bound].setdefault(
                (fact.size, fact.motor_kw, fact.code), figure
            )
    for table in tables.values():
        columns = [column for column in table.values() if len(column) >= _LEAST_KEYS]
        columns = columns[:_MOST_COLUMNS]
        found = [*_keys(columns), *_totals(columns)]
        yield from {(each.rule, *each.figures): each for each in found}.values()


def _key(diameter: float) -> tuple[float, float, float, float]:
    return _KEYS[min(bisect_left(_LARGEST, diameter - 1e-6), len(_KEYS) - 1)]


class _KeyWidth(Relation):
    """The second figure is the width of the standard key for a shaft of the first."""

    __slots__ = ()

    def _width(self) -> float:
        return log(_key(exp(self.figures[0].level))[1])

    def miss(self) -> float:
        return self.figures[1].level - self._width()

    def solve(self, figure: Figure) -> float | None:
        return self._width() if figure is self.figures[1] else None


class _Keyway(Relation):
    """The second figure is the first, a diameter, plus the standard height or depth of its key."""

    __slots__ = ("_column",)

    def __init__(self, figures: tuple[Figure, Figure], column: int) -> None:
        super().__init__(_DEPTH, figures, 0.008)
        self._column = column

    def _over_key(self) -> float:
        diameter = exp(self.figures[0].level)
        return log(diameter + _key(diameter)[self._column])

    def miss(self) -> float:
        return max(abs(self.figures[1].level - self._over_key()) - 0.01, 0.0)

    def solve(self, figure: Figure) -> float | None:
        if figure is self.figures[1]:
            return self._over_key()
        over = exp(self.figures[1].level)
        for key in _KEYS:
            if 0 < over - key[self._column] <= key[0] + 1e-6:
                return log(over - key[self._column])
        return None


def _mostly(shaft: Column, other: Column, wanted: dict[Hashable, float]) -> list[Hashable]:
    """The rows of both columns, if in most of them the other has the wanted value."""
    rows = [row for row in shaft if row in other]
    fitting = [row for row in rows if abs(other[row].value - wanted[row]) < 0.01]
    different = len({shaft[row].value for row in fitting})
    return rows if different >= _LEAST_KEYS and len(fitting) >= 0.7 * len(rows) else []


def _keys(columns: list[Column]) -> Iterator[Relation]:
    holding: dict[tuple[Hashable, float], list[int]] = defaultdict(list)
    for at, column in enumerate(columns):
        for row, figure in column.items():
            holding[row, figure.value].append(at)

    def matches(shaft: Column, wanted: dict[Hashable, float]) -> Iterator[tuple[Column, Hashable]]:
        probes = list(wanted.items())[:_LEAST_KEYS]
        for at in sorted({at for probe in probes for at in holding.get(probe, ())}):
            yield from ((columns[at], row) for row in _mostly(shaft, columns[at], wanted))

    for shaft in columns:
        keys = {row: _key(figure.value) for row, figure in shaft.items()}
        depths: list[Relation] = []
        for depth in (2, 3):
            wanted = {row: round(shaft[row].value + key[depth], 1) for row, key in keys.items()}
            for column, row in matches(shaft, wanted):
                depths.append(_Keyway((shaft[row], column[row]), depth))
        # Small whole numbers agree by chance, so a width counts only beside a keyway or a fit.
        if depths or any(figure.fact.fit for figure in shaft.values()):
            for column, row in matches(shaft, {row: key[1] for row, key in keys.items()}):
                yield _KeyWidth(_WIDTH, (shaft[row], column[row]), 0.04)
        yield from depths


def _totals(columns: list[Column]) -> Iterator[Relation]:
    """Columns that are the sum of two others in all rows but a few, in those few rows."""
    alike: dict[Hashable, list[Column]] = defaultdict(list)
    for column in columns:
        if len(column) > _LEAST_SUMS:
            alike[tuple(column)].append(column)
    for group in alike.values():
        values = [[figure.value for figure in column.values()] for column in group]
        figures = [list(column.values()) for column in group]
        for total, a, b in _sums(values):
            rows = list(zip(figures[total], figures[a], figures[b], strict=True))
            gaps = {row: abs(row[0].value - row[1].value - row[2].value) for row in rows}
            broken = [row for row, gap in gaps.items() if gap > 0.01]
            sound = {row[0].value for row, gap in gaps.items() if gap <= 0.01}
            if len(sound) >= _LEAST_SUMS * len(broken):
                for row in broken:
                    # The smallest and the largest size are often built another way.
                    yield Total(_TOTAL, row, 0.015, 0.3 if row in (rows[0], rows[-1]) else 0.8)


def _sums(values: list[list[float]]) -> list[tuple[int, int, int]]:
    """The columns that add up in the first two rows or in the last two: a slip spoils only one."""
    found: dict[tuple[int, int, int], None] = {}
    for first, second in ((0, 1), (-1, -2)):
        totals = {(column[first], column[second]): at for at, column in enumerate(values)}
        for (a, one), (b, other) in combinations(enumerate(values), 2):
            total = totals.get((one[first] + other[first], one[second] + other[second]))
            if total is not None and total not in (a, b):
                found[total, a, b] = None
    return list(found)
