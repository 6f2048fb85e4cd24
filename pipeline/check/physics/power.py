"""Input power = output speed × torque / (9550 × efficiency).

Where no efficiency is printed, the one implied must be possible and follow its peers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import exp, hypot, log

from pipeline.check.engine.figures import Figure, Figures, ReducerKey, reducer_name, reducer_of
from pipeline.check.engine.peers import expectations, misses
from pipeline.check.engine.relations import Product, Relation, Rule, middle, scatter_of
from pipeline.check.engine.speed_rows import LEAST_SPEEDS, Row
from pipeline.check.physics.power_units import table_findings
from pipeline.check.trends.over_speed import Rise, learn, speed_pairs
from pipeline.records import Finding, Severity

KW = 9550.0
"""N·m × rpm in one kW."""

_POWER = Rule("power", "the power equation with {others} gives {value}", 0.025, 0.065, law=True)
_POSSIBLE = Rule("efficiency", "{others} would then mean an efficiency above 100%", 0.03, 0.065)
_FRACTION = Rule("efficiency", "an efficiency cannot exceed {value}", 0.0, 0.0, law=True, hard=True)
_PEERS = Rule(
    "efficiency", "the efficiency that the neighbouring ratings imply needs {value}", 0.05, 0.07
)
_FITS = Rule("exact_ratio", "the ratings of its row fit {value} at every speed", 0.03, 0.07)
_NOMINAL = Rule("exact_ratio", "the nominal ratio is {value}", 0.1, 0.2, least_surprise=3)
_LEAST_SCATTER = 0.005
# One worm stage keeps 30% at worst; two in a row may keep far less.
_USUAL, _HOPELESS, _ONE_WORM = log(0.8), log(0.15), 100
_AGREE, _ROW_CLEAR, _ROW_APART = 0.015, 0.07, 0.2


@dataclass(slots=True)
class _Point:
    """A rating's figures. `gap` is the log of output over input power, at the nominal ratio."""

    rpm: float
    torque: Figure
    power: Figure
    efficiency: Figure | None
    gap: float
    blur: float


@dataclass(slots=True)
class _Rated:
    """A reducer's points. `shift` is what its exact ratio takes off each gap."""

    row: Row
    points: list[_Point]
    exact: Figure | None
    shift: float

    def gaps(self) -> list[float]:
        return [point.gap - self.shift for point in self.points]

    def agreed_gap(self) -> float | None:
        """The gap that peers can go by. Of two points far apart, either may be the slip."""
        gaps = self.gaps()
        return None if len(gaps) == 2 and abs(gaps[0] - gaps[1]) > _ROW_APART else middle(gaps)


