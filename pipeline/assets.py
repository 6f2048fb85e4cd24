"""The Dagster assets: three for each folder in raw/, and a last one that publishes."""

import re
from collections.abc import Iterator

import dagster as dg

from pipeline import stages
from pipeline.check import FAMILIES
from pipeline.records import digest
from pipeline.workspace import Workspace

JOB = "refresh"


def asset_name(catalog_id: str) -> str:
    """A catalog's id as Dagster allows it; an id that this would blur gets a hash."""
    name = re.sub(r"[^A-Za-z0-9]", "_", catalog_id)
    return (
        name if re.fullmatch(r"[A-Za-z0-9-]+", catalog_id) else f"{name}_{digest(catalog_id)[:6]}"
    )


def _metadata(summary: stages.Summary) -> dict[str, int | str]:
    return {name: value for name, value in summary.items() if isinstance(value, int | str)}


def _catalog_assets(workspace: Workspace, catalog_id: str) -> list[dg.AssetsDefinition]:
    group = asset_name(catalog_id)
    families = [*FAMILIES, "schema"]

    @dg.asset(
        key=[group, "cells"],
        group_name=group,
        check_specs=[dg.AssetCheckSpec("readable", asset=[group, "cells"])],
    )
    def cells() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The document's tables of cells."""
        summary = stages.read_stage(workspace, catalog_id)
        readable = dg.AssetCheckResult(passed="error" not in summary, metadata=_metadata(summary))
        return dg.MaterializeResult(metadata=_metadata(summary), check_results=[readable])

    @dg.asset(key=[group, "facts"], group_name=group, deps=[cells])
    def facts() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """Each value with its meaning."""
        return dg.MaterializeResult(
            metadata=_metadata(stages.interpret_stage(workspace, catalog_id))
        )

    @dg.asset(
        key=[group, "tables"],
        group_name=group,
        deps=[facts],
        check_specs=[dg.AssetCheckSpec(name, asset=[group, "tables"]) for name in families],
    )
    def tables() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The checked and validated tables."""
        summary = stages.validate_stage(workspace, catalog_id)
        results = list(_check_results(summary, families))
        return dg.MaterializeResult(metadata=_metadata(summary), check_results=results)

    return [cells, facts, tables]


def _check_results(summary: stages.Summary, families: list[str]) -> Iterator[dg.AssetCheckResult]:
    for family in families:
        if "error" in summary:
            yield dg.AssetCheckResult(check_name=family, passed=False, description=summary["error"])
            continue
        found = summary["checks"][family]
        # A finding withholds its value; it is no reason to hold the rest back.
        yield dg.AssetCheckResult(
            check_name=family,
            passed=not found["errors"],
            severity=dg.AssetCheckSeverity.WARN,
            metadata=found | {"worst": dg.MetadataValue.json(found["worst"])},
        )


def build_definitions(workspace: Workspace) -> dg.Definitions:
    """The assets and the job for the catalogs that a workspace holds now."""
    catalogs = [_catalog_assets(workspace, each) for each in workspace.catalog_ids()]

    @dg.asset(group_name="warehouse", deps=[assets[-1] for assets in catalogs])
    def warehouse() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The DuckDB file, the parquet files and the reports."""
        summaries = stages.publish_stage(workspace)
        failed = sum("error" in summary for summary in summaries.values())
        return dg.MaterializeResult(metadata={"catalogs": len(summaries), "unreadable": failed})

    return dg.Definitions(
        assets=[*(asset for assets in catalogs for asset in assets), warehouse],
        jobs=[dg.define_asset_job(JOB)],
    )
