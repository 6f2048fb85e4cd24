"""Headers that are out of step with their body, with themselves, or with their columns.

A header is repaired as it is read: as cells, then as headings, then as the groups of a layout.
Each rule is a function of that stage, which mends it in place and yields what it did. All the rules
are listed here, and each mend becomes one `slid_header` finding.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from pipeline.interpret.repair.headers import groups, offsets, rows
from pipeline.interpret.table.grid import Log, Row, Slot
from pipeline.interpret.table.header import Heading

if TYPE_CHECKING:
    from pipeline.interpret.table.layout import Layout

Stage = TypeVar("Stage")

CELL_RULES = (offsets.spare_body_column, offsets.spare_header_column, offsets.last_row_slid_left)
HEADING_RULES = (rows.repeat_under_parents, rows.follow_restarts)
GROUP_RULES = (groups.deal_letters, groups.borrow_header)


def repair_cells(head: list[Row], body: list[Row], log: Log) -> tuple[list[Row], list[Row]]:
    """Header and body in step, for a format that does not state its cells."""
    grid = offsets.Grid(head, body)
    if grid.can_be_judged:
        grid.close_blank_columns()
        _apply(CELL_RULES, [(grid, log)])
        if unplaced := offsets.past_a_gap(grid):
            why = "The header's figures have a gap, so the columns of these values are in doubt."
            log.withhold(unplaced, why)
            gone = set(map(id, unplaced))
            grid.body = [{c: s for c, s in row.items() if id(s) not in gone} for row in grid.body]
    return grid.head, grid.body


def repair_headings(head: list[list[Heading]], occupied: set[int], log: Log) -> None:
    """Put header rows that slid against each other back in step."""
    for index in range(1, len(head)):
        _apply(HEADING_RULES, [(rows.Tier(head[:index], head[index], occupied), log)])


def repair_groups(layouts: Iterable["Layout"]) -> list["Layout"]:
    """Repair the group headings of a document's tables, and return the layouts that changed."""
    tables = groups.survey(layouts)
    mended = _apply(GROUP_RULES, [(table, table.layout.log) for table in tables])
    return [table.layout for table in mended]


def _apply(
    rules: Iterable[Callable[[Stage], Iterator[tuple[Slot, str]]]],
    stages: Sequence[tuple[Stage, Log]],
) -> list[Stage]:
    mended = []
    for rule in rules:
        for stage, log in stages:
            for slot, message in rule(stage):
                log.repair("slid_header", slot, message)
                mended.append(stage)
    return mended
