"""The table view: a page beside what was made of it, column by column and cell by cell."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import Any

from duckdb import DuckDBPyConnection

from pipeline.interpret.labels import lexicon
from pipeline.interpret.questions import IGNORE
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.values import parse_value
from pipeline.report import published
from pipeline.report.grids import grids
from pipeline.report.published import Row, rows
from pipeline.report.ways import ways_on_a_value
from pipeline.review.decisions import stamp_of
from pipeline.review.pages.documents import Spot, spot
from pipeline.review.snapshot import Snapshot

_ROWS = 150
_FACTS = 12
_MEANINGS = 2
"""A column that holds more quantities than this is that of a data sheet."""
_AS_PRINTED = """
    FROM source_tables
    LEFT JOIN (
        SELECT table_id, page, min(box_top) AS top FROM cells WHERE catalog_id = $id GROUP BY ALL
    ) USING (table_id, page)
    WHERE catalog_id = $id
    ORDER BY file, page, top, first_line, table_id
"""


@cache
def meanings() -> list[str]:
    """All that a label can be said to mean."""
    return [*sorted({*map(lexicon.says, [*lexicon.all_keys(), *lexicon.quantities()])}), IGNORE]


def show(snapshot: Snapshot, query: Mapping[str, str]) -> dict[str, Any]:
    """A `table` of a `catalog`, from the row at position `from`, with one `cell` picked."""
    names = [name for name, state in snapshot.states.items() if state["sha256"]]
    catalog_id = query["catalog"] if query.get("catalog") in names else next(iter(names), "")
    with snapshot.cursor() as db:
        tables = {table["table_id"]: table for table in rows(db, _AS_PRINTED, id=catalog_id)}
        if not tables:
            return {"table": None}
        first = min(tables.values(), key=lambda table: table["status"] != "mapped")
        table = tables.get(query.get("table", ""), first)
        context = {"names": names, "tables": tables, "table": table, "meanings": meanings()}
        return context | _table(db, table, query)


def _table(db: DuckDBPyConnection, table: Row, query: Mapping[str, str]) -> dict[str, Any]:
    own = {"id": table["table_id"]}
    of_table = "WHERE table_id = $id ORDER BY line, col"
    cells = rows(db, f"FROM cells JOIN catalogs USING (catalog_id) {of_table}", **own)
    readings = rows(db, f"FROM readings {of_table}", **own)
    names = "fact_id, line, col, status, quantity, printed_unit, size, ratio, input_rpm"
    facts = rows(db, f"SELECT {names} FROM facts {of_table}, fact_id", **own)
    picked = next((cell for cell in cells if _at(cell) == query.get("cell")), None)

    lines = sorted({cell["line"] for cell in cells})
    position = query.get("from", "")
    first = min(int(position[:9]) if position.isdecimal() else 0, max(len(lines) - 1, 0))
    first = lines.index(picked["line"]) if picked else first
    first -= first % _ROWS
    shown = {*lines[first : first + _ROWS], *lines[:5]}
    cells = [cell for cell in cells if cell["line"] in shown]
    boxed = [cell for cell in cells if cell["box_left"] is not None]
    marked = {table["table_id"]: {(cell["line"], cell["col"]) for cell in cells}}
    ids = [fact["fact_id"] for fact in facts if picked and _at(fact) == _at(picked)]
    figures = published.figures(db, table["catalog_id"], ids[:_FACTS]).values()
    return {
        "grid_of": grids(db, table["catalog_id"], marked).get(table["table_id"]),
        "rows": {"first": first, "step": _ROWS, "count": len(lines)},
        "readings": readings,
        "area": _area([cell for cell in boxed if cell["page"] == boxed[0]["page"]]),
        "marks": {
            "tags": _tags(readings, facts, cells),
            "spots": {_at(cell): spot(cell) for cell in boxed},
            "statuses": {_at(f): f["status"] for f in facts if f["status"] != "ok"},
        },
        "picked": picked,
        "fact_count": len(ids),
        "figures": [(each, stamp_of(each), ways_on_a_value(each)) for each in figures],
    }


def _area(cells: list[Row]) -> Spot | None:
    """The part of one page that its cells cover."""
    sides = {"box_left": min, "box_top": min, "box_right": max, "box_bottom": max}
    if not cells:
        return None
    return spot(cells[0] | {side: end(c[side] for c in cells) for side, end in sides.items()})


def _tags(readings: list[Row], facts: list[Row], cells: list[Row]) -> list[tuple[str, str, str]]:
    """A place, a verdict and a text. The place is a column, or in a data sheet a label's cell."""
    columns: dict[int, set[tuple[str, str | None]]] = defaultdict(set)
    for fact in facts:
        columns[fact["col"]].add((fact["quantity"], fact["printed_unit"]))
    by_column = bool(facts) and all(len(meant) <= _MEANINGS for meant in columns.values())
    tags = [
        (str(col), "proven", _meaning(lexicon.says(quantity), unit))
        for col, meant in (columns.items() if by_column else ())
        for quantity, unit in sorted(meant, key=str)
    ]
    top = min((fact["line"] for fact in facts), default=0)
    heads = {_at(cell) for cell in cells if cell["col_span"] == 1 and cell["line"] < top}
    keys = set(map(lexicon.says, lexicon.all_keys()))
    for each in readings:
        verdict, meaning = each["verdict"], _meaning(each["reading"], each["unit"])
        text = {"proven": meaning, "likely": f"{meaning}?"}.get(verdict, "left out")
        if not (by_column and verdict == "proven") or each["reading"] in keys:
            is_column = by_column and _at(each) in heads and each["col"] not in columns
            tags.append((str(each["col"]) if is_column else _at(each), verdict, text))
    named = {text for _, _, text in tags}
    tags += [tag for tag in _key_tags(facts, cells) if tag[2] not in named]
    return list(dict.fromkeys(tags))


def _key_tags(facts: list[Row], cells: list[Row]) -> list[tuple[str, str, str]]:
    """The columns of labels that print, row by row, a key of the values beside them."""
    beside = {fact["line"]: fact for fact in facts}
    columns = defaultdict(list)
    for cell in (cell for cell in cells if cell["role"] == "label" and cell["line"] in beside):
        columns[cell["col"]].append((plain(cell["printed"]), beside[cell["line"]]))

    def prints(text: str, key: str | float | None) -> bool:
        if isinstance(key, float):
            return key in (n.value for mark in ".," for n in parse_value(text, mark).numbers)
        return text == key

    return [
        (str(col), "proven", lexicon.says(key))
        for col, labels in columns.items()
        for key in ("size", "ratio", "input_rpm")
        if len(labels) > 1 and all(prints(text, fact[key]) for text, fact in labels)
    ]


def _meaning(reading: str | None, unit: str | None) -> str:
    return ", ".join(filter(None, [reading, unit]))


def _at(cell: Row) -> str:
    return f"{cell['line']}:{cell['col']}"
