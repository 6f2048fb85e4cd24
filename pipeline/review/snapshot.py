"""What one refresh published, as the workbench shows it until the next has ended."""

import shutil
import uuid
import weakref
from collections import Counter
from contextlib import suppress
from pathlib import Path

import duckdb

from pipeline.answers import open_questions
from pipeline.corrections.entries import load_corrections
from pipeline.corrections.match import FactIndex
from pipeline.corrections.record import published_facts
from pipeline.errors import CatalogError
from pipeline.records import Question
from pipeline.report import published
from pipeline.report.published import Row
from pipeline.report.words import plural
from pipeline.review.queue import build_queue
from pipeline.stages.receipt import Outcome
from pipeline.workspace import Workspace

_CATALOGS_IN_MEMORY = 3


class Snapshot:
    """Reads a copy of the database, so it neither blocks a swap nor changes under a request."""

    def __init__(self, workspace: Workspace, folder: Path, outcome: Outcome) -> None:
        self.workspace = workspace
        self.database = folder / f"published-{uuid.uuid4().hex[:12]}.duckdb"
        shutil.copyfile(workspace.database, self.database)
        self._db = duckdb.connect(self.database, read_only=True)
        weakref.finalize(self, _discard, self._db, self.database)
        self._facts: dict[str, FactIndex] = {}
        self.losses = losses(outcome)
        with self.cursor() as db:
            states = published.catalog_states(db, outcome.problems)
            self.states: dict[str, Row] = {state["catalog_id"]: state for state in states}
            self.items = build_queue(db, self.states, self._questions(db))
            query = "SELECT catalog_id, count(value) FROM facts WHERE status <> 'withheld'"
            self.values = Counter(dict(db.execute(f"{query} GROUP BY ALL").fetchall()))
            [(self.refresh_id,)] = db.execute("SELECT max(refresh_id) FROM refreshes").fetchall()
        self.by_id = {item.id: item for item in self.items}

    def _questions(self, db: duckdb.DuckDBPyConnection) -> list[Question]:
        # An answer may be what a held-back edition lacks, so its own questions are asked.
        names = [n for n, state in self.states.items() if not state["problem"] or n in self.losses]
        raised = open_questions.raised(self.workspace, db, names)
        return open_questions.still_open(self.workspace, raised)

    def cursor(self) -> duckdb.DuckDBPyConnection:
        """A connection for one thread."""
        return self._db.cursor()

    def facts(self, catalog_id: str) -> FactIndex:
        """A catalog's facts. Those of the last few catalogs are kept for the next decision."""
        if (found := self._facts.get(catalog_id)) is None:
            with self.cursor() as db:
                found = published_facts(db, catalog_id)
            found.prepare()
            # A decision also parses the catalog's entries, which is quick the second time.
            with suppress(CatalogError):
                load_corrections(self.workspace.corrections(catalog_id))
            self._facts = dict([*self._facts.items(), (catalog_id, found)][-_CATALOGS_IN_MEMORY:])
        return found

    def news_since(self, earlier: "Snapshot") -> list[str]:
        """For each catalog that differs, what was released or taken back."""
        told = {name: self._news(name, earlier) for name in self.states}
        return [f"{name}: {', '.join(parts)}." for name, parts in told.items() if parts]

    def _news(self, name: str, earlier: "Snapshot") -> list[str]:
        state, before = self.states[name], earlier.states.get(name, {})
        gains = {
            "value": self.values[name] - earlier.values[name],
            "reducer": (state["reducers"] or 0) - (before.get("reducers") or 0),
        }
        parts = [
            f"{plural(abs(gain), noun)} {'released' if gain > 0 else 'taken out'}"
            for noun, gain in gains.items()
            if gain
        ]
        if self.refresh_id != earlier.refresh_id and state["changes"] and before.get("sha256"):
            parts += [] if parts else [plural(state["changes"], "change")]
            parts += [f"▼ {plural(down, 'rating')} down"] if (down := state["downratings"]) else []
        if state["sha256"] and not before.get("sha256") and not parts:
            parts.append("nothing is published yet")
        return parts


def losses(outcome: Outcome) -> dict[str, str]:
    """What each catalog would lose that the loss guard holds back."""
    return {name: each["lost"] for name, each in outcome.catalogs.items() if "lost" in each}


def _discard(db: duckdb.DuckDBPyConnection, copy: Path) -> None:
    db.close()
    copy.unlink(missing_ok=True)
