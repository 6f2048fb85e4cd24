"""Small PDFs for tests, drawn with reportlab."""

from reportlab.lib import colors
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from pipeline.read.pdf import read_pdf

PAGE = (600, 800)
ALL = ((0, 0), (-1, -1))
STYLES = {
    "grid": [("GRID", *ALL, 0.5, colors.black)],
    "inner grid": [("INNERGRID", *ALL, 0.5, colors.black)],
    "dashed grid": [("GRID", *ALL, 0.5, colors.black, None, (2, 2))],
    "white grid": [("BACKGROUND", *ALL, colors.lightblue), ("GRID", *ALL, 1, colors.white)],
    "row rules": [("LINEBELOW", *ALL, 0.5, colors.black)],
    "three rules": [
        ("LINEABOVE", (0, 0), (-1, 0), 1, colors.black),
        ("LINEBELOW", (0, 0), (-1, 0), 0.5, colors.black),
        ("LINEBELOW", (0, -1), (-1, -1), 1, colors.black),
    ],
    "column rules": [("BOX", *ALL, 0.5, colors.black), ("LINEAFTER", *ALL, 0.5, colors.black)],
    "frame": [("BOX", *ALL, 0.5, colors.black), ("LINEAFTER", (0, 0), (0, -1), 0.5, colors.black)],
    "boxed header": [("GRID", (0, 0), (-1, 0), 0.5, colors.black)],
    "bands": [("ROWBACKGROUNDS", *ALL, [colors.lightgrey, colors.white])],
    "bare": [],
}
PLAIN = [
    ["Size", "Ratio", "Output torque", "Power"],
    ["50", "10", "41.5", "0.82"],
    ["50", "20", "48.0", "0.51"],
    ["70", "10", "1,120", "12.4"],
    ["70", "20", "96.3", "-"],
    ["80", "30", "150", "1.25"],
]
PROSE = (
    "A reducer is chosen by the torque at its output shaft and by the hours that it runs each day. "
    "The tables give the torque for a uniform load, and other loads need a service factor. "
) * 3


def table(rows, style="grid", *more, align="CENTER", **options):
    commands = [*STYLES[style], ("ALIGN", *ALL, align), ("VALIGN", *ALL, "MIDDLE"), *more]
    return Table(rows, style=commands, **options)


def text(words, style="BodyText"):
    return Paragraph(words, getSampleStyleSheet()[style])


def build(folder, *story, **options):
    """A PDF of flowing paragraphs and tables."""
    path = folder / "catalog.pdf"
    SimpleDocTemplate(str(path), **({"pagesize": PAGE} | options)).build(list(story))
    return path


def sketch(folder, *pages, **options):
    """A PDF with a page for each function, which draws on the canvas."""
    path = folder / "catalog.pdf"
    canvas = Canvas(str(path), **({"pagesize": PAGE} | options))
    for draw in pages:
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return path


def put(canvas, flowable, x=60, y=500, width=480):
    flowable.wrapOn(canvas, width, 700)
    flowable.drawOn(canvas, x, y)


def rows_of(found):
    """A table's texts, with "" where no cell starts."""
    width = max(cell.col + cell.col_span - 1 for cell in found.cells)
    rows = [[""] * width for _ in range(found.last_line)]
    for cell in found.cells:
        rows[cell.line - 1][cell.col - 1] = cell.printed
    return rows


def spans_of(found):
    merged = (cell for cell in found.cells if cell.row_span * cell.col_span > 1)
    return {(cell.line, cell.col): (cell.row_span, cell.col_span) for cell in merged}


def tables_in(path):
    return [rows_of(found) for found in read_pdf(path).tables]
