"""The Dagster assets: three for each folder in raw/, and a last one that publishes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg

from pipeline.check import FAMILIES
from pipeline.errors import GearcatError
from pipeline.records import digest
from pipeline.stages.cache import Summary
from pipeline.stages.catalog import run_stage
from pipeline.stages.faults import cannot_write, unexpected
from pipeline.workspace import Workspace

JOB = "refresh"
WAREHOUSE = "warehouse"


def asset_name(catalog_id: str) -> str:
    """A catalog's id as Dagster allows it; an id that this would blur gets a hash."""
    name = re.sub(r"[^A-Za-z0-9]", "_", catalog_id)[:60]
    is_plain = re.fullmatch(r"[A-Za-z0-9-]{1,60}", catalog_id)
    return name if is_plain else f"{name}_{digest(catalog_id)[:8]}"


@contextmanager
def _failing_plainly(workspace: Workspace) -> Iterator[None]:
    """What stops the whole refresh fails the step, with a message that is fit for the user."""
    try:
        yield
    except GearcatError as error:
        raise dg.Failure(str(error)) from error
    except OSError as error:
        raise dg.Failure(str(cannot_write(workspace.cache, error))) from error
    except Exception as error:
        raise dg.Failure(unexpected(error, workspace.cache, "the warehouse")) from error


def _metadata(summary: Summary) -> dict[str, int | str]:
    return {name: value for name, value in summary.items() if isinstance(value, int | str)}


def catalog_assets(workspace: Workspace, catalog_id: str) -> list[dg.AssetsDefinition]:
    """A catalog's assets, in the order of its stages."""
    group = asset_name(catalog_id)
    families = [*FAMILIES, "schema"]

    def run(stage: str) -> Summary:
        with _failing_plainly(workspace):
            return run_stage(workspace, catalog_id, stage)[1]

    @dg.asset(
        key=[group, "cells"],
        group_name=group,
        check_specs=[dg.AssetCheckSpec("readable", asset=[group, "cells"])],
    )
    def cells() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The document's tables of cells."""
        summary = run("cells")
        readable = dg.AssetCheckResult(passed="error" not in summary, metadata=_metadata(summary))
        return dg.MaterializeResult(metadata=_metadata(summary), check_results=[readable])

    @dg.asset(key=[group, "facts"], group_name=group, deps=[cells])
    def facts() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """Each value with its meaning."""
        return dg.MaterializeResult(metadata=_metadata(run("facts")))

    @dg.asset(
        key=[group, "tables"],
        group_name=group,
        deps=[facts],
        check_specs=[dg.AssetCheckSpec(name, asset=[group, "tables"]) for name in families],
    )
    def tables() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The checked and validated tables."""
        summary = run("tables")
        results = list(_check_results(summary, families))
        return dg.MaterializeResult(metadata=_metadata(summary), check_results=results)

    return [cells, facts, tables]


def _check_results(summary: Summary, families: list[str]) -> Iterator[dg.AssetCheckResult]:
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


def build_assets(
    workspace: Workspace, catalog_ids: list[str], *, publish: bool = True, accept_loss: bool = False
) -> list[dg.AssetsDefinition]:
    """The assets of these catalogs. The warehouse holds all catalogs, whichever are named."""
    catalogs = [catalog_assets(workspace, each) for each in catalog_ids]

    @dg.asset(
        key=WAREHOUSE,
        group_name=WAREHOUSE,
        deps=[assets[-1] for assets in catalogs],
        check_specs=[dg.AssetCheckSpec("every_catalog_refreshed", asset=WAREHOUSE)],
    )
    def warehouse() -> dg.MaterializeResult:  # type: ignore[type-arg]
        """The DuckDB file, the parquet files and the reports."""
        from pipeline.stages.publication import publish_stage
        from pipeline.stages.summary import failures, warnings

        with _failing_plainly(workspace):
            outcome = publish_stage(workspace, accept_loss)
        problems = failures(outcome, strict=False)
        whole = dg.AssetCheckResult(
            passed=not problems, metadata={"problems": dg.MetadataValue.json(problems)}
        )
        metadata = {
            "catalogs": dg.MetadataValue.int(len(outcome.catalogs)),
            "warnings": dg.MetadataValue.json(warnings(outcome)),
            "report": dg.MetadataValue.path(workspace.reports / "index.html"),
        }
        return dg.MaterializeResult(metadata=metadata, check_results=[whole])

    return [*(asset for assets in catalogs for asset in assets), *([warehouse] if publish else [])]
