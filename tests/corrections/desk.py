"""A steward's desk: a small invented catalog, refreshed in this process."""

import json
import shutil
import sys
import tomllib
from dataclasses import dataclass

import duckdb
import pytest

from pipeline import cli
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import load_profile
from pipeline.publish.history import record_changes
from pipeline.read import digests, read_document
from pipeline.records import Fact, Finding, Question, Reading, SourceCell, SourceTable
from pipeline.stages import handover
from pipeline.stages.tables import build_tables
from pipeline.workspace import Workspace
from schemas import HISTORY, TABLES
from schemas.ddl import create_table
from tests.support import WORM_RATINGS

CATALOG = f"""\
## Ratings

{WORM_RATINGS}

## Technical data

Size¦Ratio¦Backlash (arcmin)¦Weight (g)¦Max. input speed (rpm)
W50¦10, 20¦8~14¦3500¦3000
W63¦10, 20¦7~12¦62O0¦3000

## Limits

Size¦Ratio¦Peak torque (Nm)¦Emergency stop torque (Nm)
W50¦10¦150¦220
W50¦20¦150¦220
W63¦10¦270¦400
W63¦20¦270¦400¦410
"""
_PUBLISHED = ("catalogs", "cells", "facts", "findings", "series", "series_constants")
_PUBLISHED += ("reducers", "ratings", "characteristics")


@dataclass
class Result:
    code: int
    out: str
    err: str


class Desk:
    def __init__(self, root, capsys=None, monkeypatch=None, name="acme"):
        self.space, self.name = Workspace(root), name
        folder = root / "raw" / name
        self.document = next(folder.glob("catalog.*"), folder / "catalog.txt")
        self.corrections = self.document.with_name("corrections.toml")
        self._capsys, self._monkeypatch = capsys, monkeypatch

    def reprint(self, old, new):
        """A new edition."""
        text, old, new = (
            t.replace("¦", "\t") for t in (self.document.read_text("utf-8"), old, new)
        )
        assert old in text
        self.document.write_text(text.replace(old, new), "utf-8")

    def refresh(self):
        """The stages of a refresh that these tests are about, without Dagster or the report."""
        folder = self.space.cache / "work"
        shutil.rmtree(folder, ignore_errors=True)
        (folder / "out").mkdir(parents=True)
        profile = load_profile(self.space.profile(self.name))
        read = interpret(self.name, read_document(self.document), profile)
        handover.write_records(folder / "source_tables.parquet", SourceTable, read.tables)
        handover.write_records(folder / "cells.parquet", SourceCell, read.cells)
        handover.write_records(folder / "facts.parquet", Fact, read.facts)
        handover.write_records(folder / "findings.parquet", Finding, read.findings)
        handover.write_records(folder / "readings.parquet", Reading, read.readings)
        handover.write_records(folder / "questions.parquet", Question, read.questions)
        before = {"gear_type": "worm", "document": self.document.name}
        before["sha256"] = digests.of_document(self.document)
        summary = build_tables(self.space, self.name, folder, before, folder / "out")
        with duckdb.connect(folder / "new.duckdb") as db:
            for name in _PUBLISHED:
                db.execute(f"CREATE TABLE {name} AS FROM '{folder}/out/{name}.parquet'")
            for name in HISTORY:
                db.execute(create_table(TABLES[name]))
            record_changes(db, self.space.database)
        self.space.warehouse.mkdir(exist_ok=True)
        (folder / "new.duckdb").replace(self.space.database)
        shutil.copytree(folder / "out", self.space.parquet, dirs_exist_ok=True)
        return summary

    def sql(self, query, *values):
        with duckdb.connect(self.space.database, read_only=True) as db:
            return db.execute(query, values).fetchall()

    def run(self, *arguments):
        arguments = ["gearcat", *map(str, arguments), "--workspace", str(self.space.root)]
        self._monkeypatch.setattr(sys, "argv", arguments)
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return Result(stop.value.code or 0, *self._capsys.readouterr())

    def resolve(self, *arguments, reason="asked the maker"):
        result = self.run("resolve", *arguments, "--reason", reason)
        assert result.code == 0, result.err
        return result

    def listed(self, command, *arguments):
        result = self.run(command, *arguments, "--format", "json")
        assert result.code == 0, result.err
        return json.loads(result.out)

    def finding(self, printed):
        """The id of the gravest open finding on the cell that prints this."""
        query = "SELECT finding_id FROM findings WHERE printed = ? AND severity <> 'info'"
        return self.sql(f"{query} ORDER BY severity", printed)[0][0]

    def entries(self):
        return tomllib.loads(self.corrections.read_text("utf-8-sig")).get("correction", [])
