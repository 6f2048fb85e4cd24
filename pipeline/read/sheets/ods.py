"""OpenDocument spreadsheets (.ods), through odfdo."""

import io
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import product

import odfdo
from odfdo import Element
from odfdo.security import security

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.document import Document
from pipeline.read.package import Package, parsing
from pipeline.read.sheets.number_format import is_date
from pipeline.read.sheets.ods_styles import Styles
from pipeline.read.sheets.sheet import Formula, Place, Sheet, Style
from pipeline.read.sheets.workbook import tables_of

_BLANKS = {"text:s": " ", "text:tab": " ", "text:line-break": "\n"}
_NOT_TEXT = ("office:annotation", "text:note", "text:ruby-text", "draw:")
_EPOCH = datetime(1899, 12, 30)
_LAST_COLUMN = 16_384


def read_ods(data: bytes) -> Document:
    """The tables of a spreadsheet, sheet by sheet."""
    budget = limits.Budget()
    package = Package(data, budget)
    package.check_whole()
    # The sizes are checked by now, and a sound sheet of like rows packs better than odfdo allows.
    security.max_compression_ratio = limits.UNPACKED_BYTES
    with parsing():
        document = odfdo.Document(io.BytesIO(data))
        if package.holds("META-INF/manifest.xml", b"encryption-data"):
            raise CatalogError("the workbook has a password; open it and save a copy without one")
        styles = Styles(document)
        sources = document.body.get_elements("table:table")
        limits.check(len(sources), limits.TABLES, "sheets")
        sheets = [_SheetReader(source, styles, budget).read() for source in sources]
    return tables_of(sheets)


