"""Entries to facts: one for each value and each thing that its keys name."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import product

from pipeline.interpret.facts.asking import about_unit
from pipeline.interpret.facts.contents import contents, needs_unit
from pipeline.interpret.facts.figures import figures_of
from pipeline.interpret.facts.heeding import Heeder
from pipeline.interpret.facts.keys import RATED, KeyReader
from pipeline.interpret.facts.making import make_fact
from pipeline.interpret.facts.subjects import Subjects
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.meaning import Meaning, find_meaning
from pipeline.interpret.labels.witnesses.lanes import Lane, Panel
from pipeline.interpret.labels.witnesses.unprinted_units import evident_unit
from pipeline.interpret.questions import Doubt
from pipeline.interpret.table.entries import OUTPUT_SPEED, Entry
from pipeline.interpret.table.grid import Record, Slot
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.units import Unit, parse_unit
from pipeline.interpret.text.values import parse_value
from pipeline.records import Fact

_FRACTION, _PERCENT = Unit("", "fraction", 1.0), Unit("%", "fraction", 0.01)


Lost = str
"""Why a value has no place."""


class Emitter:
    """Makes the facts of one layout. `lent` are units that sibling tables print for a quantity."""

    def __init__(self, layout: Layout, reader: KeyReader, lent: dict[str, Unit]) -> None:
        self.layout, self.reader, self.lent = layout, reader, lent
        self._log = layout.log
        self._meanings: dict[object, Meaning] = {}
        self._subjects = Subjects(layout, reader, self._log.catalog_id)
        self._evident: dict[Lane, Unit | None] = {}
        self._noted: set[object] = set()
        self._waiting: dict[tuple[str, ...], tuple[Doubt, Slot, list[Slot]]] = {}

    def facts(self, records: list[Record], lanes: list[Lane], panel: Panel) -> list[Fact]:
        """The facts of a table's proven lanes, in reading order."""
        by_record: dict[int, list[tuple[Entry, Lane]]] = defaultdict(list)
        for lane in lanes:
            self._note_contradictions(lane)
            seen: set[object] = set()
            for entry in figures_of(lane, self.reader):
                # A cell that spans rows is one value, unless their keys differ.
                if entry.slot.cell.row_span > 1 and self.layout.shape == "flat list":
                    if (same := (entry.slot.cell, *entry.keys.items())) in seen:
                        continue
                    seen.add(same)
                by_record[id(entry.record)].append((entry, lane))
        context = self.layout.context
        sizes = {e.keys.get("size", context.size or "") for lane in lanes for e in lane.entries}
        self._heeder = Heeder(context.notes, self.reader.profile.notes, sizes)
        self._panel = panel
        facts: list[Fact] = []
        for record in records:
            found = self._of_record(record, sorted(by_record[id(record)], key=_place))
            self.reader.known.learn(found)
            facts += found
        for doubt, at, slots in self._waiting.values():
            self._log.ask(doubt, at, slots)
        return facts

    def _of_record(self, record: Record, entries: list[tuple[Entry, Lane]]) -> list[Fact]:
        facts: list[Fact] = []
        lost: dict[Lost, list[Slot]] = defaultdict(list)
        is_blank = _all_zero(entries)
        for entry, lane in entries:
            if entry.slot.number == 0 and is_blank(entry):
                entry = replace(entry, slot=replace(entry.slot, value=parse_value("-")))
            found = self._value(entry, lane)
            if isinstance(found, list):
                facts += (
                    [replace(fact, bound=entry.bound) for fact in found] if entry.bound else found
                )
                facts += self._order_code(entry) if found and "order_code" in entry.keys else []
            elif isinstance(found, Lost):
                lost[found].append(entry.slot)
            elif entry.slot.value.numbers or entry.slot.text[0].isdigit():
                self._waiting.setdefault(found.subject, (found, lane.slot, []))[2].append(
                    entry.slot
                )
        for why, slots in lost.items():
            self._log.withhold(slots, why)
        if entries and not lost:
            facts += self._exact_ratio(
                record, record.keys if "ratio" in record.keys else entries[0][0].keys
            )
        return facts

    def _value(self, entry: Entry, lane: Lane) -> list[Fact] | Doubt | Lost:
        layout, slot = self.layout, entry.slot
        if layout.head and not layout.paths.get(entry.col) and layout.column_of("item") != 0:
            return self._subjects.why_lost(entry.keys)
        keys = self._keys(entry, lane)
        if not isinstance(keys, dict):
            return keys
        signature = (lane, tuple(map(id, entry.labels)), tuple(keys))
        if signature not in self._meanings:
            self._meanings[signature] = self._meaning(lane, entry, keys)
        meaning = self._meanings[signature]
        subjects = self._subjects.of(keys, meaning.quantity)
        if not isinstance(subjects, list):
            return subjects or self._subjects.why_lost(keys)
        readings = list(contents(self.reader, meaning, keys, slot))
        unit = self._unit(meaning, entry, lane, is_needed=needs_unit(readings, meaning))
        if isinstance(unit, Doubt | Lost):
            return unit
        if slot.value.numbers and slot.text[-1] in "*※†":
            message = "The figure has a footnote mark. It is published without it; read the note."
            self._log.add("footnote", "info", slot, message)
        facts = []
        for subject, reading in product(subjects, readings):
            forms = reading.get("forms") or meaning.forms or [subject.get("form")]
            if forms == [None]:
                forms = layout.context.forms or forms
            facts += [
                make_fact(
                    self.layout,
                    meaning,
                    subject | {"form": f},
                    reading,
                    reading.get("unit", unit),
                    slot,
                )
                for f in forms
            ]
        return facts

    def _keys(self, entry: Entry, lane: Lane) -> dict[str, str] | Doubt | Lost:
        """An entry's keys with the caption's and the notes'."""
        context, reading = self.layout.context, lane.verdict.reading
        keys = context.given | entry.keys
        if self.layout.shape != "rating grid" and (why := self._lacks_key(keys, lane)):
            return why
        is_rating = reading in (*RATED, "input_power_kw", "efficiency", "radial_load_n")
        if context.notes and is_rating and not entry.keys.keys() & {"input_rpm", OUTPUT_SPEED}:
            speed = self._heeder.speed(keys.get("size", context.size), keys.get("input_rpm"))
            series = self.reader.profile.series.get(context.series or "")
            if isinstance(speed, Doubt):
                return speed
            if speed and not (series and series.rated_input_rpm == self.reader.number(speed)):
                keys["input_rpm"] = speed
        return keys

    def _lacks_key(self, keys: dict[str, str], lane: Lane) -> Lost | None:
        """In a flat list an empty cell is empty; a data sheet's range of ratios only sums up."""
        ratio, panel = keys.get("ratio"), self._panel
        if "size" in panel.keys and "size" not in keys and self.layout.shape == "flat list":
            return "The row names no size."
        if "ratio" in panel.keys and not re.search(r"\d", ratio or ""):
            # A geared motor is a product even so; a reducer is not.
            if not panel.proven("geared_torque_nm"):
                return "The row gives no ratio."
            keys.pop("ratio", None)
        is_torque = lexicon.quantities()[lane.verdict.reading].kind == "torque"
        if (
            ratio
            and is_torque
            and self.layout.shape == "data sheet"
            and any(
                "ratio_range" in f for f in self.reader.read("ratio", ratio, self.layout.labeller)
            )
        ):
            return "One torque is given for a range of ratios, and need not hold for each."
        return None

    def _meaning(self, lane: Lane, entry: Entry, keys: dict[str, str]) -> Meaning:
        meaning = find_meaning(lane, entry.labels, keys.keys())
        size = None if "size" in self._panel.keys else self.layout.context.size_evidence
        evidence = filter(None, [meaning.evidence, *self._panel.key_evidence, size])
        return replace(meaning, evidence="; ".join(evidence) or None)

    def _unit(
        self, meaning: Meaning, entry: Entry, lane: Lane, is_needed: bool
    ) -> Unit | Doubt | Lost | None:
        slot, kind, context = entry.slot, meaning.quantity.kind, self.layout.context
        unit: Unit | Doubt | None = slot.value.unit or meaning.unit
        unit = unit.of_kind(kind) or unit if isinstance(unit, Unit) else None
        if context.notes and is_needed and not slot.value.unit:
            unit = self._heeder.unit(kind, entry.keys.get("size", context.size), unit)
        if isinstance(unit, Doubt):
            return unit
        unit = (
            unit or self._default_unit(meaning, entry.col, slot) or self._evident_unit(lane, kind)
        )
        if unit and unit.kind == kind:
            return unit
        if kind in ("text", "number") or not is_needed:
            return None
        if lane.has_kind(kind):
            return "The cell has no unit that suits its label."
        return about_unit(lane, meaning.quantity, self._panel)

    def _note_contradictions(self, lane: Lane) -> None:
        for label in lane.labels:
            if label.contradicts and label.text not in self._noted:
                self._noted.add(label.text)
                if slot := self.layout.slot_of(label.text):
                    self._log.repair(
                        "label_conflict",
                        slot,
                        f"The label's languages disagree; the first ({label.quantity}) is taken "
                        f"over the second ({label.contradicts}).",
                    )

    def _default_unit(self, meaning: Meaning, col: int, slot: Slot) -> Unit | None:
        name = meaning.quantity.name
        if spelled := self.reader.default_unit(name):
            return parse_unit(spelled)
        if meaning.quantity.kind == "fraction":
            # No efficiency lies both below 1% and above 100%, so the figures settle the unit.
            beside = self.layout.body if self.layout.column_of("item") is None else []
            numbers = [n for row in beside if col in row and (n := row[col].number)]
            numbers = sorted(numbers or [slot.number or 0])
            return _FRACTION if numbers[len(numbers) // 2] <= 1 else _PERCENT
        unit = self.lent.get(name)
        if unit and name not in self._noted and slot.value.numbers:
            self._noted.add(name)
            message = f"No unit is printed here; the other tables of it use {unit.printed}."
            self._log.repair("lost_unit", slot, message)
        return unit

    def _evident_unit(self, lane: Lane, kind: str) -> Unit | None:
        if lane not in self._evident:
            unit, why = evident_unit(lane, kind, self._panel) or (None, "")
            self._evident[lane] = unit
            if unit:
                message = f"No unit is printed. The figures are in {unit.printed}, as {why}."
                self._log.repair("lost_unit", lane.slot, message)
        return self._evident[lane]

    def _order_code(self, entry: Entry) -> list[Fact]:
        """The printed order number, once for each product."""
        kept = ("series", "size", "ratio", "form", "code", "motor_kw")
        keys = {
            k: text for k, text in (self.layout.context.given | entry.keys).items() if k in kept
        }
        slot = entry.record.key_slots.get("order_code") or entry.record.key_slots.get("size")
        if slot is None or (signature := tuple(keys.items())) in self._noted:
            return []
        self._noted.add(signature)
        meaning, reading = (
            Meaning(lexicon.quantities()["order_code"]),
            {"text": entry.keys["order_code"]},
        )
        subjects = self._subjects.of(keys, meaning.quantity)
        return (
            [make_fact(self.layout, meaning, s, reading, None, slot) for s in subjects]
            if isinstance(subjects, list)
            else []
        )

    def _exact_ratio(self, record: Record, keys: dict[str, str]) -> list[Fact]:
        slot = record.key_slots.get("ratio")
        if slot is None or "(" not in slot.text or slot in self._noted:
            return []
        self._noted.add(slot)
        quantity = lexicon.quantities()["actual_ratio"]
        meaning = Meaning(quantity)
        subjects = self._subjects.of(keys, quantity)
        return [
            make_fact(
                self.layout,
                meaning,
                subject,
                {"number": parse_value(subject["exact"]).numbers[0]},
                None,
                slot,
            )
            for subject in (subjects if isinstance(subjects, list) else [])
            if subject.get("exact")
        ]


def _place(pair: tuple[Entry, Lane]) -> int:
    return pair[0].col if pair[0].bound != "max" else pair[0].col + 1


def _all_zero(entries: list[tuple[Entry, Lane]]) -> Callable[[Entry], bool]:
    """Whether torque, power and all else at an entry's keys are 0: a list's way to write a dash."""

    def is_blank(entry: Entry) -> bool:
        ratings = [
            other.slot.number
            for other, lane in entries
            if other.keys == entry.keys and lexicon.quantities()[lane.verdict.reading].by_speed
        ]
        return len(ratings) > 1 and not any(ratings)

    return is_blank
