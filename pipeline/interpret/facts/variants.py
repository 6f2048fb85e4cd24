"""Figures that go by a variant of the reducer, as only the whole document can show."""

import re
from collections import defaultdict

from pipeline.interpret.facts.keys import RATED, KeyReader
from pipeline.interpret.table.account import Work
from pipeline.records import Fact

_SPREAD = 1.6
"""No mounting or flange makes a reducer this many times as heavy as another does."""


def forms_of_sizes(works: list[Work], reader: KeyReader) -> None:
    """A model with no rating, which is a rated size and a letter or two, is a form of that size."""
    facts = [fact for work in works for fact in work.facts]
    rated = {(fact.series, fact.size) for fact in facts if fact.quantity in RATED}
    for fact in () if reader.profile.series else facts:
        match = re.fullmatch(r"(.*\d)([A-Z]{1,2})", fact.size or "")
        is_open = not fact.form and (fact.series, fact.size) not in rated
        if match and is_open and (fact.series, match[1]) in rated:
            fact.size, fact.form = match[1], match[2]


def masses_of_parts(works: list[Work], reader: KeyReader) -> None:
    """Masses that go by the flange more than by the size are the flange's, in all such tables."""
    masses = {id(work): _masses_by_variant(work) for work in works}
    alike: dict[object, list[Work]] = defaultdict(list)
    for work in (each for each in works if masses[id(each)] and not reader.profile.series):
        alike[work.context.header_words].append(work)
    why = "These masses go by the variant more than by the size, so they are an added part's."
    for group in alike.values():
        is_drawn = any(work.layout and work.layout.lettered for work in group)
        if not _are_of_parts([fact for work in group for fact in masses[id(work)]], is_drawn):
            continue
        for work in group:
            for fact in masses[id(work)]:
                fact.part = "added part"
            work.log.repair("column_role", work.slots_of(masses[id(work)])[0], why)


def _masses_by_variant(work: Work) -> list[Fact]:
    if any(f.quantity in RATED for f in work.facts):
        return []
    masses = (f for f in work.facts if f.quantity == "mass_kg" and f.value and not f.part)
    return [f for f in masses if (f.form or f.code or f.condition) and not f.motor_kw]


def _are_of_parts(masses: list[Fact], is_drawn: bool) -> bool:
    sizes: dict[object, set[str | None]] = defaultdict(set)
    values: dict[str | None, list[float]] = defaultdict(list)
    for fact in masses:
        sizes[fact.form, fact.code, fact.condition, fact.value].add(fact.size)
        values[fact.size].append(fact.value or 0)
    is_shared = 5 * sum(len(each) > 1 for each in sizes.values()) > len(sizes) > 2
    is_spread = 2 * sum(max(v) > _SPREAD * min(v) for v in values.values()) > len(values)
    return is_shared or (is_drawn and is_spread)
