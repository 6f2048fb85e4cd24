"""Dagster's entry point: `dagster dev -m pipeline.definitions` in a workspace."""

import os
from pathlib import Path

import dagster as dg

from pipeline.orchestration.assets import JOB, build_assets
from pipeline.orchestration.sensor import raw_sensor
from pipeline.workspace import WORKSPACE_VARIABLE, Workspace


@dg.definitions
def defs() -> dg.Definitions:
    """The definitions for the workspace that the environment names, or the current folder."""
    workspace = Workspace.open(Path(os.environ.get(WORKSPACE_VARIABLE, ".")))
    catalog_ids = workspace.catalog_ids()
    job = dg.define_asset_job(
        JOB,
        description="Read, check and publish every catalog.",
        config={"loggers": {"console": {"config": {"log_level": "WARNING"}}}},
    )
    return dg.Definitions(
        assets=build_assets(workspace, catalog_ids),
        jobs=[job],
        sensors=[raw_sensor(workspace, catalog_ids)],
        # A process for each step takes longer to start than most steps take.
        executor=dg.in_process_executor,
    )
