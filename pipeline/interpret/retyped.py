"""Cells of a page that a steward has retyped. A misread label changes what its values mean."""

from collections.abc import Iterator
from dataclasses import replace

from pipeline.interpret.profile import Retyped
from pipeline.read.document import Cell, Document, Table
from pipeline.records import Finding, SourceCell, digest

Box = tuple[float, float, float, float]


def stands_in(entry: Retyped, file: str | None, page: int | None, box: Box | None) -> bool:
    """Whether an entry's point lies in a box on a page."""
    x, y = entry.at
    is_on_page = (entry.file, entry.page) == (file, page)
    return is_on_page and box is not None and box[0] <= x <= box[2] and box[1] <= y <= box[3]


def box_of(cell: SourceCell) -> Box | None:
    """A published cell's box, if it stands on a page."""
    left, top, right, bottom = cell.box_left, cell.box_top, cell.box_right, cell.box_bottom
    if left is None or top is None or right is None or bottom is None:
        return None
    return (left, top, right, bottom)


def with_retyped(document: Document, entries: list[Retyped]) -> Document:
    """The document with the steward's text in each cell that is still read as its entry says."""

    def retyped(table: Table, cell: Cell) -> Cell:
        for entry in entries:
            place = (table.file, cell.page or table.page, cell.box)
            if cell.printed == entry.read and stands_in(entry, *place):
                return replace(cell, printed=entry.text, doubt=None, other_readings=())
        return cell

    tables = (replace(t, cells=tuple(retyped(t, c) for c in t.cells)) for t in document.tables)
    return replace(document, tables=tuple(tables)) if entries else document


def findings_on(
    catalog_id: str, entries: list[Retyped], cells: list[SourceCell]
) -> Iterator[Finding]:
    """A remark on each retyped cell, and a warning for each entry that finds none."""
    for entry in entries:
        finding = Finding(
            finding_id=digest("retyped", entry.file, entry.page, entry.at, entry.read),
            catalog_id=catalog_id,
            check_name="retyped",
            severity="warning",
            file=entry.file,
            page=entry.page,
            message=(
                f"profile.toml retypes “{entry.read}” as “{entry.text}”, but no such cell stands "
                f"at that place on page {entry.page} any more. Remove its [[retyped]] entry."
            ),
        )
        for cell in cells:
            if cell.printed == entry.text and stands_in(entry, cell.file, cell.page, box_of(cell)):
                finding.severity, finding.printed = "info", cell.printed
                finding.table_id, finding.line, finding.col = cell.table_id, cell.line, cell.col
                finding.message = f"A steward retyped this cell, which was read as “{entry.read}”."
        yield finding
