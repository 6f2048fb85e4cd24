"""Which facts a finding is about, and the status that it gives them."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from pipeline.records import Fact, Finding


def _number(fact: Fact) -> Hashable:
    return (fact.table_id, fact.line, fact.col, fact.bound, fact.value)


def _row(fact: Fact) -> Hashable:
    return (fact.table_id, fact.series, fact.size, fact.ratio)


def _size(fact: Fact) -> Hashable:
    return (fact.table_id, fact.series, fact.size)


def _size_anywhere(fact: Fact) -> Hashable:
    return (fact.series, fact.size)


def _reducer(fact: Fact) -> Hashable:
    return (fact.series, fact.size, fact.ratio)


def _code(fact: Fact) -> Hashable:
    return (fact.series, fact.size, fact.code)


def column_of(fact: Fact) -> Hashable:
    """What the figures share that a table prints of one quantity in one unit."""
    return (fact.table_id, fact.quantity, fact.scale)


def _power_equation(fact: Fact) -> Hashable:
    is_in_it = fact.quantity in ("output_torque_nm", "input_power_kw")
    return (fact.table_id, is_in_it or fact.fact_id)


# Any other finding is about one printed number, and so about every fact that the number gives.
_SCOPES: dict[str, Callable[[Fact], Hashable] | None] = {
    "power_row": _row,
    "mistyped_label": _row,
    "repeated_row": _row,
    "repeated_rows": lambda fact: fact.table_id,
    "mistyped_size": _size,
    "unknown_reducer": _reducer,
    "unknown_code": _code,
    "hole": None,
    "power_table": _power_equation,
    "whole_column": column_of,
    "unit_scale": column_of,
    "size_scale": lambda fact: (column_of(fact), fact.series, fact.size),
    "ratio_range": _row,
    "ratio_column": lambda fact: fact.table_id,
    "doubted_size": _size,
    "doubted_ratio": _row,
    "doubted_speed": lambda fact: (fact.table_id, fact.input_rpm),
    "doubted_motor": lambda fact: (fact.table_id, fact.motor_kw),
    "doubted_row": lambda fact: (fact.table_id, fact.line),
    "doubted_column": lambda fact: (fact.table_id, fact.col),
}


def reach_of(check_name: str, fact: Fact) -> Hashable:
    """What all the facts share that a check's finding on this one is about."""
    return (_SCOPES.get(check_name) or _number)(fact)


def covered_by(findings: list[Finding], facts: list[Fact]) -> list[Fact]:
    """The facts that any of the findings is about."""
    by_id = {fact.fact_id: fact for fact in facts} if findings else {}
    wanted: dict[Callable[[Fact], Hashable], set[Hashable]] = defaultdict(set)
    for finding in findings:
        scope = _SCOPES.get(finding.check_name, _number)
        if scope is _reducer and not finding.evidence:
            # Its evidence is the ratios that the size has. With none, the size itself is unknown.
            scope = _size_anywhere
        if scope and finding.fact_id in by_id:
            wanted[scope].add(scope(by_id[finding.fact_id]))
    return [fact for scope, keys in wanted.items() for fact in facts if scope(fact) in keys]


def mark_facts(facts: list[Fact], findings: list[Finding]) -> None:
    """Set the status of each fact that an error or a warning is about."""
    for severity, status in (("warning", "warning"), ("error", "withheld")):
        for fact in covered_by([f for f in findings if f.severity == severity], facts):
            if fact.status != "withheld":
                fact.status = status
