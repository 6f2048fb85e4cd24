"""Each catalog's validated parquet files to the published DuckDB file and parquet set."""

import io
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pyarrow.parquet as pq

from pipeline import __version__
from pipeline.publish import loss, swap
from pipeline.publish.datapackage import sha256, write_datapackage
from pipeline.publish.history import record_changes, require_valid_history
from pipeline.publish.increment import Contents, clear, copy_if_worthwhile
from pipeline.publish.previous import close_previous, keep_spare, open_previous, refuse_newer
from pipeline.publish.view_files import export_views
from pipeline.publish.views import create_views
from pipeline.workspace import Workspace
from schemas import PER_CATALOG, TABLES
from schemas.ddl import create_table, quote, read_parquet
from schemas.invariants import INVARIANTS
from schemas.meta import FORMAT


@contextmanager
def building(workspace: Workspace) -> Iterator["Build"]:
    """The next warehouse. Until its `publish`, nothing that a reader sees has changed."""
    refuse_newer(workspace)
    try:
        folder = swap.new_build(workspace.warehouse)
        with duckdb.connect(config={"temp_directory": str(folder / "spill")}) as db:
            db.execute("SET enable_progress_bar = false")
            yield Build(workspace, db, folder)
    finally:
        swap.discard_build(workspace.warehouse)


class Build:
    """A warehouse in the making, beside the published one."""

    def __init__(self, workspace: Workspace, db: duckdb.DuckDBPyConnection, folder: Path) -> None:
        self._workspace, self._db, self._folder = workspace, db, folder
        self.previous = open_previous(db, workspace, folder)

    def published_counts(self) -> dict[str, loss.Counts]:
        """How much each catalog holds in the published warehouse."""
        if not self.previous.is_whole:
            return {}
        query = f"SELECT catalog_id FROM {self.previous.tables['catalogs']}"
        counts = loss.measure(self._db, self.previous.tables)
        return {name: counts.get(name, {}) for (name,) in self._db.execute(query).fetchall()}

    def counts(self, sources: list[Path]) -> dict[str, loss.Counts]:
        """How much each catalog holds in these folders of tables."""
        if not sources:
            return {}
        return loss.measure(self._db, {name: _gathered(sources, name) for name in PER_CATALOG})

    def last_good(self, catalog_id: str) -> Path:
        """A folder with a catalog's tables as they are published."""
        kept = self._folder / "kept"
        kept.mkdir(exist_ok=True)
        folder = kept / str(len(list(kept.iterdir())))
        folder.mkdir()
        for name in PER_CATALOG:
            old = self.previous.tables.get(name)
            rows = old and f"(FROM {old} WHERE catalog_id = {quote(catalog_id)})"
            _copy(self._db, _as_declared(name, rows), folder / f"{name}.parquet")
            if name in INVARIANTS:
                _excuse(name, folder / f"{name}.parquet")
        return folder

    def publish(self, sources: dict[str, Path], earlier: Contents | None = None) -> Contents:
        """Publish each catalog's folder of tables, in this order.

        `earlier` is what this very gearcat published last. What has not changed since is reused.
        """
        close_previous(self._db)
        now = Contents.of(sources)
        if earlier is None or earlier.package != self.previous.package:
            earlier = Contents()
        with _writable(self._folder / swap.DATABASE) as database:
            self._write(database, sources, earlier, now)
            now.database = sha256(database)
        now.package = sha256(self._folder / swap.PARQUET / "datapackage.json")
        swap.swap_in(self._workspace.warehouse)
        keep_spare(self._workspace)
        return now

    def _write(
        self, database: Path, sources: dict[str, Path], earlier: Contents, now: Contents
    ) -> None:
        db, parquet = self._db, self._folder / swap.PARQUET
        unchanged = now.unchanged_since(earlier)
        same = [name for name in PER_CATALOG if unchanged and now.has_table_of(earlier, name)]
        with db.cursor() as second, ThreadPoolExecutor(1) as thread:
            exported = thread.submit(self._export, second, list(sources.values()), same)
            is_copy = copy_if_worthwhile(self._workspace.database, database, earlier, now)
            self._attach(database)
            if is_copy:
                clear(db, [name for name in earlier.tables if name not in unchanged])
                self._insert([sources[name] for name in sources if name not in unchanged])
            else:
                self._create()
                self._insert(list(sources.values()))
            self._add_history(unchanged)
            create_views(db)
            for name in TABLES.keys() - PER_CATALOG:
                _copy(db, name, parquet / f"{name}.parquet")
            views = export_views(db, parquet)
            # Closing would checkpoint too, but would keep quiet if the disk is full.
            db.execute("CHECKPOINT gearcat; USE memory; DETACH gearcat")
            exported.result()
        write_datapackage(parquet, views)

    def _attach(self, database: Path) -> None:
        # DuckDB 1.x cannot open a file of a later storage version. A build that stops half way is
        # thrown away, so it needs no log.
        options = "STORAGE_VERSION 'v1.0.0', RECOVERY_MODE no_wal_writes"
        self._db.execute(f"ATTACH {quote(str(database))} AS gearcat ({options})")
        # Trying FSST on each column of text takes long, and makes the file no smaller.
        self._db.execute("USE gearcat; SET disabled_compression_methods = 'fsst'")

    def _create(self) -> None:
        self._db.begin()
        for model in TABLES.values():
            self._db.execute(create_table(model))
        self._db.execute(f"INSERT INTO meta VALUES ({FORMAT}, {quote(__version__)})")
        self._db.commit()

    def _insert(self, sources: list[Path]) -> None:
        self._db.begin()
        for name in PER_CATALOG if sources else ():
            self._db.execute(f"INSERT INTO {name} BY NAME FROM {_gathered(sources, name)}")
        self._db.commit()

    def _add_history(self, unchanged: list[str]) -> None:
        db = self._db
        if self.previous.is_whole:
            record_changes(db, self.previous.database, unchanged)
        else:
            for name, rows in self.previous.tables.items():
                db.execute(f"INSERT INTO {name} BY NAME FROM {rows}")
        require_valid_history(db)

    def _export(self, db: duckdb.DuckDBPyConnection, sources: list[Path], same: list[str]) -> None:
        """The catalogs' parquet files. They keep the order that an updated database does not."""
        db.execute("SET enable_progress_bar = false")
        for name in PER_CATALOG:
            path = self._folder / swap.PARQUET / f"{name}.parquet"
            if name in same:
                shutil.copyfile(self._workspace.parquet / path.name, path)
            else:
                _copy(db, _as_declared(name, _gathered(sources, name) if sources else None), path)


