"""`gearcat findings`."""

from collections import Counter
from enum import StrEnum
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
from pipeline.errors import CatalogError
from pipeline.workspace import Workspace

_QUERY = """
SELECT
    f.*, series, size, ratio, input_rpm, variant, quantity, part, symbol, condition, bound,
    correction_reason, CASE WHEN f.col = facts.col THEN printed_unit END AS printed_unit
FROM findings AS f
LEFT JOIN facts USING (fact_id)
WHERE list_contains($severities, severity)
    AND ($settled IS NULL OR $settled = (f.resolution IS NOT NULL))
    AND ($catalog IS NULL OR $catalog = f.catalog_id)
    AND ($check_name IS NULL OR $check_name = check_name)
    AND ($line IS NULL OR $line = f.line)
    AND ($size IS NULL OR $size = size)
    -- A cell that gave no fact belongs to the series of its table.
    AND ($series IS NULL OR coalesce(
        $series = series, f.table_id IN (SELECT table_id FROM facts WHERE series = $series)
    ))
ORDER BY severity = 'info', severity, f.catalog_id, f.page, f.line, f.col, finding_id
"""
_COLOURS = {"error": "red", "warning": "yellow"}


class Severity(StrEnum):
    """What `--severity` takes."""

    error = "error"
    warning = "warning"
    info = "info"


def findings(
    context: typer.Context,
    workspace: WorkspaceOption = None,
    catalog: CatalogOption = None,
    severity: Annotated[
        list[Severity] | None,
        typer.Option(help="Only this severity; may be repeated.", show_default="error, warning"),
    ] = None,
    check: Annotated[str | None, typer.Option(metavar="NAME", help="Only this check.")] = None,
    series: Annotated[str | None, typer.Option(metavar="S", help="Only this series.")] = None,
    size: Annotated[str | None, typer.Option(metavar="S", help="Only this size.")] = None,
    line: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=2**31, help="Only this line.")
    ] = None,
    settled: Annotated[bool, typer.Option("--settled", help="Only what is settled.")] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Also repairs, remarks and what is settled.")
    ] = False,
    how: FormatOption = Format.table,
) -> None:
    """List the open errors and warnings, worst first."""
    is_wide = everything or settled or check
    severities = severity or [each for each in Severity if is_wide or each is not Severity.info]
    space = open_workspace(context, workspace)
    with published(space) as db:
        [(catalogs, all_series, checks)] = db.execute(
            "SELECT (SELECT list(catalog_id) FROM catalogs), (SELECT list(series) FROM series), "
            "(SELECT list(DISTINCT check_name ORDER BY check_name) FROM findings)"
        ).fetchall()
        require_known("catalog", catalog, catalogs or [])
        require_known("series", series, all_series or [])
        names, rows = fetch(
            db,
            _QUERY,
            severities=[each.value for each in severities],
            settled=None if everything and not settled else settled,
            catalog=catalog,
            check_name=check,
            line=line,
            size=size,
            series=series,
        )
    if how is not Format.table:
        print_data(how, names, rows)
    elif rows:
        heads = ["finding", "severity", "catalog", "place", "check", "printed", "suggested"]
        colours = [_COLOURS.get(row["severity"]) for row in rows]
        decided = _decided(space, {row["catalog_id"] for row in rows})
        print_table([*heads, "message"], [_cells(row, decided) for row in rows], colours)
        counts = Counter(row["severity"] for row in rows)
        say(", ".join(f"{name}: {count}" for name, count in counts.items()) + ".")
        if counts["error"] or counts["warning"]:
            say(
                "Settle one: gearcat resolve FINDING --reason R, with --value V, --use-suggestion, "
                "--accept or --withhold."
            )
    elif check and checks and check not in checks:
        say(inert(f"No findings of the check {check!r}. These have some: {', '.join(checks)}."))
    else:
        say("No findings.")


def _decided(space: Workspace, catalogs: set[str]) -> set[tuple[str | None, str | None]]:
    """The findings that the corrections name, each with the text that it was decided on."""
    paths = [path for each in sorted(catalogs) if (path := space.corrections(each)).exists()]
    decided = set()
    for path in paths:
        from pipeline.corrections.entries import load_corrections

        try:
            decided |= {(entry.finding, entry.printed) for entry in load_corrections(path)}
        except CatalogError as error:
            say(inert(f"Warning: {error}"))
    return decided


def _cells(row: Row, decided: set[tuple[str | None, str | None]]) -> list[str]:
    is_applied = row["resolution"] or row["correction_reason"]
    is_waiting = not is_applied and (row["finding_id"], row["printed"]) in decided
    page = f"p{row['page']} " if row["page"] else ""
    place = page + (f"{row['line']}:{row['col']}" if row["line"] else "")
    place = f"{row['file']} {place}" if row.get("file") else place
    printed = " ".join(filter(None, [row["printed"], row["printed"] and row["printed_unit"]]))
    subject = about(row)
    return [
        *(row["finding_id"], row["severity"], row["catalog_id"], place, row["check_name"]),
        printed if len(printed) <= 16 else printed[:15] + "…",
        "" if row["suggested"] is None else f"{row['suggested']:.12g}",
        ("[settled; awaits a refresh] " if is_waiting else "")
        + (f"{subject}: " if subject else "")
        + row["message"]
        + (f" [{row['resolution']}]" if row["resolution"] else ""),
    ]
