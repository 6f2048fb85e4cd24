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
_STAGES = re.compile(r"\s?\([\d.,]+(?:\s?[x×]\s?[\d.,]+)+\)$")


@lru_cache(maxsize=4096)
def parse_ratios(text: str, decimal: str = ".") -> Ratios | None:
    """The ratios in `10(9.66)`, `1/10`, `10, 15`, `7-1/2` or `13/4`; None if it is not that."""
    text = _STAGES.sub("", re.sub(r"^i\s?=\s?|[*※]+$", "", text).strip())
    if _DATE.fullmatch(text):
        return None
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
