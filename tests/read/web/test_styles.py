import pytest

from tests.read.documents import ROWS, above, grids, html, read

LINKED = "<link rel=stylesheet href=site.css>"


def cell(markup, css="", head=""):
    page = f"{head}<style>{css}</style>" + html([["a", "b"], ["c", markup]])
    return read(page, "html").tables[0].cells[-1]


@pytest.mark.parametrize(
    "css",
    [
        ".x{display:none}",
        "td > span:last-child{visibility:hidden}",
        "[class~=x]{opacity:0}",
        ".x{color:transparent}",
        ".x{color:#FFF}",
        ".x{color:rgba(0,0,0,0)}",
        "tr{background:#036} td{color:#fff} .x{color:rgb(0 51 102)}",
        ".x{font-size:0}",
        ".x{font:0/0 a}",
        ".x{position:absolute;left:-9999px}",
        ".x{position:absolute;clip:rect(0, 0, 0, 0)}",
        ".x{clip-path:inset(50%)}",
        ".x{display:inline-block;width:0;overflow:hidden}",
        ".x{display:inline-block;transform:scale(0)}",
        ".x{display:none!important} td span.x{display:inline}",
        "@media screen and (min-width:768px){.x{display:none}}",
        "@media (600px <= width){.x{display:none}}",
        "@media not print{@supports (display:grid){.x{display:none}}}",
        "@layer base{td .x{display:inline}} .x{display:none}",
        "table{td{& .x{display:none}}}",
        ":root{--ink:white} .x{color:var(--ink)}",
        "::-moz-odd(3), .x{display:none}",
    ],
)
def test_text_that_a_sheet_hides_is_not_read(css):
    found = cell("47<span class=x>0</span>", css)
    assert (found.printed, found.doubt) == ("47", None)


@pytest.mark.parametrize(
    "css",
    [
        "@media print{.x{display:none}}",
        "@media (max-width:40em){.x{display:none}}",
        "@media (prefers-color-scheme:dark){.x{color:#fff}}",
        ".x{display:none} td .x{display:inline}",
        ".x:hover, p .x{display:none}",
        "td{visibility:hidden} .x{visibility:visible}",
        "td{font-size:0} .x{font-size:14px}",
        "tr{background:navy} .x{color:white}",
        "tr{background:url(dark.png)} .x{color:white}",
        ".x{color:#bbb}",
        ".x{position:relative;top:-5px}",
        "td{max-width:0;overflow:hidden}",
        "table{opacity:0;animation:appear 1s forwards}",
    ],
)
def test_text_that_shows_is_read(css):
    assert cell("<span class=x>47</span>", css).printed == "47"


@pytest.mark.parametrize(
    ("css", "printed"),
    [
        (".x{vertical-align:super}", "47<sup>2</sup>"),
        (".x{vertical-align:top;font-size:70%}", "47<sup>2</sup>"),
        (".x{position:relative;bottom:1ex;font-size:80%}", "47<sup>2</sup>"),
        (".x{display:inline-block;transform:translateY(-6px)}", "47<sup>2</sup>"),
        (".x{position:relative;top:.3em;font-size:.7em}", "47<sub>2</sub>"),
        (".x{position:relative;top:-1px}", "472"),
        (".x{text-decoration:red line-through}", "47"),
        ("td{text-decoration-line:line-through}", "~~47~~ ~~2~~"),
        (".x{display:block}", "47\n2"),
        (".x{margin-left:1em}", "47; 2"),
        ("td{display:flex}", "47; 2"),
        (".x::before{content:'.'} .x:after{content:' ' attr(title)}", "47.2 Nm"),
    ],
)
def test_text_that_a_sheet_raises_strikes_parts_or_adds(css, printed):
    assert cell("47<span class=x title=Nm>2</span>", css).printed == printed


def test_digits_that_a_missing_sheet_may_style_are_in_doubt():
    found = cell("47<span class=x>2</span>", head=LINKED)
    assert found.doubt
    assert (found.printed, found.other_readings) == ("472", ("47", "2"))
    assert cell("47<small>2</small>").doubt
    assert not cell("<span class=x>47</span> Nm", head=LINKED).doubt


def test_without_its_sheet_a_page_keeps_white_text_and_customary_classes():
    assert cell("<font color=white>47</font>", head=LINKED).printed == "47"
    both = "<i class='d-none d-md-inline'>47</i><i class=sr-only>0</i>"
    assert cell(both, head=LINKED).printed == "47"


def test_a_hidden_cell_gives_up_its_column_only_if_it_is_not_displayed():
    page = (
        "<table><tr><td>a<td>b<tr><td hidden>1<td>2<td>3"
        "<tr><td style='visibility:hidden'>4<td>5<tr style='display:none'><td>6<td>7</table>"
    )
    document = read(page, "html")
    assert grids(document) == [[["a", "b"], ["2", "3"], ["", "5"]]]
    assert "hides 1 row," in document.problems[0]


def test_a_hidden_table_is_read_if_a_click_opens_it():
    other = [["x", "y"], ["1", "2"]]
    page = f"{html(ROWS)}<p hidden>Old</p><div hidden id=more>{html(other)}</div>"
    closed, linked = read(page, "html"), read(f"<a href=#more></a>{page}", "html")
    assert grids(closed) == [ROWS]
    assert "hides 1 table," in closed.problems[0]
    assert grids(linked) == [ROWS, other]
    assert above(linked.tables[1]) == []


def test_a_page_that_a_script_reveals_is_read():
    assert grids(read(f"<body style='opacity:0'>{html(ROWS)}", "html")) == [ROWS]
