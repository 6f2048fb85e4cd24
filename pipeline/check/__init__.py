"""Facts to findings. One module a family of checks; nothing here knows a maker."""

from pipeline.check.order import check_order
from pipeline.check.power import check_power
from pipeline.records import Fact, Finding

FAMILIES: dict[str, tuple[str, ...]] = {"physics": ("power", "torque_order")}
"""Each family of checks, which is one Dagster asset check, with the names of its findings."""


def run_checks(facts: list[Fact]) -> list[Finding]:
    """The findings on one catalog's facts."""
    usable = [fact for fact in facts if fact.value is not None and fact.status != "withheld"]
    return [*check_power(usable), *check_order(usable)]


def mark_facts(facts: list[Fact], findings: list[Finding]) -> None:
    """Set the status of each fact that comes from the cell of an error or a warning."""
    by_id = {fact.fact_id: fact for fact in facts}
    for severity, status in (("warning", "warning"), ("error", "withheld")):
        named = [
            by_id[f.fact_id] for f in findings if f.severity == severity and f.fact_id in by_id
        ]
        cells = {(fact.cell, fact.bound) for fact in named}
        for fact in facts:
            if (fact.cell, fact.bound) in cells and fact.status != "withheld":
                fact.status = status
