"""The pandera models applied to one catalog's tables. A bad value becomes a finding."""

from functools import cache

import pandas as pd
from pandera.errors import SchemaErrors

from pipeline.check import mark_facts
from pipeline.errors import CatalogError
from pipeline.interpret.profile import Profile
from pipeline.publish.shape import Row, shape
from pipeline.records import Fact, Finding
from schemas import TABLES


def validated_tables(
    catalog_id: str, facts: list[Fact], profile: Profile, gear_type: str | None
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """Shape the facts into tables, withholding each value that its model refuses."""
    findings: list[Finding] = []
    while True:
        rows = shape(catalog_id, facts, profile, gear_type)
        frames = {
            name: TABLES[name].frame(row.values for row in each) for name, each in rows.items()
        }
        refused = {
            finding.finding_id: finding
            for name, frame in frames.items()
            for finding in _refused(name, frame, rows[name])
        }
        if not refused:
            return frames, findings
        # Shaped again, a twin printed elsewhere can take the place of a withheld value.
        mark_facts(facts, list(refused.values()))
        findings += refused.values()


def _failures(name: str, frame: pd.DataFrame) -> list[dict[str, object]]:
    try:
        TABLES[name].validate(frame, lazy=True)
    except SchemaErrors as errors:
        return list(errors.failure_cases.to_dict("records"))
    return []


def _refused(name: str, frame: pd.DataFrame, rows: list[Row]) -> list[Finding]:
    findings = []
    for case in _failures(name, frame):
        index = case["index"]
        fact = rows[index].sources.get(str(case["column"])) if isinstance(index, int) else None
        if fact is None or fact.status == "withheld":
            raise _broken(name, case)
        message = (
            f"{fact.value:g} is impossible for {name}.{case['column']}: it fails {case['check']}."
        )
        findings.append(Finding.at(fact, "schema", "error", message))
    return findings


def require_valid(frames: dict[str, pd.DataFrame], names: list[str]) -> None:
    """Validate the tables in `names`, and the references among all of `frames`."""
    for name in names:
        for case in _failures(name, frames[name])[:1]:
            raise _broken(name, case)
    keys = cache(lambda name: set(frames[name][TABLES[name].primary_key()[0]].to_numpy()))
    for name, frame in frames.items():
        for info in TABLES[name].column_info():
            if info.references:
                held = set(frame[info.name].dropna().to_numpy())
                for value in sorted(held - keys(info.references))[:1]:
                    case = {"column": info.name, "check": "reference", "failure_case": value}
                    raise _broken(name, case)


def _broken(name: str, case: dict[str, object]) -> CatalogError:
    return CatalogError(
        f"its table {name} is invalid: {case['failure_case']!r} in column {case['column']} fails "
        f"{case['check']}; check the labels and units that its profile gives"
    )
