"""`gearcat review`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args, get_type_hints

import typer

from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.commands.select import select

if TYPE_CHECKING:
    from pipeline.review.pages.selecting import Field

_NOT_IN_THE_FORM = ("workspace", "reducer", "output_format")


def review(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, help="The port, on 127.0.0.1.", show_default="8642, or a free one"
        ),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Open the workbench: add catalogs, answer and settle by clicking. Ctrl+C ends it."""
    space = open_workspace(context, workspace)

    from pipeline.review.server import run_workbench

    commands: Any = context.find_root().command
    options = commands.get_command(context, "select").params
    duty = [_field(option) for option in options if option.name not in _NOT_IN_THE_FORM]
    run_workbench(space, port, not no_browser, duty, say)


def _field(option: Any) -> "Field":
    """An option of `gearcat select` as a field, so that the form cannot fall behind the command."""
    from pipeline.review.pages.selecting import Field

    def worded(flag: str) -> str:
        return flag.removeprefix("--").replace("-", " ")

    kinds: dict[object, Any] = {float: "number", bool: "switch", Path: "cycle"}
    hint = get_type_hints(select)[option.name]
    text = re.sub(r"--[a-z-]+", lambda flag: f"“{worded(flag[0])}”", option.help)
    kind = kinds.get(next(iter(get_args(hint)), hint), "text")
    return Field(option.name, worded(option.opts[0]), text, option.rich_help_panel, kind)
