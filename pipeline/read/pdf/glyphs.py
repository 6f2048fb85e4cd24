"""A page's glyphs to the words that a reader can see, sorted by the direction they run in."""

import math
import unicodedata
from bisect import bisect_left, insort
from collections import defaultdict
from contextlib import closing
from ctypes import addressof, c_double, create_string_buffer
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.errors import CatalogError
from pipeline.read.pdf.graphics import Canvas, Run, place
from pipeline.read.pdf.shapes import Box, Word, shared_height, shared_width

MAX_GLYPHS = 200_000
UNMAPPED = "\ufffd"
_WATERMARK_SIZE = 20
# Word processors write the Symbol font's letters into the private use area, at 0xF000.
_SYMBOL = dict(
    zip(
        "abdefghjlmnpqrstwDFSW\xa3\xb3\xb0\xb1\xb4\xb7\xd7\xc6\xbb",
        "αβδεφγηϕλμνπθρστωΔΦΣΩ≤≥°±×•·∅≈",
        strict=True,
    )
) | {sign: sign for sign in " 0123456789.,+-=<>()[]/%*:"}


class _Style(NamedTuple):
    order: int
    clip: Box
    size: float
    turn: int
    slanted: bool
    bold: bool
    invisible: bool
    font: bytes


@dataclass(slots=True)
class Lettering:
    """`upright[n]` reads left to right after n quarter turns. `slanted` is placed by its start."""

    upright: dict[int, list[Word]] = field(default_factory=lambda: defaultdict(list))
    slanted: list[Word] = field(default_factory=list)
    recognised: bool = False


def read_lettering(page: pdfium.PdfPage, canvas: Canvas, scanned: bool) -> Lettering:
    """The page's words. Invisible ones count only on a scan, where they are its recognised text."""
    found, hidden = _visible(page, canvas, scanned)
    if hidden:
        # PDFium drops a glyph that repeats one under it, even a hidden one: a corrected "195"
        # over a covered "199" would lose two digits. So read again without the hidden text.
        for run in canvas.runs.values():
            if run.order in hidden:
                raw.FPDFPageObj_SetIsActive(run.item, False)
        found = [(word, style) for word, style in found if style.order in hidden]
        found += [p for p in _visible(page, canvas, scanned)[0] if p[1].order not in hidden]
    lettering = Lettering()
    for word, style in found:
        lettering.recognised |= style.invisible
        (lettering.slanted if style.slanted else lettering.upright[style.turn]).append(word)
    lettering.upright = {turn: _fused(words) for turn, words in lettering.upright.items()}
    return lettering


def _fused(pieces: list[Word]) -> list[Word]:
    """Whole words, from writers that draw each glyph, and each space, by itself."""
    words = pieces[:1]
    lone, run = len(pieces[0].text) == 1, pieces[0].run
    for piece in pieces[1:]:
        last = words[-1]
        gap = (piece.left - last.right) / piece.size
        alike = abs(piece.base - last.base) + abs(piece.size - last.size) < 0.05 * piece.size
        single = alike and (lone or len(piece.text) == 1) and last.text[-1] < "\u2e80" > piece.text
        lone, step, run = len(piece.text) == 1, piece.run - run, piece.run
        if single and not piece.spaced and -0.2 < gap < 0.12:
            last.text += piece.text
            last.starts += [piece.left, *piece.starts]
            last.right = piece.right
            continue
        # PDFium reports nothing for an instruction that draws only a space, but it is counted.
        if alike and step == 2 and 0.12 <= gap < 2 and single:
            piece.spaced, piece.run = True, last.run
        words.append(piece)
    return words


def _visible(
    page: pdfium.PdfPage, canvas: Canvas, scanned: bool
) -> tuple[list[tuple[Word, _Style]], set[int]]:
    """The words that show, and the runs in which some are covered or invisible."""
    with closing(page.get_textpage()) as text:
        if text.count_chars() > MAX_GLYPHS:
            raise CatalogError(
                f"it holds more than {MAX_GLYPHS:,} characters, the limit for a page"
            )
        found = _words(text.raw, canvas)
    cores = [_core(word).turned(-style.turn) for word, style in found]
    covered = canvas.painted_over(cores, [style.order for _, style in found])
    shown, hidden = [], set()
    for (word, style), core, under in zip(found, cores, covered, strict=True):
        if under or (style.invisible and not scanned):
            hidden.add(style.order)
        elif min(shared_width(core, style.clip), shared_height(core, style.clip)) >= 0:
            shown.append((word, style))
    return shown, hidden


def _core(word: Word) -> Box:
    inset = min(0.15 * word.size, (word.right - word.left) / 2)
    return Box(word.left + inset, word.base - 0.6 * word.size, word.right - inset, word.base)


