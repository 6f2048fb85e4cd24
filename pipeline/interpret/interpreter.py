"""A document's tables to facts: the order of the steps, and the account of every cell."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain

from pipeline.interpret.facts.emitter import Emitter
from pipeline.interpret.facts.ids import finish
from pipeline.interpret.facts.keys import RATED, KeyReader, Known
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.column_roles import settle_roles
from pipeline.interpret.labels.wording import Labeller, parse_label
from pipeline.interpret.profile import Profile, rule_to_ignore
from pipeline.interpret.repair.continued import Continuations
from pipeline.interpret.repair.continued.borrowed_context import refuse_wrong_loans
from pipeline.interpret.repair.continued.parts import hand_back
from pipeline.interpret.repair.geared_slides import put_back_geared
from pipeline.interpret.repair.headers import repair_groups
from pipeline.interpret.shapes import models_across, motor_rows, rating_grid, servo_fits
from pipeline.interpret.table.account import Work, source_cells, source_table
from pipeline.interpret.table.context import ContextReader
from pipeline.interpret.table.grid import Log, Record, Row, Slot, build_rows
from pipeline.interpret.table.header import UNNAMED, names_key
from pipeline.interpret.table.layout import Layout, find_stubs, read_layout, split_halves
from pipeline.interpret.table.sections import split_sections
from pipeline.interpret.text.decimal_marks import decimal_mark
from pipeline.interpret.text.units import Unit
from pipeline.read.document import Document, Line
from pipeline.records import Fact, Finding, SourceCell, SourceTable, digest, numbered

_HEADER_ROWS = 3
_NO_LABEL = "No label says what the table's figures are."


@dataclass
class Interpretation:
    """All that a document says. `lines` and `section_lines` are each table's, as in `Context`."""

    tables: list[SourceTable]
    cells: list[SourceCell]
    facts: list[Fact]
    findings: list[Finding]
    gear_type: str | None = None
    lines: dict[str, set[int]] = field(default_factory=dict)
    section_lines: dict[str, set[int]] = field(default_factory=dict)


def interpret(catalog_id: str, document: Document, profile: Profile) -> Interpretation:
    """Give each value of a document its meaning, or a finding that says why it has none."""
    reader = KeyReader(profile, profile.decimal or decimal_mark(document.tables), Known())
    works = _prepare(catalog_id, document, reader)
    live = [work for work in works if work.layout]
    for layout in repair_groups(work.layout for work in live if work.layout):
        find_stubs(layout)
    lent = _units_by_quantity(live)

    # Ratings go first: they say which sizes, ratios and motors exist, which repairs the rest.
    rating = [work for work in live if work.layout and _rates(work.layout)]
    for work in rating:
        _read(work, reader, lent, None)
    rest = [work for work in live if not (work.layout and _rates(work.layout))]
    surveyed = {id(w): t for w in rest if w.layout and (t := motor_rows.survey(w.layout, reader))}
    varying = motor_rows.varying_columns(list(surveyed.values()))
    for work in rest:
        table = surveyed.get(id(work))
        _read(work, reader, lent, motor_rows.read_motors(table, varying) if table else None)

    for work in live:
        _give_up_if_unclear(work)
        _note_missing_speed(work, profile)
    refuse_wrong_loans(live)
    put_back_geared(live)
    for work in live:
        hand_back(work)

    facts = [fact for work in works for fact in work.facts]
    findings = finish(facts, reader.decimal)
    cells = [cell for work in works for cell in source_cells(work)]
    findings = [finding for work in works for finding in work.log.findings] + findings
    for problem in document.problems:
        findings.append(
            Finding(
                finding_id=digest(catalog_id, problem),
                catalog_id=catalog_id,
                check_name="unreadable_page",
                severity="warning",
                message=problem,
            )
        )
    headings = " ".join(line.text for table in document.tables[:3] for line in table.above)
    return Interpretation(
        [source_table(work) for work in works],
        cells,
        facts,
        findings,
        profile.gear_type or lexicon.named_in("gear_types", headings[:20000]),
        {work.log.table_id: work.context.lines for work in works},
        {work.log.table_id: work.context.section_lines for work in works},
    )


def _prepare(catalog_id: str, document: Document, reader: KeyReader) -> list[Work]:
    """Find each table's context, id and layout."""
    contexts = ContextReader(reader.profile)
    spare: list[Line] = []
    labeller = Labeller(reader.profile.labels, reader.profile.forms)
    continued = Continuations(labeller, lambda work: _lay_out(work, reader))
    parts = (split_sections(t, build_rows(t, reader.decimal), labeller) for t in document.tables)
    for table, all_rows in chain.from_iterable(parts):
        rows, titles = _without_titles(all_rows)
        top = [row for row in rows if row][:_HEADER_ROWS]
        header = " | ".join(slot.text for row in top for slot in row.values())
        words = tuple(s.text for row in top[:1] for s in row.values() if s.value.kind == "text")
        context = contexts.read([*spare, *table.above, *titles], header, words, table.page)
        # On a page, headings that stand side by side can look like a small table.
        is_heading = table.page and len(rows) <= _HEADER_ROWS + 1 and not _figures(rows)
        spare = [Line(0, cell.printed) for cell in table.cells] if is_heading else []
        work = Work(table, rows, context, Log(catalog_id, "", table.page, table.file))
        if (whole := continued.add(work)) is not work:
            contexts.resume(whole.context)
    works = continued.works
    names = (digest(w.context.caption, w.context.header_words)[:8] for w in works)
    previous = None
    for work, name in zip(works, numbered(names), strict=True):
        work.log.table_id = f"{catalog_id}:{name}"
        if work.context.ignore or not any(work.rows):
            continue
        work.layout = _lay_out(work, reader)
        for slot, message in work.breaks:
            work.log.repair("continued_table", slot, message)
        settle_roles(work.layout, reader.decimal)
        # One drawing's letters often run on over several tables, with the form named only once.
        if _is_drawing(work.layout) and not work.context.forms and previous:
            work.context.forms = previous.context.forms
        previous = work
    return works


