"""What a page may ask to have written, each through the code of `answer` or `resolve`."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from pipeline.answers.profile_file import answer_question, retype, set_reading
from pipeline.corrections.draft import Decision
from pipeline.corrections.record import Ruling, parse_numbers, record, require_quantity
from pipeline.corrections.subject import Subject
from pipeline.errors import UsageError
from pipeline.records import Fact, Finding, SourceCell, digest
from pipeline.report.published import Figure, rows
from pipeline.report.ways import Way, ways_on_a_value
from pipeline.review.desk import Files, Stale, Step
from pipeline.review.queue import Item
from pipeline.review.snapshot import Snapshot

_Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=2000)]


class Request(BaseModel):
    """`version` is that of the catalog's files when the page was shown."""

    model_config = ConfigDict(extra="forbid")

    catalog: str
    version: str

    @property
    def ids(self) -> tuple[str, ...]:
        """The items of the queue that it settles."""
        return ()

    def write(self, snapshot: Snapshot, files: Files) -> Step:
        """Write it, if `files` are still on disk."""
        raise NotImplementedError


class _Choice(Request):
    """One of the ways that a page offered for `id`, with the fields that it asks for."""

    id: str
    stamp: str
    way: int = Field(ge=0)
    reason: _Text = ""
    value: _Text = ""
    text: _Text = ""
    override: bool = False
    quantity: _Text = ""
    series: _Text = ""
    size: _Text = ""
    ratio: _Text = ""
    input_rpm: _Text = ""
    variant: _Text = ""
    symbol: _Text = ""
    unit: _Text = ""

    def _chosen(self, ways: list[Way]) -> Way:
        if self.way >= len(ways):
            raise UsageError("There is no such choice.")
        return ways[self.way]

    def _ruling(self, way: Way, target: Finding | str) -> Ruling:
        is_number = way.action in ("value", "supply")
        decision = Decision(
            self.reason or way.reason,
            numbers=parse_numbers(way.given or self.value) if is_number else (),
            text=self.text if way.action == "text" else None,
            unit=self.unit if self.unit and way.action == "supply" else None,
            accept=way.action == "accept",
            withhold=way.action == "withhold",
            override_checks=self.override and bool(way.asks),
        )
        subjects = self._subjects() if way.action == "supply" else []
        return Ruling(decision, target, subjects, use_suggestion=way.action == "use-suggestion")

    def _subjects(self) -> list[Subject]:
        require_quantity(self.quantity)
        ratios = [parse_numbers(each)[0] for each in self.ratio.split(";") if each.strip()]
        speed = parse_numbers(self.input_rpm)[0] if self.input_rpm else None
        rest = (self.variant or None, self.quantity, None, self.symbol or None, None, None)
        sizes = [each.strip() or None for each in self.size.split(";")]
        return [
            Subject(self.series or None, size, ratio, speed, *rest)
            for size in sizes
            for ratio in ratios or (None,)
        ]

    def _record(self, snapshot: Snapshot, files: Files, rulings: list[Ruling]) -> Step:
        facts = snapshot.facts(self.catalog)
        done = record(snapshot.workspace, self.catalog, facts, rulings, files.corrections)
        first, *others = done.entries or ["Dropped the correction"]
        more = f", and {len(others):,} more" if others else ""
        remarks = [remark.split("\n")[0] for remark in done.remarks if len(rulings) == 1]
        return Step(self.catalog, " ".join([f"{first}{more}.", *remarks]), done.change, self.ids)


class Settling(_Choice):
    """An item of the queue, and `also` the like findings that go with it: their stamps, by id."""

    choice: _Text = ""
    also: dict[str, str] = {}

    @property
    def ids(self) -> tuple[str, ...]:
        """The item and those that go with it."""
        return (self.id, *self.also)

    def write(self, snapshot: Snapshot, files: Files) -> Step:
        """Answer the question, or settle the findings."""
        shown = {self.id: self.stamp} | self.also
        item, *others = (self._unchanged(snapshot, *each) for each in shown.items())
        way = self._chosen(item.ways)
        if others and (way.asks or way.given or any(o.likeness != item.likeness for o in others)):
            raise UsageError("That choice is for one finding at a time.")
        if item.question:
            choice = way.given or self.choice
            change = answer_question(snapshot.workspace, item.question, choice, files.profile)
            return Step(self.catalog, f"Answered “{choice}”. {item.title}", change, self.ids)
        rulings = [self._ruling(way, each.finding) for each in (item, *others)]
        return self._record(snapshot, files, rulings)

    def _unchanged(self, snapshot: Snapshot, item_id: str, stamp: str) -> Item:
        item = snapshot.by_id.get(item_id)
        if item is None or item.catalog_id != self.catalog or item.stamp != stamp:
            raise Stale(
                "A refresh has settled or changed this since it was shown. Nothing was written."
            )
        return item


class Correcting(_Choice):
    """A value that was picked in its table; `id` is its fact's."""

    def write(self, snapshot: Snapshot, files: Files) -> Step:
        """Correct or withhold it."""
        fact = snapshot.facts(self.catalog).reach.by_id.get(self.id)
        if fact is None or self.stamp != stamp_of(fact):
            raise Stale("A refresh has changed this value since it was shown. Nothing was written.")
        way = self._chosen(ways_on_a_value(figure_of(fact)))
        return self._record(snapshot, files, [self._ruling(way, fact.fact_id)])


class Rereading(Request):
    """What a label means, whether or not it was asked."""

    label: Annotated[str, StringConstraints(min_length=1)]
    choice: _Text
    unit: _Text = ""

    def write(self, snapshot: Snapshot, files: Files) -> Step:
        """Set it in the profile."""
        choice = f"{self.choice} [{self.unit}]" if self.unit else self.choice
        change = set_reading(snapshot.workspace, self.catalog, self.label, choice, files.profile)
        return Step(self.catalog, f"“{self.label}” is now read as: {choice}.", change)


class Retyping(Request):
    """What a page shows in the cell at `place`, which is read as `label`."""

    place: str
    label: str
    text: _Text

    def write(self, snapshot: Snapshot, files: Files) -> Step:
        """Set it in the profile. It settles all that is open on that cell."""
        query = "FROM cells WHERE catalog_id = $id AND concat_ws(':', table_id, line, col) = $place"
        with snapshot.cursor() as db:
            cells = [
                SourceCell(**row) for row in rows(db, query, id=self.catalog, place=self.place)
            ]
        if [cell.printed for cell in cells] != [self.label]:
            raise Stale("A refresh has changed this cell since it was shown. Nothing was written.")
        change = retype(snapshot.workspace, cells[0], self.text, files.profile)
        ids = tuple(item.id for item in snapshot.items if item.place == self.place)
        return Step(self.catalog, f"Retyped “{self.label}” as “{self.text}”.", change, ids)


def figure_of(fact: Fact) -> Figure:
    """A fact as the report holds it."""
    return Figure._make(getattr(fact, name) for name in Figure._fields)


def stamp_of(fact: Fact | Figure) -> str:
    """A digest of a value as it is shown."""
    return digest(fact.fact_id, fact.printed, fact.printed_unit, fact.value, fact.status)
