"""When a row may break an invariant of its table. Its column `excused` then names the invariant."""

from collections.abc import Collection, Sequence
from functools import cached_property

import pandas as pd

from pipeline.check.engine.status import covered_by
from pipeline.publish.shape import Row
from pipeline.records import Fact, Finding
from schemas.invariants import INVARIANTS, POWER, Invariant, keeps_power


class Excuses:
    """What a steward has accepted in one catalog, and what its checks have explained."""

    def __init__(
        self, facts: list[Fact], findings: Sequence[Finding], insisted: Collection[str]
    ) -> None:
        self._facts, self._findings, self._insisted = facts, findings, insisted

    def enter(self, frames: dict[str, pd.DataFrame], rows: dict[str, list[Row]]) -> None:
        """Fill the column `excused` of these tables."""
        exact = {row.values["reducer_id"]: row.values["actual_ratio"] for row in rows["reducers"]}
        for name, invariant in INVARIANTS.items():
            frame = frames[name]
            for index in frame.index[~invariant.holds(frame)]:
                row = rows[name][index]
                if self._is_accepted(row.facts_in(invariant.columns)) or self._is_explained(
                    invariant, row, exact[row.values["reducer_id"]]
                ):
                    frame.loc[index, "excused"] = invariant.name

    def _is_accepted(self, facts: list[Fact]) -> bool:
        return any(
            (fact.correction_reason and fact.status != "corrected")
            or fact.fact_id in self._accepted
            for fact in facts
        )

    def _is_explained(self, invariant: Invariant, row: Row, exact_ratio: float | None) -> bool:
        """The power equation can fail on a row's figures and yet hold as the catalog means it."""
        if invariant is not POWER:
            return False
        facts = row.facts_in(POWER.columns)
        if (
            row.values["series"] in self._on_own_footing
            or any(fact.status == "warning" for fact in facts)
            # Each column has the lowest of its variants; the checks compared like with like.
            or len({fact.variant for fact in facts}) > 1
        ):
            return True
        rpm = row.values["input_rpm"] / (exact_ratio or row.values["ratio"])
        torque, power, efficiency = map(row.values.get, POWER.columns)
        assert torque and power
        return keeps_power(rpm, torque, power, efficiency or None, sum(map(_rounding, facts)))

    @cached_property
    def _accepted(self) -> set[str]:
        accepted = [f for f in self._findings if (f.resolution or "").startswith("accepted")]
        return {*self._insisted, *(fact.fact_id for fact in covered_by(accepted, self._facts))}

    @cached_property
    def _on_own_footing(self) -> set[str | None]:
        """The series of which a finding says that a whole table departs from the equation alike."""
        named = {f.fact_id for f in self._findings if f.check_name == "power_table"}
        return {fact.series for fact in self._facts if fact.fact_id in named}


def _rounding(fact: Fact) -> float:
    half, value = (fact.resolution or 0) / 2, fact.value or 0
    return half / (value - half) if value > half else 0
