"""Dagster's home for a workspace: the folder `.gearcat/dagster/`, and its settings."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.stages import cache
from pipeline.workspace import Workspace

LOCATION = "pipeline.definitions"
"""The module of the definitions, and their name in the UI."""

NO_TELEMETRY = "telemetry:\n  enabled: false\nnux:\n  enabled: false\n"
"""For a `dagster.yaml`. `nux` is the web UI's invitation to sign up for news."""

_SETTINGS = f"""{NO_TELEMETRY}\
retention:
  sensor:
    purge_after_days:
      skipped: 1
      failure: 7
      success: 7
"""
_STORES = ("history/runs.db", "history/runs/index.db", "schedules/schedules.db")
"""What all runs share. A run's own events are in a file whose loss harms no other run."""

_MOST_BYTES = 100 * 2**20
"""Deleting a run leaves its job's description and its checks' results in the shared stores."""


@contextmanager
def dagster_home(workspace: Workspace, is_shared: bool = False) -> Iterator[Path]:
    """The home, ready for use. One that is damaged starts anew.

    So does one that has grown too large, unless another process `is_shared` in it.
    """
    home = cache.make_folder(workspace, "dagster")
    stores = [home / name for name in _STORES if (home / name).exists()]
    is_large = sum(store.stat().st_size for store in stores) > _MOST_BYTES
    if (is_large and not is_shared) or not all(map(_is_whole, stores)):
        cache.remove(home)
        home.mkdir()
    for name in ("history", "history/runs", "schedules", "storage"):
        cache.make_folder(workspace, "dagster", *name.split("/"))
    settings = home / "dagster.yaml"
    if not settings.is_file() or settings.read_bytes() != _SETTINGS.encode():
        cache.remove(settings)
        settings.write_bytes(_SETTINGS.encode())
    with _plain_path(home) as path:
        yield path


@contextmanager
def _plain_path(home: Path) -> Iterator[Path]:
    """A path that Dagster does not misread: a link to the home, or else a temporary folder.

    It takes the path of dagster.yaml for a pattern, and with no settings found its telemetry is on.
    It also puts the path of its run storage into a URL unescaped.
    """
    if not re.search(r"[\[*?%]", str(home)):
        yield home
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / home.name
        with suppress(OSError):
            path.symlink_to(home, target_is_directory=True)
        if not path.exists():
            path.mkdir()
            (path / "dagster.yaml").write_bytes(_SETTINGS.encode())
        yield path


def _is_whole(store: Path) -> bool:
    try:
        with closing(sqlite3.connect(store)) as db:
            return bool(db.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            raise OSError(str(error)) from error
        return error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
