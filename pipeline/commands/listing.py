"""What the steward's commands share: the published database, and rows as a table, JSON or CSV."""

import json
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from shutil import get_terminal_size
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipeline.corrections.subject import Subject
from pipeline.errors import GearcatError, UsageError
from pipeline.workspace import Workspace

if TYPE_CHECKING:
    import duckdb

Row = dict[str, Any]

# Control codes, and the marks that turn the direction of the text after them.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_WIDEST = 48


class Format(StrEnum):
    """How rows are printed."""

    table = "table"
    json = "json"
    csv = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the rows.")]
CatalogOption = Annotated[str | None, typer.Option(metavar="ID", help="Only this catalog.")]


@contextmanager
def published(workspace: Workspace) -> Iterator["duckdb.DuckDBPyConnection"]:
    """The published database, read-only."""
    if not workspace.database.exists():
        raise GearcatError(f"{workspace.database} does not exist yet. Run `gearcat refresh`.")

    import duckdb

    try:
        with duckdb.connect(workspace.database, read_only=True) as db:
            yield db
    except duckdb.Error as error:
        cause = str(error).splitlines()[0]
        raise GearcatError(
            f"Cannot read {workspace.database} ({cause}). Close any program that writes to it, "
            "or make it anew with `gearcat refresh`."
        ) from error


def fetch(
    db: "duckdb.DuckDBPyConnection", query: str, **values: object
) -> tuple[list[str], list[Row]]:
    """A query's column names and rows. It names its `values` as `$name`."""
    require_text(values.values())
    result = db.execute(query, values)
    names = [column[0] for column in result.description]
    return names, [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def require_text(arguments: Iterable[object]) -> None:
    """Bytes that are not UTF-8 reach Python as surrogates, which no file or query can hold."""
    for argument in arguments:
        parts = argument if isinstance(argument, list | tuple) else [argument]
        if re.search("[\ud800-\udfff]", "".join(map(str, parts))):
            raise UsageError("An argument is not valid UTF-8; check the terminal's encoding.")


def require_known(what: str, name: str | None, known: Sequence[str]) -> None:
    """A mistyped filter must not pass for an empty result."""
    if name is not None and name not in known:
        raise UsageError(
            inert(f"There is no {what} {name!r}. Known: {', '.join(sorted(set(known))) or 'none'}.")
        )


def inert(text: str) -> str:
    """Text that cannot steer a terminal."""
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def about(row: Row) -> str:
    """A row's series, size, ratio and other keys, in words."""
    return str(Subject(*(row[name] for name in Subject._fields)))


def print_data(how: Format, names: list[str], rows: list[Row]) -> None:
    """Print rows for a program or a spreadsheet."""
    if how is Format.json:
        # JSON's own escapes leave the text as it is for a program.
        typer.echo(inert(json.dumps(rows, ensure_ascii=False, indent=1)))
        return

    from pipeline.report.findings_csv import write_csv

    cells = ([inert(v) if isinstance(v, str) else v for v in row.values()] for row in rows)
    write_csv(sys.stdout, names, cells)


def print_table(heads: list[str], rows: list[list[str]], colours: list[str | None]) -> None:
    """Print a line a row. On a terminal the last column, a sentence, is wrapped beneath it."""
    from rich.cells import cell_len

    cells = [[inert(" ".join(cell.split())) for cell in row] for row in [heads, *rows]]
    widths = [min(max(map(cell_len, column)), _WIDEST) for column in zip(*cells, strict=True)]
    is_terminal, room = sys.stdout.isatty(), max(get_terminal_size().columns, 40)
    is_wrapped = (
        is_terminal
        and sum(widths[:-1]) + 2 * len(widths) + max(cell_len(row[-1]) for row in cells) > room
    )
    lines = []
    for number, (row, colour) in enumerate(zip(cells, [None, *colours], strict=True)):
        pairs = zip(row[:-1], widths, strict=False)
        start = "  ".join(cell + " " * (width - cell_len(cell)) for cell, width in pairs)
        line = start.rstrip() if is_wrapped else f"{start}  {row[-1]}"
        lines.append(typer.style(line, fg=colour, bold=number == 0) if is_terminal else line)
        if is_wrapped and number:
            lines += ["    " + part for part in textwrap.wrap(row[-1], room - 4)]
    typer.echo("\n".join(lines))
