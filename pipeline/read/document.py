"""What every reader returns: tables of cells, and the lines of text that stand above them."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Cell:
    """A non-empty cell. A merged one appears once, at its top left corner.

    `line` is the line in a text document, or the row within its table elsewhere. `line` and `col`
    count from 1. `box` is (left, top, right, bottom) in points from the page's top left corner.

    `confidence`, from 0 to 1, is set if the text was read from a picture. `doubt` is a sentence on
    why a person may see something other than `printed`, and `other_readings` what that may be.
    `marked_rule` says that a rule of another colour than the table's others runs along its top.
    """

    line: int
    col: int
    printed: str
    row_span: int = 1
    col_span: int = 1
    page: int | None = None
    box: tuple[float, float, float, float] | None = None
    confidence: float | None = None
    doubt: str | None = None
    other_readings: tuple[str, ...] = ()
    marked_rule: bool = False

    def __hash__(self) -> int:
        """Cells are looked up often, and these fields tell nearly all apart."""
        return hash((self.line, self.col, self.printed))


@dataclass(frozen=True, slots=True)
class Line:
    """A line of running text; `number` is 0 where the format has no lines."""

    number: int
    text: str
    page: int | None = None


@dataclass(frozen=True, slots=True)
class Table:
    """A grid of cells, from `first_line` to `last_line`, empty rows included.

    `above` is the text between the previous table and this one, in reading order. `exact_spans`
    says that the format states merged cells, so an empty position is really empty.

    `below` is the text after the last table of a file or a sheet. `sheet` is the sheet's name, and
    `file` the file's path within a catalog of several files.
    """

    cells: tuple[Cell, ...]
    first_line: int
    last_line: int
    above: tuple[Line, ...] = ()
    page: int | None = None
    exact_spans: bool = False
    below: tuple[Line, ...] = ()
    sheet: str | None = None
    file: str | None = None


@dataclass(frozen=True, slots=True)
class Document:
    """A document's tables in reading order, and what the reader could not read in it.

    In a catalog of several files, `problem_files` has the file of each problem.
    """

    tables: tuple[Table, ...]
    problems: tuple[str, ...] = ()
    problem_files: tuple[str, ...] = ()
