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
