"""The witness of arithmetic: n2 = n1 / i, P = n2·T / (9550·η), and rated ≤ peak ≤ emergency."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from statistics import median
from typing import NamedTuple

from pipeline.interpret.labels.witnesses.lanes import RATING, TIERS, VETO, Lane, Panel, Testimony
from pipeline.interpret.table.entries import OUTPUT_SPEED, Entry

_ROWS, _MOST, _CLOSE = 3, 0.8, 0.07
_CANDIDATES = 6
_EQUATION = 3.0
_LOSSES = (0.25, 1.04)
_WIDEST_TIER = 12
_SPEEDS = "output speed = input speed / ratio holds in its rows"
_POWER = "power = speed × torque / (9550 × efficiency) holds in its rows"


class Source(NamedTuple):
    """Where a variable's figure is found, for the product of an entry: in a lane, or in a key."""

    lane: Lane | None
    at: Callable[[Entry], float | None]


def of_lane(lane: Lane, panel: Panel, as_ratio: bool = False) -> Source:
    """A lane as a variable."""

    def at(entry: Entry) -> float | None:
        own = lane.beside(entry)
        if own and as_ratio:
            return next(iter(panel.reader.ratios(own.slot.text)), None)
        return lane.figure(own) if own else None

    return Source(lane, at)


def sources(panel: Panel, reading: str, kind: str | None) -> list[Source]:
    """A variable's key or understood lane, if there is one; else the lanes that it may be."""
    given = panel.lanes[0].layout.context.given

    def by_key(entry: Entry) -> float | None:
        if reading == "output_rpm" and entry.record.output_speed:
            return entry.record.output_speed
        text = (given | entry.keys).get(OUTPUT_SPEED if reading == "output_rpm" else reading)
        if text is None:
            return None
        return (
            next(iter(panel.reader.ratios(text)), None)
            if kind is None
            else panel.reader.number(text)
        )

    if any(by_key(lane.entries[0]) for lane in panel.lanes):
        return [Source(None, by_key)]
    lanes = (
        panel.proven(reading)
        or panel.understood(reading)
        or [
            lane
            for lane in panel.lanes
            if not lane.understood and lane.numbers and lane.points(reading) > VETO
            if (lane.has_kind(kind) if kind else lane.unit is None)
        ]
    )
    lanes = sorted(lanes, key=lambda lane: -lane.points(reading))[:_CANDIDATES]
    return [of_lane(lane, panel, as_ratio=reading == "ratio") for lane in lanes]


def rows(anchor: Lane, *variables: Source) -> list[tuple[float, ...]]:
    """The figures of some variables, wherever a lane has an entry and all of them have one."""
    found = (tuple(each.at(entry) or 0 for each in variables) for entry in anchor.sample)
    return [row for row in found if all(figure > 0 for figure in row)]


def _holds(shares: Iterable[float], low: float = 1 - _CLOSE, high: float = 1 + _CLOSE) -> bool:
    listed = list(shares)
    return len(listed) >= _ROWS and sum(low <= s <= high for s in listed) >= _MOST * len(listed)


def _said(pairs: Iterable[tuple[Source, str]], points: float, why: str) -> Iterator[Testimony]:
    for source, reading in pairs:
        lane = source.lane
        if lane and not any((t.reading, t.reason) == (reading, why) for t in lane.heard):
            yield Testimony(lane, reading, points, why)


def _is_open(panel: Panel) -> bool:
    return any(lane.numbers and not lane.understood for lane in panel.lanes)


def speed_equation(panel: Panel) -> Iterator[Testimony]:
    """Output speed times ratio is the input speed: a printed one, or at least always the same."""
    if not _is_open(panel):
        return
    inputs = sources(panel, "input_rpm", "speed")
    for n2, ratio in product(sources(panel, "output_rpm", "speed"), sources(panel, "ratio", None)):
        anchor = n2.lane or ratio.lane or next((s.lane for s in inputs if s.lane), None)
        found = rows(anchor, n2, ratio) if anchor else []
        if anchor is None or len({i for _, i in found}) < 2:
            continue
        said = [(n2, "output_rpm"), (ratio, "ratio")]
        for n1 in (each for each in inputs if each.lane is None or each.lane is not n2.lane):
            if _holds(n * i / m for n, i, m in rows(anchor, n2, ratio, n1)):
                yield from _said([*said, (n1, "input_rpm")], _EQUATION, _SPEEDS)
                return
        usual = median(n * i for n, i in found)
        if len({i for _, i in found}) >= _ROWS and _holds(n * i / usual for n, i in found):
            yield from _said(said, _EQUATION, _SPEEDS)
            return


