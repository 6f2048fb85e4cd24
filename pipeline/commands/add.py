"""`gearcat add`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.answer import ask_each
from pipeline.commands.listing import inert
from pipeline.commands.options import WorkspaceOption, say
from pipeline.commands.questions import describe
from pipeline.errors import GearcatError
from pipeline.records import Question
from pipeline.workspace import Workspace

_LEADING = 5


def add(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            readable=False,
            help="A document, or a folder of documents that are one catalog.",
        ),
    ],
    catalog_id: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="Its folder in raw/.", show_default="from FILE"),
    ] = None,
    maker: Annotated[
        str | None, typer.Option("--maker", metavar="NAME", help="The maker, for the profile.")
    ] = None,
    replace: Annotated[
        bool,
        typer.Option("--replace", help="It is a new edition: keep the profile and corrections."),
    ] = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Bring in a new document, say what was read, and ask what is in doubt."""
    from pipeline.intake.folder import choose_id, choose_source, documents_in, store

    space = Workspace((workspace or context.obj or Path()).resolve())
    name = choose_id(file, catalog_id)
    folder = space.raw / name
    try:
        source = choose_source(file, space.raw)
        exists = bool(documents_in(folder, source))
        keeps_profile = space.profile(name).exists()
    except OSError as error:
        raise GearcatError(f"Cannot read {error.filename}: {error.strerror}.") from error
    if exists and not replace:
        raise GearcatError(
            f"{folder} already holds a catalog. Pass --replace if this is a new edition of it, "
            "or choose another name with --id."
        )
    if replace and not folder.is_dir():
        raise GearcatError(
            f"There is no catalog {name} in {space.raw} to replace. Name the catalog with --id, "
            "or leave out --replace."
        )

    from pipeline.answers.open_questions import still_open
    from pipeline.intake.account import account
    from pipeline.intake.draft import draft_profile
    from pipeline.interpret.interpreter import interpret
    from pipeline.interpret.profile import load_profile
    from pipeline.stages.files import read_to_add

    profile = load_profile(space.profile(name))
    result = interpret(name, read_to_add(space, name, source), profile)
    target = store(source, folder, None if keeps_profile else draft_profile(maker))

    typer.echo(f"{'Replaced' if exists else 'Added'} {target.relative_to(space.root)}")
    typer.echo(f"{'Kept' if keeps_profile else 'Drafted'} raw/{name}/profile.toml")
    for line in account(result):
        typer.echo(inert(line).replace("\n", " "))
    for left in sorted(source.glob("*.toml")) if source.resolve() != folder.resolve() else ():
        say(f"{left} was not copied. If it is this catalog's, copy it to raw/{name}/.")
    if maker and keeps_profile:
        say("--maker was not used, since the profile is kept; set `maker` there.")
    _offer(space, still_open(space, result.questions))


def _offer(space: Workspace, found: list[Question]) -> None:
    """Show the leading questions, and at a terminal ask them."""
    for question in found[:_LEADING]:
        typer.echo("\n".join(["", *describe(question)]))
    is_terminal = sys.stdin.isatty() and sys.stdout.isatty()
    if found and is_terminal and typer.confirm("\nAnswer the questions now?", default=True):
        is_open = ask_each(space, found) < len(found)
    else:
        is_open = bool(found)
    first = "`gearcat questions` and `gearcat answer QUESTION_ID CHOICE`, then " if is_open else ""
    say(f"Next: {first}run `gearcat refresh`.")
