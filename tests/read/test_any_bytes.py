"""Whatever the bytes, a reader gives a sound document or a message; what was written is read."""

import csv
import io
import re
from decimal import Decimal
from html import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.read import read_bytes
from pipeline.read.sheets.number_format import is_date, show_date, show_number
from tests.read.documents import ROWS, assert_sound_or_refused, grids, html, with_part, workbook

TEXT_FORMATS = ["txt", "md", "csv", "tsv", "html", "json"]
PIECES = [
    *"\t\n\n\r,;|\"' -:\\aÄ型1\0\ufeff\u200b",
    *("\n\n", "1,5", "10", "Size", "---|---", "sep=;\n", "<!--", "-->", "<br>", "&#0;", "&#xD800;"),
    *("<table>", "</table>", "<tr>", "</tr>", "<td>", "</td>", "<th>", "<thead>", "</thead>"),
    *("<tfoot>", "<caption>", "<td rowspan=3>", "<td colspan=2>", "<td rowspan=0>", "<sup>"),
    *("</sup>", "<div>", "<script>", "<meta charset=big5>", "</html>"),
]
CODECS = ["utf-8", "utf-16", "utf-16-be", "cp932", "gb18030", "cp1252"]
BOOK = workbook([*ROWS, [1, 2.5, "=A1", True]], lambda sheet: sheet.merge_cells("A2:A3"))
PARTS = ["xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml", "_rels/.rels"]
VALUES = ["", "-1", "0", "99999999", "1e999", "nan", "x", "A0", "ZZZ9", "B9:A1", "s", "d", "b", "e"]


@pytest.mark.parametrize("extension", [*TEXT_FORMATS, "xlsx", "xls", "ods", "docx"])
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"a,b\n"]), st.binary())
def test_any_bytes(extension, start, data):
    assert_sound_or_refused(start + data, extension)


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), min_size=8, max_size=60), st.sampled_from(CODECS))
def test_any_mix_of_separators_and_tags(pieces, codec):
    for extension in TEXT_FORMATS:
        assert_sound_or_refused("".join(pieces).encode(codec, "replace"), extension)


@settings(max_examples=200)
@given(st.integers(0, len(BOOK) - 1), st.binary(min_size=1, max_size=4))
def test_a_workbook_with_damaged_bytes(place, noise):
    assert_sound_or_refused(BOOK[:place] + noise + BOOK[place + len(noise) :], "xlsx")


@settings(max_examples=200)
@given(st.sampled_from(PARTS), st.integers(0, 500), st.sampled_from(VALUES))
def test_a_workbook_with_any_attribute(part, index, value):
    def change(xml):
        pieces = xml.split(b'"')
        pieces[1 + 2 * (index % (len(pieces) // 2))] = value.encode()
        return b'"'.join(pieces)

    assert_sound_or_refused(with_part(BOOK, change, part), "xlsx")


@settings(max_examples=300)
@given(
    st.floats(allow_nan=False, allow_infinity=False),
    st.text('0#?.,%/;"\\_*[]Eedhm+-1 ', min_size=1, max_size=12),
)
def test_any_number_format_keeps_the_stored_digits(stored, code):
    value = Decimal(f"{stored:.15g}")
    if is_date(code):
        assert re.fullmatch(r"\d+([-:/]\d+){1,2}|date out of range", show_date(value, code, False))
        return
    _, digits, _ = show_number(value, code)
    if digits and "/" not in digits:
        assert Decimal(digits).normalize().as_tuple()[:2] == value.normalize().as_tuple()[:2]


@st.composite
def tables(draw):
    width = draw(st.integers(2, 5))
    word = st.text('abcÄß型番トルク ,;"<&|', max_size=6).map(lambda text: f"x{text}y")
    number = st.builds("{}{}".format, st.integers(1, 9999), st.sampled_from(["", ".5", ",25"]))
    row = st.lists(number, min_size=width, max_size=width)
    return [
        draw(st.lists(word, min_size=width, max_size=width)),
        *draw(st.lists(row, min_size=1, max_size=5)),
    ]


@given(tables(), st.sampled_from(",;\t"), st.sampled_from(["\n", "\r\n"]), st.integers(0, 3))
def test_a_written_table_is_read_back(rows, separator, end, gap):
    rows = [[" ".join(text.split()) for text in row] for row in rows]
    spaced = [*rows[:2], *[[]] * gap, *rows[2:]]
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=end).writerows(spaced)
    piped = [" | ".join(text.replace("|", "\\|") for text in row) for row in rows]
    written = {
        "csv": file.getvalue().encode("utf-16"),
        "md": end.join([piped[0], "|".join("-" * len(rows[0])), *piped[1:]]).encode(),
        "html": html([map(escape, row) for row in rows]).encode(),
        "xlsx": workbook(spaced),
    }
    for extension, data in written.items():
        assert grids(read_bytes(data, extension)) == [rows], extension