def _as_declared(name: str, rows: str | None) -> str:
    """Rows with a table's columns and types. An earlier release may have had other columns."""
    columns = TABLES[name].column_info()
    blank = ", ".join(f'NULL::{c.sql_type} AS "{c.name}"' for c in columns)
    typed = ", ".join(f'"{c.name}"::{c.sql_type} AS "{c.name}"' for c in columns)
    more = f"UNION ALL BY NAME FROM {rows}" if rows else ""
    return f"(SELECT {typed} FROM (SELECT {blank} WHERE false {more}))"


def _excuse(name: str, path: Path) -> None:
    """What was published before an invariant was stated has passed the checks of its time."""
    invariant = INVARIANTS[name]
    frame = TABLES[name].frame_of(pq.ParquetFile(io.BytesIO(path.read_bytes())).read())
    frame.loc[~invariant.check(frame), "excused"] = invariant.name
    path.write_bytes(frame.to_parquet(index=False))


def _copy(db: duckdb.DuckDBPyConnection, rows: str, path: Path) -> None:
    db.execute(f"COPY {rows} TO {quote(str(path))} (FORMAT parquet, WRITE_BLOOM_FILTER false)")


@contextmanager
def _writable(database: Path) -> Iterator[Path]:
    """Where to write a database. DuckDB takes a `?` for a URL's, and then misplaces its log."""
    if "?" not in str(database):
        yield database
        return
    with TemporaryDirectory() as folder:
        yield Path(folder) / database.name
        shutil.move(Path(folder) / database.name, database)


def _gathered(sources: list[Path], name: str) -> str:
    return read_parquet([source / f"{name}.parquet" for source in sources])
