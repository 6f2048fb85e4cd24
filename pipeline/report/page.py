"""One page of the report: what it shows, and its HTML."""

from collections import Counter

from duckdb import DuckDBPyConnection

from pipeline.report import published
from pipeline.report.cases import cases_of, marked_cells
from pipeline.report.crops import Crops
from pipeline.report.grids import grids
from pipeline.report.plots.curves import rating_curves
from pipeline.report.published import KINDS, OPEN, Row
from pipeline.report.templating import templates

MAX_FINDINGS = 1500
"""The most findings on a page. More would make it slow to open."""

_OVERVIEW_FINDINGS = 100
_MAX_UNUSED_TABLES = 200


def render_page(
    db: DuckDBPyConnection,
    states: list[Row],
    crops: Crops,
    scope: str | None = None,
    links: dict[str, str] | None = None,
) -> str:
    """The page of one catalog, or of all of them.

    With `links` to the catalogs' own pages it is an overview: only the worst that is open.
    """
    states = [state for state in states if scope in (None, state["catalog_id"])]
    totals = {kind: sum(state[kind] or 0 for state in states) for kind in KINDS}
    limit = min(_OVERVIEW_FINDINGS, sum(totals[kind] for kind in OPEN)) if links else MAX_FINDINGS
    findings = published.worst_findings(db, scope, limit)
    cases = cases_of(db, scope, findings)
    tables = published.source_tables(db, scope)
    unused = [] if links else [t for t in tables.values() if t["status"] != "mapped"]
    unused.sort(key=lambda table: table["status"] == "ignored")
    marked = marked_cells(cases)
    for table in unused[:_MAX_UNUSED_TABLES]:
        marked.setdefault(table["table_id"], set())
    flagged = [
        (case.finding, case.fact)
        for case in cases
        if case.fact and case.is_on_value and case.finding["severity"] != "info"
    ]
    return (
        templates("pipeline.report", ("report.css",), ("sheets.js", "report.js"))
        .get_template("page.html")
        .render(
            scope=scope,
            links=links or {},
            states=states,
            languages={state["catalog_id"]: state["language"] or "" for state in states},
            documents={state["catalog_id"]: state["document"] for state in states},
            totals=totals,
            cases=cases,
            crops=crops.of(findings),
            inferred=[] if links else published.inferred(db, scope),
            shown=Counter(case.finding["kind"] for case in cases),
            ids={case.finding["finding_id"] for case in cases},
            tables=tables,
            unused=unused,
            grids=grids(db, scope, marked),
            history=published.history(db, scope),
            series=[] if links else rating_curves(db, scope, flagged),
        )
    )
