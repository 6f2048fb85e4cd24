"""Printed text to plain text: width, spaces, markup, LaTeX and footnote marks."""

import html
import re
import unicodedata
from functools import lru_cache

CJK = "\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff\uac00-\ud7a3"
"""The scripts of Japanese, Chinese and Korean, in which a space does not end a word."""

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_DASHES = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | {"〜": "~", "∼": "~", "∅": "φ", "Ø": "φ", "⁄": "/"}
)
_SIMPLIFIED = str.maketrans(
    "額輸轉転減傳動號規許徑軸節數標準慣剛齒級啟間時負載緊連續稱滿熱機產淨電單項側鐘値"
    "馬達慣隙彎極屬籤價幣貨訂稱聲壽誤調驅編碼傳儀關組斷轉鎖裝備註為據擊暫態續積總淨體壓歲與範圍約質",
    "额输转转减传动号规许径轴节数标准惯刚齿级启间时负载紧连续称满热机产净电单项侧钟值"
    "马达惯隙弯极属签价币货订称声寿误调驱编码传仪关组断转锁装备注为据击暂态续积总净体压岁与范围约质",
)
_GERMAN_STEMS = re.compile(
    r"(?i)(nenn|dauer|kurzzeit(?!ig)|spitzen|grenz|abtriebs|antriebs|ausgangs|eingangs"
    r"|beschleunigungs|durchschnitts|kollisions)(?=[a-zäöüß]{5})"
)
_SYMBOLS = {
    "times": "×", "cdot": "·", "phi": "φ", "eta": "η", "theta": "θ",
    "leq": "≤", "le": "≤", "geq": "≥", "ge": "≥", "ell": "l", "circ": "°",
}  # fmt: skip
_FOOTNOTE = re.compile(r"\^?\(?注\)?-?\s?\d+\)?|\^?[※*∗]\s?\d(?![\d.])\)?")
# A raised figure is a power on ten or on a unit; anywhere else it is a footnote mark.
_RAISED = re.compile(
    r"(?P<power>(?<![\d.])10\^\d+(?= ?[·A-Za-z(])|\d ?[x×] ?10\^\d+|(?:m|in|ft|s|sec)\^[23])"
    r"|\^\(?(?:[\da-z]|\*+)(?:,[\da-z])*(?![\w.])(?:(?<=\^\(.)\))?",
    re.I,
)
_ALREADY_PLAIN = re.compile(r"(?:[-\da-zA-Z.,/+:%]+(?: (?=[^ ]))?)*+", re.ASCII)
_STEPS = [
    (re.compile(r"\[\^[^\[\]\s]+\]|!\[[^\[\]]*\]\([^()]*\)|[✅⚠\ufe0f]"), ""),
    (re.compile(r"\[([^\[\]]+)\]\((?:\w+:|[#./]|[\w-]+[./][a-z])[^()\s]*\)"), r"\1"),
    (re.compile(r"`|^(__?)(?=[^_])(.*[^_])\1$"), r"\2"),
    (re.compile(r"dB ?[(\[]A[)\]]"), "dBA"),
    (re.compile(r"<sup>(.*?)</sup>", re.I), r"^\1"),
    (re.compile(r"\s*<sub>(.*?)</sub>", re.I), r"\1"),
    (re.compile(r"</?(?:b|i|em|strong|u|span)\b[^<>]*>", re.I), ""),
    (re.compile(r"</?[a-z][a-z0-9]*\b[^<>]*>", re.I), " "),
    (re.compile(r"\\begin\{smallmatrix\}(.*?)\\\\(.*?)\\end\{smallmatrix\}"), r"^\1_\2"),
    (re.compile(r"\\frac\{([^{}]*)\}\{((?:[^{}]|\{[^{}]*\})*)\}"), r"\1/(\2)"),
    (re.compile(r"\s*_\{([^{}]*)\}"), r"\1"),
    (re.compile(r"(?<![A-Za-z_][A-Za-z])(?<=[A-Za-zθ])_(?=\w\b)"), ""),
    (re.compile(r"\\([a-zA-Z]+)"), lambda m: _SYMBOLS.get(m[1], "")),
    (re.compile(r"[${}]|\*\*(?=\S)|(?<=\S)\*\*|^#+ "), ""),
    (re.compile(r"\*([A-Za-z][^*]*)\*"), r"\1"),
]


@lru_cache(maxsize=65536)
def plain(printed: str) -> str:
    """The text a reader sees. A raised part follows a `^`; a lowered one joins its letter."""
    if _ALREADY_PLAIN.fullmatch(printed):
        return printed
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), printed)
    text = re.sub(r" (?=[₀-₉])", "", text)
    # A narrow or unbreakable space is put between digits only to group them.
    text = re.sub(r"(?<=\d)[’‘ʼ´\u00a0\u2009\u202f](?=\d{3}(?!\d))", "'", text)
    text = re.sub(r"(?<=\d)(?=[¼½¾])", " ", text)
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    if not re.search(r"[$\\]|[_^]\{", text):
        # Outside LaTeX, braces hold a second unit, or the figure in it.
        text = text.replace("{", "(").replace("}", ")")
    for pattern, replacement in _STEPS:
        text = pattern.sub(replacement, text)  # type: ignore[call-overload]
    text = re.sub(r"\s*\^\s*", "^", html.unescape(text))
    if text.count(")") > text.count("("):
        text = re.sub(r"[\^ ][\da-z]\)(?![^()]*\))", " ", text)
    text = _RAISED.sub(lambda match: match["power"] or " ", text)
    return " ".join(_FOOTNOTE.sub(" ", text).split())


@lru_cache(maxsize=65536)
def squeeze(text: str) -> str:
    """Plain text with the spelling differences that carry no meaning taken out.

    Japanese is written with stray spaces and optional long-vowel marks (モータ, モーター), and
    German joins its words or not.
    """
    text = re.sub(r"(?<=[\u30a1-\u30fa])[ー-]", "", text)
    text = re.sub(f"(?<=[{CJK}]) | (?=[{CJK}])", "", text)
    text = re.sub(r"(?<=[A-Za-z]{3})\.(?!\d)|(?<=[A-Za-z]{2})[-_](?=[A-Za-z]{2})", " ", text)
    return " ".join(_GERMAN_STEMS.sub(r"\1 ", text).split())


def lower(text: str) -> str:
    """Lower case and simplified Chinese, character for character."""
    if text.isascii():
        return text.lower()
    cased = "".join(c.lower() if len(c.lower()) == 1 else c for c in text)
    return cased.translate(_SIMPLIFIED)


def fold(text: str) -> str:
    """The form in which two spellings of one label compare equal."""
    return lower(squeeze(plain(text)))


def is_cjk(text: str) -> bool:
    """Whether the text holds Japanese, Chinese or Korean."""
    return re.search(f"[{CJK}]", text) is not None
