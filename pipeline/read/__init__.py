"""Bytes to tables of cells. One module a format; nothing here knows of gears."""

from pathlib import Path

from pipeline.errors import CatalogError
from pipeline.read.document import Document
from pipeline.read.text import read_text


def read_document(path: Path) -> Document:
    """Read the tables of a document, or raise a `CatalogError` that names it and the cause."""
    try:
        data = path.read_bytes()
        if not data.strip():
            raise CatalogError("the file is empty; put the catalog's document in its place")
        if path.suffix.lower() == ".pdf":
            from pipeline.read.pdf import read_pdf

            return read_pdf(path)
        document = read_text(data)
        if not document.tables:
            raise CatalogError("it holds no table; rows must be tab-separated or Markdown")
    except (CatalogError, OSError) as error:
        raise CatalogError(f"{path}: {error}") from error
    return document
