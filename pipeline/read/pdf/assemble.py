"""Pages to a document: the text above each table, progress, and what could not be read."""

import sys
import time
from collections import defaultdict
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from pipeline.errors import CatalogError
from pipeline.read.document import Document, Line, Table
from pipeline.read.pdf.page import Trouble
from pipeline.read.pdf.source import open_pdf
from pipeline.read.pdf.workers import read_pages

MAX_PAGES = 5000
_LONG = 20
_QUIET_SECONDS = 2.0
_WAY_OUT = "ask the maker for a PDF with text or a spreadsheet, or run OCR on it"
_CAUSES: dict[Trouble, str] = {
    "scan": f"no text layer, only a scan or picture; {_WAY_OUT}",
    "picture": "mostly a picture, with no text layer for a table in it; check that it holds none",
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
    tables: list[Table] = []
    above: list[Line] = []
    troubled: dict[Trouble, list[int]] = defaultdict(list)
    shown = time.monotonic()
    for page in read_pages(path, count):
        if tables and tables[-1].page == page.number - 1 and page.opens_with_row:
            troubled["stray"].append(page.number)
        for item in page.items:
            if isinstance(item, str):
                above.append(Line(0, item, page.number))
            else:
                tables.append(replace(item, above=tuple(above)))
                above = []
        if page.trouble:
            troubled[page.trouble].append(page.number)
        if count >= _LONG and (page.number == count or time.monotonic() - shown > _QUIET_SECONDS):
            name = Path(path.parent.name, path.name)
            print(f"{name}: read page {page.number} of {count}", file=sys.stderr, flush=True)
            shown = time.monotonic()
    problems = tuple(f"{_named(pages)}: {_CAUSES[cause]}" for cause, pages in troubled.items())
    if not tables:
        everywhere = _named(list(range(1, count + 1)))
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
