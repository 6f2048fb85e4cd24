"""A reading is decided by witnesses: words, symbols, units, figures, arithmetic and place.

Each gives points to the readings of a lane, or rules one out. The lanes of a table are heard
together, since arithmetic ties them. `verdict.py` weighs the points, and `roles.py` then looks at
what the proven lanes say of each other.
"""

from collections.abc import Callable, Iterator

from pipeline.interpret.labels.witnesses import arithmetic, figures, place, roles, units, words
from pipeline.interpret.labels.witnesses.lanes import Panel, Testimony
from pipeline.interpret.labels.witnesses.verdict import weigh

WITNESSES: tuple[Callable[[Panel], Iterator[Testimony]], ...] = (
    words.words,
    words.symbols,
    units.units,
    figures.ranges,
    figures.ratios,
    figures.speeds,
    figures.powers,
    figures.names,
    place.same_label_elsewhere,
    arithmetic.speed_equation,
    arithmetic.power_equation,
    arithmetic.order_of_torques,
    place.missing_rating,
    place.other_load,
    place.whose_figures,
)
"""In the order in which they are heard. A later one may build on the points so far."""


def judge(panel: Panel) -> None:
    """Give each lane its verdict."""
    for witness in WITNESSES:
        for testimony in list(witness(panel)):
            testimony.lane.hear(testimony)
    for lane in panel.lanes:
        lane.verdict = weigh(lane, panel)
    for rule in roles.RULES:
        for lane, verdict in list(rule(panel)):
            lane.verdict = verdict
    panel.proven_elsewhere |= {
        lane.name: lane.verdict.reading
        for lane in panel.lanes
        if lane.verdict.state == "proven" and lane.verdict.evidence and not lane.verdict.is_revised
    }
