"""The witness of a lane's figures: how large they are, and what they look like."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.lanes import (
    PROOF,
    RATING,
    UNRELATED,
    VETO,
    WHOLE,
    Lane,
    Panel,
    Testimony,
)
from pipeline.interpret.text.model_codes import models_in
from pipeline.interpret.text.ratios import parse_ratios, ratio_in

MOTOR_SPEEDS = (
    *(500, 600, 700, 720, 725, 750, 870, 900, 950, 960, 1000, 1140, 1150, 1160, 1200, 1400),
    *(1420, 1430, 1440, 1450, 1500, 1700, 1725, 1750, 1800, 2000, 2800, 2900, 3000, 3450, 3600),
)
MOTOR_POWERS = {
    *(0.06, 0.09, 0.1, 0.12, 0.18, 0.2, 0.25, 0.37, 0.4, 0.55, 0.75, 1.1, 1.5, 2.2, 3, 3.7, 4),
    *(5.5, 7.5, 9.2, 11, 15, 18.5, 22, 30, 37, 45, 55, 75, 90, 110, 132),
}

_NAMES = ("size", "model", "series", "form", "code", "order_code", "motor_model", "aside")
_MOST = 0.6
_USUAL_RATIOS = {
    *(3, 4, 5, 6, 7, 7.5, 8, 9, 10, 12, 12.5, 15, 16, 20, 25, 28, 30, 32, 35, 40, 45, 50, 60, 63),
    *(64, 70, 80, 90, 100, 120, 125, 140, 160, 200),
}


def ranges(panel: Panel) -> Iterator[Testimony]:
    """Figures that no reducer has rule a reading out. Under clear words, that is for the checks."""
    for lane in panel.lanes:
        for reading in dict.fromkeys(each.reading for each in lane.heard):
            usual = None if reading == UNRELATED else lexicon.entry(reading).usual
            is_clear = lane.understood == reading and reading != "input_rpm"
            if usual is None or is_clear or not lane.texts:
                continue
            is_bare = lane.unit is None and lexicon.entry(reading).kind in ("number", "fraction")
            is_percent = reading == "efficiency" and lane.unit is None and (lane.typical or 0) > 1
            typical = (lane.typical or 0) / (100 if is_percent else 1)
            if lane.numbers and not usual[0] <= typical <= usual[1]:
                yield Testimony(lane, reading, VETO, f"{typical:g} is no {lexicon.says(reading)}")
            elif lane.numbers and is_bare and lane.points(reading) >= 2:
                yield Testimony(lane, reading, 2, "its figures suit that")


def ratios(panel: Panel) -> Iterator[Testimony]:
    """`50:1` can only be a ratio. A series that rises from 3 to 100 may be one."""
    is_needed = "ratio" not in panel.keys and not panel.understood("ratio")
    for lane in panel.lanes:
        if lane.understood not in (None, "model", "gear_type") or lane.unit or not lane.texts:
            continue
        written = [text for text in lane.texts if ratio_in(text) and not models_in(text)]
        fractions = [text for text in lane.texts if re.fullmatch(r"1 ?/ ?[\d.,]+", text)]
        if 2 * len(written) > len(lane.texts) or len(set(fractions)) > max(2, len(lane.texts) / 9):
            points = WHOLE + PROOF if lane.understood else PROOF
            if is_needed or lane.points("ratio") > 0:
                yield Testimony(lane, "ratio", points, "its cells are written as ratios")
        elif lane.points("ratio") > 0 and all(parse_ratios(t, lane.decimal) for t in lane.texts):
            yield Testimony(lane, "ratio", 2, "its cells can be read as ratios")
        elif is_needed and not lane.understood and _is_series(lane):
            yield Testimony(lane, "ratio", 2, "its figures run like a range of ratios")
            if set(lane.numbers) <= _USUAL_RATIOS and _runs_within_models(lane, panel):
                yield Testimony(lane, "ratio", 2, "each model's torque goes with them as by ratio")
        elif is_needed and lane.numbers and lane.name in ("u", "U"):
            yield Testimony(lane, "ratio", 1, "u is a symbol of the ratio")


def _is_series(lane: Lane) -> bool:
    numbers = lane.numbers
    if len(numbers) < 0.9 * len(lane.texts) or len(set(numbers)) < 3:
        return False
    steps = [b > a for a, b in pairwise(numbers) if a != b]
    is_count = sorted(set(numbers))[:3] == [1, 2, 3]
    is_ordered = abs(2 * sum(steps) - len(steps)) >= len(steps) / 3
    return is_ordered and not is_count and min(numbers) >= 1 and max(numbers) / min(numbers) > 2


def _runs_within_models(lane: Lane, panel: Panel) -> bool:
    """A torque grows faster than a frame's size, and only falls with a speed or a duty."""
    models, torques = panel.understood("size", "model")[:1], panel.understood(RATING)[:1]
    runs = defaultdict(list)
    for entry in lane.sample if models and torques else ():
        model, torque = models[0].beside(entry), torques[0].beside(entry)
        if model and torque and entry.slot.number and torque.slot.number:
            runs[model.slot.text].append((entry.slot.number, torque.slot.number))
    long = [sorted(run) for run in runs.values() if len(run) > 2]
    steps = [(a, b) for run in long for a, b in pairwise(run)]
    is_mild = all(run[-1][1] / run[0][1] < run[-1][0] / run[0][0] for run in long)
    return len(long) > 1 and is_mild and any(b[1] > a[1] for a, b in steps)