def _lay_out(work: Work, reader: KeyReader) -> Layout:
    before = work.previous.layout if work.previous else None
    return read_layout(
        work.rows,
        work.context,
        Labeller(work.context.meanings, reader.profile.forms),
        work.log,
        reader.size_pattern,
        next((key for key in before.across if key != UNNAMED), None) if before else None,
        work.table.exact_spans,
    )


def _figures(rows: list[Row]) -> list[Slot]:
    return [slot for row in rows for slot in row.values() if slot.value.numbers]


def _is_drawing(layout: Layout) -> bool:
    caption = lexicon.quantities().get(layout.context.quantity or "")
    return layout.lettered and not (caption and caption.lettered and caption.kind != "length")


def _without_titles(rows: list[Row]) -> tuple[list[Row], list[Line]]:
    """A lone text above the header is a title, whatever the format made of it."""
    titles: list[Line] = []
    for index, row in enumerate(rows):
        slots = list(row.values())
        if len(slots) > 1:
            return rows[index:], titles
        if slots and (
            slots[0].value.numbers or (min(row) and names_key(parse_label(slots[0].text)))
        ):
            return rows[index:], titles
        titles += [Line(0, slot.cell.printed) for slot in slots]
    return rows, []


def _rates(layout: Layout) -> bool:
    labels = [heading.label for row in layout.head for heading in row]
    items = [
        row[c] for row in layout.body for c, k in layout.stubs.items() if k == "item" and c in row
    ]
    labels += [layout.labeller(slot.text) for slot in items]
    return any(label.quantity in RATED for label in labels)


def _units_by_quantity(works: list[Work]) -> dict[str, Unit]:
    """The quantities that have one and the same unit wherever a caption gives one."""
    found: dict[str, dict[float, Unit]] = defaultdict(dict)
    for context in (work.context for work in works):
        name, unit = context.quantity, context.unit
        if name and unit and lexicon.quantities()[name].kind == unit.kind:
            found[name][unit.scale] = unit
    return {name: next(iter(units.values())) for name, units in found.items() if len(units) == 1}


def _read(work: Work, reader: KeyReader, lent: dict[str, Unit], ready: list[Record] | None) -> None:
    """Make a table's facts; `ready` are its records if they have been read already."""
    assert work.layout is not None
    if work.layout.scrambled:
        for row in work.layout.body:
            values = [slot for col, slot in row.items() if col not in work.layout.stubs]
            work.log.withhold(values, "The header has more or fewer labels than there are columns.")
        return
    for layout in split_halves(work.layout):
        is_fits = servo_fits.lists_fits(layout)
        if ready is not None:
            records = ready
        elif is_fits:
            records = servo_fits.read_fits(layout)
        elif models_across.runs_across(layout):
            records = models_across.read_across(layout)
        else:
            records = rating_grid.read_down(
                layout, reader, work.previous.records if work.previous else []
            )
        work.records += records
        work.facts += Emitter(layout, reader, lent).facts(records, is_fits)


def _note_missing_speed(work: Work, profile: Profile) -> None:
    """A rating with an input power holds at one speed, and is of little use without it."""
    fact = next((f for f in work.facts if f.quantity == "input_power_kw" and not f.input_rpm), None)
    series = profile.series.get(fact.series or "") if fact else None
    if fact is None or work.log.unknown or (series and series.rated_input_rpm):
        return
    message = (
        "No heading or caption gives the input speed of these ratings, so they are published "
        f"without one. State it in profile.toml: [series.{json.dumps(fact.series)}] "
        "rated_input_rpm = SPEED"
    )
    slots = (slot for row in work.rows for slot in row.values())
    slot = next(slot for slot in slots if (slot.cell.line, slot.cell.col) == (fact.line, fact.col))
    work.log.add("no_speed", "warning", slot, message)


def _give_up_if_unclear(work: Work) -> None:
    """Of a table that is not understood, publish nothing and report only that."""
    assert work.layout is not None
    values: dict[object, set[float | None]] = defaultdict(set)
    for fact in work.facts if work.log.unknown else []:
        if lexicon.quantities()[fact.quantity].several:
            continue
        values[fact.key, fact.form, fact.motor_kw, fact.code, fact.printed_unit].add(fact.value)
    # Two values for one key show that an unknown label is a key.
    has_values = any(not fact.mark for fact in work.facts) or (work.facts and not work.log.unknown)
    if has_values and all(len(found) == 1 for found in values.values()):
        return
    figures = _figures(work.rows)
    if not figures or (
        not work.log.unknown and any(h.label.ignored for row in work.layout.head for h in row)
    ):
        return
    work.facts = []
    work.log.findings = [f for f in work.log.findings if f.check_name == "unknown_label"]
    work.log.unassigned.update(slot.cell for slot in _figures(work.layout.body))
    if not work.log.unknown:
        first = next(slot for row in work.rows for slot in row.values())
        cause = next(iter(work.log.causes), _NO_LABEL)
        work.log.not_understood(first, figures, cause, rule_to_ignore("header", first.text))
