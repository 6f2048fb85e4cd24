"""Processes of gearcat's own.

A helper is a plain subprocess. `multiprocessing` would refuse to start inside a daemonic worker,
such as Dask's, and would import the caller's main module again.
"""

import gc
import os
import sys
from pathlib import Path

_START = "import sys; sys.path.insert(0, sys.argv[1]); from {} import serve; serve(*sys.argv[2:])"


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_seldom() -> None:
    """Tune the collector for a refresh, whose many small objects live to the end of their stage."""
    gc.set_threshold(200_000)


def serving(module: str, *arguments: object) -> list[str]:
    """The command that calls a module's `serve`, in this very gearcat."""
    root = Path(__file__).parents[1]
    return [sys.executable, "-P", "-c", _START.format(module), *map(str, (root, *arguments))]