class _SheetReader:
    """Fills one sheet. Equal rows and cells are stored once, with a count that may be a million."""

    def __init__(self, source: Element, styles: Styles, budget: limits.Budget) -> None:
        self._source, self._styles = source, styles
        self._sheet = Sheet(source.get_attribute_string("table:name") or "", budget)
        self._column_styles: list[str | None] = []

    def read(self) -> Sheet:
        """The sheet; a hidden one is left empty."""
        sheet = self._sheet
        sheet.is_hidden = self._styles.hides_sheet(_name_of_style(self._source))
        if sheet.is_hidden:
            return sheet
        for column, cols, is_hidden in self._members("column"):
            sheet.hidden_columns += [(cols[0], cols[-1])] if is_hidden else []
            count = min(len(cols), _LAST_COLUMN - len(self._column_styles))
            self._column_styles += [_default_style(column)] * count
        for row, lines, is_hidden in self._members("row"):
            sheet.hidden_rows += [(lines[0], lines[-1])] if is_hidden else []
            self._read_row(row, lines)
        return sheet

    def _members(self, kind: str) -> Iterator[tuple[Element, range, bool]]:
        """The rows or the columns, each with the numbers it stands for and whether it is hidden."""
        start = 1
        for member, is_folded in _ungrouped(self._source, f"table:table-{kind}"):
            numbers = range(start, start + _count(member, f"table:number-{kind}s-repeated"))
            shown = member.get_attribute_string("table:visibility") in (None, "visible")
            is_tiny = self._styles.is_tiny(kind, _name_of_style(member))
            yield member, numbers, is_folded or is_tiny or not shown
            start = numbers.stop

    def _read_row(self, row: Element, lines: range) -> None:
        start = 1
        for cell in row.children:
            cols = range(start, start + _count(cell, "table:number-columns-repeated"))
            start = cols.stop
            # What a merged cell covers keeps its old value, and does not show it.
            if (
                not isinstance(cell, odfdo.Cell)
                or cell.tag != "table:table-cell"
                or _is_blank(cell)
            ):
                continue
            limits.check(len(lines), limits.ROWS, "rows", "a run of equal rows")
            limits.check(len(cols), limits.COLUMNS, "columns", "a run of equal cells")
            limits.check(len(lines) * len(cols), limits.CELLS, "cells")
            self._sheet.budget.elements(len(lines) * len(cols))
            height = _count(cell, "table:number-rows-spanned")
            width = _count(cell, "table:number-columns-spanned")
            own = _name_of_style(cell) or _default_style(row)
            for line, col in product(lines, cols):
                name = own or next(iter(self._column_styles[col - 1 : col]), None)
                self._put((line, col), cell, self._styles.of_cell(name))
                self._sheet.strikes_by_rule |= self._styles.strikes_by_rule(name)
                if height > 1 or width > 1:
                    self._sheet.merges[line, col] = line + height - 1, col + width - 1

    def _put(self, place: Place, cell: odfdo.Cell, style: Style) -> None:
        sheet, kind = self._sheet, cell.get_attribute_string("office:value-type")
        is_error = cell.get_attribute_string("calcext:value-type") == "error"
        value = None if is_error or kind == "string" else cell.value
        result: float | str | None
        if isinstance(value, bool):
            sheet.put_word(place, result := str(value).upper(), style)
        elif isinstance(value, int | float | Decimal):
            code = "0%" if kind == "percentage" and "%" not in style.code else style.code
            sheet.put_number(place, result := float(value), style._replace(code=code))
        elif isinstance(value, date | timedelta):
            usual = "h:mm:ss" if kind == "time" else "yyyy-mm-dd"
            code = style.code if is_date(style.code) else usual
            sheet.put_number(place, result := _days(value), style._replace(code=code))
        else:
            mark = "del" if style.is_struck else None
            stored = cell.get_attribute_string("office:string-value")
            runs = list(self._paragraphs(cell, mark)) or ([(stored, mark)] if stored else [])
            sheet.put_text(place, runs, style)
            # An empty paragraph, which ends in a line break as any other, is a true result.
            result = "".join(text for text, _ in runs) or None
        if formula := cell.formula:
            sheet.put_formula(place, Formula(formula.partition("=")[2], result))

    def _paragraphs(self, cell: Element, mark: str | None) -> Iterator[tuple[str, str | None]]:
        for paragraph in cell.children:
            if not paragraph.tag.startswith(_NOT_TEXT):
                yield from self._runs(paragraph, mark)
                yield "\n", None

    def _runs(self, element: Element, outer: str | None) -> Iterator[tuple[str, str | None]]:
        mark = self._styles.mark(element.get_attribute_string("text:style-name"), outer)
        yield element.text or "", mark
        for child in element.children:
            if child.tag in _BLANKS:
                yield _BLANKS[child.tag], mark
            elif not child.tag.startswith(_NOT_TEXT):
                yield from self._runs(child, mark)
            yield child.tail or "", mark


def _ungrouped(
    parent: Element, tag: str, is_folded: bool = False
) -> Iterator[tuple[Element, bool]]:
    """The elements with a tag, and whether a group around each is folded away."""
    for child in parent.children:
        if child.tag == tag:
            yield child, is_folded
        elif child.tag in (f"{tag}s", f"{tag}-group", f"{tag}s".replace("table-", "table-header-")):
            is_closed = child.get_attribute_string("table:display") == "false"
            yield from _ungrouped(child, tag, is_folded or is_closed)


def _is_blank(cell: odfdo.Cell) -> bool:
    names = ("office:value-type", "office:value", "table:formula")
    return not any(map(cell.get_attribute_string, names)) and not cell.text_recursive.strip()


def _days(value: date | timedelta) -> float:
    """A date or a duration as Excel counts it."""
    if isinstance(value, date):
        value = datetime(*value.timetuple()[:6]) - _EPOCH
    return value / timedelta(days=1)


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get_attribute_string(name) or 1))


def _name_of_style(element: Element) -> str | None:
    return element.get_attribute_string("table:style-name")


def _default_style(element: Element) -> str | None:
    return element.get_attribute_string("table:default-cell-style-name")
