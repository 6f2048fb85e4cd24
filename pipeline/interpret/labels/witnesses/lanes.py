"""Lanes, the columns or rows of values under one label, and what is said of them."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median
from typing import Literal, NamedTuple

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label
from pipeline.interpret.table.entries import Entry
from pipeline.interpret.table.grid import Slot
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.units import Unit
from pipeline.interpret.text.values import Value, figure_in, figures_in

UNRELATED = "unrelated"
"""The reading of what is no figure of the reducer."""

PROOF, WHOLE, VETO = 4.0, 8.0, -math.inf
"""The points that prove a reading; those of wholly understood words; those that rule it out."""

RATING = "output_torque_nm"
"""The reading of the torque that a reducer is rated for, at a speed or not."""

TIERS = (RATING, "peak_torque_nm", "emergency_torque_nm")

CORE = (
    *(*TIERS, "input_torque_nm", "input_power_kw", "motor_kw", "efficiency", "input_rpm"),
    *("max_input_rpm", "avg_input_rpm", "output_rpm", "radial_load_n", "thrust_load_n"),
    *("mass_kg", "backlash_arcmin", "inertia_kgm2", "stiffness_nm_per_rad"),
)
"""The readings that a unit alone can suggest, the commoner of a kind first."""

_ELECTRICAL = ("voltage", "current", "resistance", "inductance")
_SAMPLE = 80


class Testimony(NamedTuple):
    """What one witness says of one reading of a lane."""

    lane: "Lane"
    reading: str
    points: float
    reason: str


@dataclass(frozen=True)
class Verdict:
    """What a lane is. `evidence` is empty where its words alone say so.

    `choices` are the readings of a likely lane, best first. `is_revised` says that the rest of the
    table changed what its words say; `waits_on_caption`, that only the caption is in doubt.
    """

    state: Literal["proven", "likely", "unrelated"]
    reading: str = UNRELATED
    evidence: str = ""
    choices: tuple[str, ...] = ()
    is_revised: bool = False
    waits_on_caption: bool = False


@dataclass(eq=False)
class Lane:
    """The values of one table that have the same labels, apart from labels that state a key."""

    layout: Layout
    labels: tuple[Label, ...]
    decimal: str
    entries: list[Entry] = field(default_factory=list)
    heard: list[Testimony] = field(default_factory=list)
    verdict: Verdict = Verdict("unrelated")
    understood: str | None = None
    """The reading that its words alone give, unless that has been ruled out."""
    _points: dict[str, float] = field(default_factory=dict)

    @cached_property
    def name(self) -> str:
        """Its labels in one text, as a profile names them."""
        return " | ".join(label.text for label in self.labels)

    @cached_property
    def worded(self) -> tuple[Label, ...]:
        """Its labels, or in their place what the profile says of them all."""
        answer = self.layout.labeller.answer(self.name) if len(self.labels) > 1 else None
        if answer is None:
            return self.labels
        units = [label.unit for label in self.labels if label.unit]
        return (replace(answer, unit=answer.unit or next(reversed(units), None), given={}),)

    @cached_property
    def slot(self) -> Slot:
        """The cell of its most telling label, or else of its first value."""
        telling = sorted(self.labels, key=lambda a: (bool(a.unknown), bool(a.quantity)))
        return (self.layout.slot_of(telling[-1].text) if telling else None) or self.entries[0].slot

    @cached_property
    def sample(self) -> list[Entry]:
        """Enough of its entries to judge it by, in runs from all over the table."""
        step = len(self.entries) // _SAMPLE * 8
        if step <= 8:
            return self.entries
        return [e for at in range(0, len(self.entries), step) for e in self.entries[at : at + 8]]

    @cached_property
    def texts(self) -> list[str]:
        """The sample's cells, less those with only a mark."""
        return [entry.slot.text for entry in self.sample if not entry.slot.value.mark]

    def value(self, entry: Entry) -> Value:
        """An entry's figure, or the first of its list."""
        if entry.slot.value.kind != "text":
            return entry.slot.value
        value = figure_in(entry.slot.text, self.decimal)
        listed = [] if value.numbers else figures_in(entry.slot.text, self.decimal)
        return listed[0][1] if listed else value

    @cached_property
    def unit(self) -> Unit | None:
        """The unit of its cells, or else of its labels. A lone letter may be no unit."""
        in_cells = Counter(unit for e in self.sample if (unit := self.value(e).unit))
        if 2 * in_cells.total() >= len(self.numbers) and in_cells:
            return in_cells.most_common(1)[0][0]
        units = [a for a in reversed(self.worded) if a.unit]
        units.sort(key=lambda label: label.symbol == label.text)
        return units[0].unit if units else None

    @cached_property
    def numbers(self) -> list[float]:
        """The sample's figures as printed."""
        return [value.numbers[0].value for e in self.sample if (value := self.value(e)).numbers]

    def figure(self, entry: Entry) -> float | None:
        """An entry's figure in the warehouse's unit, as far as its unit is known."""
        value = self.value(entry)
        unit = value.unit or self.unit
        return value.numbers[0].value * (unit.scale if unit else 1) if value.numbers else None

    @cached_property
    def typical(self) -> float | None:
        """The median of its figures that are not zero."""
        figures = [figure for entry in self.sample if (figure := self.figure(entry))]
        return median(figures) if figures else None

    @cached_property
    def qualifiers(self) -> frozenset[str]:
        """The qualifiers in all its labels."""
        return frozenset().union(*(label.qualifiers for label in self.labels))

    @property
    def unexplained(self) -> bool:
        """Whether its labels hold words that no language's file has."""
        return any(label.stray for label in self.worded)

    @cached_property
    def _by_point(self) -> dict[int, list[Entry]]:
        found = defaultdict(list)
        for entry in self.entries:
            found[entry.point].append(entry)
        return found

    def beside(self, other: Entry) -> Entry | None:
        """Its entry for the same product and the same keys as another lane's."""
        for entry in self._by_point.get(other.point, ()):
            if all(other.keys.get(key, text) == text for key, text in entry.keys.items()):
                return entry
        return None

    def hear(self, testimony: Testimony) -> None:
        """Take in what a witness says."""
        self.heard.append(testimony)
        self._points[testimony.reading] = self.points(testimony.reading) + testimony.points
        whole = (each.reading for each in self.heard if each.points == WHOLE)
        self.understood = next((each for each in whole if self.points(each) >= WHOLE), None)

    def points(self, reading: str) -> float:
        """What has been said of a reading so far."""
        return self._points.get(reading, 0)

    def is_proven(self, *readings: str) -> bool:
        """Whether its verdict is one of these readings."""
        return self.verdict.state == "proven" and self.verdict.reading in readings

    def has_kind(self, kind: str) -> bool:
        """Whether its unit is, or may stand for, one of a kind."""
        return self.unit is not None and self.unit.of_kind(kind) is not None

    @property
    def is_electrical(self) -> bool:
        """Whether its figures are volts, amperes or ohms, of no part that is named apart."""
        quantity = lexicon.quantities().get(self.understood or "")
        is_letter = any(label.is_letter and label.text != "V" for label in self.labels)
        # 63A is a motor's frame.
        is_frame = all(re.fullmatch(r"\d{2,3}[A-D]", text) for text in self.texts)
        is_other = is_letter or is_frame or (quantity is not None and quantity.table != "motors")
        return self.unit is not None and self.unit.kind in _ELECTRICAL and not is_other

    @property
    def is_under_motor(self) -> bool:
        """Whether a label of its own, "Motor", heads it."""
        return any(a.keys == ("motor_kw",) and not a.unit for a in self.labels[:-1]) and not any(
            label.given for label in self.labels
        )


