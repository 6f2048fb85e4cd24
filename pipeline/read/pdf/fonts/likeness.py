"""Which character a drawn glyph looks like, by comparison with the PDF's standard fonts."""

from ctypes import POINTER, c_uint32, c_ushort, cast
from functools import cache
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

# Each face, and how far it is slanted.
_FACES = (
    (b"Helvetica", 0), (b"Helvetica", 0.2), (b"Helvetica-Bold", 0), (b"Helvetica-Bold", 0.25),
    (b"Times-Roman", 0), (b"Times-Bold", 0), (b"Times-Italic", 0), (b"Courier-Bold", 0),
    (b"Courier-Bold", 0.2),
)  # fmt: skip
_SYMBOL_FACES = ((b"Symbol", 0), (b"Symbol", 0.2))
_SIDE = 24
_SLOPE = np.eye(_SIDE, k=-1, dtype=np.float32) - np.eye(_SIDE, k=1, dtype=np.float32)
_BEARINGS = np.arange(12, dtype=np.float32) * np.pi / 6
_COMPASS = np.array([np.cos(_BEARINGS), np.sin(_BEARINGS)])
# Six zones each way, which overlap so that a stroke may shift a little.
_ZONES = np.exp(-np.square((np.arange(_SIDE) - np.arange(1.5, _SIDE, 4)[:, None]) / 3.2))
EM_PIXELS = 48


def drawn(document: Any, page: Any, item: Any, scale: float) -> np.ndarray | None:
    """The ink of one text object by itself, from 0 to 255, over the object's bounds."""
    handle = raw.FPDFTextObj_GetRenderedBitmap(document, page, item, scale)
    if not handle:
        return None
    ink: np.ndarray = pdfium.PdfBitmap.from_raw(handle).to_numpy()[:, :, 3].copy()
    return ink


def form_of(ink: np.ndarray) -> np.ndarray | None:
    """Which way a glyph's edges face in each zone of its box: much the same in any typeface."""
    solid = ink > ink.max(initial=0) / 2
    rows, cols = np.flatnonzero(solid.any(axis=1)), np.flatnonzero(solid.any(axis=0))
    if len(rows) < 4:
        return None
    cut = ink[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]
    # A narrow glyph is not stretched to a block.
    width = min(_SIDE - 4, max(2, round(2 * _SIDE * cut.shape[1] / cut.shape[0])))
    sheet = Image.new("L", (_SIDE, _SIDE))
    fitted = Image.fromarray(cut).resize((width, _SIDE - 4), Image.Resampling.BILINEAR)
    sheet.paste(fitted, ((_SIDE - width) // 2, 2))
    pixels = np.asarray(sheet, dtype=np.float32)
    slopes = np.stack((pixels @ _SLOPE, _SLOPE.T @ pixels), axis=-1)
    strength = np.linalg.norm(slopes, axis=-1, keepdims=True)
    aligned = np.maximum(slopes @ _COMPASS / np.maximum(strength, 1e-3), 0)
    facing = strength * np.square(aligned * aligned * aligned)
    form = (_ZONES @ (_ZONES @ facing).reshape(_SIDE, -1)).ravel() ** 0.7
    unit: np.ndarray = form / np.linalg.norm(form)
    return unit


def likeness(form: np.ndarray, text: str, symbol_code: int = 0) -> float:
    """How like `text` a form is, up to 1. With a code, it is a character of the Symbol font."""
    return float((_models(text, symbol_code) @ form).max(initial=0))


@cache
def _models(text: str, symbol_code: int) -> np.ndarray:
    forms = []
    units = (c_ushort * (len(text) + 1))(*map(ord, text))
    with pdfium.PdfDocument.new() as document:
        for face, slant in _SYMBOL_FACES if symbol_code else _FACES:
            item = raw.FPDFPageObj_NewTextObj(document, face, EM_PIXELS)
            if symbol_code:
                raw.FPDFText_SetCharcodes(item, (c_uint32 * 1)(symbol_code), 1)
            else:
                raw.FPDFText_SetText(item, cast(units, POINTER(c_ushort)))
            raw.FPDFPageObj_Transform(item, 1, 0, slant, 1, 0, 0)
            ink = drawn(document, None, item, 1)
            raw.FPDFPageObj_Destroy(item)
            forms.append(None if ink is None else form_of(ink))
    length = len(_ZONES) ** 2 * len(_BEARINGS)
    return np.array([form for form in forms if form is not None]).reshape(-1, length)
