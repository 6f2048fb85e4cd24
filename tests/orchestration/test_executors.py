"""The same tables from each executor, locale and hash seed."""

import shutil
import time

import pytest

from pipeline.orchestration.ahead import working_ahead
from pipeline.stages import cache
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import Workspace
from tests.support import gearcat
from tests.tiny import tables


def refreshed_anew(root, *flags, env=None):
    for name in (".gearcat", "warehouse"):
        shutil.rmtree(root / name)
    result = gearcat("refresh", "--workspace", root, *flags, env=env)
    assert result.returncode == 0, result.stderr
    assert "[2/2]" in result.stderr
    assert "DEBUG" not in result.stderr
    return tables(root)


def test_multiprocess_in_another_locale_and_hash_seed(root):
    expected = tables(root)
    env = {"LC_ALL": "C", "PYTHONHASHSEED": "7"}
    assert refreshed_anew(root, "--executor", "multiprocess", env=env) == expected


@pytest.mark.parametrize("workers", [1, 2])
def test_in_process_with_and_without_work_ahead(root, workers):
    expected = tables(root)
    assert refreshed_anew(root, "--workers", workers) == expected


def test_work_ahead_fills_the_cache_and_passes_over_a_catalog_that_is_being_made(root):
    shutil.rmtree(root / ".gearcat")
    workspace = Workspace.open(root)
    free, busy = (CatalogCache.now(workspace, name) for name in "ab")
    with cache.lock(workspace, busy.name), working_ahead(workspace, [["a", "b"]]):
        deadline = time.monotonic() + 120
        while not free.is_current() and time.monotonic() < deadline:
            time.sleep(0.1)
    assert (free.is_current(), busy.is_stored("cells")) == (True, False)


def test_a_dask_scheduler_with_two_workers(root, tmp_path):
    pytest.importorskip("dagster_dask")
    import distributed

    expected = tables(root)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=tmp_path / "dask",
    ) as cluster:
        flags = ("--executor", "dask", "--scheduler", cluster.scheduler_address)
        assert refreshed_anew(root, *flags, env={"DAGSTER_HOME": ""}) == expected
        steps = {task.key.split(".")[-1] for task in cluster.scheduler.transition_log}
    assert {"a__cells", "b__tables", "warehouse"} <= steps


@pytest.mark.parametrize("flags", [(), ("--executor", "dask", "--workers", "2")])
def test_flags_that_do_not_go_with_a_scheduler_are_wrong_usage(root, flags):
    result = gearcat("refresh", "--workspace", root, "--scheduler", "tcp://127.0.0.1:1", *flags)
    assert result.returncode == 2
    assert "--scheduler" in result.stderr