def speeds(panel: Panel) -> Iterator[Testimony]:
    """1400, 900 and 2800 are motor speeds, and several thousand rpm is an input's limit."""
    for lane in panel.lanes:
        if lane.understood or not lane.numbers or not (lane.unit is None or lane.has_kind("speed")):
            continue
        is_motors = set(lane.numbers) <= set(MOTOR_SPEEDS) and "input_rpm" not in panel.keys
        if is_motors and (lane.unit or len(set(lane.numbers)) > 1):
            yield Testimony(lane, "input_rpm", 1, "its figures are motor speeds")
        if lane.unit and (lane.typical or 0) > 2 * MOTOR_SPEEDS[0]:
            points = 1 if "input" in lane.qualifiers else 0.5
            limits = ("max_input_rpm", "avg_input_rpm", "rated_input_rpm")
            for limit in (each for each in limits if lane.points(each) > 2):
                yield Testimony(lane, limit, points, "its figures are an input's speeds")
        elif lane.unit:
            yield Testimony(lane, "output_rpm", 0.5, "its figures are an output's speeds")


def powers(panel: Panel) -> Iterator[Testimony]:
    """Beside a service factor, 0.37, 0.75 and 2.2 kW are the motors."""
    is_needed = panel.understood("service_factor") and not panel.understood("motor_kw")
    for lane in panel.lanes if is_needed and "motor_kw" not in panel.keys else ():
        if lane.has_kind("power") and not lane.understood and not lane.unexplained:
            figures = {round(lane.figure(entry) or 0, 2) for entry in lane.sample}
            if len(figures) > 2 and figures <= MOTOR_POWERS:
                yield Testimony(lane, "motor_kw", PROOF + 1, "its figures are motors' powers")


def names(panel: Panel) -> Iterator[Testimony]:
    """Codes such as VK50 are models; "planetary" is a kind of gear; 63A is no motor power."""
    named = panel.understood("size", "model")
    has_codes = any(_share(lane, _is_code) > _MOST for lane in named)
    has_series = panel.understood("series") or panel.lanes[0].layout.context.series
    is_needed = "size" not in panel.keys and not (has_codes or (named and has_series))
    for lane in (lane for lane in panel.lanes if lane.texts):
        if lane.understood in ("model", "series") and _share(lane, _is_gear_type) > _MOST:
            yield Testimony(lane, "gear_type", WHOLE + 1, "its cells name kinds of gear")
        elif lane.understood in ("motor_kw", "input_rpm") and not _has_figures(lane):
            yield Testimony(lane, lane.understood, VETO, "its cells are names")
        is_called_so = lane.points("size") + lane.points("model") > 0
        if is_needed and (len(lane.entries) > 1 or is_called_so) and _may_be_name(lane):
            is_needed = False
            yield Testimony(lane, "model", 2, "its cells are model codes")
            if not named or _holds_size(lane, named):
                yield Testimony(lane, "model", 2, "no other column names the model")


def _has_figures(lane: Lane) -> bool:
    """A motor's frame or count has no unit, and its power has one."""
    is_bare = lane.unit is None and lane.understood == "motor_kw" and "motor" in lane.qualifiers
    is_power = is_bare and len(lane.name.split()) > 1
    return 2 * len(lane.numbers) > len(lane.texts) and (is_power or not is_bare)


def _may_be_name(lane: Lane) -> bool:
    context = lane.layout.context
    is_titled = context.size and "size" not in context.borrowed
    # Under a title that names the model, a motor's name is only the motor's.
    motors = () if is_titled else ("motor_kw", "motor_model")
    is_free = lane.understood in (None, "series", "order_code", *motors)
    is_free = is_free and not (lane.understood is None and lane.unit)
    is_named = any(each.reading not in _NAMES and each.points >= 2 for each in lane.heard)
    is_coded = 2 * len(lane.numbers) < len(lane.texts) and _share(lane, _is_code) > _MOST
    return is_free and not (is_named and lane.understood is None) and is_coded


def _holds_size(lane: Lane, named: list[Lane]) -> bool:
    """Whether its codes spell out the bare sizes beside them, unless there are none."""
    sizes = [
        (e.slot.text, own.slot.text) for o in named for e in o.sample if (own := lane.beside(e))
    ]
    figures = [(size, code) for size, code in sizes if size.isdigit()]
    return sum(size in code for size, code in figures) >= _MOST * len(figures)


def _share(lane: Lane, test: Callable[[str], bool]) -> float:
    return sum(map(test, lane.texts)) / max(len(lane.texts), 1)


def _is_code(text: str) -> bool:
    return len(text) < 60 and bool(models_in(text))


def _is_gear_type(text: str) -> bool:
    return not models_in(text) and lexicon.named_in("gear_types", text) is not None
