"""`gearcat refresh`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from importlib.util import find_spec
from typing import Annotated, TextIO

import typer

from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.errors import UsageError


class Executor(StrEnum):
    """Where the steps run."""

    IN_PROCESS = "in-process"
    MULTIPROCESS = "multiprocess"
    DASK = "dask"


def refresh(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Also fail on open errors.")] = False,
    accept_loss: Annotated[
        bool,
        typer.Option(
            "--accept-loss",
            help="Let a catalog's last good data go, though much or all of it would be lost.",
        ),
    ] = False,
    executor: Annotated[
        Executor | None,
        typer.Option(
            help="Where the steps run.", show_default="in-process; multiprocess with --workers"
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="With dask: a running scheduler, as tcp://HOST:PORT.",
            show_default="a cluster on this machine",
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, help="Processes to start on this machine.", show_default="one a core"),
    ] = None,
) -> None:
    """Read, check and publish the catalogs that have changed."""
    from pipeline.orchestration.refresh import Options, run_refresh
    from pipeline.stages import summary

    if scheduler and executor is not Executor.DASK:
        raise UsageError("--scheduler needs --executor dask.")
    if workers and scheduler:
        raise UsageError("--workers starts processes here; a --scheduler has its own.")
    if executor is Executor.DASK and not find_spec("dagster_dask"):
        raise UsageError("--executor dask needs the dask extra: pip install dagster-dask.")
    executor = executor or (Executor.MULTIPROCESS if (workers or 1) > 1 else Executor.IN_PROCESS)
    space = open_workspace(context, workspace)
    options = Options(accept_loss, executor.value, scheduler, workers)
    with _beside_the_log() as stream:
        outcome = run_refresh(
            space, options, lambda text: typer.echo(summary.printable(text), stream)
        )

    for line in summary.table(outcome):
        typer.echo(line)
    for warning in summary.warnings(outcome):
        typer.echo(f"Warning: {summary.printable(warning)}")
    failures = summary.failures(outcome, strict)
    for failure in failures:
        say(f"Error: {summary.printable(failure)}")
    raise typer.Exit(1 if failures else 0)


@contextmanager
def _beside_the_log() -> Iterator[TextIO]:
    """Standard error as it is now. During a run Dagster diverts it, and may lose its last lines."""
    try:
        descriptor = os.dup(sys.stderr.fileno())
    except (AttributeError, OSError):
        yield sys.stderr
        return
    with os.fdopen(descriptor, "w", encoding=sys.stderr.encoding, errors=sys.stderr.errors) as copy:
        yield copy
