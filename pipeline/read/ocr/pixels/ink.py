"""A sheet parted into its rules and shading, and the ink of its text."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from pipeline.read.ocr.pixels.blobs import Pixels, morph
from pipeline.read.ocr.pixels.pieces import pieced_rules
from pipeline.read.ocr.pixels.rules import Ruling, find_rules
from pipeline.read.ocr.pixels.straighten import Sheet

_FAINTEST = 36
_SMUDGE = 0.13
_LIGHTEST_FILL, _DARK_FILL = 200, 130


@dataclass(frozen=True, slots=True)
class Ink:
    """`depth` is how far each pixel of text stands out from its ground, be it darker or `light`.

    `grain` is the depth of bare paper.
    """

    sheet: Sheet
    depth: Pixels
    mask: Pixels
    light: Pixels
    ruling: Ruling
    grain: float


def find_ink(sheet: Sheet) -> Ink:
    """Text is whatever is thin and is no rule. That drops shading, watermarks and uneven light."""
    glyph = sheet.glyph
    grey = cv2.GaussianBlur(sheet.grey, (0, 0), 0.04 * glyph)
    ground = _ground(grey, glyph)
    closed = morph(grey, cv2.MORPH_CLOSE, 0.8 * glyph, 0.8 * glyph)
    opened = morph(grey, cv2.MORPH_OPEN, 0.8 * glyph, 0.8 * glyph)
    # The gaps between dark letters are thin and light, but no lighter than the ground.
    darker = cv2.subtract(cv2.min(closed, ground), grey)
    lighter = cv2.subtract(grey, cv2.max(opened, ground))
    noise = _noise(grey, ground)
    light = _is_light(darker, lighter, ground, glyph)
    ruling = find_rules(grey, darker, lighter, np.where(light, opened, closed), glyph, noise)
    darker[ruling.mask], lighter[ruling.mask] = 0, 0
    light = _is_light(darker, lighter, ground, glyph)
    depth = np.where(light, cv2.subtract(grey, opened), cv2.subtract(closed, grey))
    depth[ruling.mask] = 0
    peak = morph(depth, cv2.MORPH_DILATE, 0.4 * glyph, 0.4 * glyph)
    floor = 2 * noise
    mask = (peak > _FAINTEST + 2 * floor) & (depth > floor / 2 + peak * np.float32(0.42))
    across, down, pieces = pieced_rules(mask, glyph)
    if across or down:
        erased = morph(pieces.view(np.uint8), cv2.MORPH_DILATE, 3, 3) > 0
        mask[pieces], depth[erased] = False, 0
        ruling = replace(
            ruling,
            across=ruling.across + across,
            down=ruling.down + down,
            mask=ruling.mask | erased,
        )
    return Ink(sheet, depth, mask, light, ruling, float(np.percentile(depth[::5, ::5], 60)))


def has_smudge_beside(ink: Ink, box: tuple[float, ...]) -> bool:
    """Whether faint ink stands where a word's next character would: it may be a faded digit."""
    left, top, right, bottom = map(int, box)
    near, far = (round(share * (bottom - top)) for share in (0.2, 0.7))
    own = float(ink.depth[top:bottom, left:right].mean()) - ink.grain
    for start, end in ((left - far, left - near), (right + near, right + far)):
        beside = np.s_[top:bottom, max(0, start) : max(0, end)]
        around = np.s_[top:bottom, max(0, start - near) : max(0, end + near)]
        # Ink that is not faint has been read, and then the cell says so.
        is_free = ink.mask[beside].size and not ink.mask[beside].any()
        is_free = is_free and not ink.ruling.mask[around].all(axis=0).any()
        if is_free and ink.depth[beside].mean() - ink.grain > _SMUDGE * own:
            return True
    return False


def _ground(grey: Pixels, glyph: float) -> Pixels:
    """The tone that most of each pixel's surroundings have."""
    half = np.ascontiguousarray(grey[::2, ::2])
    spread = morph(half, cv2.MORPH_GRADIENT, 3, 3)
    busy = spread > 12 + 2 * np.median(spread[::3, ::3])
    _, nearest = cv2.distanceTransformWithLabels(
        busy.view(np.uint8), cv2.DIST_L1, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    # Dense print would outvote its ground, so half of its pixels vote as the nearest even patch.
    half[:, ::2] = half[~busy][nearest[:, ::2] - 1]
    tones = cv2.medianBlur(half, int(glyph) | 1)
    return cv2.resize(tones, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)


def _noise(grey: Pixels, ground: Pixels) -> float:
    """The standard deviation of the grain."""
    return 1.5 * float(np.median(cv2.absdiff(grey, ground)[::5, ::5]))


def _is_light(darker: Pixels, lighter: Pixels, ground: Pixels, glyph: float) -> Pixels:
    window = (int(3 * glyph), int(1.2 * glyph))
    up, down = (cv2.sqrBoxFilter(each, cv2.CV_32F, window) for each in (lighter, darker))
    light = (up > down + 1) & (ground < _LIGHTEST_FILL)
    # The strip of a dark fill between its text and its edge is thin too, and is no text.
    around = morph(light.view(np.uint8), cv2.MORPH_DILATE, glyph, glyph) > 0
    return np.asarray(light | (around & (ground < _DARK_FILL)))
