"""CSV and TSV, with whichever separator the file uses."""

import csv
import io
import re
from collections.abc import Iterator

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.build import field_cells, make_table, with_below
from pipeline.read.document import Document, Line
from pipeline.read.sheets.blocks import Block, SheetRow, kind_of, split_sheet

_SEPARATORS = "\t;|,"
_STATED = re.compile(r'"?sep=([\t;|,])"?[\t;, ]*\n', re.I)
_QUOTED = re.compile(r'(?<![^\t;|,\n ])"(?:[^"]|"")*+"')
# A comma in a number or in prose separates nothing.
_HARMLESS_COMMA = re.compile(r", |(?<![\d,])(\d[\d.]*+),(?=\d[\d.]*+(?!,))|,(?=\d{3}\b)")
_SAMPLE = 200_000


def read_delimited(text: str) -> Document:
    """The tables of a CSV or TSV file."""
    stated = _STATED.match(text)
    separator = stated[1] if stated else find_separator(text)
    budget = limits.Budget()
    rows = list(_rows("\n" + text[stated.end() :] if stated else text, separator, budget))
    blocks, notes = split_sheet(rows)
    tables = []
    for block in blocks:
        if separator == ",":
            _refuse_split_numbers(block)
        first, last = block.rows[0].line, block.rows[-1].line
        cells = [cell for row in block.rows for cell in row.cells]
        above = (Line(cell.line, cell.printed) for cell in block.above)
        tables.append(make_table(cells, (first, last), above, budget, f"the table at line {first}"))
    problems: tuple[str, ...] = ()
    if blocks and blocks[-1].rows[-1] is rows[-1] and _is_cut(blocks[-1], text):
        cause = f"line {rows[-1].line}, the last, has fewer fields than the others and no line end"
        # Editors trim tabs from the end of a file, but never commas.
        if separator != "\t":
            raise CatalogError(f"it is truncated: {cause}; get a new copy, or complete the line")
        problems = (f"The file may be truncated: {cause}. Check that line's last value.",)
    below = (Line(cell.line, cell.printed) for cell in notes)
    return Document(with_below(tables, below), problems)


def find_separator(text: str) -> str:
    """Of the separators that many lines have, the one that leaves the fewest others in fields."""
    lines = _QUOTED.sub("Q", text.lstrip()[:_SAMPLE]).split("\n")
    counts = {s: sum(s in line for line in lines) for s in _SEPARATORS}
    likely = [s for s in _SEPARATORS if 2 * counts[s] >= max(counts.values())]
    if len(likely) == 1:
        return likely[0]
    # One that cuts every line of the table into as many fields needs no further evidence.
    tight = [line.replace(", ", "") for line in lines]
    table = [line for line in tight if any(s in line for s in likely)]
    for separator in likely:
        if len(widths := {line.count(separator) for line in table}) == 1 and widths != {0}:
            return separator

    def untidy(separator: str) -> int:
        others = [s for s in likely if s != separator]
        kept = (line if separator == "," else _HARMLESS_COMMA.sub("", line) for line in lines)
        return sum(any(s in line for s in others) for line in kept)

    return min(likely, key=untidy)


def _rows(text: str, separator: str, budget: limits.Budget) -> Iterator[SheetRow]:
    # The mark after the text comes back as a row of its own unless a quotation is left open.
    source = io.StringIO(text.removesuffix("\n") + "\n\0")
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    line, gap = 1, 0
    try:
        for fields in reader:
            if fields == ["\0"]:
                return
            if reader.line_num > line:
                _refuse_open_quote(fields, separator, line)
            if any(fields) and (cells := field_cells(line, fields)):
                budget.cells(len(cells))
                if not all(re.fullmatch(r":?[-=]{3,}:?", cell.printed) for cell in cells):
                    yield SheetRow(line, cells, gap, len(fields))
                gap = 0
            else:
                gap += 1
            line = reader.line_num + 1
    except csv.Error as error:
        raise CatalogError(
            f"line {line} has a field of more than {limits.CELL_CHARACTERS:,} characters, which is "
            "gearcat's limit; look for a quotation mark that is never closed"
        ) from error


def _refuse_open_quote(fields: list[str], separator: str, line: int) -> None:
    """A stray quotation mark, such as a ditto, swallows the rows up to the next one."""
    if fields[-1].endswith("\0"):
        raise CatalogError(
            f"the quotation mark on line {line} is never closed; the file is truncated, or the "
            'mark is part of a cell, which must then be quoted with the mark doubled ("""")'
        )
    for field in (field for field in fields if "\n" in field):
        if field[0] in (separator, "\n") and field.count(separator) >= max(1, len(fields) - 1):
            raise CatalogError(
                f"the quotation mark on line {line} joins several rows into one cell; "
                "if it is a ditto mark, write the value in its place"
            )


def _refuse_split_numbers(block: Block) -> None:
    """An unquoted `1,5` or `1,500` becomes two fields, and moves the rest of its row along."""
    header, *body = block.rows
    if not body or len(header.cells) < header.fields or body[0].cells[0].col > header.cells[0].col:
        return
    if all(kind_of(cell.printed) != "number" for cell in body[0].cells):
        return
    for row in (row for row in body if row.fields > header.fields):
        pairs = zip(row.cells, row.cells[1:], strict=False)
        for a, b in (pair for pair in pairs if pair[1].col == pair[0].col + 1):
            overflows = row.cells[-1].col > header.fields or body[0].fields == header.fields
            if overflows and a.printed.isdigit() and re.fullmatch(r"\d[\d.]*", b.printed):
                raise CatalogError(
                    f"line {row.line} has {row.fields} fields, but the header on line "
                    f"{header.line} has {header.fields}, so a comma within a number cannot be told "
                    "from one between fields; quote such numbers, or separate fields by semicolons"
                )


def _is_cut(block: Block, text: str) -> bool:
    *others, last = block.rows
    widths = {row.fields for row in others}
    return not text.endswith("\n") and len(widths) == 1 and last.fields < min(widths)
