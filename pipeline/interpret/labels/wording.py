"""What the words, the symbol and the unit of one label say."""

import re
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.lexicon import Term
from pipeline.interpret.labels.phrases import Found, Phrases
from pipeline.interpret.labels.qualifiers import FOREIGN, by_unit, narrowed
from pipeline.interpret.labels.stated_keys import (
    spelled_out,
    take_stated_keys,
    take_two_units,
    with_bracketed_unit,
)
from pipeline.interpret.text.normalise import CJK, is_cjk, lower, squeeze
from pipeline.interpret.text.units import Unit, misspelt_unit, parse_unit

_GAP = "\x00"
_LETTERS = (
    r"[φθ]?\s?[A-Za-z]{1,2}\d?|[A-Z]{3,4}|[A-Za-z][a-zA-Z]{2}\d?|θ\d|b/a|[A-Za-z][12][A-Za-z]{1,3}"
)
_LETTER = re.compile(
    rf"(?P<fitted>φ?[A-Za-z]\d?)\s?(?P<fit>(?:Js|[hHmkP])[5-9])|(?P<symbol>{_LETTERS})"
    r"|(?P<pair>[A-Z]{1,2}\s?[×·]\s?[A-Z(][A-Z+ ·)]*)"
)
_GIVEN = re.compile(
    r"(?<![\w.^-])(\d[\d.,']*)\s?([^\W\d](?:[^\W\d]|[/.])*(?:\^?-1)?|1/min)?(?![\w^])"
)
_UNIT_KEYS = {
    "speed": "input_rpm",
    "power": "motor_kw",
    "frequency": "frequency_hz",
    "voltage": "V",
}
_NUMBERED = ("size", "ratio", "input_rpm", "output_rpm")
_TORQUES = ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm")
_LOOSE_KEYS = ("model", "motor_kw", "item", "aside", "form", "series")
_IN_UNITS = re.compile(
    r"arc\W*min|[a-z1]*/min|min\^?-1|回?转/分|\bd/d\b|\br\.p\.m"
    r"|(?<![a-z])(?:(?:lb|oz)f?s?\W{1,2}ins?|in\W{1,2}(?:lb|oz)f?s?)(?![a-z])"
)
_BREAK = re.compile(rf"[{_GAP}()\[\]\\:=@]|(?<=[{CJK}])(?=[!-.0-~])|(?<=[!-.0-~])(?=[{CJK}])")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_LIMIT_SYMBOL = re.compile(r"(?i)\b[a-z][12a]? ?(?:max|limit)\w*(?: [A-Z]\b)?", re.ASCII)
_PUNCTUATION = " *∗,.;/·・_#-'&、"
_MAX_LENGTH = 400

NO_UNIT = re.compile(r"[(\[]?-{1,3}[)\]]?")
"""What stands for the unit of a plain number."""


@dataclass(frozen=True, slots=True)
class Label:
    """What a label says. Nothing in it is dropped: `unknown` is what nothing explains.

    `stray` is the part of that which is in no language's file, and `loose` are the known qualifiers
    that found no term to suit. `qualifiers` are all that it holds, also within a term.
    `rival` is a second quantity that it names. If that is in another script, it `contradicts`.
    `given` holds keys whose value the label states itself, as in `50Hz` or `n1 = 1450 rpm`.
    `formula` is what the label means if it is read as a formula symbol rather than as a letter.
    `second_unit` is that of a second figure in each cell, as under `Nm (lb-in)`.
    `answered` says that the profile gave the meaning; `named`, to a symbol, which is then kept.
    `composed` says that its quantity comes from a term and the words that narrow it.
    """

    text: str
    keys: tuple[str, ...] = ()
    quantity: str | None = None
    rival: str | None = None
    contradicts: str | None = None
    part: str | None = None
    conditions: tuple[str, ...] = ()
    bound: str | None = None
    unit: Unit | None = None
    second_unit: Unit | None = None
    symbol: str | None = None
    fit: str | None = None
    formula: Term | None = None
    given: dict[str, str] = field(default_factory=dict)
    forms: tuple[str, ...] = ()
    qualifiers: frozenset[str] = frozenset()
    loose: frozenset[str] = frozenset()
    answered: bool = False
    named: bool = False
    composed: bool = False
    is_misspelt: bool = False
    is_unrelated: bool = False
    ignored: bool = False
    unknown: str = ""
    stray: str = ""

    @property
    def is_letter(self) -> bool:
        """Whether it is a bare letter, as on a drawing."""
        return bool(self.symbol and not (self.quantity or self.keys or self.part or self.unknown))

    @property
    def is_words(self) -> bool:
        """Whether it holds a word of the vocabulary that qualifies a value."""
        return bool(self.quantity or self.part or self.conditions or self.forms or self.given)


