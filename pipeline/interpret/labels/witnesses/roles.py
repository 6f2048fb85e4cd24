"""What the proven lanes of a table say of each other, where a label says less than its figures."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import median

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.arithmetic import of_lane, rows, sources
from pipeline.interpret.labels.witnesses.figures import MOTOR_POWERS, MOTOR_SPEEDS
from pipeline.interpret.labels.witnesses.lanes import RATING, TIERS, UNRELATED, Lane, Panel, Verdict
from pipeline.interpret.labels.witnesses.words import is_bare_torque

Revisions = Iterator[tuple[Lane, Verdict]]

GEARED = "geared_torque_nm"

_AT_OUTPUT = {
    "input_rpm": "output_rpm",
    "rated_input_rpm": "rated_output_rpm",
    "avg_input_rpm": "avg_output_rpm",
    "max_input_rpm": "max_output_rpm",
    "motor_speed_rpm": "rated_output_rpm",
}
_STEADY = 0.06
_SLOW = 700
_TOO_FAST = 3000
"""For the output of a geared motor."""


def _revised(lane: Lane, reading: str, why: str) -> tuple[Lane, Verdict]:
    return lane, Verdict("proven", reading, why, is_revised=True)


def exact_ratio_as_key(panel: Panel) -> Revisions:
    """Where no nominal ratio is printed, the exact one names the row."""
    exact = panel.proven("actual_ratio")
    if len(exact) == 1 and not _has_ratio(panel):
        yield exact[0], Verdict("proven", "ratio")


def output_speeds(panel: Panel) -> Revisions:
    """A plain "speed" is the output's if it is low, falls with the ratio, or is a whole drive's."""
    for lane in panel.proven(*_AT_OUTPUT):
        says_input = lane.qualifiers & {"input", "motor"} or any(
            a.formula or a.answered or a.part for a in lane.worded
        )
        if says_input or "motor_kw" in panel.keys:
            continue
        is_low = (lane.typical or _SLOW) < _SLOW and lane.verdict.reading != "input_rpm"
        is_drives = panel.is_driven and (lane.typical or 0) < _TOO_FAST
        if is_low or is_drives or _falls_with_ratio(lane, panel):
            why = "By their size, their trend or the motor beside them, these are output speeds."
            yield _revised(lane, _AT_OUTPUT[lane.verdict.reading], why)


def _falls_with_ratio(lane: Lane, panel: Panel) -> bool:
    pairs = [
        r for s in sources(panel, "ratio", None)[:1] for r in rows(lane, s, of_lane(lane, panel))
    ]
    if len(pairs) == 1:
        return pairs[0][1] < _SLOW
    misses = [
        abs(b * n / (a * m) - 1) for (a, m), (b, n) in pairwise(sorted(pairs)) if b > 1.15 * a
    ]
    return median(misses) < _STEADY if misses else (lane.typical or _SLOW) < _SLOW / 2


def speed_limits(panel: Panel) -> Revisions:
    """A plain "speed" above any motor's, with no power to go with it, is the input's limit."""
    if panel.proven("input_power_kw", "efficiency", "max_input_rpm") or panel.is_driven:
        return
    for lane in panel.proven("input_rpm"):
        is_plain = not any(label.formula or label.answered for label in lane.worded)
        if is_plain and (lane.typical or 0) > MOTOR_SPEEDS[-1] and not panel.proven(RATING):
            why = "These speeds are above a mains motor's, and nothing is rated at them: a limit."
            yield _revised(lane, "max_input_rpm", why)


def ranges_of_motors(panel: Panel) -> Revisions:
    """A range of powers is that of the motors which fit, and no rating."""
    for lane in panel.proven("input_power_kw"):
        if 2 * sum(lane.value(entry).kind == "range" for entry in lane.sample) > len(lane.numbers):
            why = "These powers are ranges, so they are those of the motors that fit."
            yield _revised(lane, "recommended_motor_kw", why)


def only_torque(panel: Panel) -> Revisions:
    """With no rated torque, the rating is the average one, or a "maximum" that has a power or a
    speed beside it or a short-term limit above it."""
    if panel.proven(RATING):
        return
    limits = panel.proven(*TIERS[1:])
    has_speed = "input_rpm" in panel.keys or panel.proven("input_rpm", "output_rpm")
    is_driven = panel.proven("input_power_kw") or (has_speed and not panel.is_driven)
    maxima = [
        lane
        for lane in panel.proven(TIERS[1])
        if _is_plain_maximum(lane) and (is_driven or any(_is_below(lane, o, panel) for o in limits))
    ]
    for lane in panel.proven("average_torque_nm") or maxima:
        yield _revised(lane, RATING, "The table has no rated torque, so this one is taken for it.")


def _is_plain_maximum(lane: Lane) -> bool:
    symbols = [a.symbol or "" for a in lane.worded if a.formula]
    is_max = "max" in lane.qualifiers or any("max" in symbol.lower() for symbol in symbols)
    return is_max and "peak" not in lane.qualifiers and not any(a.answered for a in lane.worded)


def _is_below(lane: Lane, other: Lane, panel: Panel) -> bool:
    found = rows(lane, of_lane(lane, panel), of_lane(other, panel))
    return bool(found) and all(a < b for a, b in found)


def limits_and_no_rating(panel: Panel) -> Revisions:
    """A data sheet gives a rating before it gives two limits, so the lower may be mistranslated."""
    peaks, highest = (panel.proven(tier) for tier in TIERS[1:])
    is_sheet = panel.lanes[0].layout.shape == "data sheet"
    has_rating = any(lane.verdict.reading == RATING for lane in panel.lanes)
    if not is_sheet or has_rating or not len(peaks) == len(highest) == 1:
        return
    why = "the sheet has two limits and no rated torque"
    for lane, tiers in ((peaks[0], TIERS[:2]), (highest[0], TIERS[1:])):
        if not any(label.answered for label in lane.worded):
            yield lane, Verdict("likely", tiers[0], why, (*tiers, UNRELATED))


def geared_motors(panel: Panel) -> Revisions:
    """A geared motor's torque is what its motor delivers, and not what the gears can take."""
    torques, powers = panel.proven(RATING), panel.proven("input_power_kw")
    factors = [lane for lane in panel.lanes if _is_service_factor(lane, panel)]
    if factors and any(number != 1 for lane in factors for number in lane.numbers):
        why = "With a service factor beside them, these torques are a geared motor's, not ratings."
        has_motor = powers or panel.proven("motor_kw") or "motor_kw" in panel.keys
        torques = [t for t in torques if has_motor or not _says_rated(t)]
    elif len(powers) == 1 and _is_one_motor(powers[0], panel):
        why = "One motor power drives all the ratios, so these torques are a geared motor's."
    elif panel.proven("motor_kw") and not _has_ratio(panel) and panel.proven(*_AT_OUTPUT.values()):
        why = "With a motor, an output speed and no ratio, these torques are a geared motor's."
    elif panel.is_driven:
        why = "Electrical figures stand beside them, so these torques are a geared motor's."
        torques = [
            t for t in torques if not (t.qualifiers & {"gear", "allowed"} or t.worded[-1].answered)
        ]
    else:
        return
    yield from (_revised(lane, GEARED, why) for lane in torques)
    if torques:
        yield from ((lane, Verdict("proven", "service_factor")) for lane in factors)
        yield from ((lane, Verdict("proven", "motor_kw")) for lane in powers if len(powers) == 1)


