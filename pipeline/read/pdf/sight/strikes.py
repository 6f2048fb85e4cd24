"""Text that is struck through, told from text that a table's rule runs through."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipeline.read.pdf.glyphs import Piece
from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.painting.graphics import Canvas, Paint
from pipeline.read.pdf.shapes import Box, Rule, Word, around, joined, mid_x, mid_y
from pipeline.read.pdf.sight.camera import Camera, View

_TOUCH = 1.5
_SHOWS = 40


class _Line(NamedTuple):
    """A line through the waists of some pieces, placed as if the page were turned to read them."""

    rule: Rule
    strokes: list[Paint]
    pieces: list[Piece]


def with_strikes(pieces: list[Piece], canvas: Canvas, camera: Camera) -> list[Piece]:
    """The pieces, with those that are struck marked, or left out beside their replacements.

    The lines that strike them are taken off the canvas, since they part no rows.
    """
    lines = []
    for turn in _turns_crossed(pieces, canvas.strokes):
        own = [p for p in pieces if p.style.turn == turn and not (p.style.slanted or p.recognised)]
        strokes = [_turned(stroke, turn) for stroke in canvas.strokes]
        lines += [line for line in _lines(own, strokes) if _is_strike(line, own, strokes)]
    slashed = _slashed(pieces, canvas)
    if not lines and not slashed:
        return pieces
    bare = camera.view(around(p.box for p in slashed + [p for line in lines for p in line.pieces]))
    spans: dict[Piece, list[Rule]] = defaultdict(list)
    spent = set()
    for line in lines:
        for piece in line.pieces:
            if _shows(line.rule, piece, bare):
                spans[piece].append(line.rule)
                spent |= {_turned(stroke, -piece.style.turn) for stroke in line.strokes}
    for piece in slashed:
        piece.word.struck = bool(np.ptp(bare.within(piece.core), axis=(0, 1)).max() > _SHOWS)
    canvas.strokes[:] = [stroke for stroke in canvas.strokes if stroke not in spent]
    marked = [part for p in pieces for part in (_marked(p, spans[p]) if p in spans else [p])]
    return _without_replaced(marked)


def _turns_crossed(pieces: list[Piece], strokes: list[Paint]) -> set[int]:
    """The directions in which a line runs along and through some word. On most pages, none."""
    turns = set()
    strokes = [s for s in strokes if s.box.right - s.box.left > 2 or s.box.bottom - s.box.top > 2]
    for piece, stroke in meetings([p.core for p in pieces], [s.box for s in strokes]):
        word, turn = pieces[piece].word, pieces[piece].style.turn
        box, waist = strokes[stroke].box.turned(turn), _waist(word)
        if (
            box.right - box.left > 2 + box.bottom - box.top
            and waist.top < mid_y(box) < waist.bottom
        ):
            turns.add(turn)
    return turns


def _turned(stroke: Paint, turn: int) -> Paint:
    return stroke._replace(box=stroke.box.turned(turn)) if turn else stroke


def _waist(word: Word) -> Box:
    inset = min(0.3 * word.size, 0.45 * (word.right - word.left))
    return Box(
        word.left + inset,
        word.base - 0.52 * word.size,
        word.right - inset,
        word.base - 0.16 * word.size,
    )


def _lines(pieces: list[Piece], strokes: list[Paint]) -> list[_Line]:
    level = [s for s in strokes if s.box.right - s.box.left > 2 + s.box.bottom - s.box.top]
    middles = [Box(s.box.left, mid_y(s.box), s.box.right, mid_y(s.box)) for s in level]
    crossed: dict[int, list[Piece]] = defaultdict(list)
    for piece, stroke in meetings([_waist(piece.word) for piece in pieces], middles):
        if any(map(str.isalnum, pieces[piece].word.text)):
            crossed[stroke].append(pieces[piece])
    if not crossed:
        return []
    lines = []
    for rule in joined((Rule(box.top, box.left, box.right) for box in middles), _TOUCH):
        parts = [at for at in crossed if _is_on(middles[at], rule)]
        if parts:
            through = list(dict.fromkeys(piece for at in parts for piece in crossed[at]))
            own = [s for s, box in zip(level, middles, strict=True) if _is_on(box, rule)]
            lines.append(_Line(rule, own, through))
    return lines


def _is_on(box: Box, rule: Rule) -> bool:
    return 0 <= box.top - rule.at <= 0.6 and rule.start <= box.left and box.right <= rule.end


def _is_strike(line: _Line, pieces: list[Piece], strokes: list[Paint]) -> bool:
    (at, start, end), size = line.rule, line.pieces[0].word.size
    text = around(piece.word for piece in line.pieces)
    posts = [box for box, *_ in strokes if box.top - _TOUCH < at < box.bottom + _TOUCH]
    posts = [box for box in posts if box.bottom - box.top > size]
    held = [any(abs(mid_x(box) - x) < _TOUCH for box in posts) for x in (start, end)]
    if max(text.left - start, end - text.right) < 0.8 * size and not all(held):
        return True
    others = [s for s in strokes if abs(mid_y(s.box) - at) > 0.6 * size]
    others = [s for s in others if s.box.right - s.box.left > size]
    in_step = any(abs(s.box.left - start) < 1 or abs(s.box.right - end) < 1 for s in others)
    if not any(held) and not in_step:
        return True
    colours = Counter(stroke.colour for stroke in others)
    colour = line.strokes[0].colour
    return (_is_red(colour) and colours[colour] < 0.1 * len(others)) or _is_row(line, pieces)


def _is_red(colour: int) -> bool:
    red, green, blue = colour.to_bytes(3)
    return red > max(green, blue) + 80


def _is_row(line: _Line, pieces: list[Piece]) -> bool:
    """Whether the line crosses a row like its neighbours, not labels set between two rows."""
    word = line.pieces[0].word
    within = (p.word for p in pieces if line.rule.start <= mid_x(p.word) <= line.rule.end)
    rows = Counter(round(other.base - word.base) for other in within)
    nearest = sorted((rise for rise in rows if abs(rise) > 0.3 * word.size), key=abs)[:2]
    return (
        len(line.pieces) > 1
        and bool(nearest)
        and abs(nearest[0]) > 0.95 * word.size
        and len(line.pieces) >= 0.7 * min(rows[rise] for rise in nearest)
    )


def _slashed(pieces: list[Piece], canvas: Canvas) -> list[Piece]:
    """Figures crossed from corner to corner by a slanted line of about their own size."""
    figures = [p for p in pieces if p.has_digits and len(p.word.text) > 1] if canvas.slashes else []
    found = []
    for figure, slash in meetings([piece.core for piece in figures], canvas.slashes):
        piece = figures[figure]
        word, box = piece.word, canvas.slashes[slash].turned(piece.style.turn)
        off_centre = max(abs(mid_x(box) - mid_x(word)), abs(mid_y(box) - mid_y(word)))
        spare = (box.right - box.left) - (word.right - word.left)
        if (
            off_centre < 0.35 * word.size
            and -0.5 * word.size < spare < 4 * word.size
            and box.bottom - box.top < 2.5 * word.size
        ):
            found.append(piece)
    return found


def _shows(rule: Rule, piece: Piece, bare: View) -> bool:
    """Whether the line is seen behind the piece. A merged cell's rule is often painted out."""
    waist, reach = _waist(piece.word), 0.3 * piece.word.size
    left, right = max(waist.left, rule.start), min(waist.right, rule.end)
    turn = piece.style.turn
    pixels = bare.within(Box(left, rule.at - reach, right, rule.at + reach).turned(-turn))
    profile = np.median(pixels, axis=0 if turn % 2 else 1)
    return bool(min(np.abs(profile - profile[side]).max() for side in (0, -1)) > _SHOWS)


def _marked(piece: Piece, rules: list[Rule]) -> list[Piece]:
    word = piece.word
    middles = [(a + b) / 2 for a, b in pairwise([word.left, *word.starts, word.right])]
    parts = piece.split([any(r.start <= x <= r.end for r in rules) for x in middles])
    for struck, part in parts:
        part.word.struck = struck
    return [part for _, part in parts]


def _without_replaced(pieces: list[Piece]) -> list[Piece]:
    """A struck figure beside a live one would make a column of its own in an unruled table."""
    struck = [piece for piece in pieces if piece.word.struck and piece.has_digits]
    live = [piece for piece in pieces if not piece.word.struck and piece.has_digits]
    near = meetings([piece.widened(1.1) for piece in struck], [piece.core for piece in live])
    replaced = {struck[one] for one, _ in near}
    return [piece for piece in pieces if piece not in replaced]
