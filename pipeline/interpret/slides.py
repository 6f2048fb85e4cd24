"""Repair of rows that slid sideways, from the types and ranges of the columns."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from pipeline.interpret.grid import Row, Slot
from pipeline.interpret.layout import Layout

_MISFIT = 2.0
_NEIGHBOURHOOD = 12


class _Columns:
    """Scores how badly a row fits among the other rows: 0 is a perfect fit."""

    def __init__(self, layout: Layout, rows: list[Row]) -> None:
        self.rows = rows
        self.stubs = layout.stubs
        self.texts = {c: Counter(row[c].text for row in rows if c in row) for c in layout.stubs}
        self.filled = Counter(col for row in rows for col in row)
        self.kinds = {
            col: Counter(_kind(row[col]) for row in rows if col in row) for col in self.filled
        }
        self.inner = max(self.stubs, key=lambda col: (self.filled[col], col))
        self.values = [c for c in layout.value_columns if layout.paths.get(c)]
        self.dense = [c for c in self.values if self.filled[c] >= 0.8 * len(rows)]
        item = layout.column_of("item")
        self.items = set(self.texts[item]) if item is not None else set()

    def _item(self, row: Row) -> set[str]:
        return {slot.text for slot in row.values() if slot.value.kind == "text"} & self.items

    def neighbours(self, index: int) -> dict[int, list[float]]:
        """The nearest numbers above and below in each column, in rows of the same quantity."""
        found: dict[int, list[float]] = {col: [] for col in self.values}
        item = self._item(self.rows[index])
        above = self.rows[max(0, index - _NEIGHBOURHOOD) : index][::-1]
        for side in (above, self.rows[index + 1 : index + 1 + _NEIGHBOURHOOD]):
            alike = [row for row in side if self._item(row) == item]
            for col, numbers in found.items():
                numbers += [n for row in alike if col in row and (n := row[col].number)][:1]
        return found

    def is_complete(self, row: Row) -> bool:
        """Whether a row fills the columns and no more, so that it cannot have slid."""
        return set(row) - set(self.stubs) == set(self.values) and self.inner in row

    def continues(self, index: int, slot: Slot) -> bool:
        """Whether a key is a likely next step from the row above's."""
        above = self.rows[index - 1].get(self.inner) if index else None
        return bool(above and above.number and slot.number and 1 < slot.number / above.number <= 2)

    def cost(self, row: Row, index: int, near: dict[int, list[float]]) -> float:
        """The misfit of `row`, which is one reading of the row at `index`."""
        printed = self.rows[index]
        total = 3.0 * (self.inner not in row) + sum(col not in row for col in self.dense)
        for col, slot in row.items():
            own = int(printed.get(col) is slot)
            if col not in self.stubs and col not in near:
                total += 2 * _MISFIT
            elif _kind(slot) != "mark" and self.kinds[col][_kind(slot)] <= own:
                total += _MISFIT
            elif col in self.stubs:
                seen = self.texts[col][slot.text] > own
                seen = seen or (col == self.inner and self.continues(index, slot))
                total += 0 if seen else _MISFIT if col == self.inner else 0.5
            elif slot.number and slot.number > 0:
                distances = [abs(math.log(slot.number / n)) for n in near[col] if n > 0]
                total += min([_MISFIT, *distances]) if distances else 0.7
        return total


def _kind(slot: Slot) -> str:
    return "number" if slot.value.numbers else slot.value.kind


def _moved(row: Row, start: int, shift: int) -> Row | None:
    moved = {col + shift * (col >= start): slot for col, slot in row.items()}
    return moved if len(moved) == len(row) and min(moved) >= 0 else None


def _readings(row: Row, columns: _Columns) -> Iterator[tuple[int, int, Row]]:
    """The row moved as a whole, or from one of its values on."""
    values = [col for col in row if col not in columns.stubs]
    starts = values if len(columns.dense) == len(columns.values) else values[:1]
    allowed = {*columns.values, *columns.stubs}
    for start, shift in [
        *((0, s) for s in (1, -1, 2, -2)),
        *((c, s) for c in starts for s in (1, -1)),
    ]:
        moved = _moved(row, start, shift)
        if moved is None or not set(moved) <= allowed:
            continue
        if start == 0 or all(
            (c in columns.stubs) == (c + shift in columns.stubs) for c in row if c >= start
        ):
            yield start, shift, moved


def repair_slides(layout: Layout, rows: list[Row]) -> None:
    """Move back each row that fits its columns far better one or two places to the side."""
    if len(rows) < 3 or not layout.stubs:
        return
    columns = _Columns(layout, rows)
    for index, row in enumerate(rows):
        readings = [] if len(row) < 3 or columns.is_complete(row) else list(_readings(row, columns))
        if not readings:
            continue
        near = columns.neighbours(index)
        printed = columns.cost(row, index, near)
        ranked = sorted((columns.cost(r[2], index, near), i, *r) for i, r in enumerate(readings))
        cost, _, start, shift, moved = ranked[0]
        is_dense = len(columns.dense) == len(columns.values)
        clear = printed - cost >= _MISFIT and cost <= _MISFIT + 0.35 * len(row)
        if start and not is_dense:
            clear = clear and printed > 4 * cost
        elif start:
            clear = clear and (len(ranked) == 1 or ranked[1][0] - cost > 0.3)
        if clear:
            rows[index] = dict(sorted(moved.items()))
            layout.log.repair(
                "slid_row",
                next(slot for col, slot in row.items() if col >= start),
                f"The row slid {abs(shift)} to the {'left' if shift > 0 else 'right'} from here; "
                "it is put back where its values fit the columns.",
            )
        elif is_dense and printed - cost > 0.02:
            doubtful = [col for col in row if col not in columns.stubs]
            why = "The row has a cell too few or too many, and its columns are in doubt."
            layout.log.withhold([row.pop(col) for col in doubtful], why, each=True)
    _withhold_straddling(layout, rows)


def _withhold_straddling(layout: Layout, rows: list[Row]) -> None:
    """Where values come in sets (50 and 60 Hz for a motor), a set across two headings has slid."""
    tops = {
        c: layout.paths[c][0] for c in layout.paths if layout.paths[c] and c not in layout.stubs
    }
    widths = {top.end - top.start + 1 for top in tops.values() if top.label.given}
    if len(widths) != 1 or (width := widths.pop()) < 2:
        return
    for row in rows:
        columns = [col for col in sorted(row) if col in tops and tops[col].label.given]
        for _, pairs in groupby(enumerate(columns), key=lambda pair: pair[1] - pair[0]):
            run = [col for _, col in pairs]
            if len(run) % width == 0 and tops[run[0]].start != run[0]:
                why = "These values straddle two headings, so they slid, to one side or the other."
                layout.log.withhold([row.pop(col) for col in run], why)
