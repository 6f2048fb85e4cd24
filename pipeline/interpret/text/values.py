"""A cell's plain text to a number, a range, a mark or a code."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from pipeline.interpret.text.units import Unit, parse_unit

FIT = r"(?:[A-Za-z]|[Jj][Ss])\d{1,2}"
_NUMBER = {
    ".": r"\d{1,3}(?:[, ']\d{3})+(?:\.\d+)?(?!\d)|\d+(?:\.\d+)?(?:[eE][+-]?\d{1,2}(?!\d))?|\.\d+",
    ",": r"[1-9]\d{0,2}(?:[. ']\d{3})+(?:,\d+)?(?!\d)|\d+(?:,\d+)?(?:[eE][+-]\d{1,2}(?!\d))?",
    # With no evidence for either mark, `1,250` and `1.250` are left as text.
    "?": r"\d{1,3}(?:[ ']\d{3})+(?!\d)"
    r"|(?![1-9]\d{0,2}\.\d{3}(?![\deE]))\d+(?:\.\d+)?(?:[eE][+-]?\d{1,2}(?!\d))?",
}
_VALUE = {
    mark: re.compile(
        rf"(?P<lead>[φ□※*≤<≥>≈]?|[<>]=)\s?(?P<a>-?(?:{number}))"
        rf"(?:\s?(?:~|\.\.\.?|-|to|bis)\s?(?P<b>{number}))?\s?(?P<rest>.*)"
    )
    for mark, number in _NUMBER.items()
}
_TIMES_TEN = re.compile(r"[x×X*·] ?10\^([+-]?\d{1,2})")
_TOLERANCE = re.compile(rf"(?:[hHmkjJgfFP]|[Jj][Ss])\d(?:\({FIT}\))?|\^\s?[+-][\d.]+\s?_\s?[-\d.]+")
_PAIR = re.compile(r"([^()\[\]]{1,30}?) ?(?:\(([^()]{1,30})\)|\[([^\[\]]{1,30})\]| / ([^/]{1,30}))")
_MARK = re.compile(r"[-*※☆★●○◎△▲■□×✓/]{1,3}|n/?a", re.I)
_LOOK_ALIKES = str.maketrans("OoIl|SB", "0011158")
_MAX_LENGTH = 200
_ABOUT = r"max\.?|maximum|approx\.?|ca\.?|about|up to|typ\.?|less than|до|не более|약|约|約|最大"
_BEFORE = re.compile(rf"^(?:{_ABOUT}|[~≦⩽])\s?(?=\d)", re.I)
_AFTER = re.compile(
    rf"\s?(?:\(?± ?[\d.,]+ ?%\)?|(?<![A-Za-z])(?:{_ABOUT}|or less|D\.?C\.?|A\.C\.)"
    r"|以下|以内|이하|[✓✔†∗*])$",
    re.I,
)
_ASIDE = re.compile(r"(.*?\S) ?((?:[(\[][^()\[\]]*(?:\([^()]*\))?[^()\[\]]*[)\]] ?)+|[=≈] ?\d.*)")
_LIST_MARKS = (r" ?/ ?(?=[\d≤<~-])", r" ?[;|・、] ?", r", ", r" (?=[\d-])", r",")


@dataclass(frozen=True, slots=True)
class Number:
    """A printed number, and one unit in its last printed place."""

    value: float
    step: float


@dataclass(frozen=True, slots=True)
class Value:
    """What a cell holds: one number, two for a range, or none for a mark or a code."""

    numbers: tuple[Number, ...] = ()
    mark: str | None = None
    unit: Unit | None = None
    fit: str | None = None
    aside: str | None = None

    @property
    def kind(self) -> str:
        """number, range, mark or text."""
        return "mark" if self.mark else ("text", "number", "range")[len(self.numbers)]


def to_number(text: str, decimal: str) -> Number:
    """Read digits that one of the number patterns matched."""
    digits = re.sub(r"[ ']", "", text)
    digits = digits.replace(".", "").replace(",", ".") if decimal == "," else digits
    exact = Decimal(digits.replace(",", ""))
    if len(exact.as_tuple().digits) > 14:
        # Binary floats written out in full, such as 0.8200000000000001.
        exact = Decimal(f"{float(exact):.12g}")
    exponent = exact.as_tuple().exponent
    return Number(float(exact), 10.0**exponent if isinstance(exponent, int) else 1.0)


@lru_cache(maxsize=65536)
def parse_value(text: str, decimal: str = ".") -> Value:
    """Read a cell. Text that is not wholly understood stays text."""
    if _MARK.fullmatch(text):
        return Value(mark=text)
    if text.startswith("1/") and parse_unit(text):
        return Value()
    if pair := _two_numbers(text, decimal):
        first, second, aside = pair
        if text.endswith("]") or (first.unit and second.unit):
            return replace(first, aside=aside)
    match = _VALUE[decimal].fullmatch(text) if len(text) < _MAX_LENGTH else None
    if match is None:
        return Value()
    numbers = tuple(to_number(match[name], decimal) for name in "ab" if match[name])
    rest = match["rest"].rstrip("*※†").strip()
    if len(numbers) == 2 and numbers[0].value > numbers[1].value and "~" not in text:
        return Value()
    if not rest:
        return Value(numbers, aside=match["lead"] or None)
    if power := _TIMES_TEN.fullmatch(rest):
        scaled = ([float(f"{x:.12f}e{power[1]}") for x in (n.value, n.step)] for n in numbers)
        return Value(tuple(Number(*each) for each in scaled))
    if _TOLERANCE.fullmatch(rest):
        return Value(numbers, fit=rest.lstrip("^").replace(" ", "").replace("_", "/"))
    if re.fullmatch(r"\([^()]*\)", rest):
        return Value(numbers, aside=rest[1:-1].strip())
    unit = parse_unit(rest)
    return Value(numbers, unit=unit) if unit else Value()


@lru_cache(maxsize=16384)
def figure_in(text: str, decimal: str) -> Value:
    """Read a cell that must hold a figure: `max. 3°`, `12 V D.C.`, `200 (45) [180 (40)]`.

    What stands in brackets after it is kept as its `aside`.
    """
    if len(text) >= _MAX_LENGTH:
        return Value()
    bare = _AFTER.sub("", _BEFORE.sub("", text))
    if (value := parse_value(bare, decimal)).kind != "text":
        return value
    if ends := re.fullmatch(r"(.+?) ?(?:~|-|\.\.\.?|to) ?(\d.*)", bare):
        low, high = (parse_value(end, decimal) for end in ends.groups())
        if low.kind == high.kind == "number" and low.unit and low.unit == high.unit:
            return Value(low.numbers + high.numbers, unit=high.unit)
    match = _ASIDE.fullmatch(bare)
    value = parse_value(_AFTER.sub("", match[1]), decimal) if match else Value()
    return replace(value, aside=match[2].strip()) if match and value.numbers else Value()


def figures_in(text: str, decimal: str, count: int | None = None) -> list[tuple[str, Value]]:
    """The figures of a list such as `72/112/130 N·m`, whose last unit holds for all.

    Nothing, unless it is a list, and of `count` figures if that is given.
    """
    for mark in _LIST_MARKS if len(text) < 4 * _MAX_LENGTH else ():
        texts = re.split(mark, text)
        if len(texts) == (count or max(len(texts), 2)):
            values = [figure_in(each, decimal) for each in texts]
            if all(value.kind != "text" for value in values):
                units = (replace(value, unit=value.unit or values[-1].unit) for value in values)
                return list(zip(texts, units, strict=True))
    return []


def in_two_units(
    text: str, decimal: str, second_unit: Unit | None
) -> tuple[Number, Number, Unit] | None:
    """The figures of `44.8 (396)` or `44.8 Nm / 396 lb-in`, and the unit of the second."""
    pair = _two_numbers(text, decimal)
    if pair is None:
        return None
    first, second, _ = pair
    unit = second.unit or second_unit
    return (first.numbers[0], second.numbers[0], unit) if unit else None


def _two_numbers(text: str, decimal: str) -> tuple[Value, Value, str] | None:
    """A number, another in brackets or after a slash, and the text of that other."""
    pair = _PAIR.fullmatch(text) if text.endswith((")", "]")) or "/" in text else None
    if pair is None:
        return None
    other = pair[2] or pair[3] or pair[4]
    first, second = parse_value(pair[1], decimal), parse_value(other, decimal)
    return (first, second, other) if first.kind == second.kind == "number" else None


def look_alike(text: str, decimal: str) -> Number | None:
    """The number that a text would be but for a look-alike character (O for 0, l for 1)."""
    if not re.search(r"\d", text) or re.match(r"[SB]\d", text):
        return None
    mended = text.translate(_LOOK_ALIKES)
    mended = mended.replace(".", ",") if decimal == "," else mended.replace(",", ".")
    if not re.fullmatch(r"\d+(?:[.,]\d+)?", mended) or len(mended) >= _MAX_LENGTH:
        return None
    return to_number(mended, decimal)