@cache
def _terms() -> Phrases[Term]:
    def role(name: str) -> str:
        if name in lexicon.quantities():
            return "quantity"
        return "key" if name in lexicon.all_keys() else name

    entries = [
        (t, Term(role(n), n)) for n, each in lexicon.spellings("terms").items() for t in each
    ]
    for table in ("conditions", "parts", "bounds", "qualifiers"):
        names = lexicon.spellings(table).items()
        entries += [(text, Term(table[:-1], name)) for name, each in names for text in each]
    fillers = [(text, Term("filler", "")) for text in lexicon.spellings("lists")["filler"]]
    return Phrases([*entries, *fillers])


@cache
def _qualifiers() -> Phrases[str]:
    tables = (lexicon.spellings(table).items() for table in ("qualifiers", "bounds"))
    return Phrases((text, name) for names in tables for name, each in names for text in each)


@lru_cache(maxsize=16384)
def parse_label(text: str) -> Label:
    """Read a label through the vocabulary."""
    if len(text) > _MAX_LENGTH:
        return Label(text, unknown=text, stray=text)
    bare = text.strip("()[] ")
    if unit := parse_unit(bare) or misspelt_unit(bare):
        letter = text if _LETTER.fullmatch(text) else None
        return Label(text, unit=unit, symbol=letter, formula=lexicon.symbol(text))
    rest, given = take_stated_keys(with_bracketed_unit(spelled_out(text)))
    rest, units = take_two_units(rest)
    unit = units[0] if units else None
    limit = re.search(r"\([^()]*[≤≥<>][^()]*\)", rest)
    if limit and (label := _in_words(rest.replace(limit[0], " "), unit)).quantity:
        label = replace(label, conditions=(*label.conditions, limit[0][1:-1]))
    elif re.search(r"[≤≥<>]", text) and re.search(r"[A-Za-z]", text):
        return Label(text, conditions=(text,))
    else:
        label = _in_words(rest, unit)
    if label.unknown and (shorter := _without_remarks(rest)) != rest:
        label = _in_words(shorter, unit)
    if units:
        label = replace(label, unit=units[0], second_unit=units[1])
    keys = tuple(key for key in label.keys if key not in given)
    return replace(label, text=text, given=label.given | given, keys=keys)


def _without_remarks(text: str) -> str:
    """The text less a row's number and the remarks that change nothing."""
    unnumbered = re.sub(r"^\d\d?(?:\.\d\d?)? ?(?=[A-Z][a-z]{2}|[A-Z][a-z] )", "", text)
    return lexicon.remark_pattern().sub(" ", unnumbered)


def _in_words(text: str, unit: Unit | None) -> Label:
    text = squeeze(re.sub(r"^\d\d?\. |\(\d\)", "", text))
    masked = _masked(text)
    found = [each for each in _terms().find(masked) if not _is_letter(text, each)]
    rest = text
    for each in reversed(found):
        rest = rest[: each.start] + _GAP + rest[each.end :]
    label = _leftovers(_from_terms(Label(text, unit=unit), found, masked), rest)
    if label.unit is None and (ending := re.search(r"(?i)(?:put|worm)[ _](rpm|hp|kw)\W*$", text)):
        label = replace(label, unit=parse_unit(ending[1]))
    for rule in _RULES:
        label = rule(label, found)
    unused = [text[each.start : each.end] for each in found if _is_unused(label, each, masked)]
    return replace(label, unknown=" ".join([*unused, label.stray]).strip())


