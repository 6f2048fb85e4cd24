"""The header of a table without vertical rules: wrapped headings, and groups over columns."""

import re
from collections import Counter
from itertools import pairwise

from pipeline.read.pdf.phrases import Phrase
from pipeline.read.pdf.shapes import Box, Rule, Tile, around, mid_x, mid_y
from pipeline.read.pdf.tables.columns import columns_of
from pipeline.read.pdf.tables.rows import LEADING, TextLine

_MAX_LINES = 10
_YEAR = re.compile(r"(?:19|20)\d\d(?:[-–/]\d{0,4})?(?:<sup>.*)?|\(\d\d?\)")

Span = tuple[int, int]


def header_length(lines: list[TextLine], width: int) -> int:
    """How many lines stand above the first row of values."""
    top = lines[: _MAX_LINES + 1]
    valued = [_holds_values(line, width) for line in lines]
    wide = [index for index, line in enumerate(lines) if len(line.cells) > 1]
    steady = (a for a, b in pairwise([*wide, wide[-1]]) if valued[a] and (valued[b] or a > 1))
    first = next(steady, len(lines))
    if first == 0 and not next(iter(lines[0].cells.values())).figure:
        first = wide[1]  # a heading, followed by the figures that head the other columns
    if first == 2 and _is_title(*lines[:2]):
        return 0
    ruled = [index for index, line in enumerate(top) if index and line.ruled]
    if first > _MAX_LINES or first == len(lines):
        return ruled[0] if ruled and ruled[0] <= 5 else 1
    before = [index for index in ruled if index <= first]
    if before and any(len(line.cells) > 1 for line in lines[: before[-1]]):
        # Rows of text between the header's rule and the first figures are not header.
        return next((i for i in before if len(lines[i - 1].cells) == width), before[-1])
    if ruled and ruled[0] <= min(first + 2, len(lines) / 2) and ruled[0] + 1 not in ruled:
        return ruled[0]
    while first and set(lines[first - 1].cells) == {0}:
        first -= 1
    return first


def _is_title(line: TextLine, below: TextLine) -> bool:
    """Whether a bold line stands alone over a plain label, whose value is then no heading."""
    alone = set(line.cells) == {0} and 0 in below.cells
    return alone and line.cells[0].words[0].bold and not below.cells[0].words[0].bold


def header_tiles(
    lines: list[TextLine], count: int, extents: list[Box], between: list[float], rules: list[Rule]
) -> list[Tile]:
    """The cells of the first `count` lines, with rows numbered from 0."""
    tiles: list[Tile] = []
    # Headings centred on the header's whole height have a line to themselves.
    uses = Counter(col for line in lines[:count] for col in line.cells)
    aside = [
        line for line in lines[1 : max(1, count - 1)] if all(uses[col] == 1 for col in line.cells)
    ]
    for index, line in enumerate(lines[:count]):
        under = [lower for lower in lines[index + 1 : max(count, index + 2)] if lower not in aside]
        spans = {phrase: columns_of(phrase, between) for phrase in line.cells.values()}
        ends = [any(_wrapped(tile, *placed, rules) for tile in tiles) for placed in spans.items()]
        lone = index == count - 1 and len(spans) == 1
        # Headings of two and of three lines, each centred, stand half a line apart.
        staggered = index + 1 < count and lines[index + 1].base - line.base < 0.75 * line.size
        staggered = staggered and line.cells.keys().isdisjoint(lines[index + 1].cells)
        wraps = staggered and all(
            _wraps_below(phrase, col, under) for col, phrase in line.cells.items()
        )
        if under and not (all(ends) or lone or wraps or line in aside):
            spans = _widened(spans, line, under, extents, rules)
        for phrase, (col, end) in spans.items():
            over = [tile for tile in tiles if tile.col < end and col < tile.col_end]
            last = over[-1] if over else None
            if last and _wrapped(last, phrase, (col, end), rules):
                last.words += phrase.words
                last.box = around([last.box, phrase])
            else:
                tiles.append(Tile(0, 0, col, end, around([phrase]), list(phrase.words)))
    _number_rows(tiles)
    return tiles


def _wraps_below(phrase: Phrase, col: int, under: list[TextLine]) -> bool:
    below = next((line.cells[col] for line in under if col in line.cells), None)
    return below is not None and below.base - phrase.base <= LEADING * phrase.size


def _number_rows(tiles: list[Tile]) -> None:
    """The deepest stack of headings sets the rows; the others take those they stand level with."""
    higher = {
        tile: [t for t in tiles[:index] if t.col < tile.col_end and tile.col < t.col_end]
        for index, tile in enumerate(tiles)
    }
    lower = {tile: [other for other in tiles if tile in higher[other]] for tile in tiles}
    over: dict[Tile, int] = {}
    under: dict[Tile, int] = {}
    for first, last in zip(tiles, reversed(tiles), strict=True):
        over[first] = max((over[other] + 1 for other in higher[first]), default=0)
        under[last] = max((under[other] + 1 for other in lower[last]), default=0)
    depth = 1 + max(over.values(), default=0)
    levels = {over[t]: mid_y(t.box) for t in tiles if over[t] + under[t] == depth - 1}
    for tile in tiles:
        if higher[tile]:
            rows = range(max(other.row for other in higher[tile]) + 1, depth - under[tile])
            # A heading between two levels is centred on both.
            _, tile.row = min((abs(levels[row] - mid_y(tile.box) + 1), row) for row in rows)
    for tile in tiles:
        tile.row_end = min((other.row for other in lower[tile]), default=depth)


