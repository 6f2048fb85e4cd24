import shutil

import duckdb
import pytest
from filelock import FileLock
from hypothesis import settings

from tests.support import gearcat, make_workspace

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def refreshed(tmp_path_factory, worker_id):
    """The five bundled catalogs, refreshed once for all tests. Copy it before changing it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "refreshed"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            result = gearcat("refresh", "--workspace", make_workspace(folder))
            assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="session")
def db(refreshed):
    """That workspace's database, read-only."""
    with duckdb.connect(refreshed / "warehouse" / "gearcat.duckdb", read_only=True) as connection:
        yield connection


@pytest.fixture(scope="session")
def tiny_original(tmp_path_factory):
    from tests.tiny import publish, write_catalog

    root = tmp_path_factory.mktemp("tiny")
    write_catalog(root, "a")
    write_catalog(root, "b", torque=200)
    publish(root)
    return root


@pytest.fixture
def root(tiny_original, tmp_path):
    """A copy of a refreshed workspace with the catalogs a and b, at an awkward path."""
    return shutil.copytree(tiny_original, tmp_path / 'it\'s "減速機" [x]*? %41 k=v')


@pytest.fixture(scope="session")
def first_edition(tmp_path_factory):
    from tests.corrections.desk import CATALOG, Desk

    desk = Desk(tmp_path_factory.mktemp("first-edition"))
    desk.document.parent.mkdir(parents=True)
    desk.document.write_text(CATALOG.replace("¦", "\t"), "utf-8")
    desk.refresh()
    return desk.space.root


@pytest.fixture
def desk(first_edition, tmp_path, capsys, monkeypatch):
    """A steward's desk, with a copy of that refreshed workspace."""
    from tests.corrections.desk import Desk

    return Desk(shutil.copytree(first_edition, tmp_path / "workspace"), capsys, monkeypatch)
