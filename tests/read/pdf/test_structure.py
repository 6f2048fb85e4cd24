"""Rows, columns and spans, however the table is ruled."""

import pytest
from reportlab.lib import colors
from reportlab.platypus import PageBreak, Spacer

from pipeline.read.pdf import read_pdf
from tests.read.pdf.drawn import (
    PLAIN,
    PROSE,
    STYLES,
    build,
    put,
    rows_of,
    sketch,
    spans_of,
    table,
    tables_in,
    text,
)  # fmt: skip

MERGED = [
    ["Size", "Ratio", "1800 rpm", "", "", "1500 rpm", "", ""],
    ["", "", "kW", "Nm", "Eff.", "kW", "Nm", "Eff."],
    ["50", "10", "0.82", "41.5", "0.91", "0.74", "44.0", "0.90"],
    ["", "20", "0.51", "48.0", "0.85", "0.45", "50.2", "0.84"],
    ["", "30", "0.40", "52.1", "0.79", "0.36", "55.3", "0.78"],
    ["70", "10", "2.05", "101", "0.92", "1.86", "108", "0.91"],
    ["", "20", "1.24", "116", "0.87", "1.10", "122", "0.86"],
    ["", "30", "0.98", "127", "0.81", "0.88", "135", "0.80"],
    ["", "40", "0.77", "125", "0.77", "0.69", "131", "0.75"],
]
SPANS = {
    (1, 1): (2, 1),
    (1, 2): (2, 1),
    (1, 3): (1, 3),
    (1, 6): (1, 3),
    (3, 1): (3, 1),
    (6, 1): (4, 1),
}
MERGES = [
    ("SPAN", (col - 1, row - 1), (col + cols - 2, row + rows - 2))
    for (row, col), (rows, cols) in SPANS.items()
]


@pytest.mark.parametrize("align", ["LEFT", "CENTER", "RIGHT"])
@pytest.mark.parametrize("style", STYLES)
def test_a_table_between_paragraphs_in_any_ruling(tmp_path, style, align):
    story = text(PROSE), text("Ratings", "Heading2"), table(PLAIN, style, align=align), text(PROSE)
    (found,) = read_pdf(build(tmp_path, *story)).tables
    assert rows_of(found) == PLAIN
    assert spans_of(found) == {}
    assert found.above[-1].text == "Ratings"
    assert found.exact_spans == ("grid" in style)


@pytest.mark.parametrize("align", ["LEFT", "CENTER"])
@pytest.mark.parametrize(
    "style", ["grid", "inner grid", "row rules", "column rules", "bands", "bare"]
)
def test_merged_cells_have_their_true_spans(tmp_path, style, align):
    (found,) = read_pdf(build(tmp_path, table(MERGED, style, *MERGES, align=align))).tables
    assert rows_of(found) == MERGED
    assert spans_of(found) == SPANS


@pytest.mark.parametrize("style", ["row rules", "bare"])
def test_a_lone_value_between_blanks_is_not_spread_over_them(tmp_path, style):
    rows = [["Size", "Ratio", "Torque"], ["50", "10", ""], ["60", "20", "48.0"], ["70", "30", ""]]
    (found,) = read_pdf(build(tmp_path, table(rows, style))).tables
    assert (rows_of(found), spans_of(found)) == (rows, {})


def test_empty_ruled_rows_are_kept(tmp_path):
    rows = [*PLAIN[:2], [""] * 4, *PLAIN[2:], [""] * 4]
    assert tables_in(build(tmp_path, table(rows))) == [rows]


@pytest.mark.parametrize("valign", ["TOP", "MIDDLE", "BOTTOM"])
@pytest.mark.parametrize("style", ["grid", "row rules", "three rules", "bands", "bare"])
def test_wrapped_lines_are_one_cell(tmp_path, style, valign):
    rows = [
        ["Quantity", "Unit", "Small\nframe", "Large\nframe"],
        ["Rated torque", "Nm", "12", "30"],
        ["Torque at an\nEmergency Stop", "Nm", "36", "90"],
        ["Backlash", "arcmin", "8", "6"],
        ["Highest speed\nat the input\nshaft", "rpm", "6000", "5000"],
        ["Mass", "kg", "1.2", "3.4"],
    ]
    path = build(tmp_path, table(rows, style, ("VALIGN", (0, 0), (-1, -1), valign), align="LEFT"))
    assert tables_in(path) == [[[cell.replace("\n", " ") for cell in row] for row in rows]]


