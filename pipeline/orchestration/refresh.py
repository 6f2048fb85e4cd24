"""One refresh from start to end: the lock, what is out of date, the job, and its progress."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from pipeline.errors import GearcatError
from pipeline.orchestration.ahead import working_ahead
from pipeline.processes import cores
from pipeline.stages import cache, receipt
from pipeline.stages.cache import CatalogCache
from pipeline.stages.faults import cannot_write
from pipeline.stages.fingerprint import STAGES
from pipeline.stages.receipt import Outcome
from pipeline.stages.thrift import permanent_objects, seldom_collecting, without_extras
from pipeline.workspace import Workspace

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
            with ExitStack() as stack:
                stack.enter_context(seldom_collecting())
                if options.executor == "in-process":
                    stack.enter_context(without_extras())
                    if min(len(stale), options.workers or cores()) > 1:
                        names = [[each.catalog_id for each in batch] for batch in _batches(stale)]
                        stack.enter_context(working_ahead(workspace, names))
                return _run_job(workspace, stale, options, say)
    except OSError as error:
        raise cannot_write(workspace.root, error) from error


def _run_job(
    workspace: Workspace, stale: list[CatalogCache], options: Options, say: Say
) -> Outcome:
    with permanent_objects():
        from pipeline.orchestration.executors import runner
        from pipeline.publish.previous import refuse_newer

    refuse_newer(workspace)
    receipt.discard(workspace)
    for catalog in stale:
        catalog.forget_faults()
    batches = _batches(stale)
    how = (options.executor, options.scheduler, options.workers, options.accept_loss)
    with runner(workspace, *how) as run, _progress(stale, say):
        for batch in batches:
            run([each.catalog_id for each in batch], batch is batches[-1])
            lost = [each for each in batch if _is_unfinished(each)]
            # One death can end a whole run, so only a catalog that also dies alone is to blame.
            for catalog in lost:
                run([catalog.catalog_id], False)
                if _is_unfinished(catalog):
                    _record_death(catalog)
        if lost and receipt.last_outcome(workspace) is None:
            run([], True)
    if (outcome := receipt.last_outcome(workspace)) is None:
        raise GearcatError(
            "The process that publishes ended abruptly; it may have run out of memory. What is "
            "published is whole. Refresh again."
        )
    return outcome


def _batches(stale: list[CatalogCache]) -> list[list[CatalogCache]]:
    return [stale[start : start + _BATCH] for start in range(0, len(stale), _BATCH)] or [[]]


def _is_unfinished(catalog: CatalogCache) -> bool:
    now = CatalogCache.now(catalog.workspace, catalog.catalog_id)
    return now.keys == catalog.keys and not catalog.is_stored("tables")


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
            for catalog in [each for each in waiting[: 2 * _BATCH] if each.is_stored(STAGES[-1])]:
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
