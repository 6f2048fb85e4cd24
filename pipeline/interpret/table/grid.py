"""A table as rows of read cells, and the log of what is done to it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pipeline.interpret.labels.label import Label
from pipeline.interpret.questions import Doubt
from pipeline.interpret.text.decimal_marks import odd_columns, with_mark, with_points
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.values import Value, parse_value
from pipeline.read.document import Cell, Table
from pipeline.records import Finding, Reading, Severity, digest


@dataclass(frozen=True, eq=False, slots=True)
class Slot:
    """A cell with its plain text and what that holds. Repairs move slots; the cell stays put."""

    cell: Cell
    text: str
    value: Value

    @property
    def number(self) -> float | None:
        """Its first number."""
        return self.value.numbers[0].value if self.value.numbers else None


_LISTED = 8
_DITTO = ("〃", "同上", "ditto")

Row = dict[int, Slot]
"""The slots of one row, by column from 0."""


def build_rows(table: Table, decimal: str, own: str | None = None) -> list[Row]:
    """One row for each line of the table, the empty ones too.

    `own` is its file's mark, where files differ. They are then all read with a point.
    """
    rows: list[Row] = [{} for _ in range(table.first_line, table.last_line + 1)]
    has_commas = own == ","
    mark = "," if has_commas else decimal
    odd = odd_columns(table, mark)
    for cell in sorted(table.cells, key=lambda cell: (cell.line, cell.col)):
        text, index = plain(cell.printed), cell.line - table.first_line
        if cell.col in odd:
            text = with_mark(text, mark, odd[cell.col])
        if has_commas:
            text = with_points(text)
        if text in _DITTO and index and (above := rows[index - 1].get(cell.col - 1)):
            text = above.text
        if text:
            slot = Slot(cell, text, parse_value(text, decimal))
            rows[index][cell.col - 1] = slot
    return rows


def texts_of(row: Row) -> tuple[str, ...]:
    """What a row says, to compare it with another."""
    return tuple(slot.text for slot in row.values())


@dataclass(slots=True)
class Record:
    """A body row after repair: what it is about, its own labels, and its values by column.

    `column_sizes` are sizes that took the place of the header's, further down the table.
    `output_speed` is printed beside its ratio, and only repeats what the other keys say.
    """

    keys: dict[str, str]
    values: Row
    labels: list[Label] = field(default_factory=list)
    key_slots: dict[str, Slot] = field(default_factory=dict)
    column_sizes: dict[int, str] = field(default_factory=dict)
    output_speed: float | None = None


class Log:
    """The findings on one table, and the values that were left without a meaning."""

    def __init__(self, catalog_id: str, table_id: str, page: int | None, file: str | None) -> None:
        self.catalog_id = catalog_id
        self.table_id = table_id
        self.page = page
        self.file = file
        self.findings: list[Finding] = []
        self.unassigned: set[Cell] = set()
        self.withheld: list[Slot] = []
        self.unknown: dict[str, None] = {}
        self.unrelated: set[Cell] = set()
        self.readings: dict[str, Reading] = {}
        self.doubts: list[tuple[Doubt, Finding, int]] = []
        self.causes: dict[str, None] = {}

    def add(
        self, check_name: str, severity: Severity, slot: Slot, message: str, about: object = None
    ) -> None:
        """Record a finding. `about` tells it from others of its kind, wherever the cell stands."""
        self.findings.append(
            Finding(
                finding_id=digest(check_name, self.table_id, slot.text, about or message),
                catalog_id=self.catalog_id,
                check_name=check_name,
                severity=severity,
                table_id=self.table_id,
                page=slot.cell.page or self.page,
                line=slot.cell.line,
                col=slot.cell.col,
                printed=slot.cell.printed,
                message=message,
                file=self.file,
            )
        )

    def repair(self, check_name: str, slot: Slot, message: str) -> None:
        """Record a repair."""
        self.add(check_name, "info", slot, message)

    def withhold(self, slots: Iterable[Slot], why: str, each: bool = False) -> None:
        """Leave values of one row unassigned, under one finding or, if `each`, one a cell.

        One cause is one error: further rows with that cause are listed as remarks.
        """
        fresh = [slot for slot in dict.fromkeys(slots) if slot.cell not in self.unassigned]
        self.unassigned.update(slot.cell for slot in fresh)
        self.withheld += fresh
        texts = [slot.text for slot in fresh]
        listed = _some(texts)
        severity: Severity = "info" if why in self.causes and not each else "error"
        if fresh:
            self.causes[why] = None
        for slot in fresh if each else fresh[:1]:
            self.add("unassigned", severity, slot, f"{why} Not published: {listed}.", about=texts)

    def ask(self, doubt: Doubt, at: Slot, slots: Iterable[Slot]) -> None:
        """Leave values unassigned until a question is answered. Its finding stands `at` a cell."""
        cells = {slot.cell for slot in slots}
        self.unassigned |= cells
        self.unknown.update({doubt.text: None} if cells else {})
        earlier = next((f for d, f, _ in self.doubts if d.subject == doubt.subject), None)
        if earlier is None:
            message = doubt.message(self.catalog_id, is_withheld=bool(cells))
            self.add(doubt.check_name, "warning", at, message, about=doubt.subject)
        self.doubts.append((doubt, earlier or self.findings[-1], len(cells)))

    def give_up(self, at: Slot, slots: Iterable[Slot], cause: str, fix: str) -> None:
        """Leave values unassigned for a cause that no one answer settles, and say what would."""
        self.unassigned.update(slot.cell for slot in slots)
        self.unknown[cause] = None
        message = f"{cause} Its values are not published. To settle it, add to profile.toml: {fix}"
        self.add("unknown_label", "warning", at, message, about=cause)

    def leave_out(self, labels: list[Slot], slots: Iterable[Slot], why: str) -> None:
        """Pass over values that are no figures of a reducer, with one remark."""
        self.unrelated.update(slot.cell for slot in slots)
        texts = [f"“{slot.text[:60]}”" for slot in labels]
        self.add("unrelated", "info", labels[0], f"{why} Left out: {_some(texts)}.", about=why)


def _some(texts: list[str]) -> str:
    return ", ".join(texts[:_LISTED]) + (" …" if len(texts) > _LISTED else "")


def figures_among(rows: list[Row]) -> list[Slot]:
    """The cells that hold a number or a range."""
    return [slot for row in rows for slot in row.values() if slot.value.numbers]
