"""A label's plain text to its meaning."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.qualifiers import narrowed
from pipeline.interpret.labels.stated_keys import (
    take_stated_keys,
    take_two_units,
    with_bracketed_unit,
)
from pipeline.interpret.profile import split_meaning
from pipeline.interpret.text.normalise import CJK, fold, is_cjk, lower, plain, squeeze
from pipeline.interpret.text.units import Unit, parse_unit

_GAP = "\x00"
_LETTERS = (
    r"[φθ]?\s?[A-Za-z]{1,2}\d?|[A-Z]{3,4}|[A-Za-z][a-zA-Z]{2}\d?|θ\d|b/a|[A-Za-z][12][A-Za-z]{1,3}"
)
_LETTER = re.compile(
    rf"(?P<fitted>φ?[A-Za-z]\d?)\s?(?P<fit>(?:Js|[hHmkP])[5-9])|(?P<symbol>{_LETTERS})"
    r"|(?P<pair>[A-Z]{1,2}\s?[×·]\s?[A-Z(][A-Z+ ·)]*)"
)
_GIVEN = re.compile(r"(?<![\w.^-])(\d[\d.,]*)\s?([A-Za-z][A-Za-z/.]*(?:\^?-1)?|1/min)?(?![\w^])")
_UNIT_KEYS = {
    "speed": "input_rpm",
    "power": "motor_kw",
    "frequency": "frequency_hz",
    "voltage": "V",
}
_ROLES = ("key", "quantity", "part", "condition", "bound")
_NUMBERED = ("size", "ratio", "input_rpm", "output_rpm")
_BY_UNIT = {"power": "input_power_kw"}
_TORQUES = ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm")
_IN_UNITS = re.compile(
    r"arc\W*min|[a-z1]*/min|min\^?-1|回?转/分"
    r"|(?<![a-z])(?:(?:lb|oz)f?s?\W{1,2}ins?|in\W{1,2}(?:lb|oz)f?s?)(?![a-z])"
)
_BREAK = re.compile(rf"[{_GAP}()\[\]\\:=@]|(?<=[{CJK}])(?=[!-.0-~])|(?<=[!-.0-~])(?=[{CJK}])")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_LIMIT_SYMBOL = re.compile(r"(?i)\b[a-z][12a]? ?(?:max|limit)\w*", re.ASCII)
_MAX_LENGTH = 400

NO_UNIT = re.compile(r"[(\[]?-{1,3}[)\]]?")
"""What stands for the unit of a plain number."""


@dataclass(frozen=True, slots=True)
class Label:
    """What a label says. `unknown` is the part of it that nothing explains.

    `given` holds keys whose value the label states itself, as in `50Hz` or `n1 = 1450 rpm`.
    `formula` is what the label means if it is read as a formula symbol rather than as a letter.
    `second_unit` is that of a second figure in each cell, as under `Nm (lb-in)`.
    `named` says that the profile gave the symbol its quantity, so that the symbol is kept.
    `composed` says that its quantity comes from a term and the words that narrow it.
    """

    text: str
    keys: tuple[str, ...] = ()
    quantity: str | None = None
    contradicts: str | None = None
    part: str | None = None
    conditions: tuple[str, ...] = ()
    bound: str | None = None
    unit: Unit | None = None
    second_unit: Unit | None = None
    symbol: str | None = None
    fit: str | None = None
    formula: lexicon.Term | None = None
    given: dict[str, str] = field(default_factory=dict)
    forms: tuple[str, ...] = ()
    named: bool = False
    composed: bool = False
    ignored: bool = False
    unknown: str = ""

    @property
    def is_letter(self) -> bool:
        """Whether it is a bare letter, as on a drawing."""
        return bool(self.symbol and not (self.quantity or self.keys or self.part or self.unknown))

    @property
    def is_words(self) -> bool:
        """Whether it holds a word of the vocabulary that qualifies a value."""
        return bool(self.quantity or self.part or self.conditions or self.forms or self.given)


@lru_cache(maxsize=16384)
def parse_label(text: str) -> Label:
    """Resolve a label through the vocabulary.

    Of a label in two languages one may be unknown, as long as the other is wholly understood.
    """
    if len(text) > _MAX_LENGTH:
        return Label(text, unknown=text)
    if unit := parse_unit(text.strip("()[] ")):
        letter = text if _LETTER.fullmatch(text) else None
        return Label(text, unit=unit, symbol=letter, formula=lexicon.symbol(text))
    rest, given = take_stated_keys(with_bracketed_unit(text))
    rest, units = take_two_units(rest)
    limit = re.search(r"\([^()]*[≤≥<>][^()]*\)", rest)
    if limit and (label := _in_words(rest.replace(limit[0], " "))).quantity:
        label = replace(label, conditions=(*label.conditions, limit[0][1:-1]))
    elif re.search(r"[≤≥<>]", text) and re.search(r"[A-Za-z]", text):
        return Label(text, conditions=(text,))
    else:
        label = _in_words(rest)
    if label.unknown and (bare := _without_remarks(rest)) != rest:
        label = _in_words(bare)
    if units:
        label = replace(label, unit=units[0], second_unit=units[1])
    keys = tuple(key for key in label.keys if key not in given)
    return replace(label, text=text, given=label.given | given, keys=keys)


def _without_remarks(text: str) -> str:
    """The text less a row's number and the remarks that change nothing."""
    return lexicon.remark_pattern().sub(" ", re.sub(r"^\d\d? (?=[A-Z][a-z]{2})", "", text))


