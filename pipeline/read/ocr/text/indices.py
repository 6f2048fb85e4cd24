"""Raised and lowered characters. In its line, the model reads 85¹ as 851 and loses a minus."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from pipeline.read.ocr.pixels.blobs import heights, hull, overlaps, widths
from pipeline.read.ocr.pixels.ink import Ink
from pipeline.read.ocr.pixels.runs import Run
from pipeline.read.ocr.text.model import Character
from pipeline.read.ocr.text.strips import CLOSE, read_runs

Line = list[Character]

_RAISED = re.compile(r"-?\d{1,2}|\(?\d\)|\*\d?")
_AS_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–）（lI", "0123456789---)(11")
_EXPONENT_SIGNS = "^{}_$"
_LEGIBLE = 0.6
_UNREAD = "<sup>?</sup>"


def with_indices(ink: Ink, runs: list[Run], *readings: list[Line]) -> None:
    """Read each index by itself, and put it in the place of what the readings have there."""
    found = [(at, *index) for at, run in enumerate(runs) for index in _indices(run)]
    found = [each for each in found if _has_host(readings[0][each[0]], each[1])]
    alone = read_runs(ink, [index for _, index, _ in found], CLOSE)
    for (at, index, is_raised), own in zip(found, alone, strict=True):
        run = runs[at]
        later = run.glyphs[run.glyphs[:, 0] >= index.box[2], 0]
        left = index.box[0] - 0.12 * run.cap
        right = max(later.min(initial=2 * run.box[2]), index.box[2] + 0.12 * run.cap)
        for lines in readings:
            there = [each for each in lines[at] if left < each.x < right]
            better = (
                _raised(ink, run, index, own, there) if is_raised else _lowered(index, own, there)
            )
            if better and better[0].text == _UNREAD and _is_within_word(lines[at], left, right):
                continue
            if is_raised and any(c.text in "℃℉%" and 0 < c.x - left < run.cap for c in lines[at]):
                continue
            if better is not None:
                kept = [each for each in lines[at] if each not in there]
                lines[at] = sorted(kept + better, key=lambda each: each.x)
    for lines in readings:
        for at in {at for at, _, _ in found}:
            lines[at] = [each for each in lines[at] if each.text not in _EXPONENT_SIGNS]


def ends_lowered(ink: Ink, box: tuple[float, ...]) -> bool:
    """Whether a word ends lower than it starts, as a symbol does whose index has run into it."""
    left, top, right, bottom = map(int, box)
    part = min((right - left) // 3, (bottom - top) // 2)
    head, tail = (
        np.flatnonzero(ink.mask[top:bottom, start : start + part].any(axis=1))
        for start in (left, right - part)
    )
    if not len(head) or not len(tail):
        return False
    height = tail[-1] - head[0]
    return bool(tail[0] - head[0] > 0.28 * height and tail[-1] - head[-1] > 0.08 * height)


def _indices(run: Run) -> Iterator[tuple[Run, bool]]:
    """Each stretch of small glyphs off the line, and whether it is raised."""
    glyphs = run.glyphs
    top, bottom = ((run.base - glyphs[:, side]) / run.cap for side in (1, 3))
    raised = (bottom > 0.3) & (top > 0.65)
    lowered = (bottom < -0.1) & (top < 0.62) & (top - bottom < 0.85)
    plain = glyphs[~raised & ~lowered]
    levels = raised.astype(int) - lowered
    for at in np.flatnonzero(levels):
        # A dot or an accent stands over its letter.
        if (overlaps(glyphs[at : at + 1], plain, 0) > 0.6 * widths(glyphs)[at]).any():
            levels[at] = 0
    for level, members in groupby(range(len(glyphs)), key=levels.__getitem__):
        own = glyphs[list(members)]
        is_comma = level < 0 and len(own) == 1 and widths(own)[0] < 0.3 * run.cap
        # The left corner of a broken 4 is off the line too, but stands no higher than the rest.
        is_piece = level > 0 and run.base - own[:, 1].min() < 0.8 * run.cap
        if level and heights(own).max() > 0.33 * run.cap and not (is_comma or is_piece):
            box = hull(own)
            yield Run(own, box, box[3], box[3] - box[1]), bool(level > 0)


def _has_host(line: Line, index: Run) -> bool:
    """Whether legible Latin text or a figure comes before the index."""
    before = [each for each in line if each.x < index.box[0]][-2:]
    return any(each.chance > _LEGIBLE and each.text < "\u0400" for each in before)


def _is_within_word(line: Line, left: float, right: float) -> bool:
    """Between a letter and more of its word, an unread mark is a caret or a piece of a letter."""
    before = [each.text for each in line if each.x <= left][-1:]
    after = [each.text for each in line if each.x >= right][:1]
    return "".join(before).isalpha() and "".join(after).isalnum()


def _opens_with_minus(ink: Ink, index: Run) -> bool:
    """Whether an index starts with a thin stroke at half its height, joined or not."""
    left, top, right, bottom = index.box
    start = ink.mask[top:bottom, left : left + max(2, round(0.25 * index.cap))]
    rows = np.flatnonzero(start.any(axis=1)) / index.cap
    # The corner of a 4 is thin too, but leaves the index narrower.
    is_wide = right - left > 0.9 * index.cap
    return bool(is_wide and rows[0] > 0.3 and rows[-1] < 0.8 and np.ptp(rows) < 0.3)


def _has_room_for_minus(host: Run, index: Run, length: int) -> bool:
    """Whether an index has more ink than was read, or a gap where a faded minus would stand."""
    left, _, right, _ = index.box
    before = host.glyphs[host.glyphs[:, 2] <= left, 2].max(initial=host.box[0])
    return bool(right - left > 0.95 * length * index.cap or left - before > 0.5 * index.cap)


def _chance(line: Line) -> float:
    return min((each.chance for each in line if each.text != " "), default=0.0)


def _raised(ink: Ink, host: Run, index: Run, own: Line, there: Line) -> Line | None:
    text, seen = ("".join(c.text for c in line).replace(" ", "") for line in (own, there))
    # A letter that the scan has broken has raised pieces too.
    if any(sign in "°'\"′″”’*※®™" or sign.isalpha() for sign in seen.translate(_AS_DIGITS)):
        return None
    text, chance = text.translate(_AS_DIGITS), _chance(own)
    digits = [each for each in own if each.text.translate(_AS_DIGITS).isdigit()]
    if (
        digits
        and len(text) <= len(digits) + 1
        and not text[-1].isalpha()
        and _opens_with_minus(ink, index)
    ):
        # The model makes any sign of so short a stroke, or none.
        text, chance = "-" + "".join(d.text for d in digits).translate(_AS_DIGITS), _chance(digits)
    if not _RAISED.fullmatch(text):
        text, chance = seen.translate(_AS_DIGITS).strip(_EXPONENT_SIGNS), 0.0
        if not _RAISED.fullmatch(text):
            text = "?"
    first = index.glyphs[:1]
    if text[0].isdigit() and len(index.glyphs) > 1 and heights(first)[0] < 0.8 * widths(first)[0]:
        text = f"-{text}"
    elif text[0] != "-" and _has_room_for_minus(host, index, len(text)):
        chance = 0.0
    return [Character(f"<sup>{text}</sup>", (index.box[0] + index.box[2]) / 2, chance, "")]


def _lowered(index: Run, own: Line, there: Line) -> Line | None:
    if any(each.text in ",;，" for each in there) and index.cap > 1.3 * (
        index.box[2] - index.box[0]
    ):
        return None
    best = max(there, own, key=_chance)
    # A symbol without its index says less, but one with another index says something else.
    if _chance(best) < _LEGIBLE or not all(each.text < "\u0400" for each in best):
        return []
    return [replace(each, chance=1.0) for each in best]
