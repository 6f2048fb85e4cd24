from reportlab.lib import colors

from pipeline.read.pdf import read_pdf
from tests.read.pdf.drawn import ALL, PLAIN, build, table


def marked(tmp_path, *commands):
    (found,) = read_pdf(build(tmp_path, table(PLAIN, "grid", *commands))).tables
    return [(cell.line, cell.col) for cell in found.cells if cell.marked_rule]


def test_a_stepped_rule_of_another_colour_marks_the_cells_under_it(tmp_path):
    steps = [
        ("LINEABOVE", (2, 2), (2, 2), 1, colors.red),
        ("LINEABOVE", (3, 4), (3, 4), 1, colors.red),
    ]
    assert marked(tmp_path, *steps) == [(3, 3), (5, 4)]


def test_a_frame_a_thick_rule_and_a_grid_of_one_colour_mark_nothing(tmp_path):
    thick = ("LINEABOVE", (0, 2), (-1, 2), 2, colors.black)
    assert marked(tmp_path, ("BOX", *ALL, 1, colors.red), thick) == []
    assert marked(tmp_path, ("GRID", *ALL, 1, colors.blue)) == []
