"""The rows of a spreadsheet to tables: where one ends and the next begins, and what is a title."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from pipeline.read.document import Cell

_NUMBER = re.compile(r"[^\w]{0,3}[φΦØ]?\d")
_LETTER = re.compile(r"[^\W\d_]")
_DIGIT = re.compile(r"\d")
_NOT_STATED = re.compile(r"n[./]?a\.?|#.*|=.*", re.I)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d+:\d\d:\d\d")
_SAMPLE_ROWS = 200


@dataclass(frozen=True, slots=True)
class SheetRow:
    """A row that has cells, or that a merged cell reaches. `gap` counts the empty rows above it.

    `fields` is how many fields, empty ones too, a line of text has.
    """

    line: int
    cells: Sequence[Cell]
    gap: int = 0
    fields: int = 0
    merged: bool = False


@dataclass(slots=True)
class Block:
    """The rows of one table, and the lone cells that stand above it."""

    above: list[Cell]
    rows: list[SheetRow] = field(default_factory=list)
    left: int = 0
    right: int = 0
    data_rows: int = 0
    kinds: Counter[tuple[int, str]] = field(default_factory=Counter)

    def add(self, row: SheetRow) -> None:
        """Take a row, and note what its columns hold."""
        if row.cells:
            self.left = min(self.left or row.cells[0].col, row.cells[0].col)
            self.right = max(self.right, _right(row))
        if self.rows and self.data_rows < _SAMPLE_ROWS:
            kinds = [(cell.col, kind_of(cell.printed)) for cell in row.cells]
            if any(kind == "number" for _, kind in kinds):
                self.data_rows += 1
                self.kinds.update(kinds)
        self.rows.append(row)

    def holds(self, col: int, *kinds: str) -> bool:
        """Whether most of a column's values are of these kinds."""
        total = sum(self.kinds[col, kind] for kind in ("number", "code", "word"))
        return 2 * sum(self.kinds[col, kind] for kind in kinds) > total

    def starts_anew(self, row: SheetRow) -> bool:
        """Whether a row is the header of another table, not one more row of this one."""
        first, top = row.cells[0], self.rows[0].cells[0]
        at_left = first.col <= self.left
        kinds = {cell.col: kind_of(cell.printed) for cell in row.cells}
        if not self.data_rows:
            # A header's first row falls a little short where its last label is a merged one.
            wider = _right(row) - self.left + 1 >= 1.5 * (self.right - self.left + 1)
            return at_left and "number" not in kinds.values() and (wider or len(self.rows) > 2)
        if first.col == top.col and first.printed.casefold() == top.printed.casefold():
            return True
        if first.col > self.right or _right(row) < self.left:
            return True
        if self.data_rows == 1 and self.rows[-1].cells and self.rows[-1].cells[0].col > first.col:
            # Figures with no label at their left are still the header, such as a row of speeds.
            return False
        if at_left and kinds[first.col] == "word" and self.holds(first.col, "number", "code"):
            return True
        over = [c for c in row.cells if self.holds(c.col, "number") and kinds[c.col] != "mark"]
        words = [cell.printed for cell in over if kinds[cell.col] != "number"]
        # One word all along a row, such as "grease", is a value.
        is_value = len(words) > 1 and len(set(words)) == 1
        return 2 * len(words) > len(over) and not is_value and (at_left or self.data_rows > 1)


def kind_of(text: str) -> str:
    """number, code (letters and digits), word, or mark."""
    if _NUMBER.match(text):
        return "mark" if _DATE.fullmatch(text) else "number"
    if not _LETTER.search(text) or _NOT_STATED.fullmatch(text):
        return "mark"
    return "code" if _DIGIT.search(text) else "word"


def split_sheet(rows: Sequence[SheetRow]) -> tuple[list[Block], list[Cell]]:
    """The tables of a sheet, and the lone cells below the last one.

    Empty rows alone never end a table: a title or a new header must follow them.
    """
    # In a double-spaced file, one empty row is no gap.
    spacing = min(row.gap for row in rows[1:]) if len(rows) > 3 else 0
    below = {row.line: following for row, following in pairwise(rows)}
    blocks: list[Block] = []
    for lone, row in _with_lone_rows(rows):
        block = blocks[-1] if blocks else None
        while block and lone and _is_value(lone[0], block, spacing):
            block.add(lone.popleft())
        if block is None or row is None or _ends(block, lone, row, below.get(row.line), spacing):
            if row is None:
                return blocks, [each.cells[0] for each in lone]
            # A lone cell on top of the header, but not at its left, may be a group's label.
            top, left = deque([row]), row.cells[0].col if row.cells else 1
            while lone and top[0].gap <= spacing and not _is_text(lone[-1], left):
                top.appendleft(lone.pop())
            block = Block([each.cells[0] for each in lone])
            blocks.append(block)
            lone, row = top, top.pop()
        elif len(block.rows) == 1 and lone and lone[0].gap > spacing:
            # The title of the first group of rows; those of later groups each start a table.
            while lone and _is_text(lone[0], block.left):
                block.above.append(lone.popleft().cells[0])
        for each in (*lone, row):
            block.add(each)
    return blocks, []


def _with_lone_rows(rows: Sequence[SheetRow]) -> Iterator[tuple[deque[SheetRow], SheetRow | None]]:
    """Each row of several cells with the one-cell rows before it; at the end, those left over."""
    lone: deque[SheetRow] = deque()
    for row in rows:
        if len(row.cells) == 1 and not row.merged:
            lone.append(row)
        else:
            yield lone, row
            lone = deque()
    yield lone, None


def _ends(
    block: Block, lone: deque[SheetRow], row: SheetRow, below: SheetRow | None, spacing: int
) -> bool:
    if not row.cells:
        return False
    apart = any(each.gap > spacing for each in (*lone, row))
    titled = any(_is_text(each, block.left) for each in lone)
    if apart and titled and len(block.rows) > 1:
        return True
    label, labels = _label(row), [_label(each) for each in block.rows[:2]]
    if block.data_rows and label and label == labels[0] != _label(block.rows[-1]):
        # The header again, perhaps with other columns or units.
        return True
    if not (apart or titled):
        return False
    # With models across the columns, the row labels start over under a header of another name.
    restarts = below is not None and len(labels) > 1 and _label(below) == labels[1] != ""
    return (restarts and label not in ("", *labels)) or block.starts_anew(row)


def _label(row: SheetRow) -> str:
    """The word that a row starts with, if it does."""
    text = row.cells[0].printed if row.cells else ""
    return text.casefold() if kind_of(text) == "word" else ""


def _is_value(row: SheetRow, block: Block, spacing: int) -> bool:
    """Whether a lone cell below a table is one of its rows."""
    attached = row.gap <= spacing or kind_of(row.cells[0].printed) == "number"
    return attached and not _is_text(row, block.left)


def _is_text(row: SheetRow, left: int) -> bool:
    """Whether a lone cell is a title or a note, rather than a value."""
    cell = row.cells[0]
    return cell.col <= left and (row.fields == 1 or _LETTER.search(cell.printed) is not None)


def _right(row: SheetRow) -> int:
    return row.cells[-1].col + row.cells[-1].col_span - 1
