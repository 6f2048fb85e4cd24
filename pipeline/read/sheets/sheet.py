"""A sheet as each workbook reader fills it: values, merged cells, and what is hidden."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from pipeline.read import limits
from pipeline.read.build import marked, printed, styled, without_struck
from pipeline.read.sheets.number_format import hides, is_date, show_date, show_number
from pipeline.read.typed_numbers import Typed

Place = tuple[int, int]
"""A row and a column, counted from 1."""

_ISO = re.compile(r"\d+-\d\d-\d\d|\d+:\d\d:\d\d|date .*")
_UNSEEN = (
    "The workbook holds “{}” here, but does not show it: it has the colour of its background, or "
    "a format that hides it."
)


class Style(NamedTuple):
    """A cell's Excel number format, and whether its font is struck through or cannot be seen."""

    code: str = "General"
    is_struck: bool = False
    is_unseen: bool = False


class Formula(NamedTuple):
    """A formula's text, and the result that was saved with it, if any."""

    text: str
    result: float | str | None


@dataclass(slots=True)
class Sheet:
    """A sheet's non-empty cells. `merges` gives a merged cell's last place by its first.

    `hidden_rows` and `hidden_columns` are ranges, each as its first and last number.
    """

    name: str
    budget: limits.Budget
    is_hidden: bool = False
    since_1904: bool = False
    contents: dict[Place, str | Typed] = field(default_factory=dict)
    merges: dict[Place, Place] = field(default_factory=dict)
    formulas: dict[Place, Formula] = field(default_factory=dict)
    dates: set[Place] = field(default_factory=set)
    doubts: dict[Place, str] = field(default_factory=dict)
    hidden_rows: list[tuple[int, int]] = field(default_factory=list)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    strikes_by_rule: bool = False

    def put_text(self, place: Place, runs: Iterable[tuple[str, str | None]], style: Style) -> None:
        """Take a text in runs, each with its own mark (`sup`, `sub` or `del`) or none."""
        text = marked(runs).replace("\r", "").replace("\0", "")
        self._put(place, printed(without_struck(text)), style)

    def put_word(self, place: Place, text: str, style: Style) -> None:
        """Take a text that is all in the cell's font."""
        self.put_text(place, [(text, "del" if style.is_struck else None)], style)

    def put_number(self, place: Place, stored: float, style: Style) -> None:
        """Take a number, which its format may show as a date or a time."""
        # Excel keeps 15 digits; the rest is the noise of binary fractions.
        value = Decimal(f"{stored:.15g}")
        if not value.is_finite():
            self.put_word(place, "#NUM!", style)
        elif is_date(style.code):
            text = show_date(value, style.code, self.since_1904)
            self.dates |= {place} if _ISO.fullmatch(text) else set()
            self.put_word(place, text, style)
        else:
            number = Typed(*show_number(value, style.code))
            self._put(place, styled(str(number), "del") if style.is_struck else number, style)

    def _put(self, place: Place, content: str | Typed, style: Style) -> None:
        if text := str(content):
            self.budget.cells(1)
            self.budget.characters(len(text))
            self.contents[place] = content
            if (style.is_unseen or hides(style.code)) and text[0].isdigit():
                self.doubts[place] = _UNSEEN.format(text)

    def put_formula(self, place: Place, formula: Formula) -> None:
        """Note that a cell is a formula. Its result is put as any other value."""
        self.budget.cells(place not in self.contents)
        self.formulas[place] = formula
