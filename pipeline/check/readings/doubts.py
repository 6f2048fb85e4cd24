"""A cell that its reader doubts withholds its own value, or all the values that it labels."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from pipeline.check.engine.status import reach_of
from pipeline.interpret.text.normalise import plain
from pipeline.records import Fact, Finding, SourceCell, digest

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


def doubt_findings(facts: list[Fact], cells: Sequence[SourceCell]) -> list[Finding]:
    """An error for each doubted cell that a fact rests on."""
    doubted = [cell for cell in cells if cell.doubt and cell.role in ("value", "label")]
    tables: dict[str | None, list[Fact]] = defaultdict(list)
    at: dict[object, list[Fact]] = defaultdict(list)
    for fact in facts if doubted else ():
        tables[fact.table_id].append(fact)
        at[fact.cell].append(fact)
    findings: list[Finding] = []
    for cell in doubted:
        findings += _on_value(cell, at[cell.table_id, cell.line, cell.col])
        if cell.role == "label":
            findings += _on_label(cell, tables[cell.table_id])
    return findings


def _on_value(cell: SourceCell, facts: list[Fact]) -> Iterator[Finding]:
    # A steward's own value does not rest on the reading.
    read = [fact for fact in facts if fact.status != "corrected"]
    for fact in _one_each("doubted_value", read):
        yield Finding.at(fact, "doubted_value", "error", cell.doubt or "")


def _on_label(cell: SourceCell, table: list[Fact]) -> Iterator[Finding]:
    beside = [fact for fact in table if 0 <= (fact.line or 0) - cell.line < cell.row_span]
    below = [fact for fact in table if (fact.line or 0) > cell.line]
    under = [fact for fact in below if 0 <= (fact.col or 0) - cell.col < cell.col_span]
    # Where no spans are stated, a key also holds for rows and columns that it does not touch.
    for check_name, gives in _KEYS:
        if keyed := [fact for fact in beside or under or below if gives(cell, fact)]:
            yield from _at_label(cell, check_name, keyed)
            return
    yield from _at_label(cell, "doubted_row" if beside else "doubted_column", beside or under)


def _at_label(cell: SourceCell, check_name: str, facts: list[Fact]) -> Iterator[Finding]:
    message = f"{cell.doubt} The values that this cell labels are withheld."
    for fact in _one_each(check_name, facts):
        yield replace(
            Finding.at(fact, check_name, "error", message),
            finding_id=digest(check_name, fact.fact_id, cell.printed),
            page=cell.page,
            line=cell.line,
            col=cell.col,
            printed=cell.printed,
        )


def _one_each(check_name: str, facts: list[Fact]) -> list[Fact]:
    """As few of the facts as it takes for findings on them to reach all."""
    return list({reach_of(check_name, fact): fact for fact in reversed(facts)}.values())[::-1]


def _holds(cell: SourceCell, number: float | None) -> bool:
    """Whether the cell prints the number, with either decimal mark."""
    found = _NUMBER.findall(plain(cell.printed))
    return any(number in (float(n.replace(",", ".")), float(re.sub("[.,]", "", n))) for n in found)


def _names_size(cell: SourceCell, fact: Fact) -> bool:
    # A space still ends a size: "PL90 1-stage" does not name PL901.
    size = r"\W*".join(re.findall(r"\w", plain(fact.size or "")))
    return bool(size) and re.search(rf"(?<!\d){size}(?!\d)", plain(cell.printed)) is not None


# Size 50 may have a ratio 50 too, and then the wider doubt wins.
_KEYS: tuple[tuple[str, Callable[[SourceCell, Fact], bool]], ...] = (
    ("doubted_size", _names_size),
    ("doubted_ratio", lambda cell, fact: _holds(cell, fact.ratio)),
    ("doubted_speed", lambda cell, fact: _holds(cell, fact.input_rpm)),
    ("doubted_motor", lambda cell, fact: _holds(cell, fact.motor_kw)),
)


def by_kind(doubts: list[Finding], facts: list[Fact]) -> tuple[list[Finding], list[Finding]]:
    """The doubts on a picture's labels, and the others.

    The values under the former must still be checked, as accepting the label releases them all.
    """
    pictured = {fact.fact_id for fact in facts if doubts and fact.confidence is not None}
    kinds: dict[bool, list[Finding]] = {True: [], False: []}
    for doubt in doubts:
        kinds[doubt.check_name != "doubted_value" and doubt.fact_id in pictured].append(doubt)
    return kinds[True], kinds[False]


def hardened(findings: list[Finding], facts: list[Fact]) -> list[Finding]:
    """The findings, with errors for the warnings on values from a picture: they may be misread."""
    pictured = {f.fact_id for f in facts if f.confidence is not None and f.status != "corrected"}
    why = "It was read from a picture and may be misread, so it is withheld."
    return [
        replace(finding, severity="error", message=f"{finding.message} {why}")
        if finding.severity == "warning" and finding.fact_id in pictured
        else finding
        for finding in findings
    ]
