"""Runs to words. Each number is read twice, and is held against its ink."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import pairwise
from statistics import fmean

import numpy as np

from pipeline.read.ocr.pixels.blobs import Boxes, heights, widths
from pipeline.read.ocr.pixels.ink import Ink, has_smudge_beside
from pipeline.read.ocr.pixels.runs import Run
from pipeline.read.ocr.text.indices import Line, ends_lowered, with_indices
from pipeline.read.ocr.text.strips import FIRST, SECOND, read_runs
from pipeline.read.pdf.shapes import Box, shared_width

ILLEGIBLE = "\ufffd"

_LEGIBLE, _SURE = 0.62, 0.9
_SHORT = 12
_NUMBER = re.compile(r"(?:(?<![\w)])-|(?<![\w.])[.,])?\d+(?:[.,]\d+)*")
_PLAIN_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_INDEX = re.compile(r"(?<!10)<sup>.*?</sup>")
# Before other than three digits, a point and a comma mean the same.
_DECIMAL_COMMA = re.compile(r",(?!\d{3}(?!\d))|(?<=\b0),")
_POUNDS = re.compile(r"(?<![A-Za-z])I(?=b[fms]?(?![A-Za-z]))")
# A mark such as ¹⁾ can touch its symbol, and is then not seen to be raised.
_FOOTNOTE = re.compile(r"^([^\W\d]+)[\^{]*(\d\))$")
# The minus of a raised -1 often runs into the n before it.
_PER_MINUTE = re.compile(r"(?<![A-Za-z])min<sup>1</sup>")
_ONE_AS_LETTER = re.compile(r"(?<=^[A-Za-z])[Il](?=[A-Z]?$)")
_LOOK_ALIKES = str.maketrans("，．（）－−：", ",.()--:")


@dataclass(frozen=True, slots=True)
class Reading:
    """A word on the sheet. It is `doubted` unless its readings agree; `others` are its rivals.

    A word that runs down the page has been read after `turn` quarter turns anticlockwise.
    """

    text: str
    box: tuple[float, float, float, float]
    base: float
    cap: float
    run: int
    confidence: float
    doubted: bool = False
    others: tuple[str, ...] = ()
    turn: int = 0


def read_words(ink: Ink, runs: list[Run]) -> list[Reading]:
    """The words of level runs."""
    glyph = ink.sheet.glyph
    words = [
        Reading(sign, run.box, run.base + rise * glyph, glyph, -1, 1.0)
        for run in runs
        for sign, rise in _sign(run, ink)
    ]
    signs = {word.box for word in words}
    runs = [run for run in runs if run.box not in signs and run.cap > 0.45 * glyph]
    firsts = read_runs(ink, runs, FIRST)
    seconds = list(firsts)
    again = [at for at, line in enumerate(firsts) if _needs_second(line)]
    for at, line in zip(again, read_runs(ink, [runs[at] for at in again], SECOND), strict=True):
        seconds[at] = line
    with_indices(ink, runs, firsts, seconds)
    for number, (run, first, second) in enumerate(zip(runs, firsts, seconds, strict=True)):
        words += _words(ink, run, number, first, second)
    return words


def with_sideways(ink: Ink, runs: list[Run], words: list[Reading]) -> list[Reading]:
    """The words, with those replaced that are only letters of a run that goes up or down."""
    runs = [run for run in runs if not _is_level(run, words)]
    views = [[read_runs(ink, runs, view, turn) for view in (FIRST, SECOND)] for turn in (1, 3)]
    turned = []
    for at, run in enumerate(runs):
        way = max((0, 1), key=lambda way: sum(legibility(view[at]) for view in views[way]))
        first, second = sorted((view[at] for view in views[way]), key=legibility, reverse=True)
        if legibility(first) > 0.85 and len(first) >= max(3, len(run.glyphs) / 2):
            word = Reading(_text(first), run.box, run.base, run.cap, -1, 0, turn=2 * way + 1)
            turned.append(_judged(word, first, second, run.glyphs[:0]))
    covered = [Box(*word.box) for word in turned]
    return [w for w in words if not any(box.holds(Box(*w.box)) for box in covered)] + turned


def _is_level(run: Run, words: list[Reading]) -> bool:
    """Whether the run cuts through level words. The model reads a column of digits too."""
    box = Box(*run.box)
    met = [(w, Box(*w.box)) for w in words if w.box[1] < box.bottom and w.box[3] > box.top]
    met = [(word, own) for word, own in met if shared_width(own, box) > 0]
    sure = [own for word, own in met if word.confidence > _SURE and len(word.text) > 1]
    beyond = (max(box.left - own.left, own.right - box.right) for own in sure)
    return 2 * len(sure) >= len(met) or any(each > 0.3 * run.cap for each in beyond)


def legibility(line: Line) -> float:
    """How sure the model is of a line's characters, on average."""
    return fmean([each.chance for each in line if each.text != " "] or [0.0])


