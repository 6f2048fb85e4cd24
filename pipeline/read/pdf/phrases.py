"""Words to lines, phrases and printed text, with raised and lowered parts in their place."""

import re
from bisect import bisect_left, insort
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from pipeline.read.pdf.shapes import Word, around, mid_x

_FIGURE = re.compile(
    r"[(\[]?[-–—−+±<>≤≥~$€£¥*☆△▲φØ]{0,2} ?[.,]?\d[\d.,:/×x~–\- ]*(?:[eE][-+]?\d+)? ?[%°]?[)\]]?"
    r"(?: ?\([\d.,%-]+\))?[*†‡]*|[-–—−―－/…]{1,3}|\.{2,3}|n\.?/?a\.?|\((?:NA|X|D|S|Z|B)\)|[*†‡#]+",
    re.I,
)
CAPTION = re.compile(
    r"(?:table|tab\.|tabelle|tableau|exhibit|figure|fig\.|chart|表|図|图) ?[A-Z]{0,3}[-.–]?\d", re.I
)
NOTE = re.compile(r"(?:notes?|sources?|hinweis|quelle)\b|注|備考|备注|※|<sup>", re.I)
_IDEOGRAPH = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]")
_LATIN_WORD = re.compile(r"[A-Za-z]{4}")
_TYPED_RULE = re.compile(r"[-=_─━]{4,}")
_RAISED = re.compile(r"<sup>.*?</sup>")
_SPLIT_DECIMAL = re.compile(r"(?<![\d.])(\d+) ?\. (?=\d+\)?(?:$|<sup>))")
_LEADER = re.compile(r"(?:[.·…_] ?){4,}$|…{2,}$")
_DIGIT = re.compile(r"\d")
_STACKED = re.compile(r"(?<=\d)\n(?=\d{3}(?!\d))")
_BULLET = re.compile(r"[•▪■◦‣·➢►➤✓❖\ufffd]")


@dataclass(slots=True, eq=False)
class Phrase:
    """Words that follow each other on a line with no more than a space between them."""

    words: list[Word]
    text: str
    left: float
    top: float
    right: float
    bottom: float
    base: float
    size: float
    figure: bool

    @classmethod
    def of(cls, words: list[Word]) -> "Phrase":
        main = max(words, key=lambda word: (round(word.size), len(word.text)))
        text, box = _line_text(words), around(words)
        return cls(
            words, text, box.left, main.top, box.right, main.bottom, main.base, main.size,
            is_figure(text),
        )  # fmt: skip


def is_figure(text: str) -> bool:
    """Whether the text is a number, or a sign that stands for a missing one."""
    return _FIGURE.fullmatch(_RAISED.sub("", text).strip()) is not None


def usual_size(words: list[Word]) -> float:
    return median(word.size for word in words)


def lines_of(words: list[Word]) -> list[list[Word]]:
    """Words by line, top to bottom and left to right. Small raised or lowered ones join theirs."""
    if len(words) == 1:
        return [list(words)]
    lines: dict[float, list[Word]] = {}
    bases: list[float] = []
    for word in sorted(words, key=lambda word: (-round(word.size, 1), -len(word.text))):
        at = bisect_left(bases, word.base)
        near = sorted(bases[max(0, at - 2) : at + 2], key=lambda base: abs(base - word.base))
        home = next((base for base in near if _hangs_on(word, lines[base])), None)
        if (
            near
            and (home is None or len(word.text) > 4)
            and abs(near[0] - word.base) <= 0.25 * word.size
        ):
            home = near[0]
        if home is None:
            home = word.base
            insort(bases, home)
        lines.setdefault(home, []).append(word)
    return [sorted(lines[base], key=lambda word: word.left) for base in bases]


def phrases_of(line: list[Word]) -> list[Phrase]:
    """Cut a line where a gap is more than a space, or parts two numbers."""
    groups: list[list[Word]] = []
    parted = True
    for word in _without_leaders(line):
        if word is None or not word.text:
            parted = True
            continue
        if parted or _apart(groups[-1], word):
            groups.append([])
        groups[-1].append(word)
        parted = False
    return [Phrase.of(group) for group in groups]


