"""Figures that can be read in two ways."""

import pytest

from tests.interpret.seen import asked, figures

HEADER = "Size¦Ratio¦Rated torque (Nm)\n"


def test_a_mark_before_three_digits_waits_for_the_answer():
    text = f"{HEADER}P90¦5¦1,250\nP120¦5¦2,500"
    assert figures(text, "rated_torque_nm") == {}
    assert asked(text) == [("decimal", ".")]
    assert figures(text, "rated_torque_nm", decimal=".")["P90", 5] == 1250
    assert figures(text, "rated_torque_nm", decimal=",")["P90", 5] == 1.25


def test_another_cell_settles_the_mark():
    assert figures(f"{HEADER}P40¦5¦12.5\nP90¦5¦1,250", "rated_torque_nm")["P90", 5] == 1250


@pytest.mark.parametrize("date", ["2024-05-07", "7-May", "07.05.2024"])
def test_a_ratio_that_became_a_date_names_no_reducer(date):
    text = f"{HEADER}P40¦{date}¦16\nP40¦10¦14"
    assert figures(text, "rated_torque_nm") == {("P40", 10): 14}
