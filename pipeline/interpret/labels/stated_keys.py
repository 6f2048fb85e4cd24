"""The parts of a label that its words would misread: a stated ratio or speed, and its units."""

import re

from pipeline.interpret.text.units import Unit, parse_unit, unit_of_words

SPEED_UNIT = r"(?:rpm|r\.p\.m\.?|(?:r|rev|U|1|tr|giri)/min|min\^?-1|об/мин|мин\^?-1|d/d)"
_SPEED = rf"(?P<figure>\d[\d.,']* ?{SPEED_UNIT})"
_IN, _OUT = "(?:input|入力|输入|輸入)", "(?:output|出力|输出|輸出)"
_AT = r"(?:\bat|\bbei|@)"
_STATED = [
    ("ratio", r"(?:\b(?:at|bei) )?(?<![A-Za-z])i ?= ?(?P<figure>\d[\d.,]*(?: ?: ?1\b)?)"),
    ("output_rpm", rf"{_AT} ?{_SPEED} ?{_OUT}(?: speed)?"),
    ("output_rpm", rf"(?:{_AT} ?)?{_OUT} ?{_SPEED}"),
    ("input_rpm", rf"{_AT} ?{_SPEED} ?{_IN}(?: speed)?"),
    ("input_rpm", rf"^{_SPEED} ?{_IN}(?: speed)?$"),
    ("input_rpm", rf"(?:{_AT} ?)?{_IN} ?{_SPEED}"),
    ("input_rpm", rf"(?:{_AT} ?)?\bn[1e](?: ?= ?| ){_SPEED}"),
    ("input_rpm", rf"@ ?{_SPEED}"),
]
_PATTERNS = [(key, re.compile(pattern, re.I)) for key, pattern in _STATED]
_TWO_UNITS = re.compile(r"(.*?)[)\]]? ?(?:[(\[]([^()\[\]]+)[)\]]| / ([^()\[\]]+)[)\]]?)")
_NESTED = re.compile(r"[(\[]([^()\[\]]+?) ?[(\[]([^()\[\]]+)[)\]][)\]]")


def take_stated_keys(text: str) -> tuple[str, dict[str, str]]:
    """The text less each `i = 5` or `at 1750 rpm input`, and the keys that these state."""
    given: dict[str, str] = {}
    for key, pattern in _PATTERNS if re.search(r"\d", text) else ():
        matches = list(pattern.finditer(text))
        if len(matches) == 1 and key not in given:
            given[key] = matches[0]["figure"]
            text = text.replace(matches[0][0], " ")
    return text.strip(), given


def spelled_out(text: str) -> str:
    """`max_speed_rad_s` or `maxSpeedRpm` as words and a unit, and words that a line broke whole."""
    text = re.sub(r"(?<=[^\W\dA-Z]{2})- (?=[a-zа-яäöü]{2})(?!(?:and|und|or|oder)\b)", "", text)
    if not re.search(r"[^\W_]_[^\W_]|[a-z]{3}[A-Z][a-zA-Z]{2}", text):
        return text
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})", " ", text)
    words = spaced.replace("_", " ").split()
    for length in range(min(len(words) - 1, 4), 0, -1):
        unit = unit_of_words(words[-length:])
        # `speed_in` is no length.
        if unit and unit.printed.lower() != "in":
            return f"{' '.join(words[:-length])} ({unit.printed})"
    return " ".join(words)


def with_bracketed_unit(text: str) -> str:
    """`n1/r/min`, a symbol divided by its unit, as `n1 (r/min)`."""
    match = re.fullmatch(r"(.*?(?:\b[A-Za-z]+\d[A-Za-z]*|[^ -~]))/(.{1,12})", text)
    if match is None or parse_unit(match[2]) is None:
        return text
    is_one_unit = parse_unit(re.split(r"[ (\[]", text)[-1].strip(")]"))
    return text if is_one_unit else f"{match[1]} ({match[2]})"


def take_two_units(text: str) -> tuple[str, tuple[Unit, Unit] | None]:
    """The text less a closing `Nm (lb-in)` or `Nm / lb-in`, and the two units in their order."""
    nested = _NESTED.search(text)
    if nested and (units := take_two_units(f"{nested[1]} ({nested[2]})")[1]):
        return text.replace(nested[0], " ").strip(), units
    match = _TWO_UNITS.fullmatch(text)
    second = parse_unit(match[2] or match[3]) if match else None
    if match is None or second is None:
        return text, None
    before = match[1].rstrip()
    for start in (m.end() for m in re.finditer(r"^|[ (\[]|[^ -~·・](?=[!-~])", before)):
        first = parse_unit(before[start:])
        # A lone letter before a unit is a symbol, as in `M (mm)`.
        if first and (len(first.printed) > 1 or first.kind != "length"):
            other = second.of_kind(first.kind)
            if other and other.scale != first.scale:
                return before[:start].rstrip("([ "), (first, other)
    return text, None
