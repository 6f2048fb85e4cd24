"""Notes around a table that change what its figures mean."""

import pytest

from tests.interpret.seen import asked, figures
from tests.support import interpret_text

TABLE = "Size¦Ratio¦Rated torque{}\nP40¦5¦16\nP60¦5¦40"


def test_a_note_gives_the_missing_unit():
    found = figures(TABLE.format("") + "\nNote: all torques are in kgf·m.", "rated_torque_nm")
    assert found["P40", 5] == pytest.approx(16 * 9.80665)


@pytest.mark.parametrize(
    "note", ["Note: all torques are in kgf·m.", "Note: multiply the torques by 10."]
)
def test_a_note_against_the_heading_never_leaves_the_printed_figure(note):
    text = TABLE.format(" (Nm)") + f"\n{note}"
    assert figures(text, "rated_torque_nm").get(("P40", 5)) != 16
    assert any(f.check_name in ("note", "unknown_label") for f in interpret_text(text).findings)


def test_a_note_gives_the_speed_of_the_ratings():
    text = TABLE.format(" (Nm)") + "\nNote: ratings are at an input speed of 3000 rpm."
    assert [(f.input_rpm, f.value) for f in interpret_text(text).facts] == [(3000, 16), (3000, 40)]


def test_a_note_on_something_else_changes_nothing():
    text = TABLE.format(" (Nm)") + "\nNote: delivery takes 10 days."
    assert figures(text, "rated_torque_nm") == {("P40", 5): 16, ("P60", 5): 40}
    assert asked(text) == []
