"""Records to parquet files and back: how one stage hands its work to the next."""

import sys
from collections import defaultdict
from dataclasses import fields
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.read.document import Cell, Document, Line, Table

T = TypeVar("T")


def write_records(path: Path, kind: type[Any], records: list[Any]) -> None:
    """Write dataclass records of one kind."""
    columns = {f.name: list(map(attrgetter(f.name), records)) for f in fields(kind)}
    pq.write_table(pa.table(columns), path)


def read_records(path: Path, kind: type[T]) -> list[T]:
    """Read what `write_records` wrote."""
    with path.open("rb") as file:
        columns = pq.ParquetFile(file).read().to_pydict()
    # Python matches an interned keyword by identity, and any other by comparing it with each name.
    names = [sys.intern(name) for name in columns]
    return [
        kind(**dict(zip(names, row, strict=True))) for row in zip(*columns.values(), strict=True)
    ]


def write_document(folder: Path, document: Document) -> None:
    """Write a document's tables, with their cells and the lines above them."""
    names = [f.name for f in fields(Cell)]
    cells = [
        {"table": index} | {name: getattr(cell, name) for name in names}
        for index, table in enumerate(document.tables)
        for cell in table.cells
    ]
    tables = [
        {
            "first_line": table.first_line,
            "last_line": table.last_line,
            "page": table.page,
            "exact_spans": table.exact_spans,
            "numbers": [line.number for line in table.above],
            "texts": [line.text for line in table.above],
        }
        for table in document.tables
    ]
    pq.write_table(pa.Table.from_pylist(cells), folder / "cells.parquet")
    pq.write_table(pa.Table.from_pylist(tables), folder / "tables.parquet")
    pq.write_table(pa.table({"problem": list(document.problems)}), folder / "problems.parquet")


def read_document_back(folder: Path) -> Document:
    """Read what `write_document` wrote."""
    cells: dict[int, list[Cell]] = defaultdict(list)
    for row in read_records(folder / "cells.parquet", dict):
        index, box = row.pop("table"), row.pop("box")
        cells[index].append(Cell(**row, box=tuple(box) if box else None))
    tables = []
    for index, row in enumerate(read_records(folder / "tables.parquet", dict)):
        above = tuple(map(Line, row.pop("numbers"), row.pop("texts")))
        tables.append(Table(tuple(cells[index]), above=above, **row))
    problems = read_records(folder / "problems.parquet", dict)
    return Document(tuple(tables), tuple(row["problem"] for row in problems))
