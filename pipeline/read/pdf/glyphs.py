"""A page's glyphs to pieces of words, each drawn by one instruction, whether they show or not."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from ctypes import addressof, byref, c_double, c_float, create_string_buffer
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.errors import CatalogError
from pipeline.read.pdf import quick
from pipeline.read.pdf.fonts.proofs import MISMAPPED
from pipeline.read.pdf.fonts.spelling import Mark, spelt
from pipeline.read.pdf.painting.graphics import Canvas, Matrix, Run, colour_of, is_veiled, place
from pipeline.read.pdf.shapes import Box, Word

MAX_GLYPHS = 200_000
_WATERMARK_SIZE = 20
_STROKED = (raw.FPDF_TEXTRENDERMODE_STROKE, raw.FPDF_TEXTRENDERMODE_STROKE_CLIP)


class Style(NamedTuple):
    """How a run is drawn. It is `solid` if nothing but its colour and clip can keep it unseen."""

    run: Run
    size: float
    turn: int
    slanted: bool
    font: bytes
    colour: int
    solid: bool
    invisible: bool


@dataclass(slots=True, eq=False)
class Piece:
    """A word, with the number of each of its glyphs. `core` and `box` are on the page as shown."""

    word: Word
    style: Style
    glyphs: list[int]
    core: Box = field(init=False)
    has_digits: bool = False
    contrast: float = 1
    recognised: bool = False

    def finished(self) -> "Piece":
        """The piece, once its word is whole."""
        word = self.word
        inset = min(0.15 * word.size, 0.4 * (word.right - word.left))
        core = Box(word.left + inset, word.base - 0.6 * word.size, word.right - inset, word.base)
        self.core = core.turned(-self.style.turn)
        self.has_digits = any(map(str.isdigit, word.text))
        return self

    @property
    def box(self) -> Box:
        word = self.word
        box = Box(word.left, word.top, word.right, word.bottom)
        if self.style.slanted:
            box = Box(word.left - word.size, word.top, word.right, word.base + word.size)
        return box.turned(-self.style.turn)

    def widened(self, ems: float) -> Box:
        """The core, made longer at both ends."""
        left, top, right, bottom = self.core
        room = ems * self.word.size
        if self.style.turn % 2:
            return Box(left, top - room, right, bottom + room)
        return Box(left - room, top, right + room, bottom)

    def doubt(self, why: str, *others: str) -> None:
        """Doubt the word, if it has figures."""
        if self.has_digits and not self.word.doubt:
            self.word.doubt, self.word.others = why, others

    def split(self, flags: list[bool]) -> list[tuple[bool, "Piece"]]:
        """The stretches of glyphs that have the same flag."""
        if len(set(flags)) == 1:
            return [(flags[0], self)]
        word, parts, start = self.word, [], 0
        edges = [word.left, *word.starts, word.right]
        for flag, stretch in groupby(flags):
            end = start + len(list(stretch))
            part = replace(word, text=word.text[start:end], starts=edges[start + 1 : end])
            part.left, part.right, part.spaced = edges[start], edges[end], word.spaced or start > 0
            piece = Piece(part, self.style, self.glyphs[start:end], contrast=self.contrast)
            parts.append((flag, piece.finished()))
            start = end
        return parts


# Where a glyph starts, its baseline, its number and its style.
_Spot = tuple[float, float, int, Style]


class Glyphs:
    """The glyphs of one extraction of a page's text."""

    def __init__(self, page: pdfium.PdfPage, text: pdfium.PdfTextPage, canvas: Canvas) -> None:
        if text.count_chars() > MAX_GLYPHS:
            raise CatalogError(
                f"it holds more than {MAX_GLYPHS:,} characters, the limit for a page"
            )
        self._page, self._text, self._canvas = page, text.raw, canvas
        self._fonts: dict[int, bytes] = {}
        self._page_turn = page.get_rotation() // 90
        self._matrix, self._rect = (c_float * 6)(), (c_float * 4)()

    def box(self, index: int) -> Box:
        """The box around a glyph's ink."""
        left, right, low, high = sides = c_double(), c_double(), c_double(), c_double()
        raw.FPDFText_GetCharBox(self._text, index, *sides)
        return place(self._canvas.matrix, left.value, low.value, right.value, high.value)

    def pieces(self) -> list[Piece]:
        """The page's text, cut at each gap and wherever another instruction takes over."""
        found: list[Piece] = []
        drawn: dict[tuple[str, int], list[_Spot]] = defaultdict(list)
        marks, styles = self._marks()
        doubts = spelt(self._page, self._text, marks)
        spaced, last = False, None
        for mark, style in zip(marks, styles, strict=True):
            glyph = mark.text
            if not glyph.strip():
                spaced = spaced or bool(glyph)
                continue
            same_run = last is not None and last.run == style.run.order
            if style.slanted and last and same_run:
                last.text += " " * spaced + glyph
                spaced = False
                continue
            start, right, base, size = self._placed(mark, style)
            ligature = same_run and glyph.isalpha()
            spots = drawn[glyph, style.turn]
            if size < 0.5 or _repeats(spots, start, base, right - start, style, ligature):
                continue
            insort(spots, (start, base, mark.index, style))
            if (
                last
                and same_run
                and not spaced
                and start >= last.left
                and -(1.5 if ligature else 0.7) * size < start - last.right < 0.12 * size
                and abs(base - last.base) < 0.1 * size
            ):
                last.text += glyph
                last.starts += [start] * len(glyph)
                last.right = max(last.right, right)
            else:
                top, bottom = base - 0.78 * size, base + 0.18 * size
                last = Word(glyph, start, top, max(right, start), bottom, base, size)
                last.run, last.spaced, last.bold = style.run.order, spaced, b"bold" in style.font
                last.starts += [start] * (len(glyph) - 1)
                found.append(Piece(last, style, []))
            found[-1].glyphs += [mark.index] * len(glyph)
            spaced = False
        for piece in found:
            piece.finished()
            if doubts and not doubts.keys().isdisjoint(piece.glyphs):
                claims = zip(piece.glyphs, piece.word.text, strict=False)
                piece.doubt(MISMAPPED, "".join(doubts.get(at, glyph) for at, glyph in claims))
        return found

    def _marks(self) -> tuple[list[Mark], list[Style]]:
        text, marks, styles = self._text, [], []
        known: dict[int, Style] = {}
        x, y = c_double(), c_double()
        to_x, to_y = byref(x), byref(y)
        for index in range(raw.FPDFText_CountChars(text)):
            code = quick.glyph_code(text, index)
            if code in (10, 13, 32) and quick.is_generated(text, index):
                continue
            if 0xDC00 <= code <= 0xDFFF or not (item := quick.glyph_object(text, index)):
                continue
            address = addressof(item.contents)
            style = known.get(address) or known.setdefault(address, self._style(index, item))
            if style.slanted and style.size > _WATERMARK_SIZE:
                continue
            quick.glyph_origin(text, index, to_x, to_y)
            upright = 0 if style.invisible or style.slanted else style.size
            turn = (style.turn - self._page_turn) % 4
            marks.append(Mark(index, code, x.value, y.value, style.font, upright, turn))
            styles.append(style)
        return marks, styles

    def _placed(self, mark: Mark, style: Style) -> tuple[float, float, float, float]:
        """Where a glyph starts and ends, its baseline and its size, turned to be read."""
        matrix, rect = self._canvas.matrix, self._rect
        quick.glyph_cell(self._text, mark.index, rect)
        left, high, right, low = rect[:]
        box = place(matrix, left, low, right, high).turned(style.turn)
        a, b, c, d, e, f = matrix
        x, y = a * mark.x + c * mark.y + e, b * mark.x + d * mark.y + f
        start, base = ((x, y), (y, -x), (-x, -y), (-y, x))[style.turn]
        size = style.size
        if not style.font and not 0.25 * size < box.bottom - box.top < 4 * size:
            size = max(size, box.bottom - box.top)
        return start, box.right, base, size

    def _style(self, index: int, item: Any) -> Style:
        canvas, m = self._canvas, self._matrix
        quick.glyph_matrix(self._text, index, m)
        nominal = quick.font_size(self._text, index)
        p, q, r, s = m[:4]
        size, turn, slanted = _setting(p, q, r, s, nominal, canvas.matrix)
        run = canvas.runs.get(addressof(item.contents)) or Run(canvas.objects, canvas.box, item)
        mode = quick.render_mode(item)
        colour = colour_of(quick.stroke_colour if mode in _STROKED else quick.fill_colour, item)
        invisible = mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE or colour is None
        solid = run.opaque and not invisible and not is_veiled(item)
        return Style(
            run, size, turn, slanted, self._font(index, item), colour or 0, solid, invisible
        )

    def _font(self, index: int, item: Any) -> bytes:
        font = quick.font(item)
        address = addressof(font.contents) if font else 0
        if address not in self._fonts:
            name = create_string_buffer(128)
            raw.FPDFText_GetFontInfo(self._text, index, name, len(name), None)
            self._fonts[address] = name.value.lower()
        return self._fonts[address]


