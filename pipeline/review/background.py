"""Adding and refreshing while the steward goes on: gearcat's own commands, one at a time.

Decisions that are made during a refresh share the next one.
"""

import gc
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

import duckdb
import psutil

from pipeline.errors import GearcatError
from pipeline.read import digests
from pipeline.review import uploads
from pipeline.review.desk import Desk, Start
from pipeline.review.snapshot import Snapshot, losses
from pipeline.review.uploads import Upload
from pipeline.stages import receipt
from pipeline.stages.faults import unexpected
from pipeline.stages.receipt import Outcome

_LOOK_SECONDS = 1.0


class Background:
    """`progress` is empty when it rests. `news` and `failure` are those of the last refresh."""

    def __init__(self, desk: Desk, folder: Path) -> None:
        self.folder = folder
        self.progress = "Starting …"
        self.news: list[str] = []
        self.failure = ""
        self.added: list[Upload] = []
        self._desk = desk
        self._workspace = desk.workspace
        self._uploads: list[Upload] = []
        self._accepted: dict[str, str] = {}
        self._seen: object = None
        self._is_asked = self._is_stopping = self._is_working = False
        self._child: subprocess.Popen[str] | None = None
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        """Begin, with a refresh: the last sitting may have ended before its own."""
        self.refresh()
        self._thread.start()

    def stop(self) -> None:
        """End the running command. What is published stays whole, and decisions are on disk."""
        with self._changed:
            self._is_stopping = True
            self._changed.notify()
            if self._child and self._child.poll() is None:
                with suppress(psutil.Error):
                    child = psutil.Process(self._child.pid)
                    for process in [child, *child.children(recursive=True)]:
                        with suppress(psutil.Error):
                            process.kill()
        self._thread.join(timeout=10)

    @property
    def is_busy(self) -> bool:
        """Whether work is running or waiting."""
        with self._changed:
            return self._is_working or self._is_asked or bool(self._uploads)

    def refresh(self, accepted: dict[str, str] | None = None) -> None:
        """Ask for a refresh. `accepted` are the losses that it may publish, and no others."""
        with self._changed:
            self._is_asked = True
            self._accepted |= accepted or {}
            self._changed.notify()

    def add(self, upload: Upload) -> None:
        """Ask for a file to be added, and then published."""
        with self._changed:
            self._uploads.append(upload)
            self.refresh()

    def _work(self) -> None:
        # What is published can be read meanwhile, unless it is missing or of an earlier release.
        with suppress(GearcatError, OSError, duckdb.Error):
            outcome = receipt.last_outcome(self._workspace) or Outcome({})
            self._desk.snapshot = Snapshot(self._workspace, self.folder, outcome)
            self._desk.turn += 1
        while job := self._next_job():
            try:
                job()
            except (GearcatError, OSError, duckdb.Error) as error:
                self.failure = str(error)
            except Exception as error:
                self.failure = unexpected(error, self.folder, "the workbench's queue")
            self._desk.turn += 1
            # Rendered pages leave cycles that would keep earlier copies of the database on disk.
            gc.collect()

    def _next_job(self) -> Callable[[], None] | None:
        with self._changed:
            self._is_working, self.progress = False, ""
            while not (self._is_stopping or self._uploads or self._is_asked):
                if not self._changed.wait(_LOOK_SECONDS):
                    # An editor, or a command at a terminal, may have been at work.
                    with suppress(OSError):
                        self._is_asked |= self._seen != (self._desk.all_files(), self._database())
            self._is_working = True
            return None if self._is_stopping else self._add if self._uploads else self._refresh

    def _database(self) -> object:
        with suppress(OSError):
            status = self._workspace.database.stat()
            return (status.st_ino, status.st_mtime_ns, status.st_size)
        return None

    def _add(self) -> None:
        upload = self._uploads.pop(0)
        self.progress = f"Reading {upload.name} …"
        try:
            said = self._run(upload.arguments, upload.by_its_name, lambda status: status == 0)
            # The questions, which follow an empty line, are in the queue.
            upload.account = list(takewhile(bool, said.splitlines()))
        except GearcatError as error:
            upload.error = str(error)
        finally:
            uploads.discard(upload)
        self.added = [upload, *self.added]

    def _refresh(self) -> None:
        with self._changed:
            accepted, self._accepted, self._is_asked = self._accepted, {}, False
        self.progress = "Refreshing …"
        start = self._desk.start_refresh()
        try:
            outcome = self._publish()
            lost = losses(outcome)
            agreed = {n for n in lost if accepted.get(n) == lost[n] or self._is_undoing(n, start)}
            # The flag holds for all catalogs, so each one that it would touch must be agreed.
            held = {name for name, each in outcome.catalogs.items() if each["state"] == "kept"}
            if held and held == agreed:
                outcome = self._publish("--accept-loss")
        finally:
            self._seen = (start.files, self._database())
        earlier, snapshot = self._desk.snapshot, Snapshot(self._workspace, self.folder, outcome)
        for item in snapshot.items[:1]:
            snapshot.facts(item.catalog_id)
        self.failure = outcome.report_error or ""
        self.news = snapshot.news_since(earlier) if earlier else []
        for upload in self.added:
            upload.is_refreshed = True
        self._desk.end_refresh(start, outcome, snapshot)

    def _is_undoing(self, catalog_id: str, start: Start) -> bool:
        """To undo an answer is to give up what it released, so the loss guard need not ask."""
        before = self._desk.snapshot
        if before is None or catalog_id in before.losses or not start.only_undoes(catalog_id):
            return False
        document = digests.of_document(self._workspace.document(catalog_id))
        return bool(document == before.states[catalog_id]["sha256"])

    def _publish(self, *flags: str) -> Outcome:
        def has_ended(status: int) -> bool:
            outcome = receipt.last_outcome(self._workspace)
            return bool(outcome and (status == 0 or outcome.problems or outcome.report_error))

        self._run(["refresh", *flags], str, has_ended)
        if (outcome := receipt.last_outcome(self._workspace)) is None:
            raise GearcatError("Another refresh has started; this page will follow it.")
        return outcome

    def _run(
        self, arguments: list[str], reword: Callable[[str], str], is_done: Callable[[int], bool]
    ) -> str:
        """Run a command, showing each line of its progress, and return its results."""
        paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
        environment = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "PYTHONUTF8": "1"}
        command = [sys.executable, "-P", "-m", "pipeline", "--workspace", self._workspace.root]
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as results:
            with self._changed:
                if self._is_stopping:
                    raise GearcatError("The workbench has stopped.")
                child = self._child = subprocess.Popen(
                    [*map(str, command), *arguments],
                    env=os.environ | environment | {"PYTHONIOENCODING": "utf-8"},
                    stdin=subprocess.DEVNULL,
                    stdout=results,
                    stderr=subprocess.PIPE,
                    encoding="utf-8",
                    errors="replace",
                    # A Ctrl-C is then this process's alone to act on.
                    start_new_session=True,
                )
            _give_way(child.pid)
            errors: list[str] = []
            with child:
                for line in (reword(each.rstrip()) for each in child.stderr or ()):
                    if errors or line.startswith(("Error: ", "Traceback")):
                        errors.append(line.removeprefix("Error: "))
                    elif line and not line.startswith("Next:"):
                        self.progress = line
            if not is_done(child.returncode):
                cause = f"gearcat {arguments[0]} ended abruptly; it may have run out of memory."
                raise GearcatError("\n".join(errors) or cause)
            results.seek(0)
            return results.read()


def _give_way(pid: int) -> None:
    """With few cores, a click must not queue behind the refresh that the last one started."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        lower = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)
        process.nice(lower or min(process.nice() + 10, 19))
