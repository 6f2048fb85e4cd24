"""`gearcat ui`."""

from typing import Annotated

import typer

from pipeline.commands.options import WorkspaceOption, open_workspace, say


def ui(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port, on 127.0.0.1.")] = 3000,
) -> None:
    """Start Dagster's web UI, and refresh whenever raw/ changes. Ctrl+C ends it."""
    from pipeline.orchestration.ui import run_ui

    run_ui(open_workspace(context, workspace), port, say)
