"""Which boxes of one set meet which of another."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from pipeline.read.pdf.shapes import Box

_BAND = 96
# Text heaped on one spot would make as many pairs as the square of its words.
_PAIRS_A_BOX = 200


def meetings(
    ones: Sequence[Box], others: Sequence[Box], most: int | None = _PAIRS_A_BOX
) -> list[tuple[int, int]]:
    """The indexes of each pair that overlaps. `ones` are taken a band of the page at a time."""
    if not ones or not others:
        return []
    first, second = _array(ones), _array(others)
    downwards = np.argsort(first[:, 1], kind="stable")
    pairs: list[tuple[int, int]] = []
    for start in range(0, len(ones), _BAND):
        band = downwards[start : start + _BAND]
        left, top, right, bottom = first[band].T[:, :, None]
        near = np.flatnonzero((second[:, 1] < bottom.max()) & (second[:, 3] > top.min()))
        x0, y0, x1, y1 = second[near].T
        met = (x0 < right) & (x1 > left) & (y0 < bottom) & (y1 > top)
        if most and np.count_nonzero(met) > most * len(band):
            met &= met[:, ::-1].cumsum(axis=1)[:, ::-1] <= most
        rows, cols = np.nonzero(met)
        pairs += zip(band[rows].tolist(), near[cols].tolist(), strict=True)
    return pairs


def _array(boxes: Sequence[Box]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(boxes), float).reshape(-1, 4)
