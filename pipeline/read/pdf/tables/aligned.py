"""Lines of aligned text to a grid, helped by whatever rules and shading there are."""

from itertools import pairwise

from pipeline.read.pdf.phrases import Phrase
from pipeline.read.pdf.shapes import Box, Drawing, Grid, Rule, Tile, around, mid_x, mid_y
from pipeline.read.pdf.tables.columns import (
    Lines,
    columns_of,
    cut_at_gutters,
    cut_at_rules,
    gutters,
)
from pipeline.read.pdf.tables.heads import header_length, header_tiles
from pipeline.read.pdf.tables.rows import TextLine, group_rows

_KEY_COLUMNS = 3


def aligned_grid(lines: Lines, drawing: Drawing) -> Grid | None:
    """The table that these lines form, or None if they have no columns."""
    box = around(phrase for line in lines for phrase in line)
    down = [rule for rule in drawing.down if box.left < rule.at < box.right]
    lines = [cut_at_rules(line, down) for line in lines]
    between = gutters(lines)
    lines = [cut_at_gutters(line, lines, between) for line in lines]
    between = gutters(lines)
    rules = sorted(
        rule
        for rule in (*drawing.across, *drawing.bands)
        if box.top < rule.at < box.bottom and rule.start < box.right and rule.end > box.left
    )
    placed = [_place(line, between) for line in lines]
    if sum(len(line.cells) > 1 for line in placed) < 2:
        return None
    for above, line in pairwise(placed):
        line.ruled = _ruled(above, line, rules, between)
    count = header_length(placed, len(between) + 1)
    extents = _extents(placed, count, between, box)
    tiles = header_tiles(placed, count, extents, between, rules)
    depth = max((tile.row_end for tile in tiles), default=0)
    rows = group_rows(placed[count:])
    body = [tile for n, row in enumerate(rows) for tile in _row_tiles(row, depth + n, between)]
    levels = [mid_y(around(max(row, key=lambda x: len(x.cells)).cells.values())) for row in rows]
    # Shading that changes at every row runs through merged cells too.
    zebra = all(any(a < r.at < b for r in drawing.bands) for a, b in pairwise(levels))
    _span_rows(
        body, levels, depth, extents, [r for r in rules if not (zebra and r in drawing.bands)]
    )
    _frame(tiles + body, [box.left - 1, *between, box.right + 1])
    return Grid(tiles + body, False)


def _place(line: list[Phrase], between: list[float]) -> TextLine:
    """One phrase to a column."""
    cells: dict[int, Phrase] = {}
    last, reach = 0, 0
    for phrase in line:
        col, end = columns_of(phrase, between)
        if col >= reach or (col > last and mid_x(phrase) > between[col - 1]):
            cells[last := col] = phrase
        else:
            cells[last] = Phrase.of(cells[last].words + phrase.words)
        reach = end
    return TextLine(cells)


def _ruled(above: TextLine, line: TextLine, rules: list[Rule], between: list[float]) -> bool:
    """Whether rules between two lines run across most of the table."""
    low, high = above.base - 0.1 * above.size, line.base - 0.4 * line.size
    near = [rule for rule in rules if low < rule.at < high]
    spots = [between[0] - 5, *((a + b) / 2 for a, b in pairwise(between)), between[-1] + 5]
    covered = sum(any(rule.start < x < rule.end for rule in near) for x in spots)
    underlines = all(
        any(abs(r.end - r.start - p.right + p.left) < 2 for p in above.cells.values()) for r in near
    )
    return covered > 0.6 * len(spots) and not underlines


def _extents(lines: list[TextLine], count: int, between: list[float], box: Box) -> list[Box]:
    """The box around each column's values."""
    extents = []
    for col, (left, right) in enumerate(pairwise([box.left - 1, *between, box.right + 1])):
        own = [
            (n, p) for n, line in enumerate(lines) if (p := line.cells.get(col)) and p.right < right
        ]
        members = [phrase for n, phrase in own if n >= count] or [phrase for _, phrase in own]
        extents.append(around(members) if members else Box(left, box.top, right, box.bottom))
    return extents


