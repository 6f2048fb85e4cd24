"""Which lines of text make one row, where no rule says so."""

import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from pipeline.read.pdf.phrases import Phrase

# Baselines this many font sizes apart, or fewer, may be one wrapped text.
LEADING = 1.42
_NUMBERED = re.compile(r"\d+\.\d* ?[A-Z]")
_MEASURE = re.compile(r"[<>≤≥±]? ?\d[\d.,]* ?[^\d\s]{1,7}(?: \S+)?")
_UNFINISHED = re.compile(r"(?:[,/&-]|\b(?:and|or|of|the|for|in|to|with|by|from|on))$")


@dataclass(slots=True, eq=False)
class TextLine:
    """A line of a table: its phrases by first column, and whether a rule runs above it."""

    cells: dict[int, Phrase]
    ruled: bool = False

    @property
    def base(self) -> float:
        return median(phrase.base for phrase in self.cells.values())

    @property
    def size(self) -> float:
        return max(phrase.size for phrase in self.cells.values())

    @property
    def figures(self) -> set[int]:
        return {col for col, phrase in self.cells.items() if phrase.figure}


def group_rows(lines: list[TextLine]) -> list[list[TextLine]]:
    """Each row has at most one leading line; the others are wrapped or centred text."""
    between = _between_rows(lines)
    rows = _group([line for line in lines if line not in between.values()])
    return [[*row, *(between[line] for line in row if line in between)] for row in rows]


def _between_rows(lines: list[TextLine]) -> dict[TextLine, TextLine]:
    """The labels that are centred on two rows of figures, each by the row above it."""
    steps = [b.base - a.base for a, b in pairwise(lines) if len(a.figures & b.figures) > 1]
    found = {}
    for above, line, below in zip(lines, lines[1:], lines[2:], strict=False):
        height = below.base - above.base
        if (
            len(above.figures & below.figures) > 1
            and height < 1.15 * min(steps, default=0)
            and abs(2 * line.base - above.base - below.base) < 0.3 * height
            and line.cells.keys().isdisjoint({*above.cells, *below.cells})
            and not (line.ruled or below.ruled)
        ):
            found[above] = line
    return found


def _group(lines: list[TextLine]) -> list[list[TextLine]]:
    if len(lines) < 2:
        return [lines] if lines else []
    gaps = [(b.base - a.base) / min(a.size, b.size) for a, b in pairwise(lines)]
    leading = _leading(lines, gaps)
    bases = [line.base for line, leads in zip(lines, leading, strict=True) if leads]
    steps = sorted(b - a for a, b in pairwise(bases))
    pitch = steps[len(steps) // 4] / median(line.size for line in lines) if steps else 0
    pitch = min(
        [
            pitch,
            *(g for g, two in zip(gaps, pairwise(leading), strict=True) if all(two) and g > 0.9),
        ]
    )
    bands = 1 + sum(line.ruled for line in lines[1:])
    by_rules = bands >= 3 and bands >= 0.7 * len(bases)
    rows = [[0]]
    for index in range(1, len(lines)):
        line, row = lines[index], rows[-1]
        if line.ruled or not (by_rules or _continues(lines, leading, gaps, pitch, index)):
            rows.append([index])
            continue
        lead = next((other for other in row if leading[other]), None)
        clash = lead is not None and leading[index] and lines[lead].cells.keys() & line.cells.keys()
        if lead is not None and clash and (not by_rules or lines[lead].figures & line.figures):
            cut = max(range(lead + 1, index + 1), key=lambda at: (round(gaps[at - 1], 1), at))
            rows[-1:] = [[at for at in row if at < cut], list(range(cut, index + 1))]
        else:
            row.append(index)
    return [[lines[index] for index in row] for row in rows]


def _leading(lines: list[TextLine], gaps: list[float]) -> list[bool]:
    """A line leads a row if it holds figures, or starts texts in several columns."""
    numeric = sum(bool(line.figures - {0}) for line in lines) >= 0.25 * len(lines)
    airy = sum(gap > min(gaps) + 0.25 and gap > LEADING for gap in gaps) >= max(2, len(gaps) / 6)
    capitals = sum(_runs_on(line.cells.get(0)) for line in lines) < 0.5 * len(lines)
    leading = []
    for line, gap in zip(lines, [9.0, *gaps], strict=True):
        loose = gap > LEADING or line.ruled
        if line.figures - {0} and (numeric or loose or 0 in line.cells):
            leading.append(len(line.cells) > 1 or loose or gap > 0.9)
        elif len(line.cells) < 2:
            leading.append(False)
        else:
            fresh = 0 in line.cells and not (capitals and _runs_on(line.cells[0]))
            is_item = fresh and (not airy or _is_item(line))
            leading.append(loose or (is_item and gap > 0.9))
    return leading


def _is_item(line: TextLine) -> bool:
    """Whether the line is a data sheet's: a numbered label, or a label and a short measure."""
    values = (phrase.text for col, phrase in line.cells.items() if col)
    return bool(_NUMBERED.match(line.cells[0].text)) or any(map(_MEASURE.fullmatch, values))


def _continues(
    lines: list[TextLine], leading: list[bool], gaps: list[float], pitch: float, index: int
) -> bool:
    """Whether a line belongs with the one above it."""
    above, line, gap = lines[index - 1], lines[index], gaps[index - 1]
    after = gaps[index] if index < len(gaps) and not lines[index + 1].ruled else 9.0
    before = gaps[index - 2] if index > 1 and not above.ruled else 9.0
    shared = above.cells.keys() & line.cells.keys()
    if not shared and gap < max(0.85, 0.62 * pitch):
        return leading[index] or gap <= after + 0.1 or not leading[index + 1]
    if gap > LEADING or (leading[index] and leading[index - 1]):
        return False
    if not leading[index] and after < min(0.85, gap - 0.1):
        return False
    if gap < 0.87 * pitch:
        return True
    if not leading[index]:
        wrapped = any(_wraps(above.cells[col], line.cells[col]) for col in shared)
        return wrapped or 0 not in line.cells or len(line.cells) > 1 or gap < after - 0.35 < 8
    if before < 0.85:
        return False
    if 0 in shared and len(above.cells) == 1:
        following = lines[index + 1].cells.get(0) if index < len(gaps) else None
        return _wraps(above.cells[0], line.cells[0]) or _hangs(
            above.cells[0], line.cells[0], following
        )
    return not shared


def _hangs(above: Phrase, below: Phrase, following: Phrase | None) -> bool:
    """Whether one indented line ends a long label. Under a heading, several would be indented."""
    if above.text.endswith(":") or above.words[0].bold != below.words[0].bold:
        return False
    alone = following is None or following.left < below.left - 0.2 * below.size
    return alone and below.left > above.left + 0.2 * below.size and len(above.text) > 20


def _runs_on(phrase: Phrase | None) -> bool:
    return phrase is not None and (phrase.text[0].islower() or phrase.text[0] in "(（[")


def _wraps(above: Phrase, below: Phrase) -> bool:
    if above.text.endswith(":") or above.words[0].bold != below.words[0].bold:
        return False
    return _runs_on(below) or _UNFINISHED.search(above.text) is not None
