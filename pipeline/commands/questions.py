"""`gearcat questions`."""

import json
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import asdict, fields

import typer

from pipeline.commands.listing import (
    CatalogOption,
    Format,
    FormatOption,
    inert,
    print_data,
    published,
    require_known,
)
from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.records import Question
from pipeline.workspace import Workspace


def questions(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    catalog: CatalogOption = None,
    how: FormatOption = Format.table,
) -> None:
    """List the open questions; in each catalog, the one that releases most ratings first."""
    from pipeline.answers.open_questions import still_open

    space = open_workspace(context, workspace)
    require_known("catalog", catalog, space.catalog_ids())
    asked = raised_in(space, [catalog] if catalog else space.catalog_ids())
    found = still_open(space, asked)
    if how is not Format.table:
        names = [field.name for field in fields(Question) if field.name != "about"]
        rows = [{name: asdict(question)[name] for name in names} for question in found]
        for row in rows if how is Format.json else ():
            row["choices"] = json.loads(row["choices"])
        print_data(how, names, rows)
        return
    for question in found:
        typer.echo("\n".join([*describe(question), ""]))
    if len(asked) > len(found):
        say(f"Answered, and waiting for a refresh: {len(asked) - len(found)}.")
    say("Answer one: gearcat answer QUESTION_ID CHOICE" if found else "No open questions.")


def raised_in(space: Workspace, catalog_ids: list[str]) -> list[Question]:
    """The questions of some catalogs, whether or not there has been a refresh."""
    from pipeline.answers.open_questions import raised

    with published(space) if space.database.exists() else nullcontext() as db:
        return raised(space, db, catalog_ids)


def describe(question: Question) -> Iterator[str]:
    """A question as lines for the terminal."""
    page = f"page {question.page}" if question.page else f"line {question.line}"
    place = ", ".join(filter(None, [question.catalog_id, question.file, page]))
    waiting = f"; values waiting: {question.values_waiting}" if question.values_waiting else ""
    first, *others = json.loads(question.choices)
    lines = [
        f"{question.question_id}  {place}{waiting}",
        f"  {question.text}",
        f"  likely:  {first}" + (f"  ({question.evidence})" if question.evidence else ""),
        *([f"  or:      {' | '.join(others)}"] if others else []),
    ]
    return (inert(line).replace("\n", " ") for line in lines)
