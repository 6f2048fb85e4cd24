"""A document's tables made ready to read: their sections, notes, context, id and layout."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.repair.continued import Continuations
from pipeline.interpret.shapes.data_sheet import key_of, split_sheet
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.context import ContextReader, is_heading
from pipeline.interpret.table.grid import Log, Row, build_rows, figures_among
from pipeline.interpret.table.header import UNNAMED
from pipeline.interpret.table.layout import Layout, read_layout
from pipeline.interpret.table.margins import Margins, without_margins
from pipeline.interpret.table.notes import divide
from pipeline.interpret.table.sections import split_sections
from pipeline.interpret.table.titles import model_elsewhere, texts_around
from pipeline.interpret.table.written_sheets import with_written_sheets
from pipeline.interpret.text.model_codes import models_in
from pipeline.read.document import Document, Line, Table
from pipeline.records import digest, numbered

_HEADER_ROWS = 3


def prepare(catalog_id: str, document: Document, reader: KeyReader) -> list[Work]:
    """Each table as a work, with a layout unless it is ignored or only continues another."""
    works = _in_context(catalog_id, document, reader)
    names = (digest(*_identity(work))[:8] for work in works)
    previous, only_models = None, _only_models(works, reader)
    for work, name in zip(works, numbered(names), strict=True):
        work.log.table_id = f"{catalog_id}:{name}"
        if work.context.ignore or not any(work.rows):
            continue
        work.layout = _lay_out(work, reader)
        for slot, message in work.breaks:
            work.log.repair("continued_table", slot, message)
        # One drawing's letters often run on over several tables, with the form named only once.
        if _is_drawing(work.layout) and not work.context.forms and previous:
            work.context.forms = previous.context.forms
        if work.context.size is None and not ("size" in work.layout.keys or reader.knows_models):
            _name_from_elsewhere(work, document, only_models.get(_place(work.table)))
        previous = work
    return works


def _identity(work: Work) -> tuple[object, ...]:
    """In a catalog of several files, one that is added changes no other's ids."""
    file = (work.table.file,) if work.table.file else ()
    return (work.context.caption, work.context.header_words, *file)


def _in_context(catalog_id: str, document: Document, reader: KeyReader) -> list[Work]:
    contexts = ContextReader(reader.profile)
    labeller = Labeller(reader.profile.labels, reader.profile.forms)
    continued = Continuations(labeller, lambda work: _lay_out(work, reader))
    spare: list[Line] = []
    # With series in the profile, its constants stand for what the prose says.
    tables = document.tables if reader.profile.series else [*with_written_sheets(document.tables)]
    for whole, notes in divide(tables, is_heading):
        for table, margins, opening, is_sheet in _parts(whole, reader, labeller):
            rows = margins.rows
            top = [row for row in opening if row][:_HEADER_ROWS]
            header = " | ".join(slot.text for row in top for slot in row.values())
            words = tuple(s.text for row in top[:1] for s in row.values() if s.value.kind == "text")
            context = contexts.read(
                table, [*spare, *table.above, *margins.titles], header, words, is_sheet
            )
            context.notes = [*notes, *margins.notes]
            # On a page, headings that stand side by side can look like a small table.
            is_title = table.page and len(rows) <= _HEADER_ROWS + 1 and not figures_among(rows)
            spare = [Line(0, cell.printed) for cell in table.cells] if is_title else []
            log = Log(catalog_id, "", table.page, table.file)
            work = Work(table, rows, context, log, is_sheet=is_sheet)
            if (holder := continued.add(work)) is not work:
                holder.context.notes += context.notes
                contexts.resume(holder.context)
            elif work.previous and "header" in context.borrowed:
                contexts.resume(replace(context, header_words=work.previous.context.header_words))
    return continued.works


class _Part(NamedTuple):
    """A section of a table. Its `opening` rows are as printed, for a profile's rules to match."""

    table: Table
    margins: Margins
    opening: list[Row]
    is_sheet: bool


def _parts(table: Table, reader: KeyReader, labeller: Labeller) -> Iterator[_Part]:
    rows = build_rows(table, reader.decimal, reader.file_marks.get(table.file))
    whole = without_margins(rows, labeller)
    sheets = split_sheet(table, rows, labeller, by_titles=not reader.profile.series)
    for at, (part, own) in enumerate(sheets):
        margins = _sheet_margins(own)._replace(notes=whole.notes)
        printed = [dict(sorted(r.items(), key=lambda item: item[1].cell.col)) for r in margins.rows]
        yield _Part(part, margins, printed if at else whole.rows, True)
    for part, own in () if sheets else split_sections(table, rows, labeller):
        margins = whole if own is rows else without_margins(own, labeller)
        notes = list(dict.fromkeys([*margins.notes, *whole.notes]))
        yield _Part(part, margins._replace(notes=notes), margins.rows, False)


def _sheet_margins(rows: list[Row]) -> Margins:
    first = next((at for at, row in enumerate(rows) if 0 in row), len(rows))
    return Margins(rows[first:], [Line(0, row[1].cell.printed) for row in rows[:first]], [])


def _lay_out(work: Work, reader: KeyReader) -> Layout:
    labeller = Labeller(work.context.meanings, reader.profile.forms)
    if work.is_sheet:
        empty = Layout(
            work.context,
            labeller,
            work.log,
            [],
            {},
            work.rows,
            True,
            size_pattern=reader.size_pattern,
        )
        return replace(empty, shape="data sheet", stubs={1: "item"})
    before = work.previous.layout if work.previous else None
    return read_layout(
        work.rows,
        work.context,
        labeller,
        work.log,
        reader.size_pattern,
        next((key for key in before.across if key != UNNAMED), None) if before else None,
        work.table.exact_spans,
    )


def _is_drawing(layout: Layout) -> bool:
    caption = lexicon.quantities().get(layout.context.quantity or "")
    return layout.lettered and not (caption and caption.lettered and caption.kind != "length")


def _place(table: Table) -> object:
    return (table.file, table.sheet, table.page)


def _only_models(works: list[Work], reader: KeyReader) -> dict[object, str]:
    """By file, sheet or page, the model that the gears' data sheets name, if they name but one."""
    labeller = Labeller(reader.profile.labels, reader.profile.forms)
    named = defaultdict(set)
    sheets = (each for each in works if each.is_sheet)
    for work in (s for s in sheets if s.context.product in (None, "gear", "geared motor")):
        for row in work.rows:
            if (key := key_of(row, labeller)) and key[0] == "model":
                named[_place(work.table)].add(row[0].text)
    return {place: models.pop() for place, models in named.items() if len(models) == 1}


def _name_from_elsewhere(work: Work, document: Document, in_sheet: str | None) -> None:
    """The model may stand in a data sheet, a title block, the sheet's name or the file's."""
    context, table = work.context, work.table
    found = (in_sheet, "the data sheet") if in_sheet and not work.is_sheet else None
    if found := found or model_elsewhere(table, document.tables, work.log.catalog_id):
        context.size, context.size_evidence = found[0], f"{found[1]} gives the model"
        context.borrowed.add("size")
    else:
        above = (text for text in reversed([*texts_around([replace(table, cells=(), below=())])]))
        context.models_near = [model for text in above for model in models_in(text)]
