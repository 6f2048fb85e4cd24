"""A document's tables to facts: the order of the steps, and the account of every cell."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass, field

from pipeline.interpret import across, down, fits, lexicon, motors
from pipeline.interpret.context import Context, ContextReader
from pipeline.interpret.emit import Emitter
from pipeline.interpret.finish import finish
from pipeline.interpret.grid import Log, Record, Row, build_rows
from pipeline.interpret.header import UNNAMED, by_formula, names_key
from pipeline.interpret.keys import RATED, KeyReader, Known
from pipeline.interpret.labels import Labeller, parse_label
from pipeline.interpret.layout import Layout, read_layout, split_halves
from pipeline.interpret.normalise import plain
from pipeline.interpret.profile import Profile
from pipeline.interpret.regroup import regroup
from pipeline.interpret.units import Unit
from pipeline.interpret.values import decimal_mark
from pipeline.read.document import Document, Line, Table
from pipeline.records import Fact, Finding, SourceCell, SourceTable, digest, numbered

_HEADER_ROWS = 3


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


@dataclass
class _Work:
    """One table on its way."""

    table: Table
    rows: list[Row]
    context: Context
    log: Log
    layout: Layout | None = None
    records: list[Record] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    previous: "_Work | None" = None


def interpret(catalog_id: str, document: Document, profile: Profile) -> Interpretation:
    """Give each value of a document its meaning, or a finding that says why it has none."""
    texts = (plain(cell.printed) for table in document.tables for cell in table.cells)
    reader = KeyReader(profile, profile.decimal or decimal_mark(texts), Known())
    works = _prepare(catalog_id, document, reader)
    live = [work for work in works if work.layout]
    regroup([work.layout for work in live if work.layout])
    lent = _units_by_quantity(live)

    # Ratings go first: they say which sizes, ratios and motors exist, which repairs the rest.
    rating = [work for work in live if work.layout and _rates(work.layout)]
    for work in rating:
        _read(work, reader, lent, {})
    rest = [work for work in live if not (work.layout and _rates(work.layout))]
    surveyed = {id(w): t for w in rest if w.layout and (t := motors.survey(w.layout, reader))}
    varying = motors.varying_columns(list(surveyed.values()))
    for work in rest:
        table = surveyed.get(id(work))
        _read(work, reader, lent, {"records": motors.read_motors(table, varying)} if table else {})

    facts = [fact for work in works for fact in work.facts]
    findings = finish(facts, reader.decimal)
    cells = [cell for work in works for cell in _account(work)]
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
        [_summary(work) for work in works],
        cells,
        facts,
        findings,
        profile.gear_type or lexicon.named_in("gear_types", headings[:20000]),
        {work.log.table_id: work.context.lines for work in works},
        {work.log.table_id: work.context.section_lines for work in works},
    )


def _prepare(catalog_id: str, document: Document, reader: KeyReader) -> list[_Work]:
    """Find each table's context, id and layout."""
    contexts = ContextReader(reader.profile)
    works: list[_Work] = []
    for table in document.tables:
        rows, titles = _without_titles(build_rows(table, reader.decimal))
        top = [row for row in rows if row][:_HEADER_ROWS]
        header = " | ".join(slot.text for row in top for slot in row.values())
        words = tuple(s.text for row in top[:1] for s in row.values() if s.value.kind == "text")
        context = contexts.read([*table.above, *titles], header, words)
        works.append(_Work(table, rows, context, Log(catalog_id, "", table.page)))
    names = (digest(w.context.caption, w.context.header_words)[:8] for w in works)
    previous = None
    for work, name in zip(works, numbered(names), strict=True):
        work.log.table_id = f"{catalog_id}:{name}"
        if work.context.ignore or not any(work.rows):
            continue
        if previous and previous.context.series == work.context.series:
            work.previous = previous if _quantities(work) & _quantities(previous) else None
        work.layout = _lay_out(work, reader, previous.layout if previous else None)
        caption = lexicon.quantities().get(work.context.quantity or "")
        is_drawing = work.layout.lettered and not (
            caption and caption.lettered and caption.kind != "length"
        )
        if is_drawing and not work.context.forms and previous:
            work.context.forms = previous.context.forms
        previous = work
    return works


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


def _quantities(work: _Work) -> set[str]:
    """The quantities that a table's first rows name."""
    top = [row for row in work.rows if row][: 2 * _HEADER_ROWS]
    labels = (
        by_formula(parse_label(s.text))
        for row in top
        for s in row.values()
        if s.value.kind == "text"
    )
    return {label.quantity for label in labels if label.quantity}


def _lay_out(work: _Work, reader: KeyReader, last: Layout | None) -> Layout:
    labeller = Labeller(work.context.meanings, reader.profile.forms)
    before = work.previous.layout if work.previous else None
    continued = next((key for key in before.across if key != UNNAMED), None) if before else None
    layout = read_layout(
        work.rows,
        work.context,
        labeller,
        work.log,
        reader.size_pattern,
        continued,
        work.table.exact_spans,
    )
    if last:
        _continue(layout, last, work)
    return layout