def _masked(text: str) -> str:
    """A unit or a symbol is no word, though `min`, `max` and `in` can be part of one."""
    spans = [m.span() for m in _IN_UNITS.finditer(lower(text))]
    spans += [m.span() for m in _BRACKETED.finditer(text) if parse_unit(m[1])]
    spans += [
        m.span() for m in _LIMIT_SYMBOL.finditer(text) if lexicon.symbol(m[0].replace(" ", ""))
    ]
    for start, end in spans:
        text = text[:start] + "#" * (end - start) + text[end:]
    return text


def _is_letter(text: str, found: Found[Term]) -> bool:
    """Whether a short word is rather a letter on a drawing, a unit, or the start of a symbol."""
    word = text[found.start : found.end]
    if len(word) > 3 or not word.isascii():
        return False
    if found.meaning.role in ("quantity", "key", "unrelated", "bound", "condition"):
        return False
    has_words = re.search(rf"[^\W\d{CJK}]{{4}}", text) is not None
    is_symbol = text[found.end : found.end + 1].isdigit() or (word.isupper() and not text.isupper())
    if found.meaning.name not in ("plain", ""):
        return word == text and word.isupper()
    return (not has_words or is_symbol) and word != "in"


def _qualifiers_in(text: str) -> frozenset[str]:
    return frozenset(each.meaning for each in _qualifiers().find(text))


def _from_terms(label: Label, found: list[Found[Term]], masked: str) -> Label:
    """The first quantity holds, with the words of its own script."""

    def script(each: Found[Term]) -> bool:
        return is_cjk(masked[each.start : each.end])

    stated = [each for each in found if each.meaning.role == "quantity"]
    own = [each for each in found if not stated or script(each) == script(stated[0])]

    def names(role: str) -> list[str]:
        return list(dict.fromkeys(e.meaning.name for e in own if e.meaning.role == role))

    others = [e.meaning.name for e in stated if e not in own and e.meaning != stated[0].meaning]
    keys = names("key")
    if stated and stated[0].meaning.name in ("output_torque_nm", *_TORQUES):
        # No translation may lose the word that says which torque it is.
        is_bare = stated[0].meaning.name == "output_torque_nm" and not names("qualifier")
        said = (e for e in found if e.meaning.role == "qualifier" and e not in own)
        own += [e for e in said if e.meaning.name == FOREIGN or (is_bare and not others)]
    # Beside another term, "gearbox", "motor" and "rating" only qualify it.
    has_term = bool(stated) or not set(keys) <= set(_LOOSE_KEYS)
    has_term |= len(keys) > 1 and "series" in keys
    loose = set(names("qualifier"))
    for each in own if has_term else ():
        is_loose = each.meaning.role == "key" and each.meaning.name in _LOOSE_KEYS
        if is_loose and (meant := _whole_qualifier(masked[each.start : each.end])):
            loose.add(meant)
            keys = [key for key in keys if key != each.meaning.name]
    return replace(
        label,
        keys=() if stated else tuple(keys),
        quantity=next(iter(names("quantity")), None),
        rival=next(iter(names("quantity")[1:]), None),
        contradicts=next(iter(others), None),
        part=next(iter(names("part")), None),
        conditions=tuple(names("condition")),
        bound=next(iter(names("bound")), None),
        qualifiers=_qualifiers_in(masked),
        loose=frozenset(loose),
        is_misspelt=any(each.is_misspelt for each in own),
        # A ratio of inertias is no inertia.
        is_unrelated=bool(
            names("unrelated")
            or (
                stated
                and own[-1].meaning.name == "ratio"
                and stated[0].end + 1 >= own[-1].start
                and stated[0].meaning.name != "actual_ratio"
            )
        ),
    )


