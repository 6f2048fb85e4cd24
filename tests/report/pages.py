"""What the report's tests share: an invented catalog, and ways to read and rewrite a report."""

import shutil

import duckdb
import lxml.html

from pipeline.report.write import write_reports
from pipeline.workspace import Workspace

MARKUP = "</noscript></script><b id=live>\"'&amp; {{ 7*7 }} $(x) 減速"

# P = n·T / (9550·i·η) holds everywhere but at W50, ratio 10, 900 rpm: 0.92 kW is printed as 9.20.
RATINGS = [
    row.split("¦")
    for row in """\
Size¦Ratio¦n1 [rpm]¦T2 [Nm]¦P1 [kW]¦η [%]
W50¦10¦1800¦66¦1.43¦87
W50¦10¦1400¦72¦1.23¦86
W50¦10¦900¦82¦9.20¦84
W50¦10¦500¦94¦0.60¦82
W50¦20¦1800¦68¦0.80¦80
W50¦20¦1400¦73¦0.68¦79
W50¦20¦900¦81¦0.50¦76
W50¦20¦500¦92¦0.33¦73
W63¦10¦1800¦120¦2.57¦88
W63¦10¦1400¦130¦2.19¦87
W63¦10¦900¦148¦1.64¦85
W63¦10¦500¦170¦1.07¦83
W63¦20¦1800¦124¦1.43¦82
W63¦20¦1400¦133¦1.20¦81
W63¦20¦900¦148¦0.89¦78
W63¦20¦500¦168¦0.59¦75""".splitlines()
]


def parsed(path):
    """A page as a browser with no script sees it."""
    return lxml.html.fromstring(path.read_text("utf-8"))


def text(element):
    return " ".join(element.text_content().split())


def rewritten(source, folder, *statements, problems=None):
    """The index of a copy of a workspace, after some SQL has changed its database."""
    workspace = Workspace(folder)
    if not workspace.raw.exists():
        shutil.copytree(source / "raw", workspace.raw)
        workspace.warehouse.mkdir()
        # Plain tables, as the published ones have keys that would refuse these edits.
        with duckdb.connect(workspace.database) as db:
            for file in Workspace(source).parquet.glob("*.parquet"):
                db.read_parquet(str(file)).create(file.stem)
            with duckdb.connect(Workspace(source).database, read_only=True) as published:
                query = "SELECT sql FROM duckdb_views WHERE view_name = 'coverage'"
                db.execute(published.execute(query).fetchone()[0])
    with duckdb.connect(workspace.database) as db:
        db.execute("SET VARIABLE markup = ?", [MARKUP])
        for statement in statements:
            db.execute(statement.replace("MARKUP", "getvariable('markup')"))
    write_reports(workspace, problems or {})
    return workspace.reports / "index.html"


def with_markup(source, folder):
    """The index of a copy in which every text that a document or a steward gives is markup."""
    renamed = ("catalogs", "source_tables", "cells", "facts", "findings", "reducers", "ratings")
    return rewritten(
        source,
        folder,
        *(f"UPDATE {name} SET catalog_id = catalog_id || MARKUP" for name in renamed),
        *(
            f"UPDATE {name} SET series = MARKUP, size = size || MARKUP"
            for name in ("facts", "reducers", "ratings")
        ),
        "UPDATE catalogs SET maker = MARKUP, document = MARKUP",
        "UPDATE source_tables SET caption = MARKUP, reason = MARKUP",
        "UPDATE cells SET printed = printed || MARKUP",
        "UPDATE facts SET printed = MARKUP, printed_unit = MARKUP, variant = MARKUP",
        "UPDATE findings SET printed = MARKUP, message = MARKUP",
        "UPDATE findings SET resolution = MARKUP, severity = 'info' WHERE page IS NOT NULL",
        "INSERT INTO refreshes VALUES (9, '2030-01-02T03:04:05Z', '1')",
        "INSERT INTO changes BY NAME SELECT 9 AS refresh_id, 1 AS change_id, MARKUP AS catalog_id, "
        "'value_changed' AS kind, MARKUP AS series, MARKUP AS message, true AS is_downrating",
        problems={MARKUP: MARKUP},
    )
