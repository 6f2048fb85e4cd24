"""What Dagster's UI loads: the assets and the sensors."""

import dagster as dg

from pipeline.definitions import defs
from pipeline.orchestration.definitions import build_definitions
from pipeline.orchestration.sensor import raw_sensor
from pipeline.workspace import WORKSPACE_VARIABLE, Workspace
from tests.tiny import torques, write_catalog


def test_the_definitions_have_a_group_for_each_catalog(root, monkeypatch):
    monkeypatch.setenv(WORKSPACE_VARIABLE, str(root))
    definitions = defs()
    dg.Definitions.validate_loadable(definitions)
    keys = {key.to_user_string() for key in definitions.resolve_all_asset_keys()}
    assert keys == {f"{c}/{s}" for c in "ab" for s in ("cells", "facts", "tables")} | {"warehouse"}


def test_the_sensor_asks_once_for_what_changed_when_it_has_settled(root):
    sensor = raw_sensor(Workspace(root), ["a", "b"])
    with dg.build_sensor_context(instance=dg.DagsterInstance.ephemeral()) as context:
        assert not any(isinstance(sensor(context), dg.RunRequest) for _ in range(3))
        write_catalog(root, "a", torque=110)
        write_catalog(root, "new")
        early, settled, later = (sensor(context) for _ in range(3))
    assert isinstance(early, dg.SkipReason) and isinstance(later, dg.SkipReason)
    keys = [key.to_user_string() for key in settled.asset_selection]
    assert keys == ["a/cells", "a/facts", "a/tables", "warehouse"]


def test_after_a_catalog_has_failed_a_sensor_has_the_others_published(root):
    (root / "raw" / "a" / "catalog.txt").write_bytes(b"")
    write_catalog(root, "b", torque=210)
    definitions = build_definitions(Workspace(root))
    job, instance = definitions.resolve_job_def("refresh"), dg.DagsterInstance.ephemeral()
    failed = job.execute_in_process(instance=instance, raise_on_error=False)
    context = dg.build_run_status_sensor_context(
        "catalog_failed", failed.get_run_failure_event(), instance, failed.dagster_run
    )
    request = definitions.resolve_sensor_def("catalog_failed")(context.for_run_failure())
    write_catalog(root, "late", torque=300)
    result = job.execute_in_process(asset_selection=request.asset_selection)
    assert torques(root) == {"a": 100, "b": 210, "late": 300}
    made = [event.asset_key.to_user_string() for event in result.get_asset_materialization_events()]
    assert made == ["late/cells", "late/facts", "late/tables", "warehouse"]
