"""What one table names and no other lists, and what a table leaves out."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.check.engine.figures import ReducerKey, name_of, reducer_name, reducer_of
from pipeline.check.references.rated import rating_facts
from pipeline.check.references.row_labels import Roll
from pipeline.interpret.labels import lexicon
from pipeline.records import Fact, Finding, Severity, SourceCell

_MOST_EVIDENCE = 8
_LIMITS = ("peak_torque_nm", "emergency_torque_nm")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def unknown_reducers(
    roll: Roll, explained: set[ReducerKey], cells: Sequence[SourceCell]
) -> Iterator[Finding]:
    """Sizes and ratios that some table names and no rating or specification table has."""
    rated_series = {series for series, _ in roll.ratios}
    unknown: dict[ReducerKey, list[Fact]] = defaultdict(list)
    for key, facts in roll.named.items():
        if key[0] not in rated_series or key in explained or key in roll.rated:
            continue
        if key[:2] not in roll.ratios:
            unknown[*key[:2], None] += facts
        elif key[2]:
            unknown[key] += facts
    tables_of = {facts[0].table_id for facts in unknown.values()}
    labels: dict[tuple[str | None, str], list[SourceCell]] = defaultdict(list)
    for cell in cells if unknown else ():
        if cell.table_id in tables_of and cell.role != "value":
            for number in _NUMBER.findall(cell.printed):
                labels[cell.table_id, number].append(cell)
    for key, facts in unknown.items():
        tables = len({fact.table_id for fact in facts})
        ratios = ", ".join(f"{ratio:g}" for ratio in roll.ratios.get(key[:2], [])[:20])
        message = (
            f"{reducer_name(key)} is named here"
            + (f" and in {tables - 1} more of the tables" if tables > 1 else "")
            + ", but no rating or specification table has it"
            + (f": its size comes in the ratios {ratios}." if ratios else ".")
        )
        listed = [roll.rated[*key[:2], ratio] for ratio in roll.ratios.get(key[:2], [])]
        # Where the interpreter lost the size's last rows, it has said so already.
        severity: Severity = "info" if key[:2] in roll.cut_short else "warning"
        finding = Finding.at(
            facts[0], "unknown_reducer", severity, message, None, listed[:_MOST_EVIDENCE]
        )
        numbers = _NUMBER.findall(f"{key[2]:g}" if key[2] else key[1] or "")
        if numbers and (label := _nearest(facts[0], labels[facts[0].table_id, numbers[0]])):
            finding = replace(finding, line=label.line, col=label.col, printed=label.printed)
        yield finding


def unrated_series(facts: list[Fact]) -> Iterator[Finding]:
    """A series with torque limits and no rating cannot be selected, which must be said."""
    seen = {fact.series for fact in rating_facts(facts)}
    seen |= {fact.series for fact in facts if fact.quantity == "geared_torque_nm"}
    for fact in facts:
        if fact.quantity in _LIMITS and fact.ratio and fact.series not in seen:
            seen.add(fact.series)
            message = (
                f"The series {fact.series} has a {name_of(fact)} but no rated torque, so none of "
                "it can be selected. If this is its rating, name its label in profile.toml: "
                '[labels] "LABEL" = "rated_torque_nm"'
            )
            yield Finding.at(fact, "no_rating", "warning", message)


def _nearest(fact: Fact, cells: list[SourceCell]) -> SourceCell | None:
    """The label in a value's line or column; else the next below, under a merged value."""
    line, col = fact.line or 0, fact.col or 0
    return min(
        cells,
        key=lambda c: (c.line != line and c.col != col, c.line < line, abs(c.line - line)),
        default=None,
    )


