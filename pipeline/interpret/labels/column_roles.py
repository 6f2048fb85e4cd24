"""Columns whose label says less than their figures, or than the columns beside them."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import median

from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.wording import Label
from pipeline.interpret.table.header import Heading
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.normalise import is_cjk
from pipeline.interpret.text.ratios import parse_ratios
from pipeline.interpret.text.units import parse_unit
from pipeline.interpret.text.values import parse_value

_AT_OUTPUT = {
    "rated_input_rpm": "rated_output_rpm",
    "avg_input_rpm": "avg_output_rpm",
    "max_input_rpm": "max_output_rpm",
}
_SAYS_INPUT = re.compile(r"(?i)input|antrieb|eingang|motor|worm|入力|输入|輸入|\bn ?[1e]")
_SAYS_PEAK = re.compile(r"(?i)accel|peak|intermit|beschl|spitze|ピーク|加速|峰|起動|2B|2a")
_STEADY = 0.06
_SLOW = 300
_LONG = 120


def settle_roles(layout: Layout, decimal: str) -> None:
    """Correct the meaning of such columns."""
    _two_in_a_cell(layout, decimal)
    _one_speed(layout)
    _exact_ratio_as_key(layout)
    _units_beside(layout)
    _output_speeds(layout)
    _only_torque(layout)
    _geared_motors(layout)
    _masses_of_parts(layout)


def _named(layout: Layout, col: int) -> Heading | None:
    """The innermost heading that names a column's quantity."""
    return next((h for h in reversed(layout.paths.get(col, [])) if h.label.quantity), None)


def _columns(layout: Layout) -> dict[str | None, list[int]]:
    columns = defaultdict(list)
    for col in layout.value_columns:
        heading = _named(layout, col)
        columns[heading.label.quantity if heading else None].append(col)
    return dict(columns)


def _rename(layout: Layout, col: int, quantity: str) -> None:
    """A heading may stand over other columns too, so this one gets its own."""
    layout.paths[col] = [
        replace(h, label=replace(h.label, quantity=quantity, formula=None, bound=None))
        if h.label.quantity
        else h
        for h in layout.paths[col]
    ]


def _two_in_a_cell(layout: Layout, decimal: str) -> None:
    """Under "Power (kW) / Torque (Nm)", the second figure of `1.2 / 43` gets its own column."""
    for col in layout.value_columns:
        path = layout.paths.get(col)
        if not path or not (halves := _two_quantities(layout, path[-1].slot.text)):
            continue
        extra = len(layout.paths)
        for at, label in zip((col, extra), halves, strict=True):
            layout.paths[at] = [*path[:-1], replace(path[-1], label=label)]
        for row in (row for row in layout.body if col in row):
            slot = row.pop(col)
            texts = re.split(r" ?[/;] ?| ", slot.text)
            if len(texts) == 2:
                for at, text in zip((col, extra), texts, strict=True):
                    row[at] = replace(slot, text=text, value=parse_value(text, decimal))
            elif not slot.value.mark:
                layout.log.withhold(
                    [slot], "Its heading names two figures, and it does not hold two."
                )


def _two_quantities(layout: Layout, text: str) -> tuple[Label, Label] | None:
    for gap in re.finditer(" ?/ | ", text if len(text) < _LONG else ""):
        first, second = layout.labeller(text[: gap.start()]), layout.labeller(text[gap.end() :])
        is_whole = all(a.quantity and a.unit and not a.unknown for a in (first, second))
        if (
            is_whole
            and first.quantity != second.quantity
            and is_cjk(first.text) == is_cjk(second.text)
        ):
            return first, second
    return None


def _one_speed(layout: Layout) -> None:
    """If only the power's heading states the input speed, it holds for the torque too."""
    stating = [h.label for row in layout.head for h in row if "input_rpm" in h.label.given]
    speeds = {label.given["input_rpm"] for label in stating}
    if len(speeds) == 1 and any(label.quantity == "input_power_kw" for label in stating):
        layout.context.given = layout.context.given | {"input_rpm": speeds.pop()}


def _exact_ratio_as_key(layout: Layout) -> None:
    """Where no nominal ratio is printed, the exact one names the row."""
    exact = _columns(layout).get("actual_ratio", [])
    if len(exact) == 1 and "ratio" not in (*layout.keys, *layout.context.given):
        layout.stubs[exact[0]] = "ratio"


