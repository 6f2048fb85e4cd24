"""JSON: each list of records, however deep, as a flat table whose header keeps the keys."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from pipeline.read import limits
from pipeline.read.build import make_table, text_lines
from pipeline.read.document import Cell, Document, Table
from pipeline.read.text.json_shapes import Node, Record, Scalar, is_scalar, parse, regular
from pipeline.read.typed_numbers import Notation

# Keys that only say how the file is built, or what it is a copy of.
_WRAPPING = re.compile(
    r"data|items?|records?|rows?|results?|entries|list|values|products?|catalog(?:ue)?|tables?"
    r"|spec(?:ification)?s?|attributes|properties|fields|details|parameters|params|",
    re.I,
)
_ENVELOPE = re.compile(
    r"(?:.*[_ .-])?(?:count|page|version|status|date|at|source|url|description|notes?|comments?)"
    r"|total|limit|offset|next|previous|success|updated|created|generated|title|remarks?"
    r"|\$.*|meta(?:data)?|units",
    re.I,
)


class _Column(NamedTuple):
    """A field: how many lists deep its record lies, the objects around it, and its own key."""

    depth: int
    groups: tuple[str, ...]
    key: str


_Row = dict[_Column, Scalar]
_Path = tuple[str, ...]


def read_json(text: str) -> Document:
    """A table for each innermost list of records. The fields around it repeat in its rows."""
    root = regular(parse(text))
    flattener = _Flattener(limits.Budget())
    top: Record = root if isinstance(root, dict) else {"": root}
    fields, lists = _split(top, ())
    about = [f"{' '.join(path)}: {Notation().write(v)}" for path, v in fields.items() if lists]
    if lists:
        top = {key: node for key, node in top.items() if not _is_envelope(key, node)}
    flattener.add(top, (), {})
    values = (value for rows in flattener.rows.values() for row in rows for value in row.values())
    notation = Notation(Notation.of(values).mark, is_evident=False)
    tables: list[Table] = []
    for path, rows in flattener.joined().items():
        titles = [key for key in path if not _WRAPPING.fullmatch(key)]
        # What the whole file says may be a note on units, and must reach every table.
        limits.check(len(about) * len(tables), limits.LINES, "lines of text for all its tables")
        tables += _table(rows, [*about, " ".join(titles)], notation, flattener.budget)
    return Document(tuple(tables))


def _is_envelope(key: str, node: Node) -> bool:
    is_flag = node in ("true", "false")
    return (is_flag or _ENVELOPE.fullmatch(key) is not None) and not _split({key: node}, ())[1]


def _split(record: Record, groups: _Path) -> tuple[dict[_Path, Scalar], dict[_Path, list[Record]]]:
    """A record's fields and its lists of records, each by the keys that lead to it."""
    fields: dict[_Path, Scalar] = {}
    lists: dict[_Path, list[Record]] = {}
    for key, node in record.items():
        if isinstance(node, dict):
            inner_fields, inner_lists = _split(node, (*groups, key))
            fields |= inner_fields
            lists |= inner_lists
        elif isinstance(node, list):
            lists[*groups, key] = [each for each in node if isinstance(each, dict)]
        elif is_scalar(node) and str(node):
            fields[*groups, key] = node
    return fields, {path: records for path, records in lists.items() if records}


@dataclass
class _Flattener:
    """Gathers rows, by the keys of the lists that they lie in."""

    budget: limits.Budget
    rows: dict[_Path, list[_Row]] = field(default_factory=lambda: defaultdict(list))

    def add(self, record: Record, path: _Path, inherited: _Row) -> None:
        """Take a record, with the fields of the records around it."""
        fields, lists = _split(record, ())
        row = inherited | {_column(keys, path): value for keys, value in fields.items()}
        if not lists:
            self.budget.cells(len(row) or 1)
            self.budget.characters(sum(len(str(value)) for value in row.values()))
            self.rows[path].append(row)
            limits.check(len(self.rows[path]), limits.ROWS, "records", "a list")
        # Two lists in one record are about different things, and give a table each.
        for keys, children in lists.items():
            for child in children:
                self.add(child, (*path, *keys), row)

    def joined(self) -> dict[_Path, list[_Row]]:
        """The rows of each table. A record that lacks its list joins those that have theirs."""
        limits.check(len(self.rows), limits.TABLES, "tables")
        homes = {path[:n]: path for path in reversed(self.rows) for n in range(1, len(path))}
        tables: dict[_Path, list[_Row]] = defaultdict(list)
        for path, rows in self.rows.items():
            tables[homes.get(path, path)] += rows
        return tables


def _column(keys: _Path, path: _Path) -> _Column:
    """In a list of `ratios`, a record's `value` or `name` is the ratio. So in an object `mass`."""
    *groups, key = keys
    if groups and key == "value":
        key = groups.pop()
    elif not groups and key in ("value", "name") and path and not _WRAPPING.fullmatch(path[-1]):
        key = path[-1]
    return _Column(len(path), tuple(groups), key)


def _table(
    rows: list[_Row], above: list[str], notation: Notation, budget: limits.Budget
) -> Iterator[Table]:
    columns: dict[_Column, dict[int, Scalar]] = defaultdict(dict)
    for number, row in enumerate(filter(None, rows), start=1):
        for column, value in row.items():
            columns[column][number] = value
    if len(columns) < 2:
        return
    # Keys come in the order of first use, but outer records go first and a group stays together.
    first: dict[object, int] = {}
    for at, column in enumerate(columns):
        first.setdefault((column.depth, column.groups or column.key), at)
    order = sorted(columns, key=lambda c: (c.depth, first[c.depth, c.groups or c.key]))
    cells = list(_header(order))
    height = max((cell.line for cell in cells), default=0)
    for col, column in enumerate(order, start=1):
        cells += [Cell(height + n, col, notation.write(v)) for n, v in columns[column].items()]
    cells.sort(key=lambda cell: (cell.line, cell.col))
    place = f"the list of records with the key “{order[-1].key[:40]}”"
    table = make_table(cells, (1, cells[-1].line), text_lines(above), budget, place)
    # A missing key or a null is no value; it does not continue the one above.
    yield replace(table, exact_spans=True)


def _header(columns: list[_Column]) -> Iterator[Cell]:
    """The keys, and over them the keys of the objects that they lie in."""
    titles = [" ".join(g for g in each.groups if not _WRAPPING.fullmatch(g)) for each in columns]
    height = 2 if any(titles) else 1
    numbered = enumerate(zip(titles, columns, strict=True), start=1)
    for title, group in groupby(numbered, key=lambda each: each[1][0]):
        members = [(col, column.key.strip()) for col, (_, column) in group]
        if title:
            yield Cell(1, members[0][0], title, 1, len(members))
        for col, key in (member for member in members if member[1]):
            yield Cell(2, col, key) if title else Cell(1, col, key, height)