def _words(text: Any, canvas: Canvas) -> list[tuple[Word, _Style]]:
    found: list[tuple[Word, _Style]] = []
    styles: dict[int, _Style] = {}
    drawn: dict[tuple[str, int], list[tuple[float, float]]] = defaultdict(list)
    rect, x, y = raw.FS_RECTF(), c_double(), c_double()
    a, b, c, d, e, f = canvas.matrix
    spaced, last = False, None
    for index in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, index)
        if code in (10, 13, 32) and raw.FPDFText_IsGenerated(text, index):
            continue
        if 0xDC00 <= code <= 0xDFFF or not (item := raw.FPDFText_GetTextObject(text, index)):
            continue
        address = addressof(item.contents)
        if address not in styles:
            styles[address] = _style(text, index, item, canvas)
        style = styles[address]
        glyph = _character(text, index, code, style.font)
        if not glyph.strip():
            spaced = spaced or bool(glyph)
            continue
        if style.slanted and style.size > _WATERMARK_SIZE:
            continue
        if style.slanted and last and last.run == style.order:
            last.text += " " * spaced + glyph
            spaced = False
            continue
        raw.FPDFText_GetLooseCharBox(text, index, rect)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        box = place(canvas.matrix, rect.left, rect.bottom, rect.right, rect.top).turned(style.turn)
        px, py = a * x.value + c * y.value + e, b * x.value + d * y.value + f
        start, base = ((px, py), (py, -px), (-px, -py), (-py, px))[style.turn]
        size = style.size
        if not 0.25 * size < box.bottom - box.top < 4 * size and not style.font:
            size = max(size, box.bottom - box.top)
        if size < 0.5:
            continue
        ligature = last is not None and last.run == style.order and glyph.isalpha()
        spots = drawn[glyph, style.turn]
        if _repeats(spots, start, base, size, box.right - box.left, ligature):
            continue
        insort(spots, (start, base))
        if (
            last
            and not spaced
            and last.run == style.order
            and start >= last.left
            and -(1.5 if ligature else 0.7) * size < start - last.right < 0.12 * size
            and abs(base - last.base) < 0.1 * size
        ):
            last.text += glyph
            last.starts.append(start)
            last.right = max(last.right, box.right)
        else:
            top, bottom = base - 0.78 * size, base + 0.18 * size
            right = max(box.right, start)
            last = Word(
                glyph, start, top, right, bottom, base, size, style.order, spaced, style.bold
            )
            found.append((last, style))
        spaced = False
    return found


def _repeats(
    spots: list[tuple[float, float]], x: float, y: float, size: float, width: float, ligature: bool
) -> bool:
    """Whether a glyph fakes bold, drawn again a hair aside. A ligature's letters share a spot."""
    reach, rise = min(0.15 * size, 0.45 * width), 0.15 * size
    for u, v in spots[bisect_left(spots, (x - reach,)) : bisect_left(spots, (x + reach + 1e-6,))]:
        if -rise <= y - v <= rise and not (ligature and (u, v) == (x, y)):
            return True
    return False


def _style(text: Any, index: int, item: Any, canvas: Canvas) -> _Style:
    m = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text, index, m)
    a, b, c, d, _, _ = canvas.matrix
    nominal = raw.FPDFText_GetFontSize(text, index)
    dx, dy = (m.a * a + m.b * c) * nominal, (m.a * b + m.b * d) * nominal
    size = abs(nominal * (m.a * m.d - m.b * m.c)) / (math.hypot(m.a, m.b) or 1)
    quarters = math.atan2(dy, dx) / (math.pi / 2)
    slanted = abs(quarters - round(quarters)) > 0.06
    name = create_string_buffer(128)
    raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
    font = name.value.lower()
    mode = raw.FPDFTextObj_GetTextRenderMode(item)
    run = canvas.runs.get(addressof(item.contents)) or Run(canvas.objects, canvas.box, item)
    turn = 0 if slanted else round(quarters) % 4
    invisible = mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return _Style(run.order, run.clip, size, turn, slanted, b"bold" in font, invisible, font)


def _character(text: Any, index: int, code: int, font: bytes) -> str:
    """What a glyph means, or `UNMAPPED` if its font does not say."""
    if code in (2, 0xFFFE) and raw.FPDFText_IsHyphen(text, index):
        return "-"
    if 0xD800 <= code <= 0xDBFF:
        code = 0x10000 + (code - 0xD800 << 10) + (raw.FPDFText_GetUnicode(text, index + 1) & 0x3FF)
    unmapped = raw.FPDFText_HasUnicodeMapError(text, index) == 1 or code > 0x10FFFF
    if not unmapped and 32 <= code < 127:
        return chr(code)
    glyph = UNMAPPED if unmapped else chr(code)
    kind = unicodedata.category(glyph)
    if unmapped or kind == "Co":
        if b"symbol" in font and (known := _SYMBOL.get(chr(code & 0xFF))):
            return known
        return "•" if b"ding" in font else UNMAPPED
    if glyph == "\xad":
        return "-"
    if kind == "Cf":
        return ""
    if glyph.isspace():
        return " "
    if kind in ("Cc", "Cs", "Cn"):
        return UNMAPPED
    # Fonts map ideographs to the look-alike radicals, and letter pairs to ligatures.
    lookalike = 0x2F00 <= code <= 0x2FD5 or 0xFB00 <= code <= 0xFB06
    return unicodedata.normalize("NFKC", glyph) if lookalike else glyph
