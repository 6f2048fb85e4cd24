"""A steward's corrections applied to a catalog's facts, and to the findings on them."""

from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from pipeline.corrections.entries import Correction, load_corrections
from pipeline.corrections.match import (
    LOST,
    RECORD,
    STALE,
    SUPPLIED,
    FactIndex,
    Reach,
    find_unit,
    prints_alike,
    some,
    stale_id,
    unit_problem,
)
from pipeline.corrections.subject import Subject
from pipeline.errors import CatalogError
from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.units import warehouse_unit
from pipeline.interpret.text.values import parse_value
from pipeline.records import Fact, Finding, SourceCell, digest

_VARIANT_FIELDS = ("form", "motor_kw", "frequency_hz", "code", "motor_maker", "motor_model")


@dataclass
class _Outcome:
    """What became of one entry. `stale` says why it is not applied, and `now` what is printed."""

    number: int
    entry: Correction
    facts: list[Fact] = field(default_factory=list)
    gone: list[Subject] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    now: list[Fact] = field(default_factory=list)
    failed: list[Finding] = field(default_factory=list)
    is_shown: bool = False


class Corrections:
    """One catalog's corrections: `apply` them, run the checks, `settle`, and then `report`."""

    def __init__(self, catalog_id: str, path: Path) -> None:
        self._catalog_id = catalog_id
        self._path = path
        self._outcomes = [_Outcome(n, e) for n, e in enumerate(load_corrections(path), start=1)]
        self._of_fact: dict[str | None, _Outcome] = {}
        self._of_finding: dict[str | None, _Outcome] = {}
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
        return {fact.fact_id for each in entries for fact in each.facts}

    def apply(self, facts: list[Fact], findings: list[Finding], cells: list[SourceCell]) -> None:
        """Change and add facts. `findings` are the interpreter's, with their last ids."""
        index = FactIndex(facts if self._outcomes else [])
        lost = {f.finding_id: f for f in findings if f.check_name in LOST}
        for each in self._outcomes:
            if each.entry.quantity is None:
                self._of_finding[each.entry.finding] = each
            elif each.entry.supply:
                self._supply(each, index, lost, cells)
                facts += each.facts
            else:
                self._match(each, index)
        for each in self._outcomes:
            # Only now, as an entry with a value's present keys goes before one with earlier keys.
            for subject in each.gone:
                self._follow(each, subject, index)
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
                _close(finding, outcome)

    def _match(self, outcome: _Outcome, index: FactIndex) -> None:
        for subject in outcome.entry.subjects():
            if found := index.expected(outcome.entry, subject):
                outcome.facts += found
                for fact in found:
                    if (other := self._of_fact.setdefault(fact.fact_id, outcome)) is not outcome:
                        raise CatalogError(
                            f"{self._path}: entry {outcome.number}: it is about the same value as "
                            f"entry {other.number}; keep one of them"
                        )
            elif now := index.at(subject):
                outcome.now += now
                outcome.stale.append(f"{subject} is now printed as {some(map(_as_printed, now))}")
            else:
                outcome.gone.append(subject)

    def _follow(self, outcome: _Outcome, subject: Subject, index: FactIndex) -> None:
        found = index.rekeyed(outcome.entry, subject)
        if found and all(self._of_fact.get(f.fact_id, outcome) is outcome for f in found):
            outcome.facts += found
            self._of_fact |= {fact.fact_id: outcome for fact in found}
        else:
            like = [f for f in index.like(subject) if f.printed == outcome.entry.printed]
            hint = f" (keys may be missing: it has {some(map(Subject.of, like))})"
            outcome.stale.append(f"the catalog has no {subject}{hint if like else ''}")

    def _supply(
        self, outcome: _Outcome, index: FactIndex, lost: dict[str, Finding], cells: list[SourceCell]
    ) -> None:
        entry = outcome.entry
        anchor = lost.get(entry.finding or "")
        for subject in entry.subjects():
            variant = next((f for f in index if f.variant == subject.variant), None)
            is_geared = lexicon.quantities()[subject.quantity or ""].table == "geared_motors"
            if given := index.given(entry, subject):
                outcome.now += given
                outcome.stale.append(f"{subject} is now printed as {some(map(_as_printed, given))}")
            elif entry.finding and entry.printed is not None and anchor is None:
                outcome.stale.append(f"the row that {subject} was taken from has changed or gone")
            elif not (index.knows(subject) or (anchor and subject.quantity in RATED)) and not any(
                fact.key[:3] == subject[:3] for each in self._outcomes for fact in each.facts
            ):
                outcome.stale.append(f"the catalog has no reducer for {subject}")
            elif is_geared and not (variant and variant.motor_kw):
                outcome.stale.append(f"the catalog has no motor for {subject}")
            else:
                fact = self._new_fact(entry, subject, variant)
                if anchor:
                    _place(fact, entry, anchor, cells)
                    _close(anchor, outcome)
                outcome.facts.append(fact)
                self._of_fact[fact.fact_id] = outcome

    def _new_fact(self, entry: Correction, subject: Subject, variant: Fact | None) -> Fact:
        quantity = lexicon.quantities()[subject.quantity or ""]
        unit = find_unit(entry.unit) if entry.unit else None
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

    def settle(self, facts: list[Fact], findings: list[Finding]) -> None:
        """Close the findings that a steward has answered, and withhold what a steward withholds."""
        reach = Reach(facts if self._outcomes else [])
        for finding in findings:
            named = self._of_finding.get(finding.finding_id)
            outcome = self._of_fact.get(finding.fact_id)
            if named and _is_unchanged(finding, named.entry):
                if named.entry.withhold and finding.severity != "info":
                    named.facts = reach.of(finding)
                _close(finding, named)
            elif outcome and finding.severity != "info" and reach.is_one_cell(finding):
                if outcome.entry.accept or outcome.entry.withhold:
                    _close(finding, outcome)
                else:
                    outcome.failed.append(finding)
        # Only now: hidden from the checks, a value would clear the others that it speaks against.
        for each in self._outcomes:
            for fact in each.facts if each.entry.withhold else ():
                fact.status, fact.correction_reason = "withheld", each.entry.reason

    def report(self, refused: list[Finding]) -> list[Finding]:
        """Say which findings outlived a correction; return one for each entry not yet shown.

        `refused` are the findings on values that no table can hold, which nobody may accept.
        """
        for finding in refused:
            if outcome := self._of_fact.get(finding.fact_id):
                outcome.failed.append(finding)
        added = []
        for each in self._outcomes:
            for finding in each.failed:
                what = f"The {each.entry.action} value{_figure(each.entry, ' ')}"
                fate = "is withheld" if finding.severity == "error" else "is in doubt"
                finding.message = f"{what} still fails a check, and {fate}. {finding.message}"
            if each.entry.quantity is None and not each.is_shown:
                each.stale.append(f"the finding {each.entry.finding} has changed or gone")
            if each.stale:
                added.append(self._stale(each))
            if each.facts and not (each.is_shown or each.failed):
                added.append(_record(each))
        return added

    def _stale(self, outcome: _Outcome) -> Finding:
        entry = outcome.entry
        expects = "" if entry.printed is None else f" expects “{entry.printed}”"
        expects += f" {entry.unit}" if expects and entry.unit else ""
        expects += f" in {entry.file}" if expects and entry.file else ""
        finding = Finding(
            finding_id=stale_id(self._catalog_id, entry),
            catalog_id=self._catalog_id,
            check_name=STALE,
            severity="warning",
            message=(
                f"The correction is stale: entry {outcome.number} of corrections.toml"
                f"{expects or ' remains'}, but {some(outcome.stale)}. It is not applied "
                f"there{'; the printed value is used' if outcome.now else ''}. "
                "Settle this finding with --accept to drop it."
            ),
            evidence=" ".join(dict.fromkeys(fact.fact_id for fact in outcome.now)) or None,
        )
        # It names no fact, as the value that is now printed is not in doubt.
        for fact in outcome.now[:1]:
            finding.table_id, finding.file, finding.page = fact.table_id, fact.file, fact.page
            finding.line, finding.col, finding.printed = fact.line, fact.col, fact.printed
        return finding


def _is_unchanged(finding: Finding, entry: Correction) -> bool:
    if entry.printed is None:
        # The id of a finding with no fact already derives from the text of its cell.
        return finding.fact_id is None or finding.printed is None
    return prints_alike(finding.printed or "", entry.printed)


def _as_printed(fact: Fact) -> str:
    return " ".join(filter(None, [f"“{fact.printed}”", fact.printed_unit]))


def _figure(entry: Correction, before: str) -> str:
    """The steward's own number or code, if the entry gives one."""
    if entry.value is None:
        return f"{before}“{entry.text}”" if entry.text else ""
    return before + " ".join(filter(None, [f"{entry.value:.12g}", entry.unit]))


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


def _resolution(entry: Correction) -> str:
    return f"{entry.action}: {entry.reason}"


def _close(finding: Finding, outcome: _Outcome) -> None:
    finding.severity = "info"
    finding.resolution = _resolution(outcome.entry)
    outcome.is_shown = True


def _record(outcome: _Outcome) -> Finding:
    entry, fact = outcome.entry, outcome.facts[0]
    message = f"A steward {entry.action} this value{_figure(entry, ': ')}."
    finding = Finding.at(fact, RECORD, "info", message)
    finding.resolution = _resolution(entry)
    return finding
