"""The command line. Exit 0: done. 1: a catalog or the request failed. 2: wrong usage."""

import gc
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from pipeline import __version__, commands
from pipeline.commands.options import WorkspaceOption, say
from pipeline.errors import GearcatError, UsageError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for _module in iter_modules(commands.__path__):
    # A module that defines a function of its own name is that command.
    _loaded = import_module(f"{commands.__name__}.{_module.name}")
    if _command := getattr(_loaded, _module.name, None):
        app.command()(_command)


@app.callback(invoke_without_command=True)
def options(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Gear-reducer catalogs to a validated DuckDB and parquet database."""
    if version:
        typer.echo(__version__)
        raise typer.Exit
    context.obj = workspace


def main() -> None:
    """Run a command; a user's mistake ends in a message, not a traceback."""
    try:
        app(prog_name="gearcat")
    except GearcatError as error:
        say(f"Error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    finally:
        # The process ends here, and a last search for garbage would only delay that.
        gc.freeze()
