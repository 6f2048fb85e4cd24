"""The ways to settle a finding, each with its `gearcat resolve` command.

A command holds only an id, flags and the words written here, never a catalog's text, so it is
safe to paste. A placeholder such as V is one that `resolve` refuses. Double quotes around plain
words mean the same in sh, PowerShell and cmd.
"""

import shlex
from functools import cache
from typing import NamedTuple

from pipeline.check.engine.status import covered_by
from pipeline.corrections.entries import may_be_text
from pipeline.corrections.match import LOST, STALE, SUPPLIED
from pipeline.interpret.labels import lexicon
from pipeline.records import Fact, Finding
from pipeline.report.published import Figure, Row
from pipeline.report.words import number

_CHECKED = "Checked against the catalog"
_DOUBTED = "Cannot be confirmed"


class Way(NamedTuple):
    """`start` is the command up to the flags that the steward fills in, which `asks` names."""

    label: str
    start: str
    reason: str
    asks: tuple[str, ...] = ()

    @property
    def command(self) -> str:
        """The whole command, with placeholders."""
        blanks = "".join(f" --{flag} {flag[0].upper()}" for flag in self.asks)
        return f'{self.start}{blanks} --reason "{self.reason}"'


@cache
def _cells_reached(check_name: str) -> int:
    """How many of two cells in a row a check's finding is about: one, both, or none for a gap."""
    row = [Fact(fact_id=str(col), catalog_id="", quantity="", col=col) for col in (1, 2)]
    return len(covered_by([Finding.at(row[0], check_name, "error", "")], row))


def is_on_one_value(finding: Row) -> bool:
    """Whether a finding doubts its fact alone. That of a row or a gap only stands at one."""
    return finding["fact_id"] is not None and _cells_reached(finding["check_name"]) == 1


def ways_to_settle(finding: Row, fact: Figure | None) -> list[Way]:
    """What `gearcat resolve` takes for this finding, the likeliest first."""
    start = f"gearcat resolve {shlex.quote(finding['finding_id'])}"
    check, kind = finding["check_name"], finding["kind"]
    accept, withhold = f"{start} --accept", f"{start} --withhold"
    supply = Way("Supply a value", start, _CHECKED, ("quantity", "size", "value"))
    if kind == "settled":
        return []
    if check == STALE:
        return [Way("Drop the correction", accept, "The new edition replaces it")]
    if fact is None and check in LOST:
        leave = Way("Leave unpublished", withhold, "Cannot be recovered from the catalog")
        return [leave, supply] if check == "unassigned" else [leave]
    if fact and not _cells_reached(check):
        return [Way("The gap is as printed", accept, _CHECKED), supply]
    if fact is None or kind in ("repair", "remark"):
        return [Way("The reading is right" if kind == "repair" else "Noted", accept, _CHECKED)]
    if not is_on_one_value(finding):
        return [Way("Withhold them", withhold, _DOUBTED), Way("Printed is right", accept, _CHECKED)]

    ways = []
    if finding["suggested"] is not None:
        label = f"Use {number(finding['suggested'], 12)}"
        ways.append(Way(label, f"{start} --use-suggestion", "Misprint; other values imply this"))
    quantity = lexicon.quantities().get(fact.quantity)
    if quantity is None or quantity.kind != "text":
        ways.append(Way("Enter the value", start, _CHECKED, ("value",)))
    takes_text = fact.value is None and quantity is not None and may_be_text(quantity)
    if takes_text:
        ways.append(Way("Enter a code", start, _CHECKED, ("text",)))
    # A value that is supplied, is no number, or breaks a bound of the schema cannot be accepted.
    is_read = takes_text or fact.printed_value is not None or check != "unreadable"
    if is_read and check != "schema" and not fact.fact_id.startswith(SUPPLIED):
        ways.append(Way("Printed is right", accept, _CHECKED))
    return [*ways, Way("Withhold", withhold, _DOUBTED)]
