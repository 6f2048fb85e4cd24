"""A steward's decision to the entries that record it, and to the earlier ones that it replaces."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from pipeline.corrections.edit import Edit
from pipeline.corrections.entries import Correction, explain, may_be_text
from pipeline.corrections.match import (
    LOST,
    STALE,
    SUPPLIED,
    FactIndex,
    as_read,
    some,
    stale_id,
    unit_problem,
)
from pipeline.corrections.subject import Subject, keys_for
from pipeline.errors import UsageError
from pipeline.interpret.labels import lexicon
from pipeline.records import Fact, Finding

_LISTED = 12
_WHICH = "--quantity, --size and, as far as they apply, --ratio, --input-rpm and --variant"


@dataclass(frozen=True)
class Decision:
    """What is decided: one number, the two ends of a range, a code, to accept, or to withhold."""

    reason: str
    numbers: tuple[float, ...] = ()
    text: str | None = None
    unit: str | None = None
    accept: bool = False
    withhold: bool = False
    override_checks: bool = False

    @property
    def replaces(self) -> bool:
        """Whether it gives a number or a code of its own."""
        return bool(self.numbers) or self.text is not None

    def fields(self, bound: str | None) -> dict[str, Any]:
        """Its part of an entry about one end of a range, or about a plain value."""
        return {
            "value": self.numbers[-1 if bound == "max" else 0] if self.numbers else None,
            "text": self.text,
            "accept": self.accept or self.override_checks,
            "withhold": self.withhold,
            "reason": self.reason,
        }


@dataclass
class Drafter:
    """Drafts one decision on a catalog's published facts, given the `entries` in its file.

    `positions` are those of `positions_of`, which many decisions can share.
    """

    catalog_id: str
    index: FactIndex
    entries: list[Correction]
    positions: dict[str | None, list[int]]
    decision: Decision
    finding_id: str | None = None
    remarks: list[str] = field(default_factory=list)
    """What the steward should be told."""

    def on_finding(self, finding: Finding, subjects: list[Subject]) -> Edit:
        """Settle a finding. `subjects` say what the value of a cell with no fact is about."""
        is_remark = finding.severity == "info" and finding.resolution is None
        is_on_value = self.index.reach.is_one_cell(finding)
        if subjects and (is_on_value or finding.check_name == STALE):
            raise UsageError(f"{finding.finding_id} already names its value; leave out --quantity.")
        if finding.check_name == STALE:
            return self._on_stale(finding)
        if finding.fact_id and is_on_value and not (is_remark and self.decision.accept):
            if finding.check_name == "schema" and self.decision.accept:
                raise UsageError(f"{finding.message} Give the right --value, or --withhold it.")
            return self.on_fact(finding.fact_id)
        if subjects:
            return self.supply(subjects, finding if finding.check_name in LOST else None)
        reached = [] if is_remark else self.index.reach.of(finding)
        if self.decision.replaces and reached:
            raise UsageError(
                f"{finding.finding_id} is about a label or a row, not one value: --accept or "
                f"--withhold it, or correct a value by its id:\n{_choices(reached)}"
            )
        if self.decision.replaces:
            raise UsageError(
                f"{finding.finding_id} is not about a value that was read, so say what yours is, "
                f"with {_WHICH}. Or close the finding with --withhold."
            )
        if reached:
            self.remarks.append(f"Values under this finding: {len(reached)}.")
        if finding.check_name in LOST:
            self.remarks.append("Its cells stay unpublished; --value with --quantity supplies one.")
        edit = self._edit(
            [_entry(self._common(None), file=finding.file, printed=finding.printed)], []
        )
        # Such an entry has no keys, and a reviewer should see what it is about.
        edit.notes[finding.finding_id] = f"{finding.check_name}: {finding.message}"
        return edit

    def on_fact(self, fact_id: str) -> Edit:
        """Decide on one value, and so on all that its cell gives."""
        fact = self.index.reach.by_id[fact_id]
        return self._on_supplied(fact) if fact_id.startswith(SUPPLIED) else self._correct([fact])

    def on_earlier(self, subjects: list[Subject]) -> Edit:
        """Decide anew on a finding that a correction has since removed."""
        own = [entry for entry in self.entries if entry.finding == self.finding_id]
        if any(entry.supply for entry in own):
            return self.supply(subjects or own[0].subjects(), None)
        if subjects:
            raise UsageError(f"{self.finding_id} already names its value; leave out --quantity.")
        found = [f for e in own for s in e.subjects() for f in self.index.named_by(e, s)]
        if not found:
            raise UsageError(f"{self.finding_id} is gone, as is its value. See `gearcat findings`.")
        return self._correct(found)

    def on_subjects(self, subjects: list[Subject]) -> Edit:
        """Decide on the one printed value that has these keys."""
        found = []
        for subject in subjects:
            if not (facts := self.index.at(subject) or self.index.like(subject)):
                wider = self.index.like(subject._replace(ratio=None, input_rpm=None, variant=None))
                raise UsageError(
                    f"{self.catalog_id} prints no {subject}. To add a value, pass --supply."
                    + (f" It prints:\n{_choices(wider)}" if wider else "")
                )
            found += facts
        return self._correct(found)

    def _correct(self, named: list[Fact]) -> Edit:
        decision = self.decision
        if len(decision.numbers) == 2:
            cells = {fact.cell for fact in named}
            named = [f for f in self.index.by_quantity[named[0].quantity] if f.cell in cells]
            if {fact.bound for fact in named} != {"min", "max"}:
                raise UsageError(f"“{named[0].printed}” is not a range; give one number.")
        facts = self.index.with_cell_mates(named)
        self._require_one_figure(facts)
        groups: dict[object, list[Fact]] = {}
        for fact in facts:
            figure = (fact.printed, fact.printed_unit, fact.printed_value, fact.bound)
            groups.setdefault(figure, []).append(fact)
        new = [entry for group in groups.values() for entry in self._entries_for(group)]
        chosen = {f.fact_id for e in new for s in e.subjects() for f in self.index.expected(e, s)}
        if len(facts) > len(groups):
            self.remarks.append(f"The printed figure stands for {len(facts)} values.")
        twins = [t for f in facts for t in self.index.at(Subject.of(f)) if t.fact_id not in chosen]
        if twins and not (decision.accept or lexicon.quantities()[twins[0].quantity].several):
            self.remarks.append(f"It is also printed here, which is left alone:\n{_choices(twins)}")
        return self._edit(new, facts)

    def _require_one_figure(self, facts: list[Fact]) -> None:
        """A decision is on one cell, or on the cells that print one value."""
        decision, first = self.decision, facts[0]
        subjects: dict[object, set[Subject]] = {}
        for fact in facts:
            subjects.setdefault(fact.cell, set()).add(Subject.of(fact))
        is_one = all(each == subjects[first.cell] for each in subjects.values())
        quantity = lexicon.quantities()[first.quantity]
        if len(decision.numbers) != 2 and (decision.replaces or quantity.several):
            is_one &= len({(f.printed_value, f.scale, f.bound) for f in facts}) == 1
        if not is_one:
            raise UsageError(f"Several values fit; name one by its id:\n{_choices(facts)}")
        is_unread = first.printed_value is None and first.text is not None
        if decision.accept and is_unread and not may_be_text(quantity) and quantity.kind != "text":
            raise UsageError(f"“{first.printed}” is not a number. Give --value, or --withhold it.")
        if decision.unit not in (None, first.printed_unit):
            unit = first.printed_unit or first.unit or "no unit"
            raise UsageError(f"Give the value in the printed unit ({unit}), without --unit.")

    def _entries_for(self, group: list[Fact]) -> list[Correction]:
        fact = group[0]
        # A mark in a list of bores says nothing but "offered": only the number tells them apart.
        alike = (f for g in group for f in self.index.at(Subject.of(g)) if f.printed == g.printed)
        needs_number = lexicon.quantities()[fact.quantity].several or any(
            as_read(other) != as_read(fact) for other in alike
        )
        fields = self._common(fact.bound) | {
            "file": fact.file,
            "printed": fact.printed or "",
            "was": as_read(fact) if needs_number else None,
            "unit": fact.printed_unit,
        }
        return [_entry(fields, **keys) for keys in keys_for(map(Subject.of, group))]

    def supply(self, subjects: list[Subject], lost: Finding | None) -> Edit:
        """Add a value that the catalog does not give; `lost` is the finding on its cell."""
        if not self.decision.replaces:
            raise UsageError("A value is supplied with --value or --text.")
        subjects = [self._with_series(subject, lost) for subject in subjects]
        if len(self.decision.numbers) == 2:
            subjects = [s._replace(bound=bound) for bound in ("min", "max") for s in subjects]
        fields = {"supply": True, "unit": self._unit(subjects[0].quantity or "")}
        fields |= {"file": lost.file, "printed": lost.printed} if lost else {}
        new = [_entry(self._common(k.get("bound")) | fields, **k) for k in keys_for(subjects)]
        for entry, subject in ((e, s) for e in new for s in e.subjects()):
            if given := self.index.given(entry, subject):
                raise UsageError(
                    f"The catalog gives this; correct it by its id:\n{_choices(given)}"
                )
            is_known = self.index.knows(subject) or any(
                subject[:3] == other[:3] for e in self.entries if e.supply for other in e.subjects()
            )
            if not is_known and not (lost and subject.quantity in _rated()):
                raise UsageError(f"{self.catalog_id} has no reducer for {subject}; check the keys.")
            if not is_known:
                self.remarks.append(f"This adds a reducer: {subject}.")
        if subjects[0].size and subjects[0].ratio is None:
            self.remarks.append("With no --ratio, it holds for every ratio of the size.")
        return self._edit(new, [])

    def _with_series(self, subject: Subject, lost: Finding | None) -> Subject:
        if subject.series or not subject.size:
            return subject
        sized = [
            fact for fact in self.index.with_supplied if fact.size == subject.size and fact.series
        ]
        near = [fact for fact in sized if lost and fact.table_id == lost.table_id]
        names = sorted({fact.series or "" for fact in near or sized})
        if len(names) != 1:
            found = f"is in {' and '.join(names)}" if names else "is in no series"
            raise UsageError(f"Size {subject.size} {found}; check it, and add --series.")
        return subject._replace(series=names[0])

    def _unit(self, quantity: str) -> str | None:
        """The unit of a supplied value: as given, or else the only one it is printed in."""
        facts = [f for f in self.index.by_quantity[quantity] if f.printed_value is not None]
        given = self.decision.unit
        if given is not None:
            is_printed = any(fact.printed_unit == given for fact in facts)
            if not is_printed and (problem := unit_problem(quantity, given)):
                raise UsageError(f"--unit: {problem}.")
            return given
        kind = lexicon.quantities()[quantity].kind
        if kind in ("text", "number") or not self.decision.numbers:
            return None
        if len({fact.scale for fact in facts}) == 1:
            return facts[0].printed_unit
        if kind == "fraction":
            # As in a document: no efficiency lies both below 1% and above 100%.
            return "%" if self.decision.numbers[0] > 1 else None
        units = some(fact.printed_unit for fact in facts)
        raise UsageError(
            f"Add --unit: the catalog prints {quantity} in {units or 'no other place'}."
        )

    def _on_supplied(self, fact: Fact) -> Edit:
        if self.decision.accept:
            raise UsageError("It is supplied, not printed. To insist: --value V --override-checks.")
        subject = Subject.of(fact)
        several = lexicon.quantities()[fact.quantity].several
        for at, old in enumerate(self.entries):
            is_it = old.supply and subject in self._supplied_by(old)
            if is_it and not (
                several and old.value != float(f"{(fact.value or 0) / fact.scale:g}")
            ):
                if self.decision.withhold:
                    return Edit({at: []}, notes={at: f"Dropped {subject}: {self.decision.reason}"})
                if len(self.decision.numbers) == 2 or self.decision.unit not in (None, old.unit):
                    raise UsageError(f"Give one number, in {old.unit or fact.unit}.")
                new = _entry(old.model_dump() | self.decision.fields(None))
                return Edit({at: _narrowed(new, self._supplied_by(old))})
        raise UsageError(f"{subject} is no longer supplied. Run `gearcat refresh`.")

    def _supplied_by(self, entry: Correction) -> list[Subject]:
        """Its subjects, under the keys that they are published with."""
        moved = {old: self.index.followed(entry, old) for old in entry.subjects()}
        return [new for old, facts in moved.items() for new in [*map(Subject.of, facts)] or [old]]

    def _on_stale(self, finding: Finding) -> Edit:
        """Drop what no longer applies, and decide on what is printed now."""
        now = [
            fact
            for fact in self.index.with_supplied
            if fact.fact_id in (finding.evidence or "").split()
        ]
        if self.decision.replaces and not now:
            raise UsageError("The value of that correction is gone; drop it with --accept.")
        self.finding_id = None
        edit = self._correct(now) if now and not self.decision.accept else Edit()
        supplied = {
            Subject.of(f) for f in self.index.with_supplied if f.fact_id.startswith(SUPPLIED)
        }
        for at, old in enumerate(self.entries):
            if stale_id(self.catalog_id, old) == finding.finding_id and at not in edit.replaced:
                live = [
                    s
                    for s in old.subjects()
                    if self.index.followed(old, s)
                    or (s in supplied if old.supply else self._is_in_force(old, s))
                ]
                edit.replaced[at] = _narrowed(old, live)
                about = some(old.subjects()) if old.quantity else f"finding {old.finding}"
                edit.notes[at] = f"Dropped as stale, {about}: {self.decision.reason}"
        return edit

    def _is_in_force(self, entry: Correction, subject: Subject) -> bool:
        named = self.index.expected(entry, subject)
        # Its keys may have passed to another cell.
        return any(fact.correction_reason == entry.reason for fact in named)

    def _common(self, bound: str | None) -> dict[str, Any]:
        return self.decision.fields(bound) | {"finding": self.finding_id}

    def _edit(self, new: list[Correction], facts: list[Fact]) -> Edit:
        """Add entries. The first takes the place of one that they leave with nothing to say."""
        subjects = {subject for entry in new for subject in entry.subjects()}
        claims = {claim for entry in new for claim in entry.claims()}
        ids = {fact.fact_id for fact in facts}

        def is_replaced(old: Correction, subject: Subject, claim: object) -> bool:
            if old.quantity is None:
                return old.finding == self.finding_id
            if claim in claims:
                return True
            if moved := self.index.followed(old, subject):
                return any(
                    f.fact_id in ids or (old.supply and Subject.of(f) in subjects) for f in moved
                )
            if subject not in subjects:
                return False
            if old.supply:
                return bool(self.index.given(old, subject))
            return all(fact.fact_id in ids for fact in self.index.expected(old, subject))

        edit = Edit(added=list(new))
        names = {subject.size if subject.quantity else self.finding_id for subject in subjects}
        for at in sorted({at for name in names for at in self.positions.get(name, ())}):
            old = self.entries[at]
            pairs = zip(old.subjects(), old.claims(), strict=True)
            kept = [subject for subject, claim in pairs if not is_replaced(old, subject, claim)]
            if len(kept) < len(old.subjects()):
                edit.replaced[at] = _narrowed(old, kept)
                if not kept and edit.added:
                    entry = edit.added.pop(0)
                    # The finding that started it stays a name for the value.
                    if old.quantity and old.finding and not (old.supply or entry.supply):
                        entry = entry.model_copy(update={"finding": old.finding})
                    edit.replaced[at] = [entry]
        return edit


def positions_of(entries: list[Correction], index: FactIndex) -> dict[str | None, list[int]]:
    """Where the entries stand that are about each size, or about a finding alone."""
    found: dict[str | None, list[int]] = {}
    for at, entry in enumerate(entries):
        subjects = entry.subjects() if index.has_moves else []
        moved = (fact.size for subject in subjects for fact in index.followed(entry, subject))
        sizes = {*entry.size, *moved} if entry.size else {None, *moved}
        for name in sizes if entry.quantity else [entry.finding]:
            found.setdefault(name, []).append(at)
    return found


def _rated() -> tuple[str, ...]:
    # Its module loads Pint, which only the rare new reducer is worth.
    from pipeline.interpret.facts.keys import RATED

    return RATED


def _entry(fields: dict[str, Any], **more: Any) -> Correction:
    try:
        return Correction.model_validate(fields | more)
    except ValidationError as error:
        raise UsageError(f"That cannot be recorded: {explain(error)}.") from error


def _narrowed(entry: Correction, subjects: list[Subject]) -> list[Correction]:
    rest = entry.model_dump(exclude=set(Subject._fields))
    return [_entry(rest, **keys) for keys in keys_for(subjects)]


def _choices(facts: list[Fact]) -> str:
    figures: dict[object, Fact] = {}
    for fact in facts:
        figures.setdefault((fact.cell, fact.bound, fact.printed_value), fact)
    lines = [
        f"  {f.fact_id}  {f'{f.file} ' if f.file else ''}{f.line}:{f.col}  "
        f"“{f.printed}” {f.printed_unit or ''}  {Subject.of(f)}"
        for f in figures.values()
    ]
    more = [f"  … and {len(lines) - _LISTED} more"] if len(lines) > _LISTED else []
    return "\n".join(lines[:_LISTED] + more)
