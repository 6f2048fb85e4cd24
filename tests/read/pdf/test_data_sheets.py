"""Blocks of labels and values, and the text that belongs to each."""

import pytest

from pipeline.read.pdf import read_pdf
from tests.read.pdf.drawn import ALL, PLAIN, build, put, rows_of, sketch, table, tables_in, text

GEAR = [
    ["Reduction", "", "35:1"],
    ["Continuous torque", "Nm", "2.4"],
    ["Peak torque", "Nm", "3.0"],
    ["Efficiency", "%", "75"],
    ["Total weight", "g", "58"],
]
SHAFT = [
    ["Radial load", "N", "145"],
    ["Axial load", "N", "80"],
    ["Input speed", "rpm", "8000"],
    ["Shaft play", "mm", "0.1"],
]


def captions(found):
    return [line.text for line in found.above]


@pytest.mark.parametrize("style", ["bare", "row rules"])
@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1)])
def test_sheets_side_by_side_are_two_tables_each_under_its_title(tmp_path, style, order):
    blocks = [[[row[at] for at in order] for row in rows] for rows in (GEAR, SHAFT)]

    def page(canvas):
        canvas.setFont("Helvetica-Bold", 10)
        for x, title, rows in zip((60, 300), ("Gearhead", "Bearing"), blocks, strict=True):
            canvas.drawString(x + 6, 607, title)
            put(canvas, table(rows, style, align="LEFT"), x, 600 - 18 * len(rows))

    found = read_pdf(sketch(tmp_path, page)).tables
    assert [rows_of(each) for each in found] == blocks
    assert [captions(each) for each in found] == [["Gearhead"], ["Bearing"]]


def test_a_list_with_headings_stays_whole(tmp_path):
    rows = [
        ["Product", "Ratio", "Lubricant", "Torque"],
        ["Planetary small", "5", "Lithium grease", "20"],
        ["Planetary large", "7", "Mineral oil", "95"],
        ["Worm drive", "30", "Synthetic oil", "60"],
    ]
    assert tables_in(build(tmp_path, table(rows, "bare", align="LEFT"))) == [rows]


def test_a_table_within_a_cell_is_captioned_by_that_row(tmp_path):
    inner = [text("Input torque at the stop"), table(PLAIN)]
    rows = [["Housing", "Cast iron"], ["End stop", inner], ["Paint", "Grey"]]
    outer = table(rows, "grid", ("BOTTOMPADDING", *ALL, 9), colWidths=[90, 300])
    _, found = read_pdf(build(tmp_path, outer)).tables
    assert rows_of(found) == PLAIN
    assert captions(found) == ["End stop", "Input torque at the stop"]
