"""The text of each glyph on a page."""

from collections import defaultdict
from ctypes import addressof, byref, c_double, c_float
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.read.pdf import quick
from pipeline.read.pdf.fonts.characters import (
    BULLET,
    DIGITS,
    UNMAPPED,
    Outline,
    by_shape,
    character,
    is_dingbat,
    is_open_box,
    ligature,
    other_digit,
    small_sign,
)
from pipeline.read.pdf.fonts.likeness import EM_PIXELS, drawn, form_of
from pipeline.read.pdf.fonts.proofs import Sort, misnamed_digits

_FIGURES = frozenset(DIGITS)
# What may stand for the point, sign or digit of a number without making it unreadable.
_QUIET = frozenset(("", " ", ".", ",", "'"))
_MOST_PIXELS = 20e6
_LONGEST_WORD = 20


@dataclass(slots=True)
class Mark:
    """A glyph at its origin, in the PDF's own space, where it runs `turn` quarters clockwise.

    `size` is 0 if its shape is not to be looked at.
    """

    index: int
    code: int
    x: float
    y: float
    font: bytes
    size: float
    turn: int
    text: str = ""


def spelt(page: pdfium.PdfPage, text: Any, marks: list[Mark]) -> dict[int, str]:
    """Give each mark its text. Returns what the font claims, for each that draws something else."""
    for mark in marks:
        mark.text = _claimed(text, mark)
    shapes = _Shapes(page, text)
    sorts: dict[Sort, list[int]] = defaultdict(list)
    shown: dict[int, str] = {}
    # If most of the text is unnamed, the page is not read at all.
    worth_naming = sum(mark.text == UNMAPPED for mark in marks) < len(marks) / 2
    for at, mark in enumerate(marks):
        if not mark.size:
            continue
        if mark.text in _FIGURES:
            sorts[Sort(mark.font, mark.text, shapes.outline(mark))].append(at)
        elif mark.text in _QUIET and _beside_figure(marks, at):
            if (seen := _unnamed_ink(mark, shapes)) not in (None, mark.text):
                shown[at] = seen or ""
        elif mark.text == BULLET and is_dingbat(mark.font):
            mark.text = _dingbat(mark, shapes)
        elif mark.text == UNMAPPED and worth_naming:
            mark.text = _named(marks, at, shapes)
    # A font whose digits are all small only misstates its size.
    sized = {sort.font for sort in sorts if sort.outline.high > 0.5}
    for sort, places in sorts.items():
        if sort.font in sized and (sign := small_sign(sort.outline)):
            shown |= dict.fromkeys(places, sign)
    shown |= misnamed_digits(sorts, lambda at: shapes.form(marks[at]))
    claims = {marks[at].index: marks[at].text for at in shown}
    for at, seen in shown.items():
        marks[at].text = seen
    return claims


def _claimed(text: Any, mark: Mark) -> str:
    code = mark.code
    if code in (2, 0xFFFE) and raw.FPDFText_IsHyphen(text, mark.index):
        return "-"
    if 0xD800 <= code <= 0xDBFF:
        low = raw.FPDFText_GetUnicode(text, mark.index + 1)
        code = 0x10000 + (code - 0xD800 << 10) + (low & 0x3FF)
    unmapped = raw.FPDFText_HasUnicodeMapError(text, mark.index) == 1
    if not unmapped and 32 <= code < 127 and b"ding" not in mark.font:
        return chr(code)
    return character(code, unmapped, mark.font)


def _beside_figure(marks: list[Mark], at: int) -> bool:
    return any(mark.text in _FIGURES for mark in marks[max(0, at - 1) : at + 2])


def _unnamed_ink(mark: Mark, shapes: "_Shapes") -> str | None:
    """What is drawn where the font claims a space or a separator, if that can be told."""
    outline = shapes.outline(mark)
    if outline.high - outline.low < 0.02:
        return None
    sign = small_sign(outline)
    if sign or (mark.text.strip() and outline.high - outline.low < 0.5):
        # A point and a comma are too alike for the outline to overrule a font's word lightly.
        unsure = {sign, mark.text} == {".", ","} and -0.1 < outline.low < -0.02
        return None if unsure else sign
    form = shapes.form(mark)
    if form is None:
        return None
    return other_digit(form, mark.text) or (None if mark.text.strip() else UNMAPPED)


