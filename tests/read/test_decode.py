import codecs
import unicodedata

import pytest

from pipeline.errors import CatalogError
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import load_profile
from pipeline.read import read_bytes
from pipeline.read.decode import decode
from tests.support import CATALOGS, RAW, bundled, catalog_text

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
JAPANESE = [
    "型番,減速比",
    "定格トルク",
    "サイズ,質量(kg)",
    "Torque (N・m)",
    "型番,ｻｲｽﾞ,ﾄﾙｸ",
    "効率,回転数",
]
CHINESE = ["型号,速比", "额定扭矩", "规格,重量(kg)", "Torque (N·m)", "机座号,传动比,输出转速"]
WESTERN = ["Größe", "Übersetzung", "Torque (N·m)", "kg·m²", "20 °C", "Ø20", "10–20", "maker’s"]
RUSSIAN = [
    "Передаточное число",
    "Тип,Момент (Н·м)",
    "МАССА,МОЩНОСТЬ",
    "Исполнение,Крепление,Ширина",
]
KOREAN = ["감속비", "모델,정격 토크", "무게(kg),길이"]
TRADITIONAL = ["減速比", "型號,額定扭矩", "重量(kg),馬力"]
TURKISH = ["Ağırlık", "Çıkış devri", "Güç,İletim oranı", "GÖVDE,GİRİŞ"]
SHORT = [
    *((text, codec) for text in RUSSIAN for codec in ("cp1251", "koi8_r", "cp866")),
    *((text, "cp949") for text in KOREAN),
    *((text, codec) for text in TRADITIONAL[1:] for codec in ("big5", "gbk")),
    (TRADITIONAL[0], "big5"),
    *((text, "cp1254") for text in TURKISH),
    *((text, "gbk") for text in ("型号", "速比", "扭矩", "重量", "背隙", "功率")),
    *((text, codec) for text in JAPANESE for codec in ("cp932", "euc_jp", "gb18030")),
    *((text, "gb18030") for text in CHINESE),
    *((text, "cp1252") for text in WESTERN),
    *((text, codec) for text in ("型号,速比", "Size,Ratio", "一,Ā") for codec in UNICODE),
    ("型番,減速比", "iso2022_jp"),
    ("Baugröße,Übersetzung,Trägheit,zulässig", "mac_roman"),
    ("Baugröße,Übersetzung,Trägheit,zulässig", "cp850"),
]


@pytest.mark.parametrize(("header", "codec"), SHORT)
def test_a_two_line_file_is_decoded(header, codec):
    text = f"{header}\n50,10\n"
    assert decode(text.encode(codec)) == text


@pytest.mark.parametrize("catalog_id", CATALOGS)
@pytest.mark.parametrize("codec", [*UNICODE[1:5], "cp932", "euc_jp", "gb18030", "cp1252"])
def test_a_bundled_catalog_is_decoded(catalog_id, codec):
    data = catalog_text(catalog_id).encode(codec, "replace")
    found, expected = (unicodedata.normalize("NFKC", t) for t in (decode(data), data.decode(codec)))
    assert found == expected


@pytest.mark.parametrize(
    ("catalog_id", "codec", "end", "extension"),
    [
        ("kamo-ball", "utf-16-le", "\r\n", "tsv"),
        ("makishinko-s", "gb18030", "\r", "txt"),
        ("sumitomo-ib-p2", "utf-16", "\r\n", "md"),
    ],
)
@pytest.mark.slow
def test_a_bundled_catalog_saved_another_way_gives_the_same_facts(
    catalog_id, codec, end, extension
):
    data = catalog_text(catalog_id).replace("\n", end).encode(codec)
    profile = load_profile(RAW / catalog_id / "profile.toml")
    facts = interpret(catalog_id, read_bytes(data, extension), profile).facts
    found, expected = (
        [(f.key, f.value, f.line, f.col) for f in each]
        for each in (facts, bundled(catalog_id).facts)
    )
    assert found == expected


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\u2028", "\x85"])
def test_any_line_end(end):
    assert decode(f"a,b{end}1,2{end}".encode()) == "a,b\n1,2\n"


def test_marks_of_joined_files_and_the_dos_end_mark_are_dropped():
    assert decode("a\n".encode("utf-8-sig") * 2 + b"\x1a") == "a\na\n"


def test_utf8_that_a_spreadsheet_encoded_twice_is_restored():
    text = "Größe,N·m\n"
    assert decode(text.encode("utf-8-sig").decode("cp1252").encode()) == text
    assert decode("2×½\n".encode()) == "2×½\n"


def test_a_sign_that_two_code_pages_read_differently_is_not_guessed():
    with pytest.raises(CatalogError, match=r"ambiguous: line 2 has “10×20” in GB18030.*UTF-8"):
        decode("Size,Key\n50,10×20\n".encode("gb18030"))


def test_a_declared_charset_settles_it_unless_the_bytes_contradict_it():
    assert decode("10〜20".encode("euc_jp"), "EUC-JP") == "10〜20"
    assert decode("Момент".encode("cp1251"), "windows-1251") == "Момент"
    assert decode("減速比".encode(), "Shift_JIS") == "減速比"
    assert decode("型番と減速比".encode("cp932"), "iso-8859-1") == "型番と減速比"
    assert decode("Größe".encode("cp1252"), "unicode_escape") == "Größe"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("型番\n減速比".encode()[:-1], "truncated.*UTF-8.*line 2"),
        ("型番,定格トルク\n減速比".encode("cp932")[:-1], "truncated.*Shift-JIS"),
        ("a,b\n1,2".encode("utf-16")[:-1], "truncated"),
        ("型番,減速比\n".encode() + b"Gr\xf6sse,1\n", "UTF-8, but line 2"),
        (codecs.BOM_UTF8 + b"Gr\xf6sse,1\n", "UTF-8, but line 1"),
        (
            "Μέγεθος,Σχέση μετάδοσης,Ροπή εξόδου,Βάρος,Ισχύς\n".encode("cp1253"),
            "not one that gearcat can",
        ),
        (b"a,b\n1,2\x00\n", "line 2 has a NUL"),
        (bytes(range(256)) * 4, "binary"),
        (bytes(4096), "binary"),
    ],
)
def test_what_cannot_be_decoded_is_refused_with_its_cause(data, cause):
    with pytest.raises(CatalogError, match=cause):
        decode(data)
