"""What Dagster's web UI and daemon load for a workspace."""

import dagster as dg

from pipeline.orchestration.assets import JOB, QUIET, catalog_assets, warehouse_asset
from pipeline.orchestration.sensor import failure_sensor, raw_sensor
from pipeline.stages.fingerprint import STAGES
from pipeline.workspace import Workspace


def build_definitions(workspace: Workspace) -> dg.Definitions:
    """The assets of the catalogs that raw/ holds now, their job, and the sensors."""
    catalog_ids = workspace.catalog_ids()
    job = dg.define_asset_job(
        JOB,
        description="Read, check and publish every catalog.",
        config=QUIET,
    )
    return dg.Definitions(
        assets=[
            *catalog_assets(workspace, dict.fromkeys(catalog_ids, STAGES)),
            warehouse_asset(workspace, catalog_ids),
        ],
        jobs=[job],
        sensors=[raw_sensor(workspace, catalog_ids), failure_sensor(job)],
        # A process for each step takes longer to start than most steps take.
        executor=dg.in_process_executor,
    )
