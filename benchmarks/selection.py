"""Time selection queries on five and on fifty catalogs, and the command from start to exit.

python benchmarks/selection.py [--workspace DIR]

With no workspace, the bundled catalogs are refreshed in a temporary one. The fifty catalogs are
ten copies of each one's published tables under new ids; the SQL scripts then run on them as they
do at publishing.
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import duckdb

from pipeline.publish.views import create_views
from schemas import TABLES

CYCLE = """[
    {seconds: 0.2, input_rpm: 1500, torque_nm: 80}, {seconds: 5, input_rpm: 3000, torque_nm: 30},
    {seconds: 0.2, input_rpm: 1500, torque_nm: 60}, {seconds: 4, input_rpm: 0, torque_nm: 0}]"""
QUERIES = {
    "steady load": "FROM select_reducers(1800, 30, 350)",
    "cycle and shaft loads": f"""FROM select_reducers(
        3000, 60, NULL, cycle := {CYCLE}, radial_n := 500, thrust_n := 200, load_distance_mm := 20,
        include_failing := true)""",
    "explain one reducer": "FROM explain_reducer('S/120/60', 1800, 30, 350)",
    "ratings at a speed": "FROM ratings_at(1500)",
}


def gearcat(*arguments):
    subprocess.run(
        [sys.executable, "-m", "pipeline", *map(str, arguments)], check=True, capture_output=True
    )


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def report(label, action, runs):
    wall, cpu = [], []
    for _ in range(runs):
        started, used = time.perf_counter(), cpu_seconds()
        action()
        wall.append(1000 * (time.perf_counter() - started))
        cpu.append(1000 * (cpu_seconds() - used))
    figures = (wall[0], statistics.median(wall), statistics.median(cpu))
    print(f"{label:<40}" + "".join(f"{figure:>12.0f}" for figure in figures))


def multiply(workspace, database, copies):
    with duckdb.connect(database, config={"storage_compatibility_version": "v1.0.0"}) as db:
        db.execute("SET disabled_compression_methods = 'fsst'")  # As the warehouse is written.
        for file in (workspace / "warehouse" / "parquet" / f"{name}.parquet" for name in TABLES):
            rows = db.read_parquet(str(file))
            ids = [
                c for c in rows.columns if c in ("catalog_id", "reducer_id", "fact_id", "table_id")
            ]
            renamed = ", ".join(f"copy || '-' || {c} AS {c}" for c in ids)
            db.execute(
                f"CREATE TABLE {file.stem} AS SELECT rows.* {f'REPLACE ({renamed})' * bool(ids)} "
                f"FROM range({copies}) AS copies (copy), rows"
            )
        create_views(db)


def time_long_list(workspace, sizes):
    """Prepare the tables for one series of many sizes: twice as many should take twice as long."""
    with duckdb.connect() as db:
        for name in TABLES:
            rows = db.read_parquet(str(workspace / "warehouse" / "parquet" / f"{name}.parquet"))
            rows.limit(0).create(name)
        db.execute(
            f"""CREATE TEMP VIEW listed AS SELECT 'c' AS catalog_id, 'L' AS series, n::TEXT AS size
                FROM range(1, {sizes} + 1) AS sizes (n);
            INSERT INTO reducers BY NAME SELECT *, 'c/L/' || size || '/10' AS reducer_id,
                10 AS ratio, size::INT AS rated_torque_nm FROM listed;
            INSERT INTO loads BY NAME SELECT *, 'radial_load_n' AS quantity, 9 AS value
                FROM listed"""
        )
        report(f"prepare a list of {sizes} sizes", partial(create_views, db), runs=1)


def time_queries(database, runs):
    with duckdb.connect(database, read_only=True) as db:
        (count,) = db.execute("SELECT count(*) FROM catalogs").fetchone()
        for name, query in QUERIES.items():
            report(f"{count} catalogs, {name}", lambda q=query: db.execute(q).fetchall(), runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--workspace", type=Path, help="a refreshed workspace")
    parser.add_argument("--runs", type=int, default=15)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        workspace = options.workspace or Path(scratch) / "workspace"
        if not options.workspace:
            gearcat("init", workspace)
            gearcat("refresh", "--workspace", workspace)
        fifty = Path(scratch) / "fifty.duckdb"
        multiply(workspace, fifty, copies=10)
        print(f"{'ms':<40}{'first':>12}{'median':>12}{'median CPU':>12}")
        time_queries(workspace / "warehouse" / "gearcat.duckdb", options.runs)
        time_queries(fifty, options.runs)
        for sizes in (10_000, 20_000):
            time_long_list(workspace, sizes)
        select = partial(gearcat, "select", "--workspace", workspace, "--input-rpm", 1800)
        passing = partial(select, "--output-rpm", 30, "--torque", 350)
        report("gearcat select", passing, options.runs)
        missing = partial(select, "--output-rpm", 1, "--torque", 350)
        report("gearcat select, no ratio in reach", missing, options.runs)


if __name__ == "__main__":
    main()
