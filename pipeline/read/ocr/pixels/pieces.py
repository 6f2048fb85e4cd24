"""Rules that pass for text, as they are not thin and whole: dashed, dotted, double or heavy."""

from collections.abc import Iterator

import numpy as np

from pipeline.read.ocr.pixels.blobs import (
    Boxes,
    Pixels,
    blobs_of,
    groups_of,
    heights,
    hull,
    near,
    widths,
)
from pipeline.read.pdf.shapes import Rule

# In heights of a digit.
_DASH, _BAR, _GAP, _SHORTEST = 0.33, 0.85, 0.6, 5.0
_FEW_DASHES = 8


def pieced_rules(mask: Pixels, glyph: float) -> tuple[list[Rule], list[Rule], Pixels]:
    """The rules across and down among the patches of text, and where their ink lies."""
    boxes, labels = blobs_of(mask)
    areas = np.bincount(labels[mask], minlength=len(boxes) + 1)[1:]
    fills = areas / (widths(boxes) * heights(boxes))
    taken = np.zeros(len(boxes) + 1, bool)
    rules: tuple[list[Rule], list[Rule]] = [], []
    for own, level in zip(rules, (boxes, boxes[:, [1, 0, 3, 2]]), strict=True):
        for members in _chains(level, fills, glyph):
            left, top, right, bottom = hull(level[members])
            own.append(Rule((top + bottom) / 2, left, right))
            taken[members + 1] = True
    return *rules, taken[labels]


def _chains(boxes: Boxes, fills: Pixels, glyph: float) -> Iterator[Pixels]:
    """The solid patches that follow each other on one level for a rule's length."""
    long, thick = widths(boxes) / glyph, heights(boxes) / glyph
    # A longer dash that runs down the page would be a 1.
    is_dash = (thick < _DASH) & (long < 0.7) & (fills > 0.6)
    is_bar = (thick < _BAR) & (long > np.maximum(1.6, 3 * thick)) & (fills > 0.8)
    pieces = np.flatnonzero(is_dash | is_bar)
    letters = boxes[~is_dash & ~is_bar & (thick > 0.5)]
    middles = (boxes[pieces, 1] + boxes[pieces, 3]) / 2
    lines = np.array([boxes[pieces, 0], middles, boxes[pieces, 2], middles]).T
    for group in groups_of(len(pieces), *near(lines, lines, _GAP * glyph, 0.1 * glyph)):
        members = pieces[group]
        is_dashed = len(members) >= _FEW_DASHES and not _leads(boxes[members], letters, glyph)
        if is_dashed or is_bar[members].any():
            left, _, right, _ = hull(boxes[members])
            yield from [members] if right - left > _SHORTEST * glyph else ()


def _leads(dots: Boxes, letters: Boxes, glyph: float) -> bool:
    """Whether dots stand in a line of text, as those do that lead from a label to its value."""
    left, _, right, _ = box = hull(dots)
    _, beside = near(np.array([box]), letters, glyph, 0)
    return bool(((letters[beside, 2] <= left) | (letters[beside, 0] >= right)).any())
