"""Time and memory of a refresh, against the time it takes to import the libraries.

Each case is a process of its own, run with compiled bytecode as an installed gearcat has. The floor
is the median of five imports.
"""

import argparse
import compileall
import os
import shutil
import statistics
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
FLOOR = "import dagster, pandas, pandera.pandas, duckdb, pyarrow"
CHANGED, CHANGED_LINE, CHANGED_COL = "makishinko-s", 762, 13
AMONG_FIVE, AMONG_FIFTY = "one changed among five", "one changed among fifty"


def measure(*arguments):
    """Wall seconds, CPU seconds, and the peak MB of the process and its children together."""
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = psutil.Popen([sys.executable, *arguments], cwd=ROOT, stdout=log, stderr=log)
        ended, peaks = threading.Event(), [0]
        watcher = threading.Thread(target=watch_memory, args=(process, ended, peaks))
        watcher.start()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        ended.set()
        watcher.join()
        if status:
            log.seek(0)
            sys.exit(log.read())
    own_peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 2**10)
    return wall, usage.ru_utime + usage.ru_stime, max(own_peak, *peaks) / 2**20


def watch_memory(process, ended, peaks):
    """Memory that forked processes share is counted once, where the system can tell."""
    while not ended.wait(0.5):
        with suppress(psutil.Error):
            found = [each.memory_full_info() for each in (process, *process.children(True))]
            peaks.append(sum(getattr(each, "pss", each.rss) for each in found))


def workspace(folder, copies=1):
    for source in (ROOT / "raw").iterdir():
        for copy in range(copies):
            shutil.copytree(source, folder / "raw" / (source.name + (f"-{copy}" if copy else "")))
    return folder


def flat_list(folder, times):
    """One generated list: 300 products for each of `times`, a row each."""
    lines = ["part_number,ratio,rated_torque_nm,peak_torque_nm,max_input_rpm,mass_kg,price_eur"]
    for size in range(100, 100 + 30 * times):
        for ratio in (3, 4, 5, 7, 10, 16, 25, 40, 64, 100):
            figures = f"{size},{size * 1.6:g},6000,{size / 40:g},{size * 3}"
            lines.append(f"PG{size}-{ratio:03},{ratio},{figures}")
    (folder / "raw" / "list").mkdir(parents=True)
    (folder / "raw" / "list" / "catalog.csv").write_text("\n".join(lines), "utf-8")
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


def refresh(folder, *flags):
    figures = measure("-m", "pipeline", "refresh", "--workspace", folder, *flags)
    return *figures, (folder / "warehouse" / "gearcat.duckdb").stat().st_size / 2**20


def new_edition(folder):
    """Refresh after one rating of one catalog has changed."""
    path = folder / "raw" / CHANGED / "catalog.txt"
    lines = path.read_bytes().split(b"\n")
    cells = lines[CHANGED_LINE - 1].split(b"\t")
    cells[CHANGED_COL - 1] = b"%.2f" % (float(cells[CHANGED_COL - 1]) + 0.01)
    lines[CHANGED_LINE - 1] = b"\t".join(cells)
    path.write_bytes(b"\n".join(lines))
    return refresh(folder)


def medians(runs):
    return [statistics.median(each) for each in zip(*runs, strict=True)]


def cases(scratch, options):
    fives = [workspace(scratch / f"five-{run}") for run in range(options.runs)]
    yield "five catalogs", medians(refresh(each) for each in fives)
    yield "five, nothing changed", medians(refresh(each) for each in fives)
    yield AMONG_FIVE, medians(new_edition(each) for each in fives)
    for name in ("multiprocess", "dask") if options.executors else ():
        yield f"five catalogs, {name}", refresh(workspace(scratch / name), "--executor", name)
    if options.large:
        yield "one generated flat list", refresh(flat_list(scratch / "list", 1))
        yield "that list, ten times as long", refresh(flat_list(scratch / "long list", 10))
        yield "one generated catalog", refresh(long_catalog(scratch / "short", 1))
        yield "the same, ten times as long", refresh(long_catalog(scratch / "long", 10))
        fifty = workspace(scratch / "fifty", copies=10)
        yield "fifty catalogs", refresh(fifty)
        yield "fifty, nothing changed", refresh(fifty)
        yield AMONG_FIFTY, medians(new_edition(fifty) for _ in range(options.runs))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--large", action="store_true", help="add the tenfold cases")
    parser.add_argument("--executors", action="store_true", help="add multiprocess and dask")
    parser.add_argument("--runs", type=int, default=3, help="of the cases that take a median")
    options = parser.parse_args()
    for package in ("pipeline", "schemas"):
        compileall.compile_dir(ROOT / package, quiet=1)
    floor = medians(measure("-c", FLOOR) for _ in range(5))
    seconds = {}

    def row(label, wall, cpu, peak, stored=0):
        seconds[label] = wall
        figures = f"{wall:.2f} | {wall / floor[0]:.2f} | {cpu:.1f} | {peak:.0f} | {stored:.0f}"
        print(f"| {label} | {figures} |", flush=True)

    print("| case | seconds | × floor | CPU seconds | peak MB | database MB |\n" + "|---" * 6 + "|")
    row("floor", *floor)
    with tempfile.TemporaryDirectory() as scratch:
        for label, figures in cases(Path(scratch), options):
            row(label, *figures)
    if options.large:
        print(f"\n{AMONG_FIFTY}: {seconds[AMONG_FIFTY] / seconds[AMONG_FIVE]:.2f} × {AMONG_FIVE}")


if __name__ == "__main__":
    main()
