"""The witnesses of a lane's labels: their words, and their formula symbols."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label
from pipeline.interpret.labels.qualifiers import FOREIGN, by_unit, narrowed
from pipeline.interpret.labels.witnesses.lanes import (
    RATING,
    TIERS,
    UNRELATED,
    WHOLE,
    Lane,
    Panel,
    Testimony,
    as_reading,
)
from pipeline.interpret.table.context import Context

_MECHANICAL = re.compile(r"(?i)mech|機械|机械")
_SAYS_RATING = re.compile(r"(?i)rating|capacity")
_BY_UNIT = {"inertia": "inertia_kgm2", "mass": "mass_kg"}
"""The quantities that a letter's unit alone identifies."""
_MANY_LETTERS = 4
_SIDES = {"input shaft": "input"}


class Wording(NamedTuple):
    """What a lane's labels say together. `unexplained` are the words that do not fit."""

    name: str | None
    unexplained: str


def words(panel: Panel) -> Iterator[Testimony]:
    """Words that are all understood prove a reading. With others among them they suggest it."""
    for lane in panel.lanes:
        name, unexplained = wording(lane)
        labels = lane.worded
        if any(label.is_unrelated for label in labels):
            yield Testimony(lane, UNRELATED, WHOLE, "its words name something else")
        elif name is not None:
            yield from _named(lane, as_reading(name), unexplained)


def _named(lane: Lane, reading: str, unexplained: str) -> Iterator[Testimony]:
    said = f"its label says “{lexicon.says(reading)}”"
    rivals = [name for a in lane.worded if (name := a.rival or a.contradicts)]
    for rival in rivals:
        yield Testimony(
            lane, as_reading(rival), 0.5, f"its label also says “{lexicon.says(rival)}”"
        )
    is_torque = reading in TIERS
    if unexplained and reading == RATING and is_bare_torque(lane.worded):
        # "Of motor", "breaking" or "limit" may be the word that is not understood.
        yield Testimony(lane, reading, 1, "its label says “torque”")
        if "limit" in lane.qualifiers:
            yield from (Testimony(lane, TIERS[at], 2 - at / 4, "it is a limit") for at in (1, 2))
    elif any("motor" in label.loose for label in lane.worded):
        yield Testimony(lane, reading, 1, f"{said}, and speaks of a motor")
    elif unexplained or any(a.rival or (a.contradicts and is_torque) for a in lane.worded):
        yield Testimony(lane, reading, 2.5 if rivals else 2, said)
    elif any(label.is_misspelt for label in lane.worded):
        yield Testimony(lane, reading, 3, f"{said}, but for one letter")
    else:
        yield Testimony(lane, reading, WHOLE, said)


def symbols(panel: Panel) -> Iterator[Testimony]:
    """A formula symbol speaks for itself, in a label of any language."""
    for lane in panel.lanes:
        formulas = [label.formula for label in lane.worded if label.formula]
        # Among a drawing's letters, `M1` and `P1` are letters too.
        if formulas and not lane.understood and (lane.unit or not _is_drawing(lane)):
            symbol = next(label.symbol for label in lane.worded if label.formula)
            reason = f"{symbol} is the symbol of the {lexicon.says(formulas[-1].name)}"
            is_told = any(each.reading == as_reading(formulas[-1].name) for each in lane.heard)
            yield Testimony(lane, as_reading(formulas[-1].name), 1 if is_told else 3, reason)


def _letters(lane: Lane) -> set[str | None]:
    return {h.label.symbol for row in lane.layout.head for h in row if h.label.is_drawn}


def _is_drawing(lane: Lane) -> bool:
    return lane.layout.lettered and len(_letters(lane)) > _MANY_LETTERS


