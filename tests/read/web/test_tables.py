import pytest

from pipeline.errors import CatalogError
from pipeline.read import read_bytes
from tests.read.documents import BODY, HEADER, ROWS, TORQUES, above, grids, html, read, torques


def spans(table):
    return {c.printed: (c.line, c.col, c.row_span, c.col_span) for c in table.cells}


def test_spans_move_the_cells_beside_them():
    (table,) = read(
        "<table><tr><th rowspan=2>a<th colspan=2>b<tr><th>c<th>d"
        "<tr><td>e<td rowspan=0>f<td rowspan='x'>g<tr><td>h<td rowspan=9>i</table>",
        "html",
    ).tables
    assert spans(table) == {
        "a": (1, 1, 2, 1), "b": (1, 2, 1, 2), "c": (2, 2, 1, 1), "d": (2, 3, 1, 1),
        "e": (3, 1, 1, 1), "f": (3, 2, 2, 1), "g": (3, 3, 1, 1), "h": (4, 1, 1, 1),
        "i": (4, 3, 1, 1),
    }  # fmt: skip
    assert table.exact_spans


def test_a_title_across_the_table_is_clipped_and_states_no_merges():
    page = html(ROWS).replace("<table>", "<table><tr><td colspan=100>Ratings")
    (table,) = read(page, "html").tables
    assert spans(table)["Ratings"] == (1, 1, 1, 4)
    assert not table.exact_spans


def test_head_and_foot_are_in_displayed_order_and_spans_end_with_their_group():
    page = (
        "<table><tfoot><tr><td>e<td>f</tfoot><tbody><tr><td>c<td>d</tbody>"
        "<thead><tr><th rowspan=2>a<th>b</thead></table>"
    )
    assert grids(read(page, "html")) == [[["a", "b"], ["c", "d"], ["e", "f"]]]


def test_text_above_a_table():
    page = (
        "<html><head><title>Acme</title><style>p {}</style></head><body><nav>Home</nav>"
        "<h2>R <b>series</b></h2><script>x = '<table>'</script><p>One\nline<br>Two</p><!-- no -->"
        + html(ROWS).replace("<table>", "<table><caption>Ratings</caption>")
        + f"<p>Note</p>{html(ROWS)}<p>Last</p>"
    )
    first, second = read(page, "html").tables
    assert above(first) == ["Acme", "# R series", "One line", "Two", "Ratings"]
    assert above(second) == ["Note"]
    assert [line.text for line in (*first.below, *second.below)] == ["Last"]


@pytest.mark.parametrize(
    ("markup", "printed"),
    [
        ("T<sub>2N</sub>", "T<sub>2N</sub>"),
        ("120<sup><a href='#n'>1</a></sup>", "120<sup>1</sup>"),
        ("120<span style='vertical-align: super'>1</span>", "120<sup>1</sup>"),
        ("Torque<br>N&middot;m&nbsp;", "Torque\nN·m"),
        ("50<br>100", "50;\n100"),
        ("<p>1</p><p>2</p>", "1\n2"),
        ("<b>1</b><i>2</i>", "12"),
        ("<span style='display: none'>007</span>7", "7"),
        ("<del>120</del> 130", "130"),
        ("<img src='dot.png' alt='●'>", "●"),
        ("<table><tr><td>1<td>2</table>", "1\n2"),
    ],
)
def test_a_cell_as_printed(markup, printed):
    assert grids(read(html([["a", "b"], ["c", markup]]), "html")) == [[["a", "b"], ["c", printed]]]


def test_a_table_that_lays_out_the_page_is_its_text():
    document = read(html([["Menu", f"<h1>Ratings</h1>{html(ROWS)}"], ["Footer"]]), "html")
    assert grids(document) == [ROWS]
    assert above(document.tables[0]) == ["Menu", "# Ratings"]


def test_a_table_within_a_data_table_follows_it():
    outer = [["a", "b"], ["1", "2"], ["3", html(ROWS)]]
    assert grids(read(html(outer), "html")) == [[["a", "b"], ["1", "2"], ["3", ""]], ROWS]


def test_a_header_in_a_table_of_its_own_joins_its_body():
    page = f"<div>{html([HEADER]).replace('td>', 'th>')}</div><div>{html(BODY)}</div>"
    assert grids(read(page, "html")) == [ROWS]


@pytest.mark.parametrize("cell", ["<TD><FONT size=2>", "<th><b>", "<td><div>", "<td><p><span>"])
def test_old_markup_with_unclosed_tags(cell):
    rows = "".join("<TR>" + "".join(cell + text for text in row) for row in ROWS * 99)
    assert grids(read(f"<TABLE><FORM>{rows}</FORM></TABLE>", "htm")) == [ROWS * 99]


@pytest.mark.parametrize(
    ("head", "codec"),
    [
        ('<meta charset="euc-jp">', "euc_jp"),
        ('<meta http-equiv="Content-Type" content="text/html; charset=EUC-JP">', "euc_jp"),
        ('<?xml version="1.0" encoding="EUC-JP"?>', "euc_jp"),
        ('<meta charset="euc-jp">', "utf-8"),
        ('<meta charset="utf-8">', "utf-16"),
    ],
)
def test_declared_charsets(head, codec):
    rows = [["a", "10〜20"]]
    assert grids(read_bytes((head + html(rows)).encode(codec), "html")) == [rows]


def test_nothing_that_the_page_names_is_opened(tmp_path):
    other = tmp_path / "other.html"
    other.write_text(html([["secret", "1"]]))
    page = (
        f'<!DOCTYPE html [<!ENTITY x SYSTEM "{other.as_uri()}">]><p>&x;</p>'
        f'<iframe src="{other.as_uri()}"></iframe>{html(ROWS)}'
    )
    document = read(page, "html")
    assert "secret" not in repr(document)
    assert torques(document) == TORQUES


def test_a_page_cut_within_a_table_is_refused():
    with pytest.raises(CatalogError, match="truncated"):
        read(html(ROWS).partition("00.25")[0], "html")
