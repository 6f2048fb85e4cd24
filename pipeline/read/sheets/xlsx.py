"""Excel workbooks (.xlsx): every visible sheet, with its merged cells.

The XML is read directly. openpyxl either skips merged cells or makes an object of every position
that they cover, and it cannot tell a formula with no saved result from an empty cell.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, get_column_letter

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.build import make_table, printed, styled, with_below
from pipeline.read.document import Cell, Document, Line, Table
from pipeline.read.package import Package, damaged
from pipeline.read.sheets.blocks import Block, SheetRow, split_sheet
from pipeline.read.sheets.number_format import is_date, show_date, show_number

_Place = tuple[int, int]

# Japanese and Chinese Excel keep these built-in formats for their own dates and times.
_FORMATS = (
    BUILTIN_FORMATS
    | dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")
    | dict.fromkeys([32, 33], "h:mm")
)
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_DEFAULT_NAME = re.compile(r"(?:sheet|tabelle|feuil|hoja|foglio|シート|工作表) ?\d*", re.I)
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_DECIMAL = re.compile(r"\d+([.,])(?:\d\d?|\d{4,})|0([.,])\d+")
_SCRIPTS = {"superscript": "sup", "subscript": "sub"}
_REMARKS = {
    "date": "a date or a time, which is not read as a number. If Excel made it of a ratio such as "
    "1/10, format the cell as text and type it again.",
    "formula": "a formula with no saved result. Open the workbook in a spreadsheet program and "
    "save it.",
}


@dataclass(slots=True)
class _Sheet:
    """A sheet's non-empty cells by row and column. `numbers` has the parts of the numeric ones."""

    name: str
    texts: dict[_Place, str] = field(default_factory=dict)
    numbers: dict[_Place, tuple[str, str, str]] = field(default_factory=dict)
    merges: dict[_Place, _Place] = field(default_factory=dict)
    remarks: dict[_Place, str] = field(default_factory=dict)


def read_workbook(data: bytes) -> Document:
    """The tables of a workbook, sheet by sheet."""
    budget = limits.Budget()
    book = _Book(Package(data, budget), budget)
    sheets = list(book.sheets())
    _match_decimal_mark(sheets)
    tables: list[Table] = []
    problems = [
        f"The sheet “{name}” is hidden, so it is not read. Unhide it if it holds current data."
        for name in book.hidden
    ]
    for sheet in sheets:
        blocks, notes = split_sheet(_rows(sheet, budget))
        found = [_table(sheet, block, block is blocks[0], budget) for block in blocks]
        tables += with_below(found, _lines(cell.printed for cell in notes))
        problems += _remarks(sheet, blocks)
    return Document(tuple(tables), tuple(problems))


