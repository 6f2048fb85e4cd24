"""One table on its way to facts, and the account of what became of it and of each cell."""

from dataclasses import dataclass, field

from pipeline.interpret.table.context import Context
from pipeline.interpret.table.grid import Log, Record, Row, Slot
from pipeline.interpret.table.layout import Layout
from pipeline.read.document import Table
from pipeline.records import Fact, SourceCell, SourceTable


@dataclass
class Part:
    """A table that is read with an earlier one: its own rows, and how far its lines were moved."""

    work: "Work"
    rows: list[Row]
    shift: int


@dataclass
class Work:
    """A table with all that is known of it so far.

    `previous` is a table that it continues. `later` are its parts after page breaks in one text,
    and `parts` those on other pages or in other files. `breaks` say where and how it was continued.
    """

    table: Table
    rows: list[Row]
    context: Context
    log: Log
    layout: Layout | None = None
    is_sheet: bool = False
    records: list[Record] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    previous: "Work | None" = None
    later: list[Table] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    breaks: list[tuple[Slot, str]] = field(default_factory=list)

    def slots_of(self, facts: list[Fact]) -> list[Slot]:
        """The cells that some of its facts came from."""
        places = {(fact.line, fact.col) for fact in facts}
        return [s for row in self.rows for s in row.values() if (s.cell.line, s.cell.col) in places]


def _status(work: Work) -> tuple[str, str | None]:
    if work.context.ignore:
        return "ignored", work.context.ignore
    if work.log.unknown:
        return "unmapped", " ".join(work.log.unknown)
    if work.facts or work.log.unassigned:
        return "mapped", None
    return (
        "ignored",
        "It holds no figures of a reducer." if work.log.unrelated else "It holds no figures.",
    )


def source_table(work: Work) -> SourceTable:
    """The table with its status."""
    status, reason = _status(work)
    return SourceTable(
        table_id=work.log.table_id,
        catalog_id=work.log.catalog_id,
        page=work.table.page,
        first_line=work.table.first_line,
        caption=work.context.caption,
        status=status,
        reason=reason,
        file=work.table.file,
    )


def source_cells(work: Work) -> list[SourceCell]:
    """Every cell with its role: a value, a label, left unassigned, or in an ignored table."""
    used = {(fact.line, fact.col) for fact in work.facts}
    slots = (slot for row in work.rows for slot in row.values())
    numeric = {slot.cell for slot in slots if slot.value.numbers}
    ignored = _status(work)[0] == "ignored"
    cells = []
    for cell in (cell for table in (work.table, *work.later) for cell in table.cells):
        if ignored:
            role = "ignored"
        elif (cell.line, cell.col) in used:
            role = "value"
        elif cell in work.log.unrelated:
            role = "ignored"
        else:
            role = "unassigned" if cell in work.log.unassigned else "label"
        left, top, right, bottom = cell.box or (None, None, None, None)
        cells.append(
            SourceCell(
                table_id=work.log.table_id,
                catalog_id=work.log.catalog_id,
                page=cell.page or work.table.page,
                line=cell.line,
                col=cell.col,
                row_span=cell.row_span,
                col_span=cell.col_span,
                printed=cell.printed,
                role=role,
                is_numeric=cell in numeric,
                box_left=left,
                box_top=top,
                box_right=right,
                box_bottom=bottom,
                file=work.table.file,
                confidence=cell.confidence,
                doubt=cell.doubt,
                other_readings="\n".join(cell.other_readings) or None,
            )
        )
    return cells
