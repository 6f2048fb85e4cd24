"""The ways of cutting a run out for the model. They differ, so that they fail differently."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from pipeline.read.ocr.pixels.blobs import Pixels, morph
from pipeline.read.ocr.pixels.ink import Ink
from pipeline.read.ocr.pixels.runs import Run
from pipeline.read.ocr.text.model import HEIGHT, Character, recognise

_MAX_WIDTH = 3200


@dataclass(frozen=True, slots=True)
class View:
    """How high a capital is made, how much the text is widened, and what it is cut from.

    The picture itself still has the faintest marks, and the `cleaned` ink has lost the ground.
    Text is taken to be at `least` this share of the usual height, as "mm" has no capitals.
    """

    cap: int
    stretch: float
    cleaned: bool
    least: float = 0.7


FIRST = View(cap=29, stretch=1.0, cleaned=False)
SECOND = View(cap=22, stretch=1.15, cleaned=True)
CLOSE = View(cap=26, stretch=1.1, cleaned=False, least=0.4)


def read_runs(ink: Ink, runs: list[Run], view: View, turn: int = 0) -> list[list[Character]]:
    """The characters of each run, placed on the sheet. `turn` turns each anticlockwise first."""
    cuts = [_cut(ink, run, view, turn) for run in runs]
    lines = recognise([strip for strip, _, _ in cuts])
    return [
        [replace(each, x=origin + each.x / scale) for each in line]
        for line, (_, origin, scale) in zip(lines, cuts, strict=True)
    ]


def _cut(ink: Ink, run: Run, view: View, turn: int) -> tuple[Pixels, float, float]:
    """A strip, where its left edge lies on the sheet, and its scale."""
    left, top, right, bottom = run.box
    cap = max(run.cap, view.least * ink.sheet.glyph)
    dx, dy = round(cap * (0.15 if view.cleaned else 0.4)), round(cap * 0.18)
    x, y = max(0, left - dx), max(0, top - dy)
    window = np.s_[y : bottom + dy, x : right + dx]
    own = np.zeros(ink.mask[window].shape, np.uint8)
    for a, b, c, d in run.glyphs.tolist():
        own[b - y : d - y, a - x : c - x] = 1
    foreign = morph((ink.mask[window] & (own == 0)).view(np.uint8), cv2.MORPH_DILATE, 5, 5) > 0
    foreign = (foreign | ink.ruling.mask[window]) & (own == 0)
    if view.cleaned:
        patch = 255 - ink.depth[window]
    else:
        is_light = ink.light[window][own > 0].mean() > 0.5
        patch = 255 - ink.sheet.grey[window] if is_light else ink.sheet.grey[window]
    paper, darkest = float(np.percentile(patch, 70)), float(patch[own > 0].min())
    tones = (np.where(foreign, paper, patch) - darkest) * (255 / max(paper - darkest, 20))
    patch = np.rot90(np.clip(tones, 0, 255).astype(np.uint8), turn)
    scale = min(view.cap / cap, HEIGHT / patch.shape[0])
    width = min(max(1, round(patch.shape[1] * scale * view.stretch)), _MAX_WIDTH)
    height = max(1, round(patch.shape[0] * scale))
    scaled = cv2.resize(patch, (width, height), interpolation=cv2.INTER_CUBIC)
    above, side = (HEIGHT - height) // 2, max(4, (40 - width) // 2)
    strip = np.pad(scaled, ((above, HEIGHT - height - above), (side, side)), constant_values=255)
    across = width / patch.shape[1]
    return strip, x - side / across, across
