"""The questions that a table raises, in an engineer's words, with their choices ranked."""

from collections.abc import Iterable
from statistics import median

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.figures import MOTOR_SPEEDS
from pipeline.interpret.labels.witnesses.lanes import RATING, TIERS, UNRELATED, Lane, Panel
from pipeline.interpret.questions import IGNORE, Doubt, examples
from pipeline.interpret.table.context import Context
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.units import parse_unit

_RATINGS = (
    *TIERS,
    "rated_torque_nm",
    "geared_torque_nm",
    "input_power_kw",
    "ratio",
    "model",
    "size",
)
_UNITS = {
    "torque": ("Nm", "mNm", "kgf·cm", "kgf·m", "lb-in", "kNm", "oz-in"),
    "power": ("kW", "W", "hp"),
    "speed": ("rpm", "rad/s"),
    "force": ("N", "kN", "kgf", "lbf"),
    "mass": ("kg", "g", "lb"),
    "length": ("mm", "inch"),
    "inertia": ("kg·cm2", "kg·m2", "g·cm2"),
    "angle": ("arcmin", "deg", "arcsec", "rad"),
    "stiffness": ("Nm/arcmin", "Nm/rad"),
}
_COMMON = {
    "power": (0.001, 400), "speed": (900, 60000), "force": (3, 5e5), "mass": (0.001, 60),
    "inertia": (2e-8, 0.05), "angle": (0.2, 200), "stiffness": (500, 1e7),
}  # fmt: skip
_DENSITY = (0.5, 700)
"""Newton metres of rated torque a kilogram, from a small gearhead to a bare strain-wave set."""


def said(reading: str) -> str:
    """A reading as a choice."""
    if reading == UNRELATED:
        return IGNORE
    return lexicon.says("rated_torque_nm" if reading == RATING else reading)


def _shown(lane: Lane) -> str:
    name = lane.name or lane.layout.context.caption or ""
    return f"“{name[:160]}” ({examples(lane.texts)})"


def _about(lane: Lane) -> dict[str, str]:
    return {"label": lane.name} if lane.name else lane.layout.context.rule


def about_meaning(lane: Lane, panel: Panel) -> Doubt:
    """What a likely lane is."""
    verdict = lane.verdict
    if verdict.waits_on_caption:
        return about_caption(lane.layout.context)
    choices = []
    for reading in verdict.choices:
        kind = None if reading == UNRELATED else lexicon.entry(reading).kind
        lacks_unit = kind in _UNITS and not lane.has_kind(kind or "")
        unit = f" [{_units(lane, kind or '', panel)[0]}]" if lacks_unit else ""
        choices.append(said(reading) + unit)
    is_first = verdict.choices[0] == verdict.reading
    is_open = verdict.choices[0] == UNRELATED and not is_first
    why = (
        "another column is that, or nothing speaks for one reading" if is_open else verdict.evidence
    )
    text = f"What is {_shown(lane)}?"
    return Doubt("meaning", _about(lane), text, tuple(choices), why, verdict.choices[0] in _RATINGS)


def about_caption(context: Context) -> Doubt:
    """Whether a table is a reducer's, whatever its caption says."""
    caption = context.doubt or context.caption or ""
    text = f"By its caption “{caption}”, the table may not hold a reducer's own figures. Does it?"
    return Doubt("table", context.rule, text, (IGNORE, "read"), "the caption names something else")


def about_unit(lane: Lane, quantity: lexicon.Quantity, panel: Panel) -> Doubt:
    """The unit of a lane that prints none."""
    units = _units(lane, quantity.kind, panel)
    why = "it is the usual one that gives figures of a usual size"
    if quantity.lettered or not lane.name:
        name = (
            "the drawings' letters" if quantity.lettered else f"the {lexicon.says(quantity.name)}"
        )
        text = f"No unit is printed for {name} ({examples(lane.texts)}). Which is it?"
        return Doubt(
            "unit", {"quantity": quantity.name}, text, units, why, quantity.name in _RATINGS
        )
    text = f"No known unit is printed for {_shown(lane)}. Which is it?"
    about = {"label": lane.name, "reading": lane.verdict.reading}
    return Doubt("unit", about, text, units, why, lane.verdict.reading in _RATINGS)