def unknown_codes(facts: list[Fact], cells: Sequence[SourceCell]) -> Iterator[Finding]:
    """Adapter codes that a motor table gives and no dimension table lists.

    A fit's code may be a listed one with more after it, such as a bore.
    """
    listed: dict[object, dict[str, Fact]] = defaultdict(dict)
    for fact in facts:
        if fact.code and fact.size and fact.quantity == "dimension_mm":
            listed[fact.series, fact.size].setdefault(fact.code, fact)
    # A code whose row the interpreter had to give up is listed all the same.
    tables = {fact.table_id for codes in listed.values() for fact in codes.values()}
    damaged = {c.table_id for c in cells if c.role == "unassigned" and c.table_id in tables}
    unread: dict[str | None, set[str]] = defaultdict(set)
    for cell in cells if damaged else ():
        if cell.table_id in damaged:
            unread[cell.table_id].add(cell.printed)
    printed = {
        size: set(codes).union(*(unread[table] for table in {f.table_id for f in codes.values()}))
        for size, codes in listed.items()
    }
    unknown: dict[tuple[str | None, str | None, str], list[Fact]] = defaultdict(list)
    lengths = {size: sorted({len(code) for code in codes}) for size, codes in listed.items()}
    for fact in facts:
        size = (fact.series, fact.size)
        if fact.quantity == "motor_fit" and fact.code and size in listed:
            stems = [fact.code[:length] for length in lengths[size]]
            if printed[size].isdisjoint(stems):
                unknown[*size, stems[-1]].append(fact)
    for (series, size_name, stem), fits in unknown.items():
        known = listed[series, size_name]
        message = (
            f"The adapter {stem} of {reducer_name((series, size_name, None))} is given in "
            f"{len({fit.cell for fit in fits})} of the motor tables' cells, but the dimension "
            f"tables list only {', '.join(sorted(known)[:20])}."
        )
        evidence = list(known.values())[:_MOST_EVIDENCE]
        yield Finding.at(fits[0], "unknown_code", "warning", message, None, evidence)


def holes(facts: list[Fact], cells: Sequence[SourceCell]) -> Iterator[Finding]:
    """Ratings that lack a figure which the ratings around them have."""
    wanted = [name for name, each in lexicon.quantities().items() if each.table == "ratings"]
    grids: dict[str, dict[ReducerKey, dict[float, Fact]]] = {n: defaultdict(dict) for n in wanted}
    for fact in facts:
        if fact.quantity in grids and fact.input_rpm and fact.ratio:
            grids[fact.quantity][reducer_of(fact)].setdefault(fact.input_rpm, fact)
    damaged = {cell.table_id for cell in cells if cell.role == "unassigned"}
    rated = grids["output_torque_nm"]
    for quantity, rows in grids.items():
        yield from _missing_rows(quantity, rows, rated)
        speeds: dict[object, set[float]] = defaultdict(set)
        # Where each ratio is rated at speeds of its own, another's speed is no gap.
        beside_it: dict[object, set[float]] = defaultdict(set)
        for key, row in rows.items():
            speeds[key[:2]].update(row)
            for rpm, following in pairwise(sorted(row)):
                beside_it[key[:2], rpm].add(following)
        for key, row in rows.items():
            # An empty cell at the end of a row means "not offered", unless the torque is rated.
            offered = {rpm for rpm, fact in rated.get(key, {}).items() if fact.value is not None}
            lacking = sorted(
                rpm
                for rpm in speeds[key[:2]] - row.keys()
                if rpm in offered
                or (min(row) < rpm < max(row) and row.keys() & beside_it[key[:2], rpm])
            )
            if lacking:
                beside = row[min(row, key=lambda rpm: abs(rpm - lacking[0]))]
                severity: Severity = "info" if beside.table_id in damaged else "warning"
                message = (
                    f"{reducer_name(key)} has no {name_of(beside)} at "
                    f"{', '.join(f'{rpm:g}' for rpm in lacking)} rpm, where other ratios of its "
                    "size have one. The cell named is the one beside the gap."
                )
                yield Finding.at(beside, "hole", severity, message)


def _missing_rows(
    quantity: str,
    rows: dict[ReducerKey, dict[float, Fact]],
    rated: dict[ReducerKey, dict[float, Fact]],
) -> Iterator[Finding]:
    """Remark on rated reducers with no row at all in a table that their series has."""
    series = {key[0] for key in rows}
    lacking: dict[ReducerKey, list[Fact]] = defaultdict(list)
    for key, row in rated.items():
        values = [fact for fact in row.values() if fact.value is not None]
        if key[0] in series and key not in rows and values:
            lacking[*key[:2], None].append(values[0])
    for size, found in lacking.items():
        name = name_of(replace(found[0], quantity=quantity))
        ratios = ", ".join(f"{fact.ratio:g}" for fact in found)
        message = (
            f"{reducer_name(size)} is rated in the ratios {ratios} with no {name} by speed, which "
            "others of its series have."
        )
        finding = Finding.at(
            found[0], "no_efficiency" if quantity == "efficiency" else "hole", "info", message
        )
        yield replace(finding, finding_id=f"{finding.finding_id}-{quantity}")
