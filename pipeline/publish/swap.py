"""Puts a finished build in the place of the published files, all of them at one instant.

The database and the parquet folder take more than one rename. While these are made, a stand-in for
the whole warehouse folder shows the old files. The real folder then returns, so what is published
stays plain files, and a shell or a container that is inside the folder sees the new ones.
"""

import ctypes
import errno
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

BUILD = ".build"
DATABASE = "gearcat.duckdb"
PARQUET = "parquet"

_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS.


def new_build(warehouse: Path) -> Path:
    """An empty folder to build in, on the warehouse's file system."""
    warehouse.mkdir(exist_ok=True)
    discard_build(warehouse)
    (warehouse / BUILD / PARQUET).mkdir(parents=True)
    return warehouse / BUILD


def discard_build(warehouse: Path) -> None:
    """Remove what this refresh or a killed one has left. Nothing published is in it."""
    for folder in (warehouse / BUILD, _stand_in(warehouse.resolve())):
        shutil.rmtree(folder, ignore_errors=True)


def swap_in(warehouse: Path) -> None:
    """Publish the build."""
    warehouse = warehouse.resolve()
    build, aside = warehouse / BUILD, _stand_in(warehouse)
    for path in (*(build / PARQUET).iterdir(), build / PARQUET, build / DATABASE):
        _flush(path)
    try:
        shutil.copytree(
            warehouse, aside, symlinks=True, copy_function=os.link, ignore=lambda *_: [BUILD]
        )
        _exchange(warehouse, aside)
    except OSError:
        # Windows, NFS, FAT, or a warehouse that is a mount point.
        _install(warehouse)
    else:
        _install(aside)
        _flush(aside)
        _exchange(warehouse, aside)
    _flush(warehouse)
    _flush(warehouse.parent)


def _stand_in(warehouse: Path) -> Path:
    return warehouse.with_name(f".{warehouse.name}-swap")


def _install(folder: Path) -> None:
    """The parquet folder leaves first and comes last: it never stands beside another database."""
    build = folder / BUILD
    with suppress(FileNotFoundError):
        (folder / PARQUET).rename(build / "retired")
    try:
        # A writer's log belongs to the old file, and DuckDB would replay it on the new one.
        (folder / f"{DATABASE}.wal").unlink(missing_ok=True)
        (build / DATABASE).replace(folder / DATABASE)
    except OSError:
        with suppress(FileNotFoundError):
            (build / "retired").rename(folder / PARQUET)
        raise
    (build / PARQUET).rename(folder / PARQUET)


def _exchange(one: Path, other: Path) -> None:
    """Have the system swap two folders atomically. Python has no call for it."""
    first, second = os.fsencode(one), os.fsencode(other)
    library = None if sys.platform == "win32" else ctypes.CDLL(None, use_errno=True)
    if call := getattr(library, "renameat2", None):
        failed = call(_AT_FDCWD, first, _AT_FDCWD, second, _EXCHANGE)
    elif call := getattr(library, "renamex_np", None):
        failed = call(first, second, _EXCHANGE)
    else:
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))
    if failed:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(one))


def _flush(path: Path) -> None:
    """After a power cut, a new name must not lead to data that never reached the disk."""
    try:
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    except PermissionError:
        return  # Windows cannot open a folder.
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)
