"""Trends over input speed: a row rises from one speed to the next as the rows around it do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import hypot, inf, sqrt

from pipeline.check.engine.figures import Figure
from pipeline.check.engine.peers import expectations
from pipeline.check.engine.relations import (
    Between,
    Product,
    Relation,
    Rule,
    Step,
    middle,
    scatter_of,
)
from pipeline.check.engine.speed_rows import LEAST_SPEEDS, Row

TREND = Rule(
    "speed_trend", "its neighbours over speed ({values}) imply {value}", 0.065, 0.07, False, 3
)
_LOOSE = Rule("speed_trend", TREND.reason, 0.15, 0.5)
CAP = Rule("cap", "its size is capped at {value}", 0.04, 0.07)

# Neighbours one and two speeds away. Their misses overlap, so none counts in full.
_WEIGHTS = {1: 0.75, 2: 0.5}
_LEAST_SCATTER = 0.005
_SLIP_SIZE = 0.065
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
    for column in columns.values():
        places = [(rise.row.fact.size, rise.row.fact.ratio) for rise in column]
        expected = expectations(places, [rise.printed for rise in column])
        for rise, guess in zip(column, expected, strict=True):
            rise.expected = guess
    _allow_for_slope(rises)
    by_size: dict[object, list[float]] = defaultdict(list)
    for column in columns.values():
        found = [
            (rise, max(abs(rise.printed - rise.expected) - rise.blur / 2, 0.0))
            for rise in column
            if rise.expected is not None and rise.printed is not None
        ]
        # Misses as large as a slip are left out, unless the whole column is that loose.
        bar = max(4 * scatter_of((miss for _, miss in found), 0.3), _SLIP_SIZE)
        found = [(rise, miss) for rise, miss in found if miss < bar]
        scatter = max(_rms([miss for _, miss in found]), _LEAST_SCATTER)
        # A scatter learned from a handful of rows is itself uncertain.
        scatter *= 1 + _FEW / max(len(found), 1) / 2
        for rise in column:
            rise.scatter = scatter
        for rise, miss in found:
            by_size[rise.row.fact.size].append(miss / scatter)
    rough = {size: _rms(each) for size, each in by_size.items() if len(each) >= _FEW}
    for rise in rises:
        own = rise.scatter * max(rough.get(rise.row.fact.size, 1.0), 1.0)
        rise.scatter = hypot(own, rise.blur * _ROUNDING)


def _allow_for_slope(rises: list[Rise]) -> None:
    """Some rows are steeper or flatter than their peers all along; expect that of them."""
    shares: dict[Row, list[float]] = defaultdict(list)
    for rise in rises:
        if rise.printed is not None and rise.expected and abs(rise.expected) > 0.03 + rise.blur:
            shares[rise.row].append(rise.printed / rise.expected)
    slopes = {}
    for row, each in shares.items():
        each.sort()
        # Two thirds of the row must agree, which one slip at either end cannot bring about.
        third = len(each) // 3
        if len(each) >= 6 and (each[third] > 1.1 or each[-third - 1] < 0.9):
            slopes[row] = max(middle(each), 0.0)
    for rise in rises:
        if rise.expected is not None:
            rise.expected *= slopes.get(rise.row, 1.0)


def _rms(values: list[float]) -> float:
    return hypot(*values) / sqrt(len(values) or 1)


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
    reaching = _reaching(rises)
    for rise in rises:
        if step := _step(rise, reaching.get((rise.row.fact.size, rise.row.cap, rise.speeds), [])):
            covered.update(step.figures)
            yield step
    for row in rows:
        yield from _caps(row)
        figures = list(row.figures.values())
        for before, own, after in zip(figures, figures[1:], figures[2:], strict=False):
            if own not in covered and len({before, own, after}) == 3:
                yield Between(_LOOSE, (own, before, after), 0.04)


def _reaching(rises: list[Rise]) -> dict[object, list[tuple[float, Row]]]:
    """For each plateau and pair of speeds, the two lowest levels that rows climb onto it from."""
    found: dict[object, list[tuple[float, Row]]] = defaultdict(list)
    for rise in rises:
        row = rise.row
        fast, slow = (row.figures[speed].level for speed in rise.speeds)
        reach = inf if rise.expected is None else rise.expected + 2 * rise.scatter
        if abs(slow - row.cap) < _LEAST_SCATTER and fast > row.cap - reach:
            found[row.fact.size, row.cap, rise.speeds].append((fast, row))
    return {key: sorted(each, key=lambda pair: pair[0])[:2] for key, each in found.items()}


def _step(rise: Rise, reaching: list[tuple[float, Row]]) -> Step | None:
    row = rise.row
    fast, slow = pair = (row.figures[rise.speeds[0]], row.figures[rise.speeds[1]])
    if fast is slow:
        return None
    level = hypot(_LEAST_SCATTER, rise.blur * _ROUNDING)
    # A row that starts no lower than one that reaches the plateau reaches it too.
    climb = max((row.cap - low for low, other in reaching if other is not row), default=0.0)
    room = row.cap - fast.level
    if rise.expected is None:
        # No row rises here, so one that is on its plateau at either end should be flat.
        is_flat = any(abs(figure.level - row.cap) < level for figure in pair)
        others = (f for f in row.figures.values() if f not in pair)
        if is_flat and all(f.level > row.cap - level for f in others):
            return Step(TREND, pair, 0.0, 2 * level, rise.weight)
        if abs(fast.level - row.cap) < level and rise.speeds[0] < max(row.figures):
            return Step(TREND, pair, 0.0, 2 * level, rise.weight)
        if climb <= 0:
            return None
        scatter = level if room <= climb else hypot(level, climb / 4)
        return Step(TREND, pair, climb, scatter, rise.weight, row.cap)
    if rise.expected < 0 and row.cap < inf:
        # The plateau is at the fast end.
        return Step(TREND, (slow, fast), -rise.expected, rise.scatter, rise.weight, row.cap)
    expected = max(rise.expected, climb) if room <= climb else rise.expected
    is_sure = room <= climb or room < expected - 2 * rise.scatter
    # However loose the rises are, a row does not fall where all its peers rise.
    scatter = min(rise.scatter, max(abs(expected) / 4, hypot(level, _SLIP_SIZE)))
    return Step(TREND, pair, expected, level if is_sure else scatter, rise.weight, row.cap)


def _caps(row: Row) -> Iterator[Relation]:
    for figure in dict.fromkeys(row.figures.values()):
        if figure.printed_level > row.cap + figure.blur:
            yield Product(CAP, (figure,), (1,), row.cap, 0.02, figure.blur, at_most=True)
