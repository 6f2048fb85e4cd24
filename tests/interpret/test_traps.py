"""Small tables that are easy to misread without a sign."""

import pytest

from tests.support import catalog_text, interpret_edition, interpret_text

HEADER = "Size¦Ratio¦Rated torque (Nm)\n"


def values(text, **profile):
    facts = interpret_text(text, **profile).facts
    return [(f.size, f.ratio, f.input_rpm, f.quantity, f.value) for f in facts if f.status == "ok"]


def torques(text, **profile):
    return {row[:2]: row[-1] for row in values(text, **profile)}


def messages(text):
    return " ".join(finding.message for finding in interpret_text(text).findings)


@pytest.mark.parametrize("again", ["Size¦Ratio¦Rated torque (kNm)", "Model¦i¦T2N [kNm]", "¦¦kNm"])
def test_a_new_unit_holds_from_its_row_down(again):
    assert torques(f"{HEADER}40¦10¦30\n50¦10¦60\n{again}\n200¦10¦3.5") == {
        ("40", 10): 30,
        ("50", 10): 60,
        ("200", 10): 3500,
    }


def test_a_header_that_comes_again_with_other_speeds():
    top = "Size¦Ratio¦Output torque (Nm)¦\n"
    fast, slow = f"{top}¦¦1400 rpm¦900 rpm\n", f"{top}¦¦700 rpm¦500 rpm\n"
    text = f"{fast}40¦10¦30¦35\n{fast}60¦10¦100¦120\n{slow}40¦10¦40¦45"
    assert [(size, rpm, value) for size, _, rpm, _, value in values(text)] == [
        *[("40", 1400, 30), ("40", 900, 35), ("60", 1400, 100), ("60", 900, 120)],
        *[("40", 700, 40), ("40", 500, 45)],
    ]
    assert len(interpret_text(text).tables) == 2


def test_a_title_over_a_repeated_header_holds_below_it():
    header = "Ratio¦Rated torque (Nm)\n"
    assert torques(f"PL40¦\n{header}5¦30\n10¦20\nPL60¦\n{header}5¦70") == {
        ("PL40", 5): 30,
        ("PL40", 10): 20,
        ("PL60", 5): 70,
    }


def test_a_data_sheet_whose_ratios_and_models_come_again():
    text = """Model¦PL40¦PL60
        Ratio¦3¦3
        Rated torque (Nm)¦10¦20
        Ratio¦5¦5
        Rated torque (Nm)¦12¦24
        Model¦PL80¦PL90
        Ratio¦3¦4
        Rated torque (Nm)¦100¦200"""
    assert torques(text) == {
        **{("PL40", 3): 10, ("PL60", 3): 20, ("PL40", 5): 12, ("PL60", 5): 24},
        **{("PL80", 3): 100, ("PL90", 4): 200},
    }


@pytest.mark.parametrize("units", ["-¦-¦Nm", "[-]¦[-]¦[Nm]"])
def test_dashes_in_a_row_of_units(units):
    assert torques(f"Size¦Ratio¦Rated torque\n{units}\n40¦10¦30") == {("40", 10): 30}


def test_a_total_is_no_size():
    text = f"{HEADER}40¦10¦30\n50¦10¦60\nTotal¦¦90"
    assert torques(text) == {("40", 10): 30, ("50", 10): 60}
    assert "“Total” is a word" in messages(text)


@pytest.mark.parametrize("ratio", ["2024/1/10", "1/10/2024", "10/1/24", "10-Jan", "0.1"])
def test_what_a_spreadsheet_made_of_a_ratio_is_not_read(ratio):
    assert torques(f"{HEADER}40¦{ratio}¦30\n50¦10¦60") == {("50", 10): 60}
    for rest in ("", "\n50¦10¦60"):
        assert f"“{ratio}” cannot be read" in messages(f"{HEADER}40¦{ratio}¦30{rest}")


@pytest.mark.parametrize(
    ("ratio", "torque", "meant"),
    [("10/1", "30", 10), ("1:1,000", "30.5", 1000), ("1.000:1", "30,5", 1000)],
)
def test_ratios_with_a_one_or_with_thousands(ratio, torque, meant):
    assert list(torques(f"{HEADER}40¦{ratio}¦{torque}")) == [("40", meant)]


def test_a_point_that_may_mark_thousands_waits_for_the_profile():
    text = f"{HEADER}40¦10¦12\n50¦10¦1.250"
    assert torques(text) == {("40", 10): 12}
    assert "Which is the decimal mark?" in messages(text)
    assert torques(text, decimal=",")["50", 10] == 1250
    assert torques(text, decimal=".")["50", 10] == 1.25


def test_markdown_links_code_and_emphasis():
    text = f"{HEADER}[PL40](parts/pl40.html)¦10¦`30`\nPL50¦10¦_60_\nPL60¦10¦__70__"
    assert torques(text) == {("PL40", 10): 30, ("PL50", 10): 60, ("PL60", 10): 70}


def edited(catalog_id, line, old, new):
    lines = catalog_text(catalog_id).split("\n")
    assert old in lines[line - 1]
    lines[line - 1] = lines[line - 1].replace(old, new, 1)
    facts = interpret_edition(catalog_id, "\n".join(lines)).facts
    return {(fact.line, fact.col): (fact.size, fact.ratio, fact.input_rpm) for fact in facts}


@pytest.mark.parametrize(
    ("line", "old", "new"), [(511, "406", "4.06"), (506, " 25 ", " 52 "), (506, " 25 ", " 20 ")]
)
def test_a_slip_nearby_does_not_undo_a_repair(line, old, new):
    found = edited("sumitomo-ib-p2", line, old, new)
    assert found[512, 2] == ("P240", 100, 6000)
    assert found[578, 1] == ("P250", 4, 2000)


def test_a_ratio_mistyped_as_its_neighbour_is_no_restart():
    found = edited("makishinko-s", 758, "40", "30")
    assert found[759, 4][0] == found[757, 4][0]
