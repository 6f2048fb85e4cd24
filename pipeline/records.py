"""The records that the stages hand on. `schemas/` describes their fields."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "info"]


def digest(*parts: object) -> str:
    """A short id that depends on `parts` alone."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def numbered(ids: Iterable[str]) -> list[str]:
    """Make ids unique: the second of a kind becomes `<id>-2`."""
    seen: Counter[str] = Counter()
    result = []
    for one in ids:
        seen[one] += 1
        result.append(one if seen[one] == 1 else f"{one}-{seen[one]}")
    return result


@dataclass(slots=True, kw_only=True)
class Fact:
    """One value with its meaning and its cell."""

    fact_id: str = ""
    catalog_id: str
    series: str | None = None
    size: str | None = None
    ratio: float | None = None
    input_rpm: float | None = None
    variant: str | None = None
    quantity: str
    value: float | None = None
    unit: str | None = None
    status: str = "ok"
    table_id: str | None = None
    page: int | None = None
    line: int | None = None
    col: int | None = None
    printed: str | None = None
    form: str | None = None
    motor_kw: float | None = None
    frequency_hz: float | None = None
    code: str | None = None
    motor_maker: str | None = None
    motor_series: str | None = None
    motor_model: str | None = None
    motor_rpm: float | None = None
    part: str | None = None
    symbol: str | None = None
    fit: str | None = None
    condition: str | None = None
    bound: str | None = None
    text: str | None = None
    mark: str | None = None
    printed_unit: str | None = None
    scale: float = 1.0
    resolution: float | None = None
    printed_value: float | None = None
    correction_reason: str | None = None
    file: str | None = None
    confidence: float | None = None
    evidence: str | None = None

    @property
    def key(self) -> tuple[object, ...]:
        """What the value is about. Two facts with one key must agree."""
        return (
            *(self.series, self.size, self.ratio, self.input_rpm, self.variant, self.quantity),
            *(self.part, self.symbol, self.condition, self.bound),
        )

    @property
    def cell(self) -> tuple[str | None, int | None, int | None]:
        """Where it is printed. The facts of one merged cell share this."""
        # A value that a steward supplied may stand nowhere, and then shares its place with none.
        return (self.table_id or self.fact_id, self.line, self.col)


@dataclass(slots=True, kw_only=True)
class Finding:
    """Something a steward should know, pointing at the suspect cell."""

    finding_id: str = ""
    catalog_id: str
    check_name: str
    severity: Severity
    table_id: str | None = None
    page: int | None = None
    line: int | None = None
    col: int | None = None
    printed: str | None = None
    suggested: float | None = None
    message: str
    fact_id: str | None = None
    evidence: str | None = None
    resolution: str | None = None
    file: str | None = None

    @classmethod
    def at(
        cls,
        fact: Fact,
        check_name: str,
        severity: Severity,
        message: str,
        suggested: float | None = None,
        evidence: Iterable[Fact] = (),
    ) -> "Finding":
        """A finding on a fact. `suggested` is in the printed unit."""
        return cls(
            finding_id=digest(check_name, fact.fact_id),
            catalog_id=fact.catalog_id,
            check_name=check_name,
            severity=severity,
            table_id=fact.table_id,
            page=fact.page,
            line=fact.line,
            col=fact.col,
            printed=fact.printed,
            suggested=suggested,
            message=message,
            fact_id=fact.fact_id,
            evidence=" ".join(other.fact_id for other in evidence) or None,
            file=fact.file,
        )


@dataclass(slots=True, kw_only=True)
class SourceTable:
    """A table found in a document, and what became of it."""

    table_id: str
    catalog_id: str
    page: int | None
    first_line: int
    caption: str | None
    status: str
    reason: str | None = None
    file: str | None = None


@dataclass(slots=True, kw_only=True)
class SourceCell:
    """A cell as printed, and the part it plays."""

    table_id: str
    catalog_id: str
    page: int | None
    line: int
    col: int
    row_span: int
    col_span: int
    printed: str
    role: str
    is_numeric: bool
    box_left: float | None = None
    box_top: float | None = None
    box_right: float | None = None
    box_bottom: float | None = None
    file: str | None = None
    confidence: float | None = None
    doubt: str | None = None
    other_readings: str | None = None


@dataclass(slots=True, kw_only=True)
class Question:
    """A doubt that one answer settles, in every table that has it."""

    question_id: str
    catalog_id: str
    rank: int = 0
    kind: str
    text: str
    choices: str
    evidence: str | None
    ratings_waiting: int = 0
    values_waiting: int = 0
    about: str
    table_id: str | None
    file: str | None
    page: int | None
    line: int | None
    col: int | None


@dataclass(slots=True, kw_only=True)
class Reading:
    """What a column, or a row of a data sheet, was taken for."""

    table_id: str
    catalog_id: str
    label: str
    verdict: str
    reading: str | None
    unit: str | None
    evidence: str | None
    line: int
    col: int
    value_count: int
