"""The cache: each stage's files under the digest of its inputs, and the locks.

A stage's record is written last and lists its files' digests, so whatever is half written or
damaged counts as absent and is made again.
"""

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import dropwhile
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from pipeline.stages import fingerprint
from pipeline.workspace import Workspace

Summary = dict[str, Any]
"""What a stage says of its work.

It has an `error` if the catalog cannot be used, and `retry` too if the inputs may not be the cause.
"""

_RECORD = "record.json"


def remove(path: Path) -> None:
    """Remove whatever stands at a path."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def make_folder(workspace: Workspace, *names: str) -> Path:
    """A folder in the cache, made even if a stray file stands in its way."""
    for depth in range(len(names) + 1):
        folder = workspace.cache.joinpath(*names[:depth])
        if not folder.is_dir():
            # Another process may make the folder at this moment, and then it cannot be unlinked.
            with suppress(OSError):
                folder.unlink()
            folder.mkdir(exist_ok=True)
    return folder


def write_sealed(path: Path, content: dict[str, Any]) -> None:
    """Write JSON with its own digest, so that damage which leaves it parsable shows too."""
    plain = json.loads(json.dumps(content))
    remove(path)
    path.write_text(json.dumps({"seal": fingerprint.combine(plain), "content": plain}), "ascii")


def read_sealed(path: Path) -> dict[str, Any] | None:
    """What `write_sealed` wrote, if it is whole."""
    try:
        stored = json.loads(path.read_bytes())
        content: dict[str, Any] = stored["content"]
        return content if stored["seal"] == fingerprint.combine(content) else None
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None


@contextmanager
def lock(
    workspace: Workspace, name: str, on_wait: Callable[[], None] | None = None
) -> Iterator[None]:
    """Hold a named lock. The system frees it when its process ends, however that happens."""
    path = make_folder(workspace, "locks") / name
    if path.is_dir():
        remove(path)
    held = FileLock(path)
    try:
        held.acquire(timeout=0)
    except Timeout:
        if on_wait:
            on_wait()
        held.acquire()
    try:
        yield
    finally:
        held.release()


def is_locked(workspace: Workspace, name: str) -> bool:
    """Whether some process holds a named lock."""
    path = workspace.cache / "locks" / name
    if not path.is_file():
        return False
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


@dataclass(frozen=True)
class CatalogCache:
    """The cached stages of one catalog, for its inputs as they were when this was made."""

    workspace: Workspace
    catalog_id: str
    keys: dict[str, str]

    @classmethod
    def now(cls, workspace: Workspace, catalog_id: str) -> "CatalogCache":
        """For the inputs as they are."""
        return cls(workspace, catalog_id, fingerprint.of_catalog(workspace, catalog_id))

    @property
    def name(self) -> str:
        """A name for the catalog that every file system takes."""
        return fingerprint.combine(self.catalog_id)[:16]

    def folder(self, stage: str) -> Path:
        """Where a stage's files are."""
        return self.workspace.cache / "stages" / self.name / f"{stage}-{self.keys[stage][:16]}"

    @property
    def files_folder(self) -> Path:
        """Where the reading of each file is, in a catalog of several."""
        return self.workspace.cache / "stages" / self.name / "files"

    @property
    def pictures_folder(self) -> Path:
        """Where the reading of each pictured page is."""
        return self.files_folder.with_name("pictures")

    def clear(self, stage: str) -> Path:
        """The stage's folder, empty."""
        make_folder(self.workspace, "stages", self.name)
        remove(self.folder(stage))
        self.folder(stage).mkdir()
        return self.folder(stage)

    def store(self, stage: str, summary: Summary) -> None:
        """Declare the files in the stage's folder complete."""
        folder = self.folder(stage)
        record = {"key": self.keys[stage], "summary": summary, "root": str(self.workspace.root)}
        write_sealed(folder / _RECORD, record | {"files": fingerprint.of_folder(folder)})

    def is_stored(self, stage: str) -> bool:
        """Whether the stage has ended. Unlike `load`, this verifies nothing."""
        return (self.folder(stage) / _RECORD).exists()

    def is_current(self) -> bool:
        """Whether the last stage has a result that another run would not change."""
        summary = self.load("tables")
        return summary is not None and not summary.get("retry")

    def is_made(self, stage: str) -> bool:
        """Whether the stage has a result that later stages can use."""
        summary = self.load(stage)
        return summary is not None and "error" not in summary

    def stages_to_run(self) -> list[str]:
        """None if it is current; else all from the first that is not made."""
        return [] if self.is_current() else list(dropwhile(self.is_made, self.keys))

    def has_ended(self) -> bool:
        """Whether the last stage has ended, or an earlier one has failed."""
        records = (read_sealed(self.folder(stage) / _RECORD) for stage in self.keys)
        return self.is_stored("tables") or any(r and "error" in r["summary"] for r in records)

    def forget_faults(self) -> None:
        """Drop each result that is damaged or is to be tried again."""
        with lock(self.workspace, self.name):
            for stage in filter(self.is_stored, self.keys):
                summary = self.load(stage)
                if summary is None or summary.get("retry"):
                    remove(self.folder(stage))

    def load(self, stage: str) -> Summary | None:
        """The stage's summary, if its files are there and whole."""
        folder = self.folder(stage)
        record = read_sealed(folder / _RECORD)
        if record is None or record["key"] != self.keys[stage]:
            return None
        summary: Summary = record["summary"]
        if "error" in summary:
            # The message holds a path, which is wrong once the workspace has moved.
            return summary if record["root"] == str(self.workspace.root) else None
        files = record["files"].items()
        return summary if all(fingerprint.of_file(folder / f) == sha for f, sha in files) else None


def prune(workspace: Workspace, current: list[CatalogCache]) -> None:
    """Drop the files of earlier inputs and of removed catalogs."""
    kept = {
        each.name: {each.files_folder, each.pictures_folder, *map(each.folder, each.keys)}
        for each in current
    }
    for folder in list(make_folder(workspace, "stages").iterdir()):
        with lock(workspace, folder.name), suppress(OSError):
            inside = folder.name in kept and folder.is_dir()
            for path in set(folder.iterdir()) - kept[folder.name] if inside else [folder]:
                remove(path)