def _continue(layout: Layout, before: Layout, work: _Work) -> None:
    """Join a table to the one it continues: on the next page, or on the facing one."""
    rows = [row for row in work.rows if row]
    figures = sum(bool(slot.value.numbers) for slot in rows[0].values())
    labels = [layout.labeller(slot.text) for slot in rows[0].values() if slot.value.kind == "text"]
    words = any(label.keys for label in labels) or (len(layout.head) > 1 and _quantities(work))
    width = {col for row in rows for col in row}
    if 2 * figures > len(rows[0]) and not words and max(width) == max(before.occupied, default=-1):
        # Its header stands on the page before, and perhaps the label of its first rows too.
        layout.head, layout.paths, layout.stubs = before.head, before.paths, before.stubs
        layout.body = work.rows
        layout.context.quantity, layout.context.unit = before.context.quantity, before.context.unit
        work.log.findings.clear()
        work.log.repair(
            "continued_table",
            next(iter(rows[0].values())),
            "The table continues the one before it, under its header.",
        )
        return
    if not layout.stubs and work.previous and before.stubs and len(layout.body) == len(before.body):
        start = len(layout.paths)
        layout.stubs = {start + col: key for col, key in before.stubs.items()}
        layout.paths |= {start + col: before.paths[col] for col in range(max(before.stubs) + 1)}
        layout.body = [
            row | {start + col: slot for col, slot in theirs.items() if col in before.stubs}
            for row, theirs in zip(layout.body, before.body, strict=True)
        ]
        work.log.repair(
            "continued_table",
            layout.head[0][0].slot,
            "The table has no key columns; it takes those of the facing table, row by row.",
        )


def _rates(layout: Layout) -> bool:
    labels = [heading.label for row in layout.head for heading in row]
    items = [
        row[c] for row in layout.body for c, k in layout.stubs.items() if k == "item" and c in row
    ]
    labels += [layout.labeller(slot.text) for slot in items]
    return any(label.quantity in RATED for label in labels)


def _units_by_quantity(works: list[_Work]) -> dict[str, Unit]:
    """The quantities that have one and the same unit wherever a caption gives one."""
    found: dict[str, dict[float, Unit]] = defaultdict(dict)
    for context in (work.context for work in works):
        name, unit = context.quantity, context.unit
        if name and unit and lexicon.quantities()[name].kind == unit.kind:
            found[name][unit.scale] = unit
    return {name: next(iter(units.values())) for name, units in found.items() if len(units) == 1}


def _read(
    work: _Work, reader: KeyReader, lent: dict[str, Unit], ready: dict[str, list[Record]]
) -> None:
    assert work.layout is not None
    if work.layout.scrambled:
        for row in work.layout.body:
            values = [slot for col, slot in row.items() if col not in work.layout.stubs]
            work.log.withhold(values, "The header has more or fewer labels than there are columns.")
        return
    for layout in split_halves(work.layout):
        is_fits = fits.lists_fits(layout)
        if ready:
            records = ready["records"]
        elif is_fits:
            records = fits.read_fits(layout)
        elif across.runs_across(layout):
            records = across.read_across(layout)
        else:
            records = down.read_down(layout, reader, work.previous.records if work.previous else [])
        work.records += records
        work.facts += Emitter(layout, reader, lent, work.log.catalog_id).facts(records, is_fits)
    figures = [slot for row in work.rows for slot in row.values() if slot.value.numbers]
    has_ignored = any(h.label.ignored for row in work.layout.head for h in row)
    if figures and not (work.facts or work.log.unassigned or has_ignored):
        first = next(slot for row in work.rows for slot in row.values())
        fix = f'[[rules]] header = {json.dumps("^" + re.escape(first.text), ensure_ascii=False)}, ignore = "REASON"'
        work.log.not_understood(first, figures, "No label says what the table's figures are.", fix)


def _status(work: _Work) -> tuple[str, str | None]:
    if work.context.ignore:
        return "ignored", work.context.ignore
    if work.log.unknown:
        return "unmapped", " ".join(work.log.unknown)
    if work.facts or work.log.unassigned:
        return "mapped", None
    return "ignored", "It holds no figures."


def _summary(work: _Work) -> SourceTable:
    status, reason = _status(work)
    return SourceTable(
        table_id=work.log.table_id,
        catalog_id=work.log.catalog_id,
        page=work.table.page,
        first_line=work.table.first_line,
        caption=work.context.caption,
        status=status,
        reason=reason,
    )


def _account(work: _Work) -> list[SourceCell]:
    """Every cell with its role: a value, a label, left unassigned, or in an ignored table."""
    used = {(fact.line, fact.col) for fact in work.facts if fact.quantity != "actual_ratio"}
    used |= {
        (f.line, f.col)
        for f in work.facts
        if f.quantity == "actual_ratio" and "(" not in (f.printed or "")
    }
    numeric = {slot.cell for row in work.rows for slot in row.values() if slot.value.numbers}
    ignored = _status(work)[0] == "ignored"
    cells = []
    for cell in work.table.cells:
        if ignored:
            role = "ignored"
        elif (cell.line, cell.col) in used:
            role = "value"
        else:
            role = "unassigned" if cell in work.log.unassigned else "label"
        left, top, right, bottom = cell.box or (None, None, None, None)
        cells.append(
            SourceCell(
                table_id=work.log.table_id,
                catalog_id=work.log.catalog_id,
                page=cell.page or work.table.page,
                line=cell.line,
                col=cell.col,
                row_span=cell.row_span,
                col_span=cell.col_span,
                printed=cell.printed,
                role=role,
                is_numeric=cell in numeric,
                box_left=left,
                box_top=top,
                box_right=right,
                box_bottom=bottom,
            )
        )
    return cells
