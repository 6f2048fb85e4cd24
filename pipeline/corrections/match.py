"""Which of a catalog's facts a correction is about. A refresh and `resolve` must agree on it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from math import isclose
from typing import TYPE_CHECKING, TypeVar

from pipeline.corrections.entries import Correction
from pipeline.corrections.subject import Subject
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain
from pipeline.records import Fact, Finding, digest

if TYPE_CHECKING:
    from pipeline.interpret.text.units import Unit

STALE = "stale_correction"
"""The check name of a correction that no longer fits the document."""

RECORD = "correction"
"""The check name of the remark that a correction in force leaves."""

MOVED = "moved_correction"
"""The check name of the finding that says where an entry with earlier keys is applied."""

LOST = ("unassigned", "unknown_label")
"""The check names of findings on cells that were printed, but gave no fact."""

SUPPLIED = "supplied-"
"""How the id of a fact starts that a steward supplied."""

_T = TypeVar("_T")
_SHOWN = 3
# How a workbook's dates, times and numbers stand in entries that earlier releases wrote.
_REWRITTEN = (
    (re.compile(r"^(?:date|time) (?=\d\d)"), ""),
    (re.compile(r"^time (?=\d:)"), "0"),
    (re.compile(r"\d[.,]\d{3}(?!\d)"), r"\g<0>0"),
    (re.compile(r" ?~~.*?~~ ?"), ""),
)


def stale_id(catalog_id: str, entry: Correction) -> str:
    """The id of the finding that an entry is stale. Other entries may come and go."""
    return digest(catalog_id, STALE, *entry.claims())


def moved_id(catalog_id: str, entry: Correction, subject: Subject) -> str:
    """The id of the finding that says where one of an entry's subjects has gone."""
    return digest(catalog_id, MOVED, entry.claim(subject))


def find_unit(text: str, quantity: str) -> "Unit | None":
    """The unit that a text spells, read as a catalog's would be: a load in lb is a force."""
    # Pint is slow to load, and most corrections repeat the unit as it is printed.
    from pipeline.interpret.text.units import misspelt_unit, parse_unit

    unit = parse_unit(text) or parse_unit(plain(text)) or misspelt_unit(plain(text))
    return unit and (unit.of_kind(lexicon.quantities()[quantity].kind) or unit)


def unit_problem(quantity: str, text: str) -> str | None:
    """Why a unit does not suit a quantity, if it does not."""
    kind, unit = lexicon.quantities()[quantity].kind, find_unit(text, quantity)
    if unit is None:
        return f"{text!r} is not a known unit; use a spelling such as Nm, kW or mm"
    if unit.kind != kind:
        return f"{text!r} is a unit of {unit.kind}, but {quantity} is a {kind}; change the unit"
    return None


def prints_alike(now: str, expected: str) -> bool:
    """Whether a cell prints what an entry expects, though a reader may now write it otherwise."""
    now, expected = plain(now), plain(expected)
    return now == expected or any(
        now == pattern.sub(rewritten, expected) for pattern, rewritten in _REWRITTEN
    )


def as_read(fact: Fact) -> float | None:
    """The number that was read from a fact's cell, in the printed unit."""
    return None if fact.printed_value is None else float(f"{fact.printed_value / fact.scale:.10g}")


class Reach:
    """The facts that each finding puts in doubt: a cell's, a whole row's, or none, as for a gap."""

    def __init__(self, facts: list[Fact]) -> None:
        self.by_id = {fact.fact_id: fact for fact in facts}
        self._groups: dict[str, dict[object, list[Fact]]] = {}

    def of(self, finding: Finding) -> list[Fact]:
        """Those of one finding."""
        if (fact := self.by_id.get(finding.fact_id or "")) is None:
            return []
        # The checks are slow to load, and `resolve` needs them for nothing else.
        from pipeline.check.engine.status import covered_by, reach_of

        if not covered_by([finding], [fact]):
            return []
        check = finding.check_name
        if check not in self._groups:
            groups: dict[object, list[Fact]] = defaultdict(list)
            for each in self.by_id.values():
                groups[reach_of(check, each)].append(each)
            self._groups[check] = groups
        return self._groups[check][reach_of(check, fact)]

    def is_one_cell(self, finding: Finding) -> bool:
        """Whether a finding doubts the value in its cell, and no other. A label is not a value."""
        places = {(fact.table_id, fact.line, fact.col) for fact in self.of(finding)}
        return places == {(finding.table_id, finding.line, finding.col)}


def some(items: Iterable[object]) -> str:
    """The first few of a list, in words."""
    texts = list(dict.fromkeys(map(str, items)))
    more = f" and {len(texts) - _SHOWN} more" if len(texts) > _SHOWN else ""
    return "; ".join(texts[:_SHOWN]) + more


def having(name: str, key: object) -> Callable[[object], bool]:
    """A wish for `narrowed`: that a record's field has this value."""
    return lambda record: bool(getattr(record, name) == key)


def narrowed(items: list[_T], *wishes: Callable[[_T], bool]) -> list[_T]:
    """The items that meet each wish in turn. One that none meets is passed over."""
    for wish in wishes:
        items = list(filter(wish, items)) or items
    return items