def _units(lane: Lane, kind: str, panel: Panel) -> tuple[str, ...]:
    """The units of a kind: first those that give usual figures, then the table's own system."""
    typical = median(lane.numbers or [1]) or 1
    low, high = _usual(kind, panel)
    is_imperial = any(
        o.unit and o.unit.printed.lower().startswith(("lb", "hp", "in")) for o in panel.lanes
    )

    def rank(spelling: str) -> tuple[bool, bool]:
        unit = parse_unit(spelling)
        is_usual = unit is not None and low <= typical * unit.scale <= high
        return not is_usual, spelling.startswith(("lb", "hp", "in")) != is_imperial

    warehouse = lexicon.load("units").get(kind, {}).get("unit", "")
    return tuple(sorted(_UNITS.get(kind, (warehouse,)), key=rank))


def _usual(kind: str, panel: Panel) -> tuple[float, float]:
    """A torque and a mass bound each other."""
    torque = next((o.typical for o in panel.proven(*TIERS) if o.unit), None)
    mass = next((o.typical for o in panel.proven("mass_kg") if o.unit), None)
    if kind == "mass" and torque:
        return torque / _DENSITY[1], torque / _DENSITY[0]
    if kind == "torque" and mass:
        return mass * _DENSITY[0], mass * _DENSITY[1]
    return _COMMON.get(kind, (0, float("inf")))


def _table(context: Context) -> str:
    caption = f" under “{context.own_caption}”" if context.own_caption else ""
    return f"table{caption} that opens “{context.opening}”"


def about_size(layout: Layout, candidates: Iterable[str]) -> Doubt:
    """The size of a table that names none."""
    text = f"Which size or model is the {_table(layout.context)} about?"
    choices = (*list(dict.fromkeys(candidates))[:4], IGNORE)
    why = "it is the nearest model code, or else the catalog's name"
    return Doubt("size", layout.context.rule, text, choices, why, rates=True)


def about_series(context: Context, candidates: Iterable[str]) -> Doubt:
    """The series of a table whose sizes an earlier one rates otherwise."""
    text = (
        f"An earlier table rates the same sizes otherwise. Which series is the {_table(context)}?"
    )
    choices = (*list(dict.fromkeys(candidates))[:4], IGNORE)
    return Doubt("series", context.rule, text, choices, "its caption names it", rates=True)


def about_figures_across(layout: Layout, texts: list[str]) -> Doubt:
    """What the figures that head the columns, or the rows, are."""
    is_speed = all(text.isdigit() and int(text) in MOTOR_SPEEDS for text in texts)
    has = layout.keys | set(layout.context.given) | ({"size"} if layout.context.size else set())
    keys = ["input_rpm"] * is_speed + ["ratio", "size", "input_rpm"]
    choices = [said(key) for key in dict.fromkeys(keys) if key not in has]
    is_last = is_speed or {"size", "ratio"} - has
    ranked = (*choices, IGNORE) if is_last else (IGNORE, *choices)
    text = (
        f"No label says what {examples(texts)} are, in the {_table(layout.context)}. What are they?"
    )
    why = "they are motor speeds" if is_speed else "the table lacks that key"
    return Doubt("across", layout.context.rule, text, ranked, why, rates=bool(is_last))


def about_speed(context: Context, implied: float | None) -> Doubt:
    """The input speed of ratings that have a power and no speed."""
    usual = (1400, 1450, 1500, 1750, 1800, 900, 960, 2800, 3000)
    speeds = sorted(usual, key=lambda speed: abs(speed - (implied or usual[0])))[:5]
    text = (
        f"Nothing gives the input speed of the ratings in the {_table(context)}, "
        "so they are published without one. At how many rpm do they hold?"
    )
    why = f"torque and power imply about {implied:.0f} rpm" if implied else "it is the commonest"
    return Doubt("speed", context.rule, text, tuple(map(str, speeds)), why)


def about_decimal(texts: list[str], label: str | None) -> Doubt:
    """Whether `1,250` is a little over one or over a thousand: in a document, or under a label."""
    thousands = next(mark for mark in texts[0] if mark in ".,")
    place = f"Under “{label}”, the" if label else "The"
    text = (
        f"{place} mark in {examples(texts)} may mark decimals or thousands, and no other cell "
        "shows which. Which is the decimal mark?"
    )
    choices = ("," if thousands == "." else ".", thousands)
    why = "three digits follow the mark in every cell, as they do in thousands"
    return Doubt("decimal", {"label": label} if label else {}, text, choices, why, rates=True)
