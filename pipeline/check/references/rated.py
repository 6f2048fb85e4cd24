"""Which facts make a series, size and ratio a reducer."""

from pipeline.interpret.facts.keys import RATED
from pipeline.records import Fact


def rating_facts(facts: list[Fact]) -> list[Fact]:
    """The rated torques; in a series that has none, the input powers at a speed."""
    figures = [fact for fact in facts if fact.ratio and not fact.mark]
    torques = [fact for fact in figures if fact.quantity in RATED]
    by_torque = {fact.series for fact in torques}
    powers = (f for f in figures if f.quantity == "input_power_kw" and f.input_rpm)
    # The power of a fitted motor says nothing of what the reducer can carry.
    return torques + [f for f in powers if f.series not in by_torque and not f.motor_kw]
