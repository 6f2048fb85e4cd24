"""Renderings of a part of a page, with only some of its text."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.read.pdf.painting.graphics import Canvas
from pipeline.read.pdf.shapes import Box

_SCALE = 2.5
_MOST_PIXELS = 12e6


class View(NamedTuple):
    """Pixels, and where the first of them is on the page at this scale."""

    pixels: np.ndarray
    scale: float
    x: int
    y: int

    def within(self, box: Box) -> np.ndarray:
        """The rows of RGB pixels that a box covers, from 0 to 255."""
        left, right = (max(0, round(x * self.scale) - self.x) for x in box[0::2])
        top, bottom = (max(0, round(y * self.scale) - self.y) for y in box[1::2])
        part = self.pixels[top : max(bottom, top + 1), left : max(right, left + 1), :3]
        return part.astype(np.int16) if part.size else np.full((1, 1, 3), 255, np.int16)


class Camera:
    """Renders a page. Runs are named by their place in the painting order."""

    def __init__(self, page: pdfium.PdfPage, canvas: Canvas) -> None:
        self._page = page
        self._canvas = canvas
        self._dropped: set[int] = set()

    def drop(self, runs: Collection[int]) -> None:
        """Take runs off the page, so that its text is extracted without them."""
        self._dropped.update(runs)
        self._restore()

    def view(self, box: Box, runs: Collection[int] = ()) -> View:
        """The page within a box, with no text but `runs`."""
        width, height = self._canvas.box[2:]
        left, top = min(max(box.left, 0), width), min(max(box.top, 0), height)
        wide, high = max(1, min(box.right, width) - left), max(1, min(box.bottom, height) - top)
        scale = min(_SCALE, math.sqrt(_MOST_PIXELS / wide / high))
        x, y = int(left * scale), int(top * scale)
        size = int(wide * scale) + 2, int(high * scale) + 2
        bitmap = pdfium.PdfBitmap.new_native(*size, raw.FPDFBitmap_BGRx)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
        for run in self._canvas.runs.values():
            raw.FPDFPageObj_SetIsActive(run.item, run.order in runs)
        whole = round(width * scale), round(height * scale)
        raw.FPDF_RenderPageBitmap(bitmap, self._page, -x, -y, *whole, 0, 0)
        self._restore()
        return View(bitmap.to_numpy(), scale, x, y)

    def _restore(self) -> None:
        for run in self._canvas.runs.values():
            raw.FPDFPageObj_SetIsActive(run.item, run.order not in self._dropped)
