"""Reading pages on several cores."""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

from pipeline.errors import CatalogError
from pipeline.processes import cores, serving
from pipeline.read.pdf.page import Page, read_page
from pipeline.read.pdf.source import open_pdf

_PAGES_A_WORKER = 6
_MAX_WORKERS = 4


def read_pages(path: Path, count: int) -> Iterator[Page]:
    """Every page in order. This process reads one share, and any that a worker fails to deliver."""
    shares = max(1, min(cores(), _MAX_WORKERS, count // _PAGES_A_WORKER))
    with ExitStack() as stack:
        workers = {share: _start(path, share, shares, stack) for share in range(1, shares)}
        document = stack.enter_context(open_pdf(path))
        for number in range(1, count + 1):
            yield _receive(workers.get(_share_of(number, shares))) or read_page(document, number)


def serve(path: str, share: str, shares: str) -> None:
    """A worker's life: write its share of the pages to standard output."""
    # A thread does the writing, so that a full pipe does not hold up the next page.
    with suppress(CatalogError), ThreadPoolExecutor(1) as writer, open_pdf(Path(path)) as document:
        for number in range(1, len(document) + 1):
            if _share_of(number, int(shares)) == int(share):
                writer.submit(_send, read_page(document, number))


def _send(page: Page) -> None:
    try:
        pickle.dump(page, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    except OSError:
        os._exit(1)  # nobody is listening any more


def _share_of(number: int, shares: int) -> int:
    """Pages are dealt in pairs, since catalogs alternate light drawings with heavy tables."""
    return (number - 1) // 2 % shares


def _start(path: Path, share: int, shares: int, stack: ExitStack) -> subprocess.Popen[bytes] | None:
    try:
        worker = subprocess.Popen(
            serving(__name__, path, share, shares),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        return None
    stack.enter_context(worker)
    stack.callback(worker.kill)
    return worker


def _receive(worker: subprocess.Popen[bytes] | None) -> Page | None:
    if worker is None or worker.stdout is None or worker.stdout.closed:
        return None
    try:
        page: Page = pickle.load(worker.stdout)
    except (EOFError, pickle.UnpicklingError):
        worker.stdout.close()
        return None
    return page
