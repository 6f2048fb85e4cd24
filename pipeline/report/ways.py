"""The ways to settle a finding, each with its `gearcat resolve` command.

A command holds only an id, flags and the words written here, never a catalog's text, so it is
safe to paste. A placeholder such as V is one that `resolve` refuses.
"""

import shlex
from typing import NamedTuple

from pipeline.publish.corrections_match import LOST, STALE, SUPPLIED
from pipeline.report.published import Figure, Row
from pipeline.report.words import number

_CHECKED = "Checked against the catalog"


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
        return f"{self.start}{blanks} --reason {shlex.quote(self.reason)}"


def ways_to_settle(finding: Row, fact: Figure | None) -> list[Way]:
    """What `gearcat resolve` takes for this finding, the likeliest first."""
    start = f"gearcat resolve {shlex.quote(finding['finding_id'])}"
    check, kind = finding["check_name"], finding["kind"]
    accept, withhold = f"{start} --accept", f"{start} --withhold"
    if kind == "settled":
        return []
    if check == STALE:
        return [Way("Drop the correction", accept, "The new edition replaces it")]
    if fact is None and check in LOST:
        leave = Way("Leave unpublished", withhold, "Cannot be recovered from the catalog")
        supply = Way("Supply a value", start, _CHECKED, ("quantity", "size", "value"))
        return [leave, supply] if check == "unassigned" else [leave]
    if fact is None or kind in ("repair", "remark"):
        return [Way("The reading is right" if kind == "repair" else "Noted", accept, _CHECKED)]

    ways = []
    if finding["suggested"] is not None:
        label = f"Use {number(finding['suggested'], 12)}"
        ways.append(Way(label, f"{start} --use-suggestion", "Misprint; other values imply this"))
    is_number = fact.value is not None or fact.unit is not None or check == "unreadable"
    asks = "value" if is_number or finding["suggested"] is not None else "text"
    ways.append(
        Way("Enter the value" if asks == "value" else "Enter the code", start, _CHECKED, (asks,))
    )
    # A value that is supplied, is no number, or breaks a bound of the schema cannot be accepted.
    if check not in ("schema", "unreadable") and not fact.fact_id.startswith(SUPPLIED):
        ways.append(Way("Printed is right", accept, _CHECKED))
    return [*ways, Way("Withhold", withhold, "Cannot be confirmed")]
