"""What was last published of a catalog, and where each of its cells is in the present reading.

Ids, keys, lines and columns are all a reading's own. While the document is the same, a cell can
still be found: by its box on the page, or by matching up the rows of the two readings.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields
from difflib import SequenceMatcher
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.corrections.entries import Correction
from pipeline.corrections.match import FactIndex, moved_id
from pipeline.corrections.subject import Subject
from pipeline.interpret.text.normalise import plain
from pipeline.records import Fact, Finding, SourceCell

Place = tuple[str | None, int | None, int | None]
"""A table's id, a line and a column."""

_Record = TypeVar("_Record", Fact, Finding, SourceCell)


def place_of(record: Finding | SourceCell) -> Place:
    """As `Fact.cell`."""
    return (record.table_id, record.line, record.col)


class Earlier:
    """Reads the published files in `folder`, which may be missing, as far as it is asked.

    `sha256`, `facts` and `cells` are those of the present reading.
    """

    def __init__(
        self, folder: Path, catalog_id: str, sha256: str, facts: list[Fact], cells: list[SourceCell]
    ) -> None:
        self.catalog_id = catalog_id
        self._folder = folder
        self._sha256 = sha256
        # A copy, as supplied values are added later.
        self._read = list(facts)
        self._cells = cells

    def _rows(self, table: str, columns: list[str] | None = None) -> list[dict[str, Any]]:
        own = [("catalog_id", "=", self.catalog_id)]
        try:
            with (self._folder / f"{table}.parquet").open("rb") as file:
                return list(pq.read_table(file, columns=columns, filters=own).to_pylist())
        except (OSError, pa.ArrowException):
            return []

    def _records(self, table: str, kind: type[_Record]) -> list[_Record]:
        names = [field.name for field in fields(kind)]
        return [kind(**{n: row[n] for n in names if n in row}) for row in self._rows(table)]

    @cached_property
    def is_same_document(self) -> bool:
        """Whether only the reading can have changed since, by a release or by the profile."""
        return self._rows("catalogs", ["sha256"]) == [{"sha256": self._sha256}]

    @cached_property
    def facts(self) -> FactIndex:
        """Its facts."""
        return FactIndex(self._records("facts", Fact))

    @cached_property
    def findings(self) -> dict[str, Finding]:
        """Its findings, by id."""
        return {finding.finding_id: finding for finding in self._records("findings", Finding)}

    def trail(self, entry: Correction, subject: Subject) -> Finding | None:
        """The finding that says where it had followed one of an entry's subjects."""
        return self.findings.get(moved_id(self.catalog_id, entry, subject))

    def evidence_of(self, finding: Finding | None) -> list[Fact]:
        """The facts that one of its findings lists."""
        ids = (finding.evidence or "").split() if finding else []
        return [self.facts.reach.by_id[one] for one in ids if one in self.facts.reach.by_id]

    @cached_property
    def _places(self) -> dict[str, Place]:
        rows = self._rows("facts", ["fact_id", "table_id", "line", "col"])
        return {row["fact_id"]: (row["table_id"], row["line"], row["col"]) for row in rows}

    def had(self, fact: Fact) -> bool:
        """Whether the same keys named the same cell. This is quick, and nearly always so."""
        return self._places.get(fact.fact_id) == fact.cell

    def cell_now(self, place: Place) -> SourceCell | None:
        """The cell that was at this place, if the document is the same and still shows it."""
        if not self.is_same_document or (old := self._old_cells.get(place)) is None:
            return None
        if old.box_left is None:
            return self._matched.get(place)
        on_page = self._pages[old.file, old.page]
        over = [cell for cell in on_page if _holds_centre(cell, old) or _holds_centre(old, cell)]
        over = [cell for cell in over if plain(cell.printed) == plain(old.printed)] or over
        return over[0] if len(over) == 1 else None

    def facts_now(self, place: Place) -> list[Fact]:
        """What that cell gives now."""
        cell = self.cell_now(place)
        return self._by_cell[place_of(cell)] if cell else []

    @cached_property
    def _by_cell(self) -> dict[Place, list[Fact]]:
        found = defaultdict(list)
        for fact in self._read:
            found[fact.cell].append(fact)
        return found

    @cached_property
    def _old_cells(self) -> dict[Place, SourceCell]:
        return {place_of(cell): cell for cell in self._records("cells", SourceCell)}

    @cached_property
    def _pages(self) -> dict[object, list[SourceCell]]:
        pages: dict[object, list[SourceCell]] = defaultdict(list)
        for cell in self._cells:
            pages[cell.file, cell.page].append(cell)
        return pages

    @cached_property
    def _matched(self) -> dict[Place, SourceCell]:
        old, new = _in_rows(list(self._old_cells.values())), _in_rows(self._cells)
        old_texts, new_texts = ([_texts(row) for row in rows] for rows in (old, new))
        return {
            place_of(old[a][i]): new[b][j]
            for a, b in _pairs(old_texts, new_texts)
            for i, j in _pairs(old_texts[a], new_texts[b])
            # Rows with little in common are different rows, though one took the other's place.
            if 2 * len({*old_texts[a]} & {*new_texts[b]}) >= len({*old_texts[a]})
        }


def _holds_centre(outer: SourceCell, inner: SourceCell) -> bool:
    def holds(*sides: str) -> bool:
        start, end, *own = (getattr(cell, side) for cell in (outer, inner) for side in sides)
        return None not in (start, *own) and bool(start <= sum(own) / 2 <= end)

    return holds("box_left", "box_right") and holds("box_top", "box_bottom")


def _in_rows(cells: list[SourceCell]) -> list[list[SourceCell]]:
    """Cells are stored table by table, in the document's order."""
    tables: dict[str, dict[int, list[SourceCell]]] = defaultdict(lambda: defaultdict(list))
    for cell in cells:
        tables[cell.table_id][cell.line].append(cell)
    rows = (row for table in tables.values() for _, row in sorted(table.items()))
    return [sorted(row, key=lambda cell: cell.col) for row in rows]


def _texts(row: list[SourceCell]) -> tuple[str, ...]:
    return tuple(plain(cell.printed) for cell in row)


def _pairs(old: Sequence[object], new: Sequence[object]) -> Iterator[tuple[int, int]]:
    """The positions that answer to each other: equal items, and as many changed ones between."""
    if old == new:
        yield from enumerate(range(len(new)))
        return
    for _, a, a_end, b, b_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if a_end - a == b_end - b:
            yield from zip(range(a, a_end), range(b, b_end), strict=True)
