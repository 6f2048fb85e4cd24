"""A picture made level, and scaled so that its text has the height that the later steps expect."""

from dataclasses import dataclass

import cv2
import numpy as np

from pipeline.read.ocr.pixels.blobs import (
    Boxes,
    Pixels,
    blobs_of,
    heights,
    morph,
    near,
    overlaps,
    widths,
)

_GLYPH = 18.0
_MAX_PIXELS = 20_000_000
_SURVEY_PIXELS = 5_000_000
_MAX_SKEW = 12.0
_SAMPLE = 40_000
_FEW_GLYPHS = 8


@dataclass(frozen=True, slots=True)
class Sheet:
    """A level picture, whose digits are about `glyph` pixels high.

    `matrix` takes a place in the original picture to its place here.
    """

    grey: Pixels
    glyph: float
    matrix: Pixels

    def turned(self, quarters: int) -> "Sheet":
        """The sheet turned anticlockwise."""
        grey, matrix = self.grey, self.matrix
        for _ in range(quarters):
            matrix = np.array([[0, 1, 0], [-1, 0, grey.shape[1]], [0, 0, 1]]) @ matrix
            grey = np.rot90(grey)
        return Sheet(np.ascontiguousarray(grey), self.glyph, matrix)


def straighten(grey: Pixels) -> Sheet | None:
    """The picture with its lines of text level, though perhaps upside down; None if it has none."""
    shrink = min(1.0, (_SURVEY_PIXELS / grey.size) ** 0.5)
    small = _resized(grey, shrink)
    calm = cv2.GaussianBlur(small, (0, 0), 0.6)
    surveys = [_survey(calm), _survey(255 - calm)]
    # The gaps between dark letters look like light ones, so light text must clearly prevail.
    is_negative = np.median(calm[::4, ::4]) < 100 and len(surveys[1][1]) > len(surveys[0][1])
    ink, letters, is_sideways = surveys[int(is_negative)]
    if len(letters) < _FEW_GLYPHS:
        return None
    sizes = np.sort(heights(letters))
    # Weighting by height keeps specks from outvoting the text; the upper part leaves out x-heights.
    glyph = float(sizes[np.searchsorted(np.cumsum(sizes), 0.6 * sizes.sum())]) / shrink
    scale = min(_GLYPH / glyph, (_MAX_PIXELS / grey.size) ** 0.5)
    scaled = _resized(grey, scale)
    level, matrix = _rotated(scaled, _skew(ink))
    stretch = np.diag([scaled.shape[1] / grey.shape[1], scaled.shape[0] / grey.shape[0], 1])
    return Sheet(level, glyph * scale, matrix @ stretch).turned(int(is_sideways))


def _resized(grey: Pixels, scale: float) -> Pixels:
    size = [max(1, round(side * scale)) for side in grey.shape[::-1]]
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)


def _survey(grey: Pixels) -> tuple[Pixels, Boxes, bool]:
    """The dark ink, the patches that look like letters, and whether those run down the page."""
    depth = morph(grey, cv2.MORPH_BLACKHAT, 15, 15)
    ink = (depth > 40) & (depth > morph(depth, cv2.MORPH_DILATE, 7, 7) // 2)
    boxes, _ = blobs_of(ink)
    across, down = _in_lines(boxes), _in_lines(boxes[:, [1, 0, 3, 2]])
    is_sideways = heights(down).sum() > heights(across).sum()
    return ink, down if is_sideways else across, bool(is_sideways)


def _in_lines(boxes: Boxes) -> Boxes:
    """The boxes that have one of about their height close beside them."""
    tall = heights(boxes)
    boxes = boxes[(tall >= 5) & (tall <= 150) & (widths(boxes) < 3 * tall) & (widths(boxes) > 1)]
    tall = heights(boxes)
    one, other = near(boxes, boxes, 0.45 * tall, 0)
    level = overlaps(boxes[one], boxes[other], 1) > 0.65 * np.maximum(tall[one], tall[other])
    return boxes.take(np.unique(one[level & (one != other)]), axis=0)


def _skew(ink: Pixels) -> float:
    """The angle, in degrees, at which the ink falls into the sharpest rows and columns."""
    ys, xs = np.nonzero(ink)
    random = np.random.default_rng(0)
    chosen = random.integers(len(xs), size=_SAMPLE)
    # Without the jitter, the grid of pixels itself would favour an angle of nought.
    x, y = xs[chosen] + random.random(_SAMPLE), ys[chosen] + random.random(_SAMPLE)

    def sharpness(degrees: float, step: float) -> float:
        sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        places = (y * cos - x * sin, x * cos + y * sin)
        counts = (np.bincount(((each - each.min()) / step).astype(int)) for each in places)
        return float(sum(np.square(np.diff(each, prepend=0, append=0)).sum() for each in counts))

    rough = max(np.arange(-_MAX_SKEW, _MAX_SKEW + 0.1, 0.25), key=lambda a: sharpness(a, 4))
    return float(max(rough + np.arange(-0.3, 0.31, 0.02), key=lambda a: sharpness(a, 1)))


def _rotated(grey: Pixels, degrees: float) -> tuple[Pixels, Pixels]:
    if abs(degrees) < 0.05:
        return grey, np.eye(3)
    height, width = grey.shape
    matrix: Pixels = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    size = np.abs(matrix[:, :2]) @ (width, height)
    matrix[:, 2] += (size - (width, height)) / 2
    paper = float(np.median(grey[::8, ::8]))
    level = cv2.warpAffine(
        grey, matrix, size.astype(int).tolist(), flags=cv2.INTER_CUBIC, borderValue=(paper,)
    )
    return level, np.vstack([matrix, (0, 0, 1)])
