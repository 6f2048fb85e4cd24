"""What was published before: the source of the history and of a catalog's last good data.

It is stored three times: as the parquet files, as the database, and as a spare copy of the parquet
files in the cache. The first that is whole is used.
"""

import json
import shutil
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import duckdb

from pipeline.errors import GearcatError
from pipeline.publish.datapackage import sha256
from pipeline.workspace import Workspace
from schemas import HISTORY
from schemas.ddl import quote, read_parquet
from schemas.meta import FORMAT

_NEEDED = {"catalogs", "facts", "findings", "reducers", "ratings"}
_NO_DATABASE = "none.duckdb"


@dataclass(frozen=True)
class Previous:
    """The earlier tables, each as an expression to select from."""

    tables: dict[str, str] = field(default_factory=dict)
    database: Path | None = None
    """For `record_changes`. If no such file exists, the parquet folder beside it is meant."""
    notice: str | None = None
    package: str | None = None
    """The digest of `datapackage.json`, if the tables are the published parquet files."""

    @property
    def is_whole(self) -> bool:
        """Whether every table is there. If not, `tables` has what is left of the history."""
        return self.database is not None


def refuse_newer(workspace: Workspace) -> None:
    """Raise an error if a later gearcat, with another format, wrote the warehouse."""
    with duckdb.connect() as db:
        sources = [read_parquet([workspace.parquet / "meta.parquet"])]
        try:
            _attach(db, workspace.database)
            sources.append("previous.meta")
        except duckdb.Error as error:
            # The header's checksum holds, so this is no damage: a later DuckDB wrote it.
            if "newer version of DuckDB" in str(error) and not _whole_files(workspace.parquet)[0]:
                raise _newer(workspace, "is in a later DuckDB format") from error
        for source in sources:
            with suppress(duckdb.Error):
                query = f"SELECT format_version::INTEGER AS number FROM {source} WHERE number > ?"
                for (version,) in db.execute(query, [FORMAT]).fetchall():
                    raise _newer(workspace, f"has format {version}, newer than {FORMAT}")


def _newer(workspace: Workspace, what: str) -> GearcatError:
    return GearcatError(
        f"{workspace.warehouse} {what}, which is the latest that this gearcat knows. It is left "
        "untouched. Upgrade gearcat, or move that folder away."
    )


def open_previous(db: duckdb.DuckDBPyConnection, workspace: Workspace, scratch: Path) -> Previous:
    """The earlier tables, for `db` to read until `close_previous`. `scratch` is a folder to use."""
    published, complete = _whole_files(workspace.parquet)
    if complete:
        package = sha256(workspace.parquet / "datapackage.json")
        return Previous(published, workspace.warehouse / _NO_DATABASE, package=package)
    with suppress(duckdb.Error, FileNotFoundError, IsADirectoryError, PermissionError):
        # A copy has neither a writer's lock nor its log.
        copy = shutil.copyfile(workspace.database, scratch / "previous.duckdb")
        _attach(db, copy)
        query = "SELECT table_name FROM duckdb_tables() WHERE database_name = 'previous'"
        names = {name for (name,) in db.execute(f"{query} AND schema_name = 'main'").fetchall()}
        tables = {name: f'previous."{name}"' for name in names if name.isidentifier()}
        for table in tables.values():
            # DuckDB verifies a block only as it reads it.
            db.execute(f"SELECT max(hash(whole)) FROM {table} AS whole").fetchall()
        if names >= _NEEDED:
            return Previous(tables, copy)
    close_previous(db)

    damaged = _set_aside(workspace)
    spare, complete = _whole_files(_spare(workspace))
    state = f"could not be read (a copy is in {damaged})" if damaged else "was missing"
    if complete:
        notice = f"The warehouse {state}. Its history was restored from the cache."
        return Previous(spare, _spare(workspace).with_name(_NO_DATABASE), notice)
    for left in (published, spare):
        if set(HISTORY) <= set(left):
            notice = f"The warehouse {state}. Its history is kept, but lacks this refresh."
            return Previous({name: left[name] for name in HISTORY}, None, notice)
    if damaged:
        return Previous(notice=f"The warehouse {state}. Its history starts anew.")
    return Previous()


def close_previous(db: duckdb.DuckDBPyConnection) -> None:
    """Let go of the published database."""
    db.execute("DETACH DATABASE IF EXISTS previous")


def keep_spare(workspace: Workspace) -> None:
    """Copy the published parquet files into the cache, if there is room."""
    folder = _spare(workspace)
    with suppress(OSError):
        for stray in (folder.parent, folder):
            if stray.is_file():
                stray.unlink()
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(workspace.parquet, folder)


def _spare(workspace: Workspace) -> Path:
    return workspace.cache / "published" / "parquet"


def _attach(db: duckdb.DuckDBPyConnection, database: Path) -> None:
    db.execute(f"ATTACH {quote(str(database))} AS previous (READ_ONLY, TYPE duckdb)")


def _whole_files(folder: Path) -> tuple[dict[str, str], bool]:
    """The parquet files that have the digest their data package states, and whether all do."""
    try:
        resources = json.loads((folder / "datapackage.json").read_bytes())["resources"]
        stated = {each["name"]: each["hash"] for each in resources if "view" not in each}
    except (OSError, ValueError, LookupError, TypeError):
        return {}, False
    whole = {}
    for name, sha in stated.items():
        path = folder / f"{name}.parquet"
        with suppress(OSError):
            if sha == f"sha256:{sha256(path)}":
                whole[name] = read_parquet([path])
    return whole, len(whole) == len(stated) and set(whole) >= _NEEDED


def _set_aside(workspace: Workspace) -> Path | None:
    """Copy what cannot be read before it is replaced: someone may still get data out of it."""
    files = [f for f in (workspace.database, *workspace.parquet.glob("*")) if f.is_file()]
    if not files:
        return None
    folder = next(f for n in count(1) if not (f := workspace.warehouse / f"damaged-{n}").exists())
    folder.mkdir()
    for file in files:
        shutil.copyfile(file, folder / file.name)
    return folder
