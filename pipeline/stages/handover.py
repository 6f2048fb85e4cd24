"""Records to parquet files and back: how one stage hands its work to the next."""

from collections import deque
from dataclasses import asdict, fields
from itertools import islice, repeat
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.read.document import Cell, Document, Line, Table

T = TypeVar("T")

_SIDES = ("above", "below")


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
        deque(map(setattr, records, repeat(name), column), maxlen=0)
    return records


def read_table(path: Path) -> pa.Table:
    """Read one file, whatever characters its path holds."""
    with path.open("rb") as file:
        return pq.ParquetFile(file).read()


def write_document(folder: Path, document: Document) -> None:
    """Write a document's tables, with their cells and the lines around them."""
    cells = [cell for table in document.tables for cell in table.cells]
    tables = [
        {f.name: getattr(table, f.name) for f in fields(Table)}
        | {"cells": len(table.cells)}
        | {side: [asdict(line) for line in getattr(table, side)] for side in _SIDES}
        for table in document.tables
    ]
    write_records(folder / "cells.parquet", Cell, cells)
    pq.write_table(pa.Table.from_pylist(tables), folder / "tables.parquet")
    problems = {"problems": [document.problems], "files": [document.problem_files]}
    pq.write_table(pa.table(problems), folder / "problems.parquet")


def read_document_back(folder: Path) -> Document:
    """Read what `write_document` wrote."""
    columns = read_table(folder / "cells.parquet").to_pydict()
    # Tuples come back as lists.
    columns["box"] = [box and tuple(box) for box in columns["box"]]
    columns["other_readings"] = list(map(tuple, columns["other_readings"]))
    cells = map(Cell, *columns.values())
    tables = []
    for row in read_table(folder / "tables.parquet").to_pylist():
        row |= {side: tuple(Line(**line) for line in row[side]) for side in _SIDES}
        tables.append(Table(tuple(islice(cells, row.pop("cells"))), **row))
    (left,) = read_table(folder / "problems.parquet").to_pylist()
    return Document(tuple(tables), tuple(left["problems"]), tuple(left["files"]))
