"""Puts a finished build in the place of the published files, all of them at one instant.

The database and the parquet folder take more than one rename. While these are made, a stand-in for
the whole warehouse folder shows the old files. The real folder then returns, so what is published
stays plain files, and a shell or a container that is inside the folder sees the new ones.

DuckDB finds a database's log by its path, and replays it unchecked. A program that has an earlier
file open for writing may start that log at any time. While there is one, the database is therefore
a link to a file with a name, and so a log, of its own.
"""

import ctypes
import errno
import os
import shutil
import sys
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

from pipeline.errors import GearcatError

BUILD = ".build"
DATABASE = "gearcat.duckdb"
PARQUET = "parquet"

_OWN_NAME = ".gearcat-{}.duckdb"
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
    build = warehouse / BUILD
    for path in (*(build / PARQUET).iterdir(), build / PARQUET, build / DATABASE):
        _flush(path)
    with ExitStack() as locks:
        earlier = [warehouse / DATABASE, *warehouse.glob(_OWN_NAME.format("*"))]
        written = [file for file in earlier if not file.is_symlink() and _has_writer(file, locks)]
        with suppress(OSError):
            if warehouse / DATABASE in written:
                # Under a second name, the next refresh can see whether the writer is still there.
                os.link(warehouse / DATABASE, _own_name(warehouse))
            if written:
                _link_to_own_name(warehouse)
        _swap(warehouse)
    for file in set(earlier[1:]) - set(written):
        with suppress(OSError):
            file.with_name(f"{file.name}.wal").unlink(missing_ok=True)
            file.unlink()


def _has_writer(database: Path, locks: ExitStack) -> bool:
    """If it has none, a reader's lock keeps it so until `locks` is closed."""
    if sys.platform == "win32":
        return False  # There a file that is open cannot be replaced.
    import fcntl

    try:
        file = locks.enter_context(database.open("rb"))
    except OSError:
        return False
    try:
        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in (errno.EACCES, errno.EAGAIN)
    return False


def _own_name(warehouse: Path) -> Path:
    return warehouse / _OWN_NAME.format(uuid.uuid4().hex[:8])


def _link_to_own_name(warehouse: Path) -> None:
    built, link = warehouse / BUILD / DATABASE, warehouse / BUILD / "link"
    own = _own_name(warehouse)
    link.symlink_to(own.name)
    os.link(built, own)
    link.replace(built)


def _swap(warehouse: Path) -> None:
    aside = _stand_in(warehouse)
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
    try:
        with suppress(FileNotFoundError):
            (folder / PARQUET).rename(build / "retired")
        # A writer's log belongs to the old file, and DuckDB would replay it on the new one.
        (folder / f"{DATABASE}.wal").unlink(missing_ok=True)
        (build / DATABASE).replace(folder / DATABASE)
    except OSError as error:
        with suppress(FileNotFoundError):
            (build / "retired").rename(folder / PARQUET)
        # The build was just written in this folder, so it is no lack of rights.
        if isinstance(error, PermissionError):
            raise GearcatError(
                f"Cannot replace the files in {folder}: another program has the "
                "database or a parquet file open, which on Windows forbids that. What is "
                "published is whole. Close that program, then refresh again."
            ) from error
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
