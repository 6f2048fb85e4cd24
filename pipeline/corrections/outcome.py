"""What became of one entry in a refresh, and the findings that say so."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.corrections.entries import Correction
from pipeline.corrections.match import MOVED, RECORD, STALE, moved_id, some, stale_id
from pipeline.corrections.subject import Subject
from pipeline.records import Fact, Finding, SourceCell


class Move(NamedTuple):
    """A subject that is now these `facts`, or a `cell` that gives none."""

    subject: Subject
    facts: list[Fact]
    is_in_doubt: bool = False
    cell: SourceCell | None = None


@dataclass
class Outcome:
    """`stale` says why the entry is not applied, and `now` what is printed.

    `kept` stay withheld though the finding that they were withheld through is gone.
    """

    number: int
    entry: Correction
    facts: list[Fact] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    now: list[Fact] = field(default_factory=list)
    kept: list[Fact] = field(default_factory=list)
    failed: list[Finding] = field(default_factory=list)
    is_shown: bool = False

    @property
    def is_in_doubt(self) -> bool:
        """Whether it is applied to a value that is no longer what it was decided on."""
        return any(move.is_in_doubt for move in self.moves)

    @property
    def _resolution(self) -> str:
        return f"{self.entry.action}: {self.entry.reason}"

    def is_now(self, subject: Subject, facts: list[Fact]) -> None:
        """Note that a subject is not printed as the entry expects."""
        self.now += facts
        printed = (" ".join(filter(None, [f"“{f.printed}”", f.printed_unit])) for f in facts)
        others = [] if subject in map(Subject.of, facts) else map(Subject.of, facts)
        meant = f" and read as {words}" if (words := some(others)) else ""
        self.stale.append(f"{subject} is now printed as {some(printed)}{meant}")

    def close(self, finding: Finding) -> None:
        """Settle a finding by this entry."""
        finding.severity, finding.resolution = "info", self._resolution
        self.is_shown = True

    def report(self, catalog_id: str) -> list[Finding]:
        """Reword the findings that outlived it, and return those that it gives rise to."""
        entry = self.entry
        for finding in self.failed:
            what = f"The {entry.action} value{_figure(entry, ' ')}"
            fate = "is withheld" if finding.severity == "error" else "is in doubt"
            finding.message = f"{what} still fails a check, and {fate}. {finding.message}"
        if entry.quantity is None and not self.is_shown:
            self.stale.append(f"the finding {entry.finding} has changed or gone")
        added = [self._moved(catalog_id, move) for move in self.moves]
        if self.stale:
            added.append(self._stale(catalog_id))
        if self.facts and not (self.is_shown or self.failed or any(m.facts for m in self.moves)):
            message = f"A steward {entry.action} this value{_figure(entry, ': ')}."
            added.append(Finding.at(self.facts[0], RECORD, "info", message))
            added[-1].resolution = self._resolution
        return added

    def _moved(self, catalog_id: str, move: Move) -> Finding:
        entry = self.entry
        now = f"is now read as {some(map(Subject.of, move.facts))}"
        finding = Finding(
            finding_id=moved_id(catalog_id, entry, move.subject),
            catalog_id=catalog_id,
            check_name=MOVED,
            severity="warning" if move.is_in_doubt else "info",
            message=(
                f"A steward {entry.action} {move.subject}{_figure(entry, ': ')} ({entry.reason}). "
                f"It {now if move.facts else 'gives no value now'}."
            ),
            fact_id=next((fact.fact_id for fact in move.facts), None),
            evidence=_ids(move.facts),
        )
        if move.is_in_doubt:
            finding.message += " The decision is applied there; say whether it still holds."
            finding.suggested = entry.value
        else:
            finding.resolution = self._resolution
        return _placed(finding, move.cell or move.facts[0])

    def _stale(self, catalog_id: str) -> Finding:
        entry = self.entry
        expects = "" if entry.printed is None else f" expects “{entry.printed}”"
        expects += f" {entry.unit}" if expects and entry.unit else ""
        expects += f" in {entry.file}" if expects and entry.file else ""
        cell = next((move.cell for move in self.moves if move.cell), None)
        fate = "It is not applied there" + ("; the printed value is used" if self.now else "")
        if cell:
            fate = "It is applied again once the cell is read, as after an answer"
        if self.kept:
            fate = f"The values that it withheld ({len(self.kept)}) stay withheld while it remains"
        finding = Finding(
            finding_id=stale_id(catalog_id, entry),
            catalog_id=catalog_id,
            check_name=STALE,
            severity="warning",
            message=(
                f"The correction is stale: entry {self.number} of corrections.toml"
                f"{expects or ' remains'}, but {some(self.stale)}. {fate}. "
                "Settle this finding with --accept to drop it."
            ),
            evidence=_ids([*self.now, *self.kept]),
        )
        # It names no fact, as the value that is now printed is not in doubt.
        place = next(iter([*self.now, *self.kept]), cell)
        return _placed(finding, place) if place else finding


def _placed(finding: Finding, at: Fact | SourceCell) -> Finding:
    finding.table_id, finding.file, finding.page = at.table_id, at.file, at.page
    finding.line, finding.col, finding.printed = at.line, at.col, at.printed
    return finding


def _ids(facts: list[Fact]) -> str | None:
    return " ".join(dict.fromkeys(fact.fact_id for fact in facts)) or None


def _figure(entry: Correction, before: str) -> str:
    """The steward's own number or code, if the entry gives one."""
    if entry.value is None:
        return f"{before}“{entry.text}”" if entry.text else ""
    return before + " ".join(filter(None, [f"{entry.value:.12g}", entry.unit]))
