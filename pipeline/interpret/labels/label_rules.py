"""The rules by which the words of one label bear on each other, in their order."""

import re
from dataclasses import replace
from functools import cache

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label
from pipeline.interpret.labels.lexicon import Term
from pipeline.interpret.labels.phrases import Found, Phrases
from pipeline.interpret.labels.qualifiers import FOREIGN, by_unit, narrowed
from pipeline.interpret.text.normalise import is_cjk

TORQUES = ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm")


@cache
def _qualifiers() -> Phrases[str]:
    tables = (lexicon.spellings(table).items() for table in ("qualifiers", "bounds"))
    return Phrases((text, name) for names in tables for name, each in names for text in each)


def qualifiers_in(text: str) -> frozenset[str]:
    """The qualifiers and bounds among a text's words."""
    return frozenset(each.meaning for each in _qualifiers().find(text))


def whole_qualifier(text: str) -> str | None:
    """The qualifier that a text is, with nothing else in it."""
    return next((e.meaning for e in _qualifiers().find(text) if e.end - e.start == len(text)), None)


def _unknown_symbol(label: Label, found: list[Found[Term]]) -> Label:
    """A letter on a drawing stands alone. Beside a term, three letters are an unknown word."""
    meant = [each for each in found if each.meaning.name not in ("", "plain", "allowed")]
    if found and not meant and label.symbol and not (label.formula or label.unit or label.stray):
        return replace(label, symbol=None, stray=label.text)
    is_word = not label.formula and re.fullmatch("[A-Za-z][a-z]{2}", label.symbol or "")
    if meant and is_word and label.quantity != "dimension_mm":
        return replace(label, symbol=None, stray=f"{label.stray} {label.symbol}".strip())
    return label


def _speed_by_side(label: Label, found: list[Found[Term]]) -> Label:
    """In `n out` the letter is the speed's symbol, and no newton."""
    sides = label.loose & {"input", "output"}
    is_bare = not (label.quantity or label.keys or label.stray) and label.loose == sides
    if is_bare and len(sides) == 1 and re.match(r"n\b", label.text):
        unit = label.unit if label.unit and label.unit.kind == "speed" else None
        keys = tuple(f"{side}_rpm" for side in sides)
        return replace(label, keys=keys, unit=unit, symbol=None, loose=frozenset())
    return label


def _translation(label: Label, found: list[Found[Term]]) -> Label:
    """Words in a second script may be unknown, if those in the first say all that is needed.

    A bare "torque" does not: the other language may say which.
    """
    if label.quantity and lexicon.quantities()[label.quantity].kind == "text":
        return replace(label, stray="", loose=frozenset(), is_unrelated=False)
    terms = [each for each in found if each.meaning.role not in ("filler", "qualifier")]
    # Two letters, such as "ID", translate nothing.
    terms = [e for e in terms if not re.fullmatch("[A-Za-z]{2}", label.text[e.start : e.end])]
    scripts = {_script(label.text[each.start : each.end]) for each in terms}
    stray = {_script(word) for word in re.findall(r"[^\W\d]", label.stray)}
    is_bare = label.quantity == "output_torque_nm" and label.qualifiers <= {"plain", "allowed"}
    has_words = "Latin" not in stray or len(re.findall(r"\b[A-Za-z]{3,}\b", label.text, re.A)) > 1
    if not (stray and scripts - stray and has_words) or is_bare:
        return label
    return replace(label, stray="", loose=label.loose if label.quantity else frozenset())


def _script(text: str) -> str:
    if is_cjk(text):
        return "CJK"
    return "Latin" if re.search("[A-Za-zÀ-ɏ]", text) else "other"


