"""Time a click in the workbench, in headless Chromium, with few and with many open items.

python benchmarks/review.py [--items N ...] [--picture FILE]

The catalog is invented: each of its rows has one number with a letter O for a nought, and one
column has a name that no language knows. The refreshes that the clicks start run meanwhile, so
these are wall times. `--picture` instead saves the screenshot that the README shows.
"""

import argparse
import io
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

CLICKS = 20
RATIOS = (5, 7, 10, 15, 20, 25, 30, 40, 50, 60)
# Seconds from a click until the status bar confirms it, and until the page has followed.
TIMED_CLICK = """selector => new Promise(done => {
    const text = (id) => document.querySelector(id).textContent;
    const [said, queue, start] = [text(".said"), text("#nav"), performance.now()];
    let confirmed;
    const watch = new MutationObserver(() => {
        const seconds = (performance.now() - start) / 1000;
        if (text(".said") !== said) confirmed ??= seconds;
        if (!text("#refusal") && !(confirmed && text("#nav") !== queue)) return;
        watch.disconnect();
        setTimeout(() => done([confirmed, seconds, text("#refusal")]));
    });
    watch.observe(document.body, { childList: true, subtree: true });
    document.querySelector(selector).click();
})"""


@contextmanager
def workbench(browser, folder, **options):
    command = [sys.executable, "-m", "pipeline", "review", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as server:
        try:
            page = browser.new_page(**options)
            page.set_default_timeout(0)
            page.goto(re.search(r"http://\S+", server.stderr.readline())[0])
            page.wait_for_selector("body[data-busy=false]")
            yield page
            page.close()
        finally:
            server.terminate()


def write_list(folder, items):
    lines = ["Size\tRatio\tRated torque (Nm)\tPeak torque (Nm)\tMax. input speed (rpm)"]
    for row in range(items):
        size, ratio = 100 + row // len(RATIOS), RATIOS[row % len(RATIOS)]
        cells = [f"{size}0", f"{2 * size}0", "3000"]
        cells[row % 3] = cells[row % 3][:-1] + "O"
        lines.append("\t".join([f"G{size}", str(ratio), *cells]))
    lines += ["", "## Others", "", "Size\tRatio\tVorlak (Nm)"]
    lines += [f"P{size}\t{ratio}\t{size + ratio}" for size in (60, 90) for ratio in RATIOS]
    (folder / "raw" / "long").mkdir(parents=True)
    (folder / "raw" / "long" / "catalog.txt").write_text("\n".join(lines) + "\n", "utf-8")


def time_clicks(page, items):
    def click(selector):
        *seconds, refusal = page.evaluate(TIMED_CLICK, selector)
        if refusal:
            sys.exit(refusal)
        page.wait_for_timeout(500)
        return seconds

    count = page.inner_text("#nav b")
    first = "#case .choices button"
    times = {"answer": [click(first)], "settle": [click(first) for _ in range(CLICKS)]}
    for _ in range(max(items // 1000, 1)):
        page.keyboard.press("a")
        page.wait_for_selector(f"{first}[data-count^='×']")
        together = page.get_attribute(first, "data-count")
        times.setdefault(f"settle {together}", []).append(click(first))
    times["settle, after those"] = [click(first) for _ in range(CLICKS // 4)]
    click(first)
    times["undo"] = [click("#undo")]
    for name, pairs in times.items():
        confirmed, shown = zip(*pairs, strict=True)
        figures = (statistics.median(confirmed), max(confirmed), statistics.median(shown))
        print(f"{count:>6}  {name:<20}" + "".join(f"{figure:>12.2f}" for figure in figures))


def write_pdf(folder):
    """Ratings that obey the power equation, but for one pair of swapped digits."""
    rows = [["Size", "Ratio", "n1 [rpm]", "T2 [Nm]", "P1 [kW]", "Efficiency [%]"]]
    for size in (50, 63, 75):
        for ratio in (10, 20):
            for speed in (2800, 1400, 900, 500):
                torque = round(
                    72 * (size / 50) ** 2.6 * (1400 / speed) ** 0.27 * (ratio / 10) ** 0.05
                )
                efficiency = round(93 - 0.7 * ratio + size / 25 - 2500 / speed)
                power = speed * torque / (95.5 * ratio * efficiency)
                rows.append([f"XW{size}", ratio, speed, torque, f"{power:.2f}", efficiency])
    power = rows[11][4]
    rows[11][4] = f"{power[2]}.{power[0]}{power[3]}"
    style = [("GRID", (0, 0), (-1, -1), 0.5, "grey"), ("BACKGROUND", (0, 0), (-1, 0), "lavender")]
    table = Table(rows, style=[*style, ("ALIGN", (0, 0), (-1, -1), "CENTER")], spaceBefore=8)
    (folder / "raw" / "example").mkdir(parents=True)
    SimpleDocTemplate(str(folder / "raw/example/catalog.pdf")).build(
        [Paragraph("XW worm reducers"), table]
    )


def save_picture(browser, folder, path):
    subprocess.run([sys.executable, "-m", "pipeline", "init", folder], check=True)
    write_pdf(folder)
    view = {"viewport": {"width": 1280, "height": 880}, "device_scale_factor": 1.25}
    with workbench(browser, folder, **view) as page:
        page.locator("#items a", has_text="XW63").first.click()
        page.wait_for_selector(".paper i")
        page.mouse.move(0, 0)
        image = Image.open(io.BytesIO(page.screenshot()))
    image.convert("RGB").quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--items", type=int, nargs="+", default=[300, 5000], help="at least 250")
    parser.add_argument("--picture", type=Path, help="where to save a screenshot")
    arguments = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit("Install Chromium first.")
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        if arguments.picture:
            save_picture(browser, Path(temporary, "catalogs"), arguments.picture)
            return
        heads = ("confirmed s", "slowest s", "next case s")
        print(f"{'open':>6}  {'click':<20}" + "".join(f"{head:>12}" for head in heads))
        for items in arguments.items:
            write_list(Path(temporary, str(items)), items)
            with workbench(browser, Path(temporary, str(items))) as page:
                time_clicks(page, items)


if __name__ == "__main__":
    main()
