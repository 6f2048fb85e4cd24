"""Boxes to tables of cells, each with the text above it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pipeline.read import limits
from pipeline.read.build import STRUCK, make_table, printed, without_struck
from pipeline.read.document import Cell, Line, Table
from pipeline.read.web.boxes import GAP, HEADING, SEAM, Box, Grid
from pipeline.read.web.stacks import spread, unstacked

_BLANK = f" \t\r\f{GAP}{SEAM}"
_WIDE_GAP = re.compile(rf" ?{SEAM}?{GAP}[{_BLANK}]*")
_PLAIN = re.compile(r"[\w.,]+")
_SEAM_IN_NUMBER = re.compile(rf"\d{SEAM}+\d")
_UNSURE = "Its digits are styled apart, so some may be a mark, another number or not shown."


def tables_of(page: Box, budget: limits.Budget) -> tuple[list[Table], list[Line]]:
    """The tables of data, and the text below the last one."""
    tables: list[Table] = []
    above: list[Line] = []
    for item in _join_headers(list(_flow(page))):
        if isinstance(item, str):
            above.append(Line(0, item))
        elif cells := _place(item, budget, place := f"table {len(tables) + 1}"):
            last = max(cell.line + cell.row_span - 1 for cell in cells)
            tables.append(make_table(cells, (1, last), above, budget, place))
            above = []
    return tables, above


def _flow(box: Box) -> Iterator[str | Grid]:
    """Lines of text and tables of data, in reading order."""
    pieces: list[str] = []
    for part in (*box.parts, None):
        if isinstance(part, str):
            pieces.append(part)
            continue
        yield from _running("".join(pieces))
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
            yield from _flow(Box([each for each in cell.parts if _stands_alone(each)]))


def _is_data(grid: Grid) -> bool:
    """Whether a table holds data, rather than arranging the page around other tables."""
    if not grid.holds_table:
        return grid.has_columns()
    own = (
        [cell for cell in row if not any(map(_stands_alone, cell.parts)) and _text(cell).strip()]
        for row, _ in grid.rows()
    )
    return sum(len(row) > 1 for row in own) > 1


def _stands_alone(part: str | Grid) -> bool:
    if isinstance(part, str):
        return False
    return part.holds_table or (part.has_columns() and len(list(part.rows())) > 1)


def _text(box: Box) -> str:
    """A cell's text, empty lines too. An inner table of one row or column only arranges it."""
    pieces = []
    for part in box.parts:
        if isinstance(part, str):
            pieces.append(part)
        elif _stands_alone(part):
            pieces.append("\n")
        else:
            pieces += [f"\n{_text(cell)}\n" for row, _ in part.rows() for cell in row]
    lines = (
        line for line in "".join(pieces).replace(HEADING, "").split("\n") if line.strip(_BLANK)
    )
    return "\n".join(map(_spaced, lines))


def _join_headers(items: list[str | Grid]) -> list[str | Grid]:
    """A header that stays in view while the body scrolls is often a table of its own."""
    joined: list[str | Grid] = []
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


def _width(row: list[Box]) -> int:
    return sum(cell.col_span for cell in row)


def _place(grid: Grid, budget: limits.Budget, place: str) -> list[Cell]:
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
            if (text := _text(box)).strip():
                placed.append((line, col, text, height, box.col_span))
            # Authors write colspan="100" for "all the way across".
            width = max(width, col + (box.col_span - 1) * (len(row) > 1))
            col += box.col_span
    cells = unstacked(
        [
            Cell(line, col, text, height, min(span, width - col + 1))
            for line, col, text, height, span in placed
        ]
    )
    cells = spread(cells)
    budget.cells(len(cells) - len(placed))
    return [cell for cell in map(_finished, cells) if cell.printed]


def _finished(cell: Cell) -> Cell:
    """The cell as printed, and in doubt if its digits may not be one number."""
    if _PLAIN.fullmatch(cell.printed):
        return cell
    text = printed(_without_struck("\n".join(filter(None, cell.printed.split("\n")))))
    text = _parted(text)
    if _SEAM_IN_NUMBER.search(text):
        pieces = tuple(filter(None, map(str.strip, text.split(SEAM))))
        cell = replace(cell, doubt=_UNSURE, other_readings=pieces)
    text = text.replace(SEAM, "").strip()
    return cell if text == cell.printed else replace(cell, printed=text)


def _without_struck(text: str) -> str:
    if (rest := without_struck(text)) == text:
        return text
    return "\n".join(filter(None, map(_spaced, rest.split("\n"))))


def _running(text: str) -> list[str]:
    """The lines of running text, a heading marked as in Markdown."""
    text = re.sub(rf"{HEADING}[\s{HEADING}]*(?=\S)", "# ", text.replace(SEAM, ""))
    lines = (_parted(_spaced(line)) for line in text.replace(HEADING, "").split("\n"))
    return [line for line in (STRUCK.sub("", line).strip() for line in lines) if line]


def _spaced(line: str) -> str:
    line = re.sub(r"[ \t\r\f\xa0]+", " ", line).strip(f" {GAP}").strip()
    return _WIDE_GAP.sub(GAP, line) if GAP in line else line


def _parted(text: str) -> str:
    """A wide gap is a space, but between digits that could pass for one in a number."""
    return re.sub(rf"(?<=\d){GAP}(?=\d)", "; ", text).replace(GAP, " ") if GAP in text else text
