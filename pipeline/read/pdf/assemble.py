"""Pages to a document: the text above each table, progress, and what could not be read."""

import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from pipeline.errors import CatalogError
from pipeline.read import limits, ocr
from pipeline.read.document import Document, Line, Table
from pipeline.read.ocr import files
from pipeline.read.pdf.page import Page, Trouble
from pipeline.read.pdf.pictured import is_pictured, read_pictured
from pipeline.read.pdf.source import open_pdf
from pipeline.read.pdf.workers import read_pages

MAX_PAGES = 5000
_LONG = 20
_QUIET_SECONDS = 2.0
_WAY_OUT = f"{ocr.INSTALL}, or ask the maker for a PDF with text or a spreadsheet"
_CAUSES: dict[Trouble, str] = {
    "scan": f"no text layer, only a scan or picture; {_WAY_OUT}",
    "picture": f"mostly a picture, with no text layer for a table in it; {_WAY_OUT}",
    "no_table": "no table was found in the picture; if it holds one, get a sharper copy",
    "outlines": f"no text layer, only drawn shapes; {_WAY_OUT}",
    "unmapped": f"unmapped glyphs: the fonts do not say which characters they draw; {_WAY_OUT}",
    "some_unmapped": "some cells hold unmapped glyphs, shown as \ufffd; compare them with the page",
    "recognised": "the text layer is OCR over a scan and may be misread; compare it with the page",
    "stray": "a row of figures at the top is in no table; check whether it ends the one before",
    "astride": "numbers stand on the rules between rows and may be in the wrong row; check them",
    "damaged": "damaged, and not read; get a new copy of the file",
}


def assemble(path: Path) -> Document:
    with open_pdf(path) as document:
        count = len(document)
    if count > MAX_PAGES:
        raise CatalogError(
            f"it has {count:,} pages and the limit is {MAX_PAGES:,}; split it into several catalogs"
        )
    pages = list(_with_progress(read_pages(path, count), path, count))
    pictured = [page for page in pages if is_pictured(page)] if ocr.is_installed() else []
    limits.check(len(pictured), limits.PICTURED_PAGES, "pages with pictures to read")
    for done, page in enumerate(pictured, start=1):
        pages[page.number - 1] = read_pictured(path, page)
        _say(path, f"read page {page.number} as a picture ({done} of {len(pictured)})")
    return _document(pages)


def assemble_pictures(path: Path) -> Document:
    """The tables of a picture file. Its boxes are in pixels."""
    count = files.count_pages(path)
    if not ocr.is_installed():
        raise CatalogError(f"it is a picture; {ocr.INSTALL}")
    from pipeline.read.ocr.page import read_picture

    pages = []
    for number in range(1, count + 1):
        items = read_picture(files.load_page(path, number, "L"), number)
        is_read = any(isinstance(item, Table) for item in items)
        pages.append(Page(number, items, None if is_read else "no_table"))
        _say(path, f"read picture {number} of {count}" if count > 1 else "read the picture")
    return _document(pages)


def _say(path: Path, progress: str) -> None:
    print(f"{Path(path.parent.name, path.name)}: {progress}", file=sys.stderr, flush=True)


def _with_progress(pages: Iterator[Page], path: Path, count: int) -> Iterator[Page]:
    shown = time.monotonic()
    for page in pages:
        yield page
        if count >= _LONG and (page.number == count or time.monotonic() - shown > _QUIET_SECONDS):
            _say(path, f"read page {page.number} of {count}")
            shown = time.monotonic()


def _document(pages: list[Page]) -> Document:
    tables: list[Table] = []
    above: list[Line] = []
    troubled: dict[Trouble, list[int]] = defaultdict(list)
    for page in pages:
        if tables and tables[-1].page == page.number - 1 and page.opens_with_row:
            troubled["stray"].append(page.number)
        for item in page.items:
            if isinstance(item, str):
                above.append(Line(0, str(item), page.number))
            else:
                tables.append(replace(item, above=tuple(above)))
                above = []
        if page.trouble:
            troubled[page.trouble].append(page.number)
    problems = tuple(f"{_named(own)}: {_CAUSES[cause]}" for cause, own in troubled.items())
    if not tables:
        everywhere = _named([page.number for page in pages])
        raise CatalogError(
            ". ".join(problems)
            or f"no table was found on {everywhere}; check that it is the catalog"
        )
    tables[-1] = replace(tables[-1], below=tuple(above))
    return Document(tuple(tables), problems)


def _named(pages: list[int]) -> str:
    """Such as "page 3" or "pages 1-4, 9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(pages), lambda p: p[1] - p[0])]
    names = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"page{'s' * (len(pages) > 1)} {', '.join(names)}"
