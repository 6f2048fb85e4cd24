"""The labels around a value, to its quantity, unit and qualifiers."""

import json
import re
from dataclasses import dataclass, replace

from pipeline.interpret.facts.keys import OUTPUT_SPEED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.qualifiers import narrowed
from pipeline.interpret.labels.wording import Label
from pipeline.interpret.profile import rule_to_ignore
from pipeline.interpret.table.context import Context
from pipeline.interpret.text.units import Unit

_MECHANICAL = re.compile(r"(?i)mech|機械|机械")
_SAYS_MORE = re.compile(r"(?i)out|abtrieb|ausgang|出力|输出|輸出|rating|capacity")
_BY_UNIT = {"inertia": "inertia_kgm2", "mass": "mass_kg"}
"""The quantities that a letter's unit alone identifies."""


@dataclass(frozen=True, slots=True)
class Meaning:
    """What the labels say of a value, apart from its keys."""

    quantity: lexicon.Quantity
    unit: Unit | None
    part: str | None
    symbol: str | None
    fit: str | None
    conditions: tuple[str, ...]
    bound: str | None
    forms: tuple[str, ...]
    second_unit: Unit | None = None


@dataclass(frozen=True, slots=True)
class Unclear:
    """Why labels have no meaning, and the line of profile that would give them one."""

    label: str
    cause: str
    fix: str


def unknown_label(text: str, cause: str = "is not in the vocabulary") -> Unclear:
    """A label that the profile has to explain."""
    fix = f'[labels] {json.dumps(text, ensure_ascii=False)} = "QUANTITY [UNIT]" (or = "ignore")'
    return Unclear(text, f"The label “{text}” {cause}.", fix)


def find_meaning(labels: list[Label], context: Context, keys: set[str]) -> Meaning | Unclear:
    """Combine a value's labels, outermost first, with its table's caption."""
    for label in labels:
        if label.unknown:
            return unknown_label(label.text)
    name = _quantity(labels, context)
    if name is None:
        texts = [a.text for a in labels if a.symbol or (not a.given and (a.is_words or not a.unit))]
        text = texts[-1] if texts else context.caption or ""
        if not text:
            fix = '[[rules]] header = "TEXT OF ITS HEADER", quantity = "QUANTITY"'
            return Unclear(text, "No heading or caption says what the values are.", fix)
        return unknown_label(text, "does not say what its values are")
    if doubt := _doubt(name, labels, context):
        return doubt
    if (context.other_quantity or "").startswith("thermal") and not _MECHANICAL.search(
        context.caption or ""
    ):
        name = narrowed(name, "thermal", is_max=False) or name
    parts = [label.part for label in labels if label.part]
    part = parts[-1] if parts else context.part
    quantity = lexicon.quantities()[name]
    if part in quantity.by_part:
        name, part = quantity.by_part[part], None
    bound = next((label.bound for label in reversed(labels) if label.bound), None)
    if name in ("output_torque_nm", "rated_torque_nm"):
        if bound or part == "input shaft":
            text = next(label.text for label in labels if label.bound or label.part)
            return unknown_label(text, "could be any of several torques")
        by_speed = not keys.isdisjoint(("input_rpm", OUTPUT_SPEED))
        name = "output_torque_nm" if by_speed else "rated_torque_nm"
        is_geared = "motor_kw" in context.given or ("motor_kw" in keys and "input_rpm" not in keys)
        name = "geared_torque_nm" if is_geared else name
    quantity = lexicon.quantities()[name]
    if quantity.table in ("ratings", "reducers", "characteristics", "motors"):
        part = None

    labels = [
        replace(a, unit=a.unit.of_kind(quantity.kind) or a.unit) if a.unit else a for a in labels
    ]
    units = [label.unit for label in labels if label.unit and label.unit.kind == quantity.kind]
    if quantity.lettered:
        # Among drawing letters, `M` is no metre.
        letter = next((label for label in labels if label.symbol), None)
        units = [
            a.unit
            for a in labels
            if a.unit and a.unit in units and not (a is letter and a.symbol == a.text)
        ]
    wrong = [
        a
        for a in labels
        if a.unit
        and a.unit.kind != quantity.kind
        and len(a.unit.printed) > 1
        and not (quantity.lettered and a.symbol == a.text)
    ]
    if wrong and not wrong[-1].given and not units and quantity.kind not in ("text", "number"):
        return unknown_label(wrong[-1].text, f"has a unit that does not suit {quantity.name}")
    if not units and context.unit and context.unit.kind == quantity.kind:
        units = [context.unit]

    if (
        units
        and any(label.symbol in ("GD", "GD2") for label in labels)
        and quantity.kind == "inertia"
    ):
        # GD² goes by the diameter, and the moment of inertia by the radius.
        units = [replace(units[-1], scale=units[-1].scale / 4)]

    symbols = [a for a in labels if a.symbol and not (a.unit in units and a.symbol == a.text)]
    forms = next((label.forms for label in reversed(labels) if label.forms), ())
    if symbols and not quantity.lettered:
        forms = tuple(f for f in context.forms if f.split("-")[0] == symbols[-1].symbol) or forms
    keeps_symbol = (
        quantity.lettered or quantity.table == "dimensions" or any(a.named for a in symbols)
    )
    if quantity.lettered and not part and len(symbols) > 1 and symbols[-2].is_letter:
        # Letters over letters name a group of columns.
        part = symbols[-2].symbol
    conditions = [condition for label in labels for condition in label.conditions]
    return Meaning(
        quantity=quantity,
        unit=units[-1] if units else None,
        part=part,
        symbol=symbols[-1].symbol if symbols and keeps_symbol else None,
        fit=next((label.fit for label in labels if label.fit), None),
        conditions=tuple(dict.fromkeys([*filter(None, [context.condition]), *conditions])),
        bound=bound
        or (
            None if any(label.quantity for label in labels) or quantity.lettered else context.bound
        ),
        forms=forms,
        second_unit=next((a.second_unit for a in reversed(labels) if a.unit in units[-1:]), None),
    )