def _narrowed_by_words(label: Label, found: list[Found[Term]]) -> Label:
    """Qualifiers narrow the term beside them, or the unit's: "Momentary max. torque"."""
    words = label.loose | _shaft_or_bound(label)
    general = None if label.formula else by_unit(label.unit, words)
    name = label.quantity or (label.keys[0] if len(label.keys) == 1 else None) or general
    if name is None:
        return replace(label, loose=narrowed("", label.loose)[1])
    is_limit = name in ("output_torque_nm", "output_rpm", "input_rpm", *TORQUES)
    if not (label.loose - {"plain", "allowed"} or is_limit or name == general):
        return replace(label, loose=frozenset())
    meant, left = narrowed(name, words)
    if meant == "force":
        return label
    if name == general and label.symbol and label.symbol != label.text:
        label = replace(label, symbol=None, stray=f"{label.stray} {label.symbol}".strip())
    label = replace(label, loose=left & label.loose, composed=meant != label.quantity)
    if "max" not in left and label.bound == "max":
        label = replace(label, bound=None)
    if meant in lexicon.all_keys():
        return replace(label, keys=(meant,), quantity=None, composed=False)
    return replace(label, quantity=meant, keys=())


def _shaft_or_bound(label: Label) -> frozenset[str]:
    """A speed or a torque at a shaft is that side's, and "continuous" is then no condition."""
    kinds = {lexicon.entry(name).kind for name in (label.quantity, *label.keys) if name}
    sides = {"input shaft": "input", "output shaft": "output"}
    side = sides.get(label.part or "") if kinds & {"speed", "power"} else None
    return frozenset(filter(None, [side, "max" if label.bound == "max" else None]))


def _one_quantity(label: Label, found: list[Found[Term]]) -> Label:
    """Two terms agree if one narrows to the other, as in "Torque / Nenndrehmoment"."""
    if not (label.quantity and label.rival):
        return label
    first, second = (narrowed(n, label.qualifiers)[0] for n in (label.quantity, label.rival))
    if first != second:
        return label
    is_general = label.quantity == "output_torque_nm"
    return replace(label, quantity=label.rival if is_general else label.quantity, rival=None)


def _narrowed_by_symbol(label: Label, found: list[Found[Term]]) -> Label:
    """A symbol narrows a general word: "Output torque T2B"."""
    by_symbol = label.formula.name if label.formula and label.formula.role == "quantity" else None
    if label.keys == ("input_rpm",) and by_symbol == "max_input_rpm":
        return replace(label, keys=(), quantity="max_input_rpm", bound=None)
    if label.keys and label.bound:
        return replace(label, stray=label.text)
    if by_symbol in TORQUES and label.quantity == "output_torque_nm":
        return replace(label, quantity=by_symbol, bound=None)
    if by_symbol in TORQUES and label.quantity in TORQUES and by_symbol != label.quantity:
        return replace(label, rival=by_symbol)
    return label


def _whose(label: Label, found: list[Found[Term]]) -> Label:
    """A motor's weight or frame, and a stall torque, are no figures of the reducer."""
    quantity = lexicon.quantities().get(label.quantity or "")
    if quantity and quantity.table == "motors":
        return replace(label, loose=label.loose - {"motor"})
    is_foreign = FOREIGN in label.loose or (
        "motor" in label.loose and bool(quantity or label.keys) and not label.stray
    )
    # What is left of "$/peak Nm" is a price by the torque.
    is_foreign |= "no_load" in label.loose or bool(quantity and re.match(r"\W?/", label.text))
    is_foreign |= bool(quantity and quantity.kind in ("mass", "inertia") and "load" in label.loose)
    for each in (f for f in found if f.meaning == Term("qualifier", "without")):
        # "Without" excuses a motor or a brake that follows it, and not the want of the gears.
        before, after = map(qualifiers_in, (label.text[: each.start], label.text[each.end :]))
        is_foreign |= bool(quantity and (before & {"motor", FOREIGN} or "gear" in after))
    if "motor" in label.loose and label.keys == ("model",):
        return replace(label, keys=("motor_model",), loose=label.loose - {"motor"})
    return replace(label, is_unrelated=True) if is_foreign else label


RULES = (
    *(_speed_by_side, _unknown_symbol, _one_quantity, _narrowed_by_words, _translation),
    *(_narrowed_by_symbol, _whose),
)
