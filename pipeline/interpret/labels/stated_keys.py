"""The parts of a label that its words would misread: a ratio or a speed, and a pair of units."""

import re

from pipeline.interpret.text.units import Unit, parse_unit

_SPEED = r"(?P<figure>\d[\d.,]* ?(?:rpm|r/min|rev/min|U/min|1/min|min\^?-1))"
_IN, _OUT = "(?:input|入力|输入|輸入)", "(?:output|出力|输出|輸出)"
_AT = r"(?:\bat|\bbei|@)"
_STATED = [
    ("ratio", r"(?:\b(?:at|bei) )?(?<![A-Za-z])i ?= ?(?P<figure>\d[\d.,]*(?: ?: ?1\b)?)"),
    ("output_rpm", rf"{_AT} ?{_SPEED} ?{_OUT}(?: speed)?"),
    ("output_rpm", rf"(?:{_AT} ?)?{_OUT} ?{_SPEED}"),
    ("input_rpm", rf"{_AT} ?{_SPEED} ?{_IN}(?: speed)?"),
    ("input_rpm", rf"^{_SPEED} ?{_IN}(?: speed)?$"),
    ("input_rpm", rf"(?:{_AT} ?)?{_IN} ?{_SPEED}"),
    ("input_rpm", rf"(?:{_AT} ?)?\bn1(?: ?= ?| ){_SPEED}"),
    ("input_rpm", rf"@ ?{_SPEED}"),
]
_PATTERNS = [(key, re.compile(pattern, re.I)) for key, pattern in _STATED]
_TWO_UNITS = re.compile(r"(.*?)[)\]]? ?(?:[(\[]([^()\[\]]+)[)\]]| / ([^()\[\]]+)[)\]]?)")


def take_stated_keys(text: str) -> tuple[str, dict[str, str]]:
    """The text less each `i = 5` or `at 1750 rpm input`, and the keys that these state."""
    given: dict[str, str] = {}
    for key, pattern in _PATTERNS if re.search(r"\d", text) else ():
        matches = list(pattern.finditer(text))
        if len(matches) == 1 and key not in given:
            given[key] = matches[0]["figure"]
            text = text.replace(matches[0][0], " ")
    return text.strip(), given


def with_bracketed_unit(text: str) -> str:
    """`n1/r/min`, a symbol divided by its unit, as `n1 (r/min)`."""
    match = re.fullmatch(r"(.*?(?:\b[A-Za-z]+\d[A-Za-z]*|[^ -~]))/(.{1,12})", text)
    if match is None or parse_unit(match[2]) is None:
        return text
    is_one_unit = parse_unit(re.split(r"[ (\[]", text)[-1].strip(")]"))
    return text if is_one_unit else f"{match[1]} ({match[2]})"


def take_two_units(text: str) -> tuple[str, tuple[Unit, Unit] | None]:
    """The text less a closing `Nm (lb-in)` or `Nm / lb-in`, and the two units in their order."""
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
