"""Which words may not show. The others are plain from the drawing order, and are not rendered."""

from collections import Counter, defaultdict
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from pipeline.read.pdf.glyphs import Piece
from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.painting.graphics import WHITE, Canvas, Paint
from pipeline.read.pdf.shapes import Box

# The least contrast, from 0 to 1, at which text is taken to be meant for reading.
LEGIBLE = 0.1
_ORDER = attrgetter("order")
_CLEAR = 0.45
_LARGE_PICTURE = 10_000


class Suspect(NamedTuple):
    """`cropped`: it may show in part. `on_picture`, `under_picture`: by the painting order."""

    piece: Piece
    cropped: bool
    on_picture: bool
    under_picture: bool


def suspects_among(pieces: list[Piece], canvas: Canvas) -> list[Suspect]:
    """The pieces that must be rendered. The others are given their contrast."""
    paints = canvas.fills + canvas.blots
    met: dict[int, list[Paint]] = defaultdict(list)
    for index, paint in meetings([p.core for p in pieces], [paint.box for paint in paints]):
        met[index].append(paints[paint])
    # PDFium does not say whether a form is on a layer. One that holds the whole page is not.
    forms = Counter(run.form for run in canvas.runs.values())
    trusted = {0} | {form for form, count in forms.items() if count > 0.9 * len(canvas.runs)}
    suspects = []
    for index, piece in enumerate(pieces):
        style, run = piece.style, piece.style.run
        inside = _contains(run.clip, piece.core)
        if not inside and not _meet(run.clip, piece.core):
            piece.contrast = 0
            continue
        over = [paint for paint in met[index] if paint.order > run.order] if index in met else []
        under = [paint for paint in met[index] if paint.order < run.order] if index in met else []
        cropped = bool(over) or not run.square or not inside
        if not cropped and style.solid and run.form in trusted:
            piece.contrast = _contrast(piece, max(under, key=_ORDER) if under else None)
            if piece.contrast >= LEGIBLE:
                continue
        on, beneath = (any(paint.picture for paint in side) for side in (under, over))
        suspects.append(Suspect(piece, cropped, on, beneath))
    return suspects


def _contrast(piece: Piece, paper: Paint | None) -> float:
    """The contrast with what is under the piece, or 0 if only rendering can tell."""
    ink = piece.style.colour
    on_white = _difference(ink, WHITE)
    if paper is None:
        return on_white
    if paper.opaque and _contains(paper.box, piece.core):
        return _difference(ink, paper.colour)
    if paper.picture:
        left, top, right, bottom = paper.box
        backdrop = (right - left) * (bottom - top) > _LARGE_PICTURE
        return on_white if backdrop and on_white > _CLEAR else 0
    least = min(on_white, _difference(ink, paper.colour))
    return least if least > _CLEAR else 0


@lru_cache(maxsize=256)
def _difference(one: int, other: int) -> float:
    """How far two colours are apart, from 0 to 1, in the band where they differ most."""
    red, green = (one >> 16) - (other >> 16), (one >> 8 & 255) - (other >> 8 & 255)
    return max(abs(red), abs(green), abs((one & 255) - (other & 255))) / 255


def _contains(outer: Box, inner: Box) -> bool:
    left, top, right, bottom = outer
    return left <= inner[0] and top <= inner[1] and inner[2] <= right and inner[3] <= bottom


def _meet(one: Box, other: Box) -> bool:
    left, top, right, bottom = one
    return left <= other[2] and top <= other[3] and other[0] <= right and other[1] <= bottom
