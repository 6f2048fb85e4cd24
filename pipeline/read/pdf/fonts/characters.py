"""Character codes to text, as far as the font says or its glyph's outline shows."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from pipeline.read.pdf.fonts.likeness import likeness

UNMAPPED = "\ufffd"
BULLET = "•"
DIGITS = "0123456789"
# Word processors write the Symbol font's letters into the private use area, at 0xF000.
_SYMBOL = dict(
    zip(
        "abcdefghijklmnpqrstuwxyzDFGLPQSWY\xa3\xb3\xb0\xb1\xb4\xb7\xd7\xc6\xbb\xb8\xb9\xa5\xae\xa2\xb2\xd6~",
        "αβχδεφγηιϕκλμνπθρστυωξψζΔΦΓΛΠΘΣΩΨ≤≥°±×•·∅≈÷≠∞→′″√∼",
        strict=True,
    )
) | {sign: sign for sign in " 0123456789.,+-=<>()[]/%*:"}
_SIGNS = "hmwFWD\xa3\xb3\xb0\xb1\xb4\xc6"
_LIGATURES = ("ff", "fi", "fl", "ffi", "ffl", "ft", "ti", "tt", "tf")
# Where a ligature falls in a catalog's words. Its shape alone hardly tells fi from fl.
_STEMS = re.compile(
    "ffic|effiz|effect|effekt|stiff|diff|offs|offe|off$|stoff|specifi|spezifi|modifi|defin"
    "|config|konfig|profil|certifi|identifi|classifi|signifi|steifi|fig|fit|fix|fill|fin|firs|fiel"
    "|flan|flex|flec|flat|flo|flu|shaft|kraft|lift|left|ratio|rating|tion|tive|tinu|inertia|multi"
    "|verti|tial|ting|time|opti|watt|attach|mitt|platf"
)
_ALIKE = 0.88
# In real typefaces, a digit is at most 1.4 times as far from its own models as from another's.
_FARTHER = 1.75


class Outline(NamedTuple):
    """The box around a glyph's ink, in ems from its origin, upwards."""

    left: float
    low: float
    right: float
    high: float


def character(code: int, unmapped: bool, font: bytes) -> str:
    """What the font says that a glyph means, or `UNMAPPED`."""
    glyph = UNMAPPED if unmapped or code > 0x10FFFF else chr(code)
    kind = unicodedata.category(glyph)
    if is_dingbat(font) and code < 256 and code not in (32, 160):
        return BULLET
    if glyph == UNMAPPED or kind == "Co":
        if b"symbol" in font and (known := _SYMBOL.get(chr(code & 0xFF))):
            return known
        return BULLET if b"ding" in font else UNMAPPED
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


def is_dingbat(font: bytes) -> bool:
    """Whether the font draws pictures, whatever letters it names."""
    return b"wingding" in font or b"webding" in font


def is_open_box(ink: np.ndarray) -> bool:
    """Whether a dingbat is the empty square that stands for a part of a model code."""
    solid = ink > ink.max(initial=0) / 2
    height, width = solid.shape
    if min(height, width) < 8 or not 0.8 < width / height < 1.25:
        return False
    sides = solid[:3].any(0), solid[-3:].any(0), solid[:, :3].any(1), solid[:, -3:].any(1)
    middle = solid[height // 3 : -height // 3, width // 3 : -width // 3]
    return all(side.mean() > 0.8 for side in sides) and not middle.any()


def small_sign(outline: Outline) -> str | None:
    """The point, comma or dash that has this outline. Their size and place tell them apart."""
    width, height = outline.right - outline.left, outline.high - outline.low
    if outline.high < 0.26 and 0.04 < width < 0.3 and height > 0.04:
        if outline.low < -0.075:
            return ","
        return "." if abs(outline.low) < 0.04 and 0.6 < width / height < 1.7 else None
    if 0.15 < outline.low < 0.4 and 0.02 < height < 0.17 and width > 1.6 * height:
        return "-"
    return None


def other_digit(form: np.ndarray, claimed: str) -> str | None:
    """The digit that a glyph clearly draws, if it is not the character that its font claims."""
    scores = {digit: likeness(form, digit) for digit in DIGITS}
    best = max(scores, key=lambda digit: scores[digit])
    clearly = 1 - scores.get(claimed, 0) > _FARTHER * (1.003 - scores[best])
    return best if clearly and scores[best] > _ALIKE else None


def by_shape(form: np.ndarray, code: int) -> str:
    """A glyph that its font does not name: a sign, or what its private code means in Symbol."""
    private = chr(code & 0xFF) if 0xF020 <= code <= 0xF0FF else ""
    if private in _SYMBOL and private != " ":
        scores = {_SYMBOL[private]: likeness(form, "", ord(private))}
        if private.isascii() and private.isalpha():
            scores[private] = likeness(form, private)
        best = max(scores, key=lambda text: scores[text])
        if scores[best] > _ALIKE - 0.07:
            return best
    signs = {_SYMBOL[sign]: likeness(form, "", ord(sign)) for sign in _SIGNS}
    best = max(signs, key=lambda text: signs[text])
    rivals = (likeness(form, rival) for rival in DIGITS + "nuoOQAxX+<>w")
    return best if signs[best] > 0.9 and signs[best] > max(rivals) + 0.03 else UNMAPPED


def ligature(form: np.ndarray, before: str, after: str) -> str | None:
    """The letters that one glyph joins, if it looks like a ligature and they make a known word."""
    scores = {letters: likeness(form, letters) for letters in _LIGATURES}
    for letters in sorted(scores, key=lambda letters: -scores[letters]):
        word, start = (before + letters + after).lower(), len(before)
        stems = (_STEMS.match(word, at) for at in range(start + 1))
        if scores[letters] > 0.75 and any(s and s.end() >= start + len(letters) for s in stems):
            return letters
    return None
