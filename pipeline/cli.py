"""The command line. Exit 0: done. 1: a catalog or the request failed. 2: wrong usage."""

import codecs
import gc
import io
import json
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


_STAND_INS = {
    **{"·": " ", "²": "^2", "³": "^3", "×": "x", "≤": "<=", "≥": ">=", "→": "->", "…": "..."},
    **{"–": "-", "—": "-", "−": "-", "“": '"', "”": '"', "η": "eta", "µ": "u", "μ": "u"},
}


def _write_any_text() -> None:
    """What a pipe's encoding lacks, as on Windows, is written as the escape that JSON has for it.

    In text for people, a common sign is spelled in ASCII instead.
    """
    is_data = any(each.removeprefix("--format=") in ("json", "csv") for each in sys.argv)
    stand_ins = {} if is_data else _STAND_INS

    def escape(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        lacking = error.object[error.start : error.end]
        return "".join(stand_ins.get(c) or json.dumps(c)[1:-1] for c in lacking), error.end

    codecs.register_error("gearcat", escape)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gearcat")


def main() -> None:
    """Run a command; a user's mistake ends in a message, not a traceback."""
    _write_any_text()
    try:
        app(prog_name="gearcat")
    except GearcatError as error:
        say(f"Error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    finally:
        # The process ends here, and a last search for garbage would only delay that.
        gc.freeze()
