"""Writes the reports of a refresh."""

import io
import os
import re
from pathlib import Path

import duckdb

from pipeline.errors import GearcatError
from pipeline.records import digest
from pipeline.report.crops import Crops
from pipeline.report.findings_csv import write_csv
from pipeline.report.page import MAX_FINDINGS, render_page
from pipeline.report.published import catalog_states
from pipeline.report.stamps import bears, page_stamps
from pipeline.workspace import Workspace

_ONE_PAGE_CATALOGS = 8
_OWN_PAGE = re.compile(r"[a-z0-9-]*-[0-9a-f]{6}\.html")


def write_reports(workspace: Workspace, problems: dict[str, str]) -> None:
    """Report on the published database. `problems` says why a catalog was not refreshed.

    A small workspace gets one file. In a large one each catalog also gets a page of its own.
    """
    folder = workspace.reports / "catalogs"
    with duckdb.connect(workspace.database, read_only=True) as db:
        # A report is passed around, and must not differ with where its workspace lies.
        root = f"{workspace.root}{os.sep}"
        states = catalog_states(db, {name: why.replace(root, "") for name, why in problems.items()})
        crops = Crops(db, workspace)
        names = [state["catalog_id"] for state in states if state["sha256"]]
        findings = sum(state["findings"] or 0 for state in states)
        is_large = len(names) > _ONE_PAGE_CATALOGS or (findings > MAX_FINDINGS and len(names) > 1)
        pages = {name: _file_name(name) for name in names if is_large}
        stamps = page_stamps(db, states) if pages else {}
        for name, file_name in pages.items():
            if not bears(folder / file_name, stamps[name]):
                _replace(folder / file_name, render_page(db, states, crops, name) + stamps[name])
        links = {name: f"{folder.name}/{file_name}" for name, file_name in pages.items()}
        _replace(workspace.reports / "index.html", render_page(db, states, crops, links=links))
        _replace(workspace.reports / "findings.csv", _findings_csv(db))
    for old in folder.glob("*.html"):
        if _OWN_PAGE.fullmatch(old.name) and old.name not in pages.values():
            old.unlink(missing_ok=True)


def _file_name(catalog_id: str) -> str:
    """A name that needs no quoting in a link, and that no other catalog has in any letter case."""
    return f"{re.sub('[^a-z0-9]+', '-', catalog_id.lower())[:60]}-{digest(catalog_id)[:6]}.html"


def _findings_csv(db: duckdb.DuckDBPyConnection) -> str:
    result = db.execute(
        "FROM findings "
        "ORDER BY severity = 'info', severity, catalog_id, file, page, line, col, finding_id"
    )
    out = io.StringIO()
    write_csv(out, [column[0] for column in result.description], result.fetchall())
    return out.getvalue()


def _replace(path: Path, text: str) -> None:
    """Write beside the file, then rename: a browser never loads half a page."""
    draft = path.with_name(f".{path.name}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            # A folder's name can hold bytes that are not UTF-8.
            draft.write_bytes(text.encode("utf-8", "replace"))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise GearcatError(
            f"{path} could not be written ({error.strerror}). Close any program that holds it, "
            "check that its folder can be written, and refresh again."
        ) from error