def _units_beside(layout: Layout) -> None:
    """A column of units that follows a named quantity is that one's alone."""
    for col in layout.occupied:
        if col - 1 in layout.stubs or not (heading := _named(layout, col - 1)):
            continue
        kind = lexicon.quantities()[heading.label.quantity or ""].kind
        units = (parse_unit(row[col].text.strip("()[]")) for row in layout.body if col in row)
        if not all(unit and unit.of_kind(kind) for unit in units):
            continue
        layout.stubs.pop(col, None)
        unit = None
        for row in layout.body:
            unit = parse_unit(row.pop(col).text.strip("()[]")) if col in row else unit
            if (slot := row.get(col - 1)) and slot.value.unit is None:
                row[col - 1] = replace(slot, value=replace(slot.value, unit=unit))


def _output_speeds(layout: Layout) -> None:
    """A plain "speed" that falls in step with the ratio is the output's."""
    for col in layout.occupied:
        heading, path = _named(layout, col), layout.paths.get(col, [])
        quantity = _AT_OUTPUT.get(heading.label.quantity or "") if heading else None
        is_speed = quantity or layout.stubs.get(col) == "input_rpm"
        says_input = any(_SAYS_INPUT.search(h.slot.text) for h in path)
        if path and is_speed and not says_input and _is_at_output(layout, col, bool(quantity)):
            if quantity and col not in layout.stubs:
                _rename(layout, col, quantity)
            else:
                layout.stubs[col] = "aside"
            message = "These speeds are too low, or fall with the ratio, so they are the output's."
            layout.log.repair("column_role", path[-1].slot, message)


def _is_at_output(layout: Layout, col: int, is_limit: bool) -> bool:
    at = layout.column_of("ratio")
    pairs = [
        (ratios[0][0], speed)
        for row in layout.body
        if at is not None and at in row and col in row
        if (ratios := parse_ratios(row[at].text)) and (speed := row[col].number)
    ]
    if is_limit and pairs and max(speed for _, speed in pairs) < _SLOW:
        return True
    misses = [abs(b * n / (a * m) - 1) for (a, m), (b, n) in pairwise(pairs) if b > 1.15 * a]
    return bool(misses) and median(misses) < _STEADY


def _only_torque(layout: Layout) -> None:
    """With no rated torque, an "average" one is the rating; so is a "maximum" beside a power."""
    columns = _columns(layout)
    if any(name in columns for name in RATED):
        return
    maxima = columns.get("peak_torque_nm", []) if "input_power_kw" in columns else []
    for col in columns.get("average_torque_nm") or maxima:
        heading = _named(layout, col)
        if heading and not _SAYS_PEAK.search(heading.slot.text):
            _rename(layout, col, "output_torque_nm")
            message = "The table has no rated torque, so this one is taken for it."
            layout.log.repair("column_role", heading.slot, message)


def _geared_motors(layout: Layout) -> None:
    """Beside a service factor, power and torque are a motor's, and not what the gears can take."""
    columns = _columns(layout)
    powers, factors = columns.get("input_power_kw", []), columns.get("service_factor", [])
    names = RATED if powers else ("output_torque_nm",)
    torques = [col for name in names for col in columns.get(name, [])]
    if torques and "aside" in layout.stubs.values():
        # Between an output speed and a torque, `S` is the service factor.
        factors += [c for c in columns.get(None, []) if layout.texts_over(c) == ["S"]]
    if not torques or all(row[c].number == 1 for row in layout.body for c in factors if c in row):
        return
    for col in torques:
        _rename(layout, col, "geared_torque_nm")
    for col in powers if len(powers) == 1 else []:
        layout.stubs[col] = "motor_kw"
    heading = layout.paths[factors[0]][-1]
    heading.label = Label(heading.slot.text, quantity="service_factor")
    message = "With a service factor beside them, these torques are a geared motor's, not ratings."
    layout.log.repair("column_role", heading.slot, message)


def _masses_of_parts(layout: Layout) -> None:
    """A mass that goes by the variant, and is the same for two sizes, is that of an added part."""
    size, form = layout.column_of("size"), layout.column_of("form")
    for col in _columns(layout).get("mass_kg", []) if size is not None and form is not None else []:
        sizes: dict[tuple[str, float | None], set[str]] = defaultdict(set)
        current = ""
        for row in layout.body:
            current = row[size].text if size in row else current
            if form in row and col in row and row[col].number:
                sizes[row[form].text, row[col].number].add(current)
        if 5 * sum(len(each) > 1 for each in sizes.values()) > len(sizes) > 2:
            last = layout.paths[col][-1]
            layout.paths[col][-1] = replace(last, label=replace(last.label, part="added part"))
            message = "Different sizes have the same masses here, so these are an added part's."
            layout.log.repair("column_role", last.slot, message)
