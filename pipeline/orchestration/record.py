"""Dagster's record of a workspace's runs, kept true and bounded."""

import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import dagster as dg
from sqlalchemy.exc import DatabaseError

from pipeline.orchestration import lifeline
from pipeline.orchestration.assets import WAREHOUSE, asset_key
from pipeline.orchestration.home import dagster_home
from pipeline.stages import cache
from pipeline.stages.fingerprint import STAGES
from pipeline.workspace import Workspace

KEPT_RUNS = 50
# Events are recorded whatever the level; a step's process would also print them.
_QUIET = {"python_logs": {"python_log_level": "CRITICAL"}}
UNDER_WAY = [
    *(dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.QUEUED, dg.DagsterRunStatus.STARTING),
    *(dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING),
]


@contextmanager
def open_record(workspace: Workspace, is_shared: bool = False) -> Iterator[dg.DagsterInstance]:
    """The workspace's Dagster instance. See `dagster_home` for `is_shared`."""
    try:
        with (
            dagster_home(workspace, is_shared) as home,
            dg.DagsterInstance.local_temp(str(home), overrides=_QUIET) as instance,
        ):
            yield instance
    except DatabaseError as error:
        raise OSError(str(error.orig)) from error


@contextmanager
def new_run(instance: dg.DagsterInstance) -> Iterator[str]:
    """An id for a run, whose stores are held open meanwhile.

    Dagster connects anew for each event, and SQLite rewrites a file as its last connection closes.
    """
    run_id = str(uuid.uuid4())
    instance.get_records_for_run(run_id)
    with ExitStack() as stack:
        for name in (run_id, "index"):
            if (path := _events_folder(instance) / f"{name}.db").is_file():
                with suppress(sqlite3.Error):
                    db = stack.enter_context(closing(sqlite3.connect(path)))
                    db.execute("SELECT count(*) FROM sqlite_master").fetchall()
        yield run_id


def close_abandoned(
    workspace: Workspace, instance: dg.DagsterInstance, ui_is_down: bool = False
) -> None:
    """Mark as failed each run whose process is gone. It would be shown as running for ever."""
    for record in instance.get_run_records(dg.RunsFilter(statuses=UNDER_WAY)):
        run = record.dagster_run
        if lifeline.is_cut(workspace, run.tags) or (ui_is_down and lifeline.TAG not in run.tags):
            _mend_events(instance, run.run_id)
            # It may have come to its end since it was listed.
            if (now := instance.get_run_by_id(run.run_id)) and not now.is_finished:
                instance.report_run_failed(now, "Its process was ended before the run was.")


def drop_old_runs(workspace: Workspace, instance: dg.DagsterInstance) -> None:
    """Keep the newest runs, and each older one that made an asset as it is now."""
    old = instance.get_run_ids()[KEPT_RUNS:]
    if not old:
        return
    keys = [asset_key(name, stage) for name in workspace.catalog_ids() for stage in STAGES]
    entries = [r.asset_entry for r in instance.get_asset_records([*keys, dg.AssetKey(WAREHOUSE)])]
    needed = {entry.last_run_id for entry in entries}
    needed |= {entry.last_materialization.run_id for entry in entries if entry.last_materialization}
    for run_id in set(old) - needed:
        _mend_events(instance, run_id)
        instance.delete_run(run_id)
        # Dagster empties a run's files, and leaves them.
        for path in (*_event_files(instance, run_id), Path(instance.storage_directory()) / run_id):
            with suppress(OSError):
                cache.remove(path)


def _event_files(instance: dg.DagsterInstance, run_id: str) -> list[Path]:
    return list(_events_folder(instance).glob(f"{run_id}.db*"))


def _events_folder(instance: dg.DagsterInstance) -> Path:
    return Path(instance.root_directory, "history", "runs")


def _mend_events(instance: dg.DagsterInstance, run_id: str) -> None:
    """A run's damaged events must not stop a refresh. Dagster makes the file anew."""
    try:
        instance.get_records_for_run(run_id)
    except DatabaseError:
        for path in _event_files(instance, run_id):
            cache.remove(path)
