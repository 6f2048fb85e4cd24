"""`profile.toml` changed under a lock, in one step, and only into a profile that loads."""

import hashlib
from collections.abc import Callable

import tomlkit
from filelock import FileLock
from tomlkit import TOMLDocument
from tomlkit.exceptions import TOMLKitError

from pipeline.answers.entries import Setting, meaning_of, put, with_answer
from pipeline.corrections.edit import write_text
from pipeline.errors import CatalogError, GearcatError
from pipeline.interpret.profile import parse_profile
from pipeline.records import Question
from pipeline.workspace import Workspace

_LOCK_SECONDS = 20


def answer_question(
    workspace: Workspace, question: Question, choice: str, expected: str | None = None
) -> None:
    """Write an answer. With `expected`, only if the profile still has that `version`."""
    _edit(workspace, question.catalog_id, lambda doc: with_answer(doc, question, choice), expected)


def set_reading(
    workspace: Workspace, catalog_id: str, label: str, choice: str, expected: str | None = None
) -> None:
    """Say what a label means, whether or not it was asked."""
    setting = Setting("labels", label, meaning_of(choice))
    _edit(workspace, catalog_id, lambda doc: put(doc, setting), expected)


def version(workspace: Workspace, catalog_id: str) -> str:
    """A digest of a catalog's profile as it is now."""
    return hashlib.sha256(profile_text(workspace, catalog_id).encode()).hexdigest()


def profile_text(workspace: Workspace, catalog_id: str) -> str:
    """A catalog's profile with its own line ends; empty if it has none."""
    path = workspace.profile(catalog_id)
    try:
        return path.read_bytes().decode("utf-8-sig") if path.exists() else ""
    except (OSError, UnicodeDecodeError) as error:
        raise CatalogError(f"{path}: not readable as UTF-8 TOML: {error}") from error


def _edit(
    workspace: Workspace,
    catalog_id: str,
    change: Callable[[TOMLDocument], None],
    expected: str | None,
) -> None:
    path = workspace.profile(catalog_id)
    try:
        workspace.cache.mkdir(exist_ok=True)
        with FileLock(workspace.cache / "corrections.lock", timeout=_LOCK_SECONDS):
            if expected not in (None, version(workspace, catalog_id)):
                raise GearcatError(f"{path} has changed since it was shown. Nothing was written.")
            text = profile_text(workspace, catalog_id)
            parse_profile(text, path)
            document = tomlkit.parse(text.replace("\r\n", "\n"))
            change(document)
            result = document.as_string().lstrip("\n")
            parse_profile(result, path)
            write_text(path, result.replace("\n", "\r\n") if "\r\n" in text else result)
    except TOMLKitError as error:
        raise GearcatError(
            f"{path} cannot be changed as it is laid out ({error}); edit it by hand."
        ) from error
    except OSError as error:
        raise GearcatError(f"Cannot lock {workspace.cache} ({error}). Try again.") from error
