"""What the report's tests share: an invented catalog, and ways to read and rewrite a report."""

import shutil

import duckdb
import lxml.html

from pipeline.report.write import write_reports
from pipeline.workspace import Workspace
from schemas import TABLES
from tests.support import WORM_RATINGS

MARKUP = "</noscript></script><b id=live>\"'&amp; {{ 7*7 }} $(x) 減速"

RATINGS = [row.split("¦") for row in WORM_RATINGS.splitlines()]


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
            for name in TABLES:
                db.read_parquet(str(Workspace(source).parquet / f"{name}.parquet")).create(name)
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
