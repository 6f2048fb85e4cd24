"""Files that cannot be read, long files, and real ones."""

import multiprocessing
import subprocess
import sys

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from pipeline import processes
from pipeline.errors import CatalogError
from pipeline.read.pdf import assemble, glyphs, read_pdf, workers
from pipeline.read.pdf.page import read_page
from pipeline.read.pdf.painting import graphics
from pipeline.read.pdf.source import open_pdf
from pipeline.read.pdf.tables import lattice
from tests.read.pdf.drawn import PLAIN, PROSE, build, put, rows_of, sketch, spans_of, table, text
from tests.support import ROOT, SHARED, needs_shared

DOCUMENTS = SHARED / "documents"


def ratings(canvas):
    put(canvas, table(PLAIN))


@pytest.fixture(autouse=True)
def _without_the_ocr_extra(monkeypatch):
    monkeypatch.setattr("pipeline.read.ocr.is_installed", lambda: False)


def scan(canvas):
    canvas.drawImage(ImageReader(Image.new("L", (8, 8), 230)), 0, 0, 600, 800)


def test_a_scan_is_refused_with_its_pages(tmp_path):
    with pytest.raises(CatalogError, match=r"pages 1-2: no text layer.*gearcat\[ocr\]"):
        read_pdf(sketch(tmp_path, scan, scan))


def test_scanned_pages_among_readable_ones_are_named(tmp_path):
    document = read_pdf(sketch(tmp_path, scan, ratings, scan, scan, lambda canvas: None))
    assert [found.page for found in document.tables] == [2]
    (problem,) = document.problems
    assert problem.startswith("pages 1, 3-4: no text layer")


def test_a_table_pasted_as_a_picture_under_a_heading_is_named(tmp_path):
    def page(canvas):
        put(canvas, text(PROSE), y=700)
        canvas.drawImage(ImageReader(Image.new("L", (8, 8), 230)), 30, 60, 540, 600)

    (problem,) = read_pdf(sketch(tmp_path, ratings, page)).problems
    assert problem.startswith("page 2: mostly a picture")


def test_recognised_text_over_a_scan_is_read_with_a_warning(tmp_path):
    def page(canvas):
        scan(canvas)
        for r, row in enumerate(PLAIN):
            for c, cell in enumerate(row):
                canvas.drawString(60 + 100 * c, 700 - 20 * r, cell, mode=3)

    document = read_pdf(sketch(tmp_path, page))
    assert rows_of(document.tables[0]) == PLAIN
    assert "page 1: the text layer is OCR" in document.problems[0]


def with_unnamed_glyphs(tmp_path, codes):
    """The table, in a font whose encoding gives some codes names that mean nothing."""
    path = sketch(tmp_path, ratings, pageCompression=0)
    names = " ".join(f"{code} /x{code}q" for code in codes)
    encoding = f"/Encoding << /Differences [{names}] >>".encode()
    path.write_bytes(path.read_bytes().replace(b"/Encoding /WinAnsiEncoding", encoding))
    return path


def test_unmapped_glyphs_are_refused(tmp_path):
    with pytest.raises(CatalogError, match="page 1: unmapped glyphs"):
        read_pdf(with_unnamed_glyphs(tmp_path, range(33, 127)))


def test_an_unmapped_digit_is_never_dropped_from_its_number(tmp_path):
    document = read_pdf(with_unnamed_glyphs(tmp_path, [ord("4")]))
    assert rows_of(document.tables[0])[1][2] == "\ufffd1.5"
    assert "page 1: some cells hold unmapped glyphs" in document.problems[0]


def test_an_encrypted_file(tmp_path):
    with pytest.raises(CatalogError, match=r"encrypted.*password"):
        read_pdf(sketch(tmp_path, ratings, encrypt="secret"))


@pytest.mark.parametrize("kept", [0.1, 0.6, 0.98])
def test_a_truncated_file(tmp_path, kept):
    path = sketch(tmp_path, ratings, ratings)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(CatalogError, match="truncated"):
        read_pdf(path)


@pytest.mark.parametrize(
    ("data", "cause"), [(b"<html>", "not a PDF"), (b"%PDF-1.4\nnothing\n%%EOF", "damaged")]
)
def test_other_bytes(tmp_path, data, cause):
    (tmp_path / "catalog.pdf").write_bytes(data)
    with pytest.raises(CatalogError, match=cause):
        read_pdf(tmp_path / "catalog.pdf")


