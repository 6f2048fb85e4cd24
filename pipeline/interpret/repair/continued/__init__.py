"""Tables that go on after a page break, in the next file, or on the facing page.

Each table is held against the one before it, and the first rule in `RULES` that applies gives it
the rows or the columns that it lacks. Layouts are read afterwards, as of any whole table.
"""

from collections.abc import Callable

from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.repair.continued.parts import join
from pipeline.interpret.repair.continued.seam import Seam
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.grid import Row, Slot
from pipeline.interpret.table.header import split_header
from pipeline.interpret.table.layout import Layout

_HEADER_ROWS = 3
_TOPIC = ("quantity", "bound", "unit", "given", "forms", "part", "condition", "meanings")


class Continuations:
    """Takes a document's tables in order. `works` are those that keep an id of their own."""

    def __init__(self, labeller: Labeller, lay_out: Callable[[Work], Layout]) -> None:
        self.works: list[Work] = []
        self._labeller = labeller
        self._lay_out = lay_out
        self._before: Work | None = None
        self._last: Work | None = None

    def add(self, work: Work) -> Work:
        """Add the next table, and return the one that its rows are read in."""
        before, last = self._before, self._last
        if work.context.ignore or work.is_sheet or not any(work.rows):
            self.works.append(work)
            self._last = None
            return work
        if before and before.context.series == work.context.series:
            seam = Seam(before, work, last.table if last else None, self._labeller, self._lay_out)
            any(rule(seam) for rule in RULES)
        holder = work if work.rows or before is None else before
        if not (holder.later and holder.later[-1] is work.table):
            self.works.append(work)
        self._before, self._last = holder, work
        return holder


def more_rows(seam: Seam) -> bool:
    """After a break come the same header or none, and nothing new is said: one table."""
    if not seam.is_at_break or seam.says_more:
        return False
    if not (0 < len(seam.head) < len(seam.old) and seam.rest):
        return False
    if not (seam.repeats_header or seam.opens_bare) or seam.stands_alone or not seam.runs_on:
        return False
    rows = join(seam.before, seam.after, seam.rest, seam.in_one_text)
    seam.before.breaks.append((_first(rows), "The table goes on here after a page break."))
    return True


def same_header(seam: Seam) -> bool:
    """A table of its own, as of the next size, that has no header: it takes the last one's."""
    if not seam.lacks_header:
        return False
    before, after = seam.before, seam.after
    after.previous = before
    after.context.borrowed.add("header")
    after.rows = [*map(dict, seam.head), *after.rows]
    for name in _TOPIC:
        setattr(after.context, name, getattr(before.context, name))
    message = "The table continues the one before it, under its header."
    after.breaks.append((_first(seam.new), message))
    return True


def facing_keys(seam: Seam) -> bool:
    """More columns for the same rows, with no keys: those of the facing table are set before."""
    after = seam.after
    is_as_long = abs(len(seam.before.rows) - len(after.rows)) <= _HEADER_ROWS
    if not (is_as_long and seam.shares_quantity) or seam.new_layout.stubs:
        return False
    old, depth = seam.old_layout, split_header(after.rows, seam.labeller)
    if not (old.stubs and depth and len(old.body) == len(after.rows) - depth):
        return False
    places = {col: place for place, col in enumerate(sorted(old.stubs))}
    keys: list[Row] = [{} for _ in range(depth)]
    for col, place in places.items():
        for row, heading in zip(keys, old.paths[col][-depth:], strict=False):
            row[place] = heading.slot
    keys += [{places[col]: slot for col, slot in row.items() if col in places} for row in old.body]
    after.previous = seam.before
    after.rows = [
        left | {col + len(places): slot for col, slot in right.items()}
        for left, right in zip(keys, after.rows, strict=True)
    ]
    after.context.given = seam.before.context.given | after.context.given
    message = "The table has no key columns; it takes those of the facing table, row by row."
    after.breaks.append((_first(seam.new), message))
    return True


def same_quantity(seam: Seam) -> bool:
    """A whole table of the same quantity, whose lost labels the one before may supply."""
    if seam.shares_quantity:
        seam.after.previous = seam.before
    return seam.shares_quantity


RULES: tuple[Callable[[Seam], bool], ...] = (more_rows, same_header, facing_keys, same_quantity)


def _first(rows: list[Row]) -> Slot:
    return next(iter(rows[0].values()))