def _sign(run: Run, ink: Ink) -> Iterator[tuple[str, float]]:
    """A lone dash, prime or i, which its shape tells better than the model, and its rise."""
    glyph = ink.sheet.glyph
    left, top, right, bottom = run.box
    wide, tall = (right - left) / glyph, (bottom - top) / glyph
    if tall < 0.33 and max(0.28, 1.4 * tall) < wide and len(run.glyphs) <= 3:
        yield "-", 0.3
    elif len(run.glyphs) == 1 and 0.3 < tall < 0.5 and wide < 0.75 * tall:
        yield "'", 0.6
    elif len(run.glyphs) == 2 and wide < 0.35 < 0.8 < tall:
        dot, stem = run.glyphs[np.argsort(run.glyphs[:, 1])]
        if dot[3] <= stem[1] and 2.5 * (dot[3] - dot[1]) < stem[3] - stem[1]:
            yield "i", 0.0


def _needs_second(line: Line) -> bool:
    is_sure = all(each.chance > _SURE and not each.text.isdigit() for each in line)
    return len(line) < _SHORT or not is_sure


def _text(line: Line) -> str:
    text = "".join(each.text for each in line).translate(_LOOK_ALIKES).strip()
    text = _PER_MINUTE.sub("min<sup>-1</sup>", text)
    return _FOOTNOTE.sub(r"\1<sup>\2</sup>", _POUNDS.sub("l", text))


def _words(ink: Ink, run: Run, number: int, first: Line, second: Line) -> Iterator[Reading]:
    if legibility(second) > legibility(first) + 0.02:
        first, second = second, first
    cuts = _cuts(run, first, second)
    first, second = ([each for each in line if each.text.strip()] for line in (first, second))
    starts = [sum(each.x < x for each in first) for x, _ in cuts]
    parts = list(pairwise([0, *starts, len(first)]))
    edges = pairwise([run.box[0], *(middle for _, middle in cuts), run.box[2]])
    for (start, end), rival, (left, right) in zip(
        parts, _aligned(first, second, starts), edges, strict=True
    ):
        glyphs = run.glyphs[(run.glyphs[:, 0] >= left) & (run.glyphs[:, 0] < right)]
        if len(glyphs):
            left, right = int(glyphs[:, 0].min()), int(glyphs[:, 2].max())
        box = (left, run.box[1], right, run.box[3])
        if end > start or len(parts) == 1:
            word = Reading(_text(first[start:end]), box, run.base, run.cap, number, 0)
            word = _judged(word, first[start:end], rival, glyphs)
            if _ONE_AS_LETTER.search(word.text) and ends_lowered(ink, box):
                word = replace(word, text=_ONE_AS_LETTER.sub("1", word.text))
            elif word.doubted and (letter := _initial(word, first[start:end], rival)):
                symbol = replace(word, text=letter, doubted=False, others=())
                word = symbol if ends_lowered(ink, box) else word
            elif _PLAIN_NUMBER.fullmatch(word.text) and has_smudge_beside(ink, box):
                word = replace(word, doubted=True, others=())
            yield word


