"""A steward's corrections applied to a catalog's facts, and to the findings on them."""

from decimal import Decimal
from pathlib import Path

from pipeline.corrections.entries import Correction, load_corrections
from pipeline.corrections.match import (
    LOST,
    SUPPLIED,
    FactIndex,
    Reach,
    find_unit,
    prints_alike,
    some,
    unit_problem,
)
from pipeline.corrections.moved.earlier import Earlier
from pipeline.corrections.moved.findings import restore_ids, withheld_by
from pipeline.corrections.moved.rekeyed import Rekeying, has_other_meaning
from pipeline.corrections.moved.supplied import Keys, present_keys
from pipeline.corrections.moved.values import Lead, lead_of
from pipeline.corrections.outcome import Move, Outcome
from pipeline.corrections.subject import Subject
from pipeline.errors import CatalogError
from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.units import warehouse_unit
from pipeline.interpret.text.values import parse_value
from pipeline.records import Fact, Finding, SourceCell, digest

_VARIANT_FIELDS = ("form", "motor_kw", "frequency_hz", "code", "motor_maker", "motor_model")


class Corrections:
    """One catalog's corrections: `apply` them, run the checks, `settle`, and then `report`."""

    def __init__(self, catalog_id: str, path: Path) -> None:
        self._catalog_id = catalog_id
        self._path = path
        self._outcomes = [Outcome(n, e) for n, e in enumerate(load_corrections(path), start=1)]
        self._of_fact: dict[str | None, Outcome] = {}
        self._of_finding: dict[str | None, Outcome] = {}
        for each in self._outcomes:
            quantity, unit = each.entry.quantity, each.entry.unit
            if quantity and unit and (problem := unit_problem(quantity, unit)):
                raise CatalogError(f"{path}: entry {each.number}: unit: {problem}")

    @property
    def supplies(self) -> bool:
        """Whether any value is supplied, which may change the role of a cell."""
        return any(each.entry.supply for each in self._outcomes)

    @property
    def insisted(self) -> set[str]:
        """The ids of the facts that a steward gave a value and wants published, checks or no."""
        entries = (each for each in self._outcomes if each.entry.accept and each.entry.replaces)
        # What was insisted on for one reducer is no excuse for another.
        return {fact.fact_id for each in entries if not each.is_in_doubt for fact in each.facts}

    def apply(
        self, facts: list[Fact], findings: list[Finding], cells: list[SourceCell], earlier: Earlier
    ) -> None:
        """Change and add facts. `findings` are the interpreter's, with their last ids."""
        index = FactIndex(facts if self._outcomes else [])
        rekeying = Rekeying(index, cells)
        restore_ids(findings, (each.entry for each in self._outcomes), earlier)
        leads, supplied = [], []
        for each in self._outcomes:
            entry = each.entry
            if entry.quantity is None:
                self._of_finding[entry.finding] = each
            for subject in entry.subjects() if entry.quantity else ():
                if entry.supply:
                    keys = present_keys(entry, subject, index, earlier, rekeying)
                    supplied.append((each, subject, keys))
                elif lead := lead_of(entry, subject, index, earlier, rekeying):
                    leads.append((each, subject, lead))
                else:
                    self._match(each, subject, index)
        # Only now, as an entry with a value's present keys goes before one with earlier keys.
        for each, subject, lead in leads:
            self._follow(each, subject, lead)
        facts += self._supplied(supplied, index, findings, cells)
        for each in self._outcomes:
            # A merged cell is corrected as a whole, but for the values that another entry names.
            if not each.entry.supply:
                mates = index.with_cell_mates(each.facts)
                each.facts = [f for f in mates if self._of_fact.setdefault(f.fact_id, each) is each]
            for fact in each.facts:
                _change(fact, each.entry)
        read = [finding for finding in findings if finding.severity != "info"]
        for finding in read:
            # What could not be read is of no concern once a steward has said what it is.
            if outcome := self._of_fact.get(finding.fact_id):
                outcome.close(finding)

    def _match(self, outcome: Outcome, subject: Subject, index: FactIndex) -> None:
        found = index.expected(outcome.entry, subject)
        outcome.facts += found
        for fact in found:
            if (other := self._of_fact.setdefault(fact.fact_id, outcome)) is not outcome:
                raise CatalogError(
                    f"{self._path}: entry {outcome.number}: it is about the same value as "
                    f"entry {other.number}; keep one of them"
                )
        if not found and (now := index.at(subject)):
            outcome.is_now(subject, now)
        elif not found:
            like = [f for f in index.like(subject) if f.printed == outcome.entry.printed]
            hint = f" (keys may be missing: it has {some(map(Subject.of, like))})"
            outcome.stale.append(f"the catalog has no {subject}{hint if like else ''}")

    def _follow(self, outcome: Outcome, subject: Subject, lead: Lead) -> None:
        owners = [self._of_fact.get(fact.fact_id, outcome) for fact in lead.facts]
        if own := [f for f, owner in zip(lead.facts, owners, strict=True) if owner is outcome]:
            outcome.facts += own
            self._of_fact |= {fact.fact_id: outcome for fact in own}
            # A figure may have been changed just because it did not fit what it was taken for.
            is_other = all(has_other_meaning(subject, fact) for fact in own)
            outcome.moves.append(Move(subject, own, is_other and not outcome.entry.withhold))
        elif owners:
            outcome.stale.append(f"entry {owners[0].number} decides what was {subject}")
        elif lead.instead:
            outcome.is_now(subject, lead.instead)
        else:
            outcome.moves.append(Move(subject, [], cell=lead.cell))
            outcome.stale.append(f"the cell of {subject} gives no value now")

    def _supplied(
        self,
        wanted: list[tuple[Outcome, Subject, Keys]],
        index: FactIndex,
        findings: list[Finding],
        cells: list[SourceCell],
    ) -> list[Fact]:
        lost = {f.finding_id: f for f in findings if f.check_name in LOST}
        added = []
        # Here too, present keys go first.
        for each, subject, keys in sorted(wanted, key=lambda one: one[2].subjects != [one[1]]):
            anchor = lost.get(each.entry.finding or "")
            new = [
                f for key in keys.subjects for f in self._supply(each, key, index, anchor, cells)
            ]
            if new and keys.subjects != [subject]:
                is_other = any(has_other_meaning(subject, fact) for fact in new)
                each.moves.append(Move(subject, new, keys.is_guess or is_other))
            added += new
        return added

    def _supply(
        self,
        outcome: Outcome,
        subject: Subject,
        index: FactIndex,
        anchor: Finding | None,
        cells: list[SourceCell],
    ) -> list[Fact]:
        entry = outcome.entry
        variant = next((f for f in index if f.variant == subject.variant), None)
        is_geared = lexicon.quantities()[subject.quantity or ""].table == "geared_motors"
        fact = self._new_fact(entry, subject, variant)
        if given := index.given(entry, subject):
            outcome.is_now(subject, given)
        elif entry.finding and entry.printed is not None and anchor is None:
            outcome.stale.append(f"the row that {subject} was taken from has changed or gone")
        elif not (index.knows(subject) or (anchor and subject.quantity in RATED)) and not any(
            other.key[:3] == subject[:3] for each in self._outcomes for other in each.facts
        ):
            outcome.stale.append(f"the catalog has no reducer for {subject}")
        elif is_geared and not (variant and variant.motor_kw):
            outcome.stale.append(f"the catalog has no motor for {subject}")
        elif other := self._of_fact.get(fact.fact_id):
            outcome.stale.append(f"entry {other.number} supplies {subject}")
        else:
            if anchor:
                _place(fact, entry, anchor, cells)
                outcome.close(anchor)
            outcome.facts.append(fact)
            self._of_fact[fact.fact_id] = outcome
            return [fact]
        return []

    def _new_fact(self, entry: Correction, subject: Subject, variant: Fact | None) -> Fact:
        quantity = lexicon.quantities()[subject.quantity or ""]
        unit = find_unit(entry.unit, quantity.name) if entry.unit else None
        member = entry.value if quantity.several else None
        fact = Fact(
            fact_id=SUPPLIED + digest(self._catalog_id, tuple(subject), member),
            catalog_id=self._catalog_id,
            unit=None if quantity.kind in ("text", "number") else warehouse_unit(quantity.kind),
            printed_unit=entry.unit,
            scale=unit.scale if unit else 1.0,
            form=subject.variant,
            **subject._asdict(),
        )
        for name in _VARIANT_FIELDS if variant and subject.variant else ():
            setattr(fact, name, getattr(variant, name))
        return fact

    def settle(self, facts: list[Fact], findings: list[Finding], earlier: Earlier) -> None:
        """Close the findings that a steward has answered, and withhold what a steward withholds."""
        reach = Reach(facts if self._outcomes else [])
        restore_ids(findings, (each.entry for each in self._outcomes), earlier)
        for finding in findings:
            named = self._of_finding.get(finding.finding_id)
            outcome = self._of_fact.get(finding.fact_id)
            if named and _is_unchanged(finding, named.entry):
                if named.entry.withhold and finding.severity != "info":
                    named.facts = reach.of(finding)
                named.close(finding)
            elif outcome and finding.severity != "info" and reach.is_one_cell(finding):
                if (outcome.entry.accept and not outcome.is_in_doubt) or outcome.entry.withhold:
                    outcome.close(finding)
                else:
                    outcome.failed.append(finding)
        # Only now: hidden from the checks, a value would clear the others that it speaks against.
        for each in self._outcomes:
            if each.entry.quantity is None and each.entry.withhold and not each.is_shown:
                kept = withheld_by(each.entry, earlier)
                each.kept = [fact for fact in kept if fact.fact_id not in self._of_fact]
            for fact in [*each.facts, *each.kept] if each.entry.withhold else ():
                fact.status, fact.correction_reason = "withheld", each.entry.reason
            for fact in each.facts if each.is_in_doubt else ():
                fact.status = "warning"

    def report(self, refused: list[Finding]) -> list[Finding]:
        """Say which findings outlived a correction; return one for each entry not yet shown.

        `refused` are the findings on values that no table can hold, which nobody may accept.
        """
        for finding in refused:
            if outcome := self._of_fact.get(finding.fact_id):
                outcome.failed.append(finding)
        return [finding for each in self._outcomes for finding in each.report(self._catalog_id)]


