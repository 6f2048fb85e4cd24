"""All that is seen in a picture: its words and its rules. This is the slow step."""

from dataclasses import dataclass, field

import numpy as np

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.ocr.pixels.blobs import Pixels
from pipeline.read.ocr.pixels.ink import Ink, find_ink
from pipeline.read.ocr.pixels.runs import (
    Run,
    find_glyphs,
    level_runs,
    may_hold_table,
    sideways_runs,
)
from pipeline.read.ocr.pixels.straighten import straighten
from pipeline.read.ocr.text.readings import Reading, legibility, read_words, with_sideways
from pipeline.read.ocr.text.strips import FIRST, read_runs
from pipeline.read.pdf.shapes import Box, Drawing

_SAMPLE = 12
_CLEARLY_UPRIGHT = 0.95


@dataclass(frozen=True, slots=True)
class Sight:
    """Words and rules on the straightened sheet, whose digits are `glyph` pixels high.

    `back` is the affine matrix that takes a place on the sheet to its place in the picture.
    """

    words: list[Reading] = field(default_factory=list)
    drawing: Drawing = field(default_factory=Drawing)
    glyph: float = 1.0
    back: list[list[float]] = field(default_factory=list)


def look_at(grey: Pixels) -> Sight:
    """What a picture shows; nothing, if its ink cannot be a table."""
    if (sheet := straighten(grey)) is None:
        return Sight()
    ink = find_ink(sheet)
    glyphs, art = find_glyphs(ink)
    if len(glyphs) > limits.MARKS:
        raise CatalogError(
            f"it has more than {limits.MARKS:,} separate marks, which is gearcat's limit; "
            "scan it in grey, or cut it into parts"
        )
    runs = level_runs(glyphs, ink)
    if not may_hold_table(runs, sheet.glyph):
        return Sight()
    if _is_upside_down(ink, runs):
        ink = find_ink(sheet := sheet.turned(2))
        glyphs, art = find_glyphs(ink)
        runs = level_runs(glyphs, ink)
    words = with_sideways(ink, sideways_runs(glyphs, ink), read_words(ink, runs))
    ruling, shapes = ink.ruling, [Box(*box) for box in art.tolist()]
    drawing = Drawing(ruling.across, ruling.down, ruling.bands, ruling.stripes, shapes)
    return Sight(words, drawing, sheet.glyph, np.linalg.inv(sheet.matrix)[:2].tolist())


def _is_upside_down(ink: Ink, runs: list[Run]) -> bool:
    glyph = ink.sheet.glyph
    words = [
        r for r in runs if 0.7 < r.cap / glyph < 1.5 and 2 < (r.box[2] - r.box[0]) / glyph < 12
    ]
    sample = words[:: max(1, len(words) // _SAMPLE)]

    def ease(turn: int) -> float:
        return sum(map(legibility, read_runs(ink, sample, FIRST, turn))) / max(1, len(sample))

    upright = ease(0)
    return upright < _CLEARLY_UPRIGHT and ease(2) > upright
