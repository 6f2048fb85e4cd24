"""A whole table that misses the power equation by one factor, and the unit that explains it."""

from collections.abc import Iterator
from math import log

from pipeline.check.engine.figures import Figure
from pipeline.check.plausibility.scale import advice, unit_by
from pipeline.records import Finding, Severity

# A table that prints the output power, or no losses, misses by an efficiency: a half at most.
_NOTICED, _UNIT = 0.2, log(2.5)


def table_findings(
    points: list[tuple[Figure, Figure]], gap: float, margin: float, said: str
) -> Iterator[Finding]:
    """One finding for each table that prints some of the `points`, each a torque and a power.

    `gap` is the log of the factor by which the torques are too high, give or take `margin`.
    """
    for torque, power in {power.fact.table_id: (t, power) for t, power in points[::-1]}.values():
        units = [(torque, unit_by(torque, -gap, margin)), (power, unit_by(power, gap, margin))]
        severity: Severity = "info"
        if abs(gap) > _NOTICED:
            severity = "error" if abs(gap) > _UNIT else "warning"
        if severity == "error" or (severity == "warning" and any(unit for _, unit in units)):
            more = advice(units)
        else:
            more = (
                " Its ratings are checked against each other on that footing; look at the units, "
                "and at whether the power and the speed are the input's or the output's."
            )
        yield Finding.at(power.fact, "power_table", severity, said + more, None, [torque.fact])