def wording(lane: Lane) -> Wording:
    """Combine a lane's labels, outermost first, with its table's caption."""
    labels, context = lane.worded, lane.layout.context
    loose = frozenset().union(*(label.loose for label in labels))
    name = _key(labels) or _quantity(lane, labels, context)
    bounds = {label.bound for label in labels if label.bound}
    general = None if name else by_unit(lane.unit, loose | bounds)
    name = name or general
    left = loose
    if name and (loose or general or as_reading(name) == RATING):
        sides = {
            _SIDES[a.part]
            for a in labels
            if a.part in _SIDES and name in (*TIERS, "rated_torque_nm")
        }
        name, left = narrowed(name, loose | bounds | sides)
        left -= set() if as_reading(name) == RATING else bounds
    if name and (context.other_quantity or "").startswith("thermal"):
        is_mechanical = _MECHANICAL.search(context.caption or "")
        name = name if is_mechanical else narrowed(name, {"thermal"})[0]
    unexplained = [a.unknown if a.loose & left else a.stray for a in labels] + sorted(left & bounds)
    return Wording(None if name == "force" else name, " ".join(filter(None, unexplained)))


def _key(labels: tuple[Label, ...]) -> str | None:
    """The key that the innermost words name, unless a quantity stands over them."""
    if any(label.quantity for label in labels):
        return None
    telling = [a for a in labels if a.keys or a.unknown or a.part or a.is_letter]
    keys = telling[-1].keys if telling else ()
    return keys[0] if keys and keys[0] != "item" else None


def is_bare_torque(labels: tuple[Label, ...]) -> bool:
    """Whether they say "torque" and no more: neither "output" nor a symbol."""
    named = [label for label in labels if label.quantity]
    return bool(named) and all(
        a.quantity == RATING
        and not (a.formula or "output" in a.qualifiers or _SAYS_RATING.search(a.text))
        for a in named
    )


def _quantity(lane: Lane, labels: tuple[Label, ...], context: Context) -> str | None:
    """The innermost quantity in words; else one by symbol, by caption or by drawing letter."""
    named = [label for label in labels if label.quantity]
    caption = lexicon.quantities().get(context.quantity or "")
    if named:
        in_words = [a for a in named if not a.formula or a.formula.name != a.quantity]
        name = ([a for a in in_words if a.quantity != RATING] or named)[-1].quantity
        if lexicon.quantities()[named[-1].quantity or ""].refines == name:
            return named[-1].quantity
        is_narrower = caption and caption.kind == "torque" and is_bare_torque(labels)
        return caption.name if caption and (is_narrower or caption.refines == name) else name
    if any(label.is_letter for label in labels):
        return caption.name if caption and caption.lettered else _by_letter(lane, labels, context)
    is_foreign = any(FOREIGN in label.loose for label in labels)
    # A caption that counts, as "2-stage" does, names nothing that has a unit.
    is_count = caption and caption.kind == "number" and lane.unit
    return caption.name if caption and not (caption.lettered or is_foreign or is_count) else None


def _by_letter(lane: Lane, labels: tuple[Label, ...], context: Context) -> str | None:
    kinds = [a.unit.kind for a in labels if a.unit and len(a.text) > 1]
    is_mass = any(label.symbol == "m" for label in labels)
    if kinds and (len(labels) > 1 or is_mass) and kinds[-1] in _BY_UNIT:
        return _BY_UNIT[kinds[-1]]
    # `N` is a letter on a drawing, and a unit after "allowed".
    is_unit = "allowed" in lane.qualifiers
    units = [*(a.unit for a in labels if is_unit or a.symbol != a.text), context.other_unit]
    stated = {unit.kind for unit in units if unit}
    # A letter with a unit of torque or speed is no dimension, but a symbol that is not known.
    if not stated <= {"length", "angle"} or any(label.stray for label in labels):
        return None
    # So may a letter or two with no unit be.
    letters = _letters(lane)
    is_many = (len(letters) > 2 or not letters) and lane.layout.shape == "rating grid"
    is_captioned = context.quantity or (context.unit and context.unit.kind == "length")
    is_drawing = stated or is_many or is_captioned
    return "dimension_mm" if is_drawing or lane.layout.lettered else None
