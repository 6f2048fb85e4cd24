"""A second process that fills the cache while Dagster loads and runs in the first.

It runs the job's own stages, from the other end of each batch, and a step then finds its result
stored. Nothing depends on it: what it leaves undone, or fails at, the step does itself.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pipeline.processes import serving
from pipeline.stages.thrift import seldom_collecting, without_extras
from pipeline.workspace import Workspace


@contextmanager
def working_ahead(workspace: Workspace, batches: list[list[str]]) -> Iterator[None]:
    """Keep the process at work on these catalogs while the block runs."""
    with ExitStack() as stack:
        with suppress(OSError):
            # In a session of its own it gets no Ctrl-C. It ends when its input is closed.
            process = subprocess.Popen(
                serving(__name__, workspace.root),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                bufsize=0,
                start_new_session=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            assert process.stdin is not None
            process.stdin.write(json.dumps(batches).encode() + b"\n")
        yield


def serve(root: str) -> None:
    """The process's life: the batches come on standard input."""
    with suppress(Exception), without_extras(), seldom_collecting():
        batches = json.loads(sys.stdin.readline())
        threading.Thread(target=_end_with_parent, daemon=True).start()
        from pipeline.stages.catalog import run_if_free

        for batch in batches:
            # The stages up to `facts` need neither pandas nor pandera, so they can start at once.
            for stage in ("facts", "tables"):
                for catalog_id in reversed(batch):
                    run_if_free(Workspace(Path(root)), catalog_id, stage)
    os._exit(0)


def _end_with_parent() -> None:
    sys.stdin.read()
    os._exit(0)
