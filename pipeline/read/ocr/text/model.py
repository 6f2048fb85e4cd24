"""RapidOCR's recognition model, run on strips that each hold one line of text.

RapidOCR's own front end pads every strip to 320 pixels, four times the width of a number, and
does not tell how sure the model is of each character. So its model is run directly.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.errors import CatalogError
from pipeline.processes import cores
from pipeline.read.ocr.pixels.blobs import Pixels

HEIGHT = 48
"""The height of a strip."""

_MODEL = "PP-OCRv6_rec_small.onnx"
_STRIDE = 8
_BATCH_WIDTH = 1024
_MAX_THREADS = 4


@dataclass(frozen=True, slots=True)
class Character:
    """What the model saw at `x` in a strip, how likely it holds that, and its second choice."""

    text: str
    x: float
    chance: float
    rival: str


def recognise(strips: list[Pixels]) -> list[list[Character]]:
    """The characters in each strip of dark text on a light ground."""
    padded = [np.pad(s, ((0, 0), (0, -s.shape[1] % _STRIDE)), mode="edge") for s in strips]
    order = sorted(range(len(padded)), key=lambda at: padded[at].shape[1])
    batches = []
    # Only strips of one width share a batch, so that no reading depends on the others.
    for width, group in groupby(order, key=lambda at: padded[at].shape[1]):
        members, count = list(group), max(1, _BATCH_WIDTH // width)
        batches += [members[at : at + count] for at in range(0, len(members), count)]
    _model()
    pool = ThreadPoolExecutor(min(cores(), _MAX_THREADS))
    try:
        results = list(pool.map(lambda batch: _run([padded[at] for at in batch]), batches))
    finally:
        pool.shutdown(cancel_futures=True)
    read = dict(zip(order, (line for result in results for line in result), strict=True))
    return [read[at] for at in range(len(strips))]


@cache
def _model() -> tuple[Any, list[str]]:
    import onnxruntime

    spec = find_spec("rapidocr")
    path = Path(spec.origin if spec and spec.origin else "").with_name("models") / _MODEL
    if not path.is_file():
        raise CatalogError(f"the OCR model {path} is missing; install gearcat[ocr] again")
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
    alphabet = session.get_modelmeta().custom_metadata_map["character"].split("\n")
    return session, ["", *alphabet, " "]


def _run(strips: list[Pixels]) -> list[list[Character]]:
    session, alphabet = _model()
    grey = np.stack(strips).astype(np.float32) / 127.5 - 1
    (chances,) = session.run(None, {"x": np.repeat(grey[:, None], 3, axis=1)})
    return [_decoded(frames, alphabet) for frames in chances]


def _decoded(frames: Pixels, alphabet: list[str]) -> list[Character]:
    """A character is a stretch of frames with one best choice. Choice 0 stands between them."""
    characters, end = [], 0
    for choice, members in groupby(frames.argmax(axis=1).tolist()):
        start, end = end, end + len(list(members))
        if choice:
            frame = frames[start + frames[start:end, choice].argmax()]
            chance, frame[choice] = float(frame[choice]), 0
            middle = (start + end) / 2 * _STRIDE
            characters.append(Character(alphabet[choice], middle, chance, alphabet[frame.argmax()]))
    return characters
