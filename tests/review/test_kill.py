"""The command is killed while decisions arrive, and started again."""

import json
import os
import random
import re
import subprocess
import sys
import threading
import time
import tomllib
from contextlib import contextmanager, suppress
from http.client import HTTPException
from urllib.request import ProxyHandler, Request, build_opener

import lxml.html
import psutil
import pytest

from tests.review.bench import write
from tests.support import ROOT
from tests.tiny import query, survivors

pytestmark = pytest.mark.slow

KILLS = 2
# Each torque has a letter O for its last nought.
ROWS = [f"G{size}¦{ratio}¦{size}O" for size in range(100, 160) for ratio in (5, 7, 10, 15, 20)]


@contextmanager
def workbench(root):
    """The server and a way to ask it, once its first refresh has ended."""
    command = [sys.executable, "-m", "pipeline", "review", "--port", "0", "--no-browser"]
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, cwd=root, env=env, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline())[0]

            def ask(path, body=None, **headers):
                request = Request(address + path, body, headers)
                with build_opener(ProxyHandler({})).open(request, timeout=300) as reply:
                    return reply.read()

            while json.loads(ask("/status"))["busy"]:
                time.sleep(0.2)
            yield server, ask
        finally:
            server.terminate()


def settle_the_first(ask, reason):
    page = lxml.html.fromstring(ask("/"))
    [form], [token] = page.xpath("//form[@data-to]"), page.xpath("//meta[@name='token']/@content")
    fields = {name: form.get(f"data-{name}") for name in ("catalog", "version", "id", "stamp")}
    body = json.dumps(fields | {"way": 0, "reason": reason}).encode()
    ask("/settle", body, **{"X-Gearcat-Token": token})


def test_each_confirmed_decision_outlives_a_kill_and_is_published_by_the_next_start(tmp_path):
    write(tmp_path, "long", "\n".join(["Size¦Ratio¦Rated torque (Nm)", *ROWS]))
    chance, confirmed, orphans = random.Random(1), [], []

    def kill(server):
        orphans.extend(psutil.Process(server.pid).children(recursive=True))
        server.kill()

    for _ in range(KILLS):
        with workbench(tmp_path) as (server, ask):
            timer = threading.Timer(chance.uniform(0, 1.5), kill, [server])
            with suppress(OSError, HTTPException):
                while True:
                    settle_the_first(ask, reason := f"decision {len(confirmed)}")
                    confirmed.append(reason)
                    if timer.ident is None:
                        timer.start()
            assert server.wait(60) == -9
        entries = tomllib.loads((tmp_path / "raw/long/corrections.toml").read_text("utf-8"))
        assert {entry["reason"] for entry in entries["correction"]} >= {*confirmed}

    with workbench(tmp_path):
        published = query(
            tmp_path, "SELECT correction_reason FROM facts WHERE status = 'corrected'"
        )
    assert {reason for (reason,) in published} >= {*confirmed}
    assert survivors(orphans) == []
