"""Where a printed value is, now that it has other keys.

The last publication is asked first, as it knows the cell. An entry that is followed leaves a
finding there, its trail, from which the next refresh goes on. With none, only the keys can tell.
"""

from typing import NamedTuple

from pipeline.corrections.entries import Correction
from pipeline.corrections.match import FactIndex, as_read, having, is_in_unit, narrowed
from pipeline.corrections.moved.earlier import Earlier, Place, place_of
from pipeline.corrections.moved.rekeyed import Rekeying, has_other_meaning
from pipeline.corrections.subject import Subject
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain
from pipeline.records import Fact, SourceCell


class Lead(NamedTuple):
    """The `facts` that an entry decides. If none: what its `cell` gives `instead`, if anything."""

    facts: list[Fact]
    instead: list[Fact]
    cell: SourceCell | None = None


def lead_of(
    entry: Correction, subject: Subject, index: FactIndex, earlier: Earlier, rekeying: Rekeying
) -> Lead | None:
    """Where one of an entry's values is, unless that is unknown, or where its keys say."""
    named, trail = index.expected(entry, subject), earlier.trail(entry, subject)
    # Keys that have passed to another cell may since have been given a decision of their own.
    if trail and named and entry.reason not in trail.message:
        trail = None
    if named and not trail and (not earlier.is_same_document or any(map(earlier.had, named))):
        return None
    before = earlier.evidence_of(trail) if trail else earlier.facts.expected(entry, subject)
    if earlier.is_same_document:
        places = [fact.cell for fact in before] or ([place_of(trail)] if trail else [])
        leads = [_at(place, entry, subject, before, earlier) for place in dict.fromkeys(places)]
    else:
        leads = [_in_new_edition(fact, index) for fact in before if trail]
    found = [lead for lead in leads if lead]
    facts = [fact for lead in found for fact in lead.facts]
    if named and (not found or {fact.cell for fact in named} & {fact.cell for fact in facts}):
        return None
    if found:
        return Lead(facts, []) if facts else found[0]
    return Lead(facts, []) if (facts := rekeying.values(entry, subject)) else None


def _in_new_edition(old: Fact, index: FactIndex) -> Lead | None:
    def printed(fact: Fact) -> object:
        return (plain(fact.printed or ""), fact.scale, fact.printed_value)

    now = index.at(Subject.of(old))
    return Lead([fact for fact in now if printed(fact) == printed(old)], now) if now else None


def _at(
    place: Place, entry: Correction, subject: Subject, before: list[Fact], earlier: Earlier
) -> Lead | None:
    if (cell := earlier.cell_now(place)) is None:
        return None
    # A cell that waited for an answer gave no fact, and then only the entry says what it was.
    old = next((fact for fact in before if fact.cell == place), None)
    keys, printed = (Subject.of(old), old.printed) if old else (subject, entry.printed)
    number, unit = (as_read(old), old.printed_unit) if old else (entry.was, entry.unit)
    given = narrowed(
        earlier.facts_now(place),
        lambda fact: Subject.of(fact) == keys and is_in_unit(fact, unit),
        lambda fact: as_read(fact) == number,
        lambda fact: is_in_unit(fact, entry.unit),
        *(having(name, getattr(keys, name)) for name in ("bound", "quantity", "ratio", "size")),
    )
    if len({(fact.bound, fact.printed_value) for fact in given}) != 1:
        return Lead([], given, cell)
    fact = given[0]
    is_alike = plain(printed or "") == plain(cell.printed)
    # A reader may now leave out hidden or struck text, but the steward saw the page.
    is_it = is_alike or not has_other_meaning(keys, fact)
    is_read_alike = as_read(fact) == number if old else is_alike
    return Lead(given if is_it and _holds(entry, fact, is_read_alike) else [], given, cell)


def _holds(entry: Correction, fact: Fact, is_read_alike: bool) -> bool:
    """A number is given in a unit, or accepted as it is read. To withhold needs neither."""
    was, now = (lexicon.quantities()[name] for name in (entry.quantity or "", fact.quantity))
    # In a list, only its number tells a value from the others.
    if not is_read_alike and (now.several or entry.action == "accepted"):
        return False
    return entry.withhold or (was.kind == now.kind and is_in_unit(fact, entry.unit))
