"""Peak torque is at least the rated torque, and emergency torque at least the peak."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from pipeline.records import Fact, Finding

_ORDER = ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm")


def check_order(facts: list[Fact]) -> Iterator[Finding]:
    """Report each torque that is below the one it must exceed."""
    reducers: dict[tuple[object, ...], dict[str, Fact]] = defaultdict(dict)
    for fact in facts:
        if fact.quantity in _ORDER:
            reducers[fact.series, fact.size, fact.ratio][fact.quantity] = fact
    for found in reducers.values():
        for low, high in pairwise(found[name] for name in _ORDER if name in found):
            if (high.value or 0) < (low.value or 0):
                message = f"{high.quantity} {high.value:g} is below {low.quantity} {low.value:g}."
                yield Finding.at(high, "torque_order", "error", message, evidence=[low])
