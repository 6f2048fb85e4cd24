"""Geared-motor torques that slid to the next motor's columns, or into the next ratio's row.

The cells show nothing amiss, but a motor's torque follows from the reducer's ratings. Where the
torques miss their own place and fit exactly one free place beside it, they are put there.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from math import inf, log
from statistics import median

from pipeline.interpret.table.account import Work
from pipeline.records import Fact

_RPM_PER_HZ, _NEAR_SPEED = 30.0, 0.1
_FITS, _MISSES = 0.025, 0.04
_LEAST_POINTS = 6
_USED = ("output_torque_nm", "input_power_kw")
_MOVES = {
    (0, -1): "one motor to the right",
    (0, 1): "one motor to the left",
    (-1, 0): "one row down",
    (1, 0): "one row up",
}

Size = tuple[str | None, str | None]
Place = tuple[float, float]
"""A ratio and a motor's power."""


class _Ratings:
    """What a motor gives through each reducer, but for a factor that each table sets."""

    def __init__(self, facts: list[Fact]) -> None:
        self._rows: dict[tuple[object, ...], dict[float, float]] = defaultdict(dict)
        self.ratios: dict[Size, set[float]] = defaultdict(set)
        for f in facts:
            if f.value and f.value > 0 and f.ratio and f.quantity in _USED:
                self.ratios[f.series, f.size].add(f.ratio)
                self._rows[f.quantity, f.series, f.size, f.ratio][f.input_rpm or 0] = f.value

    def given(self, fact: Fact, place: Place) -> tuple[float, float] | None:
        """The torque that the motor drives at the fact's speed, and the rated torque."""
        ratio, motor = place
        rpm = fact.input_rpm or (fact.frequency_hz or 0) * _RPM_PER_HZ
        rows = [self._rows.get((name, fact.series, fact.size, ratio), {}) for name in _USED]
        speed = min(rows[0], key=lambda each: abs(each - rpm), default=inf)
        if abs(speed - rpm) > _NEAR_SPEED * rpm or speed not in rows[1]:
            return None
        torque, power = rows[0][speed], rows[1][speed]
        return motor * torque / power, torque


@dataclass
class _Table:
    """A table's geared torques by size and place, and its factor at each frequency."""

    ratings: _Ratings
    sizes: dict[Size, dict[Place, list[Fact]]]
    factors: dict[float | None, float]

    def miss(self, fact: Fact, place: Place) -> float | None:
        """How far a torque is from what that place implies, beyond its rounding."""
        given, factor = self.ratings.given(fact, place), self.factors.get(fact.frequency_hz)
        if not (given and factor and fact.value):
            return None
        miss = abs(log(fact.value / min(given[0] * factor, given[1])))
        return miss - (fact.resolution or 0) / 2 / fact.value


def put_back_geared(works: list[Work]) -> None:
    """Move the geared torques that slid, with one finding for each run of them."""
    geared = [(work, own) for work in works if (own := _geared(work))]
    ratings = _Ratings([fact for work in works for fact in work.facts] if geared else [])
    for work, facts in geared:
        table = _Table(ratings, defaultdict(lambda: defaultdict(list)), _factors(facts, ratings))
        for fact in facts:
            table.sizes[fact.series, fact.size][_place(fact)].append(fact)
        motors = sorted({fact.motor_kw for fact in work.facts if fact.motor_kw})
        for size, places in table.sizes.items():
            ratios = sorted({ratio for ratio, _ in places} | ratings.ratios[size])
            for move, run in _runs(table, places, ratios, motors):
                _move(work, places, move, run)


def _geared(work: Work) -> list[Fact]:
    own = (f for f in work.facts if f.quantity == "geared_torque_nm")
    return [f for f in own if min(f.value or 0, f.ratio or 0, f.motor_kw or 0) > 0]


def _place(fact: Fact) -> Place:
    return (fact.ratio or 0, fact.motor_kw or 0)


def _factors(facts: list[Fact], ratings: _Ratings) -> dict[float | None, float]:
    """A motor turns a little slower than a rating's speed. Torques on their cap do not show it."""
    shares: dict[float | None, list[float]] = defaultdict(list)
    for fact in facts:
        given = ratings.given(fact, _place(fact))
        if given and given[0] < given[1]:
            shares[fact.frequency_hz].append((fact.value or 0) / given[0])
    return {hz: median(own) for hz, own in shares.items() if len(own) >= _LEAST_POINTS}


def _runs(
    table: _Table, places: dict[Place, list[Fact]], ratios: list[float], motors: list[float]
) -> Iterator[tuple[tuple[int, int], dict[Place, Place]]]:
    """Each run of neighbouring rows that one move explains, with where each place's torques go."""
    found: dict[tuple[int, int], list[tuple[int, Place, Place, int]]] = defaultdict(list)
    for place, facts in sorted(places.items()):
        wrong = sum((table.miss(fact, place) or 0) > _MISSES for fact in facts)
        row, column = ratios.index(place[0]), motors.index(place[1])
        targets = {
            (down, across): (ratios[row + down], motors[column + across])
            for down, across in (_MOVES if wrong else ())
            if 0 <= row + down < len(ratios) and 0 <= column + across < len(motors)
        }
        fitting = [move for move, target in targets.items() if _fit(table, facts, target)]
        if len(fitting) == 1:
            found[fitting[0]].append((row, place, targets[fitting[0]], wrong))
    for move, rows in found.items():
        for _, group in groupby(enumerate(rows), lambda pair: pair[1][0] - pair[0]):
            own = [each for _, each in group]
            run = {place: target for _, place, target, _ in own}
            # One wrong torque may fit another place by chance, and so may two in two rows.
            is_shown = sum(wrong for *_, wrong in own) > min(len(own), 2)
            if is_shown and all(target in run or target not in places for target in run.values()):
                yield move, run


def _fit(table: _Table, facts: list[Fact], place: Place) -> bool:
    misses = [table.miss(fact, place) for fact in facts]
    return all(miss is not None and miss < _FITS for miss in misses)


def _move(
    work: Work, places: dict[Place, list[Fact]], move: tuple[int, int], run: dict[Place, Place]
) -> None:
    moved = {target: places.pop(place) for place, target in run.items()}
    places |= moved
    for (ratio, motor), facts in moved.items():
        for fact in facts:
            fact.ratio, fact.motor_kw = ratio, motor
    first = next(iter(moved.values()))[0]
    slots = (slot for row in work.rows for slot in row.values())
    slot = next(s for s in slots if (s.cell.line, s.cell.col) == (first.line, first.col))
    listed = "; ".join(f"ratio {ratio:g} with {motor:g} kW" for ratio, motor in moved)
    message = (
        f"From here, the geared torques of size {first.size} slid {_MOVES[move]}. They are put "
        f"where the ratings bear them out: {listed}."
    )
    work.log.repair("slid_row", slot, message)
