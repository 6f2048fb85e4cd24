"""The command itself, from an empty workspace to a published catalog, in headless Chromium."""

import os
import re
import shutil
import signal
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from tests.review.bench import UNNAMED
from tests.support import ROOT, WORM_RATINGS, gearcat
from tests.tiny import query, survivors

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")

PATIENCE = 300_000
DROP = """bytes => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "Acme Gears.pdf"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture
def server(tmp_path):
    (tmp_path / "raw").mkdir()
    command = [sys.executable, "-m", "pipeline", "review", "--port", "0", "--no-browser"]
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, cwd=tmp_path, env=env, stderr=subprocess.PIPE, text=True) as it:
        yield it
        it.terminate()


@pytest.fixture
def page(server):
    troubles = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", troubles.append)
        page.on("console", lambda message: message.type == "error" and troubles.append(message))
        page.goto(re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0])
        yield page
    assert not troubles


def catalog_pdf(path):
    story = []
    for title, text in (("Worm reducers", WORM_RATINGS), ("Planetary reducers", UNNAMED)):
        rows = [line.split("¦") for line in text.splitlines()]
        grid = [("GRID", (0, 0), (-1, -1), 0.5, "black")]
        story += [Paragraph(title), Table(rows, style=grid, spaceBefore=6, spaceAfter=30)]
    SimpleDocTemplate(str(path)).build(story)
    return list(path.read_bytes())


def test_a_dropped_catalog_is_answered_corrected_and_published(server, page, tmp_path):
    def sees(selector, text):
        expect(page.locator(selector)).to_contain_text(text, timeout=PATIENCE)

    page.evaluate(DROP, catalog_pdf(tmp_path / "dropped.pdf"))
    page.get_by_label("Maker").fill("Acme")
    page.keyboard.press("Enter")
    sees(".account", "Added raw/acme-gears/catalog.pdf")
    page.get_by_role("link", name="Settle its 2 open items").click()

    sees("#case .sheet .suspect", "Vorlak")
    page.locator("#case .paper canvas + i").wait_for()
    page.get_by_role("button", name="rated torque", exact=True).click()
    sees("#case .sheet .suspect", "9.20")
    page.keyboard.type("20.29\n")
    sees("#status", "9.20 → 0.29")
    sees("#case", "Nothing is open")
    page.keyboard.press("u")
    sees("#case .sheet .suspect", "9.20")
    page.get_by_role("button", name="Use 0.92").click()
    sees("#status", "9.20 → 0.92")
    page.locator("body[data-busy=false]").wait_for()

    power = "SELECT input_power_kw FROM ratings WHERE (size, ratio, input_rpm) = ('W50', 10, 900)"
    torque = "SELECT rated_torque_nm FROM reducers WHERE (size, ratio) = ('P90', 7)"
    found = [query(tmp_path, each) for each in (power, torque, "SELECT maker FROM catalogs")]
    assert found == [[(0.92,)], [(97,)], [("Acme",)]]
    assert "already running" in gearcat("review", "--no-browser", cwd=tmp_path).stderr

    # It ends in the midst of a refresh, and the decision that started that one is kept.
    page.get_by_role("link", name="Tables").click()
    page.locator(".made td:text-is('66')").click()
    page.get_by_role("button", name="Withhold").click()
    sees("#status", "Withheld")
    page.close()
    family = psutil.Process(server.pid).children(recursive=True)
    server.send_signal(signal.SIGTERM)
    assert server.wait(60) == 0 and "Traceback" not in server.stderr.read()
    assert survivors(family) == []
    assert "withhold = true" in (tmp_path / "raw/acme-gears/corrections.toml").read_text("utf-8")
