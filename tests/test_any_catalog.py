"""Catalogs as they arrive: from the file to the validated tables."""

import re
from itertools import pairwise

import pdfplumber
import pypdfium2
import pytest
from reportlab import platypus
from reportlab.lib.pagesizes import A3, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont

from pipeline.check import mark_facts, run_checks
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile, load_profile
from pipeline.interpret.text.normalise import plain
from pipeline.publish.validate import validated_tables
from pipeline.read import read_document
from tests.support import RAW, ROOT, SHARED, bundled, needs_shared

FONT = "HeiseiKakuGo-W5"
RATED = {"output_torque_nm", "input_power_kw", "efficiency", "radial_load_n", "thrust_load_n"}


def tables_of(path, profile, checked=False):
    result = interpret("test", read_document(path), profile)
    findings = run_checks(result.facts) if checked else []
    mark_facts(result.facts, findings)
    return validated_tables("test", result.facts, profile, None)[0], result, findings


def drawn(table, depth):
    """A ruled table: an empty header cell merges left or up, an empty key cell up."""
    lines = sorted({cell.line for cell in table.cells})
    width = max(cell.col for cell in table.cells)
    grid = [[""] * width for _ in lines]
    for cell in table.cells:
        grid[lines.index(cell.line)][cell.col - 1] = plain(cell.printed).replace("·", "・")
    key = width - 1 if grid[0][-1] == "枠番" or grid[1][-1] == "枠番" else 0
    style = [("GRID", (0, 0), (-1, -1), 0.4, "black"), ("FONT", (0, 0), (-1, -1), FONT, 6)]
    style += [("ALIGN", (0, 0), (-1, -1), "CENTER"), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    starts = [r for r, row in enumerate(grid) if row[key] and r >= depth] + [len(grid)]
    style += [("SPAN", (key, a), (key, b - 1)) for a, b in pairwise(starts)]
    starts = [c for c, text in enumerate(grid[0]) if text] + [width]
    style += [("SPAN", (a, 0), (b - 1, 0)) for a, b in pairwise(starts)]
    return platypus.Table(grid, style=style, rowHeights=11)


@pytest.mark.parametrize(
    "catalog_id",
    [
        *(pytest.param(each, marks=pytest.mark.slow) for each in ("makishinko-s", "makishinko-ma")),
        "sumitomo-ib-p2",
    ],
)
def test_rating_tables_drawn_into_a_pdf_give_the_same_ratings(tmp_path, catalog_id):
    pdfmetrics.registerFont(UnicodeCIDFont(FONT))
    text = bundled(catalog_id)
    first_value = {}
    for fact in text.facts:
        if fact.quantity in RATED and fact.input_rpm:
            first_value.setdefault(fact.table_id, fact.line)
    story = []
    source = RAW / catalog_id / "catalog.txt"
    for table, found in zip(read_document(source).tables, text.tables, strict=True):
        if found.table_id in first_value:
            depth = len({c.line for c in table.cells if c.line < first_value[found.table_id]})
            style = ParagraphStyle("caption", fontName=FONT, fontSize=9, spaceAfter=8)
            story += [platypus.Paragraph(plain(line.text), style) for line in table.above]
            story += [drawn(table, depth), platypus.PageBreak()]
    path = tmp_path / "catalog.pdf"
    platypus.SimpleDocTemplate(str(path), pagesize=landscape(A3)).build(story)

    profile = load_profile(RAW / catalog_id / "profile.toml")
    assert tables_of(path, profile)[0]["ratings"].equals(tables_of(source, profile)[0]["ratings"])


def figures_under(path, heading, footer=30):
    """A second reading, by another library: the whole numbers that stand under a heading."""
    with pdfplumber.open(path) as document:
        for page in document.pages:
            words = [each for each in page.extract_words() if each["top"] < page.height - footer]
            for head in (each for each in words if re.fullmatch(heading, each["text"])):
                for word in words:
                    is_under = abs(word["x0"] + word["x1"] - head["x0"] - head["x1"]) < 20
                    if is_under and word["top"] > head["bottom"] and word["text"].isdecimal():
                        yield float(word["text"])


@needs_shared
def test_a_real_pdf_with_no_profile(tmp_path):
    pages = pypdfium2.PdfDocument.new()
    whole = pypdfium2.PdfDocument(SHARED / "documents" / "boneng-c-helical.pdf")
    pages.import_pages(whole, list(range(10, 20)))
    pages.save(tmp_path / "catalog.pdf")
    frames, result, findings = tables_of(tmp_path / "catalog.pdf", Profile(), checked=True)

    assert {fact.page for fact in result.facts if fact.quantity in RATED} == set(range(1, 11))
    points = (
        frames["ratings"]
        .merge(frames["reducers"][["reducer_id", "actual_ratio"]])
        .dropna(subset=["input_power_kw", "output_torque_nm", "actual_ratio"])
    )
    # The catalog prints its power with no losses.
    implied = points.output_torque_nm * points.input_rpm / points.actual_ratio / 9550
    off = points[(implied - points.input_power_kw).abs() > 0.1 * implied + 0.01]
    noted = {(f.size, f.ratio) for f in result.facts if f.status != "ok"}
    assert set(zip(off["size"], off.ratio, strict=True)) <= noted
    # Each printed torque is one rating, of one of the models that head its column.
    torques = [fact.value for fact in result.facts if fact.quantity == "output_torque_nm"]
    assert sorted(torques) == sorted(figures_under(tmp_path / "catalog.pdf", r"\(N.m\)"))
    assert len(frames["ratings"]) == len(torques)
    assert len(findings) < 0.03 * len(points)


@needs_shared
def test_a_list_of_gearheads_with_a_short_profile():
    path = ROOT / "examples" / "faulhaber-profile.toml"
    source = SHARED / "documents" / "faulhaber-gearboxes.csv"
    frames, result, _ = tables_of(source, load_profile(path))

    assert len(path.read_text("utf-8").splitlines()) < 20
    assert [table.status for table in result.tables] == ["mapped"]
    rows = [line.split(",") for line in source.read_text("utf-8").splitlines()[1:]]
    printed = {
        (r[2].rsplit("_R", 1)[0], float(r[5])): (r[3], float(r[11]), float(r[10])) for r in rows
    }
    reducers = frames["reducers"].itertuples()
    loaded = {
        (r.size, r.ratio): (r.gear_type, r.rated_torque_nm, r.peak_torque_nm) for r in reducers
    }
    assert loaded.keys() == printed.keys()
    assert all(
        loaded[key][0] == row[0] and loaded[key][1:] == pytest.approx(row[1:])
        for key, row in printed.items()
    )