@lru_cache(maxsize=256)
def _setting(
    p: float, q: float, r: float, s: float, nominal: float, page: Matrix
) -> tuple[float, int, bool]:
    """The size of text that is set with a matrix, its quarter turns, and whether it is slanted."""
    a, b, c, d, _, _ = page
    size = abs(nominal * (p * s - q * r)) / (math.hypot(p, q) or 1)
    quarters = math.atan2((p * b + q * d) * nominal, (p * a + q * c) * nominal) / (math.pi / 2)
    slanted = abs(quarters - round(quarters)) > 0.06
    return size, 0 if slanted else round(quarters) % 4, slanted


def _repeats(
    spots: list[_Spot],
    x: float,
    y: float,
    width: float,
    style: Style,
    ligature: bool,
) -> bool:
    """Whether a glyph is one drawn again a little aside, to fake bold or cast a shadow."""
    size = style.size
    near = 0.4 * size
    for u, v, _, other in spots[bisect_left(spots, (x - near,)) : bisect_left(spots, (x + near,))]:
        if not -near <= y - v <= near:
            continue
        dx, dy = abs(x - u), abs(y - v)
        # A ligature's letters share a spot.
        if ligature and not dx and not dy:
            continue
        if dx <= min(0.15 * size, 0.45 * width) and dy <= 0.15 * size:
            return True
        twin = other.run.order != style.run.order and abs(other.size - size) < 0.02 * size
        if twin and (
            dy > 0.03 * size or dx < (0.45 if other.colour == style.colour else 0.8) * width
        ):
            return True
    return False
