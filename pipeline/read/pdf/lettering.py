"""A page's words as a person sees them, sorted by the direction they run in."""

from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass, field

import pypdfium2 as pdfium

from pipeline.read.pdf.glyphs import Glyphs, Piece
from pipeline.read.pdf.painting.graphics import Canvas
from pipeline.read.pdf.phrases import printed
from pipeline.read.pdf.shapes import Box, Word
from pipeline.read.pdf.sight.annotations import Comment, doubt_commented, remarks_among
from pipeline.read.pdf.sight.camera import Camera
from pipeline.read.pdf.sight.ink import Ink
from pipeline.read.pdf.sight.overprint import doubt_overprints, without_watermarks
from pipeline.read.pdf.sight.strikes import with_strikes

_PASSES = 5


@dataclass(slots=True)
class Lettering:
    """`upright[n]` reads left to right after n quarter turns. `slanted` is placed by its start.

    `remarks` are the texts of annotations that stand in no table.
    """

    upright: dict[int, list[Word]] = field(default_factory=lambda: defaultdict(list))
    slanted: list[Word] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def read_lettering(
    page: pdfium.PdfPage, canvas: Canvas, comments: list[Comment], scanned: bool
) -> Lettering:
    """The page's words. Unseen ones count only where they stand for a picture of text."""
    camera = Camera(page, canvas)
    pieces, hidden = _shown(page, canvas, camera, scanned)
    remarks = remarks_among(pieces, hidden, canvas)
    aside = {piece for remark in remarks for piece in remark}
    pieces = with_strikes([piece for piece in pieces if piece not in aside], canvas, camera)
    doubt_overprints(pieces)
    doubt_commented(pieces, comments, canvas)
    lettering = Lettering(remarks=[printed([piece.word for piece in own]) for own in remarks])
    for piece in pieces:
        style = piece.style
        (lettering.slanted if style.slanted else lettering.upright[style.turn]).append(piece.word)
    lettering.upright = {turn: _fused(words) for turn, words in lettering.upright.items()}
    return lettering


def _shown(
    page: pdfium.PdfPage, canvas: Canvas, camera: Camera, scanned: bool
) -> tuple[list[Piece], list[Box]]:
    """The pieces that show, and where the others are.

    A glyph that repeats one under it is dropped, even if that one is hidden: a corrected "195"
    over a covered "199" would lose two digits. So the page is read again without the hidden text.
    """
    ink = Ink(camera, canvas, scanned)
    kept: list[Piece] = []
    hidden: list[Box] = []
    for left in reversed(range(_PASSES)):
        with closing(page.get_textpage()) as text:
            glyphs = Glyphs(page, text, canvas)
            pieces = glyphs.pieces()
            shown = without_watermarks(ink.shown(pieces, glyphs.box))
        lost = _lengths(pieces) - _lengths(shown) if shown != pieces else Counter()
        if not lost or not left:
            break
        hidden += [piece.core for piece in set(pieces) - set(shown)]
        # Runs that show in part wait their turn, as they too may have lost glyphs.
        dropped = (lost.keys() - {piece.word.run for piece in shown}) or set(lost)
        kept += [piece for piece in shown if piece.word.run in dropped]
        camera.drop(dropped)
    return kept + shown, hidden


def _lengths(pieces: list[Piece]) -> Counter[int]:
    return Counter(piece.word.run for piece in pieces for _ in piece.word.text)


def _fused(pieces: list[Word]) -> list[Word]:
    """Whole words, from writers that draw each glyph, and each space, by itself."""
    words = pieces[:1]
    lone, run = len(pieces[0].text) == 1, pieces[0].run
    for piece in pieces[1:]:
        last = words[-1]
        gap = (piece.left - last.right) / piece.size
        alike = abs(piece.base - last.base) + abs(piece.size - last.size) < 0.05 * piece.size
        single = alike and (lone or len(piece.text) == 1) and last.text[-1] < "\u2e80" > piece.text
        single &= piece.struck == last.struck
        lone, step, run = len(piece.text) == 1, piece.run - run, piece.run
        if single and not piece.spaced and -0.2 < gap < 0.12:
            last.others = (
                *(other + piece.text for other in last.others),
                *(last.text + other for other in piece.others),
            )[:3]
            last.text += piece.text
            last.starts += [piece.left, *piece.starts]
            last.right = piece.right
            last.doubt = last.doubt or piece.doubt
            continue
        # PDFium reports nothing for an instruction that draws only a space, but it is counted.
        if alike and step == 2 and 0.12 <= gap < 2 and single:
            piece.spaced, piece.run = True, last.run
        words.append(piece)
    return words
