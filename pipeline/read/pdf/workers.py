"""Reading pages on several cores. Each process takes the next page as soon as it is free."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Thread

from pipeline.errors import CatalogError
from pipeline.processes import collect_seldom, cores, serving
from pipeline.read.pdf.page import Page, read_page
from pipeline.read.pdf.source import open_pdf

_PAGES_A_WORKER = 6
_MAX_WORKERS = 4

Slots = dict[int, Future[Page | None]]
"""By its number, each page once it is read; None if a worker failed to deliver it."""


def read_pages(path: Path, count: int) -> Iterator[Page]:
    """Every page in order. This process reads too, and also any page that a worker fails on."""
    slots: Slots = {number: Future() for number in range(1, count + 1)}
    unclaimed = iter(range(1, count + 1))
    with ExitStack() as stack:
        stack.callback(gc.set_threshold, *gc.get_threshold())
        collect_seldom()
        for _ in range(1, min(cores(), _MAX_WORKERS, count // _PAGES_A_WORKER)):
            with suppress(OSError):
                _start(path, unclaimed, slots, stack)
        document = stack.enter_context(open_pdf(path))
        for number, slot in slots.items():
            while not slot.done() and (own := next(unclaimed, None)):
                slots[own].set_result(read_page(document, own))
            yield slot.result() or read_page(document, number)


def serve(path: str) -> None:
    """A worker's life: answer each page's number with the page."""
    collect_seldom()
    with suppress(CatalogError), open_pdf(Path(path)) as document:
        for line in sys.stdin:
            _send(read_page(document, int(line)))


def _send(page: Page) -> None:
    try:
        pickle.dump(page, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    except OSError:
        os._exit(1)  # nobody is listening any more


def _start(path: Path, unclaimed: Iterator[int], slots: Slots, stack: ExitStack) -> None:
    worker = subprocess.Popen(
        serving(__name__, path),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    feeder = Thread(target=_feed, args=(worker, unclaimed, slots), daemon=True)
    feeder.start()
    stack.callback(feeder.join)
    stack.callback(worker.kill)


def _feed(worker: subprocess.Popen[bytes], unclaimed: Iterator[int], slots: Slots) -> None:
    """Keep a worker busy until no page is left, or it fails."""
    assert worker.stdin and worker.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError), worker:
        for number in unclaimed:
            page = None
            try:
                worker.stdin.write(b"%d\n" % number)
                worker.stdin.flush()
                page = pickle.load(worker.stdout)
            finally:
                slots[number].set_result(page)
