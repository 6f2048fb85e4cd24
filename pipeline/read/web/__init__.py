"""Web pages, as their own style sheets show them. No script runs, and nothing is fetched."""

import re
from collections import Counter
from dataclasses import replace

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.decode import decode
from pipeline.read.document import Document, Line, Table
from pipeline.read.web.boxes import Collector
from pipeline.read.web.cascade import Cascade
from pipeline.read.web.div_tables import rewrite_tables
from pipeline.read.web.looks import looks_of
from pipeline.read.web.markup import parse
from pipeline.read.web.panels import Panels
from pipeline.read.web.tables import tables_of

_CHARSET = re.compile(
    rb"<(?:meta\b[^<>]{0,200}?charset|\?xml[^<>]{0,50}?encoding)\s*=[\s\"']*([\w-]+)", re.I
)


def read_html(data: bytes) -> Document:
    """The tables of a web page."""
    declared = _CHARSET.search(data[:8000])
    text = decode(data, declared[1].decode() if declared else None)
    tables, below, hidden = _read(text, limits.Budget(), open_all=False)
    if not tables and "<table" in text.lower():
        # A page that shows no table is waiting for a script to reveal them.
        tables, below, hidden = _read(text, limits.Budget(), open_all=True)
    if tables:
        tables[-1] = replace(tables[-1], below=tuple(below))
    problems = (
        f"the page hides {count} {kind}{'s' * (count > 1)}, left unread; "
        "if a click shows more, save the page in that state"
        for kind, count in hidden.items()
        if count
    )
    return Document(tuple(tables), tuple(problems))


def read_fragment(text: str, budget: limits.Budget) -> tuple[list[Table], list[Line]]:
    """The tables in some HTML, and the text below the last one."""
    return _read(text, budget, open_all=False)[:2]


def _read(
    text: str, budget: limits.Budget, open_all: bool
) -> tuple[list[Table], list[Line], Counter[str]]:
    root = parse(text, budget)
    cascade, panels = Cascade(root), Panels(root)
    looks = looks_of(root, cascade, panels.holds_table if open_all else panels.opens)
    rewrite_tables(root, looks)
    collector = Collector(looks, cascade.partial, budget)
    collector.collect(root)
    tables, below = tables_of(collector.page, budget)
    if tables and _is_cut(text):
        raise CatalogError("it is truncated: its last table is never closed; get a new copy")
    return tables, below, collector.hidden


def _is_cut(text: str) -> bool:
    lower = text.lower()
    opened = max(lower.rfind(tag) for tag in ("<td", "<th>", "<th "))
    return opened > max(lower.rfind(tag) for tag in ("</table", "</body", "</html"))
