"""Text that shows among other text: a watermark, or one value printed over another."""

from collections import Counter, defaultdict

from pipeline.read.pdf.glyphs import Piece
from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.shapes import Box, shared_height, shared_width

_OVERPRINTED = "Two texts are printed over each other here."
_MIXED = "Figures in different inks stand together here, and may not be one number."
_FAINT, _PALE = 0.27, 0.6
_LARGE = 2.2

# A colour, and whether it comes out pale.
Ink = tuple[int, bool]


def without_watermarks(pieces: list[Piece]) -> list[Piece]:
    """The pieces, less each kind of lettering that lies pale or large across other text."""
    upright = [piece for piece in pieces if not piece.style.slanted]
    if not upright:
        return pieces
    usual = sorted(piece.word.size for piece in upright)[len(upright) // 2]
    odd = [p for p in upright if p.contrast < _PALE or p.word.size > _LARGE * usual]
    crossed: dict[tuple[Ink, float, bytes], set[Piece]] = defaultdict(set)
    marks = set()
    for one, other in meetings([_reach(piece) for piece in odd], [p.core for p in upright]):
        mark, text = odd[one], upright[other]
        if _kind(mark) == _kind(text):
            continue
        if _is_pale_beside(mark, text):
            marks.add(_kind(mark))
        if mark.word.size > _LARGE * text.word.size and _overlap(mark, text) > 0.5:
            crossed[_kind(mark)].add(text)
    marks |= {kind for kind, texts in crossed.items() if len(texts) > 2}
    # Grey lettering that mostly stands free is the page's own, whatever one word of it touches.
    for kind in list(marks - crossed.keys()):
        own = [piece for piece in odd if _kind(piece) == kind]
        touching = meetings([_reach(p) for p in own], [p.core for p in upright if _kind(p) != kind])
        if own[0].contrast > _FAINT and len({one for one, _ in touching}) < len(own) / 3:
            marks.remove(kind)
    unwanted = {piece for piece in odd if _kind(piece) in marks} if marks else set()
    return [piece for piece in pieces if piece not in unwanted]


def doubt_overprints(pieces: list[Piece]) -> None:
    """Doubt figures that lie on other figures, or that run on in another ink."""
    figures = [p for p in pieces if p.has_digits and not p.style.slanted and not p.word.struck]
    cores = [piece.core for piece in figures]
    usual = Counter(map(_ink, figures)).most_common(1)
    reaches = [p.core if _ink(p) == usual[0][0] else p.widened(0.75) for p in figures]
    for first, second in meetings(reaches, cores):
        if first == second:
            continue
        one, other = figures[first], figures[second]
        if one.word.run == other.word.run or one.style.turn != other.style.turn:
            continue
        if _overlap(one, other) > 0.45:
            why = _OVERPRINTED
        elif _ink(one) != _ink(other) and _run_on(one, other):
            why = _MIXED
        else:
            continue
        one.doubt(why, one.word.text)
        other.doubt(why, other.word.text)


def _ink(piece: Piece) -> Ink:
    return piece.style.colour, piece.contrast < _PALE


def _kind(piece: Piece) -> tuple[Ink, float, bytes]:
    return _ink(piece), round(piece.word.size, 1), piece.style.font


def _reach(piece: Piece) -> Box:
    """Faint figures disturb a number by standing next to it; other text only by lying on it."""
    return piece.widened(1) if piece.contrast < _FAINT and piece.has_digits else piece.core


def _is_pale_beside(mark: Piece, text: Piece) -> bool:
    if mark.contrast >= _PALE * text.contrast:
        return False
    return _overlap(mark, text) > 0.15 or (mark.contrast < _FAINT and text.has_digits)


def _overlap(one: Piece, other: Piece) -> float:
    """The share of the smaller piece that the other covers."""
    a, b = one.core, other.core
    common = max(0, shared_width(a, b)) * max(0, shared_height(a, b))
    smaller = min((box.right - box.left) * (box.bottom - box.top) for box in (a, b))
    return common / smaller if smaller else 0


def _run_on(one: Piece, other: Piece) -> bool:
    """Whether two figures would be read as one: touching, or as its thousands."""
    first, second = sorted((one.word, other.word), key=lambda word: word.left)
    if min(first.size, second.size) < 0.8 * max(first.size, second.size):
        return False
    gap = (second.left - first.right) / first.size
    digits = first.text[-1].isdigit() and second.text[0].isdigit()
    reach = 0.45 if len(second.text) >= 3 and second.text[:3].isdigit() else 0.15
    return digits and first.text[0].isdigit() and gap < reach
