"""A verdict as findings: a sentence with the numbers, and the facts that speak against the cell."""

from collections.abc import Iterable
from math import exp

from pipeline.check.engine.figures import Figure, reducer_name
from pipeline.check.engine.relations import Relation, middle
from pipeline.check.engine.verdicts import Verdict
from pipeline.records import Finding

_MOST_REASONS, _MOST_NAMED, _MOST_EVIDENCE = 2, 4, 12


def findings_of(verdicts: Iterable[Verdict]) -> dict[Figure, Finding]:
    """One finding a verdict. Where a clear miss has several candidates, each is withheld."""
    findings: dict[Figure, Finding] = {}
    for verdict in verdicts:
        if not verdict.rivals:
            findings[verdict.figure] = _finding(verdict, verdict.is_clear, [])
            continue
        candidates = [verdict, *verdict.rivals]
        is_clear = all(each.is_clear for each in candidates)
        for each in candidates if is_clear else candidates[:1]:
            findings.setdefault(each.figure, _finding(each, is_clear, candidates))
    return findings


def _finding(verdict: Verdict, is_clear: bool, candidates: list[Verdict]) -> Finding:
    figure = verdict.figure
    by_check: dict[str, list[tuple[Relation, float | None]]] = {}
    telling = [each for each in verdict.against if each[1] is not None] or verdict.against
    for relation, implied in telling:
        own = by_check.setdefault(relation.rule.check_name, [])
        if not own or own[0][0].rule.reason == relation.rule.reason:
            own.append((relation, implied))
    reasons = [_reason(figure, each) for each in list(by_check.values())[:_MOST_REASONS]]
    message = f"{_subject(figure)} is {figure.shown()}, but {', and '.join(reasons)}."
    is_bound = verdict.value is None or all(relation.is_bound for relation, _ in telling)
    if candidates:
        listed = "; ".join(
            f"{each.figure.name} {each.figure.shown()} at {each.figure.place}"
            for each in candidates[:_MOST_NAMED]
        )
        message += f" No single cell can be blamed. The candidates: {listed}."
    elif not is_bound:
        slip = f" ({verdict.slip})" if verdict.slip else ""
        message += f" It is likely {figure.shown(verdict.value)}{slip}."
    others = [each.figure for each in candidates]
    others += [other for relation, _ in verdict.against for other in relation.figures]
    evidence = [other.fact for other in dict.fromkeys(others) if other is not figure]
    return Finding.at(
        figure.fact,
        next(iter(by_check)),
        "error" if is_clear else "warning",
        message,
        None if is_bound else float(f"{(verdict.value or 0) / figure.fact.scale:.10g}"),
        evidence[:_MOST_EVIDENCE],
    )


def _subject(figure: Figure) -> str:
    fact = figure.fact
    of = ", ".join(filter(None, [reducer_name((fact.series, fact.size, fact.ratio)), fact.variant]))
    at = f" at {fact.input_rpm:g} rpm" if fact.input_rpm else ""
    return f"The {figure.name}{' of ' + of if of else ''}{at}"


def _reason(figure: Figure, against: list[tuple[Relation, float | None]]) -> str:
    rule = against[0][0].rule
    # A law's own numbers must bear out its result, so it is told from one relation.
    against = against[:1] if rule.law else against
    others = [other for relation, _ in against for other in relation.figures if other is not figure]
    others = list(dict.fromkeys(others))[:_MOST_NAMED]
    levels = [level for _, level in against if level is not None]
    implied = exp(middle(levels)) / figure.fact.scale if levels else None
    digits = 3 if implied is None or implied < 100 else 4
    return rule.reason.format(
        others=" and ".join(_named(other, figure) for other in others),
        values=", ".join(f"{_bare(other, figure)} at {other.place}" for other in others),
        value="another value"
        if implied is None
        else figure.shown(float(f"{implied:.{digits}g}") * figure.fact.scale),
    )


def _named(other: Figure, figure: Figure) -> str:
    """Another figure, with what tells it from this one."""
    is_variant = other.name == figure.name and other.fact.variant != figure.fact.variant
    of = f" of {other.fact.variant}" if is_variant and other.fact.variant else ""
    return f"{other.name} {other.shown()}{of}"


def _bare(other: Figure, figure: Figure) -> str:
    """Another figure's number, with its unit only if that differs."""
    same_unit = other.fact.scale == figure.fact.scale
    return f"{other.value / other.fact.scale:.8g}" if same_unit else other.shown()
