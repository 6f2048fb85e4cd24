"""Entries that know a finding by its id: those on a finding alone, and those on a lost row."""

from collections.abc import Iterable

from pipeline.corrections.entries import Correction
from pipeline.corrections.match import having, narrowed, stale_id
from pipeline.corrections.moved.earlier import Earlier, place_of
from pipeline.records import Fact, Finding


def restore_ids(findings: list[Finding], entries: Iterable[Correction], earlier: Earlier) -> None:
    """Give each finding the id by which entries know it, if it has come to have another."""
    tied = (e for e in entries if e.quantity is None or (e.supply and e.printed is not None))
    ids = dict.fromkeys(entry.finding for entry in tied if entry.finding)
    present = {finding.finding_id for finding in findings} if ids else set()
    for name in (name for name in ids if name not in present):
        if old := earlier.findings.get(name):
            same = [f for f in findings if f.finding_id not in ids and _is_again(old, f, earlier)]
            same = narrowed(same, having("message", old.message))
            if len(same) == 1:
                same[0].finding_id = name


def _is_again(old: Finding, new: Finding, earlier: Earlier) -> bool:
    if old.check_name != new.check_name:
        return False
    if earlier.is_same_document:
        cell = earlier.cell_now(place_of(old))
        return cell is not None and place_of(cell) == place_of(new)
    is_on_it = old.fact_id == new.fact_id and (old.fact_id or old.message == new.message)
    return bool(is_on_it) and (old.table_id, old.printed) == (new.table_id, new.printed)


def withheld_by(entry: Correction, earlier: Earlier) -> list[Fact]:
    """The values that an entry withheld through a finding which is no longer raised."""
    if finding := earlier.findings.get(entry.finding or ""):
        before = earlier.facts.reach.of(finding)
    else:
        before = earlier.evidence_of(earlier.findings.get(stale_id(earlier.catalog_id, entry)))
    places = dict.fromkeys(fact.cell for fact in before if fact.status == "withheld")
    return [fact for place in places for fact in earlier.facts_now(place)]