class PowerCheck:
    """The relations among torque, power and efficiency, and the findings on whole rows."""

    def __init__(self, figures: Figures, rows: dict[str, list[list[Row]]]) -> None:
        self.relations: list[Relation] = []
        self.findings: list[Finding] = []
        self.powers: set[Figure] = set()
        self._exact: dict[object, Figure] = {}
        for fact, figure in figures.of("actual_ratio"):
            if figure.value > 0:
                self._exact.setdefault(reducer_of(fact), figure)
                self._exact.setdefault((fact.table_id, reducer_of(fact)), figure)
        self.relations += _near_nominal(figures)
        self._powers = _index(figures, "input_power_kw")
        self._efficiencies = _index(figures, "efficiency")
        for figure in dict.fromkeys(figure for _, figure in figures.of("efficiency")):
            if figure.value > 1:
                self.relations.append(Product(_FRACTION, (figure,), (1,), 0, 1e-3, at_most=True))
        for family in rows.get("output_torque_nm", []):
            self._printed([rated for row in family if (rated := self._rated(row, True))])
            self._implied([rated for row in family if (rated := self._rated(row, False))])

    def _rated(self, row: Row, has_efficiency: bool) -> _Rated | None:
        fact = row.fact
        if not fact.ratio or fact.ratio < 0:
            return None
        key, about = reducer_of(fact), (fact.variant, fact.condition)
        points = []
        for rpm, torque in row.figures.items():
            power = self._powers.get((key, rpm, about))
            efficiency = self._efficiency(key, rpm, about)
            if power is None or (efficiency is not None) != has_efficiency:
                continue
            gap = log(rpm / fact.ratio / KW) + torque.level - power.level
            blur = torque.blur + power.blur
            if efficiency:
                gap, blur = gap - efficiency.level, blur + efficiency.blur
            points.append(_Point(rpm, torque, power, efficiency, gap, blur))
            self.powers.add(power)
        exact = self._exact.get((fact.table_id, key)) or self._exact.get(key)
        shift = log(exact.value / fact.ratio) if exact else 0.0
        return _Rated(row, points, exact, shift) if points else None

    def _efficiency(self, key: ReducerKey, rpm: float, about: object) -> Figure | None:
        """A point's own efficiency. One for all speeds is too rough for the equation."""
        found = self._efficiencies
        return found.get((key, rpm, about)) or found.get((key, rpm, (None, None)))

    def _printed(self, family: list[_Rated]) -> None:
        if not family:
            return
        common = self._common_gap(family)
        gaps = {id(rated): common + self._row_gap(rated, common) for rated in family}
        scatter = scatter_of(
            max(abs(point.gap - gaps[id(rated)]) - point.blur / 2, 0.0)
            for rated in family
            for point in rated.points
        )
        # In a table of a few points the scatter could be the slip itself.
        few = sum(len(rated.points) for rated in family) < 4 * LEAST_SPEEDS
        scatter = _LEAST_SCATTER if few else max(scatter, _LEAST_SCATTER)
        for rated in family:
            for point in rated.points:
                assert point.efficiency is not None
                three = (point.torque, point.power, point.efficiency)
                target = gaps[id(rated)] - log(point.rpm / (rated.row.fact.ratio or 1) / KW)
                self.relations.append(
                    Product(_POWER, three, (1, -1, -1), target, scatter, point.blur)
                )

    def _common_gap(self, family: list[_Rated]) -> float:
        """A gap that a whole table shares is the maker's convention, and gets one finding."""
        pairs = [(g, p.blur) for r in family for g, p in zip(r.gaps(), r.points, strict=True)]
        common = middle(gap for gap, _ in pairs)
        beyond = sum(abs(gap) > blur + _AGREE and gap * common > 0 for gap, blur in pairs)
        if len(pairs) < 2 * LEAST_SPEEDS or beyond < len(pairs) * 0.6:
            return 0.0
        said = (
            f"Throughout this table, speed × torque / (9550 × efficiency) is {exp(common):.3g} "
            "times the printed power."
        )
        self.findings += table_findings(_pairs(family), common, _AGREE * 2, said)
        return common

    def _row_gap(self, rated: _Rated, common: float) -> float:
        """The gap that a row's points share. If the exact ratio does not explain it, say so."""

        def agreeing(gap: float) -> int:
            return sum(abs(p.gap - common - gap) <= p.blur + _AGREE for p in rated.points)

        count = len(rated.points)
        own = middle(point.gap for point in rated.points) - common
        if agreeing(rated.shift) > count / 2 or agreeing(own) <= count / 2:
            return rated.shift
        fact = rated.row.fact
        evidence = [point.power.fact for point in rated.points]
        fitting = (fact.ratio or 1) * exp(own)
        if rated.exact and agreeing(0.0) > count / 2:
            message = (
                f"The ratings of {reducer_name(reducer_of(fact))} satisfy the power equation with "
                f"the nominal ratio, and miss it by {abs(exp(rated.shift) - 1):.1%} with the exact "
                f"ratio {rated.exact.value:g} printed here."
            )
            self.findings.append(
                Finding.at(rated.exact.fact, "exact_ratio", "warning", message, None, evidence)
            )
            return 0.0
        if count < LEAST_SPEEDS or agreeing(own) < max(count * 0.7, LEAST_SPEEDS):
            return rated.shift
        off = abs(own - rated.shift)
        if off > 2 * _AGREE and rated.exact:
            self.relations.append(Product(_FITS, (rated.exact,), (1,), log(fitting), 0.005, 0.005))
        elif off > 2 * _AGREE:
            severity: Severity = "error" if off > _ROW_CLEAR else "warning"
            message = (
                f"At every speed, {reducer_name(reducer_of(fact))} misses the power equation by "
                f"{abs(exp(own) - 1):.0%}: its ratings fit a ratio of {fitting:.3g}. No single "
                "cell can be blamed: check the row's ratio and its units."
            )
            self.findings.append(Finding.at(fact, "power_row", severity, message, None, evidence))
        return own

    def _implied(self, family: list[_Rated]) -> None:
        if not family:
            return
        levels = [middle(rated.gaps()) for rated in family]
        # Some makers print the output power, or a motor's; then the table sets its own limit.
        limit = max(middle(levels), 0.0) if sum(len(r.points) for r in family) > 5 else 0.0
        is_low = (
            middle(levels) < _HOPELESS
            and middle(r.row.fact.ratio or 0 for r in family) <= _ONE_WORM
        )
        if limit > _ROW_APART or is_low:
            implied = middle(levels)
            said = f"This table's torques and powers imply an efficiency of {exp(implied):.1%}."
            self.findings += table_findings(_pairs(family), implied - _USUAL, -1.5 * _USUAL, said)
            if self.findings[-1].severity == "error":
                return
        places = [(rated.row.fact.size, rated.row.fact.ratio) for rated in family]
        expected = expectations(places, [rated.agreed_gap() for rated in family])
        scatter = max(scatter_of(misses(levels, expected), 0.8), 2 * _LEAST_SCATTER)
        for rated, level, guess in zip(family, levels, expected, strict=True):
            is_long = len(rated.points) >= LEAST_SPEEDS
            if is_long and self._odd_row(rated, level, limit, guess, scatter):
                continue
            for point in rated.points:
                pair = (point.torque, point.power)
                base = rated.shift - log(point.rpm / (rated.row.fact.ratio or 1) / KW)
                self.relations.append(
                    Product(_POSSIBLE, pair, (1, -1), base + limit, 0.01, point.blur, at_most=True)
                )
                if not is_long and guess is not None:
                    self.relations.append(
                        Product(_PEERS, pair, (1, -1), base + guess, 1.5 * scatter, point.blur)
                    )
        self.relations += _implied_trends([r for r in family if len(r.points) >= LEAST_SPEEDS])

    def _odd_row(
        self, rated: _Rated, level: float, limit: float, guess: float | None, scatter: float
    ) -> bool:
        """Report a row whose every point implies an efficiency that it cannot have."""
        pairs = list(zip(rated.gaps(), rated.points, strict=True))
        is_impossible = all(gap - point.blur > limit + 2 * _AGREE for gap, point in pairs)
        apart = max(_ROW_APART, 5 * scatter)
        if is_impossible:
            why = "which is impossible"
        elif guess is not None and all(abs(gap - guess) - p.blur > apart for gap, p in pairs):
            why = f"where the rows around it imply {exp(guess):.0%}"
        else:
            return False
        fact = rated.row.fact
        message = (
            f"At every speed, the torque and power of {reducer_name(reducer_of(fact))} imply an "
            f"efficiency near {exp(level):.0%}, {why}. No single cell can be blamed: check the "
            "row's ratio and its units."
        )
        severity: Severity = "error" if is_impossible else "warning"
        evidence = [point.power.fact for point in rated.points]
        self.findings.append(Finding.at(fact, "power_row", severity, message, None, evidence))
        return True


