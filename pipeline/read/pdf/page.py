"""One page to its tables and lines of text, in reading order."""

from dataclasses import dataclass, field
from typing import Literal

import pypdfium2 as pdfium

from pipeline.errors import CatalogError
from pipeline.read.document import Table
from pipeline.read.pdf.fonts.characters import UNMAPPED
from pipeline.read.pdf.lettering import Lettering, read_lettering
from pipeline.read.pdf.painting.drawing import drawing_of
from pipeline.read.pdf.painting.graphics import Canvas, paint
from pipeline.read.pdf.painting.marked_rules import with_marked_rules
from pipeline.read.pdf.phrases import lines_of, phrases_of
from pipeline.read.pdf.shapes import Box
from pipeline.read.pdf.sight.annotations import load_page
from pipeline.read.pdf.sight.ink import RECOGNISED
from pipeline.read.pdf.tables.finder import find_tables, is_astride, table_of
from pipeline.read.pdf.tables.lookalikes import outlined_text

Trouble = Literal[
    "astride",
    "stray",
    "scan",
    "picture",
    "outlines",
    "unmapped",
    "some_unmapped",
    "recognised",
    "damaged",
    "no_table",
]

_FEW_GLYPHS = 30
_MANY_SHAPES = 200


@dataclass(slots=True)
class Page:
    """What a page holds, and why some of it could not be read."""

    number: int
    items: list[Table | str] = field(default_factory=list)
    trouble: Trouble | None = None
    opens_with_row: bool = False
    pictures: list[Box] = field(default_factory=list)


def read_page(document: pdfium.PdfDocument, number: int) -> Page:
    """Read a page, counted from 1, and release it."""
    try:
        page, own, comments = load_page(document, number - 1)
    except pdfium.PdfiumError:
        return Page(number, trouble="damaged")
    try:
        canvas = paint(page, own)
        pictured = sum((b.right - b.left) * (b.bottom - b.top) for b in canvas.images)
        share = pictured / max(1, canvas.box.right * canvas.box.bottom)
        return _read(number, canvas, read_lettering(page, canvas, comments, share > 0.5), share)
    except pdfium.PdfiumError:
        return Page(number, trouble="damaged")
    except CatalogError as error:
        raise CatalogError(f"page {number}: {error}; save a copy without this page") from error
    finally:
        page.close()


def _read(number: int, canvas: Canvas, lettering: Lettering, pictured: float) -> Page:
    text = "".join(word.text for words in lettering.upright.values() for word in words)
    if text.count(UNMAPPED) > 0.5 * len(text):
        return Page(number, trouble="unmapped")
    page = Page(number, pictures=[*canvas.images, *outlined_text(canvas.art)])
    if text:
        _fill(page, canvas, lettering)
    cells = [cell for item in page.items if isinstance(item, Table) for cell in item.cells]
    if len(canvas.art) < _MANY_SHAPES:
        first = min((cell.box[1] for cell in cells if cell.box), default=canvas.box.bottom)
        top = [word for word in lettering.upright.get(0, []) if word.bottom < first]
        lines = map(phrases_of, lines_of(top)[:3])
        page.opens_with_row = any(sum(phrase.figure for phrase in line) > 2 for line in lines)
    if any(UNMAPPED in cell.printed for cell in cells):
        page.trouble = "some_unmapped"
    elif not cells and text.count(UNMAPPED) > max(_FEW_GLYPHS, 0.1 * len(text)):
        page.trouble = "unmapped"
    elif any(_is_recognised(item) for item in page.items if isinstance(item, Table)):
        page.trouble = "recognised"
    elif not cells and len(text) < _FEW_GLYPHS and pictured > (0.5 if text else 0.05):
        page.trouble = "scan"
    elif not cells and pictured > 0.5:
        page.trouble = "picture"
    elif not text and len(canvas.art) > _MANY_SHAPES:
        page.trouble = "outlines"
    return page


def _is_recognised(table: Table) -> bool:
    """Whether the table is a picture. One patched value does not make it so."""
    figures = [cell for cell in table.cells if any(map(str.isdigit, cell.printed))]
    return 2 * sum(cell.doubt == RECOGNISED for cell in figures) > len(figures)


def _fill(page: Page, canvas: Canvas, lettering: Lettering) -> None:
    for item in find_tables(lettering.upright, lettering.slanted, drawing_of(canvas)):
        if isinstance(item, str):
            page.items.append(item)
            continue
        page.items.append(with_marked_rules(table_of(item, page.number), canvas.strokes, item.turn))
        if is_astride(item.grid):
            page.trouble = "astride"
    page.items += lettering.remarks
