"""Records to parquet files and back: how one stage hands its work to the next."""

from collections import deque
from dataclasses import fields, replace
from itertools import islice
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
    table = read_table(path)
    # Filling the slots a column at a time is several times as fast as a call for each row.
    records = [object.__new__(kind) for _ in range(table.num_rows)]
    for name, column in table.to_pydict().items():
        deque(map(getattr(kind, name).__set__, records, column), maxlen=0)
    return records


def read_table(path: Path) -> pa.Table:
    """Read one file, whatever characters its path holds."""
    with path.open("rb") as file:
        return pq.ParquetFile(file).read()


def write_document(folder: Path, document: Document) -> None:
    """Write a document's tables, with their cells and the lines above them."""
    cells = [cell for table in document.tables for cell in table.cells]
    tables = [
        {
            "cells": len(table.cells),
            "first_line": table.first_line,
            "last_line": table.last_line,
            "page": table.page,
            "exact_spans": table.exact_spans,
            "numbers": [line.number for line in table.above],
            "texts": [line.text for line in table.above],
        }
        for table in document.tables
    ]
    write_records(folder / "cells.parquet", Cell, cells)
    pq.write_table(pa.Table.from_pylist(tables), folder / "tables.parquet")
    pq.write_table(pa.table({"problem": list(document.problems)}), folder / "problems.parquet")


def read_document_back(folder: Path) -> Document:
    """Read what `write_document` wrote."""
    stored = read_records(folder / "cells.parquet", Cell)
    # A box comes back as a list.
    cells = (replace(c, box=tuple(c.box)) if c.box else c for c in stored)  # type: ignore[arg-type]
    tables = []
    for row in read_table(folder / "tables.parquet").to_pylist():
        above = tuple(map(Line, row.pop("numbers"), row.pop("texts")))
        tables.append(Table(tuple(islice(cells, row.pop("cells"))), above=above, **row))
    problems = read_table(folder / "problems.parquet")["problem"].to_pylist()
    return Document(tuple(tables), tuple(problems))
