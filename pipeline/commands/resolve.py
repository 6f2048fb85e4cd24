"""`gearcat resolve`."""

from collections.abc import Sequence
from enum import StrEnum
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipeline.commands.listing import fetch, inert, published, require_known, require_text
from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.corrections.subject import Subject
from pipeline.errors import CatalogError, GearcatError, UsageError
from pipeline.records import Finding
from pipeline.workspace import Workspace

if TYPE_CHECKING:
    import duckdb


class Bound(StrEnum):
    """What `--bound` takes."""

    min = "min"
    max = "max"


def _key(text: str, metavar: str | None = "TEXT") -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Naming a value by its keys")


def resolve(
    context: typer.Context,
    reason: Annotated[str, typer.Option(metavar="R", help="Why. It is kept with the value.")],
    target: Annotated[
        str | None, typer.Argument(metavar="[FINDING_ID]", help="A finding's id, or a fact's.")
    ] = None,
    value: Annotated[
        str | None,
        typer.Option(metavar="V", help="The right value, in the printed unit; a range as A~B."),
    ] = None,
    use_suggestion: Annotated[
        bool, typer.Option("--use-suggestion", help="The suggested value is right.")
    ] = False,
    accept: Annotated[bool, typer.Option("--accept", help="The printed value is right.")] = False,
    withhold: Annotated[bool, typer.Option("--withhold", help="Publish no value.")] = False,
    text: Annotated[
        str | None, typer.Option(metavar="CODE", help="The right code, such as M8.")
    ] = None,
    override_checks: Annotated[
        bool, typer.Option("--override-checks", help="Publish your value even if a check objects.")
    ] = False,
    workspace: WorkspaceOption = None,
    catalog: Annotated[str | None, _key("The catalog, if the series is in several.", "ID")] = None,
    quantity: Annotated[str | None, _key("As in facts.quantity.", "NAME")] = None,
    series: Annotated[str | None, _key("The series.")] = None,
    size: Annotated[list[str] | None, _key("The size; may be repeated.")] = None,
    ratio: Annotated[list[float] | None, _key("The nominal ratio; may be repeated.", "N")] = None,
    input_rpm: Annotated[float | None, _key("The input speed.", "N")] = None,
    variant: Annotated[str | None, _key("As in facts.variant.")] = None,
    part: Annotated[str | None, _key("As in facts.part.")] = None,
    symbol: Annotated[str | None, _key("The letter on the drawing.")] = None,
    condition: Annotated[str | None, _key("As in facts.condition.")] = None,
    bound: Annotated[Bound | None, _key("The end of a range.", None)] = None,
    supply: Annotated[
        bool,
        typer.Option("--supply", help="Add a value that the catalog does not give."),
    ] = False,
    unit: Annotated[
        str | None, typer.Option(metavar="U", help="The unit of a supplied value.")
    ] = None,
) -> None:
    """Settle a finding, or correct or supply any value, in the catalog's corrections.toml."""
    if sum([value is not None, text is not None, use_suggestion, accept, withhold]) != 1:
        raise UsageError("Give one of --value, --use-suggestion, --accept, --withhold and --text.")
    if not reason.strip():
        raise UsageError("--reason is empty. Say why, for whoever reads the value later.")
    require_text(context.params.values())
    if override_checks and (accept or withhold):
        raise UsageError("--override-checks goes with a value of your own.")
    rest = (input_rpm, variant, quantity, part, symbol, condition, bound and bound.value)
    sizes: Sequence[str | None] = size or (None,)
    ratios: Sequence[float | None] = ratio or (None,)
    subjects = [Subject(series, s, r, *rest) for s, r in product(sizes, ratios)]
    if quantity is None and (not target or supply or any(subjects[0])):
        raise UsageError("Name a finding by its id, or a value by --quantity and its keys.")

    from pipeline.corrections import record
    from pipeline.corrections.draft import Decision

    numbers = () if value is None else record.parse_numbers(value)
    space = open_workspace(context, workspace)
    if quantity is not None:
        record.require_quantity(quantity)
    decision = Decision(reason.strip(), numbers, text, unit, accept, withhold, override_checks)
    with published(space) as db:
        catalog_id, finding = _find(db, space, target, catalog, subjects[0])
        facts = record.published_facts(db, catalog_id)
    named = subjects if quantity else []
    ruling = record.Ruling(decision, finding or target, named, supply, use_suggestion)
    try:
        done = record.record(space, catalog_id, facts, [ruling])
    except GearcatError as error:
        raise type(error)(inert(str(error))) from error
    for line in done.entries or ["The correction is dropped."]:
        typer.echo(inert(line))
    for remark in done.remarks:
        say(inert(remark))
    verb = "Changed" if done.replaces_any else "Added to"
    say(inert(f"{verb} {done.change.path}. Next: gearcat refresh"))


def _find(
    db: "duckdb.DuckDBPyConnection",
    space: Workspace,
    target: str | None,
    catalog: str | None,
    subject: Subject,
) -> tuple[str, Finding | None]:
    """The catalog that is meant, and the finding if the id is that of a published one."""
    known = [name for (name,) in db.execute("SELECT catalog_id FROM catalogs").fetchall()]
    require_known("catalog", catalog, known)
    own = "($catalog IS NULL OR $catalog = catalog_id)"
    if not target:
        query = (
            f"SELECT DISTINCT catalog_id FROM facts WHERE {own} AND ($series IS NULL OR "
            "$series = series) AND ($size IS NULL OR $size = size) ORDER BY 1"
        )
        rows = fetch(db, query, catalog=catalog, series=subject.series, size=subject.size)[1]
        names = [row["catalog_id"] for row in rows]
        if len(names) == 1:
            return names[0], None
        cause = f"{', '.join(names)} all fit; add --catalog" if names else "check the keys"
        raise UsageError(inert(f"No one catalog has {subject}: {cause}."))
    named = {"catalog": catalog, "id": target}
    for row in fetch(db, f"FROM findings WHERE {own} AND finding_id = $id", **named)[1]:
        return row["catalog_id"], Finding(**row)
    for row in fetch(db, f"FROM facts WHERE {own} AND fact_id = $id", **named)[1]:
        return row["catalog_id"], None

    from pipeline.corrections.entries import load_corrections

    for name in [catalog] if catalog else known:
        try:
            if any(e.finding == target for e in load_corrections(space.corrections(name))):
                return name, None
        except CatalogError as error:
            say(inert(f"Warning: {error}"))
    raise UsageError(f"There is no finding {target!r}. `gearcat findings` lists the open ones.")