def _in_words(text: str) -> Label:
    found, rest = _words(squeeze(re.sub(r"^\d\d?\. |\(\d\)", "", text)))
    # The language that names the quantity is the one that qualifies it.
    first = next((cjk for term, cjk in found if term.role == "quantity"), None)
    own = [term for term, cjk in found if first in (None, cjk)]
    names = {role: [term.name for term in own if term.role == role] for role in _ROLES}
    label = _leftovers(
        Label(
            text,
            keys=tuple(dict.fromkeys(names["key"])),
            quantity=next(iter(names["quantity"]), None),
            part=next(iter(names["part"]), None),
            conditions=tuple(dict.fromkeys(names["condition"])),
            bound=next(iter(names["bound"]), None),
        ),
        rest,
    )
    if label.unit is None and (ending := re.search(r"(?i)(?:put|worm)[ _](rpm|hp|kw)\W*$", text)):
        label = replace(label, unit=parse_unit(ending[1]))
    meant = [(term, cjk) for term, cjk in found if term.role != "filler"]
    stated = [(term, cjk) for term, cjk in meant if term.role == "quantity"]
    if stated and label.keys == ("motor_kw",) and meant[0][0].name == "motor_kw":
        # "Motor weight" is not the reducer's.
        is_motors = lexicon.quantities()[stated[0][0].name].table == "motors"
        label = label if is_motors else replace(label, unknown=text, quantity=None, keys=())
    elif stated:
        rivals = [t.name for t, cjk in stated if cjk != stated[0][1] and t != stated[0][0]]
        label = replace(label, keys=(), contradicts=next(iter(rivals), None))
    if found and not meant and label.is_letter and not (label.formula or label.unit):
        # A letter on a drawing stands alone: "Md zul." is a symbol that is not known.
        label = replace(label, symbol=None, unknown=text)
    elif meant and label.quantity != "dimension_mm" and _is_short_word(label):
        # Beside a term, three letters are a word or a unit that is not known: "Speed out".
        label = replace(label, symbol=None, unknown=f"{label.unknown} {label.symbol}".strip())
    if label.unknown and _understood(label, meant):
        label = replace(label, unknown="")
    return _narrowed(_qualified(label))


def _is_short_word(label: Label) -> bool:
    return not label.formula and re.fullmatch("[A-Za-z][a-z]{2}", label.symbol or "") is not None


