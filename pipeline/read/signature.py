"""What a file really is, by its first bytes, where that is not what its name says."""

import re

from pipeline.errors import CatalogError

_SAVE = "save its tables as .xlsx, .csv or .pdf"
_FOREIGN = (
    (rb"\s{0,99}%PDF-", "a PDF", "give it the extension .pdf"),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
        "a compressed archive",
        "unpack it first",
    ),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF.{4}WEBP",
        "an image",
        "give it the extension of its format: .png, .jpg, .webp or .tif",
    ),
    (rb"\{\\rtf", "a Rich Text document", _SAVE),
    (rb".{0,200}<\?mso-application", "an Office 2003 XML file", _SAVE),
    (
        rb"version https://git-lfs",
        "a Git LFS pointer, not the document",
        "fetch the document with `git lfs pull`",
    ),
)
# A container, the extensions that it may have, what it is, and the way out. The first one counts.
_OFFICE = (
    (
        rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04-\x10]\x00",
        ("xls",),
        "an old Office file (.xls, .doc) or one with a password",
        "give a workbook the extension .xls, or save it as .xlsx or .docx without a password",
    ),
    (
        rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis\.opendocument\.(?!spreadsheet)",
        (),
        "an OpenDocument text or drawing",
        "open it and save it as .docx or .pdf",
    ),
    (
        rb"PK\x03\x04.*PK\x01\x02.{42}xl/workbook",
        ("xlsx",),
        "an Excel workbook",
        "give it the extension .xlsx",
    ),
    (
        rb"PK\x03\x04.*PK\x01\x02.{42}word/document",
        ("docx",),
        "a Word document",
        "give it the extension .docx",
    ),
    (
        rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis",
        ("ods",),
        "an OpenDocument spreadsheet",
        "give it the extension .ods",
    ),
    (
        rb"PK\x03\x04",
        ("xlsx", "ods", "docx"),
        "a zip archive or an Office document",
        f"unpack it, or {_SAVE}",
    ),
)
_NAMES = {
    **dict.fromkeys(("xlsx", "xls"), "an Excel workbook"),
    "ods": "an OpenDocument spreadsheet",
    "docx": "a Word document",
}
_WEB_PAGE = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)\b", re.I)


def refuse_foreign(data: bytes, extension: str) -> None:
    """Raise an error that names the file's real format, if it is not the named one."""
    for pattern, what, way_out in _FOREIGN:
        if re.match(pattern, data, re.S):
            raise CatalogError(f"it is {what}, though it is named .{extension}; {way_out}")
    kind = next((each for each in _OFFICE if re.match(each[0], data, re.S)), None)
    if kind and extension not in kind[1]:
        raise CatalogError(f"it is {kind[2]}, though it is named .{extension}; {kind[3]}")
    if not kind and extension in _NAMES:
        refuse_web_page(data[:500].decode("utf-8-sig", "replace"), extension)
        raise CatalogError(
            f"it is not {_NAMES[extension]}, though it is named .{extension}; if it is text, "
            "give it the extension .csv or .txt, and if it is HTML, .html"
        )


def refuse_web_page(text: str, extension: str) -> None:
    """Web sites often export a page under the name of a spreadsheet."""
    if _WEB_PAGE.match(text):
        raise CatalogError(
            f"it is a web page, though it is named .{extension}; give it the extension .html"
        )
