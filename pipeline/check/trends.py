"""Trends of the figures that do not depend on speed: over ratio, over size, and between columns.

Two neighbouring figures should differ as the same two do in the lines around them. How closely is
learned from each quantity's own table, so an irregular table raises no alarm.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import hypot

from pipeline.check.figures import Entry, Figure, Figures, size_order
from pipeline.check.peers import LEAST_PEERS, nearest
from pipeline.check.relations import Between, Relation, Rule, Step, middle, scatter_of
from pipeline.check.rows import LEAST_SPEEDS, Row, family_of

RATIO = Rule("ratio_trend", "the neighbouring ratios ({values}) imply {value}", 0.22, 0.35)
SIZE = Rule("size_trend", "the neighbouring sizes ({values}) imply {value}", 0.22, 0.35)
_COLUMN = Rule("proportion", "its usual proportion to {others} gives {value}", 0.1, 0.2)
_SAME = Rule("ratio_trend", "the cell beside it prints {values}", 0.22, 0.35)
_RATIO_SPIKE = replace(RATIO, mild=0.25, clear=0.6)

_TORQUES = ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm")
_WEIGHTS = {1: 0.5, 2: 0.25}
_LEAST_SCATTER, _LEAST_SPIKE = 0.02, 0.1
_FEW = 8

Line = dict[Hashable, Figure]


def reducer_trends(figures: Figures, rows: dict[str, list[list[Row]]]) -> Iterator[Relation]:
    """The relations among the figures that are given for each ratio."""
    torques: list[Entry] = []
    for quantity, entries in figures.by_quantity.items():
        by_speed = {
            figure
            for family in rows.get(quantity, [])
            for row in family
            if len(row.figures) >= LEAST_SPEEDS
            for figure in row.figures.values()
        }
        own = [(f, figure) for f, figure in entries if f.ratio and figure not in by_speed]
        own = [(fact, figure) for fact, figure in own if not fact.code and figure.value >= 0]
        if quantity in ("actual_ratio", "geared_torque_nm") or not own:
            continue
        own.sort(key=lambda entry: (size_order(entry[0].size), entry[0].ratio))
        yield from _over_reducers(own)
        if quantity in _TORQUES:
            torques += own
        else:
            yield from _between_columns(own)
    yield from _between_columns(torques)


def _over_reducers(entries: list[Entry]) -> Iterator[Relation]:
    by_ratio: dict[Hashable, Line] = defaultdict(dict)
    by_size: dict[Hashable, Line] = defaultdict(dict)
    for fact, figure in entries:
        family = (*family_of(fact), fact.input_rpm, fact.scale)
        by_ratio[family, fact.size].setdefault((fact.series, fact.scale, fact.ratio), figure)
        by_size[family, fact.ratio].setdefault((family, fact.size), figure)
    yield from parallel(list(by_ratio.values()), RATIO)
    yield from parallel(list(by_size.values()), SIZE)
    # A value that the next ratio repeats is no slip, however unusual for its size.
    beside = (pair for line in by_ratio.values() for pair in pairwise(line.values()))
    for first, second in dict.fromkeys(beside):
        if first is not second and first.value == second.value:
            yield Step(_SAME, (first, second), 0.0, _LEAST_SCATTER, _WEIGHTS[1])
    yield from spikes(list(by_ratio.values()), _RATIO_SPIKE, _LEAST_SPIKE)


def _between_columns(entries: list[Entry]) -> Iterator[Relation]:
    """A reducer's figures side by side: its torques, or one quantity for several variants."""
    lines: dict[Hashable, Line] = defaultdict(dict)
    for fact, figure in entries:
        line = lines[fact.series, fact.size, fact.ratio, fact.scale]
        line.setdefault((fact.quantity, *family_of(fact), fact.input_rpm), figure)
    yield from parallel(list(lines.values()), _COLUMN)


def parallel(lines: list[Line], rule: Rule) -> Iterator[Relation]:
    """Relate each two neighbours in a line as the nearest lines relate the same two places."""
    columns: dict[Hashable, dict[tuple[Figure, Figure], float]] = defaultdict(dict)
    for line in lines:
        order = list(line)
        for gap, weight in _WEIGHTS.items():
            for first, second in zip(order, order[gap:], strict=False):
                if line[first] is not line[second]:
                    columns[first, second][line[first], line[second]] = weight
    found: dict[tuple[Figure, Figure], tuple[float, float, float, Hashable]] = {}
    misses: dict[Hashable, list[float]] = defaultdict(list)
    for places, column in columns.items():
        if len(column) <= LEAST_PEERS:
            continue
        rises = [second.level - first.level for first, second in column]
        peers = nearest(range(len(rises)), rises)
        for at, (pair, weight) in enumerate(column.items()):
            expected = middle(peers[at])
            spread = middle(abs(peer - expected) for peer in peers[at])
            # A long column shows its own scatter; the short ones of a series share theirs.
            pool = places if len(column) >= 2 * _FEW else pair[0].fact.series
            if pair not in found:
                found[pair] = (expected, spread, weight, pool)
                misses[pool].append(rises[at] - expected)
    scatters = {
        pool: max(scatter_of(each, 0.8), _LEAST_SCATTER) * (1 + _FEW / len(each))
        for pool, each in misses.items()
    }
    for pair, (expected, spread, weight, pool) in found.items():
        # Where the peers disagree among themselves, they foretell less than the table does.
        scatter = max(scatters[pool], 1.5 * spread)
        yield Step(rule, pair, expected, hypot(scatter, pair[0].blur, pair[1].blur), weight)


def spikes(lines: list[Line], rule: Rule, least_scatter: float) -> list[Between]:
    """Each figure should lie between its two neighbours, as far as this table's do."""
    threes: dict[tuple[Figure, Figure, Figure], None] = {}
    for line in lines:
        own = list(dict.fromkeys(line.values()))
        threes |= dict.fromkeys(zip(own[1:], own, own[2:], strict=False))
    found = [Between(rule, three, least_scatter) for three in threes]
    if len(found) >= 2 * _FEW:
        scatter = max(scatter_of((each.miss() for each in found), 0.8), least_scatter)
        for each in found:
            each.scatter = scatter
    return found
