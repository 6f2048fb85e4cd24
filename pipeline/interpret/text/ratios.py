"""The ways in which a reduction ratio is printed."""

import re
from functools import lru_cache

Ratios = tuple[tuple[float, str | None], ...]
"""Nominal ratios, each with the exact one that is printed beside it."""

MIN_RATIO = 0.5
"""Below this, a figure is what a spreadsheet made of a typed 1/10."""

PAIR_OR_DECIMAL = re.compile(r"(\d{1,2}),(\d{1,2})")
"""`4,5` is one ratio or two."""

_N = r"\d{1,6}(?:\.\d{1,15})?"
_RATIO = re.compile(
    rf"(?:1\s?[/:]\s?({_N})|({_N})(?:\s?[:/]\s?1(?![\d./]))?)(?:\s?\(\s?(?:1/)?({_N})\s?\))?"
)
_SEPARATOR = re.compile(r"\s?[・·,、;/ ]\s?")
_GROUPED = re.compile(r"(1\s?[/:]\s?)?([1-9]\d{0,2})([.,])(\d{3})(\s?:\s?1)?")
_DATE = re.compile(r"(?:19|20)\d\d/\d\d?/\d\d?|\d\d?/\d\d?/(?:19|20)\d\d|1/\d\d?/\d\d|\d\d?/1/\d\d")
_MIXED = re.compile(r"(\d{1,3})[- ]([13])/([24])(?:\s?:\s?1)?")
_QUOTIENT = re.compile(r"(\d{1,6})\s?[/:]\s?([2-9]|\d{2,5})")
_NOTATION = re.compile(
    r"(?<![\w.,:/])(?:[iI] ?= ?|[Rr])?"
    r"(?:(\d{1,5}(?:[.,]\d+)?) ?: ?1|1 ?: ?(\d{1,5}(?:[.,]\d+)?))(?![\w:]|[.,]\d)"
    r"|(?<![\w.])i ?= ?(\d{1,5}(?:[.,]\d+)?)(?!\w)",
    re.ASCII,
)
_MONTHS = "jan|feb|m[aäá]r|mrz|a[pbv]r|ma[iyg]|ju[nl]|au?g|sep|o[ck]t|nov|de[cz]|ene|gen|янв|окт"
_MONTH = rf"(?i:{_MONTHS})[^\W\d]*\.?"
_AS_DATE = re.compile(
    rf"\d\d?[-. /]*{_MONTH}(?:[-. /]*\d+)?|{_MONTH}[-. /]*\d\d?|\d\d?月\d\d?日"
    r"|(?:19|20)\d\d-\d\d-\d\d(?:[ T]00:00:00)?|\d\d?\.\d\d?\.(?:19|20)\d\d"
)
_AS_TIME = re.compile(
    r"(?:[\d-]{10}[ T]|\d+ days?,? )?(?:\d{1,4}:01(?::00)?|0?1:\d\d:00|01:\d\d)(?: ?[AP]M)?"
)
_DAYS = (36526, 62093)
"""The serial numbers that a spreadsheet gives the years 2000 to 2069."""
_STAGES = re.compile(r"\s?\([\d.,]+(?:\s?[x×]\s?[\d.,]+)+\)$")


@lru_cache(maxsize=4096)
def parse_ratios(text: str, decimal: str = ".") -> Ratios | None:
    """The ratios in `10(9.66)`, `1/10`, `10, 15`, `7-1/2` or `13/4`; None if it is not that."""
    text = _STAGES.sub("", re.sub(r"^i\s?=\s?|[*※]+$|^[*※]+", "", text).strip())
    if spoilt_by_sheet([text]):
        return None
    if re.fullmatch(r"\d(?:[.,]\d+)?[eE]\+?\d\d?", text):
        text = f"{float(text.replace(',', '.')):.6f}"
    if mixed := _MIXED.fullmatch(text):
        return ((int(mixed[1]) + int(mixed[2]) / int(mixed[3]), None),)
    if (pair := _QUOTIENT.fullmatch(text)) and int(pair[1]) > int(pair[2]):
        # A list rises, so this is a quotient. If it leaves no rest, it may be a list all the same.
        whole = int(pair[1]) % max(int(pair[2]), 1) == 0
        return None if whole else ((round(int(pair[1]) / int(pair[2]), 6), None),)
    if (grouped := _GROUPED.fullmatch(text)) and grouped[3] != decimal:
        text = _ungrouped(grouped, decimal)
    elif decimal == "?" and PAIR_OR_DECIMAL.fullmatch(text):
        return None
    return _listed(re.sub(r"(?<=\d),(?=\d)", ".", text) if decimal == "," else text)


def ratio_in(text: str) -> re.Match[str] | None:
    """The one place where a longer text gives a ratio as `35:1`, `1:35` or `i = 35`."""
    found = list(_NOTATION.finditer(text))
    return found[0] if len(found) == 1 and figure_of(found[0]) != "1" else None


def figure_of(notation: re.Match[str]) -> str:
    """The ratio itself, in what `ratio_in` found."""
    return str(next(filter(None, notation.groups())))


def spoilt_by_sheet(texts: list[str]) -> str | None:
    """What a spreadsheet made of a column of typed `1/10` or `10:1`: "date", "time" or nothing.

    A serial number could be a ratio, so it takes several of them, close together, to show.
    """
    if all(_DATE.fullmatch(text) or _AS_DATE.fullmatch(text) for text in texts):
        return "date"
    if all(map(_AS_TIME.fullmatch, texts)):
        return "time"
    numbers = {float(t.replace(",", ".")) for t in texts if re.fullmatch(r"\d+(?:[.,]\d+)?", t)}
    days = [number for number in numbers if number.is_integer() and _DAYS[0] <= number <= _DAYS[1]]
    if len(days) > 1 and 2 * len(days) >= len(numbers) and min(numbers) * 1.5 > min(days):
        return "date"
    minutes = [n * 1440 for n in numbers if not (n * 100).is_integer()]
    is_time = all(
        abs(m - round(m)) < 0.02 and (round(m) % 60 == 1 or 60 < m < 120) for m in minutes
    )
    return "time" if len(minutes) > 1 and is_time else None


def _ungrouped(match: re.Match[str], decimal: str) -> str:
    """`1,500` is one ratio, and `70,100` two. What may be either becomes unreadable."""
    head, tail = int(match[2]), int(match[4])
    if match[3] == "," and head > 9 and tail > head:
        return f"{head}, {tail}" if tail <= 4 * head else "?"
    return "?" if decimal == "?" else match[0].replace(match[3], "")


def _listed(text: str) -> Ratios | None:
    found, position = [], 0
    while match := _RATIO.match(text, position):
        nominal, exact = float(match[1] or match[2]), match[3]
        is_footnote = exact is not None and len(exact) == 1 and abs(int(exact) - nominal) > 1
        if exact and not is_footnote and not nominal / 1.5 < float(exact) < nominal * 1.5:
            return None
        found.append((nominal, None if is_footnote else exact))
        if match.end() == len(text):
            return tuple(found) if all(ratio >= MIN_RATIO for ratio, _ in found) else None
        gap = _SEPARATOR.match(text, match.end())
        if gap is None:
            break
        position = gap.end()
    return None
