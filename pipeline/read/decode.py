"""Bytes to text."""

from charset_normalizer import from_bytes

from pipeline.errors import CatalogError


def decode(data: bytes) -> str:
    """The text of a file, with its line ends made `\\n`."""
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        best = from_bytes(data).best()
        text = "\0" if best is None else str(best)
    if "\0" in text:
        raise CatalogError("it is binary data, not text; save it as UTF-8 text")
    return text.replace("\r\n", "\n").replace("\r", "\n")
