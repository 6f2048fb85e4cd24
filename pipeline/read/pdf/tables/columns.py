"""Where the columns of a table are, from the white space that runs down it."""

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from pipeline.read.pdf.phrases import Phrase, is_figure
from pipeline.read.pdf.shapes import Rule, mid_x, mid_y

Lines = list[list[Phrase]]


def gutters(lines: Lines) -> list[float]:
    """The positions between columns, left to right."""
    found = _divide([(number, phrase) for number, line in enumerate(lines) for phrase in line])
    while True:
        members: list[list[tuple[int, Phrase]]] = [[] for _ in range(len(found) + 1)]
        for number, line in enumerate(lines):
            for phrase in line:
                start, end = columns_of(phrase, found)
                if end - start == 1:
                    members[start].append((number, phrase))
        false = [
            (gap, index)
            for index, (left, right) in enumerate(pairwise(members))
            if (gap := _one_column(left, right)) is not None
        ]
        if not false:
            return found
        del found[min(false)[1]]


def columns_of(phrase: Phrase, between: list[float]) -> tuple[int, int]:
    """The first column that a phrase lies in, and the one after its last."""
    return bisect_left(between, phrase.left), bisect_left(between, phrase.right) + 1


def cut_at_rules(line: list[Phrase], down: list[Rule]) -> list[Phrase]:
    """Part the words that stand on either side of a vertical rule."""
    cut: list[Phrase] = []
    for phrase in line:
        xs = [r.at for r in down if r.start < mid_y(phrase) < r.end]
        groups = [[phrase.words[0]]]
        for last, word in pairwise(phrase.words):
            if any(last.right - 1 <= x <= word.left + 1 for x in xs):
                groups.append([])
            groups[-1].append(word)
        cut += [phrase] if len(groups) == 1 else map(Phrase.of, groups)
    return cut


def cut_at_gutters(line: list[Phrase], lines: Lines, between: list[float]) -> list[Phrase]:
    """Part the texts of neighbouring columns that come within a space of each other."""
    cut: list[Phrase] = []
    for phrase in line:
        start, end = columns_of(phrase, between)
        groups = [[phrase.words[0]]]
        for last, word in pairwise(phrase.words):
            gap = (word.left - last.right) / word.size
            drawn_apart = not word.spaced and word.run != last.run and gap > 0.36
            figure = word is phrase.words[-1] and is_figure(word.text) and len(line) > 2
            if (
                end - start > 1
                and (drawn_apart or gap > 0.68 or (figure and gap > 0.35))
                and any(mid_x(groups[-1][0]) < x < mid_x(word) + word.size for x in between)
                and _clear(lines, (last.right + word.left) / 2)
            ):
                groups.append([])
            groups[-1].append(word)
        cut += [phrase] if len(groups) == 1 else map(Phrase.of, groups)
    return cut


def _clear(lines: Lines, x: float) -> bool:
    return sum(any(p.left < x < p.right for p in line) for line in lines) <= max(1, len(lines) / 3)


def _divide(placed: list[tuple[int, Phrase]]) -> list[float]:
    """Cut where the fewest phrases cross, if more lines have text on both sides; then recurse."""
    if len(placed) < 2:
        return []
    lefts = np.sort([phrase.left for _, phrase in placed])
    rights = np.sort([phrase.right for _, phrase in placed])
    edges = np.unique(np.concatenate([lefts, rights]))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    crossing = np.searchsorted(lefts, middles) - np.searchsorted(rights, middles)
    firsts: dict[int, float] = {}
    lasts: dict[int, float] = {}
    for number, phrase in placed:
        firsts[number] = min(firsts.get(number, phrase.right), phrase.right)
        lasts[number] = max(lasts.get(number, phrase.left), phrase.left)
    gaps = np.array([(firsts[n], lasts[n]) for n in firsts if firsts[n] < lasts[n]]).reshape(-1, 2)
    sided = np.searchsorted(np.sort(gaps[:, 0]), middles)
    sided = sided - np.searchsorted(np.sort(gaps[:, 1]), middles)
    # Only a stretch from one phrase's end to another's start is a valley.
    valley = _among(edges[:-1], rights) & _among(edges[1:], lefts) & (widths > 0.5)
    good = np.flatnonzero(valley & ((crossing == 0) | (sided >= np.maximum(2, crossing))))
    if not len(good):
        return []
    clear = [float(middles[index]) for index in good if not crossing[index]]
    cuts = clear or [float(middles[min(good, key=lambda i: (crossing[i], -widths[i]))])]
    found = list(cuts)
    for low, high in pairwise([-np.inf, *cuts, np.inf]):
        found += _divide([(n, p) for n, p in placed if low < p.left and p.right < high])
    return sorted(found)


def _among(values: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    """As `np.isin`, which is slow on short arrays."""
    found: np.ndarray = ordered.take(ordered.searchsorted(values), mode="clip") == values
    return found


def _one_column(left: list[tuple[int, Phrase]], right: list[tuple[int, Phrase]]) -> float | None:
    """The gap between two would-be columns if they are really one, as a heading and its values."""
    if not left or not right:
        return 0
    ones, others = {n for n, _ in left}, {n for n, _ in right}
    if ones & others:
        return None
    gap = min(p.left for _, p in right) - max(p.right for _, p in left)
    stacked = max(ones) < min(others) or max(others) < min(ones)
    return gap if stacked or gap < 0.5 * left[0][1].size else None
