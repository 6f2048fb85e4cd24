"""The pages of a PDF, or the parts of one, that must be read as pictures."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from pipeline.read.document import Table
from pipeline.read.ocr.files import check_pixels
from pipeline.read.pdf.page import Page
from pipeline.read.pdf.shapes import Box, around
from pipeline.read.pdf.source import open_pdf
from pipeline.read.pdf.tables.finder import Text

_WITHOUT_TEXT = ("scan", "outlines", "unmapped", "recognised")
_SCALE, _LEAST_SIDE, _MOST_PIXELS = 3.0, 2500, 16_000_000
_LEAST_WIDTH, _LEAST_AREA = 100, 6000


def is_pictured(page: Page) -> bool:
    """Whether a table may stand on the page that its text does not give."""
    return page.trouble in _WITHOUT_TEXT or bool(_regions(page))


def read_pictured(path: Path, page: Page) -> Page:
    """The page with the tables that its picture shows."""
    from pipeline.read.ocr.page import read_picture

    try:
        picture, scale = _rendered(path, page.number)
    except pdfium.PdfiumError:
        return replace(page, trouble="damaged")
    is_whole = page.trouble in _WITHOUT_TEXT
    if not is_whole:
        picture = _only(picture, _regions(page), scale)
    items = read_picture(picture, page.number, scale)
    if not any(isinstance(item, Table) for item in items):
        is_unread = page.trouble in ("scan", "outlines", "picture")
        return replace(page, trouble="no_table") if is_unread else page
    if is_whole:
        return Page(page.number, items)
    trouble = None if page.trouble == "picture" else page.trouble
    return replace(page, items=_merged(page.items, items), trouble=trouble)


def _regions(page: Page) -> list[Box]:
    """The pictures that are large enough for a table, and are not just the ground of one."""
    tables = [_box(item) for item in page.items if isinstance(item, Table)]
    wide = [box for box in page.pictures if box.right - box.left > _LEAST_WIDTH]
    free = [box for box in wide if not any(map(box.holds, tables))]
    area = sum((box.right - box.left) * (box.bottom - box.top) for box in free)
    return free if area > _LEAST_AREA else []


def _box(table: Table) -> Box:
    return around(Box(*cell.box) for cell in table.cells if cell.box)


def _rendered(path: Path, number: int) -> tuple[Image.Image, float]:
    # PDFium keeps what it has decoded until the document is closed.
    with open_pdf(path) as document, closing(document[number - 1]) as page:
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            check_pixels(image.get_px_size(), f"a picture on page {number}")
        width, height = (max(side, 1) for side in page.get_size())
        scale = max(_SCALE, _LEAST_SIDE / max(width, height))
        scale = min(scale, (_MOST_PIXELS / width / height) ** 0.5)
        return page.render(scale=scale, grayscale=True).to_pil().convert("L"), scale


def _only(picture: Image.Image, regions: list[Box], scale: float) -> Image.Image:
    kept = Image.new("L", picture.size, "white")
    for region in regions:
        left, top, right, bottom = (max(0, round(side * scale)) for side in region)
        box = (left, top, min(right + 1, picture.width), min(bottom + 1, picture.height))
        if box[2] > left and box[3] > top:
            kept.paste(picture.crop(box), box)
    return kept


def _merged(written: list[Table | str], pictured: list[Table | str]) -> list[Table | str]:
    """Each pictured table, with its own captions, after the last item that starts above it."""
    items = list(written)
    captions: list[Table | str] = []
    for item in pictured:
        if isinstance(item, str):
            captions.append(item)
            continue
        top = _box(item).top
        at = max((n + 1 for n, other in enumerate(items) if _top(other) < top), default=0)
        items[at:at], captions = [*captions, item], []
    return items + captions


def _top(item: Table | str) -> float:
    if isinstance(item, Table):
        return _box(item).top
    return item.top if isinstance(item, Text) else float("inf")
