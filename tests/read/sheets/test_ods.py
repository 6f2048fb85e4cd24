import pytest

from pipeline.errors import CatalogError
from pipeline.read import read_bytes
from tests.read.documents import grids
from tests.read.sheets.books import ods_of


def cell(kind, attributes="", text="", tag="table-cell"):
    start = f'<table:{tag} office:value-type="{kind}" {attributes}>'
    return f"{start}<text:p>{text}</text:p></table:{tag}>"


def row(cells, attributes=""):
    return f"<table:table-row {attributes}>{cells}</table:table-row>"


HEAD = row(cell("string", text="a") + cell("string", text="b"))
ONE = cell("float", 'office:value="1"')


@pytest.mark.parametrize(
    ("second", "shown"),
    [
        (cell("float", 'office:value="1250.5"', "1.250,5"), "1250.5"),
        (cell("percentage", 'office:value="0.85"', "85 %"), "85%"),
        (cell("date", 'office:date-value="2024-10-01"', "01.10.24"), "2024-10-01"),
        (cell("time", 'office:time-value="PT30H01M00S"', "30:01"), "30:1"),
        (cell("boolean", 'office:boolean-value="true"', "WAHR"), "TRUE"),
        (cell("string", text="50<text:line-break/>100"), "50;\n100"),
        (cell("string", text="5<office:annotation><text:p>0</text:p></office:annotation>"), "5"),
        ('<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>', ""),
        ('<table:table-cell table:formula="of:=T(1)"/>', "=T(1)"),
        (cell("float", 'office:value="9"', "9", "covered-table-cell"), ""),
    ],
)
def test_the_stored_value_is_read_whatever_the_locale(second, shown):
    assert grids(read_bytes(ods_of(HEAD + row(ONE + second)), "ods"))[0][1] == ["1", shown]


def test_a_percentage_style():
    styles = (
        '<number:percentage-style style:name="N"><number:number number:decimal-places="1"/>'
        "<number:text>%</number:text></number:percentage-style>"
        '<style:style style:name="c" style:family="table-cell" style:data-style-name="N"/>'
    )
    body = HEAD + row(ONE + cell("percentage", 'office:value="0.85" table:style-name="c"'))
    assert grids(read_bytes(ods_of(body, styles), "ods"))[0][1] == ["1", "85.0%"]


def test_repeated_and_grouped_rows():
    twice = cell("float", 'office:value="2" table:number-columns-repeated="2"')
    nothing = '<table:table-cell table:number-columns-repeated="16384"/>'
    body = (
        f"<table:table-header-rows>{HEAD}</table:table-header-rows>"
        + row(twice, 'table:number-rows-repeated="2"')
        + f'<table:table-row-group table:display="false">{row(ONE * 2)}</table:table-row-group>'
        + row(nothing, 'table:number-rows-repeated="1048570"')
    )
    document = read_bytes(ods_of(body), "ods")
    assert grids(document) == [[["a", "b"], ["2", "2"], ["2", "2"]]]
    assert "row 4: hidden" in document.problems[0]


def test_a_value_repeated_without_end_is_refused_at_once():
    with pytest.raises(CatalogError, match="gearcat's limit"):
        read_bytes(ods_of(row(ONE * 2, 'table:number-rows-repeated="999999999"')), "ods")
