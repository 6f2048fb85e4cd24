"""Pictures of tables, read with the real model."""

import io

import numpy as np
import pytest
from PIL import Image, ImageOps
from reportlab.lib import colors
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Table

from pipeline.errors import CatalogError
from pipeline.read import read_document
from pipeline.read.ocr.cache import keeping_pages
from pipeline.read.pdf import crop_png
from tests.read.ocr.pictures import needs_ocr, picture_of, saved, scanned
from tests.read.pdf.drawn import ALL, put, rows_of, sketch, spans_of, table, text

pytestmark = needs_ocr

ROWS = [["Size", "Ratio", "Nm"], ["50", "7.5", "41.5"], ["63", "11", "-"], ["80", "30", "1.08"]]
SMALL = (170, 100)


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    return picture_of(tmp_path_factory.mktemp("drawn"), table(ROWS), size=SMALL)


def only_table(path):
    (found,) = read_document(path).tables
    return found


def rules_down(page):
    """The length of each rule that runs down a page, in heights of a digit."""
    from pipeline.read.ocr.pixels.ink import find_ink
    from pipeline.read.ocr.pixels.straighten import straighten

    sheet = straighten(np.asarray(page))
    return [(rule.end - rule.start) / sheet.glyph for rule in find_ink(sheet).ruling.down]


@pytest.mark.parametrize("style", ["white grid", "three rules", "bands"])
def test_a_table_is_read_whatever_its_rules(tmp_path, style):
    drawn = picture_of(tmp_path, table(ROWS, style), size=SMALL)
    assert rows_of(only_table(saved(drawn, tmp_path / "a.webp"))) == ROWS


@pytest.mark.parametrize("degrees", [-4, 92, 180, 270])
def test_a_skewed_or_turned_page_is_straightened(tmp_path, picture, degrees):
    found = only_table(saved(scanned(picture, degrees), tmp_path / "a.jpg"))
    assert rows_of(found) == ROWS
    assert all(cell.confidence > 0.5 and not cell.doubt for cell in found.cells)


def test_light_headings_merged_cells_and_the_caption_are_kept(tmp_path):
    rows = [["Size", "Ratio", "Nm"], ["50", "10", "41"], ["", "20", "48"], ["63", "10", "96"]]
    head = (0, 0), (-1, 0)
    style = [("SPAN", (0, 1), (0, 2)), ("BACKGROUND", *head, colors.navy)]
    drawn = table(rows, "grid", *style, ("TEXTCOLOR", *head, colors.white))
    page = picture_of(tmp_path, text("Series W"), drawn, size=(170, 120))
    found = only_table(saved(page, tmp_path / "a.png"))
    assert (rows_of(found), spans_of(found)) == (rows, {(2, 1): (2, 1)})
    assert [(line.text, line.page) for line in found.above] == [("Series W", 1)]


@pytest.mark.parametrize(
    "line",
    [(0.8, colors.black, 0, (2, 2)), (1.2, colors.black, 0, None, 0, 2, 1.5), (4.5, colors.black)],
    ids=["dashed", "double", "heavy"],
)
def test_a_rule_that_is_not_thin_and_whole_parts_its_rows(tmp_path, line):
    across = [("LINEBELOW", (0, row), (-1, row), 0.5, colors.black) for row in (0, 2)]
    style = [("BOX", *ALL, 0.5, colors.black), ("LINEAFTER", *ALL, 0.5, colors.black), *across]
    drawn = Table(ROWS, 45, 20, style=[*style, ("LINEBELOW", (0, 1), (-1, 1), *line)])
    found = only_table(saved(picture_of(tmp_path, drawn, size=(170, 105)), tmp_path / "a.png"))
    assert (rows_of(found), found.exact_spans) == (ROWS, True)


def test_a_list_is_told_from_a_decimal_comma_by_its_gap(tmp_path):
    rows = [["Ratio", "Nm"], ["30, 50", "12,5"], ["100, 200", "0,18"], ["15, 20", "1,1"]]
    page = scanned(picture_of(tmp_path, table(rows), size=SMALL), 1)
    assert rows_of(only_table(saved(page, tmp_path / "a.png"))) == rows


def test_white_rules_on_a_pale_fill_are_followed_through_the_grain(tmp_path):
    pale = ("BACKGROUND", *ALL, colors.Color(0.92, 0.92, 0.92))
    head = ("BACKGROUND", (0, 0), (-1, 0), colors.Color(0.6, 0.6, 0.6))
    drawn = Table(ROWS, 45, 20, style=[pale, head, ("LINEAFTER", *ALL, 1, colors.white)])
    down = rules_down(scanned(picture_of(tmp_path, drawn, size=(170, 105)), 1))
    # Both inner rules run through all four rows, each 2.8 digits high.
    assert len([length for length in down if length > 10]) >= 2


