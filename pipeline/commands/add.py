"""`gearcat add`."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import WorkspaceOption, say
from pipeline.errors import GearcatError
from pipeline.workspace import Workspace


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
    """Bring in a new document, draft its profile, and say what it needs."""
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

    from pipeline.intake.account import account
    from pipeline.intake.draft import draft_profile
    from pipeline.intake.needs import find_needs
    from pipeline.interpret.interpreter import interpret
    from pipeline.interpret.profile import load_profile
    from pipeline.stages.files import read_to_add

    profile = load_profile(space.profile(name))
    result = interpret(name, read_to_add(space, name, source), profile)
    needs = find_needs(result)
    target = store(source, folder, None if keeps_profile else draft_profile(maker, needs))

    typer.echo(f"{'Replaced' if exists else 'Added'} {target.relative_to(space.root)}")
    typer.echo(f"{'Kept' if keeps_profile else 'Drafted'} raw/{name}/profile.toml")
    for line in account(result, needs):
        typer.echo(line)
    for left in sorted(source.glob("*.toml")) if source.resolve() != folder.resolve() else ():
        say(f"{left} was not copied. If it is this catalog's, copy it to raw/{name}/.")
    if maker and keeps_profile:
        say("--maker was not used, since the profile is kept; set `maker` there.")
    say(f"Next: {'complete the profile, then ' if needs else ''}run `gearcat refresh`.")
