import datetime
from decimal import Decimal

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from pipeline.errors import CatalogError
from pipeline.read import read_bytes
from pipeline.read.sheets.number_format import is_date, show_number
from tests.read.documents import (
    BODY,
    HEADER,
    ROWS,
    TORQUES,
    above,
    grids,
    torques,
    with_part,
    workbook,
)

NUMBERS = [HEADER, *([size, *map(float, rest)] for size, *rest in BODY)]


def read(rows, change=None):
    return read_bytes(workbook(rows, change), "xlsx")


@pytest.mark.parametrize(
    ("stored", "code", "shown"),
    [
        ("0.4", "0.00", "0.40"),
        ("0.456", "0.0", "0.456"),
        ("1500", "General", "1500"),
        ("1500", "#,##0.0_);(#,##0.0)", "1500.0"),
        ("-5", "0.0;[Red](0.0)", "-5.0"),
        ("0.85", "0%", "85%"),
        ("0.855", "0%", "85.5%"),
        ("0.85", "0.0\\ %", "85.0%"),
        ("0.85", '0"ca."%', "85%"),
        ("85", '0"%"', "85%"),
        ("0.000018", "0.00E+00", "1.80E-05"),
        ("12", '0.0" Nms"', "12.0 Nms"),
        ("12", 'General" kg"', "12 kg"),
        ("10", '"1/"0', "1/10"),
        ("10", "1/0", "1/10"),
        ("10", '0":1"', "10:1"),
        ("0.1", "# ??/??", "1/10"),
        ("0.0333333333333333", "?/??", "1/30"),
        ("1.5", "# ?/?", "1.5"),
        ("50", "000", "050"),
        ("0", '0;-0;"-"', "-"),
        ("0", '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)', "-"),
        ("12500", "0.0,", "12.5"),
        ("1234", "00-00", "1234"),
        ("7", '[>5]"big";0.0', "7"),
        ("7", '"n/a"', "7"),
        ("7", "@", "7"),
    ],
)
def test_a_number_is_shown_by_its_format_with_no_digit_hidden(stored, code, shown):
    assert not is_date(code)
    assert "".join(show_number(Decimal(stored), code)) == shown


def test_numbers_and_their_formats_come_from_the_file():
    def change(sheet):
        sheet["A2"].number_format, sheet["B2"].number_format = "0.00", "0%"

    document = read([["a", "b", "c", "d"], [0.4, 0.85, 0.1 + 0.2, True]], change)
    assert grids(document)[0][1] == ["0.40", "85%", "0.3", "TRUE"]


def test_merged_cells():
    document = read(NUMBERS, lambda sheet: sheet.merge_cells("A2:A3"))
    (table,) = document.tables
    assert [(c.line, c.row_span) for c in table.cells if c.printed == "R50"] == [(2, 2)]
    assert table.exact_spans
    assert torques(document) == TORQUES


def test_sheets_titles_and_several_tables():
    def change(sheet):
        sheet.title = "R series"
        sheet.merge_cells("B1:Z2")
        for name, state in (("Old", "hidden"), ("Sheet3", "visible")):
            other = sheet.parent.create_sheet(name)
            other.sheet_state = state
            other.append([name, "x"])

    rows = [["Ratings"], [], *ROWS[:2], [], *ROWS[2:], [], ["Again"], *ROWS]
    document = read([["", *row] for row in rows], change)
    assert grids(document) == [ROWS, ROWS, [["Sheet3", "x"]]]
    assert [above(table) for table in document.tables] == [["R series", "Ratings"], ["Again"], []]
    assert [(t.first_line, t.last_line, t.exact_spans) for t in document.tables[:2]] == [
        (1, 5, False),
        (1, 4, False),
    ]
    assert "“Old” is hidden" in document.problems[0]


def test_a_formula_gives_its_saved_result_or_a_remark():
    data = workbook([["a", "b"], [2, "=A2*3"]])
    unsaved = read_bytes(data, "xlsx")
    assert grids(unsaved)[0][1] == ["2", "=A2*3"]
    assert "B2: a formula with no saved result" in unsaved.problems[0]
    saved = with_part(data, lambda xml: xml.replace(b"</f>", b"</f><v>6</v>"))
    assert grids(read_bytes(saved, "xlsx"))[0][1] == ["2", "6"]


@pytest.mark.parametrize(
    ("results", "recalculates", "shown"),
    [
        ((0, 0, 0), False, ["=1", "=2", "=3"]),
        ((0, 5, 6), False, ["0", "5", "6"]),
        ((0, 5, 6), True, ["=1", "5", "6"]),
        ((9, 9, 9), False, ["9", "9", "9"]),
        ((9, 9, 9), True, ["=1", "=2", "=3"]),
    ],
)
def test_a_dummy_result_is_told_from_a_true_one(results, recalculates, shown):
    def save(xml):
        for number, result in enumerate(results, start=1):
            xml = xml.replace(b"<f>%d</f>" % number, b"<f>%d</f><v>%d</v>" % (number, result))
        return xml

    data = with_part(workbook([["a", "b", "c"], ["=1", "=2", "=3"]]), save)
    if not recalculates:
        data = with_part(data, lambda xml: xml.replace(b"fullCalcOnLoad", b"x"), "xl/workbook.xml")
    assert grids(read_bytes(data, "xlsx"))[0][1] == shown


@pytest.mark.parametrize("typed", [datetime.date(2024, 1, 20), datetime.time(20, 30)])
def test_a_ratio_that_became_a_date_is_not_a_number(typed):
    def change(sheet):
        sheet["B3"] = typed

    document = read(NUMBERS, change)
    assert "B3: a date or a time" in document.problems[0]
    assert torques(document) == {("R50", 10): 12.5, ("R63", 10): 2400.25}


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        (datetime.time(20, 1), "20:1"),
        (datetime.time(1, 5), "1:5"),
        (datetime.timedelta(hours=100, minutes=1), "100:1"),
    ],
)
def test_a_ratio_that_became_a_time_is_restored(typed, shown):
    assert grids(read([["Ratio", "b"], [typed, 1]]))[0][1] == [shown, "1"]


def test_raised_and_struck_text_does_not_pass_for_digits():
    def change(sheet):
        sheet["C3"] = CellRichText("1400", TextBlock(InlineFont(vertAlign="superscript"), "2"))
        sheet["C4"].font = Font(strike=True)

    assert torques(read(NUMBERS, change)) == {("R50", 10): 12.5, ("R50", 20): 1400}


def test_phonetic_guides_are_not_text():
    data = with_part(
        workbook([["a", "b"], [1, 2]]),
        lambda xml: xml.replace(
            b'<c r="A2" t="n"><v>1</v>',
            '<c r="A2" t="inlineStr"><is><t>型番</t><rPh><t>カタバン</t></rPh></is>'.encode(),
        ),
    )
    assert grids(read_bytes(data, "xlsx"))[0][1] == ["型番", "2"]


def test_stored_numbers_among_typed_decimal_commas_keep_their_value():
    rows = [HEADER, ["R50", 10, 1.125, "1,2"], ["R50", 20, "14,5", "1,3"]]
    assert torques(read(rows)) == {("R50", 10): 1.125, ("R50", 20): 14.5}


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml[:-40],
        lambda xml: xml.replace(b"<v>10</v>", b"<v>ten</v>"),
        lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml,
    ],
)
def test_a_damaged_sheet_is_refused(change):
    with pytest.raises(CatalogError, match="damaged"):
        read_bytes(with_part(workbook(NUMBERS), change), "xlsx")
