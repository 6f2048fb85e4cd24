"""The questions that are open now, with what other catalogs' answers propose."""

import json
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from pipeline.answers.entries import is_answered
from pipeline.answers.profile_file import profile_text
from pipeline.errors import CatalogError
from pipeline.interpret.labels import lexicon
from pipeline.interpret.profile import load_profile, split_meaning
from pipeline.interpret.questions import IGNORE
from pipeline.interpret.text.normalise import fold
from pipeline.read import digests
from pipeline.records import Question
from pipeline.stages import receipt
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import Workspace

if TYPE_CHECKING:
    import duckdb


def raised(
    workspace: Workspace, db: "duckdb.DuckDBPyConnection | None", catalog_ids: Iterable[str]
) -> list[Question]:
    """The questions of the last refresh. Those that it did not publish are found now.

    That is so for a document that it has not seen, and for a catalog that the loss guard held back.
    """
    published: dict[str, str] = {}
    rows: list[tuple[Any, ...]] = []
    names = [field.name for field in fields(Question)]
    if db and db.execute("FROM duckdb_tables() WHERE table_name = 'questions'").fetchall():
        published = dict(db.execute("SELECT catalog_id, sha256 FROM catalogs").fetchall())
        rows = db.execute(f"SELECT {', '.join(names)} FROM questions ORDER BY rank").fetchall()
    outcome = receipt.last_outcome(workspace)
    for name, summary in outcome.catalogs.items() if outcome else ():
        if "lost" in summary:
            published.pop(name, None)
    stored = [Question(**dict(zip(names, row, strict=True))) for row in rows]
    found = []
    for catalog_id in catalog_ids:
        # A catalog that cannot be read has no questions; a refresh says what it has instead.
        with suppress(CatalogError):
            if published.get(catalog_id) == digests.of_document(workspace.document(catalog_id)):
                found += [question for question in stored if question.catalog_id == catalog_id]
            else:
                found += _unpublished(workspace, catalog_id)
    return found


def _unpublished(workspace: Workspace, catalog_id: str) -> list[Question]:
    from pipeline.interpret.interpreter import interpret
    from pipeline.stages.files import read_to_add
    from pipeline.stages.handover import read_document_back

    catalog = CatalogCache.now(workspace, catalog_id)
    if (read := catalog.load("cells")) and "error" not in read:
        document = read_document_back(catalog.folder("cells"))
    else:
        document = read_to_add(workspace, catalog_id, workspace.document(catalog_id))
    return interpret(catalog_id, document, load_profile(workspace.profile(catalog_id))).questions


def still_open(workspace: Workspace, questions: list[Question]) -> list[Question]:
    """Those with no answer yet. Another catalog's answer for the same label comes first."""
    profiles = (
        {each: _profile(workspace, each) for each in workspace.catalog_ids()} if questions else {}
    )
    earlier = {
        fold(label): (catalog_id, meaning)
        for catalog_id, profile in profiles.items()
        for label, meaning in profile.get("labels", {}).items()
    }
    waiting = (q for q in questions if not is_answered(profiles.get(q.catalog_id, {}), q))
    return [_with_proposal(question, earlier) for question in waiting]


def _profile(workspace: Workspace, catalog_id: str) -> dict[str, Any]:
    try:
        load_profile(workspace.profile(catalog_id))
    except CatalogError:
        return {}
    return tomllib.loads(profile_text(workspace, catalog_id))


def _with_proposal(question: Question, earlier: dict[str, tuple[str, str]]) -> Question:
    """An earlier answer proposes; it does not prove."""
    label = json.loads(question.about).get("label", "")
    catalog_id, meaning = earlier.get(fold(label), ("", ""))
    name, unit = split_meaning(meaning)
    if question.kind == "unit":
        choice = unit
    elif name in lexicon.quantities() or name in lexicon.all_keys():
        choice = lexicon.says(name) + (f" [{unit}]" if unit else "")
    else:
        choice = IGNORE if name == IGNORE else None
    if not choice or question.kind not in ("meaning", "unit") or catalog_id == question.catalog_id:
        return question
    choices = list(dict.fromkeys([choice, *json.loads(question.choices)]))
    evidence = f"the same label was answered so for {catalog_id}"
    return replace(question, choices=json.dumps(choices, ensure_ascii=False), evidence=evidence)
