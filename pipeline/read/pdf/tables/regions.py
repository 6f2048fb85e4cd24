"""Finding tables that no grid of rules encloses."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from pipeline.read.pdf.phrases import CAPTION, NOTE, Phrase, text_lines
from pipeline.read.pdf.shapes import (
    Box,
    Drawing,
    Grid,
    Rule,
    Word,
    around,
    mid_y,
    shared_height,
    shared_width,
)
from pipeline.read.pdf.tables.aligned import aligned_grid
from pipeline.read.pdf.tables.columns import Lines, columns_of, cut_at_gutters, gutters
from pipeline.read.pdf.tables.lookalikes import MARKER, is_table, spans_most
from pipeline.read.pdf.tables.prose import is_prose, streams
from pipeline.read.pdf.tables.side_by_side import sheets_in

_TABLE_TITLE = re.compile(r"(?:tab(?:le|elle|leau|\.)|表) ?[A-Z]{0,3}[-.–]?\d", re.I)
_MAX_GAP = 3.2
_LONE_LINES = 4


def unruled_tables(words: list[Word], drawing: Drawing, taken: list[Box]) -> list[Grid]:
    """The tables among the words that ruled tables, at `taken`, have left."""
    words = [word for word in words if not word.sideways] + _turned_headings(words)
    if len(words) < 4:
        return []
    rules = sorted(drawing.across + drawing.bands)
    sets, paragraphs = streams(words, rules)
    return [
        grid for members in sets for grid in _grids(members, drawing, taken + paragraphs, rules)
    ]


def _grids(
    words: list[Word], drawing: Drawing, blocks: list[Box], rules: list[Rule]
) -> Iterator[Grid]:
    lines = text_lines(words)
    for start, end in _regions(lines, blocks, rules):
        grid = aligned_grid(lines[start:end], drawing)
        titles = [line[0] for line in lines[max(0, start - 4) : start]]
        titled = any(
            _TABLE_TITLE.match(t.text) and lines[start][0].top - t.top < 80 for t in titles
        )
        if grid and is_table(grid, drawing, rules, titled):
            sheets = sheets_in(lines[start:end])
            apart = [each for sheet in sheets for each in _grids(sheet, drawing, blocks, rules)]
            yield from apart if len(apart) > 1 else [grid]


def _turned_headings(words: list[Word]) -> list[Word]:
    """Sideways texts that stand in a row, put on one baseline. A lone one heads nothing."""
    sideways = [word for word in words if word.sideways in (1, 3)]
    if 2 * len(sideways) > len(words):
        return []
    kept = []
    for word in sideways:
        row = [other for other in sideways if shared_height(word, other) > 0]
        if len(row) > 1:
            level = around(row)
            flat = [w.base for w in words if not w.sideways and level.top < mid_y(w) < level.bottom]
            if not flat or max(flat) - min(flat) < 3 * word.size:
                word.base = max(flat, default=level.bottom)
                kept.append(word)
    return kept


def _is_row(line: list[Phrase]) -> bool:
    """Whether a line has cells: several texts that are not a caption or an item of a list."""
    if len(line) < 2 or CAPTION.match(line[0].text):
        return False
    if len(line) == 2 and not line[1].figure:
        marked = MARKER.fullmatch(line[0].text) or NOTE.match(line[0].text)
        return not (marked and (is_prose(line[1]) or not line[0].figure))
    return True


def _regions(lines: Lines, blocks: list[Box], rules: list[Rule]) -> Iterator[tuple[int, int]]:
    """The first line of each table, and the one after its last."""
    floor = 0
    rows = [index for index, line in enumerate(lines) if _is_row(line)]
    while rows:
        run = [rows.pop(0)]
        while rows and _goes_on(lines, run, rows, blocks, rules):
            run.append(rows.pop(0))
        start, end = _trimmed(lines, run, rules)
        if end - start > 1:
            start, floor = _extended(lines, start, end, floor, blocks, rules)
            yield start, floor


def _parted(above: list[Phrase], below: list[Phrase], blocks: list[Box], reach: float) -> bool:
    """Whether a wide gap, a paragraph or a ruled table lies between two lines."""
    high, low = around(w for p in above for w in p.words), around(w for p in below for w in p.words)
    both = around([high, low])
    between = (box for box in blocks if high.top < box.top and box.bottom < low.bottom)
    blocked = any(shared_width(box, both) > 15 for box in between)
    return blocked or low.top - high.bottom > reach * min(above[0].size, below[0].size)


def _goes_on(
    lines: Lines, run: list[int], rows: list[int], blocks: list[Box], rules: list[Rule]
) -> bool:
    """Whether the next line with cells belongs to the same table."""
    last, index = run[-1], rows[0]
    recent = [lines[at] for at in run[-12:]]
    line, lone = lines[index], lines[last + 1 : index]
    size = median(phrase.size for row in recent for phrase in row)
    gaps = [(b[0].top - a[0].bottom) / size for a, b in pairwise(lines[run[0] : last + 1])]
    usual = median(gaps) if gaps else 1.0
    if any(
        _parted(a, b, blocks, max(_MAX_GAP, 1.6 * usual))
        for a, b in pairwise(lines[last : index + 1])
    ):
        return False
    if len(lone) == 1 and _takes_no_row(
        lines[last][0], lone[0][0], line[0], lines, run[-3:] + rows[:3]
    ):
        return True
    between = gutters([*recent, line])
    box = around(phrase for row in (*recent, line) for phrase in row)
    crossing = 0
    for text in (row[0] for row in lone):
        start, end = columns_of(text, between)
        spans = end - start > 1
        crossing += spans and start == 0
        if CAPTION.match(text.text) or text.size > 1.22 * size or (spans and NOTE.match(text.text)):
            return False
        if (text.left < box.left - 4 * size and len(run) > 1) or (
            spans and is_prose(text) and text.text.endswith(".")
        ):
            return False
    if crossing > 2 or (len(lone) > _LONE_LINES and (crossing or len(lone) > 3 * _LONE_LINES)):
        return False
    gap = (line[0].top - lines[index - 1][0].bottom) / size
    if len(run) < 2 or not (lone or gap > usual + 0.6):
        return True
    # After a break, a row of headings, or other columns, start a new table.
    if len(run) > 2 and not line[0].figure and line[0].text == lines[run[0]][0].text:
        return False
    valued = any(sum(p.figure for p in row[1:]) >= len(row[1:]) / 2 for row in recent[-2:])
    headed = not any(p.figure for p in line[1:]) and (crossing or len(line) > len(lines[last]) / 2)
    if (
        valued
        and headed
        and len(run) > 2
        and (gap > usual + 0.6 or crossing or _topped(line, rules))
    ):
        return False
    ahead = [lines[at] for at in rows[:4]]
    own = min(len(gutters(recent)), len(gutters(ahead)))
    both = gutters(recent + ahead)
    astride = [
        sum(b - a > 1 for a, b in (columns_of(p, both) for p in row)) for row in (recent[-1], line)
    ]
    return len(both) >= 0.7 * own and (len(run) < 4 or not all(astride))


def _takes_no_row(
    above: Phrase, lone: Phrase, below: Phrase, lines: Lines, rows: list[int]
) -> bool:
    """Whether a lone text stands halfway between two rows, as a merged cell's label does."""
    steps = [lines[b][0].base - lines[a][0].base for a, b in pairwise(rows)]
    step = below.base - above.base
    steps.remove(step)
    halfway = abs(above.base + below.base - 2 * lone.base) < 0.5 * lone.size
    return halfway and step < 1.2 * min(steps, default=1.8 * lone.size)


