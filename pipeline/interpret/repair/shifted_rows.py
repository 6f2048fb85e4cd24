"""Repair of rows that slid sideways, from the types and ranges of the columns.

Only a row that leaves a full column empty, or whose key makes no sense, is looked at. Each way in
which it may have slid is scored against its neighbours. A value is kept where all the likely
readings agree on it, and withheld where they do not.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby
from statistics import median

from pipeline.interpret.table.grid import Row, Slot
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.ratios import parse_ratios

_MISFIT = 2.0
_LIKELY = 0.8
"""A reading is likely if its misfit is within this of the best one's."""
_NEIGHBOURHOOD = 12

Neighbours = list[dict[int, float]]


class _Columns:
    """Scores how badly a row fits among the other rows: 0 is a perfect fit."""

    def __init__(self, layout: Layout, rows: list[Row]) -> None:
        self.rows = rows
        self.exact = layout.exact_spans
        self.stubs = layout.stubs
        self.texts = {c: Counter(row[c].text for row in rows if c in row) for c in layout.stubs}
        filled = Counter(col for row in rows for col in row)
        self.kinds = Counter((col, _kind(slot)) for row in rows for col, slot in row.items())
        self.inner = max(self.stubs, key=lambda col: (filled[col], col))
        self.merged = any(2 * filled[col] <= len(rows) for col in self.stubs)
        self.values = {
            col for col in layout.value_columns if layout.paths.get(col) or filled[col] > 2
        }
        full = 0.8 * len(rows) if len(rows) > 5 else len(rows) - 1
        self.dense = {col for col in (*self.values, self.inner) if filled[col] >= full}
        # Merged values stand beside the merged label, so a row that has it has more to fill.
        self.outer = min(self.stubs, key=lambda col: (filled[col], col))
        heads = [row for row in rows if self.outer in row] if self.merged else []
        beside = Counter(col for row in heads for col in row if col in self.values)
        self.beside = {
            col
            for col, count in beside.items()
            if count >= max(2, len(heads) - 1) and filled[col] == count
        }
        item = layout.column_of("item")
        self.items = set(self.texts[item]) if item is not None else set()

    def _item(self, row: Row) -> set[str]:
        return {slot.text for slot in row.values() if slot.value.kind == "text"} & self.items

    def _expected(self, row: Row) -> set[int]:
        return self.dense | self.beside if self.outer in row else self.dense

    def neighbours(self, index: int) -> Neighbours:
        """The nearest numbers above, and those below, in rows of the same quantity."""
        item = self._item(self.rows[index])
        above = self.rows[max(0, index - _NEIGHBOURHOOD) : index][::-1]
        below = self.rows[index + 1 : index + 1 + _NEIGHBOURHOOD]
        near = []
        for side in (above, below):
            columns = defaultdict(list)
            for row in (row for row in side if self._item(row) == item):
                for col, slot in row.items():
                    if col in self.values and slot.number and slot.number > 0:
                        columns[col].append(slot.number)
            near.append({col: _nearest_sound(numbers) for col, numbers in columns.items()})
        return near

    def readings(self, index: int) -> Iterator[Row]:
        """The row moved as a whole, or from one of its values on, towards what it lacks."""
        row = self.rows[index]
        allowed = {*self.values, *self.stubs}
        last = max(self._expected(row), default=0)
        shifts = [1, 2] if last not in row else []
        if not set(row) <= allowed or (not self._expected(row) <= set(row) and max(row) > last):
            shifts += [-1, -2]
        is_odd = self.inner not in row or self._key_cost(row, index, self.inner, 1) >= _MISFIT
        # A row that slid left fills a merged key's column too, so there a full row proves nothing.
        has_keys = not self.merged and self.stubs.keys() <= row.keys()
        is_drawn = has_keys and all(slot.cell.box for slot in row.values())
        if self.exact and (is_drawn or not is_odd):
            # Where the format states the cells, or rules on a page do, an empty one is no damage.
            return
        in_part = bool(shifts)
        if not shifts and is_odd and set(row) - set(self.stubs) != self.values:
            shifts = [1, -1]
        first_value = min(self.values, default=0)
        for shift in shifts:
            starts = [col for col in row if in_part and col >= first_value and abs(shift) == 1]
            for start in dict.fromkeys([min(row), *starts]):
                moved = {col + shift * (col >= start): slot for col, slot in row.items()}
                if len(moved) == len(row) and set(moved) <= allowed:
                    yield moved

    def cost(self, row: Row, index: int, near: Neighbours) -> float:
        """The misfit of `row`, which is one reading of the row at `index`."""
        total = 2.0 * (self.inner not in row) + len(self._expected(row) - set(row))
        usual = set.intersection(*(set(side) for side in near if side)) if any(near) else set()
        total += sum(
            min(row) < col < max(row)
            for col in usual - self.dense - set(row)
            if col + 1 in row and col - 1 in row
        )
        numbers = {}
        for col, slot in row.items():
            own = int(self.rows[index].get(col) is slot)
            if col not in self.stubs and col not in self.values:
                total += 2 * _MISFIT
            elif _kind(slot) != "mark" and self.kinds[col, _kind(slot)] <= own:
                total += _MISFIT * (1 + (col in self.stubs))
            elif col in self.stubs:
                total += self._key_cost(row, index, col, own)
            elif slot.number and slot.number > 0:
                numbers[col] = slot.number
        fits = [_distance(numbers, side) for side in near if side]
        return total + min(fits, default=0)

    def _key_cost(self, row: Row, index: int, col: int, own: int) -> float:
        slot = row[col]
        seen = self.texts[col][slot.text] > own
        if col != self.inner:
            return 0 if seen else 0.5
        above = self.rows[index - 1].get(col) if index else None
        now, before = _key_number(slot), _key_number(above) if above else None
        step = now / before if now and before else None
        labelled = any(other in row for other in self.stubs if other != col)
        # A merged label stands where the sequence restarts, and only there.
        restarts = index == 0 or (step is not None and step <= 1)
        misplaced = self.merged and restarts != labelled and (index == 0 or step is not None)
        return (0 if seen else 0.5 if step and 1 < step <= 2 else _MISFIT) + misplaced


