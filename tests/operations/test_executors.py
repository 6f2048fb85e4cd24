"""The same tables from each executor, locale and hash seed."""

import shutil

import pytest

from tests.operations.tiny import tables
from tests.support import gearcat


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


@pytest.mark.parametrize("flags", [("--scheduler", "tcp://127.0.0.1:1"), ("--workers", "2")])
def test_a_flag_of_another_executor_is_wrong_usage(root, flags):
    result = gearcat("refresh", "--workspace", root, *flags)
    assert result.returncode == 2
    assert "needs --executor" in result.stderr
