"""Which facts make a series, size and ratio a reducer."""

from pipeline.interpret.facts.keys import RATED
from pipeline.records import Fact

_NAMING = ("geared_torque_nm", "peak_torque_nm", "emergency_torque_nm", "order_code")


def rating_facts(facts: list[Fact]) -> list[Fact]:
    """The rated torques; in a series that has none, the input powers at a speed."""
    figures = [fact for fact in facts if fact.ratio and not fact.mark]
    torques = [fact for fact in figures if fact.quantity in RATED]
    by_torque = {fact.series for fact in torques}
    powers = (f for f in figures if f.quantity == "input_power_kw" and f.input_rpm)
    # The power of a fitted motor says nothing of what the reducer can carry.
    return torques + [f for f in powers if f.series not in by_torque and not f.motor_kw]


def naming_facts(facts: list[Fact]) -> list[Fact]:
    """The facts that name a reducer: its ratings, or else what a geared-motor or price list gives.

    Where a series has ratings, another table that names more reducers is more likely mistyped.
    """
    ratings = rating_facts(facts)
    series, tables = {f.series for f in ratings}, {f.table_id for f in ratings}
    named = {(fact.series, fact.size) for fact in ratings}
    return ratings + [
        fact
        for fact in facts
        if fact.quantity in _NAMING and fact.ratio and fact.size and not fact.mark
        if fact.series not in series
        or (fact.table_id in tables and (fact.series, fact.size) not in named)
    ]
