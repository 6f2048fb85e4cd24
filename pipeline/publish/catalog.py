"""One catalog's facts to its checked and validated parquet files."""

from collections import Counter
from pathlib import Path
from typing import Any

from pipeline import handover
from pipeline.check import FAMILIES, mark_facts, run_checks
from pipeline.interpret.profile import load_profile
from pipeline.publish.validate import require_valid, validated_tables
from pipeline.records import Fact, Finding, SourceCell, SourceTable, digest, numbered
from pipeline.workspace import Workspace
from schemas import TABLES

_WORST = 10


def build_tables(
    workspace: Workspace, catalog_id: str, source: Path, before: dict[str, Any], folder: Path
) -> dict[str, Any]:
    """Check the facts in `source`, write a file for each table in `folder`, and sum them up.

    `before` is the summary of the earlier stages.
    """
    profile = load_profile(workspace.profile(catalog_id))
    facts = handover.read_records(source / "facts.parquet", Fact)
    for fact in facts:
        fact.printed_value = fact.value
    findings = handover.read_records(source / "findings.parquet", Finding)
    findings += run_checks(facts)
    mark_facts(facts, findings)
    frames, refused = validated_tables(catalog_id, facts, profile, before["gear_type"])
    findings += refused
    ids = numbered(digest(catalog_id, finding.finding_id) for finding in findings)
    for finding, finding_id in zip(findings, ids, strict=True):
        finding.finding_id = finding_id
    rows: dict[str, list[Any]] = {
        "catalogs": [before | {"catalog_id": catalog_id, "maker": profile.maker or catalog_id}],
        "source_tables": handover.read_records(source / "source_tables.parquet", SourceTable),
        "cells": handover.read_records(source / "cells.parquet", SourceCell),
        "facts": facts,
        "findings": findings,
    }
    frames |= {
        name: model.frame(rows.get(name, []))
        for name, model in TABLES.items()
        if name not in frames
    }
    require_valid(frames, list(rows))
    for name, frame in frames.items():
        frame.to_parquet(folder / f"{name}.parquet", index=False)
    severities = Counter(finding.severity for finding in findings)
    return {
        "values": sum(fact.value is not None for fact in facts),
        "withheld": sum(fact.status == "withheld" for fact in facts),
        "errors": severities["error"],
        "warnings": severities["warning"],
        "checks": _by_family(findings),
    }


def _by_family(findings: list[Finding]) -> dict[str, dict[str, Any]]:
    result = {}
    for family, names in (FAMILIES | {"schema": ("schema",)}).items():
        own = [f for f in findings if f.check_name in names and f.severity != "info"]
        own.sort(key=lambda finding: finding.severity)
        result[family] = {
            "errors": sum(finding.severity == "error" for finding in own),
            "warnings": sum(finding.severity == "warning" for finding in own),
            "worst": [f"{f.line}:{f.col} {f.message}" for f in own[:_WORST]],
        }
    return result