@pytest.mark.parametrize("style", ["grid", "row rules", "three rules", "bands", "bare"])
def test_stacked_tables_each_get_their_caption(tmp_path, style):
    other = [
        ["Model", "Mass", "Oil"],
        ["A1", "7.8", "0.3"],
        ["A2", "12", "0.5"],
        ["A3", "21", "0.9"],
    ]
    story = [text("Worm gears"), table(PLAIN, style), text("Bevel gears"), table(PLAIN, style)]
    story += [Spacer(1, 12), text("Masses"), text("Unit: kg"), table(other, style)]
    found = read_pdf(build(tmp_path, *story)).tables
    assert [rows_of(each) for each in found] == [PLAIN, PLAIN, other]
    above = [[line.text for line in each.above] for each in found]
    assert above == [["Worm gears"], ["Bevel gears"], ["Masses", "Unit: kg"]]


@pytest.mark.parametrize("style", ["grid", "bare"])
def test_a_long_table_is_one_table_a_page(tmp_path, style):
    body = [[str(n), str(n * 7), f"{n / 8:.2f}", str(n % 9)] for n in range(60)]
    found = read_pdf(build(tmp_path, table([PLAIN[0], *body], style, repeatRows=1))).tables
    assert [each.page for each in found] == [1, 2]
    assert [row for each in found for row in rows_of(each)[1:]] == body


def test_a_caption_at_the_foot_of_a_page_stands_above_the_next_table(tmp_path):
    (found,) = read_pdf(build(tmp_path, text("Ratings"), PageBreak(), table(PLAIN))).tables
    assert (found.page, [line.text for line in found.above]) == (2, ["Ratings"])


@pytest.mark.parametrize("style", ["grid", "three rules"])
def test_tables_side_by_side_keep_their_own_captions(tmp_path, style):
    rows = [["Model", "Mass"], ["Alpha", "7.8"], ["Beta", "12"], ["Gamma", "21"]]

    def page(canvas):
        for x, caption in ((60, "Left"), (300, "Right")):
            canvas.drawString(x, 590, caption)
            put(canvas, table(rows, style), x)

    found = read_pdf(sketch(tmp_path, page)).tables
    assert [rows_of(each) for each in found] == [rows, rows]
    assert [[line.text for line in each.above] for each in found] == [["Left"], ["Right"]]


def test_an_unruled_table_beside_a_column_of_prose(tmp_path):
    def page(canvas):
        put(canvas, text(PROSE), 40, 470, width=240)
        put(canvas, table(PLAIN, "bare"), 320)

    assert tables_in(sketch(tmp_path, page)) == [PLAIN]


def test_a_header_whose_rules_miss_the_bodys_still_heads_its_columns(tmp_path):
    def page(canvas):
        put(canvas, table(PLAIN[:1], colWidths=[60, 60, 80, 60]), y=590)
        put(canvas, table(PLAIN[1:], colWidths=[40, 70, 90, 60]), y=500)

    (found,) = read_pdf(sketch(tmp_path, page)).tables
    assert (rows_of(found), spans_of(found)) == (PLAIN, {})


def test_a_missing_rule_does_not_join_two_numbers(tmp_path):
    def page(canvas):
        put(canvas, table(PLAIN, colWidths=80))
        canvas.setFillColor(colors.white)
        canvas.rect(297, 519, 6, 16, stroke=0, fill=1)

    assert tables_in(sketch(tmp_path, page)) == [PLAIN]


def test_a_drawing_in_the_tables_frame_is_not_a_row(tmp_path):
    def page(canvas):
        put(canvas, table(PLAIN, colWidths=80))
        canvas.rect(60, 608, 320, 150)
        canvas.circle(200, 690, 40)
        canvas.drawString(250, 690, "D")

    assert tables_in(sketch(tmp_path, page)) == [PLAIN]


def test_dot_leaders_and_section_rows(tmp_path):
    rows = [["Item", "2023", "2024"], ["Worm gears:", "", ""], ["Small", "12", "14"]]
    rows += [["Large", "130", "128"], ["Bevel gears:", "", ""], ["Small", "7", "9"]]

    def page(canvas):
        canvas.setFont("Times-Roman", 10)
        for number, (label, *values) in enumerate(rows):
            y = 700 - 12 * number
            canvas.drawString(60, y, label + " ." * 24 * bool(number and values[0]))
            for x, value in zip((235, 275), values, strict=True):
                canvas.drawRightString(x, y, value)

    assert tables_in(sketch(tmp_path, page)) == [rows]