class _Book:
    """What the sheets share: their list, their strings and their styles."""

    def __init__(self, package: Package, budget: limits.Budget) -> None:
        self.hidden: list[str] = []
        self._package, self._budget = package, budget
        main = dict(package.links("").values()).get("officeDocument", "")
        if not re.search(r"workbook[^/]*\.xml$", main, re.I):
            raise CatalogError(
                "it is a zip archive or an Office document, but not an .xlsx workbook; "
                "unpack it, or open it and save it as .xlsx"
            )
        self._links = package.links(main)
        self._entries = []
        self._since_1904 = False
        for entry in package.pieces(main, "sheet", "workbookPr"):
            self._since_1904 |= entry.get("date1904") in ("1", "true")
            self._entries += [entry] if entry.tag == "sheet" else []
            limits.check(len(self._entries), limits.TABLES, "sheets")
        parts = dict(self._links.values())
        strings = package.pieces(parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
        self._strings = [_rich_text(item) for item in strings]
        self._styles = self._read_styles(parts["styles"]) if "styles" in parts else []

    def _read_styles(self, part: str) -> list[tuple[str, bool]]:
        """Each cell style's number format, and whether it is struck through."""
        formats = {str(number): code for number, code in _FORMATS.items()}
        struck: set[str] = set()
        styles: list[tuple[str, str]] = []
        for group in self._package.pieces(part, "numFmts", "fonts", "cellXfs"):
            if group.tag == "numFmts":
                formats |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in group}
            elif group.tag == "fonts":
                struck = {str(i) for i, font in enumerate(group) if _style(font) == "del"}
            else:
                styles = [(xf.get("numFmtId", "0"), xf.get("fontId", "0")) for xf in group]
        return [(formats.get(number) or "General", font in struck) for number, font in styles]

    def sheets(self) -> Iterator[_Sheet]:
        """The visible worksheets, in the order of their tabs."""
        for entry in self._entries:
            name = entry.get("name", "")
            link = next((value for key, value in entry.items() if key.endswith(":id")), "")
            if link not in self._links:
                raise damaged(f"the sheet “{name}” is missing")
            kind, part = self._links[link]
            if entry.get("state", "visible") != "visible":
                self.hidden.append(name)
            elif kind == "worksheet":
                try:
                    yield self._read_sheet(_Sheet(name), part)
                except (ValueError, IndexError, ArithmeticError) as error:
                    raise damaged(f"the sheet “{name}” has a cell that is not valid") from error

    def _read_sheet(self, sheet: _Sheet, part: str) -> _Sheet:
        line = 0
        for piece in self._package.pieces(part, "row", "mergeCell"):
            if piece.tag == "mergeCell":
                first, _, last = piece.get("ref", "").partition(":")
                if _place(first) in sheet.texts:
                    sheet.merges[_place(first)] = _place(last or first)
                continue
            line, col = int(piece.get("r") or line + 1), 0
            before = len(sheet.texts)
            for cell in piece.iterfind("c"):
                col = _place(cell.attrib["r"])[1] if "r" in cell.attrib else col + 1
                if len(cell) and (text := self._text(sheet, (line, col), cell)):
                    sheet.texts[line, col] = text
                    self._budget.characters(len(text))
            self._budget.cells(len(sheet.texts) - before)
        return sheet

    def _text(self, sheet: _Sheet, place: _Place, cell: Element) -> str:
        kind, stored = cell.get("t", "n"), cell.findtext("v") or ""
        index = int(cell.get("s") or 0)
        code, struck = self._styles[index] if index < len(self._styles) else ("General", False)
        if kind == "inlineStr":
            text = "".join(map(_rich_text, cell.iterfind("is")))
        elif not stored.strip():
            if cell.find("f") is None or kind == "str":
                return ""
            sheet.remarks[place] = "formula"
            text = f"={cell.findtext('f')}"
        elif kind == "s":
            text = self._strings[int(stored)]
        elif kind == "b":
            text = "FALSE" if stored == "0" else "TRUE"
        elif kind == "d":
            sheet.remarks[place] = "date"
            text = f"date {stored[:10]}"
        elif kind != "n":
            text = printed(stored)
        else:
            # Excel keeps 15 digits; the rest is the noise of binary fractions.
            value = Decimal(f"{float(stored):.15g}")
            if not value.is_finite():
                return "#NUM!"
            if is_date(code):
                text = show_date(value, code, self._since_1904)
                sheet.remarks |= {place: "date"} if text[0].isalpha() else {}
            else:
                parts = show_number(value, code)
                sheet.numbers |= {} if struck else {place: parts}
                text = "".join(parts).strip()
        return styled(text, "del") if struck else text


def _place(reference: str) -> _Place:
    match = _REFERENCE.fullmatch(reference)
    if match is None:
        raise ValueError(reference)
    return int(match[2]), column_index_from_string(match[1])


def _style(font: Element) -> str | None:
    strike, script = font.find("strike"), font.find("vertAlign")
    if strike is not None and strike.get("val") not in ("0", "false"):
        return "del"
    return None if script is None else _SCRIPTS.get(script.get("val", ""))


def _rich_text(item: Element) -> str:
    """A string with its raised and lowered runs marked, and without its phonetic guide."""
    text = item.findtext("t") or ""
    for run in item.iterfind("r"):
        font = run.find("rPr")
        text += styled(run.findtext("t") or "", None if font is None else _style(font))
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return printed(text.replace("\r", "").replace("\0", ""))