def _initial(word: Reading, *lines: Line) -> str:
    """The letter that a word starts with. Of an illegible one, both readings must be sure of it."""
    if word.text != ILLEGIBLE:
        return word.text[0] if word.text[0].isalpha() else ""
    heads = {line[0].text if line and line[0].chance > _SURE else "" for line in lines}
    letter = heads.pop()
    return letter if not heads and letter.isascii() and letter.isalpha() else ""


def _cuts(run: Run, line: Line, second: Line) -> list[tuple[float, float]]:
    """Where the words part: among the characters, and in the ink."""
    ends, starts = np.maximum.accumulate(run.glyphs[:-1, 2]), run.glyphs[1:, 0]
    gaps, middles = (starts - ends) / run.cap, (starts + ends) / 2
    marks = [each for each in line if each.text.strip()]
    spaces = [each.x for each in line if not each.text.strip()]
    cuts = []
    for at, (before, after) in enumerate(pairwise(marks)):
        between = np.flatnonzero((before.x < middles) & (middles < after.x))
        widest = between[gaps[between].argmax()] if len(between) else None
        gap = 0.0 if widest is None else float(gaps[widest])
        is_spaced = any(before.x < x < after.x for x in spaces)
        if after.text.startswith("<sup>"):
            continue
        if before.text in ".," and at and marks[at - 1].text.isdigit() and after.text.isdigit():
            # Some fonts leave a wide gap after the decimal point. A list has it after commas.
            is_wide = _excess_after_comma(run, before.x, after.x) > 0.25 + 0.1 * (after.text == "1")
            is_parted = before.text == "," and (is_spaced or is_wide)
        elif before.text.isdigit() and after.text.isdigit():
            # A one is narrow, and leaves a gap on both sides.
            room = 0.13 * (before.text + after.text).count("1")
            is_spaced |= any(before.x < c.x < after.x for c in second if not c.text.strip())
            is_parted = gap > (0.3 if is_spaced else 0.55) + room
        else:
            is_parted = is_spaced
        if is_parted:
            middle = (before.x + after.x) / 2
            cuts.append((middle, middle if widest is None else float(middles[widest])))
    return cuts


def _excess_after_comma(run: Run, at: float, before: float) -> float:
    """How much wider the gap after the comma near `at` is than the one before it, in capitals."""
    left, top, right, bottom = run.glyphs.T
    hangs = (bottom > run.base + 0.05 * run.cap) & (top > run.base - 0.4 * run.cap)
    for n in np.flatnonzero(hangs & (right > at - run.cap / 2) & (right < before)):
        if 0 < n < len(left) - 1:
            return float((left[n + 1] - right[n]) - (left[n] - right[n - 1])) / run.cap
    return 0.0


def _aligned(first: Line, second: Line, starts: list[int]) -> list[Line]:
    """The second reading, cut where the first is."""
    places = []
    steps = SequenceMatcher(None, [c.text for c in first], [c.text for c in second], False)
    for start in starts:
        _, low, _, there, end = next(step for step in steps.get_opcodes() if step[2] > start)
        places.append(min(there + start - low, end))
    return [second[a:b] for a, b in pairwise([0, *places, len(second)])]


def _numbers(text: str) -> list[str]:
    return _NUMBER.findall(_DECIMAL_COMMA.sub(".", _INDEX.sub(" ", text)))


def _judged(word: Reading, first: Line, second: Line, glyphs: Boxes) -> Reading:
    """The word with its confidence, and with a doubt if it holds a number that is not sure."""
    text, other = word.text, _text(second)
    likely = legibility(first)
    if not _is_legible(first, text, other):
        return replace(word, text=ILLEGIBLE, doubted=True)
    if _numbers(other) == _numbers(text) and _has_more(other, text, len(glyphs)):
        word = replace(word, text=(text := other))
    for each in (text, other):
        # Within a word, a digit that only one reading has is an l or an O.
        if not _numbers(each) and sum(map(str.isalpha, each)) > 2:
            return replace(word, text=each, confidence=likely)
    if not _numbers(text) and not _numbers(other):
        return replace(word, confidence=likely)
    chances = [_least_chance(first), _least_chance(second)]
    others = [other] if _numbers(other) != _numbers(text) else []
    if max(chances) < _SURE or min(chances) < _LEGIBLE:
        others += [_runner_up(first, text)]
    if _PLAIN_NUMBER.fullmatch(text) and len(glyphs):
        others += _in_the_ink(text, glyphs, word)
        others += [text] if _skips_a_digit(first, word) else []
    confidence = chances[0] * (1 - chances[1] if other in others else chances[1])
    rivals = tuple(dict.fromkeys(each for each in others if each and each != text))
    return replace(word, confidence=confidence, doubted=bool(others), others=rivals)