def _doubt(name: str, labels: list[Label], context: Context) -> Unclear | None:
    """Why a rating or a mass may not be the reducer's own."""
    quantities = lexicon.quantities()
    if quantities[name].table not in ("ratings", "reducers") and name != "mass_kg":
        return None
    for label in labels:
        if label.keys == ("motor_kw",) and not label.unit:
            return unknown_label(label.text, "shows that the figures under it are a motor's")
    other = quantities.get(context.other_quantity or "")
    is_other = other and other.kind == "torque" and other.table not in ("ratings", "reducers")
    caption = context.doubt or (is_other and _is_plain_torque(labels) and context.caption)
    if not caption:
        return None
    cause = (
        f"By its caption “{caption}”, the table may not hold a reducer's own figures as printed."
    )
    fix = f"{rule_to_ignore('caption', caption)} (with no ignore, it is read)"
    return Unclear(labels[0].text if labels else caption, cause, fix)


def _is_plain_torque(labels: list[Label]) -> bool:
    """Whether they say "torque" and no more: neither "output" nor a symbol."""
    named = [label for label in labels if label.quantity]
    return bool(named) and all(
        a.quantity == "output_torque_nm" and not (a.formula or _SAYS_MORE.search(a.text))
        for a in named
    )


def _quantity(labels: list[Label], context: Context) -> str | None:
    """The innermost quantity in words; else one by symbol, by caption or by drawing letter."""
    named = [label for label in labels if label.quantity]
    in_words = [
        label for label in named if not label.formula or label.formula.name != label.quantity
    ]
    caption = lexicon.quantities().get(context.quantity or "")
    if named:
        specific = [label for label in in_words if label.quantity != "output_torque_nm"]
        name = (specific or named)[-1].quantity
        if lexicon.quantities()[named[-1].quantity or ""].refines == name:
            return named[-1].quantity
        is_narrower = caption and caption.kind == "torque" and _is_plain_torque(named)
        return caption.name if caption and (is_narrower or caption.refines == name) else name
    if any(label.is_letter for label in labels):
        kinds = [a.unit.kind for a in labels if a.unit and len(a.text) > 1]
        units = [*(a.unit for a in labels if a.symbol != a.text), context.other_unit]
        stated = {unit.kind for unit in units if unit}
        is_mass = any(label.symbol == "m" for label in labels)
        by_unit = _BY_UNIT.get(kinds[-1]) if kinds and (len(labels) > 1 or is_mass) else None
        if caption and caption.lettered:
            return caption.name
        # A letter with a unit of torque or speed is no dimension, but a symbol that is not known.
        return by_unit or ("dimension_mm" if stated <= {"length", "angle"} else None)
    return caption.name if caption and not caption.lettered else None
