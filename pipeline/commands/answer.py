"""`gearcat answer`."""

import json
from typing import Annotated

import typer

from pipeline.commands.listing import inert
from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.commands.questions import describe, raised_in
from pipeline.errors import GearcatError
from pipeline.records import Question
from pipeline.workspace import Workspace


def answer(
    context: typer.Context,
    question_id: Annotated[str, typer.Argument(help="An id from `gearcat questions`.")],
    choice: Annotated[
        str,
        typer.Argument(help='One of its choices, or your own, such as "peak torque \\[kgf·m]".'),
    ],
    workspace: WorkspaceOption = None,
) -> None:
    """Answer a question, in its catalog's profile.toml."""
    space = open_workspace(context, workspace)
    asked = raised_in(space, space.catalog_ids())
    question = next((each for each in asked if each.question_id == question_id), None)
    if question is None:
        raise GearcatError(
            inert(f"There is no open question {question_id!r}: ")
            + "it is mistyped or answered, or its document has changed. See `gearcat questions`."
        )
    _write(space, question, choice)
    typer.echo(inert(f"Wrote raw/{question.catalog_id}/profile.toml"))
    say("Next: answer more, or run `gearcat refresh`.")


def _write(space: Workspace, question: Question, choice: str) -> None:
    from pipeline.answers.entries import setting_for
    from pipeline.answers.profile_file import answer_question

    try:
        setting_for(question, choice)
    except GearcatError as error:
        choices = " | ".join(json.loads(question.choices))
        raise GearcatError(inert(f"{error} Nothing was changed. The choices: {choices}")) from error
    answer_question(space, question, choice)


def ask_each(space: Workspace, found: list[Question]) -> int:
    """Put questions at the terminal, and return how many were answered."""
    answered = 0
    for question in found:
        typer.echo("\n".join(["", *list(describe(question))[:3]]))
        choices = json.loads(question.choices)
        typer.echo(inert("  " + "   ".join(f"{n}) {c}" for n, c in enumerate(choices, start=1))))
        numbered = {str(number): choice for number, choice in enumerate(choices, start=1)}
        prompt = "A number, your own answer, or Enter to pass"
        while reply := typer.prompt(prompt, default="", show_default=False).strip():
            try:
                _write(space, question, numbered.get(reply, reply))
            except GearcatError as error:
                say(str(error))
            else:
                answered += 1
                break
    return answered
