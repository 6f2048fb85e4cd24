"""A label of a page that its reader doubts, retyped in the workbench."""

import json
from dataclasses import replace

import pytest
from reportlab.platypus import SimpleDocTemplate, Table

import pipeline.read
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile, Retyped
from tests.review.bench import Bench, listed
from tests.tiny import publish

ROWS = [["Size", "Ratio", "Rated torque (Nm)"], ["W50", 10, 66], ["W50", 28, 73], ["W50", 30, 75]]
RATIOS = "SELECT ratio, rated_torque_nm FROM reducers WHERE rated_torque_nm > 0 ORDER BY 1"


@pytest.fixture
def document(tmp_path, monkeypatch):
    """The reader doubts the ratio 28."""
    path = tmp_path / "raw" / "scan" / "catalog.pdf"
    path.parent.mkdir(parents=True)
    SimpleDocTemplate(str(path)).build(
        [Table(ROWS, style=[("GRID", (0, 0), (-1, -1), 1, "black")])]
    )
    read = pipeline.read.read_document(path)
    [table] = read.tables
    doubt = {"doubt": "It is smudged.", "other_readings": ("20",)}
    cells = tuple(replace(cell, **doubt) if cell.printed == "28" else cell for cell in table.cells)
    read = replace(read, tables=(replace(table, cells=cells),))
    monkeypatch.setattr(pipeline.read, "read_document", lambda _: read)
    return read


def retype(bench, page, text):
    [form] = page.xpath("//form[@data-to='/retype']")
    request = {name: form.get(f"data-{name}") for name in ("catalog", "version", "place", "label")}
    return bench.post("/retype", json.dumps(request | {"text": text}).encode())


def test_a_retyped_label_releases_its_row_under_the_new_key(document, tmp_path):
    bench = Bench(tmp_path, publish(tmp_path))
    assert bench.sql(RATIOS) == [(10, 66), (30, 75)]
    page = bench.page()
    assert retype(bench, page, " ").status == 400
    assert retype(bench, page, "20").status == 200
    assert listed(bench.page()) == []
    assert retype(bench, page, "25").status == 409
    bench.refresh()
    assert bench.sql(RATIOS) == [(10, 66), (20, 73), (30, 75)]
    assert bench.sql("SELECT severity FROM findings WHERE check_name = 'retyped'") == [("info",)]


def test_an_entry_whose_cell_reads_otherwise_is_not_applied_and_says_so(document):
    [box] = [cell.box for cell in document.tables[0].cells if cell.printed == "28"]
    entry = Retyped(page=1, at=box[:2], read="26", text="20")
    read = interpret("scan", document, Profile(retyped=[entry]))
    assert {fact.ratio for fact in read.facts} == {10, 28, 30}
    assert [f.severity for f in read.findings if f.check_name == "retyped"] == ["warning"]
