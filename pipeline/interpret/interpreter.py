"""A document's tables to facts: the order of the steps, and the account of every cell."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby, zip_longest

from pipeline.interpret import afterwards, retyped
from pipeline.interpret.facts.ids import finish
from pipeline.interpret.facts.keys import RATED, KeyReader, Known
from pipeline.interpret.labels import lexicon
from pipeline.interpret.preparing import prepare
from pipeline.interpret.profile import Profile
from pipeline.interpret.questions import gather
from pipeline.interpret.reading import TableReader
from pipeline.interpret.repair.continued.parts import hand_back
from pipeline.interpret.repair.headers import repair_groups
from pipeline.interpret.shapes import data_sheet, motor_rows
from pipeline.interpret.table.account import Work, source_cells, source_table
from pipeline.interpret.table.layout import Layout, find_stubs
from pipeline.interpret.text.decimal_marks import decimal_mark
from pipeline.interpret.text.file_marks import file_marks, with_doubts
from pipeline.interpret.text.units import Unit
from pipeline.read.document import Document
from pipeline.records import Fact, Finding, Question, Reading, SourceCell, SourceTable, digest


@dataclass
class Interpretation:
    """All that a document says. `lines` and `section_lines` are each table's, as in `Context`."""

    tables: list[SourceTable]
    cells: list[SourceCell]
    facts: list[Fact]
    findings: list[Finding]
    questions: list[Question]
    readings: list[Reading]
    gear_type: str | None = None
    lines: dict[str, set[int]] = field(default_factory=dict)
    section_lines: dict[str, set[int]] = field(default_factory=dict)


def interpret(catalog_id: str, document: Document, profile: Profile) -> Interpretation:
    """Give each value of a document its meaning, or a finding that says why it has none."""
    document = retyped.with_retyped(document, profile.retyped)
    marks = file_marks(document, profile.decimal)
    document = with_doubts(document, marks)
    decimal = "." if marks else profile.decimal or decimal_mark(document.tables)
    reader = KeyReader(profile, decimal, Known(), marks)
    works = prepare(catalog_id, document, reader)
    live = [work for work in works if work.layout]
    _read(live, reader)
    for rule in afterwards.RULES:
        rule(live, reader)
    notices = [
        _notice(catalog_id, "unreadable_page", problem, file)
        for problem, file in zip_longest(document.problems, document.problem_files)
    ]
    if afterwards.drop_if_no_reducer_data(live, reader):
        notices.append(_notice(catalog_id, "no_reducer_data", afterwards.NO_REDUCER_DATA))
    for work in live:
        hand_back(work)

    facts = [fact for work in works for fact in work.facts]
    on_facts = finish(facts, reader.decimal)
    cells = [cell for work in works for cell in source_cells(work)]
    notices += retyped.findings_on(catalog_id, profile.retyped, cells)
    headings = " ".join(line.text for table in document.tables[:3] for line in table.above)
    return Interpretation(
        [source_table(work) for work in works],
        cells,
        facts,
        [*(finding for work in works for finding in work.log.findings), *on_facts, *notices],
        gather(catalog_id, (doubt for work in works for doubt in work.log.doubts)),
        [reading for work in works for reading in work.log.readings.values()],
        profile.gear_type or lexicon.named_in("gear_types", headings[:20000]),
        {work.log.table_id: work.context.lines for work in works},
        {work.log.table_id: work.context.section_lines for work in works},
    )


def _notice(catalog_id: str, check_name: str, message: str, file: str | None = None) -> Finding:
    """A warning on the whole document, or on one of its files."""
    return Finding(
        finding_id=digest(catalog_id, message),
        catalog_id=catalog_id,
        check_name=check_name,
        severity="warning",
        message=message,
        file=file,
    )


def _read(works: list[Work], reader: KeyReader) -> None:
    """Ratings go first: they say which sizes, ratios and motors exist, which repairs the rest."""
    grids = [work for work in works if not work.is_sheet]
    for layout in repair_groups(work.layout for work in grids if work.layout):
        find_stubs(layout)
    tables = TableReader(reader, _units_by_quantity(works))
    is_rating = {id(work): bool(work.layout and _rates(work.layout)) for work in grids}
    for work in (each for each in grids if is_rating[id(each)]):
        tables.read_table(work, None)
    for _, sheets in groupby((work for work in works if work.is_sheet), _Products()):
        tables.read_sheets(list(sheets))
    rest = [work for work in grids if not is_rating[id(work)]]
    surveyed = {id(w): t for w in rest if w.layout and (t := motor_rows.survey(w.layout, reader))}
    varying = motor_rows.varying_columns(list(surveyed.values()))
    for work in rest:
        table = surveyed.get(id(work))
        tables.read_table(work, motor_rows.read_motors(table, varying) if table else None)


class _Products:
    """Numbers data sheets by their product. Another begins with a new heading, or a key again."""

    def __init__(self) -> None:
        self._number = 0
        self._about: object = None
        self._labels: set[str] = set()

    def __call__(self, work: Work) -> int:
        context = work.context
        assert work.layout is not None
        keys = (data_sheet.key_of(row, work.layout.labeller) for row in work.rows)
        labels = {key[0] for key in keys if key}
        about = (work.table.file, work.table.sheet, context.size, context.product)
        if about != self._about or labels & self._labels:
            self._number, self._about, self._labels = self._number + 1, about, set()
        self._labels |= labels
        return self._number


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
