"""Figures that must stand in order: torques, speeds, efficiencies, ranges, and added parts."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.check.engine.figures import Entry, Figure, Figures
from pipeline.check.engine.relations import Product, Relation, Rule
from pipeline.records import Fact

_REASON = "that is out of order with {others}"
_TORQUE = Rule("torque_order", _REASON, 0.0, 0.0, law=True, hard=True)
_SPEED = Rule("speed_order", _REASON, 0.0, 0.0, law=True, hard=True)
_STARTING = Rule("starting_efficiency", _REASON + ": starting is below running", 0.02, 0.065)
_RANGE = Rule("range_order", _REASON, 0.0, 0.0, law=True, hard=True)
_ADDED = Rule("added_part", _REASON + ": an added part takes nothing away", 0.02, 0.065)

_ORDERS = (
    ("rated_torque_nm", "peak_torque_nm", _TORQUE),
    ("peak_torque_nm", "emergency_torque_nm", _TORQUE),
    ("rated_torque_nm", "emergency_torque_nm", _TORQUE),
    ("output_torque_nm", "peak_torque_nm", _TORQUE),
    ("output_torque_nm", "emergency_torque_nm", _TORQUE),
    ("avg_input_rpm", "max_input_rpm", _SPEED),
    ("rated_input_rpm", "max_input_rpm", _SPEED),
    ("starting_efficiency", "efficiency", _STARTING),
)
_GROWN_BY_PARTS = ("mass_kg", "inertia_kgm2", "motor_inertia_kgm2")
_SCATTER = 0.01


def order_relations(figures: Figures) -> Iterator[Relation]:
    """One relation for each pair of figures that has a fixed order."""
    pairs: dict[tuple[Figure, Figure], Rule] = {}
    for low, high, rule in _ORDERS:
        pairs |= dict.fromkeys(_by_reducer(figures.of(low), figures.of(high)), rule)
    for entries in figures.by_quantity.values():
        pairs |= dict.fromkeys(_ranges(entries), _RANGE)
    for quantity in _GROWN_BY_PARTS:
        pairs |= dict.fromkeys(_added_parts(figures.of(quantity)), _ADDED)
    for pair, rule in pairs.items():
        if pair[0] is pair[1] or min(pair[0].value, pair[1].value) < 0:
            continue
        slack = pair[0].blur + pair[1].blur
        miss = pair[0].level - pair[1].level
        if rule.law:
            # Rounding to one place keeps an order, so any breach of a law counts, and counts alike.
            slack = 0.0 if pair[0].step == pair[1].step else slack
            scatter = (miss - slack) / 8 if miss > slack else _SCATTER
        else:
            scatter = _SCATTER
        yield Product(rule, pair, (1, -1), 0.0, scatter, slack, at_most=True)


def _by_reducer(lows: list[Entry], highs: list[Entry]) -> Iterator[tuple[Figure, Figure]]:
    """Pair each low figure with the high ones of its reducer, or of its whole size."""
    above: dict[object, dict[object, Figure]] = defaultdict(dict)
    for fact, figure in highs:
        about = (fact.series, fact.size, fact.ratio, fact.variant, fact.condition, fact.part)
        above[about].setdefault(fact.input_rpm, figure)
    for fact, figure in lows if above else ():
        for ratio in dict.fromkeys((fact.ratio, None)):
            found = above.get(
                (fact.series, fact.size, ratio, fact.variant, fact.condition, fact.part), {}
            )
            # Of several speeds, the two lowest figures are enough to hold it down.
            for high in sorted(found.values(), key=lambda each: each.value)[:2]:
                yield figure, high


def _ranges(entries: list[Entry]) -> Iterator[tuple[Figure, Figure]]:
    """The two ends of a range that is printed in one cell."""
    lows = {fact.cell: figure for fact, figure in entries if fact.bound == "min"}
    for fact, figure in entries if lows else ():
        if fact.bound == "max" and fact.cell in lows:
            yield lows[fact.cell], figure


def _added_parts(entries: list[Entry]) -> Iterator[tuple[Figure, Figure]]:
    """A unit without a brake or a base, and the same with one."""

    def about(fact: Fact, part: str | None, condition: str | None) -> object:
        return (*fact.key[:6], part, fact.symbol, condition, fact.bound)

    known = {about(fact, fact.part, fact.condition): figure for fact, figure in entries}
    for fact, figure in entries:
        bare = None
        if fact.part == "with brake":
            bare = known.get(about(fact, "with motor", fact.condition))
        elif fact.condition and "with " in fact.condition:
            bare = known.get(about(fact, fact.part, fact.condition.replace("with ", "without ")))
        if bare:
            yield bare, figure
