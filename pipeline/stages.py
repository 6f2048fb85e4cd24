"""The steps of a refresh as plain functions. Each reads and writes a folder in the cache.

A catalog that cannot be used does not stop the job: its stages hand the reason on, and the last
step publishes the other catalogs.
"""

import hashlib
import json
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pipeline import handover
from pipeline.errors import CatalogError
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import load_profile
from pipeline.publish.catalog import build_tables
from pipeline.publish.warehouse import publish
from pipeline.read import read_document
from pipeline.records import Fact, Finding, SourceCell, SourceTable
from pipeline.report.write import write_reports
from pipeline.workspace import Workspace

Summary = dict[str, Any]
"""What a stage says of its work. It has an `error` if the catalog cannot be used."""


def _folder(workspace: Workspace, catalog_id: str, stage: str) -> Path:
    return workspace.cache / "stages" / catalog_id / stage


def summary_of(workspace: Workspace, catalog_id: str, stage: str) -> Summary:
    """What a stage said when it last ran."""
    path = _folder(workspace, catalog_id, stage) / "summary.json"
    if not path.exists():
        return {"error": f"{catalog_id}: its {stage} have not been made yet; run `gearcat refresh`"}
    return dict(json.loads(path.read_text("utf-8")))


def _run(
    workspace: Workspace,
    catalog_id: str,
    stage: str,
    after: str | None,
    work: Callable[[Path], Summary],
) -> Summary:
    folder = _folder(workspace, catalog_id, stage)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    summary = summary_of(workspace, catalog_id, after) if after else {}
    if "error" not in summary:
        try:
            summary |= work(folder)
        except CatalogError as error:
            summary["error"] = str(error)
    (folder / "summary.json").write_text(json.dumps(summary), "utf-8")
    return summary


def read_stage(workspace: Workspace, catalog_id: str) -> Summary:
    """The document to cells."""

    def work(folder: Path) -> Summary:
        path = workspace.document(catalog_id)
        document = read_document(path)
        handover.write_document(folder, document)
        sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
        return {"document": path.name, "sha256": sha256, "tables": len(document.tables)}

    return _run(workspace, catalog_id, "cells", None, work)


def interpret_stage(workspace: Workspace, catalog_id: str) -> Summary:
    """Cells to facts."""

    def work(folder: Path) -> Summary:
        document = handover.read_document_back(_folder(workspace, catalog_id, "cells"))
        result = interpret(catalog_id, document, load_profile(workspace.profile(catalog_id)))
        handover.write_records(folder / "source_tables.parquet", SourceTable, result.tables)
        handover.write_records(folder / "cells.parquet", SourceCell, result.cells)
        handover.write_records(folder / "facts.parquet", Fact, result.facts)
        handover.write_records(folder / "findings.parquet", Finding, result.findings)
        return {
            "gear_type": result.gear_type,
            "unmapped": sum(table.status == "unmapped" for table in result.tables),
            "repairs": sum(
                f.severity == "info" and f.check_name != "unassigned" for f in result.findings
            ),
            "unassigned": sum(cell.role == "unassigned" for cell in result.cells),
        }

    return _run(workspace, catalog_id, "facts", "cells", work)


def validate_stage(workspace: Workspace, catalog_id: str) -> Summary:
    """Facts to findings and validated tables."""

    def work(folder: Path) -> Summary:
        source = _folder(workspace, catalog_id, "facts")
        before = summary_of(workspace, catalog_id, "facts")
        return build_tables(workspace, catalog_id, source, before, folder)

    return _run(workspace, catalog_id, "tables", "facts", work)


def publish_stage(workspace: Workspace) -> dict[str, Summary]:
    """Publish every usable catalog, and write the reports. Returns each catalog's summary."""
    summaries = {each: summary_of(workspace, each, "tables") for each in workspace.catalog_ids()}
    usable = [each for each, summary in summaries.items() if "error" not in summary]
    publish(workspace, [_folder(workspace, each, "tables") for each in usable])
    write_reports(workspace, {each: s["error"] for each, s in summaries.items() if "error" in s})
    return summaries
