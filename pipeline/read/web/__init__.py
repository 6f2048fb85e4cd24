"""HTML tables. The page is only parsed: no script runs, and nothing that it names is fetched."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from lxml import etree

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.build import make_table, printed, styled
from pipeline.read.decode import decode
from pipeline.read.document import Cell, Document, Line, Table

_CHARSET = re.compile(
    rb"<(?:meta\b[^<>]{0,200}?charset|\?xml[^<>]{0,50}?encoding)\s*=[\s\"']*([\w-]+)", re.I
)
_UNSEEN = re.compile("script|style|template|select|textarea|svg|nav|iframe|rt|rp")
_BLOCK = re.compile(
    "h[1-6r]|p|div|br|li|[dou]l|d[dt]|pre|title|section|article|header|footer|main|aside"
    "|blockquote|figure|figcaption|details|summary|center|address|body"
)
_NEXT_CELL = re.compile(r"(?<!</t[dhr]>)(?=<t(?:[dhr]|body|foot)[\s>])", re.I)
_STYLES = {"sup": "sup", "sub": "sub", "del": "del", "s": "del", "strike": "del"}
_CSS = {"vertical-align:super": "sup", "vertical-align:sub": "sub", "line-through": "del"}
_GROUPS = {"thead": 0, "tbody": 1, "tfoot": 2}


@dataclass(slots=True)
class _Box:
    """A cell, a caption or the page itself: pieces of text, and the tables among them."""

    parts: "list[str | _Grid]" = field(default_factory=list)
    row_span: int = 1
    col_span: int = 1
    is_header: bool = False


@dataclass(slots=True)
class _Grid:
    """A `table` element. Each group of rows comes with its place: head, body or foot."""

    caption: _Box = field(default_factory=_Box)
    groups: list[tuple[int, list[list[_Box]]]] = field(default_factory=list)
    in_group: bool = False
    in_row: bool = False
    holds_table: bool = False

    def rows(self) -> Iterator[tuple[list[_Box], int]]:
        """Each row as displayed, with the number of rows that its group has from there on."""
        for _, rows in sorted(self.groups, key=lambda group: group[0]):
            yield from ((row, len(rows) - index) for index, row in enumerate(rows))

    def has_columns(self) -> bool:
        """Whether any row has several cells."""
        return any(len(row) > 1 for row, _ in self.rows())


class _Collector:
    """The parser's target. It keeps tables and text only, and no tree of the page."""

    def __init__(self, budget: limits.Budget) -> None:
        self.page = _Box()
        self._budget = budget
        self._boxes = [self.page]
        self._grids: list[_Grid] = []
        self._open: list[tuple[str, _Box, int]] = []
        self._unseen = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        limits.check(len(self._open) + 1, limits.NESTED_ELEMENTS, "levels of nested elements")
        box = self._boxes[-1]
        role = "unseen" if self._unseen else self._role(tag, attributes)
        self._open.append((role, box, len(box.parts)))
        if role == "unseen":
            self._unseen += 1
        elif role == "table":
            limits.check(len(self._grids) + 1, limits.NESTED_TABLES, "levels of nested tables")
            self._grids.append(_Grid())
            box.parts.append(self._grids[-1])
            # Text between the cells is displayed above the table.
            self._boxes.append(self._grids[-1].caption)
        elif role in ("group", "row", "cell"):
            self._enter(role, tag, attributes)
        elif role == "block":
            box.parts.append("\n\0" if re.fullmatch("h[1-6]", tag) else "\n")
        elif tag == "img" and self._grids:
            box.parts.append(f" {attributes.get('alt', '')} ")

    def _role(self, tag: str, attributes: Mapping[str, str]) -> str:
        if tag == "table":
            return "table"
        if self._grids and (tag in _GROUPS or tag in ("tr", "td", "th")):
            return "group" if tag in _GROUPS else "row" if tag == "tr" else "cell"
        css = attributes.get("style", "").replace(" ", "").lower() if attributes else ""
        is_block = _BLOCK.fullmatch(tag)
        # A hidden block may be a tab that a click opens; hidden words in a cell are a sort key.
        is_hidden = "display:none" in css or "hidden" in attributes
        if _UNSEEN.fullmatch(tag) or (is_hidden and self._grids and not is_block):
            return "unseen"
        if is_block:
            return "block"
        return _STYLES.get(tag) or next((s for rule, s in _CSS.items() if rule in css), "")

    def _enter(self, role: str, tag: str, attributes: Mapping[str, str]) -> None:
        grid = self._grids[-1]
        if role == "group" or not grid.in_group:
            grid.groups.append((_GROUPS.get(tag, 1), []))
            grid.in_group, grid.in_row = True, False
        place, rows = grid.groups[-1]
        if role == "row" or (role == "cell" and not grid.in_row):
            rows.append([])
            grid.in_row = True
            limits.check(len(rows), limits.ROWS, "rows", "a table")
        if role == "cell":
            self._budget.cells(1)
            spans = _span(attributes, "rowspan"), _span(attributes, "colspan") or 1
            rows[-1].append(_Box([], *spans, is_header=tag == "th" or place == 0))
            self._boxes.append(rows[-1][-1])

    def end(self, tag: str) -> None:
        if not self._open:
            return
        role, box, start = self._open.pop()
        if role == "unseen":
            self._unseen -= 1
        elif role == "table":
            self._boxes.pop()
            grid = self._grids.pop()
            is_table = len(list(grid.rows())) > 1 and grid.has_columns()
            if self._grids and (is_table or grid.holds_table):
                self._grids[-1].holds_table = True
        elif role == "cell":
            self._boxes.pop()
        elif role == "row":
            self._grids[-1].in_row = False
        elif role == "group":
            self._grids[-1].in_group = False
        elif role == "block":
            box.parts.append("\n")
        elif role and len(box.parts) - start < 20:
            inner = [part for part in box.parts[start:] if isinstance(part, str)]
            if len(inner) == len(box.parts) - start and sum(map(len, inner)) < 200:
                box.parts[start:] = [styled("".join(inner), role)]

    def data(self, text: str) -> None:
        if not self._unseen:
            self._boxes[-1].parts.append(text.replace("\n", " "))

    def close(self) -> None:
        """The parser has ended every element by now."""


