import pytest

from tests.read.documents import BODY, HEADER, ROWS, above, grids, html, joined, read


def markdown(rule, left="", right=""):
    return "".join(f"{left}{' | '.join(row)}{right}\n" for row in [HEADER, [rule] * 4, *BODY])


@pytest.mark.parametrize("rule", ["---", ":-:", "-", "--:"])
@pytest.mark.parametrize("ends", [("", ""), ("| ", " |"), ("| ", ""), ("", " |"), ("> | ", " |")])
def test_markdown_with_and_without_outer_pipes(rule, ends):
    document = read(f"# Ratings\nUse a | b\n\n{markdown(rule, *ends)}\nx | y\n", "md")
    assert grids(document) == [ROWS]
    assert above(document.tables[0]) == ["# Ratings", "Use a | b"]
    assert (document.tables[0].first_line, document.tables[0].last_line) == (4, 8)


def test_a_row_of_dashes_and_an_escaped_pipe_are_cells():
    document = read("|a\\|b|c|\n|-|-|\n|-|-|\n", "md")
    assert grids(document) == [[["a|b", "c"], ["-", "-"]]]


def test_html_tables_take_their_place_among_the_others():
    inner = '<table>\n<caption>Loads</caption>\n<tr><td colspan="2">x<td>y\n<tr><td>1<td>2<td>3\n'
    document = read(f"## First\n{inner}</table>\n## Second\n{markdown('---')}{html(ROWS)}", "md")
    assert grids(document) == [[["x", "", "y"], ["1", "2", "3"]], ROWS, ROWS]
    assert [above(table) for table in document.tables] == [["## First", "Loads"], ["## Second"], []]
    assert [table.exact_spans for table in document.tables] == [True, False, False]


def test_a_table_that_is_commented_out_is_not_read():
    document = read(f"<!-- last year\n{markdown('---')}-->\n{markdown('---')}", "md")
    assert [table.first_line for table in document.tables] == [8]


def test_a_blank_line_splits_a_table_only_before_a_new_header():
    text = "Ratings\n" + joined([HEADER, [], BODY[0], [], *BODY[1:], [], *ROWS], "\t")
    assert grids(read(text, "txt")) == [ROWS, ROWS]


def test_trimmed_tabs_and_spreadsheet_quotes():
    document = read('Ratings\nSize\tTorque\n50\n63\t"1,400"\n80\t2" bore\n', "txt")
    assert grids(document) == [[["Size", "Torque"], ["50", ""], ["63", "1,400"], ["80", '2" bore']]]
