"""Trends of the figures that do not depend on speed: over ratio, over size, and between columns.

Two neighbouring figures should differ as the same two do in the lines around them. How closely is
learned from each quantity's own table, so an irregular table raises no alarm.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from math import hypot

from pipeline.check.engine.figures import Entry, Figure, Figures, size_order
from pipeline.check.engine.peers import LEAST_PEERS, nearest
from pipeline.check.engine.relations import Between, Relation, Rule, Step, middle, scatter_of
from pipeline.check.engine.speed_rows import LEAST_SPEEDS, Row, family_of
from pipeline.check.trends.speed_limits import SPEEDS
from pipeline.check.trends.torque_limits import TORQUES, derated

RATIO = Rule(
    "ratio_trend",
    "the neighbouring ratios ({values}) imply {value}",
    0.15,
    0.25,
    least_surprise=6,
    by_design=True,
)
SIZE = Rule(
    "size_trend",
    "the neighbouring sizes ({values}) imply {value}",
    0.15,
    0.25,
    least_surprise=6,
    by_design=True,
)
_COLUMN = Rule(
    "proportion",
    "its usual proportion to {others} gives {value}",
    0.1,
    0.2,
    least_surprise=6,
    by_design=True,
)
_RATIO_SPIKE = replace(RATIO, mild=0.25, clear=0.6, least_surprise=3.5)
_LIMIT_SPIKE = replace(RATIO, mild=0.15, clear=0.5, least_surprise=3)

_WEIGHTS = {1: 0.5, 2: 0.25}
_LEAST_SCATTER, _LEAST_SPIKE = 0.02, 0.1
_WILD = 0.4
_FEW = 8

Line = dict[Hashable, Figure]


def reducer_trends(figures: Figures, rows: dict[str, list[list[Row]]]) -> Iterator[Relation]:
    """The relations among the figures that are given for each ratio."""
    limits: dict[bool, list[Entry]] = defaultdict(list)
    bumps: dict[Hashable, list[Between]] = defaultdict(list)
    meant = derated(figures)
    for quantity, entries in figures.by_quantity.items():
        apart = meant | {
            figure
            for family in rows.get(quantity, [])
            for row in family
            if len(row.figures) >= LEAST_SPEEDS
            for figure in row.figures.values()
        }
        own = [(f, figure) for f, figure in entries if f.ratio and figure not in apart]
        own = [(fact, figure) for fact, figure in own if not fact.code and figure.value >= 0]
        if quantity in ("actual_ratio", "geared_torque_nm") or not own:
            continue
        own.sort(key=lambda entry: (size_order(entry[0].size), entry[0].ratio))
        is_limit = quantity in TORQUES or quantity in SPEEDS
        for relation in _over_reducers(own, figures, is_limit):
            if isinstance(relation, Between):
                bumps[TORQUES if quantity in TORQUES else quantity].append(relation)
            else:
                yield relation
        if is_limit:
            limits[quantity in TORQUES] += own
        else:
            yield from _between_columns(own, _COLUMN)
    for found in bumps.values():
        yield from _unshared(found)
    for own in limits.values():
        yield from _between_columns(own, _keen(_COLUMN))


def _keen(rule: Rule) -> Rule:
    """Machines are sized from their limits, so these get a warning on less evidence."""
    return replace(rule, least_surprise=3.0, mild=min(rule.mild, 0.15), clear=0.3)


def _over_reducers(entries: list[Entry], figures: Figures, is_limit: bool) -> Iterator[Relation]:
    by_ratio: dict[Hashable, Line] = defaultdict(dict)
    by_size: dict[Hashable, Line] = defaultdict(dict)
    for fact, figure in entries:
        family = (*family_of(fact), fact.input_rpm, fact.scale)
        by_ratio[family, fact.size].setdefault((fact.series, fact.scale, fact.ratio), figure)
        by_size[family, figures.run_of(fact), fact.ratio].setdefault((family, fact.size), figure)
    ratio, size = (_keen(each) if is_limit else each for each in (RATIO, SIZE))
    yield from parallel(list(by_ratio.values()), ratio)
    yield from parallel(list(by_size.values()), size)
    if is_limit:
        yield from spikes(list(by_ratio.values()), _LIMIT_SPIKE, _LEAST_SPIKE / 2.5)
    else:
        yield from spikes(list(by_ratio.values()), _RATIO_SPIKE, _LEAST_SPIKE)


def _unshared(found: list[Between]) -> Iterator[Between]:
    """A bump that another size, or another torque, has at the same ratio is in the design."""

    def bump(spike: Between) -> Hashable:
        own, before, _ = spike.figures
        return (own.fact.series, own.fact.ratio, own.level > before.level)

    bumps: dict[Hashable, list[float]] = defaultdict(list)
    for spike in found:
        bumps[bump(spike)].append(spike.miss())
    second = {key: sorted(each)[-2] for key, each in bumps.items() if len(each) > 1}
    for spike in found:
        if spike.miss() == 0 or second.get(bump(spike), 0.0) < spike.miss() / 2:
            yield spike


def _between_columns(entries: list[Entry], rule: Rule) -> Iterator[Relation]:
    """A reducer's figures side by side: its torques, or one quantity for several variants."""
    lines: dict[Hashable, Line] = defaultdict(dict)
    for fact, figure in entries:
        line = lines[fact.series, fact.size, fact.ratio, fact.scale]
        # Speed limits are few to a series, so all series are each other's peers.
        about = () if fact.quantity in SPEEDS else family_of(fact)
        line.setdefault((fact.quantity, about, fact.input_rpm), figure)
    yield from parallel(list(lines.values()), rule)


def parallel(lines: list[Line], rule: Rule, least: float = _LEAST_SCATTER) -> Iterator[Relation]:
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
    everything = [miss for each in misses.values() for miss in each]
    scatters = {}
    for pool, own in misses.items():
        each = own if len(own) >= _FEW else everything
        scatters[pool] = max(_without_slips(each), least) * (1 + _FEW / len(each))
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
        scatter = max(_without_slips([each.miss() for each in found]), least_scatter)
        for each in found:
            each.scatter = scatter
    return found


def _without_slips(misses: list[float]) -> float:
    """The scatter of the misses but the wildest, of which a small table may have many."""
    bar = max(4 * scatter_of(misses), _WILD)
    tame = [miss for miss in misses if abs(miss) < bar]
    return scatter_of(tame if 3 * len(tame) > 2 * len(misses) else misses, 0.8)
