"""Bytes to text: by a mark, by being valid UTF-8, or by the one code page that makes sense."""

import codecs
import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.decode.surprise import surprise

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"\x84\x31\x95\x33", "gb18030"),
)


class _CodePage(NamedTuple):
    """A code page's usual name, the bits of doubt that it starts with, and its languages."""

    name: str
    doubt: float
    languages: tuple[str, ...]
    # A reading that needs more than this is no better than bytes drawn by lot.
    bits_per_byte: float = 8.5


_EASTERN = ("western", "japanese", "simplified")
# UTF-8 is here so that a damaged UTF-8 file is reported as that.
_CODE_PAGES = {
    "cp1252": _CodePage("Windows-1252", 0, ("western",)),
    "cp932": _CodePage("Shift-JIS", 0, _EASTERN),
    "gb18030": _CodePage("GB18030", 0, (*_EASTERN, "traditional")),
    "euc_jis_2004": _CodePage("EUC-JP", 2, _EASTERN),
    "cp949": _CodePage("Korean (949)", 5, ("korean",)),
    "cp950": _CodePage("Big5", 5, ("traditional",)),
    "cp1254": _CodePage("Turkish (1254)", 5, ("turkish",)),
    "cp1251": _CodePage("Cyrillic (1251)", 8, ("russian",), 5.5),
    "koi8_r": _CodePage("KOI8-R", 10, ("russian",), 5.5),
    "cp866": _CodePage("DOS Cyrillic (866)", 12, ("russian",), 5.5),
    "cp850": _CodePage("DOS Latin (850)", 10, ("western",)),
    "mac_roman": _CodePage("Mac Roman", 10, ("western",)),
    "utf-8": _CodePage("UTF-8", 0, ()),
}
# What web pages mean by the names that they declare.
_DECLARED = (
    (r"(?:x-|cs)?(?:shift.?jis|sjis)|windows-31j|(?:cp|ms)932", "cp932"),
    (r"(?:x-)?gb(?:k|.?2312|18030)|cp936", "gb18030"),
    (r"(?:x-)?euc.?jp", "euc_jis_2004"),
    (r"iso.?8859.1|latin.?1|(?:windows|cp).?1252", "cp1252"),
    (r"euc.?kr|ks_c_5601-1987", "cp949"),
    (r"big5", "cp950"),
    (r"iso.?8859.\d+|(?:windows|cp)-?125\d|koi8-[ru]", None),
)
_OFTEN_MISSTATED = ("cp1252", "cp932", "gb18030", "euc_jis_2004")
_DECLARED_BITS = 20
_MARGIN_BITS = 5
_SPARE_BITS = 16
_SAMPLE_WORDS = 600
# No byte below 0x30 is ever part of a longer character.
_WORD = re.compile(rb"[\x30-\xff]+")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SAVE = "save it as UTF-8"


