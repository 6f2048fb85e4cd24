"""Tab-separated and Markdown tables in running text."""

import re

from pipeline.read.decode import decode
from pipeline.read.document import Cell, Document, Line, Table

_PIPE_ROW = re.compile(r"\s*(?:- )?\|(.*)")
_PIPE = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r":?-{2,}:?")


def read_text(data: bytes) -> Document:
    """Each run of adjacent table rows is one table; the other lines are its context."""
    lines = decode(data).split("\n")
    rows = [_fields(line) for line in lines]
    for i in range(1, len(lines) - 1):
        # A row of one cell has no tab left once an editor trims its trailing ones.
        if rows[i] is None and lines[i].strip() and "\t" in lines[i - 1] and rows[i + 1]:
            rows[i] = [lines[i]]

    tables: list[Table] = []
    above: list[Line] = []
    cells: list[Cell] = []
    first = 0
    for number, fields in enumerate([*rows, None], start=1):
        if fields is not None:
            first = first or number
            cells += _cells(number, fields)
            continue
        if cells:
            tables.append(Table(tuple(cells), first, number - 1, tuple(above)))
            above = []
        cells, first = [], 0
        if number <= len(lines) and lines[number - 1].strip():
            above.append(Line(number, lines[number - 1].strip()))
    return Document(tuple(tables))


def _fields(line: str) -> list[str] | None:
    if match := _PIPE_ROW.match(line):
        return _PIPE.split(match[1])
    return line.split("\t") if "\t" in line else None


def _cells(number: int, fields: list[str]) -> list[Cell]:
    cells = [Cell(number, col, f.strip()) for col, f in enumerate(fields, start=1) if f.strip()]
    return [] if all(_RULE.fullmatch(cell.printed) for cell in cells) else cells
