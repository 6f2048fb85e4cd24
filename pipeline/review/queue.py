"""The open questions and findings in one queue, the one that releases most first."""

from dataclasses import dataclass, fields
from functools import cached_property

from duckdb import DuckDBPyConnection

from pipeline.corrections.match import Reach
from pipeline.corrections.record import facts_of
from pipeline.interpret.text.normalise import plain
from pipeline.records import Finding, Question, digest
from pipeline.report import published, words
from pipeline.report.published import OPEN, Figure, Row
from pipeline.report.ways import Way, is_on_one_value, ways_to_settle


@dataclass(frozen=True)
class Item:
    """A question or a finding, with the ratings and all the values that wait for it."""

    row: Row
    fact: Figure | None
    question: Question | None
    ratings: int
    values: int
    document: str

    @property
    def id(self) -> str:
        """The id that `gearcat answer` or `gearcat resolve` takes."""
        return str(self.row["question_id"] or self.row["finding_id"])

    @property
    def catalog_id(self) -> str:
        """Its catalog."""
        return str(self.row["catalog_id"])

    @property
    def finding(self) -> Finding:
        """Its finding."""
        return _finding(self.row)

    @property
    def place(self) -> str:
        """Its cell: the table's id, the line and the column."""
        return ":".join(str(self.row[name]) for name in ("table_id", "line", "col"))

    @cached_property
    def ways(self) -> list[Way]:
        """Its choices, the likeliest first."""
        return ways_to_settle(self.row, self.fact)

    @cached_property
    def stamp(self) -> str:
        """A digest of what a steward judges it by."""
        return digest(self.document, self.row["message"], self.row["printed"], self.ways)

    @property
    def likeness(self) -> object:
        """What findings share that can be settled together. Each question stands alone."""
        row = self.row
        traits = (row["check_name"], row["kind"], row["suggested"] is None, self.fact is None)
        return row["question_id"] or (self.catalog_id, *traits)

    @cached_property
    def title(self) -> str:
        """What it is about, in a line."""
        if self.fact and not self.question and is_on_one_value(self.row):
            keys = self.fact._asdict()
            return f"{words.reducer(keys)} {words.measure(keys)}".strip()
        return str(self.row["message"])

    @cached_property
    def search_text(self) -> str:
        """All that a search looks in."""
        row = self.row
        parts = (self.id, self.title, row["message"], row["printed"], row["check_name"])
        return folded(" ".join(filter(None, parts)) + f" {row['line']}:{row['col']}")


def folded(text: str) -> str:
    """Text as a search compares it."""
    return plain(text).casefold().replace("_", " ")


def build_queue(
    db: DuckDBPyConnection, states: dict[str, Row], questions: list[Question]
) -> list[Item]:
    """`questions` are those that are open now; a held-back edition's are not in the warehouse."""
    count = sum(state[kind] or 0 for state in states.values() for kind in OPEN)
    found = published.worst_findings(db, None, count)
    blank = dict.fromkeys(column[0] for column in db.description)
    asked = {row["question_id"]: row for row in found if row["question_id"]}
    facts = published.figures(db, None, (row["fact_id"] for row in found if row["fact_id"]))
    withheld = facts_of(db, "status = 'withheld'")
    reaches = {name: Reach([f for f in withheld if f.catalog_id == name]) for name in states}
    ratings = set(published.rating_quantities())

    def of_question(each: Question) -> Item:
        row = asked.get(each.question_id) or blank | _as_row(each)
        row = row | {"choices": each.choices, "why": each.evidence}
        document = states[each.catalog_id]["sha256"]
        return Item(row, None, each, each.ratings_waiting, each.values_waiting, document)

    def of_finding(row: Row) -> Item:
        name = row["catalog_id"]
        held = reaches[name].of(_finding(row)) if row["kind"] == "error" else []
        rated = sum(fact.quantity in ratings for fact in held)
        return Item(row, facts.get(row["fact_id"]), None, rated, len(held), states[name]["sha256"])

    items = [*map(of_question, questions), *(of_finding(r) for r in found if not r["question_id"])]
    return sorted(items, key=lambda item: (-item.ratings, -item.values))


def _finding(row: Row) -> Finding:
    return Finding(**{each.name: row[each.name] for each in fields(Finding)})


def _as_row(question: Question) -> Row:
    """A question whose table is not published, and so cannot be shown."""
    names = ("catalog_id", "question_id", "values_waiting", "file", "page", "line", "col")
    return {name: getattr(question, name) for name in names} | {
        **dict.fromkeys(("finding_id", "finding_ids"), question.question_id),
        **dict.fromkeys(("kind", "check_name"), "question"),
        "message": question.text,
    }