def _whole_qualifier(text: str) -> str | None:
    return next((e.meaning for e in _qualifiers().find(text) if e.end - e.start == len(text)), None)


def _is_unused(label: Label, found: Found[Term], masked: str) -> bool:
    role = found.meaning.role
    if role == "key" and found.meaning.name not in label.keys:
        return _whole_qualifier(masked[found.start : found.end]) in label.loose
    return role == "unrelated" or (role == "qualifier" and found.meaning.name in label.loose)


def _unknown_symbol(label: Label, found: list[Found[Term]]) -> Label:
    """A letter on a drawing stands alone. Beside a term, three letters are an unknown word."""
    meant = [each for each in found if each.meaning.name not in ("", "plain", "allowed")]
    if found and not meant and label.symbol and not (label.formula or label.unit or label.stray):
        return replace(label, symbol=None, stray=label.text)
    is_word = not label.formula and re.fullmatch("[A-Za-z][a-z]{2}", label.symbol or "")
    if meant and is_word and label.quantity != "dimension_mm":
        return replace(label, symbol=None, stray=f"{label.stray} {label.symbol}".strip())
    return label


def _translation(label: Label, found: list[Found[Term]]) -> Label:
    """Words in a second script may be unknown, if those in the first say all that is needed.

    A bare "torque" does not: the other language may say which.
    """
    if label.quantity and lexicon.quantities()[label.quantity].kind == "text":
        return replace(label, stray="", loose=frozenset(), is_unrelated=False)
    terms = [each for each in found if each.meaning.role not in ("filler", "qualifier")]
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
    is_limit = name in ("output_torque_nm", "output_rpm", "input_rpm", *_TORQUES)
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
    if by_symbol in _TORQUES and label.quantity == "output_torque_nm":
        return replace(label, quantity=by_symbol, bound=None)
    if by_symbol in _TORQUES and label.quantity in _TORQUES and by_symbol != label.quantity:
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
        before, after = map(_qualifiers_in, (label.text[: each.start], label.text[each.end :]))
        is_foreign |= bool(quantity and (before & {"motor", FOREIGN} or "gear" in after))
    if "motor" in label.loose and label.keys == ("model",):
        return replace(label, keys=("motor_model",), loose=label.loose - {"motor"})
    return replace(label, is_unrelated=True) if is_foreign else label


_RULES = (
    *(_unknown_symbol, _one_quantity, _narrowed_by_words, _translation),
    *(_narrowed_by_symbol, _whose),
)


def _leftovers(label: Label, rest: str) -> Label:
    """Find the unit, the symbol and any stated key among what the words left over."""
    is_letter = _LETTER.fullmatch(rest)
    unknown: list[str] = []
    for piece in reversed([rest] if is_letter else _BREAK.split(rest)):
        piece = piece.strip() if parse_unit(piece.strip()) else piece.strip(_PUNCTUATION)
        if piece and not is_letter:
            label, piece = _take_unit(label, piece)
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


def _take_unit(label: Label, piece: str) -> tuple[Label, str]:
    """The last unit holds. A label in several languages may repeat it."""
    words = piece.split(" ")
    for i in range(max(0, len(words) - 8), len(words)):
        if unit := parse_unit(" ".join(words[i:])):
            is_figure = i and words[i - 1][-1].isdigit() and _GIVEN.fullmatch(words[i - 1])
            is_again = label.unit and (unit.kind, unit.scale) == (label.unit.kind, label.unit.scale)
            is_again = is_again and len(unit.printed) > 1 and label.keys != ("item",)
            if not is_figure and (label.unit is None or is_again):
                return replace(label, unit=label.unit or unit), " ".join(words[:i])
            break
    return label, piece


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
    return replace(label, stray=" ".join(unknown))


def by_formula(label: Label) -> Label:
    """The label with its symbol read as in a formula, where no word says otherwise."""
    term = label.formula
    if term is None or label.quantity or label.keys:
        return label
    if term.role == "key":
        return replace(label, keys=(term.name,), symbol=None)
    return replace(label, quantity=term.name)
