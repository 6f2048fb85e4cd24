"""The folder in which Dagster keeps its settings and its record of runs."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.stages import cache
from pipeline.workspace import Workspace

NO_TELEMETRY = "telemetry:\n  enabled: false\nnux:\n  enabled: false\n"
"""For a `dagster.yaml`. `nux` is the web UI's invitation to sign up for news."""


@contextmanager
def dagster_folder(workspace: Workspace, name: str) -> Iterator[Path]:
    """A folder in the cache, or a temporary one where Dagster would misread the cache's path.

    It takes the path of dagster.yaml for a pattern, and with no settings found its telemetry is on.
    It also puts the path of its run storage into a URL unescaped.
    """
    if re.search(r"[\[*?%]", str(workspace.root)):
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    else:
        yield cache.make_folder(workspace, name)


@contextmanager
def ui_home(workspace: Workspace) -> Iterator[Path]:
    """The web UI's home. One whose run storage is damaged starts anew."""
    with dagster_folder(workspace, "dagster") as home:
        # Each run's own events are in history/runs/, and their loss harms no other run.
        stores = (*home.glob("*/*.db"), *home.glob("history/runs/index.db"))
        if not all(map(_is_whole, stores)):
            cache.remove(home)
            home.mkdir()
        cache.remove(home / "dagster.yaml")
        (home / "dagster.yaml").write_text(NO_TELEMETRY, "utf-8")
        yield home


def _is_whole(store: Path) -> bool:
    try:
        with closing(sqlite3.connect(store)) as db:
            return bool(db.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.DatabaseError:
        return False