def output_speeds(panel: Panel) -> Iterator[tuple[Source, list[tuple[Source, str]]]]:
    """Each way to the output speed, with the variables that it rests on."""
    printed = sources(panel, "output_rpm", "speed")
    sure = [s for s in printed if s.lane is None or s.lane.points("output_rpm") >= _EQUATION]
    yield from ((source, []) for source in sure)
    for n1, ratio in product(sources(panel, "input_rpm", "speed"), sources(panel, "ratio", None)):

        def at(entry: Entry, n1: Source = n1, ratio: Source = ratio) -> float | None:
            speed, divisor = n1.at(entry), ratio.at(entry)
            return speed / divisor if speed and divisor else None

        yield Source(None, at), [(n1, "input_rpm"), (ratio, "ratio")]


def power_equation(panel: Panel) -> Iterator[Testimony]:
    """The torque that a power drives is the rating. A printed efficiency makes the test sharp."""
    if not _is_open(panel):
        return
    torques = sources(panel, RATING, "torque")
    powers = sources(panel, "input_power_kw", "power")
    shares = [*sources(panel, "efficiency", "fraction"), *sources(panel, "efficiency", None)]
    for (n2, rests_on), power in product(list(output_speeds(panel)), powers):
        fitting = []
        for torque in (each for each in torques if each.lane):
            assert torque.lane is not None
            said = [*rests_on, (power, "input_power_kw"), (torque, RATING)]
            for share in shares:
                found = rows(torque.lane, torque, n2, power, share)
                if _holds(t * n / 9550 / p / (e / 100 if e > 1 else e) for t, n, p, e in found):
                    extra = _EQUATION + (1 if share.lane and share.lane.unit is None else 0)
                    yield from _said(said, _EQUATION, _POWER)
                    yield from _said([(share, "efficiency")], extra, _POWER)
                    return
            implied = [t * n / 9550 / p for t, n, p in rows(torque.lane, torque, n2, power)]
            if _holds(implied, *_LOSSES) and len(set(implied)) >= _ROWS:
                fitting.append((said, median(implied)))
        if len(fitting) == 1:
            said, efficiency = fitting[0]
            # With no losses it may as well be the power at the output.
            sure = [pair for pair in said if efficiency < 0.99 or pair[0] is not power]
            yield from _said(sure, _EQUATION, _POWER)
            return


def order_of_torques(panel: Panel) -> Iterator[Testimony]:
    """Rated, peak and emergency torque rise in that order, and not by much."""
    torques = [lane for lane in panel.lanes if lane.has_kind("torque") and lane.typical]
    open_lanes = [lane for lane in torques if not lane.understood]
    placed = {lane: tier for lane in torques if (tier := _tier(lane))}
    for lane, tier in product(open_lanes, TIERS):
        others = [(o, t) for o, t in placed.items() if o is not lane and t != tier]
        fits = [_in_order(lane, tier, other, its, panel) for other, its in others]
        if False in fits:
            is_named = placed.get(lane) == tier
            yield Testimony(
                lane, tier, -1 if is_named else VETO, "it is out of order with the others"
            )
        elif True in fits and (placed.get(lane) == tier or tier not in placed.values()):
            yield Testimony(lane, tier, 1, "it is in order with the other torques")
    free = [tier for tier in TIERS if tier not in placed.values()]
    unplaced = sorted((o for o in open_lanes if o not in placed), key=lambda o: o.typical or 0)
    for lane, tier in zip(unplaced, free, strict=False):
        yield Testimony(lane, tier, 0.25, "its size suits that torque")


def _tier(lane: Lane) -> str | None:
    """The tier that a lane's words or symbol name."""
    return (
        lane.understood
        if lane.understood in TIERS
        else next(
            (
                t.reading
                for t in lane.heard
                if t.reading in TIERS and t.points >= 2 and not lane.understood
            ),
            None,
        )
    )


def _in_order(lane: Lane, tier: str, other: Lane, its: str, panel: Panel) -> bool | None:
    """None if they have no product in common."""
    found = rows(lane, of_lane(lane, panel), of_lane(other, panel))
    steps = [b / a if TIERS.index(tier) < TIERS.index(its) else a / b for a, b in found]
    fitting = sum(1 <= step <= _WIDEST_TIER for step in steps)
    return fitting >= _MOST * len(steps) and max(steps) > 1 if steps else None