def _qualified(label: Label) -> Label:
    """Words that mean nothing alone may narrow the term beside them: "Momentary max. torque"."""
    by_unit = _BY_UNIT.get(label.unit.kind) if label.unit and label.unknown else None
    name = label.quantity or next(iter(label.keys), None) or by_unit
    is_max = label.bound == "max"
    is_open = label.unknown or (is_max and name in ("output_torque_nm", "output_rpm", *_TORQUES))
    if name is None or not is_open or len(label.keys) > 1 or label.bound == "min":
        return label
    meant = narrowed(name, label.unknown, is_max)
    if meant is None:
        return label
    if meant in lexicon.all_keys():
        return replace(label, keys=(meant,), unknown="", bound=None)
    return replace(label, quantity=meant, keys=(), unknown="", bound=None, composed=True)


def _narrowed(label: Label) -> Label:
    """A symbol or a "max" narrows a general word: "Output torque T2B", "Max. motor speed"."""
    by_symbol = label.formula.name if label.formula and label.formula.role == "quantity" else None
    if label.keys == ("input_rpm",) and (label.bound == "max" or by_symbol == "max_input_rpm"):
        return replace(label, keys=(), quantity="max_input_rpm", bound=None)
    if label.keys and label.bound:
        return replace(label, unknown=label.text)
    if by_symbol in _TORQUES and label.quantity == "output_torque_nm":
        return replace(label, quantity=by_symbol, bound=None)
    if by_symbol in _TORQUES and label.quantity in _TORQUES and by_symbol != label.quantity:
        return replace(label, unknown=label.text)
    return label


def _understood(label: Label, meant: list[tuple[lexicon.Term, bool]]) -> bool:
    if label.quantity and lexicon.quantities()[label.quantity].kind == "text":
        return True
    scripts = {cjk for _, cjk in meant}
    latin_left = re.search("[A-Za-z]", label.unknown) is not None
    latin_words = len(re.findall("[A-Za-z]{3,}", label.text))
    return (True in scripts and not is_cjk(label.unknown) and latin_words > 1) or (
        False in scripts and not latin_left and is_cjk(label.unknown)
    )


def _words(text: str) -> tuple[list[tuple[lexicon.Term, bool]], str]:
    """The terms in a text, each with whether it is Japanese or Chinese, and the text less them."""
    small = lower(text)
    # A unit or a symbol is no word, though `min`, `max` and `in` can be part of one.
    spans = [m.span() for m in _IN_UNITS.finditer(small)]
    spans += [m.span() for m in _BRACKETED.finditer(text) if parse_unit(m[1])]
    spans += [
        m.span() for m in _LIMIT_SYMBOL.finditer(text) if lexicon.symbol(m[0].replace(" ", ""))
    ]
    for start, end in spans:
        small = small[:start] + "#" * (end - start) + small[end:]
    found, rest, position = [], "", 0
    for match in lexicon.term_pattern().finditer(small):
        found.append((lexicon.terms()[match[1]], is_cjk(match[1])))
        rest += text[position : match.start()] + _GAP
        position = match.end()
    return found, rest + text[position:]


def _leftovers(label: Label, rest: str) -> Label:
    """Find the unit, the symbol and any stated key among what the words left over."""
    pieces = [rest] if _LETTER.fullmatch(rest) else _BREAK.split(rest)
    unknown: list[str] = []
    for piece in (p.strip(" *,./·・_#") for p in reversed(pieces)):
        if piece and not (label.unit or _LETTER.fullmatch(rest)):
            words = piece.split(" ")
            for i in range(max(0, len(words) - 8), len(words)):
                if unit := parse_unit(" ".join(words[i:])):
                    if not (i and words[i - 1][-1].isdigit() and _GIVEN.fullmatch(words[i - 1])):
                        label, piece = replace(label, unit=unit), " ".join(words[:i])
                    break
        piece = piece.strip(" ,/")
        if not piece or NO_UNIT.fullmatch(piece):
            continue
        if term := lexicon.symbol(piece.replace(" ", ""), has_unit=label.unit is not None):
            label = replace(label, formula=term, symbol=piece)
        elif match := _LETTER.fullmatch(piece):
            symbol = match["symbol"] or match["fitted"] or match["pair"]
            label = replace(label, symbol=symbol.replace(" ", ""), fit=match["fit"])
        else:
            unknown.insert(0, piece)
    return _stated(label, unknown)


