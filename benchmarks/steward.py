"""Time the steward's commands, and the recording of changes for fifty catalogs.

python benchmarks/steward.py

The bundled catalogs are refreshed in a temporary workspace. The fifty catalogs are ten copies of
each one's published tables under new ids.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import duckdb

from pipeline.publish.history import record_changes
from schemas import HISTORY, TABLES
from schemas.ddl import create_table, quote

RUNS = 5
COPIES = 10
COMPARED = ("catalogs", "facts", "findings", "reducers", "series_constants")
EDITIONS = {
    "nothing changed": "false",
    "one catalog changed": "catalog_id = 'makishinko-s-0'",
    "all fifty changed": "true",
}


def gearcat(folder, *arguments):
    command = [sys.executable, "-m", "pipeline", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout


def cpu_seconds():
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def report(name, work, prepare=lambda: None):
    times = []
    for _ in range(RUNS):
        prepare()
        wall, cpu = time.perf_counter(), cpu_seconds()
        work()
        times.append((time.perf_counter() - wall, cpu_seconds() - cpu))
    wall, cpu = map(statistics.median, zip(*times, strict=True))
    print(f"{name:<36}{wall:6.2f} s wall{cpu:6.2f} s CPU")


def copy_tables(db, folder):
    for name in COMPARED:
        ids = [c.name for c in TABLES[name].column_info() if c.name.endswith("_id")]
        renamed = ", ".join(f"{column} || '-' || n AS {column}" for column in ids)
        path = quote(str(folder / "warehouse" / "parquet" / f"{name}.parquet"))
        db.execute(
            f"CREATE OR REPLACE TABLE {name} AS SELECT t.* REPLACE ({renamed}) "
            f"FROM range({COPIES}) AS copies(n), read_parquet({path}) AS t"
        )


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run = partial(gearcat, folder)
        run("init", ".")
        run("refresh")
        found = json.loads(run("findings", "--catalog", "makishinko-s", "--format", "json"))
        first = next(each["finding_id"] for each in found if each["suggested"])
        report("findings", partial(run, "findings"))
        report("resolve", partial(run, "resolve", first, "--use-suggestion", "--reason", "timing"))
        run("refresh")
        report("diff", partial(run, "diff"))

        previous = folder / "fifty.duckdb"
        with duckdb.connect(previous) as db:
            copy_tables(db, folder)
        for edition, where in EDITIONS.items():
            with duckdb.connect() as db:
                copy_tables(db, folder)
                db.execute(f"UPDATE facts SET value = value * 0.9 WHERE {where} AND line % 50 = 0")
                for table in HISTORY:
                    db.execute(create_table(TABLES[table]))
                empty = partial(db.execute, "DELETE FROM changes; DELETE FROM refreshes")
                report(f"history, {edition}", partial(record_changes, db, previous), empty)


if __name__ == "__main__":
    main()
