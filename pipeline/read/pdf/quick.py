"""The PDFium functions that are called for every glyph and segment, without ctypes' checks.

Checking the arguments and releasing the GIL take longer than the call. In return, a caller passes
only integers, PDFium's own handles, and `byref` of the right type.
"""

from ctypes import PYFUNCTYPE, cast
from typing import Any

from pypdfium2 import raw


def _unchecked(function: Any) -> Any:
    plain: Any = cast(function, PYFUNCTYPE(function.restype))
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
form_object = _unchecked(raw.FPDFFormObj_GetObject)
page_object = _unchecked(raw.FPDFPage_GetObject)
object_kind = _unchecked(raw.FPDFPageObj_GetType)
segment_count = _unchecked(raw.FPDFPath_CountSegments)
clip_paths = _unchecked(raw.FPDFPageObj_GetClipPath)
path_count = _unchecked(raw.FPDFClipPath_CountPaths)
has_transparency = _unchecked(raw.FPDFPageObj_HasTransparency)
mark_count = _unchecked(raw.FPDFPageObj_CountMarks)
glyph_code = _unchecked(raw.FPDFText_GetUnicode)
is_generated = _unchecked(raw.FPDFText_IsGenerated)
glyph_object = _unchecked(raw.FPDFText_GetTextObject)
render_mode = _unchecked(raw.FPDFTextObj_GetTextRenderMode)
font = _unchecked(raw.FPDFTextObj_GetFont)
font_size = _unchecked(raw.FPDFText_GetFontSize)
glyph_matrix = _unchecked(raw.FPDFText_GetMatrix)
