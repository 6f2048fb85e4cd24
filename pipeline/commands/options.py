"""What the commands share: the workspace option, and the stream for messages."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.workspace import Workspace

WorkspaceOption = Annotated[
    Path | None,
    typer.Option("--workspace", metavar="DIR", help="The workspace.", show_default="this folder"),
]


def open_workspace(context: typer.Context, folder: Path | None) -> Workspace:
    """The workspace named after the command or before it, or else the current folder."""
    return Workspace.open(folder or context.obj or Path())


def say(message: str) -> None:
    """Print progress or a message; standard output is for results."""
    typer.echo(message, err=True)