def text_lines(words: list[Word]) -> list[list[Phrase]]:
    """The phrases of each line that has any. A typewritten rule has none."""
    lines = [
        line for line in lines_of(words) if not all(_TYPED_RULE.fullmatch(w.text) for w in line)
    ]
    return list(filter(None, map(phrases_of, lines)))


def blocks_of(line: list[Word], gap: float) -> list[Phrase]:
    """A line cut only at gaps of more than `gap` font sizes."""
    blocks = [[line[0]]]
    for word in line[1:]:
        if word.left - blocks[-1][-1].right > gap * word.size:
            blocks.append([])
        blocks[-1].append(word)
    return [Phrase.of(block) for block in blocks]


def printed(words: list[Word]) -> str:
    """A cell's text: its lines joined by spaces. Struck text stays only if nothing replaces it."""
    if not any(word.struck for word in words):
        return _printed(words)
    whole, rest = _printed(words), _printed([word for word in words if not word.struck])
    replaced = _DIGIT.search(rest) if _DIGIT.search(whole) else rest
    return rest if replaced else f"~~{whole}~~"


def doubt_of(words: list[Word], text: str) -> tuple[str | None, tuple[str, ...]]:
    """Why a cell's `text` may not be what is seen, and what else it may be."""
    doubted = [part for word in words for part in (word, *word.parts) if part.doubt]
    if not doubted:
        return None, ()
    rivals = len(doubted) > 1 and all(word.others == (word.text,) for word in doubted)
    others = (
        other if rivals else text.replace(word.text, other, 1)
        for word in doubted
        for other in word.others
    )
    return doubted[0].doubt, tuple(other for other in dict.fromkeys(others) if other != text)


def _printed(words: list[Word]) -> str:
    if len(words) == 1 and not _LEADER.search(words[0].text):
        return words[0].text
    if halves := _two_languages(words):
        return " ".join(map(printed, halves))
    turned = sorted((w for w in words if w.sideways), key=lambda w: w.left * (w.sideways - 2))
    lines = lines_of([word for word in words if not word.sideways])
    lines = [part for line in lines for part in _parted_figures(line)]
    texts = [_line_text(list(filter(None, _without_leaders(line)))) for line in lines]
    text = "\n".join(filter(None, texts + [word.text for word in turned]))
    # 50 above 100 must not pass for 50 100, a number with a space between its thousands.
    return _STACKED.sub("; ", text).replace("\n", " ")


def _parted_figures(line: list[Word]) -> list[list[Word]]:
    """A line, cut where digits stand too far apart to be one number."""
    parts = [line[:1]]
    for last, word in pairwise(line):
        wide = word.left - last.right > 0.8 * max(last.size, word.size)
        if wide and last.text[-1:].isdigit() and word.text[:3].isdigit() and len(word.text) > 2:
            parts.append([])
        parts[-1].append(word)
    return parts


def _two_languages(words: list[Word]) -> list[list[Word]]:
    """The halves of a cell in which wrapped ideographs stand beside their translation."""
    eastern = [word for word in words if _IDEOGRAPH.search(word.text)]
    western = [word for word in words if _LATIN_WORD.search(word.text)]
    if not western or len(lines_of(eastern)) < 2:
        return []
    edge = min(word.left for word in western)
    if any(word.right > edge + 0.3 * word.size for word in eastern):
        return []
    halves = [[w for w in words if (mid_x(w) < edge) == left] for left in (True, False)]
    return halves if all(halves) else []


def _hangs_on(word: Word, line: list[Word]) -> bool:
    """Whether the word is a superscript or subscript of one in the line."""
    for host in line:
        rise = (host.base - word.base) / host.size
        gap = max(word.left - host.right, host.left - word.right) / host.size
        if -0.4 < gap < 0.45 and word.size < 0.9 * host.size and -0.6 < rise < 0.7:
            return True
        if -0.1 < gap < 0.15 and len(word.text) <= 3 and -0.45 < rise < 0.6:
            return True
    return False