def read_html(data: bytes) -> Document:
    """The tables of a web page."""
    declared = _CHARSET.search(data[:8000])
    text = decode(data, declared[1].decode() if declared else None)
    tables, below = read_fragment(text, limits.Budget())
    return Document((*tables[:-1], *(replace(last, below=tuple(below)) for last in tables[-1:])))


def read_fragment(text: str, budget: limits.Budget) -> tuple[list[Table], list[Line]]:
    """The tables in some HTML, and the text below the last one."""
    budget.elements(text.count("<") - text.count("</"))
    limits.check(text.lower().count("<table"), limits.TABLES, "tables")
    collector = _Collector(budget)
    parser = etree.HTMLParser(target=collector, encoding="utf-8", no_network=True, huge_tree=True)
    try:
        # Unlike a browser, the parser does not end a cell at the next if, say, <font> is left open.
        etree.fromstring(_NEXT_CELL.sub("</td></th>", text).encode(errors="replace"), parser)
    except etree.LxmlError as error:
        raise CatalogError(f"its HTML cannot be parsed ({error}); save the page again") from error
    tables: list[Table] = []
    above: list[Line] = []
    for item in _join_headers(list(_flow(collector.page))):
        if isinstance(item, str):
            above.append(Line(0, item))
        elif cells := _place(item, budget, place := f"table {len(tables) + 1}"):
            last = max(cell.line + cell.row_span - 1 for cell in cells)
            tables.append(make_table(cells, (1, last), above, budget, place))
            above = []
    if tables and _is_cut(text):
        raise CatalogError("it is truncated: its last table is never closed; get a new copy")
    return tables, above


def _is_cut(text: str) -> bool:
    lower = text.lower()
    opened = max(lower.rfind(tag) for tag in ("<td", "<th>", "<th "))
    return opened > max(lower.rfind(tag) for tag in ("</table", "</body", "</html"))