def _has_more(other: str, text: str, marks: int) -> bool:
    """Whether one reading has what the other missed: a sign before a number, or a thin letter."""
    if _numbers(text):
        return other.endswith(text)
    less = (other[:at] + other[at + 1 :] for at, each in enumerate(other) if each in "Iil")
    return len(other) <= marks and text in less


def _is_legible(line: Line, text: str, other: str) -> bool:
    """The model makes letters of any shape, such as a script that it lacks, but unsurely."""
    likely = legibility(line)
    if len(text) == 1:
        return likely > 0.4 if text == other else likely > _LEGIBLE and text < "\u0400"
    if _numbers(text):
        return likely > _LEGIBLE
    # Whether N·m has a point or a dot is no sign of a strange script.
    if sum(each.text.isalpha() for each in line) > 1:
        likely = legibility(line := [each for each in line if each.text not in "·.-"])
    guessed = sum(each.chance < 0.4 for each in line)
    return likely > 0.72 if text == other else likely > 0.8 and 5 * guessed < len(line)


def _figures(line: Line) -> Line:
    """The characters that make up a line's numbers."""
    kept = []
    for at, each in enumerate(line):
        before, after = _text(line[max(0, at - 2) : at]), _text(line[at + 1 : at + 2])
        is_mark = each.text in ".," and after.isdigit() and each.rival not in (".", ",")
        is_exponent = each.text.startswith("<sup>") and before == "10"
        if each.text.isdigit() or is_mark or is_exponent:
            kept.append(each)
    return kept


def _least_chance(line: Line) -> float:
    return min((each.chance for each in _figures(line)), default=legibility(line))


def _runner_up(line: Line, text: str) -> str:
    """The line with its least sure figure replaced by the model's second choice."""
    weakest = min(_figures(line), key=lambda each: each.chance, default=None)
    if weakest is None or weakest.text.startswith("<sup>"):
        return text
    return _text([replace(each, text=each.rival) if each is weakest else each for each in line])


def _skips_a_digit(line: Line, word: Reading) -> bool:
    """Whether a number has room for a digit where the model saw none, as under a blot."""
    half = 0.35 * word.cap
    places = [word.box[0] - half, *(each.x for each in line), word.box[2] + half]
    return any(after - before > 1.35 * word.cap for before, after in pairwise(places))


def _in_the_ink(text: str, glyphs: Boxes, word: Reading) -> Iterator[str]:
    """What the ink has more than a number's reading: a decimal point, or a digit.

    This witness is no model, so it does not share the model's faults.
    """
    tall = glyphs[heights(glyphs) > 0.75 * word.cap]
    if len(tall) and 1 + (tall[1:, 0] >= tall[:-1, 2]).sum() > sum(map(str.isdigit, text)):
        yield text
    low = (glyphs[:, 1] > word.base - 0.4 * word.cap) & (
        abs(glyphs[:, 3] - word.base) < 0.3 * word.cap
    )
    points = glyphs[low & (np.minimum(widths(glyphs), heights(glyphs)) > 0.1 * word.cap)]
    for left, _, right, _ in points.tolist() if text.isdigit() else ():
        middle = (left + right) / 2
        before, after = int((tall[:, 2] <= middle).sum()), int((tall[:, 0] >= middle).sum())
        if after and before + after == len(tall):
            yield f"{text[:before]}.{text[before:]}" if len(tall) == len(text) else text
