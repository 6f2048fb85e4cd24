"""A picture of the page around a cell."""

import io
from contextlib import closing
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image, ImageDraw

from pipeline.errors import CatalogError
from pipeline.read.ocr.files import load_page
from pipeline.read.pdf.shapes import Box
from pipeline.read.pdf.source import open_pdf

_SCALE = 2.0
_MAX_PIXELS = 1600
_PAGE_POINTS = 600
_OUTLINE = (214, 39, 40)


def render_crop(path: Path, number: int, box: Box, margin: float) -> bytes:
    with open_pdf(path) as document:
        try:
            page = document[number - 1] if 1 <= number <= len(document) else None
        except pdfium.PdfiumError as error:
            raise CatalogError(f"page {number} is damaged; get a new copy of the file") from error
        if page is None:
            raise CatalogError(f"it has no page {number}; refresh, as the document has changed")
        with closing(page):
            width, height = page.get_size()
            left, top = max(0, box.left - margin), max(0, box.top - margin)
            right, bottom = min(width, box.right + margin), min(height, box.bottom + margin)
            if right - left < 2 or bottom - top < 2:
                raise CatalogError(
                    f"the cell is not on page {number}; refresh, as the document has changed"
                )
            scale = min(_SCALE, _MAX_PIXELS / max(right - left, bottom - top))
            cut = (left, height - bottom, width - right, top)
            image = page.render(scale=scale, crop=cut).to_pil().convert("RGB")
    return _outlined(image, box, left, top, scale)


def picture_crop(path: Path, number: int, box: Box, margin: float) -> bytes:
    """The same from a picture file, whose boxes are in pixels."""
    page = load_page(path, number, "RGB")
    margin *= max(1, min(page.size) / _PAGE_POINTS)
    left, top = max(0, round(box.left - margin)), max(0, round(box.top - margin))
    right, bottom = min(page.width, box.right + margin), min(page.height, box.bottom + margin)
    if right - left < 2 or bottom - top < 2:
        raise CatalogError(
            f"the cell is not on page {number}; refresh, as the document has changed"
        )
    image = page.crop((left, top, right, bottom))
    width = image.width
    image.thumbnail((_MAX_PIXELS // 2, _MAX_PIXELS // 2))
    return _outlined(image, box, left, top, image.width / width)


def _outlined(image: Image.Image, box: Box, left: float, top: float, scale: float) -> bytes:
    corners = (box.left - left, box.top - top, box.right - left, box.bottom - top)
    ImageDraw.Draw(image).rectangle([side * scale for side in corners], outline=_OUTLINE, width=3)
    png = io.BytesIO()
    image.save(png, "PNG")
    return png.getvalue()
