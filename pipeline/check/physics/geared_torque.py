"""A geared motor's torque is what its motor delivers, up to the reducer's rated torque."""

import re
from collections import defaultdict
from collections.abc import Iterator
from math import inf, log

from pipeline.check.engine.figures import Figure, Figures, reducer_of
from pipeline.check.engine.relations import Product, Relation, Rule, middle, scatter_of
from pipeline.check.engine.speed_rows import Row
from pipeline.check.physics.power import KW
from pipeline.records import Fact, Finding

_MOTOR = Rule("geared_torque", "its motor, with {others}, gives {value}", 0.04, 0.07)
_HELD = Rule("geared_torque", "its motor, up to the rating ({others}), gives {value}", 0.04, 0.07)
# A four-pole motor turns once in two cycles; what it slips by is learned from the table.
_RPM_PER_HZ = 30.0
_BEYOND = 1.5
_OUTPUT_SPEED = re.compile(r"output speed (\d+(?:\.\d+)?) rpm")
_NEAR_SPEED, _NEAR_RATING, _LEAST_POINTS = 0.1, 0.03, 6


def geared_relations(figures: Figures, rows: dict[str, list[list[Row]]]) -> Iterator[Relation]:
    """Each geared-motor torque against the ratings at the motor's speed."""
    rated = {
        (quantity, reducer_of(row.fact)): row
        for quantity in ("output_torque_nm", "input_power_kw", "efficiency")
        for family in rows.get(quantity, [])
        for row in family
    }
    exact = {reducer_of(fact): fact.value for fact, _ in figures.of("actual_ratio")}
    groups: dict[object, list[tuple[Product, Figure]]] = defaultdict(list)
    for fact, figure in figures.of("geared_torque_nm"):
        key, rpm = reducer_of(fact), fact.input_rpm or (fact.frequency_hz or 0) * _RPM_PER_HZ
        torque, power, efficiency = (
            _at(rated.get((quantity, key)), rpm)
            for quantity in ("output_torque_nm", "input_power_kw", "efficiency")
        )
        ratio = exact.get(key) or fact.ratio or 0
        if torque is None or min(fact.motor_kw or 0, ratio) <= 0:
            continue
        motor = log(fact.motor_kw or 1)
        if efficiency:
            target = motor + log(KW * ratio / rpm)
            relation = Product(_MOTOR, (figure, efficiency), (1, -1), target, 1.0)
        elif power:
            relation = Product(_MOTOR, (figure, torque, power), (1, -1, 1), motor, 1.0)
        else:
            continue
        groups[fact.table_id, fact.frequency_hz, efficiency is None].append((relation, torque))
    for group in groups.values():
        yield from _calibrated(group)


def doubted_partners(findings: list[Finding], figures: Figures) -> Iterator[Finding]:
    """A motor's torques at 50 and 60 Hz are printed as a pair, and a pair slides as one."""
    entries = [fact for fact, _ in figures.of("geared_torque_nm") if fact.frequency_hz]
    named = {finding.fact_id: finding for finding in findings}
    pairs: dict[object, list[Fact]] = defaultdict(list)
    for fact in entries:
        pairs[fact.table_id, fact.line, reducer_of(fact), fact.motor_kw].append(fact)
    for pair in pairs.values():
        wrong = [f for f in pair if f.fact_id in named and named[f.fact_id].severity == "error"]
        for fact in (fact for fact in pair if wrong and fact.fact_id not in named):
            message = (
                f"The same motor's torque at {wrong[0].frequency_hz:g} Hz ({wrong[0].printed}) is "
                "wrong, and the two may have slid here together."
            )
            yield Finding.at(fact, "geared_torque", "warning", message, None, wrong)


def beyond_the_motor(figures: Figures) -> dict[Figure, Finding]:
    """The torques that their motor cannot give at their output speed, even with no losses."""
    speeds = {(f.table_id, f.line): f.value for f, _ in figures.of("rated_output_rpm")}
    found = {}
    for fact, figure in figures.of("geared_torque_nm"):
        stated = _OUTPUT_SPEED.search(fact.condition or "")
        by_ratio = fact.input_rpm / fact.ratio if fact.input_rpm and fact.ratio else None
        rpm = float(stated[1]) if stated else by_ratio or speeds.get((fact.table_id, fact.line))
        most = KW * fact.motor_kw / rpm if fact.motor_kw and rpm else inf
        if figure.level - figure.blur > log(_BEYOND * most):
            message = (
                f"A motor of {fact.motor_kw:g} kW gives at most {most:.3g} N·m at {rpm:g} rpm, and "
                f"not {figure.shown()}. Look at the power, the speed, the torque and their units."
            )
            found[figure] = Finding.at(fact, "geared_torque", "error", message)
    return found


def _at(row: Row | None, rpm: float) -> Figure | None:
    if row is None or rpm <= 0:
        return None
    nearest = min(row.figures, key=lambda speed: abs(speed - rpm))
    return row.figures[nearest] if abs(nearest / rpm - 1) <= _NEAR_SPEED else None


def _calibrated(group: list[tuple[Product, Figure]]) -> Iterator[Relation]:
    """Learn the table's own factor, and whether its maker holds the torque to the rating."""
    if len(group) < _LEAST_POINTS:
        return
    own = [relation.figures[0] for relation, _ in group]
    given = [relation.solve(relation.figures[0]) or 0.0 for relation, _ in group]
    caps = [torque.level for _, torque in group]
    gaps = [f.level - g for f, g, cap in zip(own, given, caps, strict=True) if g < cap]
    if len(gaps) < _LEAST_POINTS:
        return
    factor = middle(gaps)
    scatter = max(scatter_of((gap - factor for gap in gaps), 0.8), 0.008)
    over = [f.level - cap for f, g, cap in zip(own, given, caps, strict=True) if g + factor > cap]
    is_held = not over or sorted(over)[len(over) // 3] < _NEAR_RATING
    for relation, torque in group:
        relation.target += factor
        relation.scatter = scatter
        relation.slack = sum(each.blur for each in relation.figures)
        yield _Held(relation, torque) if is_held else relation


class _Held(Relation):
    """The first figure is what the motor gives or the rated torque, whichever is less."""

    __slots__ = ("_motor", "_rated")

    def __init__(self, motor: Product, rated: Figure) -> None:
        super().__init__(_HELD, list(dict.fromkeys([*motor.figures, rated])), motor.scatter)
        self._motor = motor
        self._rated = rated

    def _given(self) -> float:
        return self._motor.solve(self.figures[0]) or 0.0

    def miss(self) -> float:
        level, given = self.figures[0].level, self._given()
        # The motor turns a little slower than the rating's speed, where the rating is higher.
        low, high = min(given, self._rated.level), min(given, self._rated.level + _NEAR_RATING)
        return max(max(low - level, level - high) - self._motor.slack, 0.0)

    def ceiling(self, figure: Figure) -> float:
        return self._rated.level if figure is self.figures[0] else inf

    def solve(self, figure: Figure) -> float | None:
        if figure is self.figures[0]:
            return min(self._given(), self._rated.level)
        return self.figures[0].level if figure is self._rated else self._motor.solve(figure)
