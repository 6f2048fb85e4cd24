"""A label's text taken apart into its terms, its unit, its symbol and what is left."""

import re
from dataclasses import replace
from functools import cache, lru_cache

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import NO_UNIT, Label
from pipeline.interpret.labels.label_rules import RULES, TORQUES, qualifiers_in, whole_qualifier
from pipeline.interpret.labels.lexicon import Term
from pipeline.interpret.labels.phrases import Found, Phrases
from pipeline.interpret.labels.qualifiers import FOREIGN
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
    for rule in RULES:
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
    if stated and stated[0].meaning.name in ("output_torque_nm", *TORQUES):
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
        if is_loose and (meant := whole_qualifier(masked[each.start : each.end])):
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
        qualifiers=qualifiers_in(masked),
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


def _is_unused(label: Label, found: Found[Term], masked: str) -> bool:
    role = found.meaning.role
    if role == "key" and found.meaning.name not in label.keys:
        return whole_qualifier(masked[found.start : found.end]) in label.loose
    return role == "unrelated" or (role == "qualifier" and found.meaning.name in label.loose)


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
