import shutil

import pytest

from tests.review.bench import RATINGS, UNNAMED, Bench, write
from tests.tiny import publish


@pytest.fixture(scope="session")
def untouched(tmp_path_factory):
    root = tmp_path_factory.mktemp("bench")
    write(root, "worm", RATINGS)
    write(root, "planet", UNNAMED)
    (root / "raw/planet/profile.toml").write_text("# From the trade fair.\nformat = 1\n")
    return root, publish(root)


@pytest.fixture
def bench(untouched, tmp_path):
    """A workbench on a copy of a workspace with one question and two misprints."""
    root, outcome = untouched
    return Bench(shutil.copytree(root, tmp_path / "workspace"), outcome)
