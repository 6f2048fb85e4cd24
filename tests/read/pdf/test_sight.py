"""What is drawn but not seen is not read, and what is seen is."""

import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageDraw, ImageFont
from reportlab.lib import colors
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfdoc import (
    PDFArray,
    PDFDictionary,
    PDFName,
    PDFResourceDictionary,
    PDFStream,
    PDFString,
)

from pipeline.read.pdf import read_pdf
from tests.read.pdf.drawn import PLAIN, put, rows_of, sketch, table

# The value under test is written here, in a row of the table that is otherwise whole.
X, Y = 248, 541
PATCH = (X - 3, Y - 3, 30, 13)
LAYOUTS = [("grid", 0, False), ("bare", 0, True), ("row rules", 90, False), ("grid", 270, True)]


@pytest.fixture(autouse=True)
def _without_the_ocr_extra(monkeypatch):
    monkeypatch.setattr("pipeline.read.ocr.is_installed", lambda: False)


def read(tmp_path, draw, layout=LAYOUTS[0]):
    style, rotation, in_form = layout

    def page(canvas):
        if in_form:
            canvas.beginForm("all")
        put(canvas, table(with_value(""), style, colWidths=80))
        canvas.setFont("Helvetica", 10)
        draw(canvas)
        if in_form:
            canvas.endForm(Resources=resources(canvas))
            canvas.translate(20, -30)
            canvas.scale(0.9, 0.9)
            canvas.doForm("all")

    path = tmp_path / "turned.pdf"
    with pdfium.PdfDocument(sketch(tmp_path, page)) as document:
        document[0].set_rotation(rotation)
        document.save(path)
    return read_pdf(path)


def resources(canvas):
    """Reportlab leaves a form's transparency out of its resources."""
    found = PDFResourceDictionary()
    found.basicFonts()
    found.ExtGState = canvas._extgstate.getState() or {}
    found.XObject = canvas._doc.xobjDict(canvas._formsinuse) if canvas._formsinuse else {}
    return found


def with_value(text):
    return [*PLAIN[:3], ["70", "10", text, "12.4"], *PLAIN[4:]]


def value(document):
    return next(cell for cell in document.tables[0].cells if (cell.line, cell.col) == (4, 3))


def write(canvas, text, colour=colors.black, dx=0, dy=0, alpha=1, size=10):
    canvas.saveState()
    canvas.setFillColor(colour, alpha)
    canvas.setFont("Helvetica", size)
    canvas.drawString(X + dx, Y + dy, text)
    canvas.restoreState()


def cover(canvas, shape, *box, colour=colors.white):
    canvas.saveState()
    canvas.setFillColor(colour)
    getattr(canvas, shape)(*box, stroke=0, fill=1)
    canvas.restoreState()


def line(canvas, *ends, colour=colors.black, width=0.6):
    canvas.saveState()
    canvas.setStrokeColor(colour)
    canvas.setLineWidth(width)
    canvas.line(*ends)
    canvas.restoreState()


def clipped(canvas, *corners):
    canvas.saveState()
    path = canvas.beginPath()
    path.moveTo(*corners[0])
    for corner in corners[1:]:
        path.lineTo(*corner)
    path.close()
    canvas.clipPath(path, stroke=0)
    write(canvas, "186")
    canvas.restoreState()


def picture(canvas, colour, text=""):
    image = Image.new("RGB", (120, 52), colour)
    ImageDraw.Draw(image).text((12, 4), text, "black", ImageFont.load_default(40))
    canvas.drawImage(ImageReader(image), *PATCH)


def shadow(canvas, colour, dx, dy):
    write(canvas, "196", colour, dx, dy)


