"""What Dagster's record says of a refresh."""

import gc

import dagster as dg
import pytest

from pipeline.orchestration import record
from pipeline.orchestration.refresh import Options, run_refresh
from pipeline.workspace import Workspace
from tests.tiny import query, states, torques, write_catalog

EVENTS = dg.DagsterEventType


@pytest.fixture
def refresh(root):
    usual = gc.get_threshold()
    yield lambda: run_refresh(Workspace(root), Options(), print)
    gc.set_threshold(*usual)


def runs(root):
    """Each run's events, the oldest run first."""
    with record.open_record(Workspace(root)) as instance:
        logs = [instance.all_logs(run_id) for run_id in reversed(instance.get_run_ids())]
    return [[entry.dagster_event for entry in log if entry.dagster_event] for log in logs]


def data(events, kind):
    return [event.event_specific_data for event in events if event.event_type == kind]


def made(events):
    found = [each.materialization for each in data(events, EVENTS.ASSET_MATERIALIZATION)]
    return {
        each.asset_key.to_user_string(): {name: v.value for name, v in each.metadata.items()}
        for each in found
    }


def test_a_failed_catalog_is_red_and_every_error_fails_a_check(root, refresh):
    (root / "raw" / "a" / "catalog.txt").unlink()
    (root / "raw" / "a" / "catalog.pdf").write_bytes(b"%PDF-1.7 cut short")
    with (write_catalog(root, "b", torque=210) / "catalog.txt").open("a") as file:
        file.write("120\t10\t-290\t6000\n130\t10\t300\t6000\t17\t4\n")
    assert states(refresh()) == {"a": "kept", "b": "published"}
    assert torques(root) == {"a": 100, "b": 210}

    first, second = runs(root)
    assert set(made(first)) == {"b/cells", "b/facts", "b/tables"}
    [failure] = data(first, EVENTS.STEP_FAILURE)
    assert "catalog.pdf" in failure.user_failure_data.description
    assert set(made(second)) == {"warehouse"}
    assert [check.passed for check in data(second, EVENTS.ASSET_CHECK_EVALUATION)] == [False]

    [(errors,)] = query(root, "SELECT count(*) FROM findings WHERE severity = 'error'")
    failed = [check for check in data(first, EVENTS.ASSET_CHECK_EVALUATION) if not check.passed]
    assert sum(check.metadata["errors"].value for check in failed) == errors > 1
    assert made(first)["b/tables"]["errors"] == errors


@pytest.mark.slow
def test_a_run_holds_the_stages_that_ran_and_old_runs_go(root, refresh, monkeypatch):
    monkeypatch.setattr(record, "KEPT_RUNS", 1)
    for number in range(4):
        (root / "raw" / "a" / "corrections.toml").write_text(f"# {number}")
        refresh()
        if number == 1:
            files = (root / ".gearcat" / "dagster").glob("history/runs/*-*.db")
            max(files, key=lambda file: file.stat().st_mtime_ns).write_bytes(b"damaged" * 20)

    # The first run stays, as nothing has made b's assets since.
    first, _, last = map(made, runs(root))
    assert (first["b/cells"]["reused"], first["a/tables"]["reused"]) == (True, False)
    assert set(last) == {"a/tables", "warehouse"}
    assert last["warehouse"]["reducers"] == 16
    home = root / ".gearcat" / "dagster"
    assert len(list(home.glob("history/runs/*-*.db"))) == len(list(home.glob("storage/*"))) == 3


@pytest.mark.parametrize("name", ["plain", "[pattern]"])
def test_telemetry_is_off_at_any_path_and_after_damage(tmp_path, name):
    workspace = Workspace(tmp_path / name)
    (workspace.cache / "dagster" / "history").mkdir(parents=True)
    (workspace.cache / "dagster" / "history" / "runs.db").write_bytes(b"damaged" * 20)
    with record.open_record(workspace) as instance:
        assert not instance.telemetry_enabled
        assert instance.get_runs_count() == 0
