"""Time writing the report, and opening it in headless Chromium, for five and for fifty catalogs.

python benchmarks/report.py [--workspace DIR] [--picture FILE]

With no workspace, the bundled catalogs are refreshed in a temporary one. The fifty catalogs are
ten copies of each one's published tables under new ids. `--picture` also saves the screenshot that
the README shows.
"""

import argparse
import io
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import pandas  # noqa: F401  A refresh has loaded it by then, and DuckDB would load it while timed.
from PIL import Image
from playwright.sync_api import sync_playwright

from pipeline.report.write import write_reports
from pipeline.workspace import Workspace
from schemas import TABLES

RUNS = 3
IDS = ("catalog_id", "table_id", "fact_id", "finding_id", "reducer_id")
NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def multiplied(source, folder, copies):
    workspace = Workspace(folder)
    workspace.warehouse.mkdir(parents=True)
    with duckdb.connect(source.database, read_only=True) as db:
        [(view,)] = db.execute(
            "SELECT sql FROM duckdb_views WHERE view_name = 'coverage'"
        ).fetchall()
    with duckdb.connect(workspace.database) as db:
        for file in (source.parquet / f"{name}.parquet" for name in TABLES):
            rows = db.read_parquet(str(file))
            changed = {name: f"{name} || '-' || n" for name in IDS}
            changed["evidence"] = "replace(evidence, ' ', '-' || n || ' ') || '-' || n"
            columns = ", ".join(f'{changed.get(c, f"rows.{c}")} AS "{c}"' for c in rows.columns)
            query = f"SELECT {columns} FROM rows, range({copies}) AS r(n) ORDER BY n, catalog_id"
            if "catalog_id" not in rows.columns:
                query = "FROM rows"
            db.execute(f"CREATE TABLE {file.stem} AS {query}")
        db.execute(view)
    return workspace


def writing(workspace):
    """CPU seconds of each run. Later ones find the templates compiled, and no catalog changed."""
    seconds = []
    for _ in range(RUNS):
        started = time.process_time()
        write_reports(workspace, {})
        seconds.append(time.process_time() - started)
    return seconds


def opening(browser, index):
    """Median CPU seconds of the page's main thread: to the first frame, then to open a finding."""
    runs = []
    for _ in range(RUNS):
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.goto(index.as_uri())
        used = []
        for _ in range(2):
            page.evaluate(NEXT_FRAME)
            metrics = tools.send("Performance.getMetrics")["metrics"]
            used.append(next(m["value"] for m in metrics if m["name"] == "TaskDuration"))
            page.keyboard.press("j")
        runs.append((used[0], used[1] - used[0]))
        page.close()
    return [statistics.median(column) for column in zip(*runs, strict=True)]


def save_picture(browser, index, path):
    page = browser.new_page(viewport={"width": 1280, "height": 860}, device_scale_factor=1.25)
    page.goto(f"{index.as_uri()}?check=power")
    page.locator(".finding:not([hidden]) > summary").first.click()
    page.wait_for_selector(".settle")
    page.evaluate("scrollTo(0, 0); document.activeElement.blur()")
    bottom = page.evaluate(
        "document.querySelector('.finding[open]').getBoundingClientRect().bottom"
    )
    clip = {"x": 0, "y": 0, "width": 1280, "height": bottom + 8}
    image = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True)))
    image.convert("RGB").quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--workspace", type=Path, help="a refreshed workspace; it is not changed")
    parser.add_argument("--picture", type=Path, help="where to save a screenshot")
    arguments = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit("Install Chromium first.")
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder = Path(temporary)
        source = Workspace(arguments.workspace or folder / "bundled")
        if not arguments.workspace:
            for command in (["init", source.root], ["refresh", "--workspace", source.root]):
                gearcat = [sys.executable, "-m", "pipeline", *command]
                subprocess.run(gearcat, check=True, capture_output=True)
        browser = playwright.chromium.launch(executable_path=chromium)
        heads = ("copies", "first write s", "later write s", "index MB", "open s", "finding s")
        print("".join(f"{head:>15}" for head in heads))
        for copies in (1, 10):
            workspace = multiplied(source, folder / str(copies), copies)
            first, *later = writing(workspace)
            index = workspace.reports / "index.html"
            figures = (first, min(later), index.stat().st_size / 1e6, *opening(browser, index))
            print(f"{copies:>15}" + "".join(f"{figure:>15.2f}" for figure in figures))
        if arguments.picture:
            save_picture(browser, source.reports.resolve() / "index.html", arguments.picture)


if __name__ == "__main__":
    main()
