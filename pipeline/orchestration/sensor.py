"""The Dagster sensor that refreshes when raw/ changes."""

import json
from contextlib import suppress

import dagster as dg

from pipeline.orchestration.assets import JOB, WAREHOUSE, asset_name
from pipeline.stages import fingerprint, receipt
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import Workspace

_SECONDS = 5
_UNDER_WAY = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.QUEUED]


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
        if context.instance.get_runs_count(dg.RunsFilter(job_name=JOB, statuses=_UNDER_WAY)):
            return dg.SkipReason("A refresh is under way.")
        context.update_cursor(json.dumps([now, now]))
        catalogs = [CatalogCache.now(workspace, each) for each in workspace.catalog_ids()]
        if receipt.standing_outcome(workspace, catalogs):
            return dg.SkipReason("The warehouse is up to date.")
        # A catalog that has no assets yet is made by the warehouse's own step.
        stale = [each.catalog_id for each in catalogs if not each.is_current()]
        groups = [asset_name(name) for name in stale if name in known]
        keys = [dg.AssetKey([group, stage]) for group in groups for stage in fingerprint.STAGES]
        return dg.RunRequest(asset_selection=[*keys, dg.AssetKey(WAREHOUSE)])

    return raw_changed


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
