"""The sheets of a workbook of any format to tables, with a word on whatever is not read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pipeline.read import limits
from pipeline.read.build import STRUCK, make_table, text_lines, with_below
from pipeline.read.document import Cell, Document, Line, Table
from pipeline.read.sheets.blocks import Block, SheetRow, split_sheet
from pipeline.read.sheets.hidden import as_shown
from pipeline.read.sheets.sheet import Place, Sheet
from pipeline.read.typed_numbers import Notation

_DEFAULT_NAME = re.compile(r"(?:sheet|tabelle|feuil|hoja|foglio|シート|工作表) ?\d*", re.I)
_DATE = (
    "a date or a time, which is not read as a number. If Excel made it of a ratio such as "
    "1/10, format the cell as text and type it again."
)
_FORMULA = "a formula with no saved result. Open the workbook in a spreadsheet program and save it."
_HIDDEN = "hidden or filtered out, and so not read. Unhide whatever holds current data."
_BY_RULE = (
    "a conditional format strikes cells through, and gearcat cannot tell which. Delete the values "
    "that are withdrawn, and the rule."
)
_LISTED = 5


def tables_of(sheets: Sequence[Sheet], recalculates: bool = False) -> Document:
    """The tables, sheet by sheet. `recalculates` says that the file distrusts its saved results."""
    problems = [
        f"The sheet “{sheet.name}” is hidden, so it is not read. "
        "Unhide it if it holds current data."
        for sheet in sheets
        if sheet.is_hidden
    ]
    dummies = _dummy_results(sheets, recalculates)
    unsaved = [_show_formulas(sheet, dummies) for sheet in sheets]
    views = [as_shown(sheet) for sheet in sheets]
    notation = Notation.of(content for view in views for content in view.sheet.contents.values())
    groups: list[tuple[Table, ...]] = []
    loose: list[Line] = []
    for (sheet, moved, rows, columns), formulas in zip(views, unsaved, strict=True):
        blocks, notes = split_sheet(_rows(sheet, notation))
        tables = [_table(sheet, block, block is blocks[0]) for block in blocks]
        lines = text_lines(_standing(notes))
        groups.append(with_below(tables, lines))
        loose += [] if tables else lines
        used = {row.line for block in blocks for row in block.rows}
        in_tables = {old for old, (line, _) in moved.items() if line in used}
        problems += _remarks(
            sheet,
            ("", map(_address, sorted(in_tables & (sheet.dates - formulas))), _DATE),
            ("", map(_address, sorted(in_tables & formulas)), _FORMULA),
            ("row ", map(str, rows), _HIDDEN),
            ("column ", map(_letters, columns), _HIDDEN),
        )
    # A sheet of nothing but notes may speak of any other.
    limits.check(len(loose) * len(groups), limits.LINES, "lines of notes for all its sheets")
    return Document(tuple(t for each in groups for t in with_below(each, loose)), tuple(problems))


def _dummy_results(sheets: Sequence[Sheet], recalculates: bool) -> set[float | str | None]:
    """Programs that write formulas and cannot work them out save 0, nothing, or one filler."""
    formulas = [formula for sheet in sheets for formula in sheet.formulas.values()]
    results = {formula.result for formula in formulas}
    blanks: set[float | str | None] = {None, 0, ""}
    if recalculates and len(results) == 1 and len({formula.text for formula in formulas}) > 2:
        return results
    return blanks if recalculates or results <= blanks else {None}


def _show_formulas(sheet: Sheet, dummies: set[float | str | None]) -> set[Place]:
    """Put each formula that has no true result in that result's place."""
    unsaved = {place: f for place, f in sheet.formulas.items() if f.result in dummies}
    sheet.contents |= {place: f"={f.text}".strip() for place, f in unsaved.items()}
    return set(unsaved)


def _rows(sheet: Sheet, notation: Notation) -> list[SheetRow]:
    """The rows in use. A merged cell ends where the sheet's other cells do."""
    bottom = max((line for line, _ in sheet.contents), default=0)
    right = max((col for _, col in sheet.contents), default=0)
    rows: dict[int, list[Cell]] = {}
    covered: set[Place] = set()
    merged_lines: set[int] = set()
    for (line, col), content in sorted(sheet.contents.items()):
        if (line, col) in covered:
            continue
        height = width = 1
        if end := sheet.merges.get((line, col)):
            # The last column or row can lie wholly under merged cells.
            height = max(1, min(end[0], bottom + 1) - line + 1)
            width = max(1, min(end[1], right + 1) - col + 1)
            place = f"the merged cell {_address((line, col))} of the sheet “{sheet.name}”"
            limits.check(max(height, width), limits.SPAN, "rows or columns", place)
            sheet.budget.cells(height * width - 1)
            lines = range(line, line + height)
            covered.update((r, c) for r in lines for c in range(col, col + width))
            merged_lines.update(lines if height > 1 else ())
        text, doubt = notation.write(content), sheet.doubts.get((line, col))
        rows.setdefault(line, []).append(Cell(line, col, text, height, width, doubt=doubt))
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


def _table(sheet: Sheet, block: Block, is_first: bool) -> Table:
    top, bottom = block.rows[0].line, block.rows[-1].line
    cells = [
        Cell(
            c.line - top + 1,
            c.col - block.left + 1,
            c.printed,
            c.row_span,
            c.col_span,
            doubt=c.doubt,
        )
        for row in block.rows
        for c in row.cells
    ]
    names = [sheet.name] if is_first and not _DEFAULT_NAME.fullmatch(sheet.name) else []
    above = text_lines([*names, *_standing(block.above)])
    place = f"the table at row {top} of the sheet “{sheet.name}”"
    table = make_table(cells, (1, bottom - top + 1), above, sheet.budget, place)
    return replace(table, sheet=sheet.name)


def _standing(cells: Iterable[Cell]) -> Iterator[str]:
    """Titles and notes, less the struck ones. A struck model name still parts two tables."""
    return (c.printed for c in cells if " " not in c.printed or not STRUCK.fullmatch(c.printed))


def _remarks(sheet: Sheet, *kinds: tuple[str, Iterable[str], str]) -> Iterator[str]:
    """A sentence for each kind of place that gives no value: its word, its places, and why."""
    for word, found, remark in kinds:
        if places := list(found):
            more = f" and {len(places) - _LISTED} more" if len(places) > _LISTED else ""
            names = ", ".join(places[:_LISTED])
            yield f"In the sheet “{sheet.name}”, {word}{names}{more}: {remark}"
    if sheet.strikes_by_rule:
        yield f"In the sheet “{sheet.name}”, {_BY_RULE}"


def _address(place: Place) -> str:
    return f"{_letters(place[1])}{place[0]}"


def _letters(col: int) -> str:
    higher, last = divmod(col - 1, 26)
    return (_letters(higher) if higher > 0 else "") + chr(ord("A") + last)
