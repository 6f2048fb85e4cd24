"""The facts of a table of servo motors against reducers."""

import re
from collections import defaultdict

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.facts.making import make_fact
from pipeline.interpret.facts.subjects import Subjects
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.meaning import Meaning
from pipeline.interpret.table.entries import Entry, entries_of
from pipeline.interpret.table.grid import Record, Slot
from pipeline.interpret.table.layout import Layout
from pipeline.records import Fact


def fit_facts(layout: Layout, records: list[Record], reader: KeyReader) -> list[Fact]:
    """A fact for each motor and each reducer that it fits."""
    subjects = Subjects(layout, reader, layout.log.catalog_id)
    facts: list[Fact] = []
    lost: dict[int, list[Slot]] = defaultdict(list)
    for entry in entries_of(layout, records, reader.decimal):
        if entry.slot.value.mark or any(label.ignored for label in entry.labels):
            continue
        if (found := _of_cell(layout, entry, subjects, reader)) is None:
            lost[id(entry.record)].append(entry.slot)
        else:
            facts += found
    for record in records:
        layout.log.withhold(lost[id(record)], subjects.why_lost(record.keys))
    return facts


def _of_cell(
    layout: Layout, entry: Entry, subjects: Subjects, reader: KeyReader
) -> list[Fact] | None:
    """A cell holds an adapter's code under a size, or else the sizes that fit."""
    context, keys, slot = layout.context, entry.keys, entry.slot
    meaning = Meaning(lexicon.quantities()["motor_fit"])
    motor = {"motor_maker": context.motor_maker, "motor_series": context.motor_series}
    if "size" in keys:
        named = [(keys | {"code": slot.text}, None)]
    else:
        # A mark holds for the size that it stands before.
        sizes = re.findall(r"([^\w\s]?) ?(\w+)", slot.text)
        named = [(keys | {"size": size}, mark) for mark, size in sizes]
    facts = []
    for own, mark in named:
        found = subjects.of(own, meaning.quantity)
        if not isinstance(found, list):
            return None
        meant = reader.profile.marks.get(mark, "see_note") if mark else None
        reading = {"text": own.get("code"), "mark": meant}
        facts += [make_fact(layout, meaning, motor | each, reading, None, slot) for each in found]
    return facts
