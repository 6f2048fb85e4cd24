"""Excel workbooks (.xlsx).

openpyxl gives the built-in formats and colours, and reads addresses and dates. The parts
are streamed here: docs/formats.md lists what its loader and calamine cannot do.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, coordinate_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel
from openpyxl.utils.exceptions import CellCoordinatesException

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.document import Document
from pipeline.read.package import Package, damaged
from pipeline.read.sheets.number_format import EASTERN_FORMATS, is_date
from pipeline.read.sheets.sheet import Formula, Place, Sheet, Style
from pipeline.read.sheets.workbook import tables_of

_Runs = list[tuple[str, str | None]]

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_SCRIPTS = {"superscript": "sup", "subscript": "sub"}
_AS_CELL = "as the cell"
_WHITE = "FFFFFF"
_THEME = {"0": _WHITE, "1": "000000"}
# In points for a row, and in characters for a column: too small to show a digit.
_SIZES = {"row": ("ht", 2.0), "col": ("width", 0.3)}
_INVALID = (ValueError, TypeError, LookupError, ArithmeticError, CellCoordinatesException)


def read_xlsx(data: bytes) -> Document:
    """The tables of a workbook, sheet by sheet."""
    budget = limits.Budget()
    book = _Book(Package(data, budget), budget)
    return tables_of(list(book.sheets()), book.recalculates)


class _Book:
    """What the sheets share: their list, their strings and their styles."""

    def __init__(self, package: Package, budget: limits.Budget) -> None:
        self._package, self._budget = package, budget
        main = dict(package.links("").values()).get("officeDocument", "")
        if not re.search(r"workbook[^/]*\.xml$", main, re.I):
            raise CatalogError(
                "it is a zip archive or an Office document, but not an .xlsx workbook; "
                "unpack it, or open it and save it as .xlsx"
            )
        self._links = package.links(main)
        self._entries = []
        self._since_1904 = self.recalculates = False
        for entry in package.pieces(main, "sheet", "workbookPr", "calcPr"):
            self._since_1904 |= _is_set(entry, "date1904")
            self.recalculates |= _is_set(entry, "fullCalcOnLoad")
            self._entries += [entry] if entry.tag == "sheet" else []
            limits.check(len(self._entries), limits.TABLES, "sheets")
        parts = dict(self._links.values())
        strings = package.pieces(parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
        self._strings = [_runs(item) for item in strings]
        names = ("numFmts", "fonts", "fills", "cellXfs", "dxfs")
        groups = package.pieces(parts["styles"], *names) if "styles" in parts else ()
        lists = defaultdict(list, {group.tag: list(group) for group in groups})
        self._styles = list(_styles(lists))
        self._striking = {
            str(at) for at, rule in enumerate(lists["dxfs"]) if _mark(rule.find("font")) == "del"
        }

    def sheets(self) -> Iterator[Sheet]:
        """The worksheets, in the order of their tabs. A hidden one is left empty."""
        for entry in self._entries:
            sheet = Sheet(entry.get("name", ""), self._budget, since_1904=self._since_1904)
            sheet.is_hidden = entry.get("state", "visible") != "visible"
            link = next((value for key, value in entry.items() if key.endswith(":id")), "")
            if link not in self._links:
                raise damaged(f"the sheet “{sheet.name}” is missing")
            kind, part = self._links[link]
            try:
                if kind == "worksheet" and not sheet.is_hidden:
                    self._fill(sheet, part)
            except _INVALID as error:
                raise damaged(f"the sheet “{sheet.name}” has a cell that is not valid") from error
            yield sheet

    def _fill(self, sheet: Sheet, part: str) -> None:
        line = 0
        for piece in self._package.pieces(part, "row", "col", "mergeCell", "cfRule", "tablePart"):
            if piece.tag == "row":
                line, col = int(piece.get("r") or line + 1), 0
                sheet.hidden_rows += [(line, line)] if _is_hidden(piece) else []
                for cell in piece.iterfind("c"):
                    col = _place(cell.attrib["r"])[1] if "r" in cell.attrib else col + 1
                    if len(cell):
                        self._put(sheet, (line, col), cell)
            elif piece.tag == "col" and _is_hidden(piece):
                sheet.hidden_columns.append((int(piece.attrib["min"]), int(piece.attrib["max"])))
            elif piece.tag == "mergeCell":
                first, _, last = piece.get("ref", "").partition(":")
                sheet.merges[_place(first)] = _place(last or first)
            elif piece.tag == "cfRule":
                sheet.strikes_by_rule |= piece.get("dxfId") in self._striking
            elif piece.tag == "tablePart":
                # A table's header is text, often white on a fill that no cell style states.
                typed = {p for p in sheet.doubts if not isinstance(sheet.contents[p], str)}
                sheet.doubts = {place: sheet.doubts[place] for place in typed}

    def _put(self, sheet: Sheet, place: Place, cell: Element) -> None:
        kind, stored = cell.get("t", "n"), (cell.findtext("v") or "").strip()
        index = int(cell.get("s") or 0)
        style = self._styles[index] if index < len(self._styles) else Style()
        if kind == "inlineStr" or (kind == "s" and stored):
            inline = (run for item in cell.iterfind("is") for run in _runs(item))
            runs = self._strings[int(stored)] if kind == "s" else inline
            own = "del" if style.is_struck else None
            sheet.put_text(place, ((t, own if m == _AS_CELL else m) for t, m in runs), style)
        elif stored:
            self._put_value(sheet, place, kind, stored, style)
        formula = cell.findtext("f")
        # An empty text is a true result, unless the file says that it has none.
        is_text = kind == "inlineStr" or (kind == "str" and not stored and not self.recalculates)
        if formula is not None and not is_text:
            result = float(stored) if stored and kind == "n" else f"{kind}{stored}"
            sheet.put_formula(place, Formula(formula, result if stored else None))

    def _put_value(self, sheet: Sheet, place: Place, kind: str, stored: str, style: Style) -> None:
        if kind == "n":
            sheet.put_number(place, float(stored), style)
        elif kind == "d":
            code = style.code if is_date(style.code) else "yyyy-mm-dd"
            days = to_excel(from_ISO8601(stored), MAC_EPOCH if self._since_1904 else WINDOWS_EPOCH)
            sheet.put_number(place, days, style._replace(code=code))
        else:
            truth = "FALSE" if stored == "0" else "TRUE"
            sheet.put_word(place, truth if kind == "b" else stored, style)


def _place(reference: str) -> Place:
    letters, line = coordinate_from_string(reference)
    return line, column_index_from_string(letters)


def _is_set(element: Element, name: str) -> bool:
    return element.get(name) in ("1", "true")


def _is_hidden(element: Element) -> bool:
    name, least = _SIZES[element.tag]
    # Some writers give every column the width 0, and mean the usual one.
    is_sized = _is_set(element, "customHeight") or _is_set(element, "customWidth")
    return _is_set(element, "hidden") or (is_sized and float(element.get(name) or least) < least)


def _styles(lists: dict[str, list[Element]]) -> Iterator[Style]:
    formats = {str(number): code for number, code in (BUILTIN_FORMATS | EASTERN_FORMATS).items()}
    formats |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in lists["numFmts"]}
    fonts = {str(n): (_mark(f), _colour(f.find("color"))) for n, f in enumerate(lists["fonts"])}
    fills = {str(n): _background(fill) for n, fill in enumerate(lists["fills"])}
    for each in lists["cellXfs"]:
        mark, ink = fonts.get(each.get("fontId", "0"), (None, None))
        is_unseen = ink is not None and ink == fills.get(each.get("fillId", "0"))
        yield Style(formats.get(each.get("numFmtId", "0")) or "General", mark == "del", is_unseen)


def _background(fill: Element) -> str | None:
    pattern = fill.find("patternFill")
    if pattern is None:
        return None
    is_plain = pattern.get("patternType", "none") == "none"
    return _WHITE if is_plain else _colour(pattern.find("fgColor"))


def _colour(colour: Element | None) -> str | None:
    """A text that is the same for two colours that look the same; None if it is automatic."""
    if colour is None:
        return None
    indexed, theme = colour.get("indexed", ""), colour.get("theme")
    listed = next((rgb for at, rgb in enumerate(COLOR_INDEX) if str(at) == indexed), "")
    name = _THEME.get(theme, theme) if theme else (colour.get("rgb") or listed)[-6:].upper()
    return name + colour.get("tint", "").strip("0.") if name else None


def _mark(font: Element | None) -> str | None:
    if font is None:
        return None
    strike, script = font.find("strike"), font.find("vertAlign")
    if strike is not None and strike.get("val") not in ("0", "false"):
        return "del"
    return None if script is None else _SCRIPTS.get(script.get("val", ""))


def _runs(item: Element) -> _Runs:
    """A string's runs, without its phonetic guide. One with no font of its own has the cell's."""
    runs: _Runs = []
    for run in (item, *item.iterfind("r")):
        font = run.find("rPr")
        if text := run.findtext("t"):
            text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
            runs.append((text, _AS_CELL if font is None else _mark(font)))
    return runs
