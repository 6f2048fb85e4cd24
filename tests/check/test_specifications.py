"""Limits, repeats and dimensions, in small tables of invented makers."""

import re

import pytest

from tests.check.tables import check_text, said, withheld

HEAD = "Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)¦Emergency stop torque (Nm)\n"
# Planetary gears are weakest at the ends of each stage's range of ratios.
SHARE = {3: 0.7, 4: 0.95, 5: 1.0, 7: 0.9, 10: 0.55, 16: 1.0, 25: 1.05, 50: 1.05, 100: 0.55}


def planetary():
    rated = {
        (s, i): round(s**3 / 5000 * share) for s in (60, 90, 120, 150) for i, share in SHARE.items()
    }
    return {key: [t, round(t * 1.6), t * 3] for key, t in rated.items()}


def table(rows):
    return HEAD + "\n".join("¦".join(map(str, (*key, *row))) for key, row in rows.items())


def test_dips_that_are_in_the_design_raise_no_alarm():
    assert check_text(table(planetary()))[1] == []
    assert check_text(table({k: v for k, v in planetary().items() if k[0] == 90}))[1] == []


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize("factor", [0.1, 0.7, 1.45])
def test_a_slip_in_a_limit(column, factor):
    rows = planetary()
    true = rows[120, 16][column]
    wrong = rows[120, 16][column] = round(true * factor)
    facts, [finding] = check_text(table(rows))
    assert withheld(facts) == [str(wrong)]
    assert finding.suggested == pytest.approx(true, rel=0.03)


@pytest.mark.parametrize(
    ("text", "name", "cells"),
    [
        (HEAD + "60¦5¦40¦39¦120", "torque_order", ["40", "39"]),
        (HEAD + "60¦5¦40¦64¦60", "torque_order", ["64", "60"]),
        (
            "Size¦Ratio¦Rated torque (Nm)¦Average input speed (rpm)¦Max input speed (rpm)\n"
            "60¦5¦40¦3000¦600",
            "speed_order",
            ["3000", "600"],
        ),
    ],
)
def test_limits_out_of_order_with_nothing_to_choose_by(text, name, cells):
    facts, findings = check_text(text)
    assert {finding.check_name for finding in findings} == {name}
    assert withheld(facts) == cells
    assert {finding.suggested for finding in findings} == {None}


def test_equal_limits_are_in_order():
    assert check_text(HEAD + "60¦5¦40¦40¦40")[1] == []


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
