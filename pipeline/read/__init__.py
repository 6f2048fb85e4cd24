"""Bytes to tables of cells. One module a format; nothing here knows of gears."""

from pathlib import Path

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.document import Document

_MAX_BYTES = {
    **dict.fromkeys(("txt", "md", "csv", "tsv"), limits.TEXT_BYTES),
    **dict.fromkeys(("html", "htm", "xlsx"), limits.MARKUP_BYTES),
    "pdf": limits.PDF_BYTES,
}
_NO_TABLE = {
    **dict.fromkeys(("txt", "md"), "rows must be tab-separated, Markdown or HTML"),
    **dict.fromkeys(("csv", "tsv"), "fields must be separated by commas, semicolons or tabs"),
    **dict.fromkeys(
        ("html", "htm"),
        "if a script draws the tables, save the complete page from a browser, or print it to PDF",
    ),
    "xlsx": "no visible sheet has a row of several cells, and pictures are not read",
}


def read_document(path: Path) -> Document:
    """Read the tables of a document, or raise a `CatalogError` that names it and the cause."""
    extension = path.suffix[1:].lower()
    try:
        _check_file(path, extension)
        if extension == "pdf":
            from pipeline.read.pdf import read_pdf

            return read_pdf(path)
        return read_bytes(path.read_bytes(), extension)
    except CatalogError as error:
        raise CatalogError(f"{path}: {error}") from error
    except OSError as error:
        raise CatalogError(f"{path}: it cannot be read: {error.strerror or error}") from error


def _check_file(path: Path, extension: str) -> None:
    size = path.stat().st_size
    if not path.is_file():
        raise CatalogError("it is a folder or a device, not a file; name the document itself")
    if extension not in _MAX_BYTES:
        named = f".{extension} files" if extension else "files with no extension"
        way_out = "save it as .xlsx" if extension.startswith(("xls", "ods")) else "save it as one"
        raise CatalogError(
            f"gearcat does not read {named}, only {', '.join(_MAX_BYTES)}; {way_out}"
        )
    limits.check(size, _MAX_BYTES[extension], "bytes")
    if not size:
        raise _empty()


def _empty() -> CatalogError:
    return CatalogError("the file is empty; put the catalog's document in its place")


def read_bytes(data: bytes, extension: str) -> Document:
    """The tables of a document in any format but PDF. Each reader is imported on first use."""
    from pipeline.read.signature import refuse_foreign

    if not data.strip(b" \t\r\n\xef\xbb\xbf\xff\xfe"):
        raise _empty()
    refuse_foreign(data, extension)
    if extension == "xlsx":
        from pipeline.read.sheets.xlsx import read_workbook

        document = read_workbook(data)
    elif extension in ("html", "htm"):
        from pipeline.read.web import read_html

        document = read_html(data)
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
    from pipeline.read.text.running import read_running_text, read_txt

    text = decode(data)
    refuse_web_page(text, extension)
    readers = {"txt": read_txt, "md": read_running_text}
    return readers.get(extension, read_delimited)(text)
