"""Each catalog's validated parquet files to the published DuckDB file and parquet set."""

import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from pipeline import __version__
from pipeline.publish import loss, swap
from pipeline.publish.datapackage import write_datapackage
from pipeline.publish.history import record_changes
from pipeline.publish.previous import close_previous, keep_spare, open_previous, refuse_newer
from pipeline.publish.view_files import export_views
from pipeline.publish.views import create_views
from pipeline.workspace import Workspace
from schemas import PER_CATALOG, TABLES
from schemas.ddl import create_table, quote, read_parquet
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
            # An earlier release may have had other tables or columns.
            columns = TABLES[name].column_info()
            blank = ", ".join(f'NULL::{c.sql_type} AS "{c.name}"' for c in columns)
            rows = f"SELECT {blank} WHERE false"
            if old := self.previous.tables.get(name):
                rows += f" UNION ALL BY NAME FROM {old} WHERE catalog_id = {quote(catalog_id)}"
            names = ", ".join(f'"{c.name}"' for c in columns)
            _copy(self._db, f"(SELECT {names} FROM ({rows}))", folder / f"{name}.parquet")
        return folder

    def publish(self, sources: list[Path]) -> None:
        """Publish the tables in these folders, in this order."""
        close_previous(self._db)
        with _writable(self._folder / swap.DATABASE) as database:
            self._write(database, sources)
        swap.swap_in(self._workspace.warehouse)
        keep_spare(self._workspace)

    def _write(self, database: Path, sources: list[Path]) -> None:
        db = self._db
        # DuckDB 1.x cannot open a file of a later storage version. A build that stops half way is
        # thrown away, so it needs no log.
        options = "STORAGE_VERSION 'v1.0.0', RECOVERY_MODE no_wal_writes"
        db.execute(f"ATTACH {quote(str(database))} AS gearcat ({options})")
        # Trying FSST on each column of text takes long, and makes the file no smaller.
        db.execute("USE gearcat; SET disabled_compression_methods = 'fsst'")
        self._load(sources)
        with db.cursor() as second, ThreadPoolExecutor(1) as thread:
            exported = thread.submit(_export, second, self._folder / swap.PARQUET)
            create_views(db)
            exported.result()
        parquet = self._folder / swap.PARQUET
        write_datapackage(parquet, export_views(db, parquet))
        # Closing would checkpoint too, but would keep quiet if the disk is full.
        db.execute("CHECKPOINT gearcat; USE memory; DETACH gearcat")

    def _load(self, sources: list[Path]) -> None:
        db = self._db
        db.begin()
        for model in TABLES.values():
            db.execute(create_table(model))
        db.execute(f"INSERT INTO meta VALUES ({FORMAT}, {quote(__version__)})")
        for name in PER_CATALOG if sources else ():
            db.execute(f"INSERT INTO {name} BY NAME FROM {_gathered(sources, name)}")
        db.commit()
        if self.previous.is_whole:
            record_changes(db, self.previous.database)
        else:
            for name, rows in self.previous.tables.items():
                db.execute(f"INSERT INTO {name} BY NAME FROM {rows}")


def _export(db: duckdb.DuckDBPyConnection, folder: Path) -> None:
    db.execute("SET enable_progress_bar = false")
    for name in TABLES:
        _copy(db, f"gearcat.{name}", folder / f"{name}.parquet")


def _copy(db: duckdb.DuckDBPyConnection, rows: str, path: Path) -> None:
    db.execute(f"COPY {rows} TO {quote(str(path))} (FORMAT parquet)")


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