def _match_decimal_mark(sheets: list[_Sheet]) -> None:
    """Where figures typed as text mostly have a decimal comma, show the stored numbers so too.

    Among such figures, a stored 1.125 would pass for a thousand and more.
    """
    matches = (_DECIMAL.fullmatch(text) for sheet in sheets for text in sheet.texts.values())
    marks = [match[1] or match[2] for match in matches if match]
    if 2 * marks.count(",") > len(marks):
        for sheet in sheets:
            for place, (before, digits, after) in sheet.numbers.items():
                sheet.texts[place] = (before + digits.replace(".", ",") + after).strip()


def _rows(sheet: _Sheet, budget: limits.Budget) -> list[SheetRow]:
    """The rows in use. A merged cell ends where the sheet's other cells do."""
    bottom = max((line for line, _ in sheet.texts), default=0)
    right = max((col for _, col in sheet.texts), default=0)
    rows: dict[int, list[Cell]] = {}
    covered: set[_Place] = set()
    merged_lines: set[int] = set()
    for (line, col), text in sorted(sheet.texts.items()):
        if (line, col) in covered:
            continue
        height = width = 1
        if end := sheet.merges.get((line, col)):
            # The last column or row can lie wholly under merged cells.
            height = max(1, min(end[0], bottom + 1) - line + 1)
            width = max(1, min(end[1], right + 1) - col + 1)
            place = f"the merged cell {get_column_letter(col)}{line} of the sheet “{sheet.name}”"
            limits.check(max(height, width), limits.SPAN, "rows or columns", place)
            budget.cells(height * width - 1)
            lines = range(line, line + height)
            covered.update((r, c) for r in lines for c in range(col, col + width))
            merged_lines.update(lines if height > 1 else ())
        rows.setdefault(line, []).append(Cell(line, col, text, height, width))
    _free_tall_titles(rows, merged_lines)
    used = sorted(rows.keys() | merged_lines)
    return [
        SheetRow(line, rows.get(line, ()), line - before - 1, merged=line in merged_lines)
        for before, line in zip([0, *used], used, strict=False)
    ]


def _free_tall_titles(rows: dict[int, list[Cell]], merged_lines: set[int]) -> None:
    """A merged cell with no other cell beside it is a title, however many rows high."""
    reach = 0
    for line, cells in rows.items():
        lines = range(line, line + cells[0].row_span)
        if len(cells) == 1 and line > reach and not any(n in rows for n in lines[1:]):
            merged_lines.difference_update(lines)
            cells[0] = replace(cells[0], row_span=1)
        reach = max(reach, *(line + cell.row_span - 1 for cell in cells))


def _table(sheet: _Sheet, block: Block, is_first: bool, budget: limits.Budget) -> Table:
    top, bottom = block.rows[0].line, block.rows[-1].line
    cells = [
        Cell(c.line - top + 1, c.col - block.left + 1, c.printed, c.row_span, c.col_span)
        for row in block.rows
        for c in row.cells
    ]
    names = [sheet.name] if is_first and not _DEFAULT_NAME.fullmatch(sheet.name) else []
    above = _lines([*names, *(cell.printed for cell in block.above)])
    place = f"the table at row {top} of the sheet “{sheet.name}”"
    return replace(make_table(cells, (1, bottom - top + 1), above, budget, place), sheet=sheet.name)


def _lines(texts: Iterable[str]) -> list[Line]:
    return [Line(0, line.strip()) for text in texts for line in text.split("\n") if line.strip()]


def _remarks(sheet: _Sheet, blocks: list[Block]) -> Iterator[str]:
    """What the tables' cells hold in place of a value."""
    in_tables = {row.line for block in blocks for row in block.rows}
    for kind, remark in _REMARKS.items():
        places = [p for p, found in sheet.remarks.items() if found == kind and p[0] in in_tables]
        if places:
            names = ", ".join(f"{get_column_letter(min(c, 16384))}{r}" for r, c in places[:5])
            more = f" and {len(places) - 5} more" if len(places) > 5 else ""
            yield f"In the sheet “{sheet.name}”, {names}{more}: {remark}"
