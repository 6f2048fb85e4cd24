"""A steward's file changed under a lock, in one step, and in a way that can be taken back."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from pipeline.corrections.entries import read_text
from pipeline.errors import GearcatError
from pipeline.workspace import Workspace

_LOCK_SECONDS = 30


class Rewrite(NamedTuple):
    """A file's text before and after a change. A missing file is an empty one."""

    path: Path
    before: str
    after: str


def rewrite(
    workspace: Workspace, path: Path, change: Callable[[str], str], expected: str | None = None
) -> Rewrite:
    """Put a file's text through `change`. With `expected`, only if that is still its text."""
    if not path.parent.is_dir():
        raise GearcatError(f"{path.parent} is gone. Run `gearcat refresh`.")
    try:
        workspace.cache.mkdir(exist_ok=True)
        with FileLock(workspace.cache / "corrections.lock", timeout=_LOCK_SECONDS):
            before = read_text(path)
            if expected not in (None, before):
                raise GearcatError(f"{path} has been edited meanwhile, and is left as it is.")
            after = change(before)
            if after != before:
                write_text(path, after)
    except OSError as error:
        raise GearcatError(f"Cannot lock {workspace.cache} ({error}). Try again.") from error
    return Rewrite(path, before, after)


def take_back(workspace: Workspace, made: Rewrite) -> Rewrite:
    """Restore the earlier text, unless the file has been changed again."""
    return rewrite(workspace, made.path, lambda _: made.before, made.after)


def write_text(path: Path, text: str) -> None:
    """Replace the file in one step, so that a refresh or a crash never meets half of it."""
    path = path.resolve()
    draft = path.with_name(f".{path.name}.new")
    try:
        if not text:
            path.unlink(missing_ok=True)
            return
        with draft.open("wb") as file:
            file.write(text.encode("utf-8"))
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        if draft.is_file():
            draft.unlink()
        raise GearcatError(f"Cannot write {path}: {error.strerror}. It is unchanged.") from error
