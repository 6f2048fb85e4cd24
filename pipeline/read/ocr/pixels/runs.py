"""Patches of ink to runs of text: the pieces of a line that are read in one go."""

from dataclasses import dataclass

import numpy as np

from pipeline.read.ocr.pixels.blobs import (
    Boxes,
    blobs_of,
    groups_of,
    heights,
    hull,
    near,
    overlaps,
    widths,
)
from pipeline.read.ocr.pixels.ink import Ink
from pipeline.read.pdf.shapes import Rule

# In heights of a digit.
_GAP, _SMALL, _LARGEST = 0.95, 0.5, 4.5
_FEW_CELLS = 6
_SWAP = [1, 0, 3, 2]


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    """The boxes of its glyphs, and the box around them. Capitals rise `cap` above its `base`."""

    glyphs: Boxes
    box: tuple[int, int, int, int]
    base: float
    cap: float

    @classmethod
    def of(cls, glyphs: Boxes) -> "Run":
        tall = glyphs[heights(glyphs) >= 0.62 * heights(glyphs).max()]
        base = float(np.sort(tall[:, 3])[(len(tall) - 1) // 2])
        box = hull(glyphs)
        cap = max(base - float(np.sort(tall[:, 1])[len(tall) // 5]), 0.55 * (box[3] - box[1]))
        return cls(glyphs[np.argsort(glyphs[:, 0])], box, base, cap)


def find_glyphs(ink: Ink) -> tuple[Boxes, Boxes]:
    """The patches that may be letters or parts of one, and those that are too large."""
    glyph = ink.sheet.glyph
    boxes, _ = blobs_of(ink.mask)
    boxes = boxes[np.maximum(widths(boxes), heights(boxes)) > 0.1 * glyph]
    is_rule = (heights(boxes) < _SMALL * glyph) & (widths(boxes) > 3 * glyph)
    is_art = (heights(boxes) > _LARGEST * glyph) | (widths(boxes) > 20 * glyph)
    floors = np.array([(r.start, r.at, r.end, r.at) for r in ink.ruling.across]).reshape(-1, 4)
    on_rules, _ = near(boxes, floors, 0, 0.2 * glyph)
    crumbs = boxes[on_rules]
    is_rule[on_rules] |= heights(crumbs) < np.minimum(0.3 * glyph, widths(crumbs) / 1.8)
    # What is left of a rule that was missed would be read as a 1.
    is_bar = (heights(boxes) > 1.45 * glyph) & (widths(boxes) < 0.14 * heights(boxes))
    is_rule[on_rules] |= is_bar[on_rules]
    return boxes[~is_art & ~is_rule], boxes[is_art]


def level_runs(glyphs: Boxes, ink: Ink) -> list[Run]:
    """The runs that the glyphs form from left to right. None crosses a rule."""
    groups = _grouped(glyphs, ink.ruling.down, ink.ruling.across, ink.sheet.glyph)
    return [Run.of(group) for group in groups]


def sideways_runs(glyphs: Boxes, ink: Ink) -> list[Run]:
    """The glyphs that stand above each other as closely as letters do, and lines do not."""
    glyph, runs = ink.sheet.glyph, []
    for group in _grouped(glyphs[:, _SWAP], ink.ruling.across, ink.ruling.down, glyph):
        run = Run.of(group)
        letters = run.glyphs[heights(run.glyphs) > _SMALL * glyph]
        left, top, right, bottom = run.box
        if len(letters) > 2 and 1.8 * (bottom - top) < right - left and run.cap < 2 * glyph:
            gaps = letters[1:, 0] - letters[:-1, 2]
            if np.median(gaps) < 0.28 * min(run.cap, 1.2 * glyph):
                runs.append(Run(run.glyphs[:, _SWAP], (top, left, bottom, right), right, run.cap))
    return runs


def _grouped(glyphs: Boxes, down: list[Rule], across: list[Rule], glyph: float) -> list[Boxes]:
    walls = np.array([(r.at, r.start, r.at, r.end) for r in down]).reshape(-1, 4)
    floors = np.array([(r.start, r.at, r.end, r.at) for r in across]).reshape(-1, 4)
    groups = [box[None] for box in glyphs]
    # Letters first, so that a speck cannot tie two lines together.
    for least in (_SMALL * glyph, 0, 0):
        groups = _side_by_side(groups, walls, glyph, least)
    return _with_accents(groups, floors, glyph)


def boxes_of(runs: list[Run]) -> Boxes:
    return np.array([run.box for run in runs]).reshape(-1, 4)


def may_hold_table(runs: list[Run], glyph: float) -> bool:
    """Whether enough runs stand at the corners of rectangles, as cells do and labels do not."""
    boxes = boxes_of([run for run in runs if 0.6 < run.cap / glyph < 2])
    boxes = boxes[widths(boxes) > 0.4 * heights(boxes)]
    slack = 0.3 * glyph
    upper, lower = near(boxes, boxes, 0, 5 * glyph)
    lefts, rights = (boxes[upper, side] - boxes[lower, side] for side in (0, 2))
    aligned = np.min(np.abs([lefts, rights, (lefts + rights) / 2]), axis=0) < slack
    stacked = aligned & (boxes[lower, 1] >= boxes[upper, 3])
    upper, lower = upper[stacked], lower[stacked]
    # Each such pair is a point, and pairs that span the same two lines fall together.
    points = np.array([boxes[upper, 3], boxes[lower, 3]] * 2).T
    one, other = near(points, points, slack, slack)
    paired = one[upper[one] != upper[other]]
    corners = len(np.union1d(upper[paired], lower[paired]))
    return corners >= max(_FEW_CELLS, min(0.15 * len(boxes), 4 * _FEW_CELLS))


def _hulls(groups: list[Boxes]) -> Boxes:
    return np.array([g[0] if len(g) == 1 else hull(g) for g in groups]).reshape(-1, 4)


def _merged(groups: list[Boxes], one: Boxes, other: Boxes) -> list[Boxes]:
    linked = groups_of(len(groups), one, other)
    return [np.concatenate([groups[at] for at in members]) for members in linked]


def _parted(a: Boxes, b: Boxes, rules: Boxes, axis: int) -> Boxes:
    """Whether a rule crosses the way from the middle of each box in `a` to its partner in `b`."""
    ends = np.sort([(each[:, axis] + each[:, axis + 2]) / 2 for each in (a, b)], axis=0)
    level = (a[:, 1 - axis] + a[:, 3 - axis]) / 2
    ways = np.array([ends[0], level, ends[1], level]).T
    crossed, _ = near(ways[:, [1, 0, 3, 2]] if axis else ways, rules, 0, 0)
    return np.isin(np.arange(len(a)), crossed)


def _side_by_side(groups: list[Boxes], walls: Boxes, glyph: float, least: float) -> list[Boxes]:
    boxes = _hulls(groups)
    tall = heights(boxes)
    one, other = near(boxes, boxes, _GAP * np.clip(tall, 0.8 * glyph, 2 * glyph), 0)
    a, b = boxes[one], boxes[other]
    low, high = np.minimum(tall[one], tall[other]), np.maximum(tall[one], tall[other])
    gap, is_mark = -overlaps(a, b, 0), low < _SMALL * glyph
    reach = _GAP * np.where(is_mark, 0.8 * glyph, np.clip(low, glyph, 2 * glyph))
    # A comma hangs below its line, and an exponent stands above it.
    level = overlaps(a, b, 1) >= np.where(gap < 0.3 * glyph, 0.3, 0.55) * low
    alike = is_mark | (high < 2.2 * low) | ((gap < 0.3 * glyph) & (high < 1.8 * glyph))
    linked = (one != other) & (low >= least) & level & alike & (gap < reach)
    linked[linked] = ~_parted(a[linked], b[linked], walls, 0)
    return _merged(groups, one[linked], other[linked])


def _with_accents(groups: list[Boxes], floors: Boxes, glyph: float) -> list[Boxes]:
    """Give each dot or accent to the nearest run that it stands over or under."""
    boxes = _hulls(groups)
    is_small = heights(boxes) < _SMALL * glyph
    one, other = near(boxes, boxes, 0.15 * glyph, 0.28 * glyph)
    wanted = is_small[one] & (one != other) & (heights(boxes)[other] > heights(boxes)[one])
    one, other = one[wanted], other[wanted]
    free = ~_parted(boxes[one], boxes[other], floors, 1)
    one, other = one[free], other[free]
    order = np.argsort(-overlaps(boxes[one], boxes[other], 1), kind="stable")
    _, nearest = np.unique(one[order], return_index=True)
    return _merged(groups, one[order][nearest], other[order][nearest])
