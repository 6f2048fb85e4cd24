"""What a cell's text is, and where the cell is."""

import io

import pypdfium2 as pdfium
import pytest
from PIL import Image
from reportlab.lib import colors
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.pdfmetrics import registerFont

from pipeline.errors import CatalogError
from pipeline.read.pdf import crop_png, read_pdf
from tests.read.pdf.drawn import ALL, PLAIN, build, put, rows_of, sketch, table, tables_in, text


def cell_drawn(tmp_path, draw):
    """The last row of a table in whose last cell but one, from x = 220 to 300, `draw` writes."""

    def page(canvas):
        put(canvas, table([*PLAIN, ["90", "40", "", ""]], colWidths=80))
        canvas.setFont("Helvetica", 10)
        draw(canvas)

    return tables_in(sketch(tmp_path, page))[0][-1][2:]


@pytest.mark.parametrize("style", ["grid", "bare"])
@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ("120<super>1</super>", "120<sup>1</sup>"),
        ("4.5<super>2)</super>", "4.5<sup>2)</sup>"),
        ("<super>3</super>75", "<sup>3</sup>75"),
        ('120<font size="6">1</font>', "120<sup>1</sup>"),
        ("T<sub>2N</sub> (Nm)", "T2N (Nm)"),
        ("10<super>-4</super> kgm<super>2</super>", "10<sup>-4</sup> kgm<sup>2</sup>"),
        ("1. 25", "1.25"),
        ("12 500", "12 500"),
    ],
)
def test_raised_and_lowered_text(tmp_path, style, markup, expected):
    rows = [*PLAIN[:3], ["60", "10", text(markup), "0.9"], *PLAIN[3:]]
    (found,) = tables_in(build(tmp_path, table(rows, style, align="LEFT", colWidths=90)))
    assert found[3] == ["60", "10", expected, "0.9"]


@pytest.mark.parametrize("shift", [0, 0.3, 0.6])
def test_bold_faked_by_drawing_twice_is_read_once(tmp_path, shift):
    def draw(canvas):
        canvas.drawString(230, 505, "1100.55")
        canvas.drawString(230 + shift, 505, "1100.55")
        for number, glyph in enumerate("2200"):
            canvas.drawString(310 + 5.56 * number, 505, glyph)
            canvas.drawString(310 + 5.56 * number + shift, 505, glyph)

    assert cell_drawn(tmp_path, draw) == ["1100.55", "2200"]


@pytest.mark.parametrize("spacing", [-0.5, 1, 2, 4])
def test_letter_spacing_does_not_split_a_number(tmp_path, spacing):
    row = cell_drawn(tmp_path, lambda c: c.drawString(230, 505, "11.25", charSpace=spacing))
    assert row == ["11.25", ""]


def test_digits_that_touch_across_a_rule_stay_apart(tmp_path):
    def draw(canvas):
        canvas.drawRightString(300, 505, "125")
        canvas.drawString(300, 505, "340")

    assert cell_drawn(tmp_path, draw) == ["125", "340"]


def test_a_value_that_was_painted_over_is_not_read(tmp_path):
    def draw(canvas):
        canvas.drawString(230, 505, "999")
        canvas.setFillColor(colors.white)
        canvas.rect(225, 502, 60, 14, stroke=0, fill=1)
        canvas.setFillColor(colors.black)
        canvas.drawString(230, 505, "195")
        canvas.drawString(310, 505, "7", mode=3)

    assert cell_drawn(tmp_path, draw) == ["195", ""]


def test_a_highlight_and_a_watermark_change_nothing(tmp_path):
    def draw(canvas):
        canvas.drawString(230, 505, "195")
        canvas.setFillColor(colors.yellow, alpha=0.4)
        canvas.rect(225, 502, 60, 14, stroke=0, fill=1)
        canvas.translate(300, 500)
        canvas.rotate(40)
        canvas.setFontSize(40)
        canvas.drawString(0, 0, "2024 DRAFT")

    assert cell_drawn(tmp_path, draw) == ["195", ""]


@pytest.mark.parametrize("style", ["grid", "bare"])
@pytest.mark.parametrize(
    ("font", "header"),
    [
        ("HeiseiKakuGo-W5", ["型番", "減速比", "出力トルク", "入力容量"]),
        ("STSong-Light", ["规格", "减速比", "额定输出扭矩", "功率"]),
    ],
)
def test_japanese_and_chinese(tmp_path, style, font, header):
    registerFont(UnicodeCIDFont(font))
    rows = [header, *PLAIN[1:]]
    assert tables_in(build(tmp_path, table(rows, style, ("FONT", *ALL, font)))) == [rows]