def _named(marks: list[Mark], at: int, shapes: "_Shapes") -> str:
    """A glyph that its font does not name, by its shape and the letters around it."""
    mark = marks[at]
    before = _letters(marks[max(0, at - _LONGEST_WORD) : at][::-1])[::-1]
    after = _letters(marks[at + 1 : at + _LONGEST_WORD])
    key = mark.font, mark.code, shapes.outline(mark), before, after
    if key not in shapes.named:
        form = shapes.form(mark)
        letters = ligature(form, before, after) if form is not None and before + after else None
        shapes.named[key] = letters or (UNMAPPED if form is None else by_shape(form, mark.code))
    return shapes.named[key]


def _dingbat(mark: Mark, shapes: "_Shapes") -> str:
    key = mark.font, mark.code, shapes.outline(mark), "", ""
    if key not in shapes.named:
        ink = shapes.ink(mark)
        shapes.named[key] = "□" if ink is not None and is_open_box(ink) else BULLET
    return shapes.named[key]


def _letters(marks: list[Mark]) -> str:
    texts = (mark.text for mark in marks)
    return "".join(takewhile(lambda text: text.isascii() and text.isalpha(), texts))


class _Shapes:
    """The outlines and forms of a page's glyphs."""

    def __init__(self, page: pdfium.PdfPage, text: Any) -> None:
        self.named: dict[tuple[bytes, int, Outline, str, str], str] = {}
        self._page, self._text = page, text
        self._sides = (c_double * 4)()
        self._to_sides = [byref(self._sides, 8 * n) for n in range(4)]
        self._last: tuple[int, np.ndarray | None] = 0, None

    def outline(self, mark: Mark) -> Outline:
        left, right, low, high = self._box(mark)
        x0, x1, y0, y1 = left - mark.x, right - mark.x, low - mark.y, high - mark.y
        for _ in range(mark.turn):
            x0, y0, x1, y1 = -y1, x0, -y0, x1
        # Fonts state their outlines in thousandths of an em.
        scale = 1000 / mark.size
        return Outline(
            round(x0 * scale) / 1000, round(y0 * scale) / 1000,
            round(x1 * scale) / 1000, round(y1 * scale) / 1000,
        )  # fmt: skip

    def form(self, mark: Mark) -> np.ndarray | None:
        ink = self.ink(mark)
        return None if ink is None else form_of(ink)

    def ink(self, mark: Mark) -> np.ndarray | None:
        """The glyph upright, cut from a rendering of the instruction that draws it."""
        item = raw.FPDFText_GetTextObject(self._text, mark.index)
        bounds = c_float(), c_float(), c_float(), c_float()
        raw.FPDFPageObj_GetBounds(item, *bounds)
        x0, y0, x1, y1 = (side.value for side in bounds)
        # Within a form, the instruction is rendered in the form's space and not the page's.
        own, whole = _matrix(raw.FPDFPageObj_GetMatrix, item), self._matrix(mark)
        if min(abs(np.linalg.det(own)), abs(np.linalg.det(whole))) < 1e-12:
            return None
        inward = np.linalg.inv(whole) @ own
        scale = EM_PIXELS / mark.size / np.sqrt(abs(np.linalg.det(inward)))
        if (x1 - x0) * (y1 - y0) * scale**2 > _MOST_PIXELS:
            return None
        if self._last[0] != addressof(item.contents):
            self._last = addressof(item.contents), drawn(self._page.pdf, self._page, item, scale)
        if (ink := self._last[1]) is None:
            return None
        left, right, low, high = self._box(mark)
        xs, ys, _ = (np.array([[left, low, 1], [right, high, 1]]) @ inward).T * scale
        cols = np.sort(xs) - np.floor(x0 * scale)
        rows = np.ceil(y1 * scale) - np.sort(ys)[::-1]
        (top, bottom), (start, end) = np.maximum(np.rint([rows, cols]), 0).astype(int)
        cut = ink[top:bottom, start:end]
        if np.linalg.det(own) < 0:
            cut, own = cut[::-1], own * (1, -1, 1)
        backwards = raw.FPDFText_GetFontSize(self._text, mark.index) < 0
        quarters = round(np.arctan2(own[0, 1], own[0, 0]) / (np.pi / 2)) + 2 * backwards
        return np.ascontiguousarray(np.rot90(cut, -quarters))

    def _matrix(self, mark: Mark) -> np.ndarray:
        return _matrix(raw.FPDFText_GetMatrix, self._text, mark.index)

    def _box(self, mark: Mark) -> list[float]:
        quick.glyph_box(self._text, mark.index, *self._to_sides)
        return self._sides[:]


def _matrix(getter: Any, *arguments: Any) -> np.ndarray:
    m = raw.FS_MATRIX()
    getter(*arguments, m)
    return np.array([[m.a, m.b, 0], [m.c, m.d, 0], [m.e, m.f, 1]])