def test_a_typewritten_table(tmp_path):
    def page(canvas):
        canvas.setFont("Courier", 9)
        lines = [f"{a:<6}{b:>6}{c:>15}{d:>7}" for a, b, c, d in PLAIN]
        for number, line in enumerate([lines[0], "-" * 34, *lines[1:], "=" * 34]):
            canvas.drawString(60, 700 - 11 * number, line)

    assert tables_in(sketch(tmp_path, page)) == [PLAIN]


def test_prose_lists_contents_and_charts_are_not_tables(tmp_path):
    def columns(canvas):
        put(canvas, text(PROSE), 40, width=240)
        put(canvas, text(PROSE), 320, width=240)

    def lists(canvas):
        steps = ["Find the load", "Choose a service factor", "Read the size", "Check the shaft"]
        for number, step in enumerate(steps):
            for top, mark in ((700, f"{number + 1}."), (600, "•")):
                canvas.drawString(60, top - 16 * number, mark)
                canvas.drawString(90, top - 16 * number, step)
            canvas.drawString(60, 400 - 16 * number, step + " ." * 30)
            canvas.drawRightString(500, 400 - 16 * number, str(3 + 4 * number))

    def chart(canvas):
        canvas.grid(range(100, 401, 60), range(400, 641, 40))
        canvas.bezier(100, 410, 200, 600, 300, 450, 400, 630)
        for step in range(6):
            canvas.drawRightString(95, 400 + 40 * step, str(20 * step))
            canvas.drawString(405, 400 + 40 * step, f"0.{step}")
            canvas.drawCentredString(100 + 60 * step, 385, str(500 * step))
        canvas.drawString(170, 570, "Torque")

    path = sketch(tmp_path, columns, lists, chart, lambda canvas: put(canvas, table(PLAIN)))
    assert [found.page for found in read_pdf(path).tables] == [4]


def run_over(tmp_path, style):
    """A table whose last row is alone on the next page."""
    story = table(PLAIN[:-1], style), PageBreak(), table(PLAIN[-1:], style)
    return read_pdf(build(tmp_path, *story))


def test_a_ruled_row_that_runs_over_is_kept(tmp_path):
    assert [rows_of(each) for each in run_over(tmp_path, "grid").tables] == [PLAIN[:-1], PLAIN[-1:]]


def test_an_unruled_row_that_runs_over_is_reported(tmp_path):
    (problem,) = run_over(tmp_path, "bare").problems
    assert problem.startswith("page 2: a row of figures")


@pytest.mark.parametrize("style", ["row rules", "bare"])
def test_a_label_between_the_rows_of_a_long_group_does_not_end_the_table(tmp_path, style):
    rows = [PLAIN[0]] + [["", str(n), str(3 * n), "0.5"] for n in range(1, 33)]
    rows[1][0], rows[17][0] = "50", "70"
    merges = ("SPAN", (0, 1), (0, 16)), ("SPAN", (0, 17), (0, 32))
    (found,) = read_pdf(build(tmp_path, table(rows, style, *merges, colWidths=90))).tables
    assert (rows_of(found), spans_of(found)) == (rows, {(2, 1): (16, 1), (18, 1): (16, 1)})


def test_two_titled_tables_in_one_frame_are_two_tables(tmp_path):
    lengths = [["Lengths", "", ""], ["Size", "L1", "L2"], ["50", "206", "261"]]
    masses = [["Masses", "", ""], ["Size", "M1", "M2"], ["50", "7", "8"]]
    titles = ("SPAN", (0, 0), (2, 0)), ("SPAN", (0, 3), (2, 3))
    assert tables_in(build(tmp_path, table(lengths + masses, "grid", *titles))) == [lengths, masses]


@pytest.mark.parametrize("style", ["bare", "three rules"])
def test_labels_centred_on_two_and_on_four_rows(tmp_path, style):
    rows = [["Size", "Ratio", "Speed", "Torque", "Power"]]
    for n in range(8):
        keys = [f"W{40 + n}" * (n % 4 == 0), str(10 + n % 4 * 5) * (n % 2 == 0)]
        rows.append([*keys, "900" if n % 2 else "1400", f"{40 + n}.5", f"0.{70 - n}"])
    spans = {(line, 1): (4, 1) for line in (2, 6)} | {(line, 2): (2, 1) for line in (2, 4, 6, 8)}
    merged = [("SPAN", (c - 1, r - 1), (c - 1, r + h - 2)) for (r, c), (h, _) in spans.items()]
    [found] = read_pdf(build(tmp_path, table(rows, style, *merged, rowHeights=30))).tables
    assert (rows_of(found), spans_of(found)) == (rows, spans)
