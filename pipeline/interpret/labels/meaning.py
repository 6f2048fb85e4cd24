"""A value's reading and its labels, to its quantity, unit and qualifiers."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label
from pipeline.interpret.labels.witnesses.lanes import RATING, Lane
from pipeline.interpret.labels.witnesses.words import wording
from pipeline.interpret.table.context import Context
from pipeline.interpret.table.entries import OUTPUT_SPEED
from pipeline.interpret.text.units import Unit

KEPT = "the words that are not understood are kept as its condition"
"""In the evidence of a value whose only condition is such words."""

_WHOLE_REDUCER = ("ratings", "reducers", "characteristics", "motors")
"""The tables whose figures belong to no part."""


@dataclass(frozen=True, slots=True)
class Meaning:
    """What the labels say of a value, apart from its keys."""

    quantity: lexicon.Quantity
    unit: Unit | None = None
    part: str | None = None
    symbol: str | None = None
    fit: str | None = None
    conditions: tuple[str, ...] = ()
    bound: str | None = None
    forms: tuple[str, ...] = ()
    second_unit: Unit | None = None
    evidence: str | None = None


def find_meaning(lane: Lane, labels: Sequence[Label], keys: Set[str]) -> Meaning:
    """The meaning of a value in a proven lane. `labels` are its own, outermost first."""
    context = lane.layout.context
    labels = labels if lane.worded is lane.labels else lane.worded
    part = next((a.part for a in reversed(labels) if a.part), context.part)
    quantity = lexicon.quantities()[_by_keys(lane.verdict.reading, context, keys)]
    if part in quantity.by_part:
        quantity, part = lexicon.quantities()[quantity.by_part[part]], None
    labels = [
        replace(a, unit=a.unit.of_kind(quantity.kind) or a.unit) if a.unit else a for a in labels
    ]
    units = _units(labels, quantity, context)
    symbols = [a for a in labels if a.symbol and not (a.unit in units and a.symbol == a.text)]
    keeps_symbol = quantity.lettered or quantity.table == "dimensions"
    # K1, K2 and K3 are the stiffnesses of three ranges of torque.
    keeps_symbol |= any(a.named or re.fullmatch(r"[Kk]\d", a.symbol or "") for a in symbols)
    stated = [context.condition, *(each for label in labels for each in label.conditions)]
    kept = _unexplained(lane, labels)
    evidence = [lane.verdict.evidence, KEPT if kept and not any(stated) else ""]
    return Meaning(
        quantity=quantity,
        unit=_as_inertia(units[-1], labels) if units else None,
        part=None if quantity.table in _WHOLE_REDUCER else part or _group(symbols, quantity),
        symbol=symbols[-1].symbol if symbols and keeps_symbol else None,
        fit=next((label.fit for label in labels if label.fit), None),
        conditions=tuple(dict.fromkeys(filter(None, [*stated, kept]))),
        bound=_bound(labels, quantity, context),
        forms=_forms(labels, symbols, quantity, context),
        second_unit=next((a.second_unit for a in reversed(labels) if a.unit in units[-1:]), None),
        evidence="; ".join(filter(None, evidence)) or None,
    )


def _by_keys(reading: str, context: Context, keys: Set[str]) -> str:
    """A rating is a single one, one at a speed, or what a named motor delivers."""
    if reading != RATING:
        return reading
    if "motor_kw" in context.given or ("motor_kw" in keys and "input_rpm" not in keys):
        return "geared_torque_nm"
    return "rated_torque_nm" if keys.isdisjoint(("input_rpm", OUTPUT_SPEED)) else RATING


def _units(labels: list[Label], quantity: lexicon.Quantity, context: Context) -> list[Unit]:
    # Among drawing letters, `M` is no metre.
    letter = next((a for a in labels if a.symbol), None) if quantity.lettered else None
    units = [
        a.unit
        for a in labels
        if a.unit and a.unit.kind == quantity.kind and not (a is letter and a.symbol == a.text)
    ]
    return units or [unit for unit in [context.unit] if unit and unit.kind == quantity.kind]


def _as_inertia(unit: Unit, labels: list[Label]) -> Unit:
    """GD² goes by the diameter, and the moment of inertia by the radius."""
    is_gd2 = unit.kind == "inertia" and any(label.symbol in ("GD", "GD2") for label in labels)
    return replace(unit, scale=unit.scale / 4) if is_gd2 and "f" not in unit.printed else unit


def _group(symbols: list[Label], quantity: lexicon.Quantity) -> str | None:
    """Letters over letters name a group of columns."""
    is_group = quantity.lettered and len(symbols) > 1 and symbols[-2].is_letter
    return symbols[-2].symbol if is_group else None


def _unexplained(lane: Lane, labels: list[Label]) -> str:
    """A word that is not understood is never dropped: beside a known term it is a condition."""
    is_by_symbol = all(label.formula and label.stray for label in labels if label.quantity)
    if not lane.verdict.evidence or (is_by_symbol and any(label.formula for label in labels)):
        return ""
    name, unexplained = wording(lane)
    return unexplained if name else ""


def _bound(labels: list[Label], quantity: lexicon.Quantity, context: Context) -> str | None:
    bound = next((label.bound for label in reversed(labels) if label.bound), None)
    if quantity.kind in ("torque", "speed") and quantity.table in ("ratings", "reducers"):
        return None
    is_captioned = not (quantity.lettered or any(label.quantity for label in labels))
    return bound or (context.bound if is_captioned else None)


def _forms(
    labels: list[Label], symbols: list[Label], quantity: lexicon.Quantity, context: Context
) -> tuple[str, ...]:
    forms = next((label.forms for label in reversed(labels) if label.forms), ())
    if symbols and not quantity.lettered:
        return tuple(f for f in context.forms if f.split("-")[0] == symbols[-1].symbol) or forms
    return forms
