"""The report in headless Chromium, opened as a file."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.report.pages import MARKUP, with_markup
from tests.support import ROOT

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")

MISPRINT = ".finding[data-catalog=makishinko-s][data-at='762:13']"
IS_UNCOVERED = """cell => {
    const box = cell.getBoundingClientRect();
    return document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2) === cell;
}"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Opens a report, and fails the test if the page logs an error or asks for another file."""
    contexts, troubles = [], []

    def visit(path, suffix="", width=1280, **options):
        viewport = {"width": width, "height": 900}
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", troubles.append)
        page.on("console", lambda message: message.type == "error" and troubles.append(message))
        page.on("request", lambda r: r.is_navigation_request() or troubles.append(r))
        page.goto(path.as_uri() + suffix)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not troubles


@pytest.fixture
def index(refreshed):
    return refreshed / "reports" / "index.html"


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (380, "dark")])
def test_a_link_opens_a_finding_with_its_cell_and_headers_in_view(visit, index, db, width, scheme):
    query = "SELECT finding_id FROM findings WHERE printed = '2.21' AND line = 762"
    page = visit(index, f"#{db.execute(query).fetchone()[0]}", width, color_scheme=scheme)
    sheet = page.locator(f"{MISPRINT} .sheet")
    expect(sheet.locator(".suspect")).to_have_text("2.21")
    expect(sheet.locator("[data-line='762'] .witness").last).to_have_text("490")
    for cell in (".suspect", "thead td:text-is('300')", "[data-line='762'] td:text-is('15')"):
        assert sheet.locator(cell).evaluate(IS_UNCOVERED), cell
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    red = page.evaluate(r"+getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]")
    assert (red < 128) == (scheme == "dark")

    # The efficiency is printed in another table.
    page.locator(f"{MISPRINT} .evidence li", has_text="efficiency").locator("a").click()
    expect(sheet.locator(".witness")).to_have_text("70.0")
    page.get_by_role("button", name="Back to the finding's table").click()
    expect(sheet.locator(".suspect")).to_have_text("2.21")


def test_filters_narrow_the_list_and_outlast_a_reload(visit, index, db):
    page = visit(index)
    shown = page.locator(".finding:not([hidden])")
    query = "SELECT count(*) FROM findings WHERE "
    expect(shown).to_have_count(db.execute(query + "severity <> 'info'").fetchone()[0])
    page.locator("[data-filter][href*='makishinko-s&kind=error']").click()
    errors = db.execute(query + "severity = 'error' AND catalog_id = 'makishinko-s'").fetchone()[0]
    expect(shown).to_have_count(errors)
    page.keyboard.press("/")
    page.keyboard.type("POWER ７６２:13")
    expect(shown).to_have_count(1)
    page.reload()
    expect(shown).to_have_count(1)
    expect(page.locator(MISPRINT)).to_be_visible()
    page.get_by_role("searchbox").fill("power 62:13")
    expect(shown).to_have_count(0)
    page.get_by_role("searchbox").fill("no such (text")
    page.get_by_role("button", name="Show all findings").click()
    expect(shown).to_have_count(db.execute(query + "true").fetchone()[0])


def test_a_mark_on_a_curve_leads_to_its_finding_past_the_filters(visit, index):
    page = visit(index, "?catalog=kamo-ball")
    page.get_by_label("Quantity of S", exact=True).select_option("Input power, kW")
    page.get_by_label("Ratio or speed of S", exact=True).select_option("ratio 15")
    mark = page.locator(f".curve a[href='#{page.locator(MISPRINT).get_attribute('id')}']")
    # The page is laid out as it scrolls, and may move between a button's press and its release.
    mark.hover()
    mark.dispatch_event("click")
    expect(page.locator(f"{MISPRINT} .sheet .suspect")).to_be_in_viewport()


def test_the_keyboard_gives_a_command_that_a_shell_runs_as_typed(visit, small, tmp_path):
    folder = shutil.copytree(small, tmp_path / "workspace")
    permissions = ["clipboard-read", "clipboard-write"]
    page = visit(folder / "reports" / "index.html", "?catalog=typed", permissions=permissions)
    reason = 'it\'s "0.92"; $HOME `date` !! \\ 確認'
    page.keyboard.type("j2")
    page.keyboard.type("0,92\n")
    expect(page.locator(".copied")).to_have_count(0)
    page.keyboard.press("Control+a")
    page.keyboard.type("0.92")
    page.keyboard.press("Tab")
    page.keyboard.insert_text(reason)
    page.keyboard.press("Enter")
    expect(page.locator(".copied .hint")).to_contain_text("Copied")

    command = page.evaluate("navigator.clipboard.readText()")
    script = f'gearcat() {{ "$PYTHON" -m pipeline "$@"; }}\n{command}'
    env = os.environ | {"PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    subprocess.run(["sh", "-c", script], cwd=folder, env=env, check=True)
    [entry] = tomllib.loads((folder / "raw/typed/corrections.toml").read_text("utf-8"))[
        "correction"
    ]
    assert (entry["printed"], entry["value"], entry["reason"]) == ("9.20", 0.92, reason)


@pytest.mark.parametrize(
    ("reason", "shell", "quoted"),
    [
        ("it's right; 確認 & (seen)", None, '"it\'s right; 確認 & (seen)"'),
        ("it's $5 or ‘6’", "PowerShell", "'it''s $5 or ‘‘6’’'"),
        ('5" & %PATH% in C:\\', "cmd", '"5"" & "^%"PATH"^%" in C:\\\\"'),
    ],
)
def test_a_command_is_quoted_for_windows_shells_too(visit, small, reason, shell, quoted):
    page = visit(small / "reports" / "index.html", "?catalog=typed")
    page.keyboard.press("j")
    page.get_by_label("Reason").fill(reason)
    expect(page.locator(".shell")).to_be_visible(visible=bool(shell))
    if shell:
        page.locator(".shell select").select_option(shell)
    assert page.locator(".command code").inner_text().endswith(f" --reason {quoted}")


def test_markup_stays_text_once_the_script_has_built_the_tables(visit, small, tmp_path):
    page = visit(with_markup(small, tmp_path))
    page.keyboard.press("j")
    expect(page.locator(".sheet .suspect")).to_have_text(f"9.20{MARKUP}")
    page.locator("#tables .fold > summary").click()
    page.locator(".source > summary").first.click()
    expect(page.locator(".source td").first).to_have_text(f"Size{MARKUP}")
    expect(page.locator("#live")).to_have_count(0)


def test_a_link_to_a_finding_that_is_gone_says_so(visit, small):
    page = visit(small / "reports" / "index.html", "#0123456789ab")
    expect(page.get_by_text("It may have been settled")).to_be_in_viewport()


def test_with_no_script_the_commands_and_tables_are_still_there(visit, small):
    page = visit(small / "reports" / "index.html", java_script_enabled=False)
    finding = page.locator(".finding[data-catalog=typed]").first
    finding.locator("summary").click()
    expect(finding.locator("dd").first).to_contain_text("gearcat resolve")
    finding.get_by_role("link", name="source table").click()
    expect(page.locator("td[data-at='6:5']")).to_be_visible()
