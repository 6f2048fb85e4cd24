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


@pytest.mark.parametrize(
    ("catalog_id", "edit", "seed"),
    [
        ("nidec-flexwave", "page_break", 5007),
        ("sumitomo-ib-p2", "offset", 5000),
        ("sumitomo-ib-p2", "slid_row", 4),
        ("makishinko-s", "slid_row", 5006),
        ("kamo-ball", "stray_model", 5000),
        ("kamo-ball", "stray_model", 5111),
        ("makishinko-ma", "stray_model", 5102),
        ("makishinko-s", "doubled_label", 5108),
        ("nidec-flexwave", "doubled_label", 6002),
        ("nidec-flexwave", "doubled_label", 8006),
        ("nidec-flexwave", "empty_column", 7007),
        ("makishinko-ma", "stray_model", 9000),
        ("sumitomo-ib-p2", "slid_row", 9004),
        ("sumitomo-ib-p2", "stray_model", 9006),
    ],
)
@pytest.mark.slow
def test_damage_that_reaches_another_table_or_changes_a_columns_key(catalog_id, edit, seed):
    outcome, about = run(catalog_id, edit, seed)
    assert outcome in ("same", "flagged"), about


def test_a_break_inside_a_merged_cell_before_rows_of_ratios_alone():
    text = "Size¦Ratio¦Mass (kg)\n40¦1/5¦2\n¦1/10¦\n50¦1/5¦3\n\n17\n\n¦1/10¦\n¦1/20¦"
    masses = {key[:2]: value for key, value in read(text)[0].items()}
    assert masses == {("40", 5): 2, ("40", 10): 2, ("50", 5): 3, ("50", 10): 3, ("50", 20): 3}


def test_a_label_that_slid_among_the_values_takes_its_row_back():
    rows = ["G40¦5¦12¦18¦1", "G50¦5¦21¦30¦2", "¦G63¦5¦39", "G75¦5¦60¦90¦5", "G90¦5¦95¦140¦8"]
    head = "Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)¦Mass (kg)"
    facts, _ = read("\n".join([head, *rows]))
    assert facts["G63", 5, "rated_torque_nm"] == 39
    assert ("G63", 5, "peak_torque_nm") not in facts


def test_a_gap_in_the_headers_ratios_withholds_the_rows_that_reach_past_it():
    head = "Rated torque (Nm)\n\nSize¦Ratio\n¦5¦10¦15¦¦20¦25¦30¦40"
    facts, findings = read(f"{head}\n40¦11¦12¦13\n50¦21¦22¦23¦24¦25\n63¦31¦32¦33¦¦¦¦¦38")
    assert {key[:2]: value for key, value in facts.items()} == {
        ("40", ratio): torque for ratio, torque in ((5, 11), (10, 12), (15, 13))
    }
    assert any(f.severity == "error" and "have a gap" in f.message for f in findings)
