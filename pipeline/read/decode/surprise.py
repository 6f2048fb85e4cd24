"""How unlikely a text is, in bits, as technical writing in one of several languages.

Bytes read in the wrong code page give rare characters in odd places, and so many more bits.
General detectors need a paragraph of prose; a table may have three words that are not ASCII.
"""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

_RARER_SIGNS = (
    "\u00a0½¼¾¹º®©™€£§•…‘’“”„«»÷′″≤≥≦≧＜＞＝＋＊．，；［］【】「」《》□■△▲◎◆◇☆★→←↑↓"
    "αβγδθμπωΔΩ①②③④⑤ⅠⅡⅢ㎜㎏㎡々⁻⁴₁₂"
)
_WIDE_DIGITS = "０１２３４５６７８９"
_DOTS = "·・･•"
_USUAL_KANA = "ﾝｰｽﾄﾙｲｸﾗﾘｯｼﾀﾌｶｱﾚﾃｺﾊﾛｷﾏｻﾋ"
_VOWELS = "аеёиоуыэюяіїє"
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_RARE = 22.0
_BROKEN = 30.0


@dataclass(frozen=True)
class _Language:
    """An entry of languages.toml."""

    script: str
    signs: str
    frequent: str
    other: str = ""
    everyday: tuple[str, int, int] = ("ascii", 0, -1)
    terms: str = ""

    @cached_property
    def everyday_characters(self) -> frozenset[str]:
        codec, first, last = self.everyday
        seconds = range(0x40 if codec == "big5" else 0xA1, 0xFF)
        pairs = (bytes([a, b]) for a in range(first, last + 1) for b in seconds)
        return frozenset(pair.decode(codec, "ignore") for pair in pairs)

    def relief(self, text: str) -> float:
        """The bits that its terms save: each is far likelier than its characters one by one."""
        each = 2 if self.script == "cyrillic" else 4
        return sum(each * len(term) for term in self.terms.split() if term in text)


@cache
def _languages() -> dict[str, _Language]:
    entries = tomllib.loads(Path(__file__).with_name("languages.toml").read_text("utf-8"))
    return {name: _Language(**entry) for name, entry in entries.items()}


def surprise(text: str, languages: Iterable[str] = ()) -> float:
    """The bits that the characters beyond ASCII take, in whichever language suits them best."""
    padded, lower = f" {text} ", text.lower()
    places = Counter(padded[m.start() - 1 : m.end() + 1] for m in _NOT_ASCII.finditer(padded))
    return min(
        sum(_bits(place, language) * count for place, count in places.items())
        - language.relief(lower)
        for language in map(_languages().__getitem__, languages or _languages())
    )


def _bits(place: str, language: _Language) -> float:
    """The cost of the middle one of three characters."""
    before, char, after = place[0], place[1], place[2]
    if char == "\ufffd" or "\ue000" <= char <= "\uf8ff":
        return _BROKEN
    latin = _is_latin(before) + _is_latin(after)
    if char in _DOTS and latin == 2:
        return 3
    if language.script in ("latin", "cyrillic") and _is_quote(before, char, after):
        return 4
    if before in _WIDE_DIGITS and (
        char in _WIDE_DIGITS or (char in "．，／：" and after in _WIDE_DIGITS)
    ):
        return 3.5
    if char in language.signs:
        return 6 + 6 * (latin == 2 and char not in "–—×")
    if char in _RARER_SIGNS:
        return 10 + 4 * (latin == 2)
    if char in _WIDE_DIGITS or (char.isalpha() and "Ａ" <= char <= "ｚ"):
        return 6 + 4 * latin
    if language.script == "latin":
        return _latin_bits(before, char, after, language) if _is_latin(char) else _RARE
    if language.script == "cyrillic":
        return _cyrillic_bits(before, char, after, language) + 8 * latin
    # An ideograph seldom stands alone, or touches a Latin letter.
    alone = before.isascii() and after.isascii()
    return _eastern_bits(before, char, language) + 3 * latin + 3 * alone


def _is_quote(before: str, char: str, after: str) -> bool:
    """An apostrophe, or a quotation mark on its own side of a word."""
    opens = char in "‘“„«" and not before.isalpha() and after.isalnum()
    return opens or (char in "’”“»" and before.isalnum() and (char == "’" or not after.isalpha()))


def _is_latin(char: str) -> bool:
    return char.isalpha() and char < "\u0250" and char not in "ªµº"


def _latin_bits(before: str, char: str, after: str, language: _Language) -> float:
    bits = 4 if char in language.frequent else 7 if char in language.other else 16
    in_word = any(c.isalpha() and (c.isascii() or c in "ışğ") for c in (before, after))
    odd_case = char.isupper() and before.islower()
    return bits + 10 * (not in_word) + 10 * odd_case


def _cyrillic_bits(before: str, char: str, after: str, language: _Language) -> float:
    """Letters by their rank. Vowels and consonants take turns, and capitals start a word."""
    rank = language.frequent.find(char.lower())
    if rank < 0:
        return _RARE
    bits = 3 + rank / 6
    if not before.isalpha():
        return bits + 10 * (not after.isalpha() or char.lower() in "ыьъ") + char.isupper()
    takes_turn = (before.lower() in _VOWELS) != (char.lower() in _VOWELS)
    is_odd_case = (before.islower() and char.isupper()) or (char.isupper() and after.islower())
    return bits + (-0.5 if takes_turn else 1) + 10 * is_odd_case + 0.5 * char.isupper()


def _eastern_bits(before: str, char: str, language: _Language) -> float:
    if char in language.frequent:
        # There are far fewer syllables than ideographs.
        return 7 if language.script == "korean" else 8
    if char in language.everyday_characters:
        return 14
    if language.script == "japanese":
        if "ぁ" <= char <= "ん" or "ァ" <= char <= "ヶ" or char == "ー":
            return 6
        follows = "ｦ" <= before <= "ﾟ"
        if char in "ﾞﾟ":
            return 2 if len(unicodedata.normalize("NFKC", before + char)) == 1 else _RARE
        if "ｦ" <= char <= "ﾝ":
            bits = 4.5 if char in _USUAL_KANA else 9
            return bits if follows else _RARE if char <= "ｰ" else bits + 3.5
    return _RARE