def _topped(line: list[Phrase], rules: list[Rule]) -> bool:
    box = around(line)
    return any(0 < box.top + 2 - r.at < 1.2 * line[0].size and spans_most(r, box) for r in rules)


def _trimmed(lines: Lines, run: list[int], rules: list[Rule]) -> tuple[int, int]:
    """Drop running heads, titles, notes and footers that only happen to have a gap in them."""
    while len(run) > 2:
        if _is_stray(lines, run, rules):
            run = run[1:]
        elif _is_stray(lines, run[::-1], rules):
            run = run[:-1]
        else:
            break
    return run[0], run[-1] + 1


def _is_stray(lines: Lines, run: list[int], rules: list[Rule]) -> bool:
    """Whether the first of these lines, at the table's top or foot, is no part of it."""
    line, neighbour, at_top = lines[run[0]], lines[run[1]], run[0] < run[1]
    box = around(phrase for at in run[1:] for phrase in lines[at])
    between = gutters([lines[at] for at in run])
    line = cut_at_gutters(line, [lines[at] for at in run], between)
    spans = [columns_of(phrase, between) for phrase in line]
    low, high = sorted((line[0].base, neighbour[0].base))
    distance = (high - low) / line[0].size
    loose = distance > 2.8 or abs(run[0] - run[1]) > 1
    topped = at_top and _topped(line, rules)
    outside = not topped and any(low < rule.at < high and spans_most(rule, box) for rule in rules)
    valued = all(phrase.figure for phrase in line[1:])
    if spans[0][0] == 0 and spans[0][1] > 1 and not valued:
        return outside or loose or is_prose(line[0])
    if (
        not at_top
        and not valued
        and any(is_prose(p) and b - a > 1 for p, (a, b) in zip(line, spans, strict=True))
    ):
        return True
    thin = len(line) == 2 and len(between) > 2 and spans[0][0] == 0 and not topped
    return thin and loose and (at_top or not valued or distance > 3.5)


def _extended(
    lines: Lines, start: int, end: int, floor: int, blocks: list[Box], rules: list[Rule]
) -> tuple[int, int]:
    """Take in group headings above the table, and the wrapped ends of its last row."""
    between = gutters(lines[start:end])
    box = around(phrase for line in lines[start:end] for phrase in line)
    size = median(phrase.size for line in lines[start:end] for phrase in line)
    wide = [rule.at for rule in rules if spans_most(rule, box)]
    while start > floor and len(lines[start - 1]) == 1:
        text, below = lines[start - 1][0], lines[start][0]
        first, last = columns_of(text, between)
        capped = any(0 < text.base - y < 3.5 * size for y in wide)
        ruled = any(text.base < y < below.base for y in wide)
        astray = (
            text.size > 1.1 * size
            or text.left < box.left - size
            or text.right > box.right + 2 * size
        )
        if astray or CAPTION.match(text.text) or _parted([text], lines[start], blocks, 1.5):
            break
        close = below.base - text.base < 1.5 * size
        centred = abs(text.left + text.right - box.left - box.right) < 2 * size
        heading = (last - first == 1 and close) or (
            first > 0 and not centred and last < len(between) + 1 + (last - first > 1)
        )
        if (ruled and not (capped and first > 0)) or not (
            heading or (capped and (first > 0 or last == 1))
        ):
            break
        start -= 1
    while end < len(lines) and len(lines[end]) == 1:
        text, above = lines[end][0], lines[end - 1][0]
        first, last = columns_of(text, between)
        ruled = any(above.base < y < text.base for y in wide)
        closed = any(0 < y - text.base < 3 * size for y in wide)
        close = text.base - above.base < (2.2 if closed else 1.35) * size
        if (
            ruled
            or not close
            or last - first > 1
            or NOTE.match(text.text)
            or text.left < box.left - 1
        ):
            break
        if not closed and first == 0 and not text.text[0].islower():
            break
        end += 1
    return start, end