def _holds_values(line: TextLine, width: int) -> bool:
    values = [
        p for col, p in line.cells.items() if col and p.figure and not _YEAR.fullmatch(p.text)
    ]
    return len(values) >= max(1, (len(line.cells) - 1) / 3) and len(line.cells) >= width / 3


def _wrapped(tile: Tile, phrase: Phrase, span: Span, rules: list[Rule]) -> bool:
    last = tile.words[-1]
    ruled = any(last.base < r.at < mid_y(phrase) and r.start < mid_x(phrase) < r.end for r in rules)
    close = phrase.base - last.base <= LEADING * max(phrase.size, last.size)
    return span == (tile.col, tile.col_end) and close and not ruled


def _widened(
    spans: dict[Phrase, Span],
    line: TextLine,
    under: list[TextLine],
    extents: list[Box],
    rules: list[Rule],
) -> dict[Phrase, Span]:
    """The columns that each heading of a line stands over, given those that its text covers."""
    floor = under[min(1, len(under) - 1)].base
    underlined = set()
    for phrase in spans:
        for rule in rules:
            over = [p for p in spans if rule.start < mid_x(p) < rule.end]
            cols = [
                n for n, box in enumerate(extents) if rule.start - 2 < mid_x(box) < rule.end + 2
            ]
            inside = phrase.base < rule.at < floor and len(cols) < len(extents)
            if inside and over == [phrase] and len(cols) > 1:
                spans[phrase] = cols[0], cols[-1] + 1
                underlined.add(phrase)
                break
    named = {col for lower in under for col in lower.cells}
    labels = [phrase.text for phrase in under[0].cells.values()]
    apart = under[0].base - line.base > LEADING * line.size or under[0].ruled
    repeated = len(set(labels)) <= 0.7 * len(labels)
    grouping = [p for p, (col, end) in spans.items() if named & set(range(col, end)) and end > 1]
    # The headings of the key columns may stand in the same line as those of the groups.
    keys = 2 * (apart and repeated and len(grouping) < len(named) - 1)
    sparse = (apart or repeated) and 2 * (len(grouping) - keys) <= len(named)
    free = [
        phrase
        for phrase in grouping
        if phrase not in underlined
        and (
            sparse
            or spans[phrase][1] - spans[phrase][0] > 1
            or _off(phrase, spans[phrase], extents, under)
        )
    ]
    taken = {col for p, span in spans.items() if p not in free for col in range(*span)}
    return spans | _spread(free, spans, named - taken - {0}, extents, under[0])


def _off(phrase: Phrase, span: Span, extents: list[Box], under: list[TextLine]) -> bool:
    """Whether a heading stands in the gutter rather than over its column."""
    lower = [line.cells[span[0]] for line in under if span[0] in line.cells]
    column = around([extents[span[0]], *lower])
    return not column.left < mid_x(phrase) < column.right


def _spread(
    phrases: list[Phrase],
    spans: dict[Phrase, Span],
    free: set[int],
    extents: list[Box],
    under: TextLine,
) -> dict[Phrase, Span]:
    """Share out the free columns so that each heading is centred on its own, or flush."""
    if step := _flush(phrases, spans, under):
        starts = {spans[phrase][0] for phrase in phrases}
        flush = {}
        for phrase in phrases:
            cols = set(range(*spans[phrase]))
            while (col := max(cols) + 1 if step > 0 else min(cols) - 1) in free - starts:
                cols.add(col)
            flush[phrase] = min(cols), max(cols) + 1
        return flush
    boxes = [around([box, under.cells.get(col, box)]) for col, box in enumerate(extents)]
    best: dict[int, tuple[float, dict[Phrase, Span]]] = {0: (0, {})}
    for phrase in phrases:
        low, high = first, last = spans[phrase]
        while low - 1 in free:
            low -= 1
        while high in free:
            high += 1
        reached: dict[int, tuple[float, dict[Phrase, Span]]] = {}
        for start in range(low, first + 1):
            earlier = [choice for end, choice in best.items() if end <= start]
            if not earlier:
                continue
            score, chosen = max(earlier, key=lambda choice: choice[0])
            for end in range(last, high + 1):
                left, right = boxes[start].left, boxes[end - 1].right
                error = abs((left + right) / 2 - mid_x(phrase)) * (end - start) / (right - left + 1)
                if error < 0.4 or (start, end) == (first, last):
                    total = score + end - start - 2 * min(error, 1)
                    if end not in reached or total > reached[end][0]:
                        reached[end] = total, chosen | {phrase: (start, end)}
        best = reached or best
    return max(best.values(), key=lambda choice: choice[0])[1]


def _flush(phrases: list[Phrase], spans: dict[Phrase, Span], under: TextLine) -> int:
    """1 if the headings are set flush left with those below them, -1 if flush right, else 0."""
    pairs = [(phrase, below) for phrase in phrases if (below := under.cells.get(spans[phrase][0]))]
    lefts = all(abs(phrase.left - below.left) < 0.6 for phrase, below in pairs)
    rights = all(abs(phrase.right - below.right) < 0.6 for phrase, below in pairs)
    return lefts - rights if len(pairs) >= len(phrases) - 1 else 0
