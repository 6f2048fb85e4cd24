"""What was seen on each page, kept by its pixels, so that no page is read twice."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

LIBRARIES = ("onnxruntime", "opencv-python-headless", "rapidocr")

_folder: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def keeping_pages(folder: Path) -> Iterator[None]:
    """Within this, each picture that any reader meets is kept in a folder, made when needed."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def entry_for(pixels: bytes, width: int) -> Path | None:
    """Where the reading of a picture is kept, if anywhere."""
    if (folder := _folder.get()) is None:
        return None
    digest = hashlib.sha256(f"{_reader()} {width}".encode())
    digest.update(pixels)
    return folder / f"{digest.hexdigest()[:32]}.json.gz"


def load(entry: Path) -> Any:
    """What was stored, or None. Gzip's checksum shows any damage."""
    try:
        return json.loads(gzip.decompress(entry.read_bytes()))
    except (OSError, EOFError, ValueError, zlib.error):
        return None


def store(entry: Path, content: object) -> None:
    """Keep a reading. One that cannot be kept is only made again."""
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        entry.write_bytes(gzip.compress(json.dumps(content).encode()))


@cache
def _reader() -> str:
    """A digest of the code and the libraries that a reading depends on."""
    digest = hashlib.sha256()
    here = Path(__file__).parent
    for path in (here / "sight.py", *sorted(here.glob("*/*.py"))):
        digest.update(path.read_bytes())
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            digest.update(metadata.version(name).encode())
    return digest.hexdigest()