def _pairs(family: list[_Rated]) -> list[tuple[Figure, Figure]]:
    return [(point.torque, point.power) for rated in family for point in rated.points]


def _near_nominal(figures: Figures) -> Iterator[Relation]:
    """An exact ratio is about as near its nominal one as the others are to theirs."""
    levels = {
        figure: log(fact.ratio)
        for fact, figure in figures.of("actual_ratio")
        if fact.ratio and fact.ratio > 0
    }
    slack = max(2 * scatter_of((f.level - level for f, level in levels.items()), 0.8), 0.1)
    for figure, level in levels.items():
        if abs(figure.printed_level - level) > slack:
            yield Product(_NOMINAL, (figure,), (1,), level, slack / 4, slack)


def _index(figures: Figures, quantity: str) -> dict[object, Figure]:
    found: dict[object, Figure] = {}
    for fact, figure in figures.of(quantity):
        found.setdefault((reducer_of(fact), fact.input_rpm, (fact.variant, fact.condition)), figure)
    return found


def _implied_trends(family: list[_Rated]) -> Iterator[Relation]:
    """The implied efficiency changes with speed as it does in the rows around."""
    rises: list[Rise] = []
    ends: dict[int, tuple[_Point, _Point]] = {}
    for rated in family:
        points = {point.rpm: point for point in rated.points}
        for speeds, weight in speed_pairs(list(points)):
            fast, slow = ends[len(rises)] = points[speeds[0]], points[speeds[1]]
            blur = hypot(fast.blur, slow.blur)
            rises.append(Rise(rated.row, speeds, weight, slow.gap - fast.gap, blur))
    learn(rises)
    for at, rise in enumerate(rises):
        fast, slow = ends[at]
        four = (slow.torque, slow.power, fast.torque, fast.power)
        if len(set(four)) < len(four):
            continue
        # With no peers to learn from, an efficiency still changes little from speed to speed.
        expected, slack = (0.0, 0.1) if rise.expected is None else (rise.expected, 0.0)
        scatter = hypot(0.02, rise.blur) if rise.expected is None else rise.scatter
        target = expected + log(fast.rpm / slow.rpm)
        yield Product(_PEERS, four, (1, -1, -1, 1), target, scatter, slack, rise.weight)
