"""After an edit of a bundled table, each value is right, or marked or absent with a finding."""

import pytest

from benchmarks.damage import CATALOGS, EDITS, run
from tests.support import interpret_text


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("catalog_id", CATALOGS)
@pytest.mark.slow
def test_damage_is_never_misread(catalog_id, edit):
    outcome, about = run(catalog_id, edit, seed=1) or ("same", "The edit suits no table.")
    assert outcome in ("same", "flagged"), about


def read(text):
    result = interpret_text(text)
    return {(f.size, f.ratio, f.quantity): f.value for f in result.facts}, result.findings


def test_a_first_row_that_slid_is_not_taken_for_more_header():
    rows = ["Size¦Ratio¦Rated torque (Nm)", "40¦5¦12", "50¦5¦21", "63¦5¦39"]
    facts, findings = read("\n".join([rows[0], "¦" + rows[1], *rows[2:]]))
    assert facts == {(s, 5, "rated_torque_nm"): t for s, t in (("40", 12), ("50", 21), ("63", 39))}
    assert [finding.check_name for finding in findings] == ["slid_row"]


def test_a_sizes_name_that_cuts_a_table_gives_that_size_none_of_its_rows():
    text = "Size 40\n\nRatio¦Rated torque (Nm)\n5¦20\n10¦22\n\nSize 63\n\n20¦24\n30¦25"
    facts, findings = read(text)
    assert facts == {("40", 5, "rated_torque_nm"): 20, ("40", 10, "rated_torque_nm"): 22}
    assert ["cuts a table in two" in finding.message for finding in findings] == [True]
