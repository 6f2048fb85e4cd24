"""Output to a pipe whose encoding lacks some characters, as on Windows."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT


def run(folder, encoding, *arguments):
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": encoding}
    command = [sys.executable, "-m", "pipeline", *arguments]
    return subprocess.check_output(command, cwd=folder, env=env).decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp932"])
def test_nothing_fails_and_json_loses_nothing(refreshed, db, encoding):
    found = json.loads(run(refreshed, encoding, "findings", "--format", "json"))
    stored = dict(db.sql("SELECT finding_id, message FROM findings").fetchall())
    assert all(each["message"] == stored[each["finding_id"]] for each in found)
    assert not "".join(each["message"] for each in found).isascii()
    assert "kamo-ball" in run(refreshed, encoding, "findings")
    duty = ("--input-rpm", "1500", "--output-rpm", "50", "--torque", "100")
    assert "margin" in run(refreshed, encoding, "select", *duty)
