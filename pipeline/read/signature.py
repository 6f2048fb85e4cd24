"""What a file really is, by its first bytes, where that is not what its name says."""

import re

from pipeline.errors import CatalogError

_SAVE = "save its tables as .xlsx, .csv or .pdf"
_FOREIGN = (
    (rb"\s{0,99}%PDF-", "a PDF", "give it the extension .pdf"),
    (
        rb"\xd0\xcf\x11\xe0",
        "an old Office file (.xls, .doc) or a password-protected workbook",
        "open it and save it as .xlsx, without a password",
    ),
    (
        rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis",
        "an OpenDocument file",
        "open it and save it as .xlsx",
    ),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
        "a compressed archive",
        "unpack it first",
    ),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF.{4}WEBP",
        "an image",
        "gearcat does not read pictures of tables, so get the document with its text",
    ),
    (rb"\{\\rtf", "a Rich Text document", _SAVE),
    (rb".{0,200}<\?mso-application", "an Office 2003 XML file", _SAVE),
    (
        rb"version https://git-lfs",
        "a Git LFS pointer, not the document",
        "fetch the document with `git lfs pull`",
    ),
)
_WEB_PAGE = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)\b", re.I)


def refuse_foreign(data: bytes, extension: str) -> None:
    """Raise an error that names the file's real format, if it is not the named one."""
    for pattern, what, way_out in _FOREIGN:
        if re.match(pattern, data, re.S):
            raise CatalogError(f"it is {what}, though it is named .{extension}; {way_out}")
    is_zip = data.startswith(b"PK\x03\x04")
    if is_zip and extension != "xlsx":
        if b"xl/workbook" in data:
            raise CatalogError(
                f"it is an Excel workbook, though it is named .{extension}; "
                "give it the extension .xlsx"
            )
        raise CatalogError(
            f"it is a zip archive or an Office document, though it is named .{extension}; "
            f"unpack it, or {_SAVE}"
        )
    if extension == "xlsx" and not is_zip:
        refuse_web_page(data[:500].decode("utf-8-sig", "replace"), extension)
        raise CatalogError(
            "it is not an Excel workbook, though it is named .xlsx; "
            "if it is text, give it the extension .csv or .txt"
        )


def refuse_web_page(text: str, extension: str) -> None:
    """Web sites often export a page under the name of a spreadsheet."""
    if _WEB_PAGE.match(text):
        raise CatalogError(
            f"it is a web page, though it is named .{extension}; give it the extension .html"
        )
