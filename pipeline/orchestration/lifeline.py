"""How other processes tell that a refresh is still alive: it holds a lock that its runs name.

The system frees the lock however the refresh ends, and a worker on another machine sees that too.
"""

import multiprocessing
import os
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from pipeline.stages import cache
from pipeline.workspace import Workspace

TAG = "gearcat/refresh"
"""Marks the runs of `gearcat refresh`, as against those that Dagster's UI or a sensor starts."""

_SECONDS = 0.25


@contextmanager
def held(workspace: Workspace) -> Iterator[dict[str, str]]:
    """The tags for the runs of this refresh, which must be the only one."""
    for earlier in cache.make_folder(workspace, "locks").glob("alive-*"):
        with suppress(OSError):
            cache.remove(earlier)
    name = uuid.uuid4().hex[:8]
    with cache.lock(workspace, f"alive-{name}"):
        yield {TAG: name}


def is_cut(workspace: Workspace, tags: Mapping[str, str]) -> bool:
    """Whether a run with these tags is of a refresh that has ended."""
    return TAG in tags and not cache.is_locked(workspace, f"alive-{tags[TAG]}")


@contextmanager
def ending_with(workspace: Workspace, tags: Mapping[str, str]) -> Iterator[None]:
    """End this worker process if the refresh ends before the block does."""
    done = threading.Event()

    def watch() -> None:
        while not is_cut(workspace, tags):
            if done.wait(_SECONDS):
                return
        os._exit(1)

    # Only a child process can be spared: Dagster's for one step, or one that Dask starts anew.
    if TAG in tags and multiprocessing.parent_process():
        threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
