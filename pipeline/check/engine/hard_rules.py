"""Rules that no weighing can outvote, and the one finding on a column that fails as a whole.

Weighing blames one figure at a time. Errors that agree with each other vouch for each other
there, and a breach can be left standing. It must not be published.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from pipeline.check.engine.figures import Figure, Figures, name_of
from pipeline.check.engine.relations import Relation, figures_of
from pipeline.check.engine.status import column_of
from pipeline.check.engine.verdicts import Verdict
from pipeline.records import Finding

FLOOD = 12
"""More findings than this with one cause are told as one."""


def unanswered(relations: list[Relation], withheld: set[Figure]) -> Iterator[Verdict]:
    """A verdict on every figure of a broken hard rule, unless one of them is withheld already."""
    broken: dict[Figure, list[Relation]] = defaultdict(list)
    for relation in relations:
        is_broken = relation.rule.hard and relation.miss() > relation.rule.clear
        if is_broken and withheld.isdisjoint(relation.figures):
            for figure in relation.figures:
                broken[figure].append(relation)
    for figure, own in broken.items():
        # A figure that is at odds with two others, which agree, is the one to blame.
        rivals = [other for other in figures_of(own) if other is not figure]
        if rivals and all(len(broken[other]) > len(own) for other in rivals):
            continue
        rivals = [other for other in rivals if len(broken[other]) == len(own)]
        verdict = _verdict(figure, own)
        verdict.rivals = [_verdict(other, broken[other]) for other in rivals]
        yield verdict


def _verdict(figure: Figure, relations: list[Relation]) -> Verdict:
    against = [(relation, relation.solve(figure)) for relation in relations]
    return Verdict(figure, None, None, against, is_clear=True)


def one_a_column(findings: list[Finding], figures: Figures) -> list[Finding]:
    """Where most of a long column is withheld, the column is at fault: say so once."""
    if len(findings) <= FLOOD:
        return findings
    facts = {fact.fact_id: fact for own in figures.by_quantity.values() for fact, _ in own}
    columns = {f.finding_id: column_of(facts[f.fact_id]) for f in findings if f.fact_id in facts}
    errors: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.severity == "error" and finding.finding_id in columns:
            errors[columns[finding.finding_id]].append(finding)
    flooded = {column: own for column, own in errors.items() if len(own) > FLOOD}
    # Several columns may print one key, and a merged cell several keys.
    cells = {(column_of(fact), fact.cell) for fact in facts.values() if flooded}
    keys = {(column_of(fact), fact.key) for fact in facts.values() if flooded}
    lengths = Counter(column for column, _ in cells) & Counter(column for column, _ in keys)
    flooded = {column: own for column, own in flooded.items() if 2 * len(own) > lengths[column]}
    kept = [finding for finding in findings if columns.get(finding.finding_id) not in flooded]
    for own in flooded.values():
        first = min(own, key=lambda finding: (finding.line or 0, finding.col or 0))
        fact = facts[first.fact_id or ""]
        message = (
            f"{len(own)} of this table's figures of {name_of(fact)} fail their checks, so all are "
            "withheld. Look at its heading, its unit and the key columns. "
            f"The first: {first.message}"
        )
        kept.append(Finding.at(fact, "whole_column", "error", message))
    return kept
