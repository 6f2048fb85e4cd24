"""A finding or a question, with all that a steward needs to judge and settle it."""

from collections import defaultdict
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from pipeline.report import published
from pipeline.report.arithmetic import worked
from pipeline.report.grids import Places
from pipeline.report.plots.charts import Chart
from pipeline.report.plots.neighbours import Neighbours
from pipeline.report.published import Figure, Row
from pipeline.report.ways import Way, is_on_one_value, ways_to_settle

_MAX_EVIDENCE = 12


@dataclass(frozen=True)
class Case:
    """What the report and the workbench show of one finding."""

    finding: Row
    fact: Figure | None
    is_on_value: bool
    evidence: list[Figure]
    arithmetic: list[str]
    plots: list[Chart]
    ways: list[Way]


def cases_of(db: DuckDBPyConnection, scope: str | None, findings: list[Row]) -> list[Case]:
    """The case of each finding."""
    evidence = [(finding["evidence"] or "").split()[:_MAX_EVIDENCE] for finding in findings]
    own = [finding["fact_id"] for finding in findings if finding["fact_id"]]
    facts = published.figures(db, scope, [*own, *(one for ids in evidence for one in ids)])
    suspects = {
        finding["finding_id"]: facts[finding["fact_id"]]
        for finding in findings
        if finding["fact_id"] in facts and finding["kind"] != "repair" and is_on_one_value(finding)
    }
    neighbours = Neighbours(db, scope, suspects.values())
    cases = []
    for finding, ids in zip(findings, evidence, strict=True):
        fact, suspect = facts.get(finding["fact_id"]), suspects.get(finding["finding_id"])
        against = [facts[one] for one in ids if one in facts and one != finding["fact_id"]]
        cases.append(
            Case(
                finding,
                fact,
                is_on_value=is_on_one_value(finding),
                evidence=against,
                arithmetic=worked(suspect, against, finding["actual_ratio"]) if suspect else [],
                plots=neighbours.plots(suspect, finding["suggested"]) if suspect else [],
                ways=ways_to_settle(finding, fact),
            )
        )
    return cases


def marked_cells(cases: list[Case]) -> dict[str, Places]:
    """By table, the cells that the cases point at."""
    marked: dict[str, Places] = defaultdict(set)
    for case in cases:
        cells = [(case.finding["table_id"], case.finding["line"], case.finding["col"])]
        cells += [(fact.table_id, fact.line, fact.col) for fact in case.evidence]
        for table_id, line, col in cells:
            if table_id:
                marked[table_id].add((line or 0, col or 0))
    return marked
