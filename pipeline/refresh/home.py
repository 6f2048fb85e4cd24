"""The folder in which Dagster keeps its settings and its record of runs."""

import sqlite3
from contextlib import closing
from pathlib import Path

from pipeline.refresh import cache
from pipeline.workspace import Workspace

NO_TELEMETRY = "telemetry:\n  enabled: false\nnux:\n  enabled: false\n"
"""For a `dagster.yaml`. `nux` is the web UI's invitation to sign up for news."""


def dagster_home(workspace: Workspace, name: str, settings: str = "") -> Path:
    """A home in the cache. One whose run storage is damaged starts anew."""
    home = cache.make_folder(workspace, name)
    # Each run's own events are in history/runs/, and their loss harms no other run.
    stores = (*home.glob("*/*.db"), *home.glob("history/runs/index.db"))
    if not all(map(_is_whole, stores)):
        cache.remove(home)
        home.mkdir()
    cache.remove(home / "dagster.yaml")
    (home / "dagster.yaml").write_text(NO_TELEMETRY + settings, "utf-8")
    return home


def _is_whole(store: Path) -> bool:
    try:
        with closing(sqlite3.connect(store)) as db:
            return bool(db.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.DatabaseError:
        return False
