"""What tests in several folders need: the bundled catalogs, small tables, and the command."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile, load_profile
from pipeline.read import read_document
from pipeline.read.text import read_text

ROOT = Path(__file__).parents[1]
RAW = ROOT / "raw"
SHARED = ROOT.parent / "shared"
CATALOGS = ["kamo-ball", "makishinko-ma", "makishinko-s", "nidec-flexwave", "sumitomo-ib-p2"]

# P = n·T / (9550·i·η) holds everywhere but at W50, ratio 10, 900 rpm: 0.92 kW is printed as 9.20.
WORM_RATINGS = """\
Size¦Ratio¦n1 [rpm]¦T2 [Nm]¦P1 [kW]¦η [%]
W50¦10¦1800¦66¦1.43¦87
W50¦10¦1400¦72¦1.23¦86
W50¦10¦900¦82¦9.20¦84
W50¦10¦500¦94¦0.60¦82
W50¦20¦1800¦68¦0.80¦80
W50¦20¦1400¦73¦0.68¦79
W50¦20¦900¦81¦0.50¦76
W50¦20¦500¦92¦0.33¦73
W63¦10¦1800¦120¦2.57¦88
W63¦10¦1400¦130¦2.19¦87
W63¦10¦900¦148¦1.64¦85
W63¦10¦500¦170¦1.07¦83
W63¦20¦1800¦124¦1.43¦82
W63¦20¦1400¦133¦1.20¦81
W63¦20¦900¦148¦0.89¦78
W63¦20¦500¦168¦0.59¦75"""

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside documents are absent")


def gearcat(*arguments, cwd=None, env=None):
    """Run the command as a user would."""
    return subprocess.run(
        [sys.executable, "-m", "pipeline", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | (env or {}),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def make_workspace(folder, catalogs=CATALOGS):
    """A workspace with some of the bundled catalogs, not yet refreshed."""
    (folder / "raw").mkdir(parents=True, exist_ok=True)
    for catalog_id in catalogs:
        shutil.copytree(RAW / catalog_id, folder / "raw" / catalog_id)
    return folder


def catalog_text(catalog_id):
    """The text of a bundled catalog."""
    return (RAW / catalog_id / "catalog.txt").read_text("utf-8")


@cache
def bundled(catalog_id):
    """A bundled catalog, interpreted. It is shared between tests: do not change it."""
    document = read_document(RAW / catalog_id / "catalog.txt")
    return interpret(catalog_id, document, load_profile(RAW / catalog_id / "profile.toml"))


def interpret_edition(catalog_id, text):
    """Another text, interpreted with a bundled catalog's profile."""
    profile = load_profile(RAW / catalog_id / "profile.toml")
    return interpret(catalog_id, read_text(text.encode()), profile)


def interpret_text(text, **profile):
    """A small document, interpreted. `¦` stands for a tab."""
    lines = "\n".join(line.strip(" ") for line in text.split("\n")).replace("¦", "\t")
    return interpret("test", read_text(lines.encode()), Profile.model_validate(profile))