def decode(data: bytes, declared: str | None = None) -> str:
    """The text of a file, with its line ends made `\\n`. `declared` is a web page's charset."""
    text = _text(data, declared).replace("\ufeff", "").rstrip("\x1a")
    if _is_binary(text):
        raise _binary()
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\n" not in text:
        text = re.sub("[\x85\u2028\u2029]", "\n", text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise CatalogError(
            f"line {line} has a NUL byte, so it is damaged, or binary data and not text; "
            "get a new copy, or remove the byte"
        )
    limits.check(text.count("\n"), limits.LINES, "lines")
    return text


def _binary() -> CatalogError:
    return CatalogError(f"it is binary data, not text; get a new copy, or {_SAVE} text")


def _is_binary(text: str) -> bool:
    start = text[:8000]
    return len(_CONTROL.findall(start)) > 2 + len(start) // 50


def _text(data: bytes, declared: str | None) -> str:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return _strictly(data, codec)
    if b"\0" in data and (wide := _wide_codec(data)):
        return _strictly(data, wide)
    if b"\x1b$B" in data and data.isascii():
        return _strictly(data, "iso2022_jp_ext")
    try:
        return _undouble(data.decode("utf-8"))
    except UnicodeDecodeError:
        pass
    if data.startswith(codecs.BOM_UTF8):
        return _strictly(data, "utf-8")
    if _is_binary(data[:8000].decode("latin-1")):
        raise _binary()
    stated = _declared_codec(declared or "")
    return _strictly(
        data, stated if stated and stated not in _OFTEN_MISSTATED else _code_page(data, stated)
    )


def _strictly(data: bytes, codec: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        name = _CODE_PAGES[codec].name if codec in _CODE_PAGES else codec.upper()
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        if error.end == len(data):
            cause = f"it is truncated: it ends within a {name} character on line {line}"
            raise CatalogError(f"{cause}; get a new copy") from error
        raise CatalogError(
            f"its encoding is {name}, but line {line} has bytes that are not; "
            f"it is damaged or mixes encodings: mend that line, and {_SAVE}"
        ) from error


def _wide_codec(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: only the right byte order gives digits and line ends."""
    found = {}
    for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        text = data[:8000].decode(codec, "replace")
        plain = len(re.findall(r"[\t\n\r!-/1-~]", text))
        if "\0" not in text and text.count("\ufffd") < 2 and plain > max(2, len(text) / 20):
            found[codec] = plain
    return max(found, key=found.__getitem__, default=None)


def _undouble(text: str) -> str:
    """Undo UTF-8 that was opened as Windows-1252 and saved again, as spreadsheets do."""
    try:
        mended = text if text.isascii() else text.encode("cp1252").decode("utf-8")
    except UnicodeError:
        return text
    before, after = (each[:20000].removeprefix("\ufeff") for each in (text, mended))
    return mended if surprise(after) + _MARGIN_BITS < surprise(before) else text


def _declared_codec(label: str) -> str | None:
    for pattern, codec in _DECLARED:
        if re.fullmatch(pattern, label, re.I):
            try:
                return codec or codecs.lookup(label).name
            except LookupError:
                return None
    return None


def _code_page(data: bytes, stated: str | None) -> str:
    """The code page whose reading is clearly the likeliest."""
    # Each word counts once: a sign that is repeated on every row is still one piece of evidence.
    lines = islice((line for line in data.splitlines() if not line.isascii()), 5000)
    found = (word[0][:200] for line in lines for word in _WORD.finditer(line))
    words = list(dict.fromkeys(islice((w for w in found if not w.isascii()), 50_000)))
    sample = b" ".join(words[:_SAMPLE_WORDS])
    readings = {codec: sample.decode(codec, "replace") for codec in _CODE_PAGES}
    bits = {
        codec: surprise(readings[codec], page.languages)
        + page.doubt
        - _DECLARED_BITS * (codec == stated)
        for codec, page in _CODE_PAGES.items()
    }
    # The two share their kana, and Japanese is far more often saved as EUC-JP.
    bits["gb18030"] += 4 * bool(re.search("[ぁ-ヶ]", readings["gb18030"]))
    best, *others = sorted(bits, key=bits.__getitem__)
    # The ASCII byte that ends a character counts too.
    size = len(sample) - len(readings[best].encode("ascii", "ignore"))
    if bits[best] > _CODE_PAGES[best].bits_per_byte * size + _SPARE_BITS:
        raise CatalogError(
            f"its encoding is not one that gearcat can tell (see line {_line(data, words[0])}); "
            f"open it in the program that made it, and {_SAVE}"
        )
    for rival in (codec for codec in others if bits[codec] < bits[best] + _MARGIN_BITS):
        for word in words[:_SAMPLE_WORDS]:
            one, other = word.decode(best, "replace"), word.decode(rival, "replace")
            if "\ufffd" not in readings[rival] and _sense(one) != _sense(other):
                raise CatalogError(
                    f"its encoding is ambiguous: line {_line(data, word)} has “{one}” in "
                    f"{_CODE_PAGES[best].name}, but “{other}” in {_CODE_PAGES[rival].name}; {_SAVE}"
                )
    return best


def _sense(text: str) -> str:
    return re.sub("[・•]", "·", unicodedata.normalize("NFKC", text))


def _line(data: bytes, word: bytes) -> int:
    return len(data[: data.find(word) + 1].splitlines())
