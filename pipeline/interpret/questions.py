"""What is in doubt, put as questions that a steward can answer in seconds."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from pipeline.records import Finding, Question, digest

Kind = Literal["meaning", "unit", "size", "series", "speed", "across", "decimal", "note", "table"]

IGNORE = "ignore"
"""The choice that leaves a column or a table out."""

_EXAMPLES = 3


@dataclass(frozen=True)
class Doubt:
    """One question, as one table raises it.

    `about` says where in the profile its answer goes: under a `label`, or in the rule for a
    `caption` and a `header`. `evidence` speaks for the first choice. `rates`: ratings wait.
    """

    kind: Kind
    about: dict[str, str]
    text: str
    choices: tuple[str, ...]
    evidence: str = ""
    rates: bool = False

    @property
    def subject(self) -> tuple[str, ...]:
        """Doubts with one subject are one question, in however many tables."""
        names = ("label",) if "label" in self.about else sorted(self.about)
        return (self.kind, *(self.about[name] for name in names))

    @property
    def check_name(self) -> str:
        """The name of its findings."""
        return {"speed": "no_speed", "note": "note"}.get(self.kind, "unknown_label")

    def question_id(self, catalog_id: str) -> str:
        """An id that lasts as long as the catalog leaves this open."""
        return digest(catalog_id, self.subject)[:10]

    def message(self, catalog_id: str, is_withheld: bool) -> str:
        """The question as a finding's message."""
        state = " Its values are not published." if is_withheld else ""
        return (
            f"{self.text}{state} To settle it in profile.toml: gearcat answer "
            f"{self.question_id(catalog_id)} CHOICE, with one of: {'; '.join(self.choices)}."
        )


def examples(texts: Iterable[str]) -> str:
    """A few of a column's cells, for a question."""
    distinct = [text[:24] for text in dict.fromkeys(texts)]
    return "; ".join(distinct[:_EXAMPLES]) + (" …" if len(distinct) > _EXAMPLES else "")


def gather(catalog_id: str, raised: Iterable[tuple[Doubt, Finding, int]]) -> list[Question]:
    """Each question once, the one that releases most ratings first."""
    found: dict[object, Question] = {}
    for doubt, finding, count in raised:
        question = found.setdefault(doubt.subject, _question(catalog_id, doubt, finding))
        question.values_waiting += count
        question.ratings_waiting += count if doubt.rates else 0
    ranked = sorted(found.values(), key=lambda q: (-q.ratings_waiting, -q.values_waiting))
    for rank, question in enumerate(ranked, start=1):
        question.rank = rank
    return ranked


def _question(catalog_id: str, doubt: Doubt, finding: Finding) -> Question:
    return Question(
        question_id=doubt.question_id(catalog_id),
        catalog_id=catalog_id,
        kind=doubt.kind,
        text=doubt.text,
        choices=json.dumps(doubt.choices, ensure_ascii=False),
        evidence=doubt.evidence or None,
        about=json.dumps(doubt.about, ensure_ascii=False),
        table_id=finding.table_id,
        file=finding.file,
        page=finding.page,
        line=finding.line,
        col=finding.col,
    )
