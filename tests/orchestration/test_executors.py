"""The same tables from each executor, locale and hash seed."""

import os
import shutil
import subprocess
import sys
import time

import psutil
import pytest

from pipeline.orchestration import record
from pipeline.workspace import Workspace
from tests.support import ROOT, gearcat
from tests.tiny import survivors, tables, write_catalog


def refreshed_anew(root, *flags, env=None):
    for name in (".gearcat", "warehouse"):
        shutil.rmtree(root / name)
    result = gearcat("refresh", "--workspace", root, *flags, env=env)
    assert result.returncode == 0, result.stderr
    assert "[2/2]" in result.stderr
    assert "DEBUG" not in result.stderr
    return tables(root)


@pytest.mark.slow
def test_multiprocess_in_another_locale_and_hash_seed(root):
    expected = tables(root)
    env = {"LC_ALL": "C", "PYTHONHASHSEED": "7"}
    assert refreshed_anew(root, "--executor", "multiprocess", env=env) == expected


# A step that says where it runs, and never ends.
STUCK = """
import os, time
from pipeline.stages import catalog
def stuck(_, __, folder):
    (folder / "../../../../pid.new").write_text(str(os.getpid()))
    (folder / "../../../../pid.new").rename(folder / "../../../../pid")
    time.sleep(600)
catalog._WORK["cells"] = stuck
if __name__ == "__main__":
    from pipeline.cli import main
    main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.slow
def test_a_step_does_not_outlive_a_killed_refresh_and_its_run_is_closed(root, tmp_path):
    write_catalog(root, "a", torque=110)
    (tmp_path / "stuck.py").write_text(STUCK)
    command = [sys.executable, tmp_path / "stuck.py", "refresh", "--workers", "2"]
    with subprocess.Popen(command, cwd=root, env=os.environ | {"PYTHONPATH": str(ROOT)}) as refresh:
        while not (root / "pid").exists() and refresh.poll() is None:
            time.sleep(0.1)
        started = psutil.Process(refresh.pid).children(recursive=True)
        refresh.kill()
    assert int((root / "pid").read_text()) in [process.pid for process in started]
    assert survivors(started) == []

    workspace = Workspace(root)
    with record.open_record(workspace) as instance:
        record.close_abandoned(workspace, instance)
        assert [run.status.value for run in instance.get_runs()] == ["FAILURE"]


@pytest.mark.slow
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
