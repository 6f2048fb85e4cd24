"""Tiny catalogs, and ways to refresh them and to look at the result."""

import hashlib
import time
from contextlib import suppress

import duckdb
import psutil
import pyarrow.parquet as pq

from pipeline.stages.publication import publish_stage
from pipeline.workspace import Workspace


def write_catalog(root, name, sizes=8, torque=100):
    """A reducer for each size. The first has the given torque, and each next 10 N·m more."""
    lines = ["Size\tRatio\tRated torque (Nm)\tMax. input speed (rpm)"]
    lines += [f"{40 + 10 * n}\t10\t{torque + 10 * n}\t6000" for n in range(sizes)]
    folder = root / "raw" / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "catalog.txt").write_text("\n".join(lines) + "\n", "utf-8")
    return folder


def publish(root, accept_loss=False):
    """A refresh in this process, without Dagster."""
    return publish_stage(Workspace.open(root), accept_loss)


def states(outcome):
    return {name: summary["state"] for name, summary in outcome.catalogs.items()}


def query(root, sql):
    with duckdb.connect(root / "warehouse" / "gearcat.duckdb", read_only=True) as db:
        return db.execute(sql).fetchall()


def torques(root):
    """Each catalog's first torque. The database and the parquet files must agree on it."""
    sql = "SELECT catalog_id, rated_torque_nm FROM reducers WHERE size = '40'"
    found = dict(query(root, sql))
    rows = tables(root)["reducers"]
    assert found == {r["catalog_id"]: r["rated_torque_nm"] for r in rows if r["size"] == "40"}
    return found


def tables(root):
    """Every published parquet file's rows, in order."""
    files = sorted((root / "warehouse" / "parquet").glob("*.parquet"))
    return {file.stem: pq.ParquetFile(file).read().to_pylist() for file in files}


def digests(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def damage(folder):
    for path in digests(folder):
        path.write_bytes(b"damaged" * 20)


def survivors(processes, patience=60):
    """The commands of those that still run after a while. They are then killed."""

    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + patience
    while (left := list(filter(runs, processes))) and time.monotonic() < deadline:
        time.sleep(0.1)
    commands = [process.cmdline() for process in left]
    for process in left:
        process.kill()
    return commands