def _span(attributes: Mapping[str, str], name: str) -> int:
    match = re.match(r"\s*\+?0*([0-9]{1,9})", attributes[name]) if name in attributes else None
    span = int(match[1]) if match else 1
    if span > limits.SPAN:
        limits.check(span, limits.SPAN, "rows or columns", f"a merged cell ({name})")
    return span


def _flow(box: _Box) -> Iterator[str | _Grid]:
    """Lines of text and tables of data, in reading order."""
    pieces: list[str] = []
    for part in (*box.parts, None):
        if isinstance(part, str):
            pieces.append(part)
            continue
        yield from (line for line in _lines("".join(pieces).replace("\0", "# ")) if line != "#")
        pieces = []
        if part is None:
            return
        yield from _flow(part.caption)
        cells = [cell for row, _ in part.rows() for cell in row]
        if not _is_data(part):
            for cell in cells:
                yield from _flow(cell)
            continue
        yield part
        for cell in cells if part.holds_table else ():
            yield from _flow(_Box([each for each in cell.parts if _stands_alone(each)]))


def _is_data(grid: _Grid) -> bool:
    """Whether a table holds data, rather than arranging the page around other tables."""
    if not grid.holds_table:
        return grid.has_columns()
    own = (
        [cell for cell in row if not any(map(_stands_alone, cell.parts)) and _text(cell)]
        for row, _ in grid.rows()
    )
    return sum(len(row) > 1 for row in own) > 1


def _stands_alone(part: str | _Grid) -> bool:
    if isinstance(part, str):
        return False
    return part.holds_table or (part.has_columns() and len(list(part.rows())) > 1)


def _lines(text: str) -> list[str]:
    spaced = (re.sub(r"[ \t\r\f\xa0]+", " ", line).strip() for line in text.split("\n"))
    return [line for line in spaced if line]


def _text(box: _Box) -> str:
    """A cell's text. An inner table of one row or column only arranges it."""
    pieces = []
    for part in box.parts:
        if isinstance(part, str):
            pieces.append(part)
        elif _stands_alone(part):
            pieces.append("\n")
        else:
            pieces += [f"\n{_text(cell)}\n" for row, _ in part.rows() for cell in row]
    return "\n".join(_lines("".join(pieces).replace("\0", "")))


def _join_headers(items: list[str | _Grid]) -> list[str | _Grid]:
    """A header that stays in view while the body scrolls is often a table of its own."""
    joined: list[str | _Grid] = []
    head = None
    for item in items:
        if isinstance(item, str):
            joined.append(item)
            head = None
            continue
        rows = [row for row, _ in item.rows()]
        if head and _width(rows[0]) == _width(next(head.rows())[0]) and not rows[0][-1].is_header:
            head.groups += item.groups
            head = None
        else:
            joined.append(item)
            is_head = rows[0] and all(cell.is_header for row in rows for cell in row)
            head = item if is_head else None
    return joined


def _width(row: list[_Box]) -> int:
    return sum(cell.col_span for cell in row)


def _place(grid: _Grid, budget: limits.Budget, place: str) -> list[Cell]:
    """Give each cell the first column that no cell from above reaches into."""
    placed = []
    busy_until: dict[int, int] = {}
    width = 1
    for line, (row, rows_left) in enumerate(grid.rows(), start=1):
        col = 1
        for box in row:
            while busy_until.get(col, 0) >= line:
                col += 1
            limits.check(col, limits.COLUMNS, "columns", place)
            height = min(box.row_span or rows_left, rows_left)
            budget.cells(height * box.col_span - 1)
            if height > 1:
                busy_until |= dict.fromkeys(range(col, col + box.col_span), line + height - 1)
            if text := printed(_text(box)):
                placed.append((line, col, text, height, box.col_span))
            # Authors write colspan="100" for "all the way across".
            width = max(width, col + (box.col_span - 1) * (len(row) > 1))
            col += box.col_span
    return [
        Cell(line, col, text, height, min(span, width - col + 1))
        for line, col, text, height, span in placed
    ]
