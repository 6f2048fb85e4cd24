"""PDF to tables of cells. The PDF libraries are imported only when a PDF is opened."""

from pathlib import Path

from pipeline.read.document import Document


def read_pdf(path: Path) -> Document:
    """The tables of a PDF, or a `CatalogError` that names the pages and the cause."""
    from pipeline.read.pdf.assemble import assemble

    return assemble(path)


def crop_png(
    path: Path, page: int, box: tuple[float, float, float, float], margin: float = 40
) -> bytes:
    """A PNG of the page, counted from 1, within `margin` points of a cell, which is outlined."""
    from pipeline.read.pdf.crop import picture_crop, render_crop
    from pipeline.read.pdf.shapes import Box

    draw = render_crop if path.suffix.lower() == ".pdf" else picture_crop
    return draw(path, page, Box(*box), margin)