def _nearest_sound(numbers: list[float]) -> float:
    """The first number, unless it is far from the next two, which agree: then it may be a slip."""
    if len(numbers) < 3:
        return numbers[0]
    first, second, third = map(math.log, numbers[:3])
    return numbers[1] if abs(first - second) > 1 + 2 * abs(second - third) else numbers[0]


def _key_number(slot: Slot) -> float | None:
    ratios = parse_ratios(slot.text)
    return ratios[0][0] if ratios else slot.number


def _kind(slot: Slot) -> str:
    return "number" if slot.value.numbers else slot.value.kind


def _distance(numbers: dict[int, float], other: dict[int, float]) -> float:
    """How unlike a neighbour a row is: in its shape above all, and less so in its level."""
    logs = [math.log(number / other[col]) for col, number in numbers.items() if col in other]
    level = median(logs) if logs else 0
    unlike = sum(min(_MISFIT, 2 * abs(log - level) + 0.3 * abs(log)) for log in logs)
    return unlike + 0.7 * (len(numbers) - len(logs))


def repair_slides(layout: Layout, rows: list[Row]) -> None:
    """Move back each row that slid, and withhold the values whose column stays in doubt."""
    values = [slot for row in rows for col, slot in row.items() if col not in layout.stubs]
    codes = sum(slot.value.kind == "text" for slot in values)
    has_numbers = any(slot.value.numbers for slot in values)
    if len(rows) < 3 or not layout.stubs or not has_numbers or 3 * codes > len(values):
        return
    columns = _Columns(layout, rows)
    for index, row in enumerate(rows):
        readings = (
            list(columns.readings(index)) if len(row) > 1 and set(row) - set(layout.stubs) else []
        )
        if readings:
            near = columns.neighbours(index)
            costs = [(columns.cost(each, index, near), each) for each in (row, *readings)]
            best = min(cost for cost, _ in costs)
            likely = [
                each
                for cost, each in sorted(costs, key=lambda pair: pair[0])
                if cost <= best + _LIKELY
            ]
            rows[index] = _agreed(layout, row, likely)
    _withhold_straddling(layout, rows)


def _agreed(layout: Layout, printed: Row, likely: list[Row]) -> Row:
    """What the likely readings, best first, have in common."""
    best = likely[0]
    row = {
        col: slot
        for col, slot in sorted(best.items())
        if all(col in other and other[col].text == slot.text for other in likely)
    }
    if any(col in layout.stubs and col not in row for col in best):
        row = {}
    doubtful = [s for col, s in best.items() if s not in row.values() and col not in layout.stubs]
    why = "The row has a cell too few or too many, so the columns of these values are in doubt."
    layout.log.withhold(doubtful, why, each=True)
    moved = [(col, slot) for col, slot in row.items() if printed.get(col) is not slot]
    if moved:
        shift = moved[0][0] - (moved[0][1].cell.col - 1)
        layout.log.repair(
            "slid_row",
            moved[0][1],
            f"The row slid {abs(shift)} to the {'left' if shift > 0 else 'right'} from here; it is "
            "put back where its values fit the columns.",
        )
    return row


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
