"""One refresh from start to end: the lock, what is out of date, the job, and its progress."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pipeline.errors import GearcatError
from pipeline.processes import collect_seldom
from pipeline.stages import cache, receipt
from pipeline.stages.cache import CatalogCache
from pipeline.stages.faults import cannot_write
from pipeline.stages.fingerprint import STAGES
from pipeline.stages.receipt import Outcome
from pipeline.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.orchestration.executors import Runner

Say = Callable[[str], None]

_BATCH = 25
"""Catalogs in one run of the job. What a step costs Dagster grows with the size of its job."""


@dataclass(frozen=True)
class Options:
    """How to refresh."""

    accept_loss: bool = False
    executor: str = "in-process"
    scheduler: str | None = None
    workers: int | None = None


def run_refresh(workspace: Workspace, options: Options, say: Say) -> Outcome:
    """Bring the warehouse and the reports up to date."""

    def wait() -> None:
        say("Another refresh of this workspace is running. Waiting for it to end …")

    try:
        with cache.lock(workspace, "refresh", wait):
            catalogs = [CatalogCache.now(workspace, each) for each in workspace.catalog_ids()]
            if outcome := receipt.standing_outcome(workspace, catalogs, options.accept_loss):
                say("Nothing has changed since the last refresh.")
                return outcome
            stale = [each for each in catalogs if not each.is_current()]
            say(f"Refreshing {len(stale)} of {len(catalogs)} catalogs …")
            collect_seldom()
            with _runner(workspace, options) as runner:
                receipt.discard(workspace)
                # A record that starts anew must show every asset, though its files are cached.
                is_new = not runner.instance.get_asset_keys(limit=1)
                for catalog in stale:
                    catalog.forget_faults()
                with _progress(stale, say):
                    _run_jobs(runner, catalogs if is_new else stale, is_new)
            outcome = receipt.last_outcome(workspace)
    except OSError as error:
        raise cannot_write(workspace.root, error) from error
    if outcome is None:
        raise GearcatError(
            "The process that publishes ended abruptly; it may have run out of memory. What is "
            "published is whole. Refresh again."
        )
    return outcome


@contextmanager
def _runner(workspace: Workspace, options: Options) -> Iterator["Runner"]:
    """Load Dagster, which a refresh with nothing to do is spared."""
    import dagster as dg

    from pipeline.orchestration import lifeline, record
    from pipeline.orchestration.executors import Runner, executor_config
    from pipeline.publish.previous import refuse_newer

    refuse_newer(workspace)
    with ExitStack() as stack:
        tags = stack.enter_context(lifeline.held(workspace))
        how = (options.executor, options.scheduler, options.workers)
        config = stack.enter_context(executor_config(workspace, *how))
        if options.scheduler and os.environ.get("DAGSTER_HOME"):
            # Workers on other machines need run storage that is safe over a network.
            instance = stack.enter_context(dg.DagsterInstance.get())
        else:
            has_ui = cache.is_locked(workspace, "ui")
            instance = stack.enter_context(record.open_record(workspace, has_ui))
            record.close_abandoned(workspace, instance)
            record.drop_old_runs(workspace, instance)
        yield Runner(workspace, instance, options.executor, config, tags, options.accept_loss)


def _run_jobs(runner: "Runner", catalogs: list[CatalogCache], all_stages: bool) -> None:
    """One run, but for many catalogs, or where a failed step keeps Dagster from the last."""

    def stages(batch: list[CatalogCache]) -> dict[str, list[str]]:
        return {c.catalog_id: list(STAGES) if all_stages else c.stages_to_run() for c in batch}

    batches = [catalogs[start : start + _BATCH] for start in range(0, len(catalogs), _BATCH)]
    for batch in batches:
        runner.run(stages(batch), publish=batch is batches[-1])
        # One death can end a whole run, so only a catalog that also dies alone is to blame.
        for catalog in filter(_is_unfinished, batch):
            runner.run(stages([catalog]), publish=False)
            if _is_unfinished(catalog):
                _record_death(catalog)
    if receipt.last_outcome(runner.workspace) is None:
        runner.run({}, publish=True)


def _is_unfinished(catalog: CatalogCache) -> bool:
    now = CatalogCache.now(catalog.workspace, catalog.catalog_id)
    return now.keys == catalog.keys and not catalog.has_ended()


def _record_death(catalog: CatalogCache) -> None:
    place = catalog.workspace.raw / catalog.catalog_id
    error = f"{place}: its process ended abruptly; it may have run out of memory"
    with cache.lock(catalog.workspace, catalog.name):
        catalog.clear("tables")
        catalog.store("tables", {"error": error, "retry": True})


@contextmanager
def _progress(stale: list[CatalogCache], say: Say) -> Iterator[None]:
    """Announce each catalog as it ends. The cache shows that, wherever its steps have run."""
    waiting, stop = list(stale), threading.Event()

    def watch() -> None:
        is_last = False
        while waiting and not is_last:
            is_last = stop.wait(0.2)
            for catalog in [each for each in waiting[: 2 * _BATCH] if each.has_ended()]:
                waiting.remove(catalog)
                say(f"[{len(stale) - len(waiting)}/{len(stale)}] {catalog.catalog_id}")
        if not waiting:
            say("Publishing …")

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stop.set()
        watcher.join()
