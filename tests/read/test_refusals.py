import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from pipeline.errors import CatalogError
from pipeline.read import read_document
from tests.read.documents import ROWS, grids, html, joined, with_part, workbook
from tests.read.sheets.books import ods_of
from tests.support import ROOT

BOOK = workbook(ROWS)


def archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        packed.writestr("catalog.csv", joined(ROWS))
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.CSV", joined(ROWS).encode()),
        ("a.Tsv", joined(ROWS, "\t").encode()),
        ("a.TXT", joined(ROWS, "\t").encode()),
        ("a.MD", joined(["", *row] for row in ROWS).replace(",", "|").encode()),
        ("a.HTM", html(ROWS).encode()),
        ("型 'a'.XLSX", BOOK),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_extension_chooses_the_reader_in_any_case(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    assert grids(read_document(tmp_path / name)) == [ROWS]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        *((f"a.{e}", b"", "is empty") for e in ("txt", "csv", "html", "xlsx", "pdf")),
        ("a.csv", "\r\n".encode("utf-8-sig"), "is empty"),
        ("a.csv", bytes(range(256)), "binary"),
        ("a.csv", BOOK, "an Excel workbook, though it is named .csv"),
        ("a.csv", b"%PDF-1.7\n1 0 obj", "a PDF, though it is named .csv"),
        ("a.csv", gzip.compress(b"a,b"), "compressed"),
        ("a.csv", archive(), "zip archive"),
        ("a.csv", f"<!DOCTYPE html>{html(ROWS)}".encode(), "web page"),
        ("a.txt", b"\x89PNG\r\n", "an image"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old Office file"),
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        ("a.xlsb", BOOK, "does not read .xlsb.*save it as .xlsx"),
        ("a.xls", BOOK, "give it the extension .xlsx"),
        ("a.xls", f"<html>{html(ROWS)}".encode(), "web page"),
        ("a.xls", joined(ROWS, "\t").encode(), "give it the extension .csv"),
        ("a.docx", BOOK, "an Excel workbook, though"),
        ("a.docx", archive(), "not a .docx document"),
        ("a.ods", archive(), "damaged"),
        ("a.json", b"[1, 2]", "no table"),
        ("a.xlsx", b"a,b\n1,2\n", "not an Excel workbook"),
        ("a.xlsx", archive(), "not an .xlsx workbook"),
        ("a.xlsx", BOOK[:-99], "truncated"),
        ("a.xlsx", workbook([["Only a title"]]), "no table"),
        ("a.txt", b"Prose, with commas.\nAnd more, too.\n", "no table"),
        ("a.csv", b"one\ntwo\n", "no table"),
        ("a.html", b"<p>Loading</p>", "no table"),
        ("a", b"a,b\n", "no extension"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_named_with_the_cause(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(CatalogError, match=cause) as refusal:
        read_document(tmp_path / name)
    assert str(refusal.value).startswith(f"{tmp_path / name}: ")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(CatalogError, match="No such file"):
        read_document(tmp_path / "a.csv")
    with pytest.raises(CatalogError, match="a folder"):
        read_document(tmp_path)


def sheet_with(xml, before=b"</sheetData>"):
    return with_part(BOOK, lambda old: old.replace(before, xml + before))


def far_merge():
    data = sheet_with(b'<row r="900000"><c r="XFD900000"><v>1</v></c></row>')
    merge = b'</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    return with_part(data, lambda xml: xml.replace(b"</sheetData>", merge))


LONG_ROW = b'<row><c t="inlineStr"><is><t>' + b"a" * 10_000 + b"</t></is></c></row>"
TOO_MUCH = [
    ("csv", lambda: b"1,2\n" * 5_000_001, "20,000,000 bytes"),
    ("txt", lambda: b"a\tb" + b"\n" * 19_000_000, "2,000,000 lines"),
    ("csv", lambda: b"1," * 9_000_000, "1,000 columns"),
    ("md", lambda: b"|1" * 9_000_000, "1,000 columns"),
    ("csv", lambda: b"a,b\n" + b"\n" * 50_000 + b"1,2\n", "50,000 rows"),
    ("csv", lambda: (b"1," * 99 + b"1\n") * 90_000, "500,000 cells"),
    ("tsv", lambda: b"a\t" * 999 + b"\n" * 3000 + b"1\t2\n", "2,000,000 table positions"),
    ("txt", lambda: b"Title\na\tb\n\n" * 10_001, "10,000 tables"),
    ("csv", lambda: b"a,b\n1," + b"9" * 10_001 + b"\n", "10,000 characters"),
    ("csv", lambda: b'a,b\n1,"' + b"9" * 9_000_000, "10,000 characters"),
    ("html", lambda: b"<table><td colspan=999999999>a<td>b</table>", "1,000 rows or columns"),
    ("html", lambda: b"<table><tr><td rowspan=999 colspan=999>a<td>b" + b"<tr>" * 999, "cells"),
    ("html", lambda: b"<table><tr><td>" * 9000, "20 levels of nested tables"),
    ("html", lambda: b"<div>" * 1_000_000, "1,000 levels of nested elements"),
    ("html", lambda: b"<br>" * 1_500_001, "1,500,000 markup elements"),
    ("xlsx", lambda: sheet_with(b" " * 100_000_001), "100,000,000 bytes when unpacked"),
    ("xlsx", lambda: sheet_with(b"<x/>" * 1_500_001), "1,500,000 markup elements"),
    ("xlsx", lambda: sheet_with(b"<x>" * 2000), "1,000 levels of nested elements"),
    ("xlsx", lambda: sheet_with(b"<!--" + b" " * 9_000_000 + b"-->"), "bytes in one tag"),
    (
        "xlsx",
        lambda: sheet_with(b"<row><c><v>1</v></c></row>" * 400_000 + b"<v></v>" * 100_001),
        "500,000 cells",
    ),
    ("xlsx", lambda: sheet_with(LONG_ROW * 2001), "20,000,000 characters"),
    ("md", lambda: b"<table></table>\n" * 1_000_000, "10,000 tables"),
    ("ods", lambda: ods_of("<table:table-row/>" * 2_000_001), "2,000,000 markup elements and"),
    ("ods", lambda: ods_of(" " * 100_000_001), "100,000,000 bytes when unpacked"),
    ("json", lambda: b"[" + b"[]," * 5_000_000, "1,500,000 values"),
    ("xlsx", far_merge, "1,000 rows or columns"),
]
UNDER_A_CAP = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from pipeline.errors import CatalogError
from pipeline.read import read_document
for name in sys.argv[1:]:
    try:
        print("read", len(read_document(pathlib.Path(name)).tables))
    except CatalogError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
@pytest.mark.slow
def test_each_limit_is_a_clear_refusal_within_a_gigabyte(tmp_path):
    paths = [tmp_path / f"{n}.{extension}" for n, (extension, _, _) in enumerate(TOO_MUCH)]
    for path, (_, make, _) in zip(paths, TOO_MUCH, strict=True):
        path.write_bytes(make())
    result = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *paths],
        cwd=ROOT,
        env={"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    for path in paths:
        path.unlink()
    assert result.returncode == 0, result.stderr
    for message, (_, _, limit) in zip(result.stdout.splitlines(), TOO_MUCH, strict=True):
        assert limit in message
        assert "gearcat's limit" in message
