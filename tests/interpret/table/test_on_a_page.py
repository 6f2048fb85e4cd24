"""Tables as they stand in a printed selection guide."""

from dataclasses import replace

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read.document import Cell, Document, Line, Table
from tests.support import interpret_text

RATINGS = """Size¦Ratio¦Rated torque [Nm]
R57¦10¦450
R57¦20¦450
"""
MASSES = """
R57, m /kg¦¦Adapter
R¦IEC¦63¦71¦132S/M
¦¦24¦25¦37
¦NEMA¦-¦56¦213/215
¦¦-¦26¦35"""


def test_masses_by_motor_frame_are_left_out_and_raise_no_question():
    result = interpret_text(RATINGS + MASSES)
    assert [table.status for table in result.tables] == ["mapped", "ignored"]
    assert not result.questions
    assert any("motor's frame" in finding.message for finding in result.findings)


def test_a_short_row_between_rules_has_not_slid():
    rows = [["i", "n2 [rpm]", "Rated torque [Nm]", "Radial load [N]", "Axial load [N]"]]
    rows += [[f"{i}", f"{1400 / i:.0f}", "600", "610", "620"] for i in (5, 7, 10, 14, 20, 28, 35)]
    rows[-1].pop()
    cells = [
        Cell(line, col, text)
        for line, row in enumerate(rows, start=1)
        for col, text in enumerate(row, start=1)
    ]
    placed = tuple(replace(c, box=(c.col, c.line, c.col + 1, c.line + 1)) for c in cells)
    table = Table(placed, 1, len(rows), (Line(0, "Model R57"),), page=1, exact_spans=True)
    result = interpret("test", Document((table,)), Profile())
    last = {fact.quantity: fact.value for fact in result.facts if fact.ratio == 35}
    assert last == {"output_torque_nm": 600, "radial_load_n": 610}


def test_a_figure_may_have_its_own_power_of_ten():
    table = """Size¦Ratio¦Rated torque [Nm]¦Inertia [kgm2]
    14¦50¦18¦0.33x10<sup>-5</sup>
    40¦50¦1.2×10³¦4.5 × 10⁻⁴"""
    values = [fact.value for fact in interpret_text(table).facts]
    assert values == [18, 0.33e-5, 1200, 4.5e-4]
