"""Pictures of small documents, for tests."""

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageFilter

from pipeline.read import ocr
from tests.read.pdf.drawn import build

needs_ocr = pytest.mark.skipif(not ocr.is_installed(), reason="gearcat[ocr] is not installed")


def picture_of(folder, *story, size=(320, 150), dpi=150):
    """Paragraphs and tables, drawn as a page of `size` points."""
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), 4)
    path = build(folder, *story, pagesize=size, **margins)
    with pdfium.PdfDocument(path.read_bytes()) as document:
        (page,) = document
        return page.render(scale=dpi / 72).to_pil().convert("L")


def scanned(picture, skew):
    """The picture askew, blurred and grainy, on grey paper."""
    turned = picture.rotate(skew, Image.BICUBIC, expand=True, fillcolor=255)
    tones = 0.9 * np.asarray(turned.filter(ImageFilter.GaussianBlur(0.6)))
    tones += np.random.default_rng(1).normal(0, 10, tones.shape)
    return Image.fromarray(tones.clip(0, 255).astype(np.uint8))


def saved(picture, path, **options):
    picture.save(path, **options)
    return path
