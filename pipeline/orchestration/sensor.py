"""The Dagster sensors: one refreshes when raw/ changes, one publishes after a catalog fails."""

import json
from contextlib import suppress
from typing import Any

import dagster as dg

from pipeline.orchestration import lifeline
from pipeline.orchestration.assets import JOB, WAREHOUSE, asset_key
from pipeline.orchestration.record import UNDER_WAY
from pipeline.stages import cache, fingerprint, receipt
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import Workspace

_SECONDS = 5


def raw_sensor(workspace: Workspace, known: list[str]) -> dg.SensorDefinition:
    """A sensor for definitions that have assets for the catalogs in `known`."""

    @dg.sensor(
        job_name=JOB,
        minimum_interval_seconds=_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def raw_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Refreshes when a document, profile or corrections file changes, comes or goes."""
        seen, handled = json.loads(context.cursor or "[null, null]")
        now = _glance(workspace)
        if now == handled:
            return dg.SkipReason("raw/ has not changed.")
        context.update_cursor(json.dumps([now, handled]))
        if now != seen:
            return dg.SkipReason("raw/ is changing. A file may still be half written.")
        if _is_refreshing(workspace, context.instance):
            return dg.SkipReason("A refresh is under way.")
        catalog_ids = workspace.catalog_ids()
        if catalog_ids != known and cache.is_locked(workspace, "ui"):
            return dg.SkipReason("`gearcat ui` is loading the assets of a new list of catalogs.")
        context.update_cursor(json.dumps([now, now]))
        catalogs = [CatalogCache.now(workspace, each) for each in catalog_ids]
        if receipt.standing_outcome(workspace, catalogs):
            return dg.SkipReason("The warehouse is up to date.")
        # Where nothing reloads the definitions, the warehouse's step catches up on a new catalog.
        keys = [
            asset_key(catalog.catalog_id, stage)
            for catalog in catalogs
            if catalog.catalog_id in known
            for stage in catalog.stages_to_run()
        ]
        return dg.RunRequest(asset_selection=[*keys, dg.AssetKey(WAREHOUSE)])

    return raw_changed


def failure_sensor(job: Any) -> dg.SensorDefinition:
    """A sensor that runs the last step of `job`, which Dagster gives up when an earlier fails."""

    @dg.run_failure_sensor(
        request_job=job,
        minimum_interval_seconds=_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def catalog_failed(context: dg.RunFailureSensorContext) -> dg.RunRequest | dg.SkipReason:
        """Publishes the other catalogs when one has failed."""
        run, key = context.dagster_run, dg.AssetKey(WAREHOUSE)
        failed = {event.step_key for event in context.get_step_failure_events()}
        was_to_publish = key in (run.asset_selection or [key]) and lifeline.TAG not in run.tags
        if was_to_publish and failed and WAREHOUSE not in failed:
            return dg.RunRequest(run_key=run.run_id, asset_selection=[key])
        return dg.SkipReason("No catalog kept this run from publishing.")

    return catalog_failed


def _is_refreshing(workspace: Workspace, instance: dg.DagsterInstance) -> bool:
    records = instance.get_run_records(dg.RunsFilter(job_name=JOB, statuses=UNDER_WAY))
    return cache.is_locked(workspace, "refresh") or any(
        lifeline.TAG not in record.dagster_run.tags for record in records
    )


def _glance(workspace: Workspace) -> str:
    """Names, sizes and times: cheap enough for every tick. Content is compared once these move."""
    catalog_ids = workspace.catalog_ids()
    entries = []
    for catalog_id in catalog_ids:
        with suppress(OSError):
            for path in sorted((workspace.raw / catalog_id).rglob("*")):
                with suppress(OSError):
                    status = path.stat()
                    entries.append(
                        (str(path), status.st_size, status.st_ctime_ns, status.st_mtime_ns)
                    )
    return fingerprint.combine(fingerprint.of_program(), catalog_ids, entries)
