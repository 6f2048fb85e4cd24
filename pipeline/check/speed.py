"""Trends over input speed: a row rises from one speed to the next as the rows around it do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import hypot, inf

from pipeline.check.figures import Figure
from pipeline.check.peers import expectations
from pipeline.check.relations import Between, Product, Relation, Rule, Step, scatter_of
from pipeline.check.rows import LEAST_SPEEDS, Row

TREND = Rule("speed_trend", "its neighbours over speed ({values}) imply {value}", 0.05, 0.07)
_LOOSE = Rule("speed_trend", TREND.reason, 0.15, 0.5)
CAP = Rule("cap", "its size is capped at {value}", 0.04, 0.07)

# Neighbours one and two speeds away. Their misses overlap, so none counts in full.
_WEIGHTS = {1: 0.75, 2: 0.5}
_LEAST_SCATTER = 0.005
_FEW = 8
_ROUNDING = 3**-0.5


@dataclass(slots=True)
class Rise:
    """A row's change between two speeds: as `printed` (None on a plateau), and as expected."""

    row: Row
    speeds: tuple[float, float]
    weight: float
    printed: float | None
    blur: float
    expected: float | None = None
    scatter: float = 0.0


def speed_pairs(speeds: Sequence[float]) -> Iterator[tuple[tuple[float, float], float]]:
    """Each pair of speeds that is compared, with its weight."""
    for gap, weight in _WEIGHTS.items():
        for pair in zip(speeds, speeds[gap:], strict=False):
            yield pair, weight


def learn(rises: list[Rise]) -> None:
    """Set what each rise should be, and the scatter of its pair of speeds and of its size."""
    columns: dict[object, list[Rise]] = defaultdict(list)
    for rise in rises:
        columns[rise.speeds].append(rise)
    by_size: dict[object, list[float]] = defaultdict(list)
    for column in columns.values():
        places = [(rise.row.fact.size, rise.row.fact.ratio) for rise in column]
        expected = expectations(places, [rise.printed for rise in column])
        found = []
        for rise, guess in zip(column, expected, strict=True):
            rise.expected = guess
            if guess is not None and rise.printed is not None:
                found.append((rise, max(abs(rise.printed - guess) - rise.blur / 2, 0.0)))
        scatter = max(scatter_of(miss for _, miss in found), _LEAST_SCATTER)
        # A scatter learned from a handful of rows is itself uncertain.
        scatter *= 1 + _FEW / max(len(found), 1) / 2
        for rise in column:
            rise.scatter = scatter
        for rise, miss in found:
            by_size[rise.row.fact.size].append(miss / scatter)
    rough = {size: scatter_of(each) for size, each in by_size.items() if len(each) >= _FEW}
    for rise in rises:
        own = rise.scatter * max(rough.get(rise.row.fact.size, 1.0), 1.0)
        rise.scatter = hypot(own, rise.blur * _ROUNDING)


def speed_trends(rows: list[Row]) -> Iterator[Relation]:
    """The relations along each row of one family."""
    rows = [row for row in rows if len(row.figures) >= LEAST_SPEEDS]
    rises = []
    for row in rows:
        for speeds, weight in speed_pairs(list(row.figures)):
            fast, slow = row.figures[speeds[0]], row.figures[speeds[1]]
            is_flat = row.is_capped(slow) or row.is_capped(fast)
            printed = None if is_flat else slow.level - fast.level
            rises.append(Rise(row, speeds, weight, printed, hypot(fast.blur, slow.blur)))
    learn(rises)
    covered: set[Figure] = set()
    for rise in rises:
        if step := _step(rise):
            covered.update(step.figures)
            yield step
    for row in rows:
        yield from _caps(row)
        figures = list(row.figures.values())
        for before, own, after in zip(figures, figures[1:], figures[2:], strict=False):
            if own not in covered and len({before, own, after}) == 3:
                yield Between(_LOOSE, (own, before, after), 0.04)


def _step(rise: Rise) -> Step | None:
    row = rise.row
    fast, slow = pair = (row.figures[rise.speeds[0]], row.figures[rise.speeds[1]])
    if fast is slow:
        return None
    level = hypot(_LEAST_SCATTER, rise.blur * _ROUNDING)
    if rise.expected is None:
        # No row rises here, so one that is on its plateau at either end should be flat.
        is_flat = any(abs(figure.level - row.cap) < level for figure in pair)
        others = (f for f in row.figures.values() if f not in pair)
        if is_flat and all(f.level > row.cap - level for f in others):
            return Step(TREND, pair, 0.0, 2 * level, rise.weight)
        if abs(fast.level - row.cap) < level and rise.speeds[0] < max(row.figures):
            return Step(TREND, pair, 0.0, 2 * level, rise.weight)
        return None
    if rise.expected < 0 and row.cap < inf:
        # The plateau is at the fast end.
        return Step(TREND, (slow, fast), -rise.expected, rise.scatter, rise.weight, row.cap)
    is_deep = fast.level + rise.expected > row.cap + 2 * rise.scatter
    scatter = level if is_deep else rise.scatter
    return Step(TREND, pair, rise.expected, scatter, rise.weight, row.cap)


def _caps(row: Row) -> Iterator[Relation]:
    for figure in dict.fromkeys(row.figures.values()):
        if figure.level > row.cap + figure.blur:
            yield Product(CAP, (figure,), (1,), row.cap, 0.02, figure.blur, 0.5, at_most=True)
