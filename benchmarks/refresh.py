"""Time and memory of a refresh, against the time it takes to import the libraries.

Each case is a process of its own. The floor is the median of five imports.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
FLOOR = "import dagster, pandas, pandera.pandas, duckdb, pyarrow"
CHANGED = "makishinko-s"


def measure(*arguments):
    """Wall seconds, CPU seconds and the peak MB of the largest process."""
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], cwd=ROOT, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return wall, usage.ru_utime + usage.ru_stime, peak


def workspace(folder, copies=1):
    for source in (ROOT / "raw").iterdir():
        for copy in range(copies):
            shutil.copytree(source, folder / "raw" / (source.name + (f"-{copy}" if copy else "")))
    return folder


def long_catalog(folder, times):
    """One generated catalog: 400 reducers at five speeds for each of `times`."""
    lines = []
    for size in range(10, 10 + 50 * times):
        lines += ["", "Size\tRatio\tInput speed (rpm)\tOutput torque (Nm)\tInput power (kW)\tη (%)"]
        for ratio in (10, 15, 20, 25, 30, 40, 50, 60):
            for speed in (1800, 1500, 1200, 900, 600):
                torque = round(size * 40 * (1800 / speed) ** 0.3)
                power = speed / ratio * torque / 9550 / 0.8
                lines.append(f"{size}\t{ratio}\t{speed}\t{torque}\t{power:.2f}\t80")
    (folder / "raw" / "long").mkdir(parents=True)
    (folder / "raw" / "long" / "catalog.txt").write_text("\n".join(lines), "utf-8")
    return folder


def cases(scratch, large, executors):
    for run in range(3):
        five = workspace(scratch / f"five-{run}")
        yield "five catalogs", five, ()
    yield "five catalogs, --workers 1", workspace(scratch / "one"), ("--workers", "1")
    yield "nothing changed", five, ()
    with (five / "raw" / CHANGED / "catalog.txt").open("a") as file:
        file.write("\n")
    yield f"one changed ({CHANGED})", five, ()
    for name in ("multiprocess", "dask") if executors else ():
        yield f"five catalogs, {name}", workspace(scratch / name), ("--executor", name)
    if large:
        yield "one generated catalog", long_catalog(scratch / "short", 1), ()
        yield "the same, ten times as long", long_catalog(scratch / "long", 10), ()
        fifty = workspace(scratch / "fifty", copies=10)
        yield "fifty catalogs", fifty, ()
        yield "fifty, nothing changed", fifty, ()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--large", action="store_true", help="add the tenfold cases")
    parser.add_argument("--executors", action="store_true", help="add multiprocess and dask")
    options = parser.parse_args()
    floor = [
        statistics.median(each)
        for each in zip(*(measure("-c", FLOOR) for _ in range(5)), strict=True)
    ]

    def row(label, wall, cpu, peak, stored=""):
        print(
            f"| {label} | {wall:.2f} | {wall / floor[0]:.2f} | {cpu:.1f} | {peak:.0f} | {stored} |",
            flush=True,
        )

    print("| case | seconds | × floor | CPU seconds | peak MB | database MB |\n" + "|---" * 6 + "|")
    row("floor", *floor)
    with tempfile.TemporaryDirectory() as scratch:
        for label, folder, flags in cases(Path(scratch), options.large, options.executors):
            figures = measure("-m", "pipeline", "refresh", "--workspace", folder, *flags)
            row(label, *figures, (folder / "warehouse" / "gearcat.duckdb").stat().st_size // 2**20)


if __name__ == "__main__":
    main()
