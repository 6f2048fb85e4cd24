"""Several rows, or several columns, that are set within one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from pipeline.read.document import Cell
from pipeline.read.web.boxes import GAP

_MARKS = re.compile(r"<sup>.*?</sup>|~~")
_FIGURE = re.compile(r"[-–—<>≤≥~±]? ?\d[\d.,:/ ]*[^\d\s()]{0,6}|[-–—]")


def unstacked(cells: list[Cell]) -> list[Cell]:
    """The cells, with each row whose stacks are in step made as many rows.

    A cell's text has a line for each line that shows, empty ones included.
    """
    if not any("\n" in cell.printed for cell in cells):
        return cells
    rows: dict[int, list[Cell]] = defaultdict(list)
    headings: dict[int, str] = {}
    for cell in cells:
        rows[cell.line].append(cell)
    depths = {}
    for line, row in rows.items():
        depths[line] = _depth(row, headings)
        if not any(_is_figure(text) for cell in row for text in _lines(cell)):
            headings |= {cell.col: cell.printed.strip() for cell in row if len(row) > 1}
    if all(depth == 1 for depth in depths.values()):
        return cells
    last = max(cell.line + cell.row_span for cell in cells)
    starts = [0, *accumulate((depths.get(line, 1) for line in range(1, last)), initial=1)]
    parts = (part for cell in cells for part in _parts(cell, depths[cell.line], starts))
    return sorted(parts, key=lambda cell: (cell.line, cell.col))


def spread(cells: list[Cell]) -> list[Cell]:
    """The cells, with a column made several if its cells set as many figures side by side."""
    lists = {
        cell: items
        for cell in cells
        if GAP in cell.printed and all(map(_is_figure, items := cell.printed.split(GAP)))
    }
    shapes = {(cell.col, cell.col_span, len(items)) for cell, items in lists.items()}
    if len(lists) < 2 or len(shapes) > 1:
        return cells
    ((col, span, count),) = shapes
    # Two figures may be one value in two units.
    if span > 1 or count < 3:
        return cells
    wider = []
    for cell in cells:
        if cell in lists:
            wider += [
                replace(cell, col=at, printed=item) for at, item in enumerate(lists[cell], col)
            ]
        elif cell.col > col:
            wider.append(replace(cell, col=cell.col + count - 1))
        else:
            covers = cell.col + cell.col_span > col
            wider.append(replace(cell, col_span=cell.col_span + covers * (count - 1)))
    return wider


def _lines(cell: Cell) -> list[str]:
    return cell.printed.split("\n")


def _is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(_MARKS.sub("", text).strip()))


def _depth(row: list[Cell], headings: dict[int, str]) -> int:
    """How many rows the row stands for."""
    stacks = [cell for cell in row if "\n" in cell.printed.rstrip()]
    figures = [cell for cell in stacks if all(map(_is_figure, filter(None, _lines(cell))))]
    if not figures:
        return 1
    depth = max(len(cell.printed.rstrip().split("\n")) for cell in figures)
    in_step = [cell for cell in stacks if _fills(cell, depth)]
    padded = [cell for cell in row if cell.printed.endswith("\n") and _is_figure(cell.printed)]
    if len(in_step) < 2 or not all(_fills(cell, depth) for cell in figures + padded):
        return 1
    # Words that wrap are one label, but figures among them belong to some row.
    if any(any(map(_is_figure, _lines(cell))) for cell in stacks if cell not in in_step):
        return 1
    key = in_step[0]
    if key not in figures:
        return depth if depth > 2 or all(re.search(r"\d", text) for text in _lines(key)) else 1
    return 1 if _names_each_line(headings.get(key.col, ""), depth) else depth


def _fills(cell: Cell, depth: int) -> bool:
    """Whether the cell has a line, perhaps an empty one, for each row."""
    lines = _lines(cell)
    return cell.row_span == 1 and len(lines) >= depth and not any(lines[depth:])


def _names_each_line(heading: str, depth: int) -> bool:
    """Whether the heading may give the lines a meaning each, as two units do."""
    return len(re.split(r"\n|/|(?<=\S)\s*[(\[{]|,", heading)) >= depth


def _parts(cell: Cell, depth: int, starts: list[int]) -> Iterator[Cell]:
    first = starts[cell.line]
    if depth > 1 and _fills(cell, depth):
        for offset, text in enumerate(_lines(cell)[:depth]):
            yield replace(cell, line=first + offset, printed=text)
    else:
        yield replace(cell, line=first, row_span=starts[cell.line + cell.row_span] - first)