def _has_ratio(panel: Panel) -> bool:
    return "ratio" in panel.keys or bool(panel.proven("ratio"))


def _says_rated(lane: Lane) -> bool:
    return any(label.quantity == "rated_torque_nm" for label in lane.worded)


def _is_service_factor(lane: Lane, panel: Panel) -> bool:
    """Between an output speed and a torque, `S` is the service factor."""
    has_speed = panel.proven("output_rpm") or "aside" in lane.layout.stubs.values()
    return lane.is_proven("service_factor") or (lane.name == "S" and bool(has_speed))


def _is_one_motor(power: Lane, panel: Panel) -> bool:
    ratios = sources(panel, "ratio", None)[:1]
    by_power = defaultdict(set)
    for ratio, kw in (row for s in ratios for row in rows(power, s, of_lane(power, panel))):
        by_power[round(kw, 2)].add(ratio)
    is_standard = set(by_power) <= MOTOR_POWERS
    return bool(by_power) and is_standard and median(map(len, by_power.values())) > 3


def doubted_caption(panel: Panel) -> Revisions:
    """Under a caption that names another product or another torque, a rating may be that one's."""
    quantities = lexicon.quantities()
    for lane in (each for each in panel.lanes if each.verdict.state == "proven"):
        context, quantity = lane.layout.context, quantities.get(lane.verdict.reading)
        if not quantity or (
            quantity.table not in ("ratings", "reducers") and quantity.kind != "mass"
        ):
            continue
        other = quantities.get(context.other_quantity or "")
        is_other = other and other.kind == "torque" and other.table not in ("ratings", "reducers")
        if context.doubt or (is_other and is_bare_torque(lane.worded)):
            yield lane, replace(lane.verdict, state="likely", waits_on_caption=True)


RULES: tuple[Callable[[Panel], Revisions], ...] = (
    exact_ratio_as_key,
    output_speeds,
    speed_limits,
    ranges_of_motors,
    only_torque,
    limits_and_no_rating,
    geared_motors,
    doubted_caption,
)
