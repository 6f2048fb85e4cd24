"""Figures that are printed twice, and dimensions, in small tables of invented makers."""

import re

import pytest

from tests.check.tables import check_text, said, withheld


def test_metric_and_imperial():
    sizes = {40: 12.0, 50: 25.0, 63: 48.0, 80: 95.0, 100: 190.0}
    text = "Size¦Ratio¦Rated torque (Nm)¦Rated torque (lb-in)\n" + "\n".join(
        f"{size}¦10¦{nm}¦{round(nm * 8.8507)}" for size, nm in sizes.items()
    )
    assert check_text(text)[1] == []
    _, [finding] = check_text(text.replace("¦425", "¦245"))
    assert (finding.check_name, finding.printed, finding.suggested) == ("two_units", "245", 425)


def test_one_key_with_two_values():
    one = "Size¦Ratio¦Rated torque (Nm)\n60¦5¦40\n90¦5¦110\n\nAgain\n\n"
    assert check_text(one + one)[1] == []
    facts, findings = check_text(one + one.replace("110", "170"))
    assert {finding.check_name for finding in findings} == {"two_values"}
    assert withheld(facts) == ["110", "170"]


RATED = "Size¦Ratio¦Rated torque (Nm)\n" + "".join(f"{s}¦10¦{s * 2}\n" for s in range(50, 110, 10))
DIMENSIONS = """
Dimensions (mm)

Size¦A¦B¦C¦D¦W¦T
50¦163¦101¦62¦18¦6¦20.5
60¦189¦118¦71¦24¦8¦27
70¦221¦137¦84¦32¦10¦35
80¦250¦153¦97¦40¦12¦43
90¦284¦178¦106¦48¦14¦51.5
100¦310¦191¦119¦55¦16¦59"""


@pytest.mark.parametrize(
    ("old", "new", "name", "severity"),
    [
        ("32", "23", "shaft_key", "error"),
        ("12", "21", "shaft_key", "error"),
        ("35", "53", "shaft_key", "error"),
        ("153", "183", "total", "warning"),
        ("310", "3100", "size_trend", "error"),
    ],
)
def test_a_slip_in_a_dimension(old, new, name, severity):
    assert check_text(RATED + DIMENSIONS)[1] == []
    text = re.sub(rf"¦{old}\b", f"¦{new}", DIMENSIONS)
    _, findings = check_text(RATED + text)
    assert said(findings) == [(name, severity, new)]
    assert findings[0].suggested == pytest.approx(float(old), rel=0.03)


def test_one_key_with_two_codes():
    one = "\nDimensions (mm)\n\nSize¦A¦J\n50¦163¦M6\n60¦189¦M8\n"
    assert check_text(RATED + one + one)[1] == []
    facts, _ = check_text(RATED + one + one.replace("M8", "M10"))
    assert withheld(facts) == ["M8", "M10"]


def test_a_whole_column_that_disagrees_with_its_other_unit_is_not_reported_row_by_row():
    head = "Size¦Ratio¦Rated torque (Nm)¦Rated torque (lb-in)\n"
    rows = (f"{size}¦10¦{size * 2}¦{round(size * 2 * 0.7376)}" for size in range(40, 240, 10))
    facts, findings = check_text(head + "\n".join(rows))
    assert [finding.check_name for finding in findings] == ["unit_scale"] * 2
    assert "is in lb-ft" in findings[0].message
    assert {fact.status for fact in facts} == {"withheld"}


FORM = (
    "\nDimensions of {} (mm)\n\nSize¦A¦B¦C¦E¦F¦G\n50¦163¦101¦67¦19¦44¦{}\n60¦189¦118¦73¦23¦52¦88\n"
)


def forms(*figures):
    text = "".join(FORM.format(f"type {name}", g) for name, g in zip("XYZ", figures, strict=False))
    return check_text(RATED + text, forms={"type ([XYZ])": r"\1"})[1]


def test_a_dimension_that_the_twin_rows_print_otherwise():
    assert forms(75, 75, 75) == []
    [finding] = forms(75, 57, 75)
    assert (finding.severity, finding.printed, finding.suggested) == ("warning", "57", 75)
    assert [(f.printed, f.suggested) for f in forms(75, 57)] == [("75", None), ("57", None)]


def test_a_dimension_that_leaps_out_of_a_column_of_two():
    assert [finding.printed for finding in forms(7.5)] != []
    assert forms(62) == []


def test_a_zero_does_not_outvote_the_value_printed_beside_it():
    one = "Size¦Ratio¦Rated torque (Nm)\n60¦5¦{}\n90¦5¦110\n\nAgain\n\n"
    facts, _ = check_text(one.format(0) + one.format(40) + one.format(0))
    assert withheld(facts) == ["0", "0"]
