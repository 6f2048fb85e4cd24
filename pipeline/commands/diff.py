"""`gearcat diff`."""

from collections import Counter
from itertools import groupby
from typing import Annotated

import typer

from pipeline.commands.listing import (
    CatalogOption,
    Format,
    FormatOption,
    Row,
    about,
    fetch,
    inert,
    print_data,
    print_table,
    published,
    require_known,
)
from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.errors import UsageError

_QUERY = """
SELECT changes.*, refreshed_at FROM changes JOIN refreshes USING (refresh_id)
WHERE ($catalog IS NULL OR $catalog = catalog_id)
    AND (is_downrating OR NOT $downratings)
    AND ($everything OR refresh_id = coalesce($refresh, (
        SELECT max(refresh_id) FROM changes WHERE $catalog IS NULL OR $catalog = catalog_id
    )))
ORDER BY refresh_id DESC, change_id
"""
_COLOURS = {"reducer_withdrawn": "yellow", "catalog_removed": "yellow", "value_removed": "yellow"}


def diff(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    refresh: Annotated[
        int | None, typer.Option(metavar="N", help="This refresh.", show_default="the latest")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every refresh, newest first.")] = False,
    catalog: CatalogOption = None,
    downratings: Annotated[
        bool, typer.Option("--downratings", help="Only the ratings that went down.")
    ] = False,
    how: FormatOption = Format.table,
) -> None:
    """Show what the last refresh that changed anything changed."""
    if everything and refresh is not None:
        raise UsageError("Give --refresh or --all, not both.")
    with published(open_workspace(context, workspace)) as db:
        known = db.execute(
            "SELECT catalog_id FROM catalogs UNION SELECT catalog_id FROM changes ORDER BY 1"
        ).fetchall()
        require_known("catalog", catalog, [each for (each,) in known])
        [(last,)] = db.execute("SELECT coalesce(max(refresh_id), 0) FROM refreshes").fetchall()
        if refresh is not None and not 1 <= refresh <= last:
            have = f"The history has 1 to {last}." if last else "The history is empty."
            raise UsageError(f"There is no refresh {refresh}. {have}")
        names, rows = fetch(
            db,
            _QUERY,
            catalog=catalog,
            downratings=downratings,
            everything=everything,
            refresh=refresh,
        )
    if how is not Format.table:
        print_data(how, names, rows)
        return
    if not rows:
        say("No such changes." if last else "No changes since the first refresh.")
    for number, (_, group) in enumerate(groupby(rows, key=lambda row: row["refresh_id"])):
        typer.echo("\n" if number else "", nl=False)
        _print_refresh(list(group))


def _print_refresh(rows: list[Row]) -> None:
    kinds = Counter(row["kind"].replace("_", " ") for row in rows)
    counts = ", ".join(f"{kind}: {count}" for kind, count in kinds.items())
    typer.echo(inert(f"Refresh {rows[0]['refresh_id']}, {rows[0]['refreshed_at']}. {counts}."))
    if lowered := sum(row["is_downrating"] for row in rows):
        ratings = "1 rating" if lowered == 1 else f"{lowered} ratings"
        typer.secho(f"{ratings} went DOWN. Check any drive sized from the old figures.", fg="red")
    cells = [
        [
            "▼ DOWN" if row["is_downrating"] else "",
            row["catalog_id"],
            row["kind"],
            about(row),
            (f"{row['severity']} {row['finding_id']}: " if row["finding_id"] else "")
            + row["message"],
        ]
        for row in rows
    ]
    colours = ["red" if row["is_downrating"] else _COLOURS.get(row["kind"]) for row in rows]
    print_table(["", "catalog", "change", "about", "detail"], cells, colours)