def test_two_languages_side_by_side_stay_whole(tmp_path):
    registerFont(UnicodeCIDFont("STSong-Light"))

    def page(canvas):
        rows = [["Size", "Ratio", "", "Power"], *PLAIN[1:]]
        put(canvas, table(rows, colWidths=80, rowHeights=[30] + [18] * 5))
        canvas.setFont("STSong-Light", 10)
        for x, y, words in [
            (60, 630, "传动能力"), (250, 630, "Capacity"),
            (225, 607, "输出"), (250, 607, "Output"), (225, 595, "扭矩"), (250, 595, "torque"),
        ]:  # fmt: skip
            canvas.drawString(x, y, words)

    (found,) = read_pdf(sketch(tmp_path, page)).tables
    assert [line.text for line in found.above] == ["传动能力", "Capacity"]
    assert rows_of(found)[0][2] == "输出 扭矩 Output torque"


@pytest.mark.parametrize(
    ("style", "angle"), [("grid", 90), ("grid", -90), ("grid", 45), ("bare", 90)]
)
def test_turned_headings(tmp_path, style, angle):
    def page(canvas):
        put(canvas, table([[""] * 4, *PLAIN[1:]], style, colWidths=80, rowHeights=[80] + [18] * 5))
        for number, heading in enumerate(PLAIN[0]):
            canvas.saveState()
            canvas.translate(100 + 80 * number, 595 if angle > 0 else 665)
            canvas.rotate(angle)
            canvas.setFontSize(10)
            canvas.drawString(0, 0, heading)
            canvas.restoreState()

    assert tables_in(sketch(tmp_path, page)) == [PLAIN]


@pytest.mark.parametrize("style", ["grid", "bare"])
@pytest.mark.parametrize(
    ("drawn", "shown"), [(0, 0), (90, 90), (90, 0), (0, 180), (270, 0), (0, 270)]
)
def test_a_turned_page_is_read_and_its_boxes_hold_their_text(tmp_path, style, drawn, shown):
    def page(canvas):
        canvas.drawString(60, 770, "Page heading")
        canvas.translate(300, 400)
        canvas.rotate(drawn)
        put(canvas, table(PLAIN, style, ("TEXTCOLOR", (2, 3), (2, 3), colors.blue)), -100, -50)

    path = tmp_path / "turned.pdf"
    with pdfium.PdfDocument(sketch(tmp_path, page)) as document:
        document[0].set_rotation(shown)
        document[0].set_cropbox(20, 30, 590, 795)
        document.save(path)
    (found,) = read_pdf(path).tables
    assert rows_of(found) == PLAIN
    for cell in found.cells[13:15]:
        image = Image.open(io.BytesIO(crop_png(path, 1, cell.box, margin=0)))
        seen = [colour for _, colour in image.getcolors(1 << 20)]
        assert any(blue > red + 100 for red, _, blue in seen) == (cell.printed == "1,120")
        assert any(red > blue + 100 for red, _, blue in seen)


def test_a_box_is_in_points_from_the_top_left(tmp_path):
    def page(canvas):
        canvas.beginForm("ratings")
        put(canvas, table(PLAIN, colWidths=80), 0, 0)
        canvas.endForm()
        canvas.translate(60, 500)
        canvas.doForm("ratings")

    path = sketch(tmp_path, page)
    cell = read_pdf(path).tables[0].cells[5]
    assert (cell.page, cell.line, cell.col) == (1, 2, 2)
    assert cell.box == pytest.approx((140, 800 - 590, 220, 800 - 572), abs=0.5)
    assert Image.open(io.BytesIO(crop_png(path, 1, cell.box, 10))).size == (200, 76)
    with pytest.raises(CatalogError, match="no page 2"):
        crop_png(path, 2, cell.box)


def test_text_drawn_glyph_by_glyph_keeps_its_spaces(tmp_path):
    def draw(canvas):
        x = 225
        for glyph in "up to 125 Nm":
            canvas.drawString(x, 505, glyph)
            x += canvas.stringWidth(glyph)

    assert cell_drawn(tmp_path, draw) == ["up to 125 Nm", ""]


@pytest.mark.parametrize(
    ("x", "digits", "expected"),
    [(107.7, "10511096", ["1051", "1096"]), (102, "123456", ["123456", ""])],
)
def test_numbers_drawn_as_one_are_parted_at_the_rule_unless_one_overflows(
    tmp_path, x, digits, expected
):
    def page(canvas):
        put(
            canvas, table([["A", "B", "C"], ["1", "2", "3"], ["4", "", ""]], colWidths=[46, 24, 24])
        )
        canvas.setFontSize(10)
        canvas.drawString(x, 505, digits)

    assert tables_in(sketch(tmp_path, page))[0][-1][1:] == expected


def test_an_exponent_that_overlaps_its_unit_stays_with_it(tmp_path):
    def draw(canvas):
        canvas.drawString(225, 505, "900 min")
        x = 225 + canvas.stringWidth("900 min") - 3
        canvas.setFontSize(7)
        canvas.drawString(x, 508.6, "-1")

    assert cell_drawn(tmp_path, draw) == ["900 min<sup>-1</sup>", ""]
