"""Limits stand in order, however many errors agree that they need not."""

import pytest

from tests.check.tables import HEAD, check_text, withheld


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


def limits(sizes, change):
    rows = [(s, i, *change(s, s / 10, s / 8, s / 4)) for s in sizes for i in range(10, 70, 10)]
    return HEAD + "\n".join("¦".join(map(str, row)) for row in rows)


def test_a_size_whose_every_row_is_out_of_order():
    text = limits((20, 24, 32, 40), lambda s, t, peak, stop: (t, 1.5 if s == 32 else peak, stop))
    facts, findings = check_text(text)
    assert {finding.check_name for finding in findings} <= {
        "torque_order",
        "proportion",
        "size_trend",
    }
    lost = {(f.size, f.quantity, f.ratio) for f in facts if f.status != "ok"}
    assert {("32", "peak_torque_nm", i) for i in range(10, 70, 10)} <= lost
    assert {size for size, _, _ in lost} == {"32"}


def test_two_columns_that_changed_places_give_a_finding_each():
    facts, findings = check_text(limits((20, 24, 32, 40), lambda _, t, peak, stop: (peak, t, stop)))
    assert [finding.check_name for finding in findings] == ["whole_column"] * 2
    assert {f.quantity for f in facts if f.status != "withheld"} == {"emergency_torque_nm"}


def test_a_column_at_odds_with_two_that_agree_is_the_one_withheld():
    facts, [finding] = check_text(
        limits((20, 24, 32), lambda _, t, peak, stop: (t, peak, stop / 4))
    )
    assert "out of order" in finding.message
    assert {(f.quantity, f.status) for f in facts if f.status != "ok"} == {
        ("emergency_torque_nm", "withheld")
    }
