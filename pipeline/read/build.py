"""The last step of the text, web and sheet readers: a cell's text, and a table within limits."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from pipeline.read import limits
from pipeline.read.document import Cell, Line, Table

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_STACKED = re.compile(r"(?<=\d)(?=[^\S\n]{0,9}(?:\n|<br ?/?>)\s{0,9}\d{3}(?!\d))", re.I)
STRUCK = re.compile(r"(?:<su[bp]>)?~~.*?~~(?:</su[bp]>)?")
_ALL_STRUCK = re.compile(r"~~[^~]+~~")
_FIGURE = re.compile(r"\d[\d.,:/ ]*")
_WITHDRAWN = "It is struck through, and so withdrawn."


def printed(text: str) -> str:
    """A cell's text, trimmed and without the characters that print as nothing."""
    text = (text if text.isascii() else _INVISIBLE.sub("", text)).strip()
    # 50 above 100 must not pass for 50 100, a number with a space between its thousands.
    return _STACKED.sub(";", text) if "\n" in text or "<" in text else text


def styled(text: str, style: str | None) -> str:
    """Text as `sup`, `sub` or `del`, in markup that keeps it from joining the digits beside it."""
    if not style or not text.strip():
        return text
    return f"~~{text.strip()}~~" if style == "del" else f"<{style}>{text.strip()}</{style}>"


def without_struck(text: str) -> str:
    """What replaces the struck text. A cell that is all struck stays, or it would seem merged."""
    if "~~" not in text:
        return text
    rest = STRUCK.sub("", text)
    return rest if re.search(r"\d" if re.search(r"\d", text) else r"\w", rest) else text


def marked(runs: Iterable[tuple[str, str | None]]) -> str:
    """Runs of text joined, each `styled`. An editor may cut one struck number into several runs."""
    groups = groupby((run for run in runs if run[0]), key=lambda run: run[1])
    return "".join(styled("".join(text for text, _ in group), style) for style, group in groups)


def text_lines(texts: Iterable[str]) -> list[Line]:
    """The non-empty lines of some texts, in a format that does not number them."""
    return [Line(0, line.strip()) for text in texts for line in text.split("\n") if line.strip()]


def field_cells(line: int, fields: Iterable[str]) -> list[Cell]:
    """The non-empty fields of a line of text."""
    cells = []
    for col, field in enumerate(fields, start=1):
        if field and (text := printed(field)):
            if col > limits.COLUMNS:
                limits.check(col, limits.COLUMNS, "columns", f"line {line}")
            cells.append(Cell(line, col, text))
    return cells


def make_table(
    cells: Sequence[Cell],
    lines: tuple[int, int],
    above: Iterable[Line],
    budget: limits.Budget,
    place: str,
) -> Table:
    """The table of `cells`, which covers the first to the last of `lines`."""
    first, last = lines
    budget.table(last - first + 1, max(cell.col + cell.col_span - 1 for cell in cells), place)
    longest = max(len(cell.printed) for cell in cells)
    limits.check(longest, limits.CELL_CHARACTERS, "characters in a cell", place)
    merged = [cell for cell in cells if cell.row_span > 1 or cell.col_span > 1]
    in_row = Counter(cell.line for cell in cells) if merged else Counter()
    # A title or a note merged across the table says nothing of how its other cells were made.
    exact = any(c.row_span > 1 or c.col > 1 or in_row[c.line] > 1 for c in merged)
    return Table(with_struck_doubted(cells), first, last, tuple(above), exact_spans=exact)


def with_struck_doubted(cells: Sequence[Cell]) -> tuple[Cell, ...]:
    """A struck number is never read, but a struck size or label would pass for a name.

    A row whose figures are all struck gives nothing, and casts no doubt on the rows like it.
    """
    struck = {
        cell for cell in cells if "~~" in cell.printed and _ALL_STRUCK.fullmatch(cell.printed)
    }
    spent: dict[int, bool] = {}
    for cell in cells if struck else ():
        if _FIGURE.fullmatch(cell.printed.strip("~")) and (cell in struck or cell.line in spent):
            spent[cell.line] = spent.get(cell.line, True) and cell in struck
    doubted = {cell for cell in struck if cell.row_span > 1 or not spent.get(cell.line)}
    return tuple(replace(c, doubt=_WITHDRAWN) if doubted and c in doubted else c for c in cells)


def with_below(tables: Sequence[Table], below: Iterable[Line]) -> tuple[Table, ...]:
    """The tables of a file or a sheet, the last of them with the text that follows it."""
    return (*tables[:-1], *(replace(last, below=(*last.below, *below)) for last in tables[-1:]))