@dataclass
class Panel:
    """The lanes that are judged together: a table's, or those of one product's data sheets.

    `proven_elsewhere` holds the readings that earlier tables of the document proved, by label.
    `key_evidence` says how its keys were proven, where their words did not do it.
    """

    lanes: list[Lane]
    reader: KeyReader
    proven_elsewhere: dict[str, str]
    key_evidence: list[str] = field(default_factory=list)

    @cached_property
    def keys(self) -> set[str]:
        """The keys that its headings, key columns and captions give."""
        given = (lane.layout.context.given for lane in self.lanes)
        return set().union(*given, *(e.keys for lane in self.lanes for e in lane.sample))

    def proven(self, *readings: str) -> list[Lane]:
        """The lanes whose verdict is one of these readings."""
        return [lane for lane in self.lanes if lane.is_proven(*readings)]

    def understood(self, *readings: str) -> list[Lane]:
        """The lanes whose words alone give one of these readings."""
        return [lane for lane in self.lanes if lane.understood in readings]

    @property
    def is_driven(self) -> bool:
        """Whether electrical figures show that a motor is part of the product."""
        return any(lane.is_electrical and not lane.is_under_motor for lane in self.lanes)


def lanes_of(layout: Layout, entries: list[Entry], decimal: str) -> list[Lane]:
    """A table's entries by their labels. Those that the profile ignores are in no lane."""
    lanes: dict[tuple[str, ...], Lane] = {}
    by_labels: dict[tuple[int, ...], Lane] = {}
    for entry in entries:
        same = tuple(map(id, entry.labels))
        if same not in by_labels:
            labels = tuple(label for label in entry.labels if not _only_states_key(label))
            name = tuple(f"{a.text}{a.keys}{a.quantity}" for a in labels)
            by_labels[same] = lanes.setdefault(name, Lane(layout, labels, decimal))
        by_labels[same].entries.append(entry)
    return [lane for lane in lanes.values() if not any(label.ignored for label in lane.worded)]


def _only_states_key(label: Label) -> bool:
    said = (label.quantity, label.unknown, label.unit, label.symbol, label.part, label.conditions)
    return bool(label.given) and not any(said)


def as_reading(name: str) -> str:
    """A rated torque is one reading, whether or not a speed goes with it."""
    return RATING if name == "rated_torque_nm" else name


def matters(reading: str) -> bool:
    """Whether a reading bears on which reducer is chosen."""
    quantity = lexicon.quantities().get(reading)
    return reading in CORE or (quantity is not None and quantity.table in ("ratings", "reducers"))
