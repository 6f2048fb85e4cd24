"""Connected patches of ink, and which of them stand near each other."""

from typing import Any

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

Pixels = NDArray[Any]
"""A grey picture or a mask, by row and column."""

Boxes = NDArray[Any]
"""One row for each box: left, top, right and bottom in pixels, the last two excluded."""


def blobs_of(mask: Pixels) -> tuple[Boxes, Pixels]:
    """The box of each patch, and the picture with each patch's number, counted from 1."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8), connectivity=8)
    boxes = np.array(stats[1:, :4], dtype=np.int64)
    boxes[:, 2:] += boxes[:, :2]
    return boxes, labels


def widths(boxes: Boxes) -> NDArray[Any]:
    return boxes[:, 2] - boxes[:, 0]


def heights(boxes: Boxes) -> NDArray[Any]:
    return boxes[:, 3] - boxes[:, 1]


def overlaps(one: Boxes, other: Boxes, axis: int) -> NDArray[Any]:
    """How far each pair overlaps along x (0) or y (1); negative for the gap between them."""
    ends = np.minimum(one[:, axis + 2], other[:, axis + 2])
    return np.asarray(ends - np.maximum(one[:, axis], other[:, axis]))


def near(boxes: Boxes, others: Boxes, dx: Any, dy: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The indices of each pair of a box and another that lies within `dx` and `dy` of it."""
    left, top, right, bottom = boxes.T
    grown = shapely.box(left - dx, top - dy, right + dx, bottom + dy)
    first, second = shapely.STRtree(shapely.box(*others.T)).query(grown)
    return first, second


def groups_of(count: int, first: NDArray[Any], second: NDArray[Any]) -> list[list[int]]:
    """The sets into which the pairs link `count` things."""
    leader = list(range(count))

    def find(at: int) -> int:
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    for one, other in zip(first.tolist(), second.tolist(), strict=True):
        leader[find(one)] = find(other)
    groups: dict[int, list[int]] = {}
    for at in range(count):
        groups.setdefault(find(at), []).append(at)
    return list(groups.values())


def hull(boxes: Boxes) -> tuple[int, int, int, int]:
    """The box around them all."""
    (left, top), (right, bottom) = boxes[:, :2].min(0).tolist(), boxes[:, 2:].max(0).tolist()
    return left, top, right, bottom


def morph(picture: Pixels, operation: int, width: float, height: float) -> Pixels:
    """A morphological operation with a rectangle. Its sides are made odd, so that nothing moves."""
    kernel = np.ones((int(height) | 1, int(width) | 1), np.uint8)
    return cv2.morphologyEx(picture, operation, kernel)
