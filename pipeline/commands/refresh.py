"""`gearcat refresh`."""

from typing import Annotated

import typer

from pipeline.commands.options import WorkspaceOption, open_workspace, say

_COLUMNS = (
    "tables",
    "unmapped",
    "values",
    "repairs",
    "withheld",
    "unassigned",
    "errors",
    "warnings",
)


def refresh(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Also fail on open errors.")] = False,
) -> None:
    """Read, check and publish every catalog."""
    space = open_workspace(context, workspace)
    say(f"Refreshing {len(space.catalog_ids())} catalogs …")

    from pipeline.assets import JOB, build_definitions
    from pipeline.stages import summary_of

    job = build_definitions(space).resolve_job_def(JOB)
    job.execute_in_process(run_config={"loggers": {"console": {"config": {"log_level": "ERROR"}}}})
    summaries = {each: summary_of(space, each, "tables") for each in space.catalog_ids()}
    width = max(map(len, ["catalog", *summaries]))
    typer.echo("catalog".ljust(width) + "".join(f"{name:>11}" for name in _COLUMNS))
    for name, summary in summaries.items():
        typer.echo(name.ljust(width) + "".join(f"{summary.get(c, '-'):>11}" for c in _COLUMNS))
    failures = [summary["error"] for summary in summaries.values() if "error" in summary]
    errors = sum(summary.get("errors", 0) for summary in summaries.values())
    if strict and errors:
        failures.append(f"{errors} errors are open, and --strict was given.")
    for failure in failures:
        say(f"Error: {failure}")
    raise typer.Exit(1 if failures else 0)
