"""Findings by family. Each family is one asset check of a catalog, and each finding is in one."""

from typing import Any

from pipeline.check import FAMILIES
from pipeline.records import Finding

_REST = "interpretation"
"""Takes every name that no other family lists."""

_LISTED = FAMILIES | {"schema": ("schema", "invariant", "unknown_constant")}
CHECKS = tuple(dict.fromkeys([_REST, *_LISTED]))
_WORST = 10


def by_family(findings: list[Finding]) -> dict[str, dict[str, Any]]:
    """For each family, the numbers of its open errors and warnings, and the first of them."""
    family_of = {name: family for family, names in _LISTED.items() for name in names}
    grouped: dict[str, list[Finding]] = {family: [] for family in CHECKS}
    for finding in sorted(findings, key=lambda finding: finding.severity):
        if finding.severity != "info":
            grouped[family_of.get(finding.check_name, _REST)].append(finding)
    return {
        family: {
            "errors": sum(finding.severity == "error" for finding in own),
            "warnings": sum(finding.severity == "warning" for finding in own),
            "worst": [_in_a_line(finding) for finding in own[:_WORST]],
        }
        for family, own in grouped.items()
    }


def _in_a_line(finding: Finding) -> str:
    place = ":".join(str(part) for part in (finding.line, finding.col) if part)
    return f"{finding.severity} {finding.check_name} {place}".rstrip() + f": {finding.message}"
