"""What holds for a workbook of any format."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.read import read_bytes
from tests.read.documents import HEADER, ROWS, TORQUES, assert_sound_or_refused, grids, torques
from tests.read.sheets.books import WRITERS, Dummy, Mended, Plan, Styled

NUMBERS = [HEADER, *([size, *map(float, rest)] for size, *rest in ROWS[1:])]
TWO_PLACES = '<number:number number:decimal-places="2" number:min-integer-digits="1"/>'
JANUARY_10 = 45301


@pytest.fixture(params=WRITERS)
def read(request):
    return lambda rows, **plan: read_bytes(
        WRITERS[request.param](Plan(rows, **plan)), request.param
    )


def with_cell(line, col, value):
    rows = [list(row) for row in NUMBERS]
    rows[line - 1][col - 1] = value
    return rows


def doubts(document):
    return {cell.printed for table in document.tables for cell in table.cells if cell.doubt}


def test_titles_merged_cells_and_notes(read):
    rows = [["R series"], *with_cell(3, 1, ""), [], ["At 20 °C"]]
    document = read(rows, merges=[(3, 1, 4, 1)], hidden_sheet=["old", 1])
    (table,) = document.tables
    assert [line.text for line in (*table.above, *table.below)] == ["R series", "At 20 °C"]
    assert [(c.line, c.row_span) for c in table.cells if c.printed == "R50"] == [(2, 2)]
    assert torques(document) == TORQUES
    assert ["“Old” is hidden" in problem for problem in document.problems] == [True]


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        (Styled(0.4, "0.00", TWO_PLACES), "0.40"),
        (Styled(0.4567, "0.00", TWO_PLACES), "0.4567"),
        (Styled(10, '"1/"0.00', f"<number:text>1/</number:text>{TWO_PLACES}"), "1/10.00"),
        (Styled(0.1, "?/??", "<number:fraction/>"), "1/10"),
        (
            Styled(JANUARY_10, "m/d", "<number:month/><number:text>/</number:text><number:day/>"),
            "1/10",
        ),
        (Styled(JANUARY_10, "d-mmm", "<number:day/><number:month/>"), "2024-01-10"),
        (Styled(601 / 1440, "h:mm", "<number:hours/><number:minutes/>"), "10:1"),
        (Styled(601 / 86400, "mm:ss", "<number:minutes/><number:seconds/>"), "10:1"),
        (Styled(510 / 1440, "h:mm", "<number:hours/><number:minutes/>"), "08:30:00"),
        (Styled(288, struck=True), "~~288~~"),
        (Mended("288", "327"), "327"),
    ],
)
def test_a_cell_is_printed_as_it_shows(read, cell, shown):
    document = read([["a", "b"], [1, cell]])
    assert grids(document)[0][1] == ["1", shown]
    assert bool(document.problems) == (shown in ("2024-01-10", "08:30:00"))


def test_a_stored_number_is_never_taken_for_thousands(read):
    rows = [HEADER[:3], ["R50", 10, 1.125], ["R50", 20, 980], ["R63", 10, 2.375]]
    assert torques(read(rows)) == {("R50", 10): 1.125, ("R50", 20): 980, ("R63", 10): 2.375}


def test_hidden_rows_and_columns_are_named_and_not_read(read):
    rows = [
        [*row[:2], old, *row[2:]] for row, old in zip(NUMBERS, [HEADER[2], 9, 9, 9], strict=True)
    ]
    rows.insert(2, ["R50", 10, 9, 11, 1.2])
    document = read(rows, hidden_rows=[3], hidden_columns=[3])
    assert grids(document) == [ROWS]
    assert [problem.split(":")[0] for problem in document.problems] == [
        f"In the sheet “{document.tables[0].sheet}”, {place}" for place in ("row 3", "column C")
    ]


@pytest.mark.parametrize("merges", [[], [(4, 1, 5, 1)]])
def test_a_size_on_a_hidden_row_still_labels_the_rows_below(read, merges):
    rows = [*NUMBERS[:2], ["", *NUMBERS[2][1:]], ["R63", 5, 999, 2.5], ["", *NUMBERS[3][1:]]]
    assert torques(read(rows, hidden_rows=[4], merges=merges)) == TORQUES


def test_a_size_in_a_hidden_column_does_not_leave_its_columns_to_the_size_before(read):
    rows = [["", "R50", "", "R63", ""], ["Ratio", 10, 20, 10, 20], [HEADER[2], 12, 14, 24, 28]]
    assert doubts(read(rows, hidden_columns=[4])) == {"R63"}


def test_an_empty_cell_below_a_hidden_one_does_not_continue_another(read):
    rows = [*NUMBERS[:3], ["R50", 30, "", 1.3]]
    assert doubts(read(rows, hidden_rows=[3])) == {"1400"}


@pytest.mark.parametrize(
    ("cell", "doubted"),
    [
        (Styled(288, white=True), {"288"}),
        (Styled(288, ";;;"), {"288"}),
        (Styled(288, white=True, filled=True), set()),
    ],
)
def test_a_value_that_does_not_show_is_in_doubt(read, cell, doubted):
    assert doubts(read(with_cell(2, 3, cell))) == doubted


def test_a_struck_size_and_a_struck_note_are_withdrawn(read):
    note = Styled("Torques in kgf·m", struck=True)
    document = read([*with_cell(4, 1, Styled("R63", struck=True)), [note]])
    assert doubts(document) == {"~~R63~~"}
    assert not document.tables[0].below


def test_a_formulas_dummy_result_is_no_value(read):
    document = read(with_cell(3, 3, Dummy("140*10")))
    assert torques(document) == {("R50", 10): 12.5, ("R63", 10): 2400.25}
    assert "C3: a formula with no saved result" in document.problems[0]


BOOKS = {name: write(Plan(NUMBERS, [2], [4], [(2, 1, 3, 1)])) for name, write in WRITERS.items()}


@pytest.mark.parametrize("extension", ["xls", "ods"])
@settings(max_examples=100)
@given(st.integers(0, 2500), st.binary(min_size=1, max_size=4))
def test_a_workbook_with_damaged_bytes(extension, place, noise):
    data = BOOKS[extension]
    place %= len(data)
    assert_sound_or_refused(data[:place] + noise + data[place + len(noise) :], extension)
