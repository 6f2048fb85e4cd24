"""`gearcat ui`, as a new user meets it."""

import os
import re
import shutil
import socket
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT, WORM_RATINGS, gearcat
from tests.tiny import survivors

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
PATIENCE = 120_000


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_the_ui_shows_a_refresh_and_ends_with_its_children(tmp_path):
    (tmp_path / "raw" / "acme").mkdir(parents=True)
    (tmp_path / "raw/acme/catalog.txt").write_text(WORM_RATINGS.replace("¦", "\t"), "utf-8")
    assert gearcat("refresh", cwd=tmp_path).returncode == 0
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "pipeline", "ui", "--port", str(port)]
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, cwd=tmp_path, env=env, stderr=subprocess.PIPE) as ui:
        try:
            assert any(b"Dagster is at" in line for line in ui.stderr)
            started = psutil.Process(ui.pid).children(recursive=True)
            look(f"http://127.0.0.1:{port}")
        finally:
            ui.terminate()
        messages = ui.communicate()[1]
    assert (ui.returncode, survivors(started, patience=0)) == (0, [])
    assert not re.search(b"Traceback|Supersession|Deprecation", messages)


def look(address):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())

        def find(text):
            expect(page.get_by_text(text).first).to_be_visible(timeout=PATIENCE)

        page.goto(f"{address}/locations/pipeline.definitions/jobs/refresh/runs", timeout=PATIENCE)
        find(re.compile("^Success$"))
        page.goto(f"{address}/assets/acme/tables", timeout=PATIENCE)
        find("withheld")
        page.goto(f"{address}/assets/acme/tables?view=checks&checkDetail=physics", timeout=PATIENCE)
        find(re.compile("^Failed$"))


def test_the_ui_says_when_its_port_is_taken(root):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = gearcat("ui", "--workspace", root, "--port", taken.getsockname()[1])
    assert result.returncode == 1
    assert "--port" in result.stderr
