import pytest

from pipeline.errors import CatalogError
from tests.read.documents import BODY, HEADER, ROWS, TORQUES, above, grids, joined, read, torques

CLEAN = joined(ROWS)
GERMAN = joined(ROWS, ";").replace(".", ",").replace("1400", "1.400")
SAVED = {
    "clean": CLEAN,
    "tabs": joined(ROWS, "\t"),
    "pipes": joined(ROWS, "|"),
    "semicolons and decimal commas": GERMAN,
    "stated separator": "sep=;\n" + GERMAN,
    "title and notes with commas": f"Acme, Inc.\nReducers, 2024\n{GERMAN}\nSee page 1, 2\n",
    "all quoted": joined([[f'"{text}"' for text in row] for row in ROWS]),
    "spaced": joined(ROWS, ", "),
    "thousands": CLEAN.replace("1400", '"1,400"'),
    "no last line end": CLEAN.rstrip(),
    "empty rows": joined([HEADER, [], BODY[0], [""] * 4, [], [], *BODY[1:], [""] * 4]),
    "double spaced": CLEAN.replace("\n", "\n\n"),
    "padded title": "Reducers,,,\n,,,\n" + CLEAN,
    "preamble": "Exported,2024-01-10\nBy,Sales\n\n" + CLEAN,
    "margin": joined([["", "Reducers"], [], *(["", *row] for row in ROWS)]),
    "break in a header": CLEAN.replace("Rated torque [N·m]", '"Rated torque\n[N·m]"'),
    "repeated header": joined([HEADER, *BODY[:2], [], HEADER, BODY[2]]),
    "full-width digits": CLEAN.replace("1400", "１４００"),
    "invisible characters": CLEAN.replace("1400", "\u200b1400\u00a0"),
}


@pytest.mark.parametrize("extension", ["csv", "tsv", "txt"])
@pytest.mark.parametrize("form", [form for form in SAVED if form not in ("pipes", "spaced")])
def test_each_saved_form_gives_the_clean_values(form, extension):
    assert torques(read(SAVED[form], extension)) == TORQUES


@pytest.mark.parametrize("form", ["pipes", "spaced", "empty rows", "double spaced", "padded title"])
def test_one_table_stays_one(form):
    assert grids(read(SAVED[form], "csv")) == [ROWS]


def test_semicolons_within_cells_do_not_separate():
    rows = [["Size", "Ratios", "Mass"], ["50", "5;10;15;20", "1"], ["63", "5;10;15;20", "2"]]
    assert grids(read(joined(rows), "csv")) == [rows]


def test_line_and_col_are_those_of_the_file():
    (table,) = read('Title\n\nSize,"Rated\ntorque"\n\n,12\n50,14\n', "csv").tables
    assert [(c.line, c.col) for c in table.cells] == [(3, 1), (3, 2), (6, 2), (7, 1), (7, 2)]
    assert [(line.number, line.text) for line in table.above] == [(1, "Title")]
    assert not table.exact_spans


@pytest.mark.parametrize(
    ("between", "titles"),
    [([[]], []), ([[], ["Loads"]], ["Loads"]), ([["Loads"]], ["Loads"]), ([["*a"], []], ["*a"])],
)
@pytest.mark.parametrize("header", [["Size", "10", "20"], ["", "Radial", "Thrust"]])
def test_a_title_or_a_new_header_starts_a_table(between, titles, header):
    second = [header, ["R50", "300", "400"]]
    document = read(joined([*ROWS, *between, *second]), "csv")
    assert grids(document) == [ROWS, second]
    assert above(document.tables[1]) == titles


def test_rows_of_words_and_lone_values_stay_in_their_table():
    rows = [
        ["", "Models", ""],
        ["Item", "R50", "R63"],
        ["Mass", "1", "2"],
        ["Torque", "10", "20"],
        [],
        ["Lubricant", "grease", "grease"],
        ["Bore", "8", "10"],
        ["", "9", ""],
    ]
    assert grids(read(joined(rows), "csv")) == [[row for row in rows if row]]


def test_stacked_numbers_do_not_become_one():
    document = read(CLEAN.replace("1400", '"50\n100"'), "csv")
    assert 50100 not in torques(document).values()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("1400", "1,400"), "line 3 has 5 fields, but the header on line 1 has 4"),
        (CLEAN.replace(".", ","), "line 2 has 6 fields"),
        (CLEAN.replace("1400", '"1400'), "line 3 is never closed"),
        (CLEAN.replace("1.2", '"').replace("1.3", '"'), "line 2 joins several rows"),
        (CLEAN[:-9], "truncated: line 4"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(text, cause):
    with pytest.raises(CatalogError, match=cause):
        read(text, "csv")


def test_a_short_last_line_of_tabs_is_read_with_a_remark():
    document = read(joined(ROWS, "\t")[:-5], "tsv")
    assert torques(document) == TORQUES
    assert "may be truncated" in document.problems[0]


@pytest.mark.parametrize(
    "top",
    [[["Speed", "", "1500", ""]], [["", "", "Speed", "Speed"], ["", "", "1500", "1000"]]],
)
def test_an_empty_row_within_a_header_does_not_split_it(top):
    rest = [["Size", "Ratio", "Torque", "Power"], *BODY]
    assert grids(read(joined([*top, [], *rest]), "csv")) == [[*top, *rest]]


def test_groups_of_rows_under_one_header_keep_their_titles():
    text = "Ratio,Rated torque [Nm]\n\nModel R50\n5,11\n10,12\n\nModel R63\n5,21\n10,22\n"
    expected = {("R50", 5): 11, ("R50", 10): 12, ("R63", 5): 21, ("R63", 10): 22}
    assert torques(read(text, "csv")) == expected


def test_a_header_that_comes_again_starts_a_table_even_with_no_gap():
    text = "Size,Ratio,Rated torque [Nm]\nR50,5,11\nSize,Ratio,Rated torque [kNm]\nR63,5,2\n"
    assert torques(read(text, "csv")) == {("R50", 5): 11, ("R63", 5): 2000}


def test_row_labels_that_start_over_mark_a_new_table():
    first = [["Size", "50", "63"], ["Ratio", "5", "5"], ["Torque", "11", "12"]]
    second = [["Frame", "80", "90"], ["Ratio", "5", "5"], ["Torque", "21", "22"]]
    assert grids(read(joined([*first, [], *second]), "csv")) == [first, second]
