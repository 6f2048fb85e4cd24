"""Small catalogs whose figures are computed here, and the checks run over them."""

from dataclasses import replace

from pipeline.check import mark_facts, run_checks
from tests.support import interpret_text

SPEEDS = (1800, 1500, 1200, 900, 600, 300)
RATIOS = (10, 20, 30, 40, 60)
SIZES = (40, 50, 63, 80)
HEAD = "Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)¦Emergency stop torque (Nm)\n"


def worm(size, ratio, rpm):
    """Torque, power and efficiency of an invented worm gear, whose torque has a cap a size."""
    cap = size**3 / 800
    torque = round(min(cap, 0.7 * cap * (1800 / rpm) ** 0.3 * (1 - abs(ratio - 30) / 400)), 1)
    efficiency = round(96 - 0.4 * ratio - 3 * (1800 / rpm) ** 0.5, 1)
    return torque, round(rpm / ratio * torque / (95.5 * efficiency), 3), efficiency


def rating_rows(point=worm, sizes=SIZES, ratios=RATIOS, speeds=SPEEDS):
    """The rows of a rating table by (size, ratio, speed), each a list that a test may change."""
    return {(s, i, n): list(point(s, i, n)) for s in sizes for i in ratios for n in speeds}


def rating_table(rows, columns="T2 [Nm]¦P1 [kW]¦η [%]"):
    """The rows as a table, as wide as `columns`."""
    width = len(columns.split("¦"))
    lines = ["¦".join(map(str, (*key, *values[:width]))) for key, values in rows.items()]
    return "\n".join([f"Size¦i¦n1 [rpm]¦{columns}", *lines])


def check(result):
    """The facts of an interpreted document, copied and marked, and the checks' findings."""
    facts = [replace(fact) for fact in result.facts]
    findings = run_checks(facts, result.cells)
    mark_facts(facts, findings)
    return facts, findings


def check_text(text, **profile):
    """The marked facts of a small document, and its errors and warnings."""
    result = interpret_text(text, **profile)
    assert {table.status for table in result.tables} == {"mapped"}
    facts, findings = check(result)
    return facts, [finding for finding in findings if finding.severity != "info"]


def said(findings):
    """What a test compares of each finding."""
    return [(f.check_name, f.severity, f.printed) for f in findings]


def withheld(facts):
    """The texts of the withheld cells."""
    return list({fact.cell: fact.printed for fact in facts if fact.status == "withheld"}.values())
