"""Fonts that name their glyphs wrongly, or not at all."""

import re

import pypdfium2 as pdfium
import pytest
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from pipeline.read.pdf import read_pdf
from tests.read.pdf.drawn import ALL, PLAIN, put, rows_of, sketch, table

FACES = ["Vera", "VeraBd", "VeraIt"]


def remapped(tmp_path, changes, rows=PLAIN, face="Vera", angle=0, rotation=0):
    """The table, in a form, with a font whose map names other characters than it draws."""
    registerFont(TTFont(face, f"{face}.ttf"))

    def page(canvas):
        canvas.beginForm("table", -400, -400, 400, 400)
        canvas.rotate(angle)
        put(canvas, table(rows, "grid", ("FONT", *ALL, face)), -100, -50)
        canvas.endForm()
        canvas.translate(300, 400)
        canvas.scale(0.8, 0.8)
        canvas.doForm("table")

    def change(entry):
        drawn = chr(int(entry[2], 16))
        return b"%s <%04X>" % (entry[1], ord(changes.get(drawn, drawn)))

    data = sketch(tmp_path, page, pageCompression=0).read_bytes()
    with pdfium.PdfDocument(re.sub(rb"(<[0-9A-F]{2}>) <([0-9A-F]{4})>", change, data)) as document:
        document[0].set_rotation(rotation)
        document.save(tmp_path / "remapped.pdf")
    return read_pdf(tmp_path / "remapped.pdf").tables[0]


@pytest.mark.parametrize("face", FACES)
@pytest.mark.parametrize(
    "changes",
    [{}, {"8": "3"}, {"5": "6"}, {"1": "7", "7": "1"}, {".": " "}, {".": ","}, {"9": " "}],
)
def test_a_number_is_read_as_drawn_and_doubted(tmp_path, face, changes):
    found = remapped(tmp_path, changes, face=face)
    assert rows_of(found) == PLAIN
    for cell in found.cells:
        claimed = cell.printed.translate(str.maketrans(changes))
        assert bool(cell.doubt) == (claimed != cell.printed)
        assert cell.other_readings == ((claimed,) if cell.doubt else ())


@pytest.mark.parametrize(("angle", "rotation"), [(90, 0), (90, 90), (0, 270), (180, 0)])
def test_turned_glyphs_are_told_apart(tmp_path, angle, rotation):
    found = remapped(tmp_path, {"6": "9", ".": " "}, angle=angle, rotation=rotation)
    assert rows_of(found) == PLAIN


@pytest.mark.parametrize("face", FACES)
def test_unnamed_ligatures_and_signs_are_known_by_their_shape(tmp_path, face):
    rows = [["Proﬁle", "Deﬂection µm", "Play ±", "Mass × 10"], *PLAIN[1:]]
    changes = {"ﬁ": "\0", "ﬂ": "\ue001", "µ": "\uf06d", "±": "\uf0b1", "×": "\uf0b4"}
    found = remapped(tmp_path, changes, rows, face)
    assert rows_of(found)[0] == ["Profile", "Deflection μm", "Play ±", "Mass × 10"]


def test_a_private_code_is_not_taken_for_a_symbol_that_it_does_not_draw(tmp_path):
    rows = [["Size", "Ratio", "Torque", "# kW"], *PLAIN[1:]]
    assert rows_of(remapped(tmp_path, {"#": "\uf068"}, rows))[0][3] == "\ufffd kW"


def test_a_dingbat_is_never_the_letter_that_it_names(tmp_path):
    def page(canvas):
        put(canvas, table([*PLAIN, ["", "40", "160", "1.1"]], colWidths=80))
        line = canvas.beginText(70, 505)
        for font, text in [("Helvetica", "G5"), ("ZapfDingbats", "\u274f"), ("Helvetica", "S")]:
            line.setFont(font, 10)
            line.textOut(text)
        canvas.drawText(line)

    path = sketch(tmp_path, page, pageCompression=0)
    path.write_bytes(path.read_bytes().replace(b"/ZapfDingbats", b"/Wingdings   "))
    assert re.fullmatch(r"G5\WS", rows_of(read_pdf(path).tables[0])[-1][0])
