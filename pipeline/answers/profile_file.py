"""`profile.toml` changed under a lock, in one step, and only into a profile that loads."""

from collections.abc import Callable

import tomlkit
from tomlkit import TOMLDocument
from tomlkit.exceptions import TOMLKitError

from pipeline.answers.entries import Setting, meaning_of, put, with_answer
from pipeline.answers.retyping import with_retyping
from pipeline.corrections.entries import read_text
from pipeline.corrections.rewrite import Rewrite, rewrite
from pipeline.errors import GearcatError
from pipeline.interpret.profile import parse_profile
from pipeline.records import Question, SourceCell
from pipeline.workspace import Workspace

_BOM = "\ufeff"


def answer_question(
    workspace: Workspace, question: Question, choice: str, expected: str | None = None
) -> Rewrite:
    """Write an answer. With `expected`, only if that is still the profile's text."""
    return _edit(
        workspace, question.catalog_id, lambda doc: with_answer(doc, question, choice), expected
    )


def set_reading(
    workspace: Workspace, catalog_id: str, label: str, choice: str, expected: str | None = None
) -> Rewrite:
    """Say what a label means, whether or not it was asked."""
    setting = Setting("labels", label, meaning_of(choice))
    return _edit(workspace, catalog_id, lambda doc: put(doc, setting), expected)


def retype(
    workspace: Workspace, cell: SourceCell, text: str, expected: str | None = None
) -> Rewrite:
    """Say what a cell of a page shows."""
    return _edit(workspace, cell.catalog_id, lambda doc: with_retyping(doc, cell, text), expected)


def profile_text(workspace: Workspace, catalog_id: str) -> str:
    """A catalog's profile with its own line ends; empty if it has none."""
    return read_text(workspace.profile(catalog_id)).removeprefix(_BOM)


def _edit(
    workspace: Workspace,
    catalog_id: str,
    change: Callable[[TOMLDocument], None],
    expected: str | None,
) -> Rewrite:
    path = workspace.profile(catalog_id)

    def edited(before: str) -> str:
        text = before.removeprefix(_BOM)
        parse_profile(text, path)
        document = tomlkit.parse(text.replace("\r\n", "\n"))
        change(document)
        result = document.as_string().lstrip("\n")
        parse_profile(result, path)
        return result.replace("\n", "\r\n") if "\r\n" in text else result

    try:
        return rewrite(workspace, path, edited, expected)
    except TOMLKitError as error:
        raise GearcatError(
            f"{path} cannot be changed as it is laid out ({error}); edit it by hand."
        ) from error
