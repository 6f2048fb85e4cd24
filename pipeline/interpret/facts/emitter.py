"""Records to facts: one for each value and each thing that its keys name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from pipeline.interpret.facts.keys import OUTPUT_SPEED, Fields, KeyReader
from pipeline.interpret.facts.subjects import Subjects
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.meaning import Meaning, Unclear, find_meaning, unknown_label
from pipeline.interpret.labels.wording import Label, find_forms
from pipeline.interpret.table.grid import Record, Slot
from pipeline.interpret.table.header import LISTED
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.ratios import parse_ratios
from pipeline.interpret.text.units import Unit, parse_unit, warehouse_unit
from pipeline.interpret.text.values import Number, in_two_units, parse_value
from pipeline.records import Fact

_MARKS = {"-": "not_offered", "--": "not_offered", "/": "not_offered", "×": "not_offered"}
_SUBJECT_FIELDS = (
    *("series", "size", "ratio", "form", "motor_kw", "frequency_hz", "code"),
    *("motor_maker", "motor_series", "motor_model", "motor_rpm"),
)
_SPACED = re.compile(r"\d+(?: \d+)+")
_STAGES = re.compile(r"\d stages?")
_OFFERED = "●○◎✓"
_FRACTION, _PERCENT = Unit("", "fraction", 1.0), Unit("%", "fraction", 0.01)


@dataclass
class Emitter:
    """Makes the facts of one layout. `lent` are units that sibling tables print for a quantity."""

    layout: Layout
    reader: KeyReader
    lent: dict[str, Unit]

    def __post_init__(self) -> None:
        self._log = self.layout.log
        self._meanings: dict[object, Meaning | Unclear] = {}
        self._subjects = Subjects(self.layout, self.reader, self._log.catalog_id)
        self._noted: set[object] = set()

    def facts(self, records: list[Record], is_fits: bool = False) -> list[Fact]:
        """The facts of the records, in reading order."""
        facts: list[Fact] = []
        for record in records:
            lost: list[Slot] = []
            start = len(facts)
            for col, slot in sorted(record.values.items()):
                source, bound = self._range_column(col)
                labels = [h.label for h in self.layout.paths.get(source, [])] + record.labels
                if any(label.ignored for label in labels):
                    continue
                keys = {
                    OUTPUT_SPEED if key == "output_rpm" else key: text
                    for label in labels
                    for key, text in label.given.items()
                } | record.keys
                if col in record.column_sizes:
                    keys["size"] = record.column_sizes[col]
                found = (
                    self._fit(keys, slot) if is_fits else self._value(keys, labels, source, slot)
                )
                if isinstance(found, Unclear):
                    self._not_understood(found, slot)
                elif found is None:
                    lost.append(slot)
                else:
                    facts += [replace(fact, bound=bound) for fact in found] if bound else found
            if lost:
                self._log.withhold(lost, self._why_lost(record))
            if not lost and record.values:
                facts += self._exact_ratio(record)
            self.reader.known.learn(facts[start:])
        return facts

    def _why_lost(self, record: Record) -> str:
        ratio = record.keys.get("ratio")
        if ratio and not self.reader.read("ratio", ratio, self.layout.labeller):
            is_open = self.reader.decimal == "?" and re.search(r"\d[.,]\d", ratio)
            hint = ' Set decimal = "," or "." in profile.toml.' if is_open else ""
            return f"“{ratio}” cannot be read as a reduction ratio.{hint}"
        return "The size, ratio or heading of these values cannot be read."

    def _range_column(self, col: int) -> tuple[int, str | None]:
        """Two columns under one heading are a range's ends, where the quantity is a range."""
        paths = self.layout.paths
        caption = lexicon.quantities().get(self.layout.context.quantity or "")
        if caption is None or not caption.ranged:
            return col, None
        if not paths.get(col) and paths.get(col - 1):
            return col - 1, "max"
        is_left = col + 1 in self.layout.value_columns and not paths.get(col + 1)
        return col, "min" if is_left else None

    def _not_understood(self, unclear: Unclear, slot: Slot) -> None:
        if slot.value.numbers or slot.text[0].isdigit():
            label = self.layout.slot_of(unclear.label) or slot
            self._log.not_understood(label, [slot], unclear.cause, unclear.fix)

    def _value(
        self, keys: dict[str, str], labels: list[Label], col: int, slot: Slot
    ) -> list[Fact] | Unclear | None:
        context = self.layout.context
        if (
            self.layout.head
            and not self.layout.paths.get(col)
            and self.layout.column_of("item") != 0
        ):
            return None
        keys = context.given | keys
        if " " in slot.text and all(
            _SPACED.fullmatch(t) for t in (slot.text, keys.get("ratio", ""))
        ):
            # Beside the ratios `5 10`, `140 136` need not be one figure in thousands.
            return None
        signature = (tuple(label.text for label in labels), tuple(keys))
        if signature not in self._meanings:
            self._meanings[signature] = find_meaning(labels, context, set(keys))
            self._note_contradictions(labels)
        meaning = self._meanings[signature]
        if isinstance(meaning, Unclear):
            return meaning
        subjects = self._subjects.of(keys, meaning.quantity)
        if not isinstance(subjects, list):
            return subjects
        readings = list(self._readings(meaning, keys, slot))
        kind = meaning.quantity.kind
        unit = slot.value.unit or meaning.unit or self._default_unit(meaning, col, slot)
        unit = unit and (unit.of_kind(kind) or unit)
        if kind not in ("text", "number") and not all("mark" in r for r in readings):
            if unit is None or unit.kind != kind:
                text = next(
                    (a.text for a in reversed(labels) if not a.given), context.caption or ""
                )
                if meaning.quantity.lettered and not self._is_drawing():
                    return unknown_label(text)
                fix = f'[units] {meaning.quantity.name} = "UNIT"'
                name = "its drawing letters" if meaning.quantity.lettered else f"“{text}”"
                return Unclear(text, f"No known unit is printed for {name}.", fix)
        else:
            unit = unit if unit and unit.kind == kind else None
        if slot.value.numbers and slot.text[-1] in "*※†":
            message = "The figure has a footnote mark. It is published without it; read the note."
            self._log.add("footnote", "info", slot, message)
        facts = []
        for subject, reading in product(subjects, readings):
            forms = reading.get("forms") or meaning.forms or [subject.get("form")]
            if forms == [None]:
                forms = context.forms or forms
            facts += [
                self._fact(meaning, subject | {"form": f}, reading, reading.get("unit", unit), slot)
                for f in forms
            ]
        return facts

    def _is_drawing(self) -> bool:
        """A letter or two may as well be symbols that the vocabulary lacks."""
        letters = {h.label.symbol for row in self.layout.head for h in row if h.label.is_letter}
        return len(letters) > 2 or self.layout.context.quantity is not None or not letters

    def _note_contradictions(self, labels: list[Label]) -> None:
        for label in labels:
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

    def _readings(self, meaning: Meaning, keys: dict[str, str], slot: Slot) -> Iterator[Fields]:
        """What the cell says: a number, each end of a range, a number a form, a mark or a code."""
        value = slot.value
        if LISTED in keys and slot.text in _OFFERED:
            numbers = parse_value(keys[LISTED], self.reader.decimal).numbers
            yield {"number": numbers[0]} if numbers else {"text": keys[LISTED]}
        elif slot.text in self.reader.profile.marks:
            yield {"mark": self.reader.profile.marks[slot.text]}
        elif value.mark:
            yield {"mark": _MARKS.get(value.mark, "see_note")}
        elif meaning.quantity.kind == "text":
            yield {"text": slot.text}
        elif both := in_two_units(slot.text, self.reader.decimal, meaning.second_unit):
            first, second, unit = both
            yield {"number": first}
            if unit.kind == meaning.quantity.kind:
                yield {"number": second, "unit": unit}
        elif meaning.quantity.name == "actual_ratio" and value.kind == "text":
            ratios = parse_ratios(slot.text, self.reader.decimal) or ()
            figure = parse_value(f"{ratios[0][0]:.10g}").numbers if len(ratios) == 1 else ()
            yield {"number": figure[0]} if figure else {"text": slot.text}
        elif len(value.numbers) == 2:
            yield from (
                {"number": n, "bound": b}
                for n, b in zip(value.numbers, ("min", "max"), strict=True)
            )
        elif value.numbers:
            yield {"number": value.numbers[0], "aside": value.aside}
        else:
            yield from self._by_form(slot.text) or [{"text": slot.text}]

    def _by_form(self, text: str) -> list[Fields]:
        """Several values in one cell, each beside the name of its form."""
        pieces = re.split(r"(?<![^ ])(\d+(?:\.\d+)?)(?![^ ])", text)
        words = pieces[0:-1:2] if pieces[0] else pieces[2::2]
        forms = [find_forms(self.reader.profile.forms, [piece]) for piece in words]
        pairs = zip(pieces[1::2], forms, strict=True) if all(forms) else ()
        return [{"number": parse_value(n).numbers[0], "forms": f} for n, f in pairs]

    def _fit(self, keys: dict[str, str], slot: Slot) -> list[Fact] | Unclear | None:
        context = self.layout.context
        meaning = Meaning(lexicon.quantities()["motor_fit"], None, None, None, None, (), None, ())
        motor = {"motor_maker": context.motor_maker, "motor_series": context.motor_series}
        if slot.value.mark:
            return []
        if "size" in keys:
            found = [(keys | {"code": slot.text}, None)]
        else:
            # A mark holds for the size that it stands before.
            sizes = re.findall(r"([^\w\s]?) ?(\w+)", slot.text)
            found = [(keys | {"size": size}, mark) for mark, size in sizes]
        facts = []
        for own, mark in found:
            subjects = self._subjects.of(own, meaning.quantity)
            if not isinstance(subjects, list):
                return subjects
            meant = self.reader.profile.marks.get(mark, "see_note") if mark else None
            reading = {"text": own.get("code"), "mark": meant}
            facts += [self._fact(meaning, motor | s, reading, None, slot) for s in subjects]
        return facts

    def _exact_ratio(self, record: Record) -> list[Fact]:
        slot = record.key_slots.get("ratio")
        if slot is None or "(" not in slot.text or slot in self._noted:
            return []
        self._noted.add(slot)
        quantity = lexicon.quantities()["actual_ratio"]
        meaning = Meaning(quantity, None, None, None, None, (), None, ())
        subjects = self._subjects.of(record.keys, quantity)
        return [
            self._fact(
                meaning, subject, {"number": parse_value(subject["exact"]).numbers[0]}, None, slot
            )
            for subject in (subjects if isinstance(subjects, list) else [])
            if subject.get("exact")
        ]

    def _fact(
        self, meaning: Meaning, subject: Fields, reading: Fields, unit: Unit | None, slot: Slot
    ) -> Fact:
        quantity = meaning.quantity
        number: Number | None = reading.get("number")
        aside, bracketed = reading.get("aside"), self.layout.context.bracketed
        if aside and bracketed and (subject.get("form") or "").endswith(bracketed):
            number = next(iter(parse_value(aside).numbers), number)
        scale = unit.scale if unit else 1.0
        has_unit = quantity.kind not in ("text", "number")
        conditions = [*meaning.conditions, *subject["conditions"]]
        if conditions and subject.get("ratio"):
            # A ratio has one number of stages.
            conditions = [each for each in conditions if not _STAGES.fullmatch(each)]
        about: Fields = {name: subject.get(name) for name in _SUBJECT_FIELDS}
        return Fact(
            catalog_id=self._log.catalog_id,
            quantity=quantity.name,
            value=float(f"{number.value * scale:.12g}") if number else None,
            resolution=float(f"{number.step * scale:.12g}") if number else None,
            unit=warehouse_unit(quantity.kind) if has_unit else None,
            printed_unit=(unit.printed or None) if unit else None,
            scale=scale,
            table_id=self._log.table_id,
            page=slot.cell.page or self._log.page,
            line=slot.cell.line,
            col=slot.cell.col,
            printed=slot.cell.printed,
            file=self._log.file,
            confidence=slot.cell.confidence,
            input_rpm=None if quantity.fixed else subject.get("input_rpm"),
            part=meaning.part,
            symbol=meaning.symbol,
            fit=slot.value.fit or meaning.fit,
            condition="; ".join(conditions) or None,
            bound=reading.get("bound", meaning.bound),
            text=reading.get("text", slot.text if aside else None),
            mark=reading.get("mark"),
            **about,
        )
