"""Dimensions that only one cell prints, where too few sizes show a trend or a sibling column.

Such a figure is doubted if it leaps out of its column, or if its row is another's twin but for it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import islice
from math import log
from operator import attrgetter

from pipeline.check.engine.figures import Entry, Figure, Figures, size_order
from pipeline.check.engine.relations import Rule
from pipeline.check.engine.verdicts import Verdict, against_level
from pipeline.records import Fact

_LEAP = Rule("size_trend", "the figures around it in its column are near {values}", 0.9, 2.0)
_TWIN = Rule("sibling_tables", "a row that otherwise agrees with it prints {values}", log(1.1), 9.0)
_GROWTH = 0.5
"""How much more the first and the last size may differ, in the way that sizes grow."""
_ALIKE, _LEAST_SHARED, _MOST_ROWS = 0.75, 4, 24

_letter = attrgetter("part", "symbol", "bound", "condition")
_row = attrgetter("series", "form", "size", "motor_kw", "code")


def lone_verdicts(figures: Figures, doubted: set[Figure]) -> list[Verdict]:
    """The lone dimensions to doubt. Those `doubted` already have no say."""
    entries = [
        (fact, figure)
        for fact, figure in figures.of("dimension_mm")
        if fact.size and figure.value >= 0 and figure not in doubted
    ]
    first: dict[Hashable, Figure] = {}
    shared: set[Figure] = set()
    for fact, figure in entries:
        other = first.setdefault((fact.size, fact.code, _letter(fact), fact.value), figure)
        if other is not figure:
            shared.update((other, figure))
    leaps = list(_leaps(entries, shared))
    leapt = {verdict.figure for verdict in leaps}
    return [*leaps, *_Rows([e for e in entries if e[1] not in leapt]).disputes(shared)]


def _leaps(entries: list[Entry], shared: set[Figure]) -> Iterator[Verdict]:
    columns: dict[Hashable, dict[str | None, dict[Figure, None]]] = defaultdict(dict)
    for fact, figure in entries:
        column = columns[fact.table_id, fact.series, fact.form, _letter(fact)]
        column.setdefault(fact.size, {})[figure] = None
    for column in columns.values():
        sizes = [list(column[size]) for size in sorted(column, key=size_order)]
        for at, own in enumerate(sizes):
            if shared.issuperset(own):
                continue
            near = {f: None for each in sizes[max(at - 1, 0) : at + 2] for f in each if f.value}
            ordered = sorted(near, key=lambda figure: figure.value)
            for figure in (figure for figure in own if figure not in shared):
                ends = [other for other in (*ordered[:2], *ordered[-2:]) if other is not figure]
                if not ends:
                    continue
                low, high = (pick(ends, key=lambda other: other.value) for pick in (min, max))
                under = low.level - figure.level - _GROWTH * (at == 0 and len(sizes) > 1)
                over = figure.level - high.level - _GROWTH * (0 < at == len(sizes) - 1)
                # A zero may be an offset that this size does without.
                if max(under, over) > _LEAP.mild:
                    nearest = low if under > over else high
                    is_sure = max(under, over) > _LEAP.clear and figure.value > 0
                    yield from against_level(_LEAP, figure, nearest.level, [nearest], is_sure)


class _Rows:
    """The rows of the dimension tables: one for each form, size, motor and adapter."""

    def __init__(self, entries: list[Entry]) -> None:
        self._entries = entries
        self._rows: dict[Hashable, dict[Hashable, Figure]] = defaultdict(dict)
        self._places: dict[Hashable, list[Entry]] = defaultdict(list)
        self._columns: dict[Hashable, dict[tuple[str | None, str | None], set[float]]] = (
            defaultdict(dict)
        )
        for fact, figure in entries:
            letter, place = _letter(fact), (fact.size, fact.code)
            self._rows[_row(fact)][letter] = figure
            self._places[place, letter].append((fact, figure))
            self._columns[fact.series, fact.form, letter].setdefault(place, set()).add(figure.value)

    def disputes(self, shared: set[Figure]) -> Iterator[Verdict]:
        """Each lone figure that a twin row prints otherwise. Of two lone ones, both."""
        judged = set(shared)
        for fact, figure in self._entries:
            if figure in judged:
                continue
            judged.add(figure)
            for other, witness in self._places[(fact.size, fact.code), _letter(fact)][:_MOST_ROWS]:
                if abs(witness.level - figure.level) < _TWIN.mild:
                    continue
                if self._columns_agree(fact, other) and self._rows_agree(fact, other):
                    for verdict in against_level(_TWIN, figure, witness.level, [witness], False):
                        verdict.value = witness.value if witness in shared else None
                        yield verdict
                    break

    def _columns_agree(self, one: Fact, other: Fact) -> bool:
        """Whether the two forms print this letter alike in all their other sizes."""
        own, theirs = (self._columns[f.series, f.form, _letter(f)] for f in (one, other))
        if own is not theirs and one.motor_kw and other.motor_kw not in (None, one.motor_kw):
            return False
        places = [p for p in islice(own, _MOST_ROWS) if p in theirs and p[0] != one.size]
        if own is theirs:
            # Within a form the rows differ by motor, and a letter that the motor changes is free.
            return bool(places) and all(len(own[place]) == 1 for place in places)
        same = bool(one.motor_kw) == bool(other.motor_kw)
        return bool(places) and all(
            not own[place].isdisjoint(theirs[place]) if same else own[place] == theirs[place]
            for place in places
        )

    def _rows_agree(self, one: Fact, other: Fact) -> bool:
        own, theirs = self._rows[_row(one)], self._rows[_row(other)]
        letters = [a for a in own if a != _letter(one) and theirs.get(a, own[a]) is not own[a]]
        alike = sum(own[letter].value == theirs[letter].value for letter in letters)
        return alike >= max(_LEAST_SHARED, _ALIKE * len(letters))
