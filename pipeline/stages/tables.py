"""One catalog's facts to its checked and validated parquet files."""

from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from pipeline.check import mark_facts, run_checks
from pipeline.corrections.apply import Corrections
from pipeline.corrections.match import STALE
from pipeline.corrections.moved.earlier import Earlier
from pipeline.interpret.profile import load_profile
from pipeline.publish.constants import unknown_constants
from pipeline.publish.validate import require_valid, validated_tables
from pipeline.records import Fact, Finding, SourceCell, digest, numbered
from pipeline.stages import handover
from pipeline.stages.families import by_family
from pipeline.workspace import Workspace
from schemas import PER_CATALOG, TABLES


def build_tables(
    workspace: Workspace, catalog_id: str, source: Path, before: dict[str, Any], folder: Path
) -> dict[str, Any]:
    """Correct and check the facts in `source`, write a file for each table, and sum them up.

    `before` is the summary of the earlier stages.
    """
    profile = load_profile(workspace.profile(catalog_id))
    corrections = Corrections(catalog_id, workspace.corrections(catalog_id))
    facts = handover.read_records(source / "facts.parquet", Fact)
    for fact in facts:
        fact.printed_value = fact.value
    cells = handover.read_records(source / "cells.parquet", SourceCell)

    findings = _Findings(catalog_id)
    findings.add(handover.read_records(source / "findings.parquet", Finding))
    earlier = Earlier(workspace.parquet, catalog_id, before["sha256"], facts, cells)
    corrections.apply(facts, findings, cells, earlier)
    findings.add(run_checks(facts, cells, before["gear_type"]))
    findings.add(list(unknown_constants(catalog_id, profile)))
    corrections.settle(facts, findings, earlier)
    mark_facts(facts, findings)
    about = before | {"catalog_id": catalog_id, "maker": profile.maker or catalog_id}
    sources = {
        "catalogs": TABLES["catalogs"].frame([about]),
        "source_tables": _handed_on(source, "source_tables"),
        "cells": TABLES["cells"].frame(cells)
        if corrections.supplies
        else _handed_on(source, "cells"),
        "readings": _handed_on(source, "readings"),
        "questions": _handed_on(source, "questions"),
    }
    gear_type = before["gear_type"]
    frames, refused = validated_tables(
        catalog_id, facts, profile, gear_type, findings, sources, corrections.insisted
    )
    findings.add(refused)
    findings.extend(corrections.report(refused))

    sources["findings"] = TABLES["findings"].frame(findings)
    frames |= sources
    empty = [name for name in PER_CATALOG if name not in frames]
    frames |= {name: TABLES[name].frame([]) for name in empty}
    require_valid(frames, list(sources))
    for name, frame in frames.items():
        frame.to_parquet(folder / f"{name}.parquet", index=False)
    severities = Counter(finding.severity for finding in findings)
    return {
        "values": sum(fact.value is not None for fact in facts),
        "withheld": sum(fact.status == "withheld" for fact in facts),
        "corrected": sum(fact.status == "corrected" for fact in facts),
        "stale": sum(finding.check_name == STALE for finding in findings),
        "errors": severities["error"],
        "warnings": severities["warning"],
        "checks": by_family(findings),
    }


class _Findings(list[Finding]):
    """A catalog's findings. Each gets its published id at once, as corrections name it so."""

    def __init__(self, catalog_id: str) -> None:
        super().__init__()
        self._catalog_id = catalog_id
        self._ids: list[str] = []

    def add(self, findings: list[Finding]) -> None:
        """Take in more findings."""
        self._ids += [digest(self._catalog_id, finding.finding_id) for finding in findings]
        for finding, finding_id in zip(findings, numbered(self._ids)[len(self) :], strict=True):
            finding.finding_id = finding_id
        self.extend(findings)


def _handed_on(source: Path, name: str) -> pd.DataFrame:
    """A table that is published as the interpreter left it."""
    return TABLES[name].frame_of(handover.read_table(source / f"{name}.parquet"))
