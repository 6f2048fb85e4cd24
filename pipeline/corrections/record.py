"""Decisions written to `corrections.toml`. `gearcat resolve` and the workbench both come here."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from pipeline.corrections.draft import Decision, Drafter, positions_of
from pipeline.corrections.edit import Edit, edited
from pipeline.corrections.entries import Correction, parse_corrections
from pipeline.corrections.match import MOVED, FactIndex, some
from pipeline.corrections.rewrite import Rewrite, rewrite
from pipeline.corrections.subject import Subject
from pipeline.errors import UsageError
from pipeline.interpret.labels import lexicon
from pipeline.records import Fact, Finding
from pipeline.workspace import Workspace

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?"


@dataclass(frozen=True)
class Ruling:
    """A decision and what it is on.

    `target` is a published finding, the id of a fact, or that of a finding which an entry has
    removed. `subjects` name a value by its keys; with `supply`, one that the catalog does not give.
    """

    decision: Decision
    target: Finding | str | None
    subjects: list[Subject] = field(default_factory=list)
    supply: bool = False
    use_suggestion: bool = False


class Recorded(NamedTuple):
    """What was written: the entries in words, what else to tell, and the file's change."""

    entries: list[str]
    remarks: list[str]
    replaces_any: bool
    change: Rewrite


def published_facts(db: "DuckDBPyConnection", catalog_id: str) -> FactIndex:
    """A catalog's facts, on which decisions are drafted."""
    query = "SELECT finding_id, evidence FROM findings WHERE catalog_id = ? AND check_name = ?"
    moves = db.execute(f"{query} AND evidence IS NOT NULL", [catalog_id, MOVED]).fetchall()
    return FactIndex(facts_of(db, "catalog_id = ?", catalog_id), dict(moves))


def facts_of(db: "DuckDBPyConnection", condition: str, *values: object) -> list[Fact]:
    """The published facts that meet a condition in SQL."""
    found = db.execute(f"FROM facts WHERE {condition}", values)
    names = [column[0] for column in found.description]
    return [Fact(**dict(zip(names, row, strict=True))) for row in found.fetchall()]


def parse_numbers(text: str) -> tuple[float, ...]:
    """A steward's number, or the two ends of a range."""
    plain = unicodedata.normalize("NFKC", text).replace("〜", "~").strip()
    match = re.fullmatch(rf"({_NUMBER})(?:\s*~\s*({_NUMBER}))?", plain)
    if match is None:
        raise UsageError(
            f"--value {text!r} is not a number. Write it with a decimal point, and with no unit "
            "or separator (1250.5), or a range as 1.7~2.9. A code is given with --text."
        )
    numbers = tuple(float(each) for each in match.groups() if each)
    if numbers[0] < 0:
        raise UsageError(f"--value {text!r}: no value in a catalog is negative.")
    if numbers[0] > numbers[-1]:
        raise UsageError(f"--value {text!r}: a range starts with its lower end.")
    return numbers


def require_quantity(name: str) -> None:
    """Refuse a name that is no quantity's."""
    if name not in lexicon.quantities():
        close = difflib.get_close_matches(name, lexicon.quantities(), n=3, cutoff=0.3)
        raise UsageError(f"{name!r} is not a quantity. The nearest: {', '.join(close)}.")


def record(
    workspace: Workspace,
    catalog_id: str,
    facts: FactIndex,
    rulings: Sequence[Ruling],
    expected: str | None = None,
) -> Recorded:
    """Write all the rulings or none. With `expected`, only if that is still the file's text."""
    path = workspace.corrections(catalog_id)
    whole = Edit()
    remarks: list[str] = []

    def change(text: str) -> str:
        entries = parse_corrections(text, path)
        positions = positions_of(entries, facts)
        claimed: set[object] = set()
        for ruling in rulings:
            drafter = Drafter(catalog_id, facts, entries, positions, _decision(ruling))
            edit = _draft(drafter, ruling)
            claims = {claim for entry in _written(edit) for claim in entry.claims()}
            # Two findings on one cell take one entry.
            if not (claims and claims <= claimed):
                _merge(whole, edit)
                claimed |= claims
                remarks.extend(drafter.remarks)
        return edited(text, whole, path) if whole.added or whole.replaced else text

    made = rewrite(workspace, path, change, expected)
    return Recorded(list(map(_in_words, _written(whole))), remarks, bool(whole.replaced), made)


def _decision(ruling: Ruling) -> Decision:
    if not ruling.use_suggestion:
        return ruling.decision
    target = ruling.target
    if isinstance(target, Finding) and target.suggested is not None:
        return replace(ruling.decision, numbers=(target.suggested,))
    name = target.finding_id if isinstance(target, Finding) else target
    raise UsageError(
        f"No value is suggested for {name or ruling.subjects[0].quantity}; give --value."
    )


def _draft(drafter: Drafter, ruling: Ruling) -> Edit:
    target, subjects = ruling.target, ruling.subjects
    if isinstance(target, Finding):
        drafter.finding_id = target.finding_id
        return drafter.on_finding(target, subjects)
    if not target:
        return drafter.supply(subjects, None) if ruling.supply else drafter.on_subjects(subjects)
    if target in drafter.index.reach.by_id:
        if subjects:
            raise UsageError(f"{target} already names its value; leave out --quantity.")
        return drafter.on_fact(target)
    drafter.finding_id = target
    return drafter.on_earlier(subjects)


def _merge(whole: Edit, edit: Edit) -> None:
    if whole.replaced.keys() & edit.replaced.keys():
        raise UsageError("Two of these change one earlier entry; settle them one at a time.")
    whole.replaced |= edit.replaced
    whole.added += edit.added
    whole.notes |= edit.notes


def _written(edit: Edit) -> list[Correction]:
    return [entry for each in (*edit.replaced.values(), edit.added) for entry in each]


def _in_words(entry: Correction) -> str:
    what = some(entry.subjects()) if entry.quantity else f"finding {entry.finding}"
    new = entry.text if entry.value is None else f"{entry.value:.12g}"
    old = None if entry.supply or not entry.quantity else entry.printed
    figures = " → ".join(" ".join(each.split()) for each in (old, new) if each)
    unit = entry.unit if entry.unit and entry.text is None else ""
    return f"{entry.action.capitalize()} {what}: {figures} {unit}".rstrip(": ")
