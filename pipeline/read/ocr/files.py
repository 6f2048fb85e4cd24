"""Picture files: opened within limits, or refused with the cause."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.signature import refuse_foreign

_FORMATS = ("PNG", "JPEG", "WEBP", "TIFF")
_PICTURES = (b"\x89PNG", b"\xff\xd8", b"II", b"MM", b"RIFF", b"GIF")


def check_pixels(size: tuple[int, int], place: str = "it") -> None:
    """Refuse a picture that is too large to decode."""
    if size[0] * size[1] > limits.PIXELS:
        raise CatalogError(
            f"{place} has more than {limits.PIXELS:,} pixels, which is gearcat's limit; "
            "scan or save it at 300 dpi"
        )


def count_pages(path: Path) -> int:
    """How many pages a picture file has. Each is held to the limits before any is decoded."""
    with _opened(path) as image:
        count = 0
        # The further frames of other formats are an animation's, or a camera's previews.
        while count == 0 or (image.format == "TIFF" and _turn_to(image, count)):
            count += 1
            limits.check(count, limits.PICTURED_PAGES, "pages")
            check_pixels(image.size, f"page {count}")
    return count


def load_page(path: Path, number: int, mode: str) -> Image.Image:
    """A page, counted from 1, as a viewer shows it."""
    with _opened(path) as image:
        if not _turn_to(image, number - 1):
            raise CatalogError(f"it has no page {number}; refresh, as the document has changed")
        check_pixels(image.size)
        ImageOps.exif_transpose(image, in_place=True)
        if image.mode.startswith(("I", "F")):
            # Pillow would clip 16 bits to 8, not scale them.
            tones = np.asarray(image, np.float32)
            return Image.fromarray((tones * (255 / max(tones.max(), 1))).astype(np.uint8)).convert(
                mode
            )
        if not image.has_transparency_data:
            return image.convert(mode)
        seen = image.convert("RGBA")
        paper = Image.new(mode, image.size, "white")
        paper.paste(seen.convert(mode), mask=seen.getchannel("A"))
        return paper


def _turn_to(image: Image.Image, index: int) -> bool:
    try:
        image.seek(index)
    except EOFError:
        return False
    return True


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    with path.open("rb") as file, warnings.catch_warnings():
        # The limit on pixels is lower than Pillow's own, and has its own message.
        warnings.simplefilter("ignore", Image.DecompressionBombWarning)
        try:
            with Image.open(file, formats=_FORMATS) as image:
                yield image
        except Image.DecompressionBombError:
            check_pixels((limits.PIXELS, 2))
        except (CatalogError, MemoryError):
            raise
        except Exception as error:  # Pillow's decoders raise a dozen kinds
            file.seek(0)
            if not (head := file.read(1000)).startswith(_PICTURES):
                refuse_foreign(head, path.suffix[1:].lower())
            raise CatalogError(
                "it is damaged, cut short, or no PNG, JPEG, WebP or TIFF picture "
                f"({_cause(error)}); get a new copy, or save it as a PNG"
            ) from None


def _cause(error: Exception) -> str:
    is_unknown = isinstance(error, UnidentifiedImageError)
    return "its header cannot be read" if is_unknown else str(error) or type(error).__name__