def _stated(label: Label, pieces: list[str]) -> Label:
    """A number in a label is the value of the key that its unit, or else the label, names."""
    named = [*label.keys, *([label.formula.name] if label.formula and not label.quantity else [])]
    unknown = []
    for piece in pieces:
        match = _GIVEN.fullmatch(piece)
        unit = parse_unit(match[2]) if match and match[2] else None
        key = _UNIT_KEYS.get(unit.kind) if unit else None
        key = "output_rpm" if key == "input_rpm" and "output_rpm" in named else key
        if match and not match[2] and named and named[0] in _NUMBERED:
            key = named[0]
        if key is None:
            unknown.append(piece)
            continue
        formula = label.formula if label.formula and label.formula.name != key else None
        label = replace(
            label,
            given={**label.given, key: piece},
            keys=tuple(k for k in label.keys if k != key),
            symbol=label.symbol if formula == label.formula else None,
            formula=formula,
        )
    return replace(label, unknown=" ".join(unknown))


def by_formula(label: Label) -> Label:
    """The label with its symbol read as in a formula, where no word says otherwise."""
    term = label.formula
    if term is None or label.quantity or label.keys:
        return label
    if term.role == "key":
        return replace(label, keys=(term.name,), symbol=None)
    return replace(label, quantity=term.name)


class Labeller:
    """Resolves the labels of one table: through the profile first, then the vocabulary."""

    def __init__(self, meanings: dict[str, str], forms: dict[str, str]) -> None:
        self._meanings = {_exact(text): meaning for text, meaning in meanings.items()}
        self._forms = forms
        self._known: dict[str, Label] = {}

    def __call__(self, text: str) -> Label:
        if text not in self._known:
            self._known[text] = self._resolve(text)
        return self._known[text]

    def _resolve(self, text: str) -> Label:
        if meaning := self._meanings.get(_exact(text)):
            return _from_profile(text, meaning)
        label = parse_label(text)
        if (
            not label.quantity
            and (label.unknown or not label.keys)
            and (forms := find_forms(self._forms, [text]))
        ):
            return Label(text, forms=forms)
        return label


def _exact(text: str) -> str:
    """Case tells drawing letters apart, and nothing else."""
    text = plain(text)
    return text if len(text) <= 2 else fold(text)


def _from_profile(text: str, meaning: str) -> Label:
    name, spelled = split_meaning(meaning)
    own = parse_label(text)
    unit = parse_unit(plain(spelled)) if spelled else None if own.symbol == text else own.unit
    label = Label(text, unit=unit, given=own.given)
    role, _, rest = name.partition(":")
    if not name:
        return replace(own, unit=unit, unknown="")
    if name == "ignore":
        return Label(text, ignored=True)
    if role == "part":
        return replace(label, part=rest.strip())
    if role == "condition" and rest:
        return replace(label, conditions=(rest.strip(),))
    if name in lexicon.all_keys():
        return replace(label, keys=(name,))
    return replace(label, quantity=name, symbol=own.symbol, named=own.symbol == text)


def find_forms(patterns: dict[str, str], texts: list[str]) -> tuple[str, ...]:
    """The mounting forms in the texts, by the first of the profile's patterns that finds any."""
    for pattern, template in patterns.items():
        found = [expand(m, template) for text in texts for m in re.finditer(pattern, text)]
        if found:
            return tuple(dict.fromkeys(form for each in found for form in each.split("|") if form))
    return ()


def expand(match: re.Match[str], template: str) -> str:
    """Fill `\\1`, `\\2` and so on in a profile's template; a group that took no part is empty."""
    groups = match.groups("")
    return re.sub(r"\\([1-9])", lambda m: "".join(groups[int(m[1]) - 1 : int(m[1])]), template)
