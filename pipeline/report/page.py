"""One page of the report: what it shows, and its HTML."""

import base64
import hashlib
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from duckdb import DuckDBPyConnection
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pipeline import __version__
from pipeline.interpret.labels import lexicon
from pipeline.report import published, words
from pipeline.report.arithmetic import worked
from pipeline.report.charts import Chart
from pipeline.report.crops import Crops
from pipeline.report.curves import rating_curves
from pipeline.report.grids import Places, grids
from pipeline.report.neighbours import Neighbours
from pipeline.report.published import KINDS, Figure, Row
from pipeline.report.ways import Way, is_on_one_value, ways_to_settle

MAX_FINDINGS = 1500
"""The most findings on a page. More would make it slow to open."""

_OVERVIEW_FINDINGS = 100
_MAX_EVIDENCE = 12
_MAX_UNUSED_TABLES = 200
_MAX_REFRESHES, _MAX_CHANGES = 10, 300


@dataclass(frozen=True)
class _Case:
    """A finding, with all that a steward needs to judge and settle it."""

    finding: Row
    fact: Figure | None
    is_on_value: bool
    evidence: list[Figure]
    arithmetic: list[str]
    plots: list[Chart]
    ways: list[Way]
    crop: dict[str, str]


def render_page(
    db: DuckDBPyConnection,
    states: list[Row],
    crops: Crops,
    scope: str | None = None,
    links: dict[str, str] | None = None,
) -> str:
    """The page of one catalog, or of all of them.

    With `links` to the catalogs' own pages it is an overview: only the worst errors and warnings.
    """
    states = [state for state in states if scope in (None, state["catalog_id"])]
    totals = {kind: sum(state[kind] or 0 for state in states) for kind in KINDS}
    limit = min(_OVERVIEW_FINDINGS, totals["error"] + totals["warning"]) if links else MAX_FINDINGS
    cases = _cases(db, scope, published.worst_findings(db, scope, limit), crops)
    tables = published.source_tables(db, scope)
    unused = [] if links else [t for t in tables.values() if t["status"] != "mapped"]
    unused.sort(key=lambda table: table["status"] == "ignored")
    marked = _marked(cases)
    for table in unused[:_MAX_UNUSED_TABLES]:
        marked.setdefault(table["table_id"], set())
    flagged = [
        (case.finding, case.fact)
        for case in cases
        if case.fact and case.is_on_value and case.finding["severity"] != "info"
    ]
    return (
        _environment()
        .get_template("page.html")
        .render(
            scope=scope,
            links=links or {},
            states=states,
            languages={state["catalog_id"]: state["language"] or "" for state in states},
            documents={state["catalog_id"]: state["document"] for state in states},
            totals=totals,
            cases=cases,
            shown=Counter(case.finding["kind"] for case in cases),
            ids={case.finding["finding_id"] for case in cases},
            tables=tables,
            unused=unused,
            grids=grids(db, scope, marked),
            history=published.history(db, scope, _MAX_REFRESHES, _MAX_CHANGES),
            series=[] if links else rating_curves(db, scope, flagged),
        )
    )


def _cases(
    db: DuckDBPyConnection, scope: str | None, findings: list[Row], crops: Crops
) -> list[_Case]:
    evidence = [(finding["evidence"] or "").split()[:_MAX_EVIDENCE] for finding in findings]
    own = [finding["fact_id"] for finding in findings if finding["fact_id"]]
    facts = published.figures(db, scope, [*own, *(one for ids in evidence for one in ids)])
    suspects = {
        finding["finding_id"]: facts[finding["fact_id"]]
        for finding in findings
        if finding["fact_id"] in facts and finding["kind"] != "repair" and is_on_one_value(finding)
    }
    neighbours = Neighbours(db, scope, suspects.values())
    pictures = crops.of(findings)
    cases = []
    for finding, ids in zip(findings, evidence, strict=True):
        fact, suspect = facts.get(finding["fact_id"]), suspects.get(finding["finding_id"])
        against = [facts[one] for one in ids if one in facts]
        cases.append(
            _Case(
                finding,
                fact,
                is_on_value=is_on_one_value(finding),
                evidence=against,
                arithmetic=worked(suspect, against, finding["actual_ratio"]) if suspect else [],
                plots=neighbours.plots(suspect, finding["suggested"]) if suspect else [],
                ways=ways_to_settle(finding, fact),
                crop=pictures.get(finding["finding_id"], {}),
            )
        )
    return cases


def _marked(cases: list[_Case]) -> dict[str, Places]:
    marked: dict[str, Places] = defaultdict(set)
    for case in cases:
        cells = [(case.finding["table_id"], case.finding["line"], case.finding["col"])]
        cells += [(fact.table_id, fact.line, fact.col) for fact in case.evidence]
        for table_id, line, col in cells:
            if table_id:
                marked[table_id].add((line or 0, col or 0))
    return marked


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # The templates have no constants to fold, and looking for them slows each refresh.
        optimized=False,
    )
    folder = files(__package__) / "templates"
    script = (folder / "report.js").read_text("utf-8")
    environment.globals.update(
        words=words,
        quantities=sorted(lexicon.quantities()),
        version=__version__,
        style=Markup((folder / "report.css").read_text("utf-8")),
        script=Markup(script),
        # The page lets the browser run this one script and nothing else.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    environment.filters["number"] = words.number
    environment.filters["count"] = lambda count: f"{count or 0:,}"
    return environment
