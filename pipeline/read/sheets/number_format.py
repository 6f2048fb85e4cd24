"""A workbook's stored number to the text that its number format shows, with no digit hidden."""

import re
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

EASTERN_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33], "h:mm"),
}
"""The built-in formats that Japanese and Chinese Excel keep for their own dates and times."""

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]|.', re.I | re.S)
_DIGITS = re.compile(r"(?P<whole>[#0?,]*?)(?:\.(?P<places>[#0?]*))?(?P<scale>,*)(?P<power>e[#0]+)?")
_FRACTION = re.compile(r"(?P<whole>[#0?]+ )?[#0?]+/(?:[#0?]+|[1-9]\d*)")
_TWO_FIELDS = re.compile(r"(mm?|dd?)/(mm?|dd?|yy)")
_LITERAL = "\0"


def is_date(code: str) -> bool:
    """Whether a format shows a date or a time."""
    return re.search(r"[ymdhs]", _sections(code)[0][1]) is not None


def hides(code: str) -> bool:
    """Whether a format shows nothing of a positive number, as `;;;` does."""
    return code.startswith((";", '"";'))


def show_date(value: Decimal, code: str, since_1904: bool) -> str:
    """A date or time in ISO form, or else the ratio that it shows.

    Excel makes a time of a typed `10:1` or `1:30`, and that ratio can be had back. It makes a date
    of `1/10`, `1.5` or `10-20` by the typist's locale, and only a format like `m/d` still shows it.
    """
    if not 0 <= value < 2_900_000:
        return "date out of range"
    skeleton = _sections(code)[0][1]
    if re.search("[yd]", skeleton) or not re.search("[hs]", skeleton):
        day = (date(1904, 1, 1) if since_1904 else date(1899, 12, 30)) + timedelta(days=int(value))
        fields = _TWO_FIELDS.fullmatch(re.sub(r'\[[^\]]*\]|;.*|["\\]', "", code.lower()))
        parts = {"m": day.month, "d": day.day, "y": day.year % 100}
        shown = [parts[field[0]] for field in fields.groups()] if fields else []
        return "{}/{}".format(*shown) if 1 in shown else day.isoformat()
    minutes, seconds = divmod(round(value * 86400), 60)
    if "h" not in skeleton and min(minutes, seconds) == 1:
        return f"{minutes}:{seconds}"
    hours, minutes = divmod(minutes, 60)
    if not seconds and min(hours, minutes) == 1:
        return f"{hours}:{minutes}"
    return f"{hours:02}:{minutes:02}:{seconds:02}"


def show_number(value: Decimal, code: str) -> tuple[str, str, str]:
    """The text before a number, its digits, and the text after it.

    Places are added to match the format, never dropped. Thousands are not grouped, since their
    separator depends on who opens the workbook.
    """
    sections = _sections(code)
    index = 2 if not value and len(sections) > 2 else 1 if value < 0 and len(sections) > 1 else 0
    before, skeleton, after = sections[index]
    if not skeleton or (not value and before and not skeleton.strip("?")):
        # Such as a dash for zero. Other numbers are not let hide behind fixed text.
        return (before, "", "") if not value and index else ("", _plain(value), "")
    if value < 0 and index:
        before, after = before.strip("(-−"), after.strip(")")
    if percent := "%" * ("%" in skeleton):
        value, skeleton, after = value * 100, skeleton.replace("%", ""), "%" + after
    if fraction := _FRACTION.fullmatch(skeleton):
        exact = Fraction(value).limit_denominator(9999)
        simple = exact.denominator > 1 and abs(exact - Fraction(value)) < 1e-13
        if simple and (0 < value < 1 or not fraction["whole"]):
            return before, str(exact), after
    match = _DIGITS.fullmatch(skeleton)
    if match is None:
        kept = skeleton in ("g", "@") or fraction
        return (before, _plain(value), after) if kept else ("", _plain(value), percent)
    value = value.scaleb(-3 * len(match["scale"])).normalize()
    places = (match["places"] or "").count("0")
    if match["power"]:
        mantissa, power = f"{value:.{max(places, len(value.as_tuple().digits) - 1)}E}".split("E")
        return before, f"{mantissa}E{int(power) if value else 0:+03}", after
    whole, _, decimals = f"{value:f}".partition(".")
    decimals = decimals.ljust(places, "0")
    return before, whole.zfill(match["whole"].count("0")) + "." * bool(decimals) + decimals, after


def _plain(value: Decimal) -> str:
    return f"{value.normalize():f}"


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[str, str, str]]:
    """Each section of a format: its leading text, its placeholders, and its trailing text."""
    sections: list[list[tuple[str, str]]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        lower = token.lower()
        if re.match(r"\[[<>=]", token):
            return [("", "g", "")]
        if token == '""':
            continue
        if token == ";":
            sections.append([])
        elif re.fullmatch(r"\[(?:h+|m+|s+)\]", lower):
            sections[-1].append(("h" if "h" in lower else "s", ""))
        elif token[0] in '"\\':
            sections[-1].append((_LITERAL, token[1:-1] if token[0] == '"' else token[1:]))
        elif lower in ("general", "e+", "e-"):
            sections[-1].append((lower[0], ""))
        elif token[0] not in "[_*":
            after_slash = re.search(r"/\d*$", "".join(kind for kind, _ in sections[-1]))
            is_code = lower in "#0?.,%/@ymdhs" or (token.isdigit() and after_slash)
            sections[-1].append((lower, "") if is_code else (_LITERAL, token))
    return [_split(tokens) for tokens in sections]


def _split(tokens: list[tuple[str, str]]) -> tuple[str, str, str]:
    # A bare 1/ in front, as in `1/0`, is text.
    if [text or kind for kind, text in tokens[:2]] == ["1", "/"]:
        tokens = [(_LITERAL, "1/"), *tokens[2:]]
    codes = [index for index, (kind, _) in enumerate(tokens) if kind != _LITERAL]
    start, end = (codes[0], codes[-1] + 1) if codes else (len(tokens), len(tokens))
    before, after = ("".join(text for _, text in part) for part in (tokens[:start], tokens[end:]))
    inner = (" " if text == " " else kind for kind, text in tokens[start:end])
    return before, "".join(inner).replace(" %", "%"), after
