"""Annotations: those that show become part of the page, and comments cast doubt on figures."""

import re
from collections import defaultdict
from ctypes import c_ushort, sizeof, string_at
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.read.pdf.glyphs import Piece
from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.painting.graphics import Canvas, place
from pipeline.read.pdf.shapes import Box

# These draw attention to text, and would only add rules and shading to a table.
_EMPHASIS = {
    raw.FPDF_ANNOT_HIGHLIGHT,
    raw.FPDF_ANNOT_UNDERLINE,
    raw.FPDF_ANNOT_SQUIGGLY,
    raw.FPDF_ANNOT_TEXT,
    raw.FPDF_ANNOT_CARET,
}
_IDLE = {raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP}
_UNSHOWN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_SHORT_LABEL = 6
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


class Comment(NamedTuple):
    """What an annotation says that the page does not show, and where, in the PDF's own space."""

    text: str
    rect: tuple[float, float, float, float]


class Annotated(NamedTuple):
    """A page whose objects, after the first `own` of them, are its annotations."""

    page: pdfium.PdfPage
    own: int
    comments: list[Comment]


def load_page(document: pdfium.PdfDocument, index: int) -> Annotated:
    """A page with its annotations drawn into it. The file itself is never changed."""
    page = document[index]
    comments: list[Comment] = []
    own, drawn = raw.FPDFPage_CountObjects(page), 0
    for number in range(raw.FPDFPage_GetAnnotCount(page)):
        if annotation := raw.FPDFPage_GetAnnot(page, number):
            drawn += _sort(annotation, comments)
            raw.FPDFPage_CloseAnnot(annotation)
    if not drawn:
        return Annotated(page, own, comments)
    # Rendering makes an appearance for the markup that has none.
    bitmap = pdfium.PdfBitmap.new_native(1, 1, raw.FPDFBitmap_BGRx)
    raw.FPDF_RenderPageBitmap(bitmap, page, 9, 9, 1, 1, 0, raw.FPDF_ANNOT)
    shown = page.get_bbox()
    raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    page.set_cropbox(*shown)
    page.close()
    return Annotated(document[index], own, comments)


def doubt_commented(pieces: list[Piece], comments: list[Comment], canvas: Canvas) -> None:
    """Doubt the figures at a comment that names another figure."""
    figures = [piece for piece in pieces if piece.has_digits] if comments else []
    places = [place(canvas.matrix, *comment.rect) for comment in comments]
    for one, other in meetings([piece.widened(2) for piece in figures], places):
        piece, text = figures[one], comments[other].text
        if named := [n for n in _NUMBER.findall(text) if n != piece.word.text]:
            piece.doubt(f"An annotation on the page says “{text[:80]}”.", *named[:3])


def remarks_among(pieces: list[Piece], hidden: list[Box], canvas: Canvas) -> list[list[Piece]]:
    """The annotations that are words in the margin, and replace nothing on the page."""
    added: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        if piece.word.run > canvas.own_objects:
            added[piece.style.run.form].append(piece)
    return [
        own
        for own in added.values()
        if sum(len(piece.word.text) for piece in own if piece.word.text.isalpha()) > _SHORT_LABEL
        and not meetings([piece.core for piece in own], hidden)
    ]


def _sort(annotation: Any, comments: list[Comment]) -> bool:
    """Whether to draw the annotation. What it says without showing it is added to `comments`."""
    kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
    idle = kind in _IDLE or bool(flags & _UNSHOWN)
    spelt_out = kind in (raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WIDGET)
    if not idle and not (spelt_out and raw.FPDFAnnot_HasKey(annotation, b"AP")):
        rect = raw.FS_RECTF()
        text = _string(annotation, b"V" if kind == raw.FPDF_ANNOT_WIDGET else b"Contents")
        if text and raw.FPDFAnnot_GetRect(annotation, rect):
            comments.append(Comment(text, (rect.left, rect.bottom, rect.right, rect.top)))
    if idle or kind in _EMPHASIS:
        raw.FPDFAnnot_SetFlags(annotation, flags | raw.FPDF_ANNOT_FLAG_HIDDEN)
        return False
    return True


def _string(annotation: Any, key: bytes) -> str:
    buffer = (c_ushort * (raw.FPDFAnnot_GetStringValue(annotation, key, None, 0) // 2))()
    raw.FPDFAnnot_GetStringValue(annotation, key, buffer, sizeof(buffer))
    text = string_at(buffer, sizeof(buffer)).decode("utf-16-le", "replace")
    return " ".join(text.rstrip("\0").split())
