"""Whether words leave ink: the page is rendered with and without them, and the two compared."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pipeline.read.pdf.glyphs import Piece
from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.painting.graphics import Canvas
from pipeline.read.pdf.shapes import Box, around
from pipeline.read.pdf.sight.camera import Camera, View
from pipeline.read.pdf.sight.suspects import LEGIBLE, Suspect, suspects_among

RECOGNISED = "The page shows a picture here, and the text that the PDF gives for it may be misread."
_CUT = "Part of it is covered or cut off on the page."
_LAYERS = 4
_SLIVER, _WHOLE = 0.3, 0.7
_MARKED = 70


class _Trace(NamedTuple):
    """`shares`: how much of each glyph shows. `pictured`: a picture has marks in its place."""

    contrast: float
    shares: tuple[float, ...] = ()
    pictured: bool = False


class Ink:
    """Judges the words of one page, over several extractions of its text."""

    def __init__(self, camera: Camera, canvas: Canvas, scanned: bool) -> None:
        self._camera = camera
        self._canvas = canvas
        self._scanned = scanned
        self._traces: dict[tuple[int, str, Box], _Trace] = {}

    def shown(self, pieces: list[Piece], glyph_box: Callable[[int], Box]) -> list[Piece]:
        """The pieces, and parts of pieces, that show or that stand for a picture of text."""
        if self._scanned and sum(piece.style.invisible for piece in pieces) > len(pieces) / 2:
            return [_recognised(piece) if piece.style.invisible else piece for piece in pieces]
        suspects = suspects_among(pieces, self._canvas)
        if new := [s for s in suspects if _key(s.piece) not in self._traces]:
            self._trace(new, pieces, glyph_box)
        traces = {s.piece: self._traces[_key(s.piece)] for s in suspects}
        pictured = [piece for piece, trace in traces.items() if trace.pictured]
        # A scan without a background lets the text under it show through.
        is_scan = self._scanned and len(pictured) > 0.7 * len(pieces)
        parts: dict[Piece, list[Piece]] = {}
        for piece, trace in traces.items():
            piece.contrast = trace.contrast
            parts[piece] = [] if is_scan and trace.pictured else _parts(piece, trace)
        unseen = [piece for piece in pictured if not parts[piece]]
        seen = [p.core for p in pieces if p.contrast >= LEGIBLE and parts.get(p, True)]
        replaced = {index for index, _ in meetings([piece.core for piece in unseen], seen)}
        for index, piece in enumerate(unseen):
            if index not in replaced:
                parts[piece] = [_recognised(piece)]
        return [part for p in pieces for part in parts.get(p, (p,)) if part.contrast >= LEGIBLE]

    def _trace(
        self, suspects: list[Suspect], pieces: list[Piece], glyph_box: Callable[[int], Box]
    ) -> None:
        region = around(suspect.piece.box for suspect in suspects)
        bare = self._camera.view(region)
        layer_of = _layers({suspect.piece.word.run for suspect in suspects}, pieces)
        for layer in set(layer_of.values()):
            inked = self._camera.view(region, {run for run in layer_of if layer_of[run] == layer})
            for suspect in suspects:
                piece = suspect.piece
                if layer_of[piece.word.run] != layer:
                    continue
                contrast = float(_change(inked, bare, piece.box).max())
                shares: tuple[float, ...] = ()
                if suspect.cropped and contrast >= LEGIBLE:
                    changes = (_change(inked, bare, glyph_box(at)) for at in piece.glyphs)
                    shares = tuple(map(_share, changes))
                self._traces[_key(piece)] = _Trace(contrast, shares, self._pictured(suspect, bare))

    def _pictured(self, suspect: Suspect, bare: View) -> bool:
        """Whether the word is kept out of sight where a picture shows print on paper."""
        if not (suspect.under_picture or (suspect.on_picture and suspect.piece.style.invisible)):
            return False
        grey = bare.within(suspect.piece.box).mean(axis=2)
        return bool(np.ptp(grey) > _MARKED and (self._scanned or np.percentile(grey, 75) > 190))


def _key(piece: Piece) -> tuple[int, str, Box]:
    return piece.word.run, piece.word.text, piece.core


def _recognised(piece: Piece) -> Piece:
    piece.contrast, piece.recognised = 1, True
    piece.doubt(RECOGNISED)
    return piece


def _layers(runs: set[int], pieces: list[Piece]) -> dict[int, int]:
    """A layer for each run, such that none takes the credit for the ink of another."""
    own = [piece for piece in pieces if piece.word.run in runs]
    rivals: dict[int, set[int]] = defaultdict(set)
    for one, other in meetings([piece.core for piece in own], [piece.box for piece in own]):
        rivals[own[one].word.run].add(own[other].word.run)
        rivals[own[other].word.run].add(own[one].word.run)
    layers: dict[int, int] = {}
    for run in sorted(runs):
        taken = {layers.get(rival) for rival in rivals[run]}
        layers[run] = next((n for n in range(_LAYERS) if n not in taken), run % _LAYERS)
    return layers


def _change(inked: View, bare: View, box: Box) -> np.ndarray:
    change: np.ndarray = np.abs(inked.within(box) - bare.within(box)).max(axis=2) / 255
    return change


def _share(change: np.ndarray) -> float:
    """How much of a glyph's box its ink spans, allowing a pixel for rounding."""
    inked = change >= LEGIBLE / 2
    rows, cols = int(inked.any(axis=1).sum()), int(inked.any(axis=0).sum())
    return min(1, (rows + 1) / len(inked)) * min(1, (cols + 1) / len(inked[0])) if rows else 0


def _parts(piece: Piece, trace: _Trace) -> list[Piece]:
    """The stretches of a piece that show."""
    text = piece.word.text
    if trace.contrast < LEGIBLE:
        return []
    if len(trace.shares) != len(text) or min(trace.shares) >= _WHOLE:
        return [piece]
    showing = [share >= _SLIVER for share in trace.shares]
    if any(g.isdigit() and s < _WHOLE for g, s in zip(text, trace.shares, strict=True)):
        piece.doubt(_CUT, text)
    return [part for shows, part in piece.split(showing) if shows]
