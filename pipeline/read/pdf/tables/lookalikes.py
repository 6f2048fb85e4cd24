"""Telling a table of aligned text from a list, a chart's labels, or a table of contents."""

import re
from collections import Counter, defaultdict
from statistics import median

from pipeline.read.pdf.phrases import is_figure, printed
from pipeline.read.pdf.shapes import Box, Drawing, Grid, Rule, Tile, around

MARKER = re.compile(
    r"[^\w\s]|o|\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)]|\[\d+\]|\d+(?:\.\d+)+\.?|<sup>.*", re.I
)
_SENTENCE = 35


def is_table(grid: Grid, drawing: Drawing, rules: list[Rule], titled: bool) -> bool:
    """Figures in columns are enough. Columns of words need rules, a title, or to be short."""
    box, tiles = grid.box, grid.tiles
    texts = {tile: printed(tile.words) for tile in tiles}
    rows = sum(count > 1 for count in Counter(tile.row for tile in tiles).values())
    cols = sum(count > 1 for count in Counter(tile.col for tile in tiles).values())
    width, height = max(t.col_end for t in tiles), max(t.row_end for t in tiles)
    covered = sum((t.row_end - t.row) * (t.col_end - t.col) for t in tiles) / (width * height)
    reach = 2 * tiles[0].words[0].size
    near = [rule for rule in rules if box.top - reach < rule.at < box.bottom + reach]
    ruled = len({round(rule.at) for rule in near if spans_most(rule, box)})
    if rows < 2 or cols < 2 or covered < (0.25 if ruled > 1 or titled else 0.45):
        return False
    if not titled and _is_picture(grid, drawing, covered):
        return False
    if ruled < 2 and _is_contents(texts, width):
        return False
    labels = [text for tile, text in texts.items() if tile.col == 0]
    values = [text for tile, text in texts.items() if tile.col]
    if rows == 2:
        last = [
            is_figure(text) for tile, text in texts.items() if tile.row_end == height and tile.col
        ]
        headed = width > 3 or not all(map(is_figure, texts.values()))
        return headed and covered > 0.8 and (width > 2 or ruled > 1) and 2 * sum(last) >= len(last)
    if sum(map(is_figure, values)) >= 0.25 * len(values):
        return True
    # A few words in columns are more often a chart's legend.
    if len(tiles) < 8 and not titled and not any(text[0].isdigit() for text in values):
        return False
    if ruled > 2:
        return True
    markers = sum(bool(MARKER.fullmatch(text)) or text.isdigit() for text in labels)
    if width == 2 and markers > 0.6 * len(labels):
        return False
    wordy = sum(len(text) > _SENTENCE for text in texts.values()) / len(tiles)
    measures = sum(text[0].isdigit() and len(text) < 20 for text in values)
    if titled or (width > 2 and wordy < 0.5 and covered > 0.7):
        return True
    return wordy < 0.25 and covered > 0.75 and (ruled > 1 or measures >= 0.4 * rows)


def outlined_text(art: list[Box]) -> list[Box]:
    """The box around drawn shapes that stand in lines as letters do, if there are any."""
    lines: dict[tuple[int, int], list[Box]] = defaultdict(list)
    for box in art:
        height = box.bottom - box.top
        if 3 < height < 12 and 0.3 * height < box.right - box.left < 0.85 * height:
            lines[round(box.bottom), round(height)].append(box)
    full = [line for line in lines.values() if len({round(box.left) for box in line}) >= 8]
    if len(full) < 4:
        return []
    left, top, right, bottom = around(box for line in full for box in line)
    # Headings, short rows and the frame lie beyond the full lines.
    return [Box(left - 80, top - 80, right + 80, bottom + 40)]


def spans_most(rule: Rule, box: Box) -> bool:
    return min(rule.end, box.right) - max(rule.start, box.left) > 0.85 * (box.right - box.left)


def _is_picture(grid: Grid, drawing: Drawing, covered: float) -> bool:
    """Whether the texts label a chart or a drawing: curves or bars run between them."""
    box, size = grid.box, grid.tiles[0].words[0].size
    art = [piece for piece in drawing.art if box.holds(piece)]
    curves = any(
        piece.bottom - piece.top > 2.5 * size and piece.right - piece.left < box.right - box.left
        for piece in art
    )
    near = Box(box.left - 3 * size, box.top - 3 * size, box.right + 3 * size, box.bottom + 3 * size)
    if len(grid.tiles) < 12 and sum(map(near.holds, drawing.art)) > len(grid.tiles):
        return True
    if curves or len(art) > len(grid.tiles):
        return covered < 0.8 or len(grid.tiles) < 20
    bars = {
        round(rule.start)
        for rule in drawing.stripes + drawing.down
        if box.left < rule.at < box.right and box.top < rule.start < box.bottom - 2 * size
    }
    return len(bars) > 3 and covered < 0.7


def _is_contents(texts: dict[Tile, str], width: int) -> bool:
    """Whether titles are followed by rising page numbers, with no heading over them."""
    lasts = [text for tile, text in texts.items() if tile.col == width - 1 and tile.row]
    corner = [text for tile, text in texts.items() if tile.col == width - 1 and not tile.row]
    if corner and not re.fullmatch(r"\d+|[ivx]+|page|seite|頁|页", corner[0], re.I):
        return False
    pages = [int(text) for text in lasts if text.isdecimal() and len(text) < 4]
    roman = sum(not text.strip("ivx") for text in lasts)
    titles = [text for text in texts.values() if not is_figure(text)]
    if len(pages) + roman < len(lasts) or len(titles) < 0.3 * len(texts) or len(pages) < 3:
        return False
    return pages == sorted(pages) and median(map(len, titles)) > 10
