"""The elements that show, gathered into tables, cells and pieces of text."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from pipeline.read import limits
from pipeline.read.build import styled
from pipeline.read.web.looks import Look, Looks
from pipeline.read.web.markup import shown_text, text_in, walk

# Marks within the text: a heading's start, a wide gap, and an edge of which the look is unsure.
HEADING, GAP, SEAM = "\x01", "\x02", "\x03"

_UNSEEN = re.compile("script|style|template|select|textarea|svg|nav|iframe|rt|rp")
_NUMBER = re.compile(r"\d[\d.,]*|[-–—]")
_GROUPS = {"thead": 0, "tbody": 1, "tfoot": 2}
_PARTS = {**dict.fromkeys(_GROUPS, "group"), "tr": "row", "td": "cell", "th": "cell"}


@dataclass(slots=True)
class Box:
    """A cell, a caption or the page itself: pieces of text, and the tables among them."""

    parts: "list[str | Grid]" = field(default_factory=list)
    row_span: int = 1
    col_span: int = 1
    is_header: bool = False


@dataclass(slots=True)
class Grid:
    """A `table` element. Each group of rows comes with its place: head, body or foot."""

    caption: Box = field(default_factory=Box)
    groups: list[tuple[int, list[list[Box]]]] = field(default_factory=list)
    in_group: bool = False
    in_row: bool = False
    holds_table: bool = False

    def rows(self) -> Iterator[tuple[list[Box], int]]:
        """Each row as displayed, with the number of rows that its group has from there on."""
        for _, rows in sorted(self.groups, key=lambda group: group[0]):
            yield from ((row, len(rows) - index) for index, row in enumerate(rows))

    def has_columns(self) -> bool:
        """Whether any row has several cells."""
        return any(len(row) > 1 for row, _ in self.rows())


class Collector:
    """Fills `page`, and counts the `hidden` rows and tables. `partial`: a sheet is missing."""

    def __init__(self, looks: Looks, partial: bool, budget: limits.Budget) -> None:
        self.page = Box()
        self.hidden: Counter[str] = Counter()
        self._looks = looks
        self._partial = partial
        self._budget = budget
        self._boxes = [self.page]
        self._grids: list[Grid] = []
        self._open: list[tuple[str, Look, Box, int, str]] = []

    def collect(self, root: Element) -> None:
        skipped = None
        for element, opens in walk(root):
            if skipped is None and opens and self._is_unseen(element):
                skipped = element
            elif skipped is None and opens:
                self._start(element)
                self._write(element.text)
            elif skipped is None or element is skipped:
                if skipped is None:
                    self._end()
                skipped = None
                self._write(element.tail)

    def _is_unseen(self, element: Element) -> bool:
        if _UNSEEN.fullmatch(element.tag):
            return True
        if element.tag in ("head", "title"):
            return False
        look = self._looks[element]
        # A cell that is hidden in any other way still takes its column.
        gone = look.display == "none" if element.tag in ("td", "th") else look.gone
        if gone:
            tables = sum(1 for _ in element.iter("table"))
            rows = sum(bool(text_in(row)) for row in element.iter("tr"))
            self.hidden["table" if tables else "row"] += tables or rows
        return gone

    def _start(self, element: Element) -> None:
        tag, look, box = element.tag, self._looks[element], self._boxes[-1]
        role = "table" if tag == "table" else _PARTS.get(tag, "") if self._grids else ""
        before, after = ("", "") if role else self._edges(element, look)
        box.parts += filter(None, [before])
        self._open.append((role, look, box, len(box.parts), after))
        if role == "table":
            limits.check(len(self._grids) + 1, limits.NESTED_TABLES, "levels of nested tables")
            self._grids.append(Grid())
            box.parts.append(self._grids[-1])
            # Text between the cells is displayed above the table.
            self._boxes.append(self._grids[-1].caption)
        elif role:
            self._enter(role, element)
        elif tag == "img" and self._grids:
            self._write(f" {shown_text(element.get('alt', ''))} ")

    def _edges(self, element: Element, look: Look) -> tuple[str, str]:
        """What parts an element's text from the text before and after it."""
        outer = self._open[-1][1] if self._open else look
        if element.tag == "br":
            # The space keeps a line that is left empty, which holds a place in a stack.
            return "\xa0\n", ""
        if re.fullmatch("h[1-6]", element.tag):
            return "\n" + HEADING, "\n"
        if "flex" in outer.display or "grid" in outer.display:
            stacked = "column" in outer.style.get("flex-direction", "") or "grid" in outer.display
            return ("\n", "\n") if stacked or not self._grids else (GAP, GAP)
        if not look.display.startswith(("inline", "contents")):
            return "\n", "\n"
        if look.mark:
            return "", ""
        if look.style.get("float", "none") != "none" or look.style.get("position") == "absolute":
            return GAP, GAP
        unread = self._partial and element.get("class") is not None
        seam = SEAM if unread or look.size < 0.85 * outer.size or look.opacity < 0.5 else ""
        if look.display == "inline-block" and look.length("width"):
            seam = SEAM
        return _margin(look, "left") or seam, _margin(look, "right") or seam

    def _enter(self, role: str, element: Element) -> None:
        grid = self._grids[-1]
        if role == "group" or not grid.in_group:
            grid.groups.append((_GROUPS.get(element.tag, 1), []))
            grid.in_group, grid.in_row = True, False
        place, rows = grid.groups[-1]
        if role == "row" or (role == "cell" and not grid.in_row):
            rows.append([])
            grid.in_row = True
            limits.check(len(rows), limits.ROWS, "rows", "a table")
        if role == "cell":
            self._budget.cells(1)
            spans = _span(element, "rowspan"), _span(element, "colspan") or 1
            rows[-1].append(Box([], *spans, is_header=element.tag == "th" or place == 0))
            self._boxes.append(rows[-1][-1])
            for item in _listed_figures(element)[:-1]:
                item.tail = GAP
            if len(element) == 1 and element[0].tag not in ("sup", "sub"):
                self._level(element[0], element)

    def _level(self, child: Element, cell: Element) -> None:
        """A style that shifts all of a cell's text makes no mark of it."""
        if self._looks[child].mark and text_in(child) == text_in(cell):
            self._looks[child] = replace(self._looks[child], mark=None)

    def _end(self) -> None:
        role, look, box, start, after = self._open.pop()
        if role == "table":
            self._boxes.pop()
            grid = self._grids.pop()
            is_table = len(list(grid.rows())) > 1 and grid.has_columns()
            if self._grids and (is_table or grid.holds_table):
                self._grids[-1].holds_table = True
        elif role == "cell":
            cell = self._boxes.pop()
            if look.gone:
                cell.parts.clear()
        elif role == "row":
            self._grids[-1].in_row = False
        elif role == "group":
            self._grids[-1].in_group = False
        elif look.mark and len(box.parts) - start < 20:
            inner = [part for part in box.parts[start:] if isinstance(part, str)]
            if len(inner) == len(box.parts) - start and sum(map(len, inner)) < 200:
                box.parts[start:] = [styled("".join(inner), look.mark)]
        box.parts += filter(None, [after])

    def _write(self, text: str | None) -> None:
        if not text or not self._open:
            return
        look = self._open[-1][1]
        lines = text.split("\n") if look.keeps_lines else [text.replace("\n", " ")]
        if look.struck:
            lines = [f" {styled(line, 'del')} " for line in lines]
        if look.legible:
            self._boxes[-1].parts.append("\n".join(lines))
        elif look.size and self._boxes[-1].parts:
            # Unseen text still takes room: it parts the digits on either side.
            self._boxes[-1].parts.append(SEAM)


def _listed_figures(cell: Element) -> list[Element]:
    """The cell's elements, if each holds a number and only white space stands between them."""
    while len(cell) == 1:
        cell = cell[0]
    is_list = all((item.tail or "").isspace() for item in cell[:-1]) and all(
        item.tag == cell[0].tag and _NUMBER.fullmatch(text_in(item)) for item in cell
    )
    return list(cell) if is_list else []


def _margin(look: Look, side: str) -> str:
    """A narrow margin is a space, as between thousands; a wide one parts two numbers."""
    width = sum(look.length(f"{kind}-{side}") or 0 for kind in ("margin", "padding"))
    return GAP if width > 0.4 * look.size else " " if width > 0.1 * look.size else ""


def _span(element: Element, name: str) -> int:
    value = element.get(name)
    match = re.match(r"\s*\+?0*([0-9]{1,9})", value) if value else None
    span = int(match[1]) if match else 1
    if span > limits.SPAN:
        limits.check(span, limits.SPAN, "rows or columns", f"a merged cell ({name})")
    return span
