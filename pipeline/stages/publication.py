"""The last step of a refresh: decide what stands for each catalog, publish it, and report."""

from dataclasses import asdict
from pathlib import Path

import duckdb

from pipeline.errors import GearcatError
from pipeline.publish.increment import Contents
from pipeline.publish.loss import Counts, describe_loss
from pipeline.publish.warehouse import Build, building
from pipeline.report.write import write_reports
from pipeline.stages import cache, fingerprint, receipt
from pipeline.stages.cache import CatalogCache, Summary
from pipeline.stages.catalog import run_stage
from pipeline.stages.faults import cannot_write, unexpected
from pipeline.stages.receipt import Outcome
from pipeline.workspace import Workspace

_CONTENTS = "contents.json"


def publish_stage(workspace: Workspace, accept_loss: bool = False) -> Outcome:
    """Publish the catalogs that raw/ holds now, first making any stage that is out of date."""
    with cache.lock(workspace, "publish"):
        receipt.discard(workspace)
        results = [
            run_stage(workspace, name, "tables", retry=False) for name in workspace.catalog_ids()
        ]
        try:
            with building(workspace) as build:
                outcome, sources = _decide(build, results, accept_loss)
                contents = build.publish(sources, _earlier_contents(workspace))
        except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise cannot_write(workspace.warehouse, error) from error
        made_by = {"program": fingerprint.of_program()[1]}
        cache.write_sealed(workspace.cache / _CONTENTS, made_by | {"contents": asdict(contents)})
        outcome.report_error = _report(workspace, outcome)
        catalogs = [catalog for catalog, _ in results]
        cache.prune(workspace, catalogs)
        receipt.write(workspace, catalogs, outcome, contents.database)
        return outcome


def _earlier_contents(workspace: Workspace) -> Contents | None:
    stored = cache.read_sealed(workspace.cache / _CONTENTS)
    if stored and stored["program"] == fingerprint.of_program()[1]:
        return Contents(**stored["contents"])
    return None


def _decide(
    build: Build, results: list[tuple[CatalogCache, Summary]], accept_loss: bool
) -> tuple[Outcome, dict[str, Path]]:
    """Each catalog's state, and the folders of tables to publish."""
    old = build.published_counts()
    new = build.counts([each.folder("tables") for each, made in results if "error" not in made])
    outcome = Outcome({}, [build.previous.notice] if build.previous.notice else [])
    sources = {}
    for catalog, made in results:
        name = catalog.catalog_id
        summary = _judge(catalog, made, old.get(name), new.get(name, {}), accept_loss)
        if summary["state"] == "published":
            sources[name] = catalog.folder("tables")
        elif summary["state"] == "kept":
            sources[name] = build.last_good(name)
        if "accepted" in summary:
            outcome.notices.append(f"{name} lost {summary.pop('accepted')}, as accepted.")
        outcome.catalogs[name] = summary
    outcome.notices += [
        f"{name} is no longer in raw/, and has left the warehouse."
        for name in old
        if name not in outcome.catalogs
    ]
    return outcome, sources


def _judge(
    catalog: CatalogCache, made: Summary, old: Counts | None, new: Counts, accept_loss: bool
) -> Summary:
    if "error" in made:
        failed = {"state": "failed", "error": made["error"], "retry": made.get("retry", False)}
        if old is None:
            return failed
        # A fault of gearcat's or of the machine's is not a loss that a steward can mean to accept.
        if accept_loss and not failed["retry"]:
            return failed | {"accepted": "all its data"}
        cause = made["error"] if made["error"].endswith((".", "?")) else f"{made['error']}."
        error = f"{cause} Its last good data stays published until this is mended."
        way_out = "" if failed["retry"] else " (--accept-loss would remove the catalog instead.)"
        return failed | {"state": "kept", "error": error + way_out}
    counts = {name: value for name, value in made.items() if name != "checks"}
    published = counts | {"state": "published", "reducers": new.get("reducers", 0)}
    lost = describe_loss(old or {}, new)
    if not lost:
        return published
    if accept_loss:
        return published | {"accepted": lost}
    document = catalog.workspace.raw / catalog.catalog_id / made["document"]
    error = (
        f"{document}: this refresh would drop {lost}. Is the file cut short, or has its layout or "
        "profile changed? Its last good data stays published. If the loss is right, refresh with "
        "--accept-loss."
    )
    return {"state": "kept", "error": error, "lost": lost}


def _report(workspace: Workspace, outcome: Outcome) -> str | None:
    """Write the reports. The data is published by now, so a failure here takes nothing back."""
    try:
        write_reports(workspace, outcome.problems)
    except GearcatError as error:
        return str(error)
    except OSError as error:
        return f"The warehouse is published, but the reports are not: {error}"
    except Exception as error:
        return (
            f"The warehouse is published, but {unexpected(error, workspace.cache, 'the reports')}"
        )
    return None
