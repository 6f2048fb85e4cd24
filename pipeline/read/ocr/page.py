"""One picture to its tables and lines of text, through the cache."""

from dataclasses import asdict
from typing import Any

import numpy as np
from PIL import Image

from pipeline.errors import CatalogError
from pipeline.read.document import Table
from pipeline.read.ocr import cache
from pipeline.read.ocr.cells import items_of
from pipeline.read.ocr.sight import Sight, look_at
from pipeline.read.ocr.text.readings import Reading
from pipeline.read.pdf.shapes import Box, Drawing, Rule


def read_picture(grey: Image.Image, number: int, scale: float = 1.0) -> list[Table | str]:
    """What a page holds, in reading order. `scale` is the pixels in a unit of the cells' boxes."""
    entry = cache.entry_for(grey.tobytes(), grey.width)
    try:
        if entry and (stored := cache.load(entry)):
            sight = _restored(stored)
        else:
            sight = look_at(np.asarray(grey))
            if entry and sight.words:
                cache.store(entry, asdict(sight))
        return items_of(sight, number, scale)
    except CatalogError as error:
        raise CatalogError(f"page {number}: {error}") from error


def _restored(stored: dict[str, Any]) -> Sight:
    words = [
        Reading(**word | {"box": tuple(word["box"]), "others": tuple(word["others"])})
        for word in stored["words"]
    ]
    drawn: dict[str, list[Any]] = {
        name: [(Box if name == "art" else Rule)(*each) for each in shapes]
        for name, shapes in stored["drawing"].items()
    }
    return Sight(words, Drawing(**drawn), stored["glyph"], stored["back"])
