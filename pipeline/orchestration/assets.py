"""The Dagster assets: three for each folder in raw/, and a last one that publishes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import dagster as dg

from pipeline.errors import GearcatError
from pipeline.orchestration.lifeline import ending_with
from pipeline.records import digest
from pipeline.stages.cache import CatalogCache, Summary
from pipeline.stages.catalog import run_stage
from pipeline.stages.families import CHECKS
from pipeline.stages.faults import cannot_write, unexpected
from pipeline.stages.fingerprint import STAGES
from pipeline.stages.summary import failures, printable, warnings
from pipeline.workspace import Workspace

JOB = "refresh"
WAREHOUSE = "warehouse"
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
"""A run's events are in the record, and need not be printed too."""

CATALOG = "catalog"
"""In the metadata of a failure that is one catalog's, and does not end the refresh."""

_DESCRIPTIONS = {
    "cells": "The document's tables of cells.",
    "facts": "Each value with its meaning.",
    "tables": "The checked and validated tables.",
}


def asset_key(catalog_id: str, stage: str) -> dg.AssetKey:
    """A stage's asset. Dagster allows few characters, so an id that they would blur gets a hash."""
    name = re.sub(r"[^A-Za-z0-9]", "_", catalog_id)[:60]
    is_plain = re.fullmatch(r"[A-Za-z0-9-]{1,60}", catalog_id)
    return dg.AssetKey([name if is_plain else f"{name}_{digest(catalog_id)[:8]}", stage])


def catalog_assets(
    workspace: Workspace, stages: Mapping[str, Sequence[str]]
) -> list[dg.AssetsDefinition]:
    """The assets of these stages of these catalogs."""
    return [_stage_asset(workspace, name, stage) for name in stages for stage in stages[name]]


def _stage_asset(workspace: Workspace, catalog_id: str, stage: str) -> dg.AssetsDefinition:
    key = asset_key(catalog_id, stage)
    checks = CHECKS if stage == STAGES[-1] else ()

    @dg.asset(
        key=key,
        group_name=key.path[0],
        description=_DESCRIPTIONS[stage],
        deps=[asset_key(catalog_id, before) for before in STAGES[: STAGES.index(stage)][-1:]],
        check_specs=[dg.AssetCheckSpec(name, asset=key) for name in checks],
    )
    def step(context: dg.AssetExecutionContext) -> dg.MaterializeResult:  # type: ignore[type-arg]
        with _running(workspace, context):
            is_reused = CatalogCache.now(workspace, catalog_id).is_made(stage)
            summary = run_stage(workspace, catalog_id, stage)[1]
        if "error" in summary:
            raise dg.Failure(printable(summary["error"]), {CATALOG: printable(catalog_id)})
        return dg.MaterializeResult(
            metadata=_counts(summary) | {"reused": is_reused},
            check_results=[_check_result(name, summary["checks"][name]) for name in checks],
        )

    return step


def _counts(summary: Summary) -> dict[str, int | str]:
    return {name: value for name, value in summary.items() if isinstance(value, int | str)}


def _check_result(name: str, found: Summary) -> dg.AssetCheckResult:
    """No check blocks: a finding withholds its value, and is no reason to hold the rest back."""
    return dg.AssetCheckResult(
        check_name=name,
        passed=not found["errors"],
        metadata=found | {"worst": dg.MetadataValue.json(found["worst"])},
    )


def warehouse_asset(
    workspace: Workspace, catalog_ids: Sequence[str], accept_loss: bool = False
) -> dg.AssetsDefinition:
    """The asset that publishes."""

    @dg.asset(
        key=WAREHOUSE,
        group_name=WAREHOUSE,
        deps=[asset_key(name, STAGES[-1]) for name in catalog_ids],
        check_specs=[dg.AssetCheckSpec("every_catalog_refreshed", asset=WAREHOUSE)],
    )
    def warehouse(context: dg.AssetExecutionContext) -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The DuckDB file, the parquet files and the reports."""
        from pipeline.stages.publication import publish_stage

        with _running(workspace, context):
            for catalog_id in workspace.catalog_ids():
                _catch_up(context, CatalogCache.now(workspace, catalog_id))
            outcome = publish_stage(workspace, accept_loss)
        problems = list(map(printable, failures(outcome, strict=False)))
        whole = dg.AssetCheckResult(
            passed=not problems, metadata={"problems": dg.MetadataValue.json(problems)}
        )
        totals = {
            name: sum(summary.get(name, 0) for summary in outcome.catalogs.values())
            for name in ("reducers", "values", "withheld", "errors", "warnings")
        }
        metadata = {
            "catalogs": len(outcome.catalogs),
            **totals,
            "notices": dg.MetadataValue.json(list(map(printable, warnings(outcome)))),
            "report": dg.MetadataValue.path(workspace.reports / "index.html"),
        }
        return dg.MaterializeResult(metadata=metadata, check_results=[whole])

    return warehouse


def _catch_up(context: dg.AssetExecutionContext, catalog: CatalogCache) -> None:
    """Make, and record, a catalog that came or changed after the run was planned."""
    for stage in [] if catalog.has_ended() else catalog.stages_to_run():
        summary = run_stage(catalog.workspace, catalog.catalog_id, stage)[1]
        if "error" in summary:
            return
        key = asset_key(catalog.catalog_id, stage)
        context.log_event(dg.AssetMaterialization(key, metadata=_counts(summary)))
        for name, found in summary.get("checks", {}).items():
            result = _check_result(name, found)
            context.instance.report_runless_asset_event(
                dg.AssetCheckEvaluation(key, name, result.passed, result.metadata)
            )


@contextmanager
def _running(workspace: Workspace, context: dg.AssetExecutionContext) -> Iterator[None]:
    """What stops the whole refresh fails the step, with a message that is fit for the user."""
    try:
        with ending_with(workspace, context.run.tags):
            yield
    except GearcatError as error:
        raise dg.Failure(str(error)) from error
    except OSError as error:
        raise dg.Failure(str(cannot_write(workspace.cache, error))) from error
    except Exception as error:
        raise dg.Failure(unexpected(error, workspace.cache, "the warehouse")) from error
