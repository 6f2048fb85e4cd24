"""Writes the reports of a refresh."""

from pipeline.report.findings_csv import write_findings
from pipeline.workspace import Workspace


def write_reports(workspace: Workspace, problems: dict[str, str]) -> None:
    """Report on the published database. `problems` says why a catalog was not refreshed."""
    write_findings(workspace.database, workspace.reports / "findings.csv")
