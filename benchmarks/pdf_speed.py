"""The PDF reader against plain pdfplumber on one file: time, memory, and whether they agree.

    python benchmarks/pdf_speed.py FILE [--no-plain]

Each reader runs once in a new process; imports are timed too. Plain pdfplumber is `find_tables()`
and `extract()` with default settings, closing each page. Neither reads pictures.
"""

import argparse
import multiprocessing
import os
import re
import resource
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

NUMBER = re.compile(r"\d+(\.\d+)?")
MIN_NUMBERS = 10


def gearcat_tables(path):
    from pipeline.read import ocr
    from pipeline.read.pdf import read_pdf

    ocr.is_installed = lambda: False
    return [(t.page, [(c.box, c.printed) for c in t.cells]) for t in read_pdf(path).tables]


def plain_tables(path):
    import pdfplumber

    tables = []
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            for table in page.find_tables():
                rows = zip(table.rows, table.extract(), strict=True)
                cells = [pair for row, texts in rows for pair in zip(row.cells, texts, strict=True)]
                tables.append((page.page_number, [cell for cell in cells if cell[1]]))
            page.close()
    return tables


def measured(read, path):
    """The tables, wall and CPU seconds, and the peak megabytes of this process and its workers."""
    start = time.perf_counter()
    tables = read(path)
    wall = time.perf_counter() - start
    own, worker = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    peak = own.ru_maxrss + worker.ru_maxrss * (min(os.cpu_count(), 4) - 1)
    return tables, wall, sum(os.times()[:4]), peak / (1e6 if sys.platform == "darwin" else 1e3)


def run(name, read, path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        tables, wall, cpu, peak = pool.submit(measured, read, path).result()
    print(f"{name}: {wall:.1f} s, {cpu:.1f} s of CPU, {peak:.0f} MB, {len(tables)} tables")
    return tables, wall, cpu


def agreement(ours, plain):
    """For each of pdfplumber's tables of numbers: how many we have at that place, of how many."""
    places = defaultdict(list)
    for page, cells in ours:
        for box, text in cells:
            places[page, text].append(box)
    for page, cells in plain:
        numbers = [(box, text) for box, text in cells if NUMBER.fullmatch(text)]
        if len(numbers) >= MIN_NUMBERS:
            same = sum(any(overlap(box, b) for b in places[page, text]) for box, text in numbers)
            yield page, same, len(numbers)


def overlap(a, b):
    return min(a[2], b[2]) - max(a[0], b[0]) > 2 and min(a[3], b[3]) - max(a[1], b[1]) > 2


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--no-plain", action="store_true", help="skip the slow baseline")
    arguments = parser.parse_args()
    ours, wall, cpu = run("gearcat", gearcat_tables, arguments.file)
    if arguments.no_plain:
        return
    plain, plain_wall, plain_cpu = run("plain pdfplumber", plain_tables, arguments.file)
    print(f"{plain_wall / wall:.1f} times as fast, on {cpu / plain_cpu:.0%} of the CPU time")
    counts = list(agreement(ours, plain))
    same, total = sum(count[1] for count in counts), sum(count[2] for count in counts)
    print(f"{same} of {total} numbers in pdfplumber's {len(counts)} tables of numbers are the same")
    for page, same, total in counts:
        if same < total:
            print(f"  page {page}: {total - same} of {total} differ")


if __name__ == "__main__":
    main()
