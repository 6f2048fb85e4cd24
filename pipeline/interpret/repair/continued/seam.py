"""What two neighbouring tables show of each other: the evidence that one continues the other."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import islice, product

from pipeline.interpret.labels.label import by_formula
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.context import is_heading
from pipeline.interpret.table.grid import Log, Row, texts_of
from pipeline.interpret.table.header import split_header
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.model_codes import code_shape
from pipeline.interpret.text.units import in_another_unit
from pipeline.read.document import Table

_SAID = (
    *("series", "size", "forms", "quantity", "unit", "given", "part", "condition", "bracketed"),
    *("motor_maker", "motor_series", "ignore", "doubt", "other_unit"),
)
_PAGE = re.compile(r"(?i)(?:[a-z]-|p(?:age|\.)? ?)\d+")
_RATIO = re.compile(r"1[/:][\d.,]+|[\d.,]+:1")
_TOP_ROWS = 6
_NEAR_ROWS = 9
_ALIKE = 0.5
_PAGE_NUMBER = 10
_ENDS = 40


@dataclass
class Seam:
    """A table, `after`, and the last one of its series, `before`.

    `last` is the grid just above `after`, if that is a part of `before`.
    """

    before: Work
    after: Work
    last: Table | None
    labeller: Labeller
    lay_out: Callable[[Work], Layout]

    @cached_property
    def old(self) -> list[Row]:
        """The first and last rows of `before`, which may have grown long."""
        rows = self.before.rows
        return [row for row in rows[:_ENDS] + rows[max(_ENDS, len(rows) - _ENDS) :] if row]

    @cached_property
    def new(self) -> list[Row]:
        """The rows of `after`."""
        return [row for row in self.after.rows if row]

    @cached_property
    def head(self) -> list[Row]:
        """The header rows of `before`."""
        return self.old[: split_header(self.old, self.labeller)]

    @cached_property
    def repeats_header(self) -> bool:
        """Whether `after` opens with the same header."""
        return list(map(texts_of, self.new[: len(self.head)])) == list(map(texts_of, self.head))

    @cached_property
    def rest(self) -> list[Row]:
        """The rows of `after`, less a repeated header."""
        return self.new[len(self.head) :] if self.repeats_header else self.new

    @cached_property
    def old_layout(self) -> Layout:
        """The layout of `before`."""
        return self._sketch(self.before)

    @cached_property
    def new_layout(self) -> Layout:
        """The layout that `after` has on its own."""
        return self._sketch(self.after)

    def _sketch(self, work: Work) -> Layout:
        """Reading a layout edits the rows and logs repairs, so this reads a copy."""
        rows = [dict(row) for row in work.rows]
        return self.lay_out(replace(work, rows=rows, log=Log("", "", None, None)))

    @property
    def in_one_text(self) -> bool:
        """Whether both are in one text that keeps no pages, so that their lines count on."""
        table = self.after.table
        is_text = not (table.page or table.exact_spans or self.before.table.exact_spans)
        return is_text and table.file == self.before.table.file

    @property
    def is_at_break(self) -> bool:
        """Whether a page or a file ends between them. In a text, a gap of lines may be one."""
        last, table = self.last, self.after.table
        if last is None:
            return False
        if last.file != table.file:
            return True
        if last.page and table.page:
            return table.page == last.page + 1
        is_text = not (last.exact_spans or table.exact_spans)
        return is_text and table.first_line - last.last_line > 1

    @property
    def says_more(self) -> bool:
        """Whether the text between them says anything new."""
        old, new = self.before.context, self.after.context
        # A size's name says nothing to the rest of a table whose rows name their own.
        is_idle = new.size != old.size and 0 not in self.new[0] and "size" in self.old_layout.keys
        names = (name for name in _SAID if not (is_idle and name == "size"))
        said = ((getattr(new, name), getattr(old, name)) for name in names)
        is_named = new.other_quantity not in (None, old.other_quantity)
        changes = (now for now, was in said if now and now != was)
        # Over a table of motors, a page's number passes for the name of their series.
        is_page = bool(new.motor_series and _PAGE.fullmatch(new.motor_series))
        return is_named or any(not (is_page and now == new.motor_series) for now in changes)

    @property
    def stands_alone(self) -> bool:
        """With its own first label and its own caption or header, it needs nothing more."""
        if 0 not in self.rest[0]:
            return False
        if self.repeats_header and not self.in_one_text:
            return True
        context = self.after.context
        stated = {name for name in ("quantity", "unit") if getattr(context, name)}
        # Captions that are alike and not the same are those of two tables of a kind.
        pairs = product(_captions(self.before), _captions(self.after))
        return bool(stated - context.borrowed) or any(
            _ALIKE < SequenceMatcher(None, *pair).ratio() < 1 for pair in pairs
        )

    @property
    def opens_bare(self) -> bool:
        """Whether `after` opens with a row of figures, in the columns of `before`."""
        row = self.new[0]
        known = {slot.text for each in self.old[-_NEAR_ROWS:] for slot in each.values()}
        texts = {s.text for each in self.new[:2] for s in each.values() if s.value.kind == "text"}
        if any(self.labeller(text).quantity or self.labeller(text).keys for text in texts - known):
            return False
        firsts = {each[0].text for each in self.old if 0 in each}
        has_label = 0 in row and row[0].value.kind == "text" and row[0].text not in firsts
        is_code = has_label and any(map(str.isdigit, row[0].text))
        old, new = _width(self.old), _width(self.new)
        fits = max(row) <= old if self.in_one_text else new == old
        if self._opens_with_next_label:
            return fits
        return 2 * _count_figures(row) > len(row) and fits and (not has_label or is_code)

    @property
    def _opens_with_next_label(self) -> bool:
        """Whether its first cell is a size or a code like the last ones: D01 after C04."""
        body = self.old[len(self.head) :]
        shapes = {code_shape(row[0].text) for row in body[-_NEAR_ROWS:] if 0 in row}
        shape = code_shape(self.new[0][0].text) if 0 in self.new[0] else ""
        return "9" in shape and shape in shapes

    @property
    def runs_on(self) -> bool:
        """Whether the rows follow on: they neither start over nor leap by a unit's factor."""
        body, rest = self.old[len(self.head) :], self.rest
        starts_over = 0 in body[0] and 0 in rest[0] and rest[0][0].text == body[0][0].text
        before, after = _figures(body[-_NEAR_ROWS:]), _figures(rest[:_NEAR_ROWS])
        return not (starts_over or in_another_unit(before, after))

    @cached_property
    def shares_quantity(self) -> bool:
        """Whether their first rows name one quantity."""
        return bool(_quantities(self.old) & _quantities(self.new))

    @property
    def lacks_header(self) -> bool:
        """Whether `after` has no header, but the columns and the topic of `before`."""
        first = self.new[0]
        labels = [self.labeller(slot.text) for slot in first.values() if slot.value.kind == "text"]
        is_bare = self.in_one_text and self._opens_with_next_label and self.opens_bare
        is_data = is_bare or 2 * _count_figures(first) >= len(first)
        if not (self.head and is_data) or any(label.keys for label in labels):
            return False
        old, new = self.before.context, self.after.context
        known = {h.label.quantity for row in self.old_layout.head for h in row}
        topic = new.quantity or new.other_quantity
        if topic and topic not in {*known, old.quantity, old.other_quantity}:
            return False
        has_header = len(self.new_layout.head) > 1 and _quantities(self.new)
        is_as_wide = _width(self.new) == max(self.old_layout.occupied, default=-1)
        return not has_header and (is_as_wide or is_bare)


def _captions(work: Work) -> list[str]:
    texts = (line.text for line in work.table.above)
    return [text for text in texts if len(text) > _PAGE_NUMBER and is_heading(text)][-_NEAR_ROWS:]


def _quantities(rows: list[Row]) -> set[str]:
    slots = [slot for row in islice(rows, _TOP_ROWS) for slot in row.values()]
    labels = (by_formula(parse_label(slot.text)) for slot in slots if slot.value.kind == "text")
    return {label.quantity for label in labels if label.quantity}


def _width(rows: list[Row]) -> int:
    return max(map(max, rows))


def _count_figures(row: Row) -> int:
    return sum(
        slot.value.kind != "text" or bool(_RATIO.fullmatch(slot.text)) for slot in row.values()
    )


def _figures(rows: list[Row]) -> list[float]:
    """The numbers past the first two columns, which may hold keys."""
    return [slot.number for row in rows for col, slot in row.items() if col > 1 and slot.number]
