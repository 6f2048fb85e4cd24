"""Runs the job in this process, on Dagster's multiprocess executor, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import dagster as dg

from pipeline.errors import GearcatError
from pipeline.orchestration.assets import JOB, build_assets
from pipeline.orchestration.home import dagster_folder
from pipeline.processes import cores
from pipeline.stages import cache, fingerprint
from pipeline.workspace import Workspace

Runner = Callable[[list[str], bool], None]
"""Runs the job for some catalogs, with or without the warehouse."""

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_SETTINGS = {
    "telemetry": {"enabled": False},
    "python_logs": {"python_log_level": "CRITICAL"},
    "compute_logs": {
        "module": "dagster._core.storage.noop_compute_log_manager",
        "class": "NoOpComputeLogManager",
    },
}
_PRELOADED = [__name__, "pipeline.stages.publication", "pipeline.stages.tables"]
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30


def build_job(
    root: str, catalog_ids: list[str], publish: bool, accept_loss: bool, executor: str, name: str
) -> dg.JobDefinition:
    """The job. Each worker process calls this again, so the arguments are plain data."""
    if executor == "dask":
        from dagster_dask import dask_executor as chosen
    else:
        chosen = dg.multiprocess_executor if executor == "multiprocess" else dg.in_process_executor
    workspace = Workspace(Path(root))
    assets = build_assets(workspace, catalog_ids, publish=publish, accept_loss=accept_loss)
    job = dg.define_asset_job(name, executor_def=chosen)
    return dg.Definitions(assets=assets, jobs=[job]).resolve_job_def(name)


@contextmanager
def runner(
    workspace: Workspace,
    executor: str,
    scheduler: str | None,
    workers: int | None,
    accept_loss: bool,
) -> Iterator[Runner]:
    """A way to run the job. A step whose process dies raises nothing, but leaves no result."""
    with ExitStack() as stack:
        config: dict[str, Any] = {}
        if executor == "dask":
            address = stack.enter_context(_dask_cluster(workspace, scheduler, workers))
            config = {"cluster": {"existing": {"address": address}}}
        elif executor == "multiprocess":
            config = {"max_concurrent": workers or cores()}
            if "forkserver" in multiprocessing.get_all_start_methods():
                # Each step then starts with the libraries imported.
                config["start_method"] = {"forkserver": {"preload_modules": _PRELOADED}}
        instance = stack.enter_context(_instance(workspace, scheduler)) if config else None

        def run(catalog_ids: list[str], publish: bool) -> None:
            # Dask names a task after its job and step, and would take another run's for this one's.
            name = f"{JOB}_{uuid.uuid4().hex[:12]}" if executor == "dask" else JOB
            arguments: Any = (
                str(workspace.root),
                catalog_ids,
                publish,
                accept_loss,
                executor,
                name,
            )
            result: dg.ExecuteInProcessResult | dg.JobExecutionResult
            if instance is None:
                result = build_job(*arguments).execute_in_process(_QUIET, raise_on_error=False)
            else:
                job = dg.build_reconstructable_job(__name__, build_job.__name__, arguments)
                run_config = _QUIET | {"execution": {"config": config}}
                result = dg.execute_job(job, instance, run_config=run_config)
            _raise_failure(result)

        yield run


def _raise_failure(result: dg.ExecuteInProcessResult | dg.JobExecutionResult) -> None:
    for event in result.all_events:
        data = event.event_specific_data
        if failure := getattr(data, "user_failure_data", None):
            raise GearcatError(failure.description)
        error = getattr(data, "error", None)
        if error and "Interrupt" in (error.cls_name or ""):
            raise KeyboardInterrupt
        if event.is_job_failure and error and not _is_death(error.cls_name):
            raise GearcatError(f"Dagster could not run the job: {error.message.strip()}")


def _is_death(name: str | None) -> bool:
    return name in ("DagsterSubprocessError", "ChildProcessCrashException", "KilledWorker")


@contextmanager
def _instance(workspace: Workspace, scheduler: str | None) -> Iterator[dg.DagsterInstance]:
    """Steps in other processes report through run storage, which they must all reach."""
    if scheduler and os.environ.get("DAGSTER_HOME"):
        with dg.DagsterInstance.get() as instance:
            yield instance
        return
    cache.remove(workspace.cache / "run")
    with (
        dagster_folder(workspace, "run") as home,
        dg.DagsterInstance.local_temp(str(home), overrides=_SETTINGS) as instance,
    ):
        yield instance


@contextmanager
def _dask_cluster(
    workspace: Workspace, scheduler: str | None, workers: int | None
) -> Iterator[str]:
    """The address of a scheduler whose workers are fit for the job."""
    import distributed

    if scheduler:
        _check_cluster(workspace, scheduler)
        yield scheduler
        return
    # The workers inherit this, and so leave a Ctrl-C to the process that will close them.
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        cluster = distributed.LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=workers or cores(),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=str(cache.make_folder(workspace, "dask")),
            silence_logs=logging.CRITICAL,
        )
    finally:
        signal.signal(signal.SIGINT, usual)
    with cluster:
        yield cluster.scheduler_address


def _check_cluster(workspace: Workspace, scheduler: str) -> None:
    import distributed

    try:
        with distributed.Client(scheduler, timeout=_CONNECT_SECONDS) as client:  # type: ignore[no-untyped-call]
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            threads = client.nthreads()
            seen = client.run(_seen_by_worker, str(workspace.root), on_error="return")
    except (OSError, ValueError, ImportError) as error:
        raise GearcatError(
            f"Cannot use the Dask scheduler at {scheduler}: {error}. It must be running and have "
            "a worker, and gearcat with its dask extra must be installed on both."
        ) from error
    for worker, found in seen.items():
        if threads.get(worker, 1) > 1:
            cause = "has several threads, and Dagster is not thread-safe; give it --nthreads 1"
        elif not isinstance(found, tuple) or found[0] != fingerprint.of_program()[1]:
            cause = "does not have this gearcat; install the same versions there and restart it"
        elif not found[1]:
            cause = f"does not see {workspace.root}; mount the workspace there at the same path"
        else:
            continue
        raise GearcatError(f"The Dask worker at {worker} {cause}.")


def _seen_by_worker(root: str) -> tuple[str, bool]:
    return fingerprint.of_program()[1], (Workspace(Path(root)).cache / "locks").is_dir()