def test_a_one_in_a_tight_row_is_no_rule(tmp_path):
    rows = [["710", "2.41"], ["51.8", "315"], ["C18", "11.4"], ["100", "0.41"], ["1.16", "2140"]]
    tight = [(side, *ALL, 0) for side in ("TOPPADDING", "BOTTOMPADDING")]
    drawn = table(rows, "grid", *tight, ("LEADING", *ALL, 12), colWidths=45, rowHeights=11)
    page = picture_of(tmp_path, drawn, size=(120, 80), dpi=130)
    assert len(rules_down(scanned(page, 1))) == 3


def test_the_minus_of_an_exponent_is_kept(tmp_path):
    rows = [*ROWS[:3], ["80", "30", text("1.5x10<super size=6 rise=4>-5</super>")]]
    page = picture_of(tmp_path, table(rows, colWidths=52), size=SMALL, dpi=200)
    assert rows_of(only_table(saved(page, tmp_path / "a.png")))[3][2] == "1.5x10<sup>-5</sup>"


def test_a_footnote_mark_is_no_digit_of_its_number(tmp_path):
    rows = [*ROWS[:3], ["80", "30", text("85<super size=7 rise=4>2</super>")]]
    page = picture_of(tmp_path, table(rows, colWidths=45), size=SMALL, dpi=200)
    assert rows_of(only_table(saved(page, tmp_path / "a.png")))[3][2] == "85<sup>2</sup>"


def test_a_cells_crop_shows_that_cell_on_a_turned_page(tmp_path):
    drawn = table(ROWS, "grid", ("BACKGROUND", (2, 1), (2, 1), colors.Color(0.8, 0.8, 0.8)))
    page = picture_of(tmp_path, drawn, size=SMALL).rotate(90, expand=True)
    path = saved(page, tmp_path / "a.png")
    (cell,) = (cell for cell in only_table(path).cells if cell.printed == "41.5")
    crop = Image.open(io.BytesIO(crop_png(path, 1, cell.box, margin=0)))
    assert max(crop.getcolors(1 << 20))[1] == (204, 204, 204)


def test_each_page_of_a_tiff_is_read_once(tmp_path, picture, monkeypatch, capsys):
    pages = [Image.new("L", (200, 200), 255), ImageOps.expand(picture, 5, 255)]
    path = saved(picture, tmp_path / "a.tif", save_all=True, append_images=pages)
    with keeping_pages(tmp_path / "kept"):
        document = read_document(path)
        assert [(t.page, rows_of(t)) for t in document.tables] == [(1, ROWS), (3, ROWS)]
        assert document.problems[0].startswith("page 2: no table was found in the picture")
        assert "a.tif: read picture 3 of 3" in capsys.readouterr().err
        min((tmp_path / "kept").iterdir()).write_bytes(b"damaged")
        assert read_document(path) == document
        monkeypatch.setattr("pipeline.read.ocr.text.strips.recognise", None)
        assert read_document(path) == document


def test_a_scanned_pdf_page_is_read_and_its_hidden_text_is_not(tmp_path, picture):
    def page(canvas):
        canvas.drawImage(ImageReader(picture), 0, 0, 600, 353)
        hidden = canvas.beginText(60, 300)
        hidden.setTextRenderMode(3)
        hidden.textLines(["Size          Ratio          Nm", *["99          99          99"] * 3])
        canvas.drawText(hidden)

    found = only_table(sketch(tmp_path, page, pagesize=(600, 353)))
    assert rows_of(found) == ROWS


def test_a_pasted_table_takes_its_place_in_the_pages_text(tmp_path, picture):
    def page(canvas):
        canvas.drawString(60, 760, "Ratings of the first series")
        canvas.drawImage(ImageReader(picture), 60, 640, *SMALL)
        canvas.drawString(60, 600, "Ratings of the second series")
        put(canvas, table(ROWS), y=500)

    pasted, written = read_document(sketch(tmp_path, page)).tables
    assert rows_of(pasted) == rows_of(written) == ROWS
    assert [line.text for line in pasted.above] == ["Ratings of the first series"]
    assert [line.text for line in written.above] == ["Ratings of the second series"]
    assert all(60 < cell.box[0] < 230 and 60 < cell.box[1] < 160 for cell in pasted.cells)
    assert {cell.confidence for cell in written.cells} == {None}


def test_a_page_of_prose_never_reaches_the_model(tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.read.ocr.text.strips.recognise", None)
    page = picture_of(tmp_path, text("A reducer is chosen by the torque at its output shaft. " * 8))
    with pytest.raises(CatalogError, match="page 1: no table was found in the picture"):
        read_document(saved(page, tmp_path / "a.png"))
