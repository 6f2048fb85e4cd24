"""Rated, peak and emergency torques, each against the pattern that all the others form.

No equation ties these figures, and any two neighbours may differ widely by design. But a maker
derives them from a few rules, which show in the whole grid of series, size, ratio and quantity.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from math import ceil, log

import numpy as np
from threadpoolctl import threadpool_limits

from pipeline.check.engine.figures import Entry, Figure, Figures, size_order
from pipeline.check.engine.relations import Rule
from pipeline.check.engine.speed_rows import family_of
from pipeline.check.engine.verdicts import Verdict, against_level
from pipeline.check.trends.surface import Forecast, Surface, measured, named

TORQUES = ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm")

_PATTERN = Rule(
    "limit_pattern", "the pattern of the limits around it ({values}) gives {value}", 0.09, 1.0
)
_SURPRISE, _SURE, _DOUBT = 4.0, 8.0, 3.0
_SIZE_REACH, _RATIO_REACH = 0.5, 0.7
# The work grows with the cube of a grid, so a long list is taken a few sizes at a time.
_FEWEST, _PIECE, _MOST = 16, 90, 200
_ROUNDS = 10
_MOST_SLIPS = 0.08
_WITNESSES = 4
_FINE_TEETH, _DERATED = 100, (0.7, 0.92)


def limit_verdicts(figures: Figures, doubted: set[Figure]) -> list[Verdict]:
    """The torque limits that break their grid's pattern. `doubted` ones have no say in it."""
    grids = list(_grids(figures, doubted | derated(figures)))
    if not grids:
        return []
    # On matrices this small, threads cost several times what they save.
    with threadpool_limits(1):
        return [verdict for grid in grids for verdict in _off_pattern(grid)]


def derated(figures: Figures) -> set[Figure]:
    """Emergency torques that drop at a size's top ratio, as a strain-wave gear's do by design.

    Its finest teeth jump over sooner, so such a figure follows no trend.
    """
    sizes: dict[object, dict[float, Figure]] = defaultdict(dict)
    for fact, figure in figures.of("emergency_torque_nm"):
        sizes[family_of(fact), fact.size, fact.scale].setdefault(fact.ratio or 0, figure)
    tops = ([own[ratio] for ratio in sorted(own)[-2:]] for own in sizes.values() if len(own) > 1)
    low, high = _DERATED
    return {
        top
        for below, top in tops
        if (top.fact.ratio or 0) > _FINE_TEETH
        and low * below.value < top.value < high * below.value
    }


def _grids(figures: Figures, doubted: set[Figure]) -> Iterator[list[Entry]]:
    """Series in mostly the same sizes are built on the same parts, and form one grid."""
    cells: dict[Figure, Entry] = {}
    for fact, figure in (entry for quantity in TORQUES for entry in figures.of(quantity)):
        if fact.size and (fact.ratio or 0) > 0 and figure.value > 0 and figure not in doubted:
            cells.setdefault(figure, (fact, figure))
    by_series: dict[str | None, list[Entry]] = defaultdict(list)
    for entry in cells.values():
        by_series[entry[0].series].append(entry)
    grid: list[Entry] = []
    for own in by_series.values():
        sizes, known = ({fact.size for fact, _ in each} for each in (own, grid))
        if 2 * len(sizes & known) <= len(sizes) or len(grid) + len(own) > _MOST:
            yield from _pieces(grid)
            grid = []
        grid += own
    yield from _pieces(grid)


def _pieces(grid: list[Entry]) -> Iterator[list[Entry]]:
    grid = sorted(grid, key=lambda entry: (size_order(entry[0].size), entry[0].ratio))
    count = ceil(len(grid) / _PIECE) if len(grid) > _MOST else 1
    for at in range(count if len(grid) >= _FEWEST else 0):
        yield grid[at * len(grid) // count : (at + 1) * len(grid) // count]


def _surface(grid: list[Entry]) -> Surface:
    facts = [fact for fact, _ in grid]
    # The numbers in a size's name need not measure it; its torque does.
    places = []
    for _, own in groupby(grid, lambda entry: entry[0].size):
        levels = [figure.level for _, figure in own]
        places += [float(np.mean(levels)) / 3] * len(levels)
    axes = [
        named([(fact.quantity, fact.input_rpm, fact.scale) for fact in facts]),
        named([family_of(fact) for fact in facts]),
        measured(places, _SIZE_REACH),
        measured([log(fact.ratio or 1) for fact in facts], _RATIO_REACH),
    ]
    return Surface([f.level for _, f in grid], [f.blur for _, f in grid], axes)


def _off_pattern(grid: list[Entry]) -> Iterator[Verdict]:
    surface = _surface(grid)
    surface.learn(_ROUNDS)
    # A slip blurs the pattern that would show it, so the pattern is learned again without it.
    suspects = _worst(surface, [], _DOUBT)
    if not suspects:
        return
    surface.learn(_ROUNDS, suspects)
    is_off = _is_off(surface.forecast(suspects), _SURPRISE)
    suspects = _worst(surface, [at for at in suspects if is_off[at]], _SURPRISE)
    forecast = surface.forecast(suspects)
    for at in suspects:
        figure = grid[at][1]
        nearest = np.argsort(-forecast.weights[at].round(6), kind="stable")[:_WITNESSES]
        others = [grid[other][1] for other in nearest if other != at]
        if not _is_off(forecast, _SURPRISE)[at] or _is_repeated(grid, at):
            continue
        miss = float(forecast.miss[at])
        is_sure = abs(miss) > _SURE * forecast.scatter[at]
        yield from against_level(_PATTERN, figure, figure.level - miss, others, bool(is_sure))


def _is_off(forecast: Forecast, surprise: float) -> list[bool]:
    bar = np.maximum(surprise * forecast.scatter, _PATTERN.mild)
    return [bool(is_off) for is_off in np.abs(forecast.miss) > bar]


def _worst(surface: Surface, found: list[int], surprise: float) -> list[int]:
    """Leave out the figure that is furthest off, and the next, so that none accuses another."""
    while True:
        forecast = surface.forecast(found)
        off = [
            at for at, flag in enumerate(_is_off(forecast, surprise)) if flag and at not in found
        ]
        if not off or len(found) >= _MOST_SLIPS * len(forecast.miss):
            return found
        surprises = np.abs(forecast.miss / forecast.scatter).round(6)
        found.append(off[int(np.argmax(surprises[off]))])


def _is_repeated(grid: list[Entry], at: int) -> bool:
    """A value that its size has at another ratio too is meant: slips do not come in equal pairs."""
    fact, figure = grid[at]
    return any(
        other is not figure and other.value == figure.value
        for each, other in grid
        if (each.series, each.size, each.quantity) == (fact.series, fact.size, fact.quantity)
        and each.ratio != fact.ratio
    )
