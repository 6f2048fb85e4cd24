"""The decisions of a sitting: each is checked against what was shown, written, and can be undone.

The files in `raw/` are the only record. What is kept here only hides a decided item until a
refresh has published its effect, and remembers what to put back.
"""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.corrections.entries import read_text
from pipeline.corrections.rewrite import Rewrite, take_back
from pipeline.errors import CatalogError, GearcatError
from pipeline.records import digest
from pipeline.review.queue import Item
from pipeline.review.snapshot import Snapshot
from pipeline.stages.receipt import Outcome
from pipeline.workspace import Workspace

_UNDO_DEPTH = 50


class Stale(GearcatError):
    """A decision was made on something that has changed since it was shown."""


class Files(NamedTuple):
    """The text of a catalog's profile and corrections."""

    profile: str
    corrections: str

    @classmethod
    def now(cls, workspace: Workspace, catalog_id: str) -> "Files":
        """As they are on disk."""
        try:
            paths = (workspace.profile(catalog_id), workspace.corrections(catalog_id))
            return cls(*map(read_text, paths))
        except CatalogError as error:
            return cls(str(error), str(error))


@dataclass(eq=False)
class Step:
    """A decision that is written. `ids` are the items that it settles."""

    catalog_id: str
    words: str
    change: Rewrite
    ids: tuple[str, ...] = ()
    is_undone: bool = False


class Start(NamedTuple):
    """What a refresh starts from: the files, as found and as expected, and the steps it covers."""

    files: dict[str, Files]
    expected: dict[str, Files]
    steps: list[tuple[Step, bool]]

    def only_undoes(self, catalog_id: str) -> bool:
        """Whether all that has happened to a catalog's files is that decisions were taken back."""
        own = [is_undone for step, is_undone in self.steps if step.catalog_id == catalog_id]
        return bool(own) and all(own) and self.files[catalog_id] == self.expected.get(catalog_id)


class Desk:
    """`turn` counts the changes to what pages show."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.snapshot: Snapshot | None = None
        self.turn = 0
        self.last_words = ""
        self.steps: list[Step] = []
        self.waiting: list[Step] = []
        self._expected: dict[str, Files] = {}
        self._lock = threading.Lock()

    def all_files(self) -> dict[str, Files]:
        """Each catalog's files as they are."""
        return {name: Files.now(self.workspace, name) for name in self.workspace.catalog_ids()}

    def version(self, catalog_id: str) -> str:
        """A digest of the files that a page accounts for. A decision must name it."""
        return digest(self._expected.get(catalog_id))

    def open_items(self, snapshot: Snapshot) -> list[Item]:
        """The queue, without what is decided and waits for a refresh."""
        decided = self._decided()
        return [item for item in snapshot.items if item.id not in decided]

    def _decided(self) -> set[str]:
        return {one for step in self.waiting if not step.is_undone for one in step.ids}

    def decide(
        self,
        catalog_id: str,
        version: str,
        ids: Iterable[str],
        write: Callable[[Snapshot, Files], Step],
    ) -> None:
        """Have a decision written, unless its catalog's files differ from what its page showed."""
        with self._lock:
            if self.snapshot is None or catalog_id not in self._expected:
                raise Stale(f"{catalog_id} waits for a refresh, or is gone. Nothing was written.")
            files = Files.now(self.workspace, catalog_id)
            if files != self._expected[catalog_id]:
                raise Stale(
                    f"The profile or the corrections of {catalog_id} were edited outside the "
                    "workbench. Nothing was written. Look again when the refresh has ended."
                )
            if not self._decided().isdisjoint(ids):
                raise Stale("This has been decided already, in another tab. Nothing was written.")
            if version != self.version(catalog_id):
                raise Stale(
                    f"{catalog_id} has changed since this page was shown, in another tab or by "
                    "hand. Nothing was written. Look again."
                )
            step = write(self.snapshot, files)
            self.steps = [*self.steps, step][-_UNDO_DEPTH:]
            self._note(step, step.change, step.words)

    @property
    def undo_stamp(self) -> str | None:
        """Names the decision that `undo` would take back."""
        return next((digest(step.change) for step in self.steps[-1:]), None)

    def undo(self, stamp: str) -> Step:
        """Put back the file as it was before the last decision."""
        with self._lock:
            if not self.steps or stamp != self.undo_stamp:
                raise Stale("That is no longer the last decision. Nothing was undone.")
            step = self.steps[-1]
            change = take_back(self.workspace, step.change)
            self.steps = self.steps[:-1]
            step.is_undone = True
            self._note(step, change, f"Undone: {step.words}")
            return step

    def _note(self, step: Step, change: Rewrite, words: str) -> None:
        name = step.catalog_id
        which = "profile" if change.path == self.workspace.profile(name) else "corrections"
        self._expected[name] = self._expected[name]._replace(**{which: change.after})
        self.waiting = [*(each for each in self.waiting if each is not step), step]
        self.last_words = words
        self.turn += 1

    def start_refresh(self) -> Start:
        """Mark what a refresh that starts now will account for."""
        with self._lock:
            steps = [(step, step.is_undone) for step in self.waiting]
            return Start(self.all_files(), dict(self._expected), steps)

    def end_refresh(self, start: Start, outcome: Outcome, snapshot: Snapshot) -> None:
        """Show what it published. Decisions on a catalog that it held back go on waiting."""
        with self._lock:
            done = {pair for pair in start.steps if pair[0].catalog_id not in outcome.problems}
            self.waiting = [step for step in self.waiting if (step, step.is_undone) not in done]
            since = {n: f for n, f in self._expected.items() if f is not start.expected.get(n)}
            self._expected = {name: since.get(name, files) for name, files in start.files.items()}
            self.steps = [step for step in self.steps if step.catalog_id in start.files]
            self.snapshot = snapshot
            self.turn += 1
