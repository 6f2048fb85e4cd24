"""The ways to settle a finding or answer a question: a button in the workbench, or a command.

A command holds only an id, flags, numbers and the words written here, never a catalog's text, so
it is safe to paste. A placeholder such as V is one that `resolve` refuses. Double quotes around
plain words mean the same in sh, PowerShell and cmd.
"""

import json
import shlex
from functools import cache
from math import isclose
from typing import Literal, NamedTuple

from pipeline.check.engine.status import covered_by
from pipeline.corrections.entries import may_be_text
from pipeline.corrections.match import LOST, MOVED, STALE, SUPPLIED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.values import parse_value
from pipeline.records import Fact, Finding
from pipeline.report.published import Figure, Row
from pipeline.report.words import number

CHECKED = "Checked against the catalog"
_DOUBTED = "Cannot be confirmed"
_SEEN = "Read from the page"
_READINGS = 4

Action = Literal["accept", "withhold", "use-suggestion", "value", "text", "supply", "answer"]
_ASKS = {"value": ("value",), "text": ("text",), "supply": ("quantity", "size", "value")}


class Way(NamedTuple):
    """`given` is its own number or choice. With none, the steward fills in what it `asks`."""

    label: str
    action: Action
    reason: str = CHECKED
    given: str = ""

    @property
    def asks(self) -> tuple[str, ...]:
        """The flags that the steward must fill in."""
        if self.action == "answer":
            return () if self.given else ("choice",)
        return () if self.given else _ASKS.get(self.action, ())

    def start(self, finding: Row) -> str:
        """The command, up to what the steward fills in."""
        if self.action == "answer":
            return f"gearcat answer {shlex.quote(finding['question_id'])}"
        flag = "" if self.asks else f" --{self.action} {self.given}".rstrip()
        return f"gearcat resolve {shlex.quote(finding['finding_id'])}{flag}"

    def command(self, finding: Row) -> str:
        """The whole command, with placeholders."""
        if self.action == "answer":
            return f"{self.start(finding)} CHOICE"
        blanks = "".join(f" --{flag} {flag[0].upper()}" for flag in self.asks)
        return f'{self.start(finding)}{blanks} --reason "{self.reason}"'


@cache
def _cells_reached(check_name: str) -> int:
    """How many of four cells in a square a check's finding is about; none, for a gap."""
    cells = [
        Fact(fact_id=f"{line}:{col}", catalog_id="", quantity="", line=line, col=col)
        for line in (1, 2)
        for col in (1, 2)
    ]
    return len(covered_by([Finding.at(cells[0], check_name, "error", "")], cells))


def is_on_one_value(finding: Row) -> bool:
    """Whether a finding doubts its fact alone. That of a row or a gap only stands at one."""
    return finding["fact_id"] is not None and _cells_reached(finding["check_name"]) == 1


def ways_to_settle(finding: Row, fact: Figure | None) -> list[Way]:
    """What `gearcat resolve` or `gearcat answer` takes for this finding, the likeliest first."""
    check, kind = finding["check_name"], finding["kind"]
    supply = Way("Supply a value", "supply")
    if kind == "settled":
        return []
    if kind == "question":
        choices = [Way(each, "answer", "", each) for each in json.loads(finding["choices"])]
        return [*choices, Way("Another answer", "answer", "")]
    if check == STALE:
        return [Way("Drop the correction", "accept", "The new edition replaces it")]
    if fact is None and check in LOST:
        leave = Way("Leave unpublished", "withhold", "Cannot be recovered from the catalog")
        return [leave, supply] if check == "unassigned" else [leave]
    if fact and not _cells_reached(check):
        return [Way("The gap is as printed", "accept"), supply]
    if fact is None or kind in ("repair", "remark"):
        return [Way("The reading is right" if kind == "repair" else "Noted", "accept")]
    if is_on_one_value(finding):
        return [*_on_value(finding, fact), Way("Withhold", "withhold", _DOUBTED)]
    withhold = Way("Withhold them", "withhold", _DOUBTED)
    if check.startswith("doubted_"):
        return [_as_read(finding), withhold]
    return [withhold, Way("Printed is right", "accept")]


def ways_on_a_value(fact: Figure) -> list[Way]:
    """The same for a value that no check has flagged."""
    return [*_typed(fact), Way("Withhold", "withhold", _DOUBTED)]


def _as_read(finding: Row) -> Way:
    return Way(f"The page says “{' '.join(finding['printed'].split())[:40]}”", "accept", _SEEN)


def _on_value(finding: Row, fact: Figure) -> list[Way]:
    check = finding["check_name"]
    ways = [
        Way(f"The page says {each}", "value", _SEEN, each) for each in _other_numbers(finding, fact)
    ]
    if finding["suggested"] is not None:
        label = f"Use {number(finding['suggested'], 12)}"
        reason = CHECKED if check == MOVED else "Misprint; other values imply this"
        ways.append(Way(label, "use-suggestion", reason))
    ways += _typed(fact)
    # A value that is supplied, is no number, or breaks a bound of the schema cannot be accepted.
    is_read = fact.printed_value is not None or any(way.action == "text" for way in ways)
    if check == "doubted_value":
        return [_as_read(finding), *ways] if is_read else ways
    is_read |= check != "unreadable"
    if is_read and check != "schema" and not fact.fact_id.startswith(SUPPLIED):
        ways.append(Way("Printed is right", "accept"))
    return ways


def _typed(fact: Figure) -> list[Way]:
    quantity = lexicon.quantities().get(fact.quantity)
    ways = [Way("Enter the value", "value")] if not quantity or quantity.kind != "text" else []
    if fact.value is None and quantity and may_be_text(quantity):
        ways.append(Way("Enter a code", "text"))
    return ways


def _other_numbers(finding: Row, fact: Figure) -> list[str]:
    """The numbers that a doubted cell may print instead, with the decimal mark it was read by."""

    def numbers(text: str, mark: str) -> list[float]:
        found = parse_value(plain(text), mark).numbers
        return [found[0].value] if len(found) == 1 and found[0].value >= 0 else []

    if not finding["other_readings"]:
        return []
    read = (fact.printed_value or 0) / fact.scale
    marks = [m for m in ".," if any(isclose(n, read) for n in numbers(fact.printed or "", m))]
    texts = finding["other_readings"].split("\n")
    others = (n for text in texts for mark in marks or ".," for n in numbers(text, mark))
    return list(dict.fromkeys(number(n, 12) for n in others if not isclose(n, read)))[:_READINGS]