HIDDEN = {
    "white": lambda c: write(c, "186", colors.white),
    "white pad": lambda c: write(c, "0", colors.white, 16.7),
    "nearly white": lambda c: write(c, "5", colors.Color(0.97, 0.97, 0.97), -5.6),
    "as its shading": lambda c: (
        cover(c, "rect", *PATCH, colour=colors.wheat),
        write(c, "186", colors.wheat),
    ),
    "as its picture": lambda c: (picture(c, "#FFD700"), write(c, "186", colors.gold)),
    "transparent": lambda c: write(c, "186", alpha=0),
    "clipped": lambda c: clipped(c, (0, 0), (9, 0), (9, 9), (0, 9)),
    "clipped by a triangle": lambda c: clipped(c, (200, 500), (200, 560), (260, 500)),
    "under an ellipse": lambda c: (
        write(c, "186"),
        cover(c, "ellipse", X - 12, Y - 4, X + 30, Y + 11),
    ),
    "under a rounded box": lambda c: (write(c, "1,186", dx=-1), cover(c, "roundRect", *PATCH, 3)),
    "under two boxes": lambda c: (
        write(c, "186"),
        cover(c, "rect", X - 2, Y - 2, 10, 11),
        cover(c, "rect", X + 7, Y - 2, 12, 11),
    ),
    "under a broad line": lambda c: (
        write(c, "186"),
        line(c, X - 2, Y + 3.5, X + 20, Y + 3.5, colour=colors.white, width=10),
    ),
    "under a picture": lambda c: (write(c, "186"), picture(c, "white")),
    "shadow": lambda c: shadow(c, colors.grey, 2, -2),
    "black shadow": lambda c: shadow(c, colors.black, 1.5, -1.5),
    "pale level shadow": lambda c: shadow(c, colors.lightgrey, 2.5, 0),
    "faint digits": lambda c: write(c, "417", dx=17, alpha=0.2),
    "pale watermark": lambda c: write(c, "COPY 2024", colors.lightgrey, -120, -8, size=40),
    "red watermark": lambda c: write(c, "VOID 1", colors.red, -100, -20, size=70),
    "struck beside": lambda c: (write(c, "88", dx=-14), line(c, X - 15, Y + 3, X - 2, Y + 3)),
    "struck by a bar": lambda c: (
        write(c, "88", dx=19),
        cover(c, "rect", X + 19, Y + 3, 11, 0.7, colour=colors.red),
    ),
    "slashed": lambda c: (write(c, "88", dx=-15), line(c, X - 16, Y - 1, X - 3, Y + 8)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("way", HIDDEN)
def test_only_the_value_that_is_seen_is_read(tmp_path, way, layout):
    document = read(tmp_path, lambda c: (HIDDEN[way](c), write(c, "196")), layout)
    assert rows_of(document.tables[0]) == with_value("196")
    assert not any(cell.doubt for cell in document.tables[0].cells)
    assert not document.problems


SEEN = {
    "white on a box": lambda c: (
        cover(c, "rect", *PATCH, colour=colors.navy),
        write(c, "196", colors.white),
    ),
    "white on a rounded box": lambda c: (
        cover(c, "roundRect", *PATCH, 4, colour=colors.orange),
        write(c, "196", colors.white),
    ),
    "white on a picture": lambda c: (picture(c, "navy"), write(c, "196", colors.white)),
    "grey": lambda c: write(c, "196", colors.Color(0.75, 0.75, 0.75)),
    "half transparent": lambda c: write(c, "196", alpha=0.5),
    "underlined": lambda c: (write(c, "196"), line(c, X, Y - 1, X + 17, Y - 1)),
    "ringed": lambda c: (write(c, "196"), c.ellipse(X - 6, Y - 4, X + 23, Y + 11)),
    "over a line that is painted out": lambda c: (
        line(c, X - 1, Y + 3, X + 18, Y + 3),
        cover(c, "rect", *PATCH),
        write(c, "196"),
    ),
    "in a run that is partly covered": lambda c: (
        write(c, "88 196", dx=-14),
        cover(c, "roundRect", X - 16, Y - 2, 15, 11, 2),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS[::3])
@pytest.mark.parametrize("way", SEEN)
def test_a_value_that_shows_is_read(tmp_path, way, layout):
    cell = value(read(tmp_path, SEEN[way], layout))
    assert (cell.printed, cell.doubt) == ("196", None)


UNSURE = {
    "overprinted": lambda c: (write(c, "288"), write(c, "327")),
    "run on in red": lambda c: (write(c, "28"), write(c, "327", colors.red, 14)),
    "cut off": lambda c: (write(c, "1965"), cover(c, "rect", X + 16.7, Y - 2, 9, 11)),
    "patched by a picture": lambda c: (write(c, "186"), picture(c, "white", "196")),
    "typed over": lambda c: (
        write(c, "186"),
        annotate(c, "FreeText", [X, Y - 2, X + 17, Y + 9], Contents=PDFString("240")),
    ),
    "commented": lambda c: (
        write(c, "186"),
        c.textAnnotation("Should be 196", Rect=(X + 18, Y, X + 28, Y + 8)),
    ),
}


@pytest.mark.parametrize("way", UNSURE)
def test_a_value_that_may_be_seen_otherwise_is_in_doubt(tmp_path, way):
    document = read(tmp_path, UNSURE[way])
    assert [cell for cell in document.tables[0].cells if cell.doubt] == [value(document)]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("colour", [colors.black, colors.red])
def test_a_line_across_a_row_withdraws_it(tmp_path, colour, layout):
    document = read(
        tmp_path, lambda c: (write(c, "196"), line(c, 60, Y + 3, 380, Y + 3, colour=colour)), layout
    )
    struck = ["~~70~~", "~~10~~", "~~196~~", "~~12.4~~"]
    assert rows_of(document.tables[0]) == [*PLAIN[:3], struck, *PLAIN[4:]]
    assert not any(cell.doubt for cell in document.tables[0].cells)


def annotate(canvas, kind, rect, **entries):
    common = {"Type": PDFName("Annot"), "Subtype": PDFName(kind), "Rect": PDFArray(rect)}
    canvas._addAnnotation(PDFDictionary(common | entries))


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize(("flags", "shown"), [(4, "196"), (0, "196"), (2, "186"), (32, "186")])
def test_an_annotation_that_covers_a_value_replaces_it(tmp_path, rotation, flags, shown):
    def draw(canvas):
        write(canvas, "186")
        fonts = PDFDictionary({"Font": canvas._doc.idToObject["BasicFonts"]})
        form = {"Subtype": PDFName("Form"), "BBox": PDFArray([0, 0, 30, 13]), "Resources": fonts}
        look = PDFStream(
            PDFDictionary(form), "1 g 0 0 30 13 re f 0 g BT /F1 9 Tf 3 3 Td (196) Tj ET"
        )
        appearance = PDFDictionary({"N": canvas._doc.Reference(look)})
        annotate(canvas, "Stamp", [X - 3, Y - 3, X + 27, Y + 10], F=flags, AP=appearance)

    cell = value(read(tmp_path, draw, ("grid", rotation, False)))
    assert (cell.printed, cell.doubt) == (shown, None)


@pytest.mark.parametrize(
    ("kind", "says", "printed", "others"),
    [
        ("StrikeOut", "", "~~186~~", ()),
        ("Highlight", "check this", "186", ()),
        ("Highlight", "now 196", "186", ("196",)),
    ],
)
def test_markup_with_no_appearance_of_its_own(tmp_path, kind, says, printed, others):
    def draw(canvas):
        write(canvas, "186")
        left, low, right, high = rect = [X, Y - 2, X + 17, Y + 9]
        quad = PDFArray([left, high, right, high, left, low, right, low])
        annotate(canvas, kind, rect, QuadPoints=quad, Contents=PDFString(says))

    cell = value(read(tmp_path, draw))
    assert (cell.printed, cell.other_readings) == (printed, others)


@pytest.mark.parametrize(("state", "shown"), [("OFF", ""), ("ON", "186")])
@pytest.mark.parametrize("as_form", [False, True])
def test_a_layer_is_read_only_if_it_is_on(tmp_path, state, shown, as_form):
    def draw(canvas):
        document = canvas._doc
        layer = document.Reference(PDFDictionary({"Type": PDFName("OCG"), "Name": PDFString("x")}))
        states = PDFDictionary({state: PDFArray([layer])})
        document.Catalog.__NoDefault__ = [*document.Catalog.__NoDefault__, "OCProperties"]
        document.Catalog.OCProperties = PDFDictionary({"OCGs": PDFArray([layer]), "D": states})
        own = {"Font": document.idToObject["BasicFonts"], "Properties": PDFDictionary({"L": layer})}
        form = {"Subtype": PDFName("Form"), "BBox": PDFArray([0, 0, 600, 800])}
        form["Resources"] = PDFDictionary(own)
        text = f"BT /F1 10 Tf {X} {Y} Td (186) Tj ET"
        if as_form:
            form["OC"] = layer
        content = text if as_form else f"/OC /L BDC {text} EMC"
        document.addForm("layer", PDFStream(PDFDictionary(form), content))
        canvas.doForm("layer")

    assert rows_of(read(tmp_path, draw).tables[0]) == with_value(shown)


@pytest.mark.parametrize(("mode", "text_first"), [(0, True), (3, True), (3, False)])
@pytest.mark.parametrize("region", [(0, 0, 600, 800), (50, 490, 340, 130)])
def test_the_text_layer_of_a_scan_is_in_doubt(tmp_path, mode, text_first, region):
    def words(canvas, mode):
        for r, row in enumerate(PLAIN):
            for c, text in enumerate(row):
                canvas.drawString(60 + 85 * c, 600 - 20 * r, text, mode=mode)

    x, y, width, height = region
    with pdfium.PdfDocument(sketch(tmp_path, lambda c: words(c, 0))) as document:
        scan = document[0].render(1.5, crop=(x, y, 600 - x - width, 800 - y - height)).to_pil()

    def page(canvas):
        steps = [lambda: words(canvas, mode), lambda: canvas.drawImage(ImageReader(scan), *region)]
        for step in steps if text_first else steps[::-1]:
            step()

    document = read_pdf(sketch(tmp_path, page))
    assert rows_of(document.tables[0]) == PLAIN
    assert all(cell.doubt for cell in document.tables[0].cells if cell.printed[0].isdigit())
    assert "OCR" in document.problems[0]


def test_two_stacked_numbers_are_not_one(tmp_path):
    def draw(canvas):
        write(canvas, "50", dy=4, size=7)
        write(canvas, "100", dy=-3, size=7)

    assert value(read(tmp_path, draw)).printed == "50; 100"


def test_two_numbers_far_apart_in_a_cell_are_not_one(tmp_path):
    cell = value(read(tmp_path, lambda c: (write(c, "50", dx=-15), write(c, "100", dx=10))))
    assert cell.printed == "50; 100"


def test_a_reviewers_boxes_and_words_are_no_part_of_the_table(tmp_path):
    def draw(canvas):
        write(canvas, "196")
        annotate(canvas, "Square", [200, Y - 3, 280, Y + 12], C=PDFArray([1, 0, 0]))
        annotate(canvas, "FreeText", [390, Y - 4, 520, Y + 12], Contents=PDFString("Ask the maker"))

    (found,) = read(tmp_path, draw, ("bare", 0, False)).tables
    assert rows_of(found) == with_value("196")
    assert [line.text for line in found.below] == ["Ask the maker"]


def test_a_struck_label_is_in_doubt(tmp_path):
    cell = value(read(tmp_path, lambda c: (write(c, "AB60"), line(c, X, Y + 3, X + 25, Y + 3))))
    assert cell.printed == "~~AB60~~"
    assert cell.doubt
