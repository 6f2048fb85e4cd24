"""Excel 97-2003 workbooks (.xls), through xlrd."""

import io
import struct
from collections.abc import Iterator
from itertools import pairwise

import xlrd
from xlrd.biffh import XL_EOF, XL_FORMULA_OPCODES

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.document import Document
from pipeline.read.package import parsing
from pipeline.read.sheets.number_format import EASTERN_FORMATS
from pipeline.read.sheets.sheet import Formula, Place, Sheet, Style
from pipeline.read.sheets.workbook import tables_of

_SCRIPTS = {1: "sup", 2: "sub"}
_WHITE = (255, 255, 255)
# In twentieths of a point, and in 256ths of a character: too small to show a digit.
_LEAST_HEIGHT, _LEAST_WIDTH = 40, 77
_NOT_A_WORKBOOK = {
    "encrypted": "the workbook has a password; open it and save a copy without one",
    "Can't find workbook": "it is another Office file, or a workbook with a password; open it, and "
    "save it as .xlsx or .docx without one",
}


def read_xls(data: bytes) -> Document:
    """The tables of a workbook, sheet by sheet."""
    budget = limits.Budget()
    sheets = []
    with parsing(), _open(data) as book:
        limits.check(book.nsheets, limits.TABLES, "sheets")
        styles = [_style(book, each) for each in book.xf_list]
        slots = 0
        for index in range(book.nsheets):
            source = book.sheet_by_index(index)
            slots += sum(map(source.row_len, range(source.nrows))) + source.nrows
            limits.check(slots, limits.STORED_POSITIONS, "positions up to its rows' last cells")
            sheet = Sheet(source.name, budget, bool(source.visibility), bool(book.datemode))
            if not sheet.is_hidden:
                _fill(sheet, source, styles)
            sheets.append(sheet)
            book.unload_sheet(index)
    return tables_of(sheets)


def _open(data: bytes) -> xlrd.Book:
    try:
        return xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        for words, message in _NOT_A_WORKBOOK.items():
            if words in str(error):
                raise CatalogError(message) from error
        raise


def _style(book: xlrd.Book, style: xlrd.formatting.XF) -> Style:
    font, fill = book.font_list[style.font_index], style.background
    stated = getattr(book.format_map.get(style.format_key), "format_str", None)
    ink = book.colour_map.get(font.colour_index)
    paper = book.colour_map.get(fill.pattern_colour_index) if fill.fill_pattern else _WHITE
    code = stated or EASTERN_FORMATS.get(style.format_key, "General")
    return Style(code, bool(font.struck_out), ink is not None and ink == paper)


def _fill(sheet: Sheet, source: xlrd.sheet.Sheet, styles: list[Style]) -> None:
    for row in range(source.nrows):
        for col, kind in enumerate(source.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                _put(sheet, source, (row, col), styles[source.cell_xf_index(row, col)])
    for row, col in _formulas(source):
        is_truth = source.cell_type(row, col) in (xlrd.XL_CELL_BOOLEAN, xlrd.XL_CELL_ERROR)
        result = "truth or error" if is_truth else source.cell_value(row, col)
        sheet.put_formula((row + 1, col + 1), Formula("…", result))
    for top, bottom, left, right in source.merged_cells:
        sheet.merges[top + 1, left + 1] = bottom, right
    for row, info in source.rowinfo_map.items():
        if info.hidden or (info.height_mismatch and info.height < _LEAST_HEIGHT):
            sheet.hidden_rows.append((row + 1, row + 1))
    for col, info in source.colinfo_map.items():
        if info.hidden or info.width < _LEAST_WIDTH:
            sheet.hidden_columns.append((col + 1, col + 1))


def _put(sheet: Sheet, source: xlrd.sheet.Sheet, at: tuple[int, int], style: Style) -> None:
    place: Place = at[0] + 1, at[1] + 1
    kind, value = source.cell_type(*at), source.cell_value(*at)
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        sheet.put_number(place, value, style)
    elif kind == xlrd.XL_CELL_BOOLEAN:
        sheet.put_word(place, "TRUE" if value else "FALSE", style)
    elif kind == xlrd.XL_CELL_ERROR:
        sheet.put_word(place, xlrd.error_text_from_code.get(value, "#N/A"), style)
    else:
        fonts = source.book.font_list
        changes = [
            (start, "del" if fonts[font].struck_out else _SCRIPTS.get(fonts[font].escapement))
            for start, font in source.rich_text_runlist_map.get(at, ())
        ]
        starts = [(0, "del" if style.is_struck else None), *changes, (len(value), None)]
        runs = ((value[start:end], mark) for (start, mark), (end, _) in pairwise(starts))
        sheet.put_text(place, runs, style)


def _formulas(source: xlrd.sheet.Sheet) -> Iterator[tuple[int, int]]:
    """Where the formulas are. xlrd gives a saved result as if it had been typed."""
    stream, at = source.book.mem, source._position
    while at + 8 <= len(stream):
        kind, length, row, col = struct.unpack_from("<4H", stream, at)
        if kind == XL_EOF:
            return
        if kind in XL_FORMULA_OPCODES:
            yield row, col
        at += 4 + length
