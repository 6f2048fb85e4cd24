"""Geared-motor torques that slid are put where the reducer's ratings bear them out."""

from pipeline.check import run_checks
from tests.support import bundled, catalog_text, interpret_edition


def places(result, line):
    geared = (f for f in result.facts if f.quantity == "geared_torque_nm" and f.value)
    return {(f.size, f.ratio, f.motor_kw) for f in geared if f.line == line and f.col > 11}


def test_rows_that_slid_to_the_next_motor_or_ratio():
    result = bundled("makishinko-s")
    assert [places(result, line) for line in (2188, 2189, 2190, 2191, 2198, 2199)] == [
        {("120", 30, 3.7)},
        *({("120", ratio, 2.2)} for ratio in (40, 50, 60)),
        *({("135", ratio, 3.7)} for ratio in (40, 50)),
    ]
    findings = result.findings + run_checks(result.facts, result.cells)
    said = [(f.line, f.check_name, f.severity) for f in findings if 2185 < (f.line or 0) < 2200]
    assert said == [(2189, "slid_row", "info"), (2198, "slid_row", "info")]


def test_one_wrong_torque_is_not_moved_but_blamed_with_its_partner():
    lines = catalog_text("makishinko-s").split("\n")
    lines[2186 - 1] = lines[2186 - 1].replace("\t361\t", "\t215\t")
    result = interpret_edition("makishinko-s", "\n".join(lines))
    assert places(result, 2186) == {("120", 20, 3.7)}
    findings = [f for f in run_checks(result.facts, result.cells) if f.line == 2186]
    assert [(f.printed, f.severity) for f in findings] == [("215", "error"), ("304", "warning")]