def _without_leaders(line: list[Word]) -> list[Word | None]:
    """The line with None for each row of dots that leads the eye to the next column."""
    kept: list[Word | None] = []
    dots: list[Word] = []
    for word in [*line, None]:
        close = word is not None and (not dots or word.left - dots[-1].right < word.size)
        if word and close and not word.text.strip(".·…_"):
            dots.append(word)
            continue
        kept += [None] if _LEADER.search("".join(dot.text for dot in dots)) else dots
        dots = []
        if word and not word.text.strip(".·…_"):
            dots = [word]
        elif word and (leader := _LEADER.search(word.text)):
            word.right -= min(0.28 * word.size, (word.right - word.left) / len(word.text)) * len(
                leader[0]
            )
            word.text = word.text[: leader.start()]
            kept += [word, None]
        elif word:
            kept.append(word)
    return kept


def _apart(group: list[Word], word: Word) -> bool:
    last = group[-1]
    gap = (word.left - max(w.right for w in group[-2:])) / max(last.size, word.size)
    if last.sideways or word.sideways or (gap < -0.5 and word.size > 0.9 * last.size):
        return True
    if len(group) == 1 and _BULLET.fullmatch(last.text) and word.text[0].isalpha():
        return gap > 3
    if len(group) == 1 and last.text in "$€£" and word.text[0] in "0123456789(":
        return gap > 5
    if gap > 0.2 and last.text[-1].isdigit() and is_figure(last.text) and is_figure(word.text):
        if word.size < 0.9 * last.size or _spaced_out(last, word):
            return gap > 0.5
        thousands = re.fullmatch(r"\d{3}(?:[.,]\d+)?\D*", word.text) and gap < 0.45
        if thousands and re.fullmatch(r"\D?\d{1,3}", last.text):
            return not word.spaced and word.run != last.run and gap > 0.36
        if word.text[0].isdigit() and all(is_figure(w.text) for w in group):
            return True
    if not word.spaced and word.run != last.run and gap > 0.4:
        return gap > 0.62 or is_figure(word.text) or (len(group) == 1 and is_figure(last.text))
    if word.spaced and word.run == last.run and word.text.islower() and last.text.isalpha():
        return gap > 2  # justified text stretches its spaces
    return gap > (0.95 if word.spaced else 0.62)


def _spaced_out(last: Word, word: Word) -> bool:
    """Whether a gap is only letter-spacing: single glyphs with no space character between."""
    close = word.left - last.right < 0.5 * word.size
    return close and not word.spaced and len(last.text) == len(word.text) == 1


def _line_text(words: list[Word]) -> str:
    if len(words) <= 1:
        return words[0].text if words else ""
    largest = max(word.size for word in words)
    host = max(words, key=lambda word: (word.size > 0.9 * largest, len(word.text), word.base))
    text, raised, last = "", False, None
    for word in words:
        small = word.size < 0.9 * host.size
        rise = (host.base - word.base) / host.size
        gap = (word.left - last.right) / max(last.size, word.size) if last else 0
        digits = bool(last and last.text[-1].isdigit() and word.text[0].isdigit())
        up = rise > (0.17 if small else 0.27) and (small or len(word.text) <= 3)
        up &= not _LATIN_WORD.search(word.text) or word.text.lower().startswith("note")
        # A small figure beside a number is a mark even if it was not raised.
        up |= digits and word.size < 0.8 * host.size and rise > -0.05 and (raised or last is host)
        space = gap > 0.15 or (word.spaced and gap > 0.05) or gap < -0.5
        if last and _spaced_out(last, word):
            space = False
        elif last and last is host and small and not up:
            lowered = rise < -0.05
            space = digits and lowered if gap < (0.4 if lowered else 0.15) else True
        elif last and not word.spaced and gap < 0.5:
            point = re.search(
                r"\d[.,]\d", (text[-2:] if last.text[-1] in ".," else text[-1:]) + word.text[:2]
            )
            space &= not (point and "." in last.text[-1] + word.text[0])
        if up != raised:
            text += "<sup>" if up else "</sup>"
            space &= not up
        text += " " * space + word.text
        raised, last = up, word
        if not small and not up:
            host = word
    return _SPLIT_DECIMAL.sub(r"\1.", text + "</sup>" * raised)
