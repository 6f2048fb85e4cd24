"""Bytes to tables of cells. One module a format; nothing here knows of gears."""

import os
from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name

from pipeline.errors import CatalogError
from pipeline.read import limits, ocr
from pipeline.read.document import Document
from pipeline.read.folder import read_folder

_MAX_BYTES = {
    **dict.fromkeys(("txt", "md", "csv", "tsv", "json"), limits.TEXT_BYTES),
    **dict.fromkeys(("html", "htm", "xlsx", "xls", "ods", "docx"), limits.MARKUP_BYTES),
    **dict.fromkeys(("pdf", *ocr.EXTENSIONS), limits.PDF_BYTES),
}
_NO_TABLE = {
    **dict.fromkeys(("txt", "md"), "rows must be tab-separated, Markdown or HTML"),
    **dict.fromkeys(("csv", "tsv"), "fields must be separated by commas, semicolons or tabs"),
    **dict.fromkeys(
        ("html", "htm"),
        "if a script draws the tables, save the complete page from a browser, or print it to PDF",
    ),
    **dict.fromkeys(
        ("xlsx", "xls", "ods"),
        "no visible sheet has a row of several cells, and pictures in a sheet are not read",
    ),
    "docx": "columns made with tabs or spaces and pictures are not read, so save it as PDF",
    "json": "it must hold records of several fields, such as a list of objects",
}
_NEAREST = {
    **dict.fromkeys(("xlsm", "xlsb", "fods", "numbers"), ".xlsx"),
    **dict.fromkeys(("doc", "docm", "odt", "rtf"), ".docx"),
}
_READERS = {
    **dict.fromkeys(("html", "htm"), "web:read_html"),
    "xlsx": "sheets.xlsx:read_xlsx",
    "xls": "sheets.xls:read_xls",
    "ods": "sheets.ods:read_ods",
    "docx": "word:read_docx",
}


def read_document(path: Path, member: Callable[[Path], Document] | None = None) -> Document:
    """Read the tables of a file or a folder, or raise a `CatalogError` that names it and the cause.

    `member` reads a folder's files in place of `read_member`, such as through a cache.
    """
    try:
        # Unlike `Path.is_dir`, this leaves a path that is out of reach to `_read_file` to explain.
        is_folder = os.path.isdir(path)  # noqa: PTH112
        return read_folder(path, member or read_member) if is_folder else _read_file(path)
    except CatalogError as error:
        raise CatalogError(f"{path}: {error}") from error


def read_member(path: Path) -> Document:
    """One of a folder's files. If it cannot be read, it has no table, and a problem says why."""
    try:
        return _read_file(path)
    except CatalogError as error:
        # What the machine failed at says nothing of the file, and may work the next time.
        if isinstance(error.__cause__, OSError | MemoryError) and os.access(path, os.R_OK):
            raise CatalogError(f"{path.name}: {error}") from error
        return Document((), (f"{str(error).removesuffix('.')}.",))
    except MemoryError:
        raise
    except Exception as error:
        fault = f"gearcat failed on it ({type(error).__name__}); save it in another format."
        return Document((), (fault,))


def is_readable(path: Path) -> bool:
    """Whether a file can be opened, and has the extension of a format that is read."""
    return path.suffix[1:].lower() in _MAX_BYTES and os.access(path, os.R_OK) and path.is_file()


def _read_file(path: Path) -> Document:
    extension = path.suffix[1:].lower()
    try:
        _check_file(path, extension)
        if extension == "pdf":
            from pipeline.read.pdf import read_pdf

            return read_pdf(path)
        if extension in ocr.EXTENSIONS:
            from pipeline.read.pdf.assemble import assemble_pictures

            return assemble_pictures(path)
        return read_bytes(path.read_bytes(), extension)
    except OSError as error:
        raise CatalogError(f"it cannot be read: {error.strerror or error}") from error


def _check_file(path: Path, extension: str) -> None:
    size = path.stat().st_size
    if not path.is_file():
        raise CatalogError(
            "it is a device or a link to a folder, not a file; put the document itself there"
        )
    check_size(extension, size)
    if not size:
        raise _empty()


def check_size(extension: str, size: int) -> None:
    """Refuse a format that is not read, and more bytes than its reader takes."""
    if extension not in _MAX_BYTES:
        named = f".{extension} files" if extension else "files with no extension"
        way_out = f"save it as {_NEAREST.get(extension, 'one')}"
        raise CatalogError(
            f"gearcat does not read {named}, only {', '.join(_MAX_BYTES)}; {way_out}"
        )
    limits.check(size, _MAX_BYTES[extension], "bytes")


def _empty() -> CatalogError:
    return CatalogError("the file is empty; put the catalog's document in its place")


def read_bytes(data: bytes, extension: str) -> Document:
    """The tables of a document in any format but PDF. Each reader is imported on first use."""
    from pipeline.read.signature import refuse_foreign

    if not data.strip(b" \t\r\n\xef\xbb\xbf\xff\xfe"):
        raise _empty()
    refuse_foreign(data, extension)
    if extension in _READERS:
        document: Document = resolve_name(f"{__name__}.{_READERS[extension]}")(data)
    else:
        document = _read_plain(data, extension)
    if not document.tables:
        cause = f"it holds no table; {_NO_TABLE[extension]}"
        raise CatalogError(". ".join((cause, *document.problems)))
    return document


def _read_plain(data: bytes, extension: str) -> Document:
    from pipeline.read.decode import decode
    from pipeline.read.signature import refuse_web_page
    from pipeline.read.text.delimited import read_delimited
    from pipeline.read.text.json_tables import read_json
    from pipeline.read.text.running import read_running_text, read_txt

    text = decode(data)
    refuse_web_page(text, extension)
    readers = {"txt": read_txt, "md": read_running_text, "json": read_json}
    return readers.get(extension, read_delimited)(text)
