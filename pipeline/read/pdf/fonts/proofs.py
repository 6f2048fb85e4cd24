"""A font's word on what its glyphs mean, put to the proof of what they draw."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pipeline.read.pdf.fonts.characters import DIGITS, Outline, other_digit

MISMAPPED = "Its font draws another character than it names, so the text may not be what is shown."
_SAMPLES = 6
_REMEMBERED = 5_000


class Sort(NamedTuple):
    """One glyph of one font. Two that claim the same digit nearly always differ in outline."""

    font: bytes
    claimed: str
    outline: Outline


_proven: dict[Sort, int] = {}


def misnamed_digits(
    sorts: dict[Sort, list[int]], form_at: Callable[[int], np.ndarray | None]
) -> dict[int, str]:
    """The digit that is drawn, for each glyph that claims another. `sorts` lists their places."""
    if len(_proven) > _REMEMBERED:
        _proven.clear()
    claimed: dict[bytes, set[str]] = defaultdict(set)
    for sort in (*sorts, *_proven):
        claimed[sort.font].add(sort.claimed)

    def drawn_at(index: int, sort: Sort) -> str | None:
        form = form_at(index)
        return None if form is None else other_digit(form, sort.claimed)

    found: dict[int, str] = {}
    for sort, places in sorts.items():
        # A digit that never occurs may hide among those of another with the same outline.
        wanted = 1 if len(claimed[sort.font]) == len(DIGITS) else min(_SAMPLES, len(places))
        if _proven.get(sort, 0) >= wanted:
            continue
        samples = (places[len(places) * n // wanted] for n in range(wanted))
        if any(drawn_at(index, sort) for index in samples):
            found |= {index: digit for index in places if (digit := drawn_at(index, sort))}
        else:
            _proven[sort] = wanted
    return found
