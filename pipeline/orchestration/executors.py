"""Runs the job in this process, on Dagster's multiprocess executor, or on a Dask cluster."""

import logging
import multiprocessing
import signal
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dagster as dg

from pipeline.errors import GearcatError
from pipeline.orchestration import record
from pipeline.orchestration.assets import (
    CATALOG,
    JOB,
    QUIET,
    catalog_assets,
    warehouse_asset,
)
from pipeline.orchestration.home import LOCATION
from pipeline.processes import cores
from pipeline.stages import cache, fingerprint
from pipeline.stages.faults import cannot_write
from pipeline.workspace import Workspace

Stages = dict[str, list[str]]
"""The stages to run, by catalog."""

# With this tag the job's own page in the UI lists a run too.
_OF_THE_UIS_JOB = {".dagster/repository": f"__repository__@{LOCATION}"}
_PRELOADED = ["pipeline.orchestration.preload"]
_DEATHS = ("DagsterSubprocessError", "ChildProcessCrashException", "KilledWorker")
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30


def build_job(
    root: str,
    stages: Stages,
    published: list[str] | None,
    accept_loss: bool,
    executor: str,
    name: str,
) -> dg.JobDefinition:
    """The job. Each worker process calls this again, so the arguments are plain data."""
    if executor == "dask":
        from dagster_dask import dask_executor as chosen
    else:
        chosen = dg.multiprocess_executor if executor == "multiprocess" else dg.in_process_executor
    workspace = Workspace(Path(root))
    assets = catalog_assets(workspace, stages)
    if published is not None:
        assets.append(warehouse_asset(workspace, published, accept_loss))
    job = dg.define_asset_job(name, executor_def=chosen)
    return dg.Definitions(assets=assets, jobs=[job]).resolve_job_def(name)


@contextmanager
def executor_config(
    workspace: Workspace, executor: str, scheduler: str | None, workers: int | None
) -> Iterator[dict[str, Any]]:
    """Start what an executor needs, and give its settings."""
    if executor == "dask":
        with _dask_cluster(workspace, scheduler, workers) as address:
            yield {"cluster": {"existing": {"address": address}}}
    elif executor == "multiprocess":
        config: dict[str, Any] = {"max_concurrent": workers or cores()}
        if "forkserver" in multiprocessing.get_all_start_methods():
            config["start_method"] = {"forkserver": {"preload_modules": _PRELOADED}}
        yield config
    else:
        yield {}


@dataclass(frozen=True)
class Runner:
    """Runs the job, and has each run recorded in `instance`."""

    workspace: Workspace
    instance: dg.DagsterInstance
    executor: str
    config: dict[str, Any]
    tags: dict[str, str]
    accept_loss: bool

    def run(self, stages: Stages, publish: bool) -> None:
        """One run. A catalog that fails raises nothing, nor does a step whose process dies."""
        if not publish and not any(stages.values()):
            return  # A run of the UI's has made them meanwhile.
        # Dask names a task after its job and step, and would take another run's for this one's.
        name = f"{JOB}_{uuid.uuid4().hex[:12]}" if self.executor == "dask" else JOB
        published = self.workspace.catalog_ids() if publish else None
        root, tags = str(self.workspace.root), self.tags | _OF_THE_UIS_JOB
        arguments: Any = (root, stages, published, self.accept_loss, self.executor, name)
        result: dg.ExecuteInProcessResult | dg.JobExecutionResult
        if self.config:
            job = dg.build_reconstructable_job(__name__, build_job.__name__, arguments)
            run_config = QUIET | {"execution": {"config": self.config}}
            result = dg.execute_job(job, self.instance, run_config=run_config, tags=tags)
        else:
            with record.new_run(self.instance) as run_id:
                result = build_job(*arguments).execute_in_process(
                    QUIET, self.instance, raise_on_error=False, run_id=run_id, tags=tags
                )
        for event in result.all_events:
            self._raise_failure(event)

    def _raise_failure(self, event: dg.DagsterEvent) -> None:
        data = event.event_specific_data
        error = getattr(data, "error", None)
        if getattr(data, "first_step_failure_event", None):
            return  # The run's failure repeats that of a step.
        if failure := getattr(data, "user_failure_data", None):
            if CATALOG not in failure.metadata:
                raise GearcatError(failure.description)
        elif error and "Interrupt" in (error.cls_name or ""):
            raise KeyboardInterrupt
        elif error and error.cls_name == "OperationalError":
            raise cannot_write(self.workspace.cache, OSError(error.message))
        elif event.is_job_failure and error and error.cls_name not in _DEATHS:
            raise GearcatError(f"Dagster could not run the job: {error.message.strip()}")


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
