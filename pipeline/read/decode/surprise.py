"""How unlikely a text is, in bits, as technical Japanese, Chinese or a Western language.

Bytes read in the wrong code page give rare characters in odd places, and so many more bits.
General detectors need a paragraph of prose; a table may have three words that are not ASCII.
"""

import re
import unicodedata
from functools import cache

LANGUAGES = ("western", "japanese", "chinese")

_FREQUENT = {
    "japanese": frozenset(
        "一二三四上下中大小高低長短最内外前後左右全半各同有無不非以未約第号番型形式種類別名称品製"
        "部材質量重寸法径幅厚深角度面積体容比率効数値単位置表図注記項目仕様性能特標準基定格規許限"
        "界範囲平均等常連続瞬時間分秒年月日回転速減増加停止起始動静運作使用入出力電圧流周波相極機"
        "器械装軸受歯車段列枠系負荷慣性剛精誤差温熱冷却油潤滑音振衝撃寿命取付方向穴孔実空直交行逆"
        "正選計算係条件場合対応適推奨参考照示換総例価円伝達損失銘板締結構造組立保証安確認必要可任"
        "意事本社会株工業産自手人物点線端側台脚底呼称概覧番編版頁改訂発売販配給設備試験検査測"
    ),
    "chinese": frozenset(
        "一二三四上下中大小高低长短最内外前后左右全半各同有无不非以未约第号型形式种类别名称品制"
        "部材质量重尺寸径宽厚深角度面积体容比率效数值单位置表图注记项目样性能特标准基定额格规许限"
        "范围平均等常连续瞬时间分秒年月日回转速减增加停止起启始动静运作使用入出输力电压流频相极机"
        "器械装轴承齿轮级列座系负荷载惯刚精误差温热冷却油润滑噪声振冲击寿命安方向孔实空直交行反"
        "正选计算条件场合对应适推荐参考照示换总例价传递损耗铭牌紧急结构组立保证确认必要可任扭矩功"
        "意事本公司工业产自手人物点线端侧台脚底的和与及为在是于或请见说明技术允隙背蜗杆星谐波斜际"
        "法兰键螺栓程弧千克米牛顿毫瓦每钟备编版页设试验检查测"
    ),
}
# The national standard's everyday ideographs: its codec, and the range of their first bytes.
_EVERYDAY = {"japanese": ("euc_jp", 0xB0, 0xCF), "chinese": ("gb2312", 0xB0, 0xD7)}
_SIGNS = {
    "western": "°·×±²³µØø–—",
    "japanese": "°・･×±～〜－−―—℃φΦη※○●（）、。：／％　·²",
    "chinese": "°·×±～－—℃φΦη※○●（），、。：／％　²",
}
_RARER_SIGNS = (
    "\u00a0½¼¾¹º®©™€£§•…‘’“”„«»÷′″≤≥≦≧＜＞＝＋＊．，；［］【】「」《》□■△▲◎◆◇☆★→←↑↓"
    "αβγδθμπωΔΩ①②③④⑤ⅠⅡⅢ㎜㎏㎡々⁻⁴₁₂"
)
_WIDE_DIGITS = "０１２３４５６７８９"
_DOTS = "·・･•"
_USUAL_LETTERS = "äöüßéèàÄÖÜ"
_OTHER_LETTERS = "áâãåæçêëìíîïñòóôõùúûœÀÁÅÇÈÉÍÑÓÚ"
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_RARE = 22.0
_BROKEN = 30.0


def surprise(text: str) -> float:
    """The bits that the characters beyond ASCII take, in the language that suits them best."""
    padded = f" {text} "
    places = [padded[m.start() - 1 : m.end() + 1] for m in _NOT_ASCII.finditer(padded)]
    return min(sum(_bits(place, language) for place in places) for language in LANGUAGES)


def _bits(place: str, language: str) -> float:
    """The cost of the middle one of three characters."""
    before, char, after = place[0], place[1], place[2]
    if char == "\ufffd":
        return _BROKEN
    latin = _is_latin(before) + _is_latin(after)
    if char in _DOTS and latin == 2:
        return 3
    if language == "western" and _is_quote(before, char, after):
        return 4
    if before in _WIDE_DIGITS and (
        char in _WIDE_DIGITS or (char in "．，／：" and after in _WIDE_DIGITS)
    ):
        return 3.5
    if char in _SIGNS[language]:
        return 6 + 6 * (latin == 2 and char not in "–—×")
    if char in _RARER_SIGNS:
        return 10 + 4 * (latin == 2)
    if char in _WIDE_DIGITS or (char.isalpha() and "Ａ" <= char <= "ｚ"):
        return 6 + 4 * latin
    if language == "western":
        return _letter_bits(before, char, after) if _is_latin(char) else _RARE
    # An ideograph seldom stands alone, or touches a Latin letter.
    alone = before.isascii() and after.isascii()
    return _eastern_bits(before, char, language) + 3 * latin + 3 * alone


def _is_quote(before: str, char: str, after: str) -> bool:
    """An apostrophe, or a quotation mark on its own side of a word."""
    opens = char in "‘“„«" and not before.isalpha() and after.isalnum()
    return opens or (char in "’”“»" and before.isalnum() and (char == "’" or not after.isalpha()))


def _is_latin(char: str) -> bool:
    return char.isalpha() and char < "\u0250" and char not in "ªµº"


def _letter_bits(before: str, char: str, after: str) -> float:
    bits = 4 if char in _USUAL_LETTERS else 7 if char in _OTHER_LETTERS else 16
    in_word = any(c.isascii() and c.isalpha() for c in (before, after))
    odd_case = char.isupper() and before.islower()
    return bits + 10 * (not in_word) + 10 * odd_case


def _eastern_bits(before: str, char: str, language: str) -> float:
    if char in _FREQUENT[language]:
        return 8
    if char in _everyday(language):
        return 14
    if language == "japanese":
        if "ぁ" <= char <= "ん" or "ァ" <= char <= "ヶ" or char == "ー":
            return 6
        follows = "ｦ" <= before <= "ﾟ"
        if char in "ﾞﾟ":
            return 2 if len(unicodedata.normalize("NFKC", before + char)) == 1 else _RARE
        if "ｦ" <= char <= "ﾝ":
            return 5.5 if follows else _RARE if char <= "ｰ" else 9
    return _RARE


@cache
def _everyday(language: str) -> frozenset[str]:
    codec, first, last = _EVERYDAY[language]
    pairs = (bytes([a, b]) for a in range(first, last + 1) for b in range(0xA1, 0xFF))
    return frozenset(pair.decode(codec, "ignore") for pair in pairs)