def _is_unchanged(finding: Finding, entry: Correction) -> bool:
    if entry.printed is None:
        # The id of a finding with no fact already derives from the text of its cell.
        return finding.fact_id is None or finding.printed is None
    return prints_alike(finding.printed or "", entry.printed)


def _change(fact: Fact, entry: Correction) -> None:
    fact.correction_reason = entry.reason
    if not entry.withhold:
        fact.status = "corrected" if entry.replaces else "ok"
    if entry.value is not None:
        exponent = int(Decimal(f"{entry.value:.12g}").as_tuple().exponent)
        step = float(f"{10.0 ** min(exponent, 0) * fact.scale:.12g}")
        fact.value = float(f"{entry.value * fact.scale:.12g}")
        # A round figure must not buy the checks' tolerance for few printed digits.
        fact.resolution = min(step, fact.resolution or step)
        fact.text = fact.mark = None
    elif entry.text is not None:
        fact.text = entry.text
        fact.value = fact.resolution = fact.mark = None


def _place(fact: Fact, entry: Correction, anchor: Finding, cells: list[SourceCell]) -> None:
    """Tie a supplied value to the cell of the finding's row that prints it, if one does."""
    row = [c for c in cells if (c.table_id, c.line) == (anchor.table_id, anchor.line)]
    row.sort(key=lambda cell: cell.col != anchor.col)
    for cell in (cell for cell in row if cell.role != "label"):
        text = plain(cell.printed)
        numbers = [n.value for mark in ".," for n in parse_value(text, mark).numbers]
        if entry.value in numbers or entry.text == text:
            cell.role = "value"
            fact.table_id, fact.file, fact.page = cell.table_id, cell.file, cell.page
            fact.line, fact.col, fact.printed = cell.line, cell.col, cell.printed
            if entry.value is not None:
                fact.printed_value = float(f"{entry.value * fact.scale:.12g}")
            return