def test_a_file_without_tables(tmp_path):
    with pytest.raises(CatalogError, match="no table was found on page 1"):
        read_pdf(build(tmp_path, text(PROSE)))


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (assemble, "MAX_PAGES", "2 pages and the limit is 1"),
        (graphics, "MAX_OBJECTS", "page 1: .* objects"),
        (glyphs, "MAX_GLYPHS", "page 1: .* characters"),
        (lattice, "MAX_CROSSINGS", "page 1: .* cross"),
    ],
)
def test_limits(tmp_path, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(CatalogError, match=message):
        read_pdf(sketch(tmp_path, ratings, ratings))


@pytest.fixture(scope="module")
def long_pdf(tmp_path_factory):
    def page(canvas):
        put(canvas, table([*PLAIN, ["Page", str(canvas.getPageNumber()), "", ""]]))

    return sketch(tmp_path_factory.mktemp("long"), *[page] * 21)


def read_long(path):
    found = read_pdf(path).tables
    assert [(t.page, t.cells[-1].printed) for t in found] == [(n, str(n)) for n in range(1, 22)]


def test_a_long_file_is_shared_with_a_worker_and_shows_progress(long_pdf, monkeypatch, capsys):
    here = []
    monkeypatch.setattr(workers, "cores", lambda: 2)
    monkeypatch.setattr(workers, "read_page", lambda d, n: here.append(n) or read_page(d, n))
    read_long(long_pdf)
    assert 0 < len(here) < 21
    out, err = capsys.readouterr()
    assert (out, "page 21 of 21" in err) == ("", True)


@pytest.mark.parametrize("broken", ["start", "run"])
def test_pages_are_read_here_if_a_worker_fails(long_pdf, monkeypatch, broken):
    monkeypatch.setattr(workers, "cores", lambda: 2)
    if broken == "start":
        monkeypatch.setattr(sys, "executable", str(long_pdf.parent / "absent"))
    else:
        monkeypatch.setattr(processes, "_START", "print('not a page')")
    read_long(long_pdf)


def test_a_long_file_inside_a_daemonic_process(long_pdf):
    process = multiprocessing.get_context("spawn").Process(target=read_pdf, args=[long_pdf])
    process.daemon = True
    process.start()
    process.join()
    assert process.exitcode == 0


def test_the_pdf_libraries_are_imported_only_to_read_one():
    code = "import sys, pipeline.read.pdf; print({'pdfplumber', 'pypdfium2'} & set(sys.modules))"
    result = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert result.stdout.strip() == b"set()"


@needs_shared
def test_facing_pages_of_a_real_catalog_have_equal_rows_of_single_numbers():
    with open_pdf(DOCUMENTS / "boneng-c-helical.pdf") as document:
        pages = [read_page(document, number).items for number in range(11, 17)]
    found = [item for items in pages for item in items if not isinstance(item, str)]
    assert [each.last_line for each in found] == [30, 30, 58, 58, 58, 58]
    assert [len(rows_of(each)[0]) for each in found] == [13, 12] * 3
    assert not [c for each in found for c in each.cells if c.line > 4 and " " in c.printed]


@needs_shared
def test_real_files():
    (found,) = read_pdf(DOCUMENTS / "hard-pdfs" / "column_span_1.pdf").tables
    assert {(1, 4): (1, 2), (1, 1): (2, 1)}.items() <= spans_of(found).items()
    (found,) = read_pdf(DOCUMENTS / "hard-pdfs" / "rotated_page.pdf").tables
    assert len(rows_of(found)[0]) == 15
    with pytest.raises(CatalogError, match="page 1: no text layer"):
        read_pdf(DOCUMENTS / "no-text-layer.pdf")


def test_a_number_printed_on_the_rule_between_two_rows_is_reported(tmp_path):
    def page(canvas):
        put(canvas, table([*PLAIN, ["90", "10", "", "2"], ["90", "20", "", "1"]], colWidths=80))
        canvas.drawString(240, 514.5, "310")

    (problem,) = read_pdf(sketch(tmp_path, page)).problems
    assert problem.startswith("page 1: numbers stand on the rules")
