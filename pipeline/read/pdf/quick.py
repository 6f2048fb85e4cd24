"""The PDFium functions that are called for every glyph and segment, without ctypes' checks.

Checking the arguments takes as long as the call. In return, a caller passes only integers, PDFium's
own handles, and `byref` of the right type.
"""

from ctypes import CFUNCTYPE, cast
from typing import Any

from pypdfium2 import raw


def _unchecked(function: Any) -> Any:
    plain: Any = cast(function, CFUNCTYPE(function.restype))
    plain.argtypes = None
    return plain


bounds = _unchecked(raw.FPDFPageObj_GetBounds)
matrix = _unchecked(raw.FPDFPageObj_GetMatrix)
fill_colour = _unchecked(raw.FPDFPageObj_GetFillColor)
stroke_colour = _unchecked(raw.FPDFPageObj_GetStrokeColor)
draw_mode = _unchecked(raw.FPDFPath_GetDrawMode)
segment = _unchecked(raw.FPDFPath_GetPathSegment)
point = _unchecked(raw.FPDFPathSegment_GetPoint)
segment_kind = _unchecked(raw.FPDFPathSegment_GetType)
glyph_origin = _unchecked(raw.FPDFText_GetCharOrigin)
glyph_box = _unchecked(raw.FPDFText_GetCharBox)
glyph_cell = _unchecked(raw.FPDFText_GetLooseCharBox)
