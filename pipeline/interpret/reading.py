"""One table, or one product's data sheets, from its layout to its facts."""

from collections import defaultdict
from dataclasses import dataclass, field

from pipeline.interpret.facts.asking import about_meaning, said
from pipeline.interpret.facts.emitter import Emitter
from pipeline.interpret.facts.fits import fit_facts
from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.facts.row_keys import give_keys, value_lanes
from pipeline.interpret.labels.witnesses import judge
from pipeline.interpret.labels.witnesses.lanes import Lane, Panel, lanes_of
from pipeline.interpret.repair.unit_columns import take_unit_columns
from pipeline.interpret.shapes import data_sheet, flat_list, models_across, rating_grid, servo_fits
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.entries import entries_of
from pipeline.interpret.table.grid import Record
from pipeline.interpret.table.layout import Layout, split_halves
from pipeline.interpret.text.units import Unit
from pipeline.records import Reading

_NEEDED_KEYS = ("ratio", "size", "model")

Read = tuple[Work, Layout, list[Record]]


@dataclass
class TableReader:
    """Reads the tables of one document. `lent` are units that its captions give a quantity."""

    reader: KeyReader
    lent: dict[str, Unit]
    proven: dict[str, str] = field(default_factory=dict)

    def read_table(self, work: Work, ready: list[Record] | None) -> None:
        """Make a table's facts; `ready` are its records if they have been read already."""
        assert work.layout is not None
        if work.layout.scrambled:
            why = "The header has more or fewer labels than there are columns."
            for row in work.layout.body:
                work.log.withhold((s for c, s in row.items() if c not in work.layout.stubs), why)
            return
        take_unit_columns(work.layout)
        for layout in split_halves(work.layout):
            if ready is None and servo_fits.lists_fits(layout):
                work.facts += fit_facts(layout, servo_fits.read_fits(layout), self.reader)
                continue
            for records in self._records(work, layout) if ready is None else [ready]:
                self._read_together([(work, layout, records)])
                work.records += records

    def read_sheets(self, works: list[Work]) -> None:
        """The data sheets of one product are one panel: its ratio may stand in any of them."""
        self._read_together(
            [
                (work, work.layout, list(data_sheet.read_sheet(work.rows, work.layout.labeller)))
                for work in works
                if work.layout
            ]
        )

    def _records(self, work: Work, layout: Layout) -> list[list[Record]]:
        """The shape comes first, since each has its own rules."""
        if models_across.runs_across(layout):
            return [models_across.read_across(layout)]
        if flat_list.is_flat(layout):
            return flat_list.read_flat(layout)
        facing = work.previous.records if work.previous else []
        return [rating_grid.read_down(layout, self.reader, facing)]

    def _read_together(self, tables: list[Read]) -> None:
        decimal = self.reader.decimal
        lanes = [lanes_of(a, entries_of(a, records, decimal), decimal) for _, a, records in tables]
        panel = Panel([lane for own in lanes for lane in own], self.reader, self.proven)
        if not panel.lanes:
            return
        judge(panel)
        for lane in (each for each in panel.lanes if each.texts):
            lane.layout.log.readings.setdefault(lane.name, _reading(lane))
        waiting = _waits_for_key(panel)
        if not waiting:
            give_keys(panel)
        for (work, layout, records), own in zip(tables, lanes, strict=True):
            _report(layout, own, panel)
            proven = [lane for lane in value_lanes(panel) if lane.layout is layout]
            if waiting:
                slots = [entry.slot for lane in proven for entry in lane.entries]
                layout.log.ask(
                    about_meaning(waiting, panel),
                    (waiting if waiting in own else own[0]).slot,
                    slots,
                )
            else:
                work.facts += Emitter(layout, self.reader, self.lent).facts(records, proven, panel)


def _reading(lane: Lane) -> Reading:
    verdict, log = lane.verdict, lane.layout.log
    return Reading(
        table_id=log.table_id,
        catalog_id=log.catalog_id,
        label=lane.name,
        verdict=verdict.state,
        reading=None if verdict.state == "unrelated" else said(verdict.reading),
        unit=lane.unit.printed if lane.unit else None,
        evidence=verdict.evidence or None,
        line=lane.slot.cell.line,
        col=lane.slot.cell.col,
        value_count=len(lane.entries),
    )


def _waits_for_key(panel: Panel) -> Lane | None:
    """A lane that is likely the ratio or the size, without which no value has a place."""
    for lane in (each for each in panel.lanes if each.verdict.state == "likely"):
        reading = lane.verdict.reading
        is_first = lane.verdict.choices[:1] == (reading,)
        if reading in _NEEDED_KEYS and is_first and not panel.proven(reading):
            return lane
    return None


def _report(layout: Layout, lanes: list[Lane], panel: Panel) -> None:
    """Ask about the likely lanes, and remark on the unrelated and the revised ones."""
    unrelated: dict[str, list[Lane]] = defaultdict(list)
    revised: dict[str, Lane] = {}
    for lane in lanes:
        verdict = lane.verdict
        if verdict.state == "likely":
            slots = [entry.slot for entry in lane.entries if not entry.slot.value.mark]
            layout.log.ask(about_meaning(lane, panel), lane.slot, slots)
        elif verdict.state == "unrelated" and lane.numbers:
            unrelated[
                verdict.evidence.split(";")[0] if verdict.evidence.startswith("they") else ""
            ].append(lane)
        elif verdict.is_revised:
            revised.setdefault(verdict.evidence, lane)
    for whose, found in unrelated.items():
        why = (
            f"These are no figures of the reducer: {whose}."
            if whose
            else "These give no figure that is kept."
        )
        slots = [entry.slot for lane in found for entry in lane.entries]
        layout.log.leave_out([lane.slot for lane in found], slots, why)
    for why, lane in revised.items():
        layout.log.repair("column_role", lane.slot, why)
