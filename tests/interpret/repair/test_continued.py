"""A table goes on from page to page and from file to file, and each value keeps its own place."""

import pytest

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read.document import Cell, Document, Line, Table

HEADER = "Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)"
FIRST = [HEADER, "40¦5¦20¦41", "¦10¦22¦45", "¦20¦24¦49", "60¦5¦50¦101"]
SECOND = ["¦10¦55¦111", "¦20¦60¦121", "80¦5¦110¦221"]
THIRD = ["¦10¦120¦241", "¦20¦130¦261"]
RATED = {
    **{("40", 5): 20, ("40", 10): 22, ("40", 20): 24},
    **{("60", 5): 50, ("60", 10): 55, ("60", 20): 60},
    **{("80", 5): 110, ("80", 10): 120, ("80", 20): 130},
}
PLACES = {
    "pages": [{"page": page, "exact_spans": True} for page in (1, 2, 3)],
    "files": [{"file": f"{name}.csv"} for name in "abc"],
    "pictures": [{"file": f"{name}.png", "page": 1, "exact_spans": True} for name in "abc"],
}


def table(rows, above=(), **place):
    cells = tuple(
        Cell(line, col, text)
        for line, row in enumerate(rows, start=1)
        for col, text in enumerate(row.split("¦"), start=1)
        if text
    )
    return Table(cells, 1, len(rows), tuple(Line(0, text) for text in above), **place)


def read(*tables):
    return interpret("test", Document(tables), Profile())


def rated(result):
    return {(f.size, f.ratio): f.value for f in result.facts if f.quantity == "rated_torque_nm"}


@pytest.mark.parametrize("again", [[], [HEADER]])
@pytest.mark.parametrize("kind", PLACES)
def test_a_merged_label_holds_across_breaks_and_each_fact_finds_its_cell(kind, again):
    parts = zip([FIRST, again + SECOND, again + THIRD], PLACES[kind], strict=True)
    result = read(*(table(rows, **place) for rows, place in parts))
    assert rated(result) == RATED
    cells = {(cell.table_id, cell.line, cell.col): cell for cell in result.cells}
    assert len(cells) == len(result.cells)
    for record in (*result.facts, *result.findings):
        cell = cells[record.table_id, record.line, record.col]
        assert (cell.printed, cell.page, cell.file) == (record.printed, record.page, record.file)
    assert {cells[fact.cell].role for fact in result.facts} == {"value"}
    assert [finding.check_name for finding in result.findings] == ["continued_table"] * 2
    assert len({finding.finding_id for finding in result.findings}) == 2
    assert [each.status for each in result.tables] == ["mapped"] * 3


def test_a_table_under_the_next_sizes_heading_takes_the_header_but_not_the_size():
    header = "Ratio¦Rated torque (Nm)¦Peak torque (Nm)"
    result = read(
        table([header, "5¦20¦41", "10¦22¦45"], ["Size 40"], page=1, exact_spans=True),
        table(["5¦50¦101", "10¦55¦111"], ["Size 60"], page=2, exact_spans=True),
    )
    assert rated(result) == {("40", 5): 20, ("40", 10): 22, ("60", 5): 50, ("60", 10): 55}


def test_a_facing_page_takes_the_keys_row_by_row():
    left = ["Size¦Ratio¦1400 rpm¦", "¦¦T2 (Nm)¦P1 (kW)", "40¦5¦20¦0.65", "¦10¦22¦0.37"]
    right = ["900 rpm¦", "T2 (Nm)¦P1 (kW)", "24¦0.51", "26¦0.29"]
    result = read(table(left, page=1, exact_spans=True), table(right, page=2, exact_spans=True))
    slow = {(f.size, f.ratio, f.value) for f in result.facts if f.input_rpm == 900}
    assert slow == {("40", 5, 24), ("40", 5, 0.51), ("40", 10, 26), ("40", 10, 0.29)}


def test_figures_in_other_columns_in_the_next_file_are_no_more_of_the_table():
    result = read(table(FIRST, file="a.csv"), table(["¦10¦55", "¦20¦60"], file="b.csv"))
    assert {fact.file for fact in result.facts} == {"a.csv"}
