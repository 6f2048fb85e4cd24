"""Work of the Python runtime that a refresh can do without."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_EXTRAS = ("dask", "hypothesis")


@contextmanager
def permanent_objects() -> Iterator[None]:
    """What the libraries make on import lives to the end, so the collector need never visit it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def without_extras() -> Iterator[None]:
    """Hide what pandera and Pint import if it is installed: that takes a second, for nothing."""
    hidden = [name for name in _EXTRAS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in hidden:
            del sys.modules[name]


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A stage makes many small objects that live to its end; looking through them is wasted."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