def _row_tiles(row: list[TextLine], number: int, between: list[float]) -> list[Tile]:
    tiles: dict[int, Tile] = {}
    for col, phrase in (cell for line in row for cell in line.cells.items()):
        tile = tiles.setdefault(col, Tile(number, number + 1, col, col + 1, around([phrase])))
        tile.words += phrase.words
        tile.box = around([tile.box, phrase])
        tile.col_end = max(tile.col_end, columns_of(phrase, between)[1])
    return [tiles[col] for col in sorted(tiles)]


def _span_rows(
    body: list[Tile], levels: list[float], depth: int, extents: list[Box], rules: list[Rule]
) -> None:
    """Stretch the labels of merged cells over their rows, where rules or centring prove them.

    In a column of values, a lone one between blanks may be just that, so it needs a rule that
    stops short of it, or to stand between two rows.
    """
    cuts = [
        [
            n + 1
            for n, (high, low) in enumerate(pairwise(levels))
            if any(high < r.at < low and r.start < mid_x(extent) < r.end for r in rules)
        ]
        for extent in extents
    ]
    anywhere = {cut for column in cuts for cut in column}
    keys = True
    for col in range(len(extents)):
        own = [tile for tile in body if tile.col == col]
        keys = keys and col < _KEY_COLUMNS and len(own) < len(levels)
        for start, end in pairwise([0, *cuts[col], len(levels)]):
            labels = [tile for tile in own if start <= tile.row - depth < end]
            if not labels or len(labels) == end - start:
                continue
            stated = set(range(start + 1, end)) <= anywhere
            astray = any(
                abs(mid_y(t.box) - levels[t.row - depth]) > 0.4 * t.words[0].size for t in labels
            )
            neighbours = {t.row for t in body if t.col > col and start <= t.row - depth < end}
            if len(labels) == 1 and (
                stated or (keys and cuts[col] and len(neighbours) == end - start)
            ):
                labels[0].row, labels[0].row_end = depth + start, depth + end
            elif keys or astray:
                ends = _centred([mid_y(tile.box) for tile in labels], levels, start, end)
                for tile, (first, last) in zip(labels, pairwise(ends), strict=False):
                    tile.row, tile.row_end = depth + first, depth + last


def _centred(centres: list[float], levels: list[float], start: int, end: int) -> list[int]:
    """The rows at which centred labels change, if together they cover the rows exactly."""
    slack = 0.24 * min(b - a for a, b in pairwise(levels[start:end]))
    ends = [start]
    for centre in centres:
        first = ends[-1]
        fits = (
            n for n in range(first, end) if abs((levels[first] + levels[n]) / 2 - centre) < slack
        )
        if (last := next(fits, None)) is None:
            return []
        ends.append(last + 1)
    return ends if ends[-1] == end else []


def _frame(tiles: list[Tile], xs: list[float]) -> None:
    """Keep cells from overlapping, and grow each box from its text to its rows and columns."""
    starts = {(row, tile.col) for tile in tiles for row in range(tile.row, tile.row_end)}
    heights: dict[int, Box] = {}
    for tile in tiles:
        if tile.row_end - tile.row == 1:
            heights[tile.row] = around([heights.get(tile.row, tile.box), tile.box])
    for tile in tiles:
        rows = range(tile.row, tile.row_end)
        later = range(tile.col + 1, tile.col_end)
        tile.col_end = next((c for c in later if any((r, c) in starts for r in rows)), tile.col_end)
        tall = around([tile.box, *(heights[row] for row in rows if row in heights)])
        tile.box = Box(xs[tile.col], tall.top - 1, xs[tile.col_end], tall.bottom + 1)