class FactIndex:
    """The facts that a document gives, by subject and by cell.

    `moves` is the evidence of the published findings on moved entries, by their ids.
    """

    def __init__(self, facts: list[Fact], moves: dict[str, str] | None = None) -> None:
        self._moves = moves or {}
        self.has_moves = bool(moves)
        self.with_supplied = facts
        self.by_quantity: dict[str | None, list[Fact]] = defaultdict(list)
        for fact in facts:
            if not fact.fact_id.startswith(SUPPLIED):
                self.by_quantity[fact.quantity].append(fact)
        self._by_subject: dict[str | None, dict[Subject, list[Fact]]] = {}
        self._by_figure: dict[str, dict[object, list[Fact]]] = {}

    def __iter__(self) -> Iterator[Fact]:
        return (fact for facts in list(self.by_quantity.values()) for fact in facts)

    @cached_property
    def reach(self) -> Reach:
        """What findings put in doubt, among all the facts as they are at its first use."""
        return Reach(self.with_supplied)

    @cached_property
    def _named(self) -> set[tuple[object, ...]]:
        found = {(fact.series, fact.size, fact.ratio) for fact in self}
        return {key[:length] for key in found for length in (1, 2, 3)}

    def knows(self, subject: Subject) -> bool:
        """Whether the document has the subject's series, size and ratio, as far as it names any."""
        length = 3 if subject.ratio else 2 if subject.size else 1 if subject.series else 0
        if length == 3 and subject.size is None:
            length = 1
        return not length or subject[:length] in self._named

    def prepare(self) -> None:
        """Index now what would be indexed at the first decision on each quantity."""
        for first, *_ in filter(None, list(self.by_quantity.values())):
            self.with_cell_mates(self.at(Subject.of(first)))

    def at(self, subject: Subject) -> list[Fact]:
        """The facts of a subject: several, if the document prints it more than once."""
        if subject.quantity not in self._by_subject:
            found = self._by_subject[subject.quantity] = defaultdict(list)
            for fact in self.by_quantity[subject.quantity]:
                found[Subject.of(fact)].append(fact)
        return self._by_subject[subject.quantity].get(subject, [])

    def expected(self, entry: Correction, subject: Subject) -> list[Fact]:
        """Those facts of a subject that are still printed as the entry expects."""
        return [fact for fact in self.at(subject) if is_expected(fact, entry)]

    def followed(self, entry: Correction, subject: Subject) -> list[Fact]:
        """The facts to which the last refresh followed a subject that has earlier keys."""
        if not self.has_moves:
            return []
        ids = self._moves.get(moved_id(self.with_supplied[0].catalog_id, entry, subject), "")
        return [self.reach.by_id[one] for one in ids.split()]

    def named_by(self, entry: Correction, subject: Subject) -> list[Fact]:
        """The facts that an entry decides for one of its subjects, under old keys or new."""
        return self.followed(entry, subject) or self.expected(entry, subject)

    def given(self, entry: Correction, subject: Subject) -> list[Fact]:
        """The facts that a supplied value would contradict or hide."""
        several = lexicon.quantities()[subject.quantity or ""].several
        return [
            fact
            for fact in self.by_quantity[subject.quantity]
            if fact.size == subject.size
            and Subject.of(fact)._replace(ratio=subject.ratio) == subject
            and (fact.ratio == subject.ratio or None in (fact.ratio, subject.ratio))
            and (not several or as_read(fact) == entry.value)
        ]

    def with_cell_mates(self, facts: list[Fact]) -> list[Fact]:
        """The facts, and all others that show the same printed figure: a merged cell's."""
        for quantity in {fact.quantity for fact in facts} - self._by_figure.keys():
            found = self._by_figure[quantity] = defaultdict(list)
            for fact in self.by_quantity[quantity]:
                found[figure_of(fact)].append(fact)
        figures = dict.fromkeys((fact.quantity, figure_of(fact)) for fact in facts)
        return [mate for name, figure in figures for mate in self._by_figure[name][figure]]

    def like(self, subject: Subject) -> list[Fact]:
        """The facts that have the keys which the subject gives, whatever their other keys."""
        given = [(name, key) for name, key in subject._asdict().items() if key is not None]
        return [
            fact
            for fact in self.by_quantity[subject.quantity]
            if all(getattr(fact, name) == key for name, key in given)
        ]


def figure_of(fact: Fact) -> object:
    """What the facts share that show one printed figure."""
    return (fact.cell, fact.bound, fact.printed_value)


def is_expected(fact: Fact, entry: Correction) -> bool:
    """Whether a fact is printed as an entry expects."""
    return (
        prints_alike(fact.printed or "", entry.printed or "")
        and (entry.was is None or entry.was == as_read(fact))
        and is_in_unit(fact, entry.unit)
    )


def is_in_unit(fact: Fact, text: str | None) -> bool:
    """Whether a fact is printed in the unit that an entry states, if it states one."""
    if text is None or text == fact.printed_unit:
        return True
    unit = find_unit(text, fact.quantity)
    return unit is not None and isclose(unit.scale, fact.scale)
