"""Opening a PDF, or saying why it cannot be opened."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.errors import CatalogError

# PDFium is not thread-safe, and some executors run steps in threads.
_ONE_AT_A_TIME = threading.RLock()
_ENDS = 2048


@contextmanager
def open_pdf(path: Path) -> Iterator[pdfium.PdfDocument]:
    """The open document, for this thread alone."""
    _check_ends(path)
    with _ONE_AT_A_TIME:
        try:
            document = pdfium.PdfDocument(path)
        except pdfium.PdfiumError as error:
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                raise CatalogError(
                    "the PDF is encrypted, so no page can be read; "
                    "open it with its password and save a copy without one"
                ) from error
            raise CatalogError(
                "the PDF is damaged, truncated or has no pages, so no page can be read; "
                "get a new copy"
            ) from error
        try:
            yield document
        finally:
            document.close()


def _check_ends(path: Path) -> None:
    """PDFium opens some cut-off files and shows their lost pages as blank, so look first."""
    with path.open("rb") as file:
        head = file.read(_ENDS)
        file.seek(max(0, path.stat().st_size - 32 * _ENDS))
        tail = file.read()
    if b"%PDF-" not in head:
        raise CatalogError(
            "it is not a PDF (it does not start with %PDF), so no page can be read; "
            "download it again, or give it the extension of its real format"
        )
    _, mark, after = tail.rpartition(b"%%EOF")
    if not mark or b" obj" in after:
        raise CatalogError(
            "the PDF is truncated (its end mark is missing), so no page can be trusted; "
            "download or copy it again"
        )
