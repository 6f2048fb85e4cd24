"""Ruled cells that hold several, where the text shows the rules that were left out."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

from pipeline.read.pdf.phrases import Phrase, lines_of, phrases_of, text_lines
from pipeline.read.pdf.shapes import Box, Tile, Word, around, mid_x, mid_y
from pipeline.read.pdf.tables.columns import columns_of, gutters
from pipeline.read.pdf.tables.rows import TextLine, group_rows


def split_merged(tiles: list[Tile]) -> list[Tile]:
    """Cut merged cells whose texts stand apart in the table's own columns or rows."""
    parts = [part for tile in tiles for part in _across(tile, tiles)]
    return [part for tile in parts for part in _down(tile, parts)]


def hides_columns(tiles: list[Tile]) -> bool:
    """Whether some ruled column holds two or more columns of figures."""
    columns: dict[tuple[int, int], list[list[Word]]] = defaultdict(list)
    for tile in tiles:
        columns[tile.col, tile.col_end] += lines_of(tile.words)
    longest = max(map(len, columns.values()))
    for column in columns.values():
        if sum(len(line) > 1 for line in column) < max(3, 0.3 * longest):
            continue
        lines = list(filter(None, map(phrases_of, column)))
        wide = [line for line in lines if len(line) > 1 and any(p.figure for p in line[1:])]
        if len(wide) < max(3, 0.5 * len(lines), 0.3 * longest):
            continue
        between = gutters(lines)
        apart = [line for line in wide if len({columns_of(p, between) for p in line}) > 1]
        gaps = [max((b.left - a.right) / a.size for a, b in pairwise(line)) for line in apart]
        if sum(gap > 0.8 for gap in gaps) >= 0.7 * len(wide):
            return True
    return False


def split_bands(tiles: list[Tile]) -> list[Tile]:
    """Cut each ruled row that holds several rows of text."""
    bands: dict[int, list[Tile]] = defaultdict(list)
    for tile in tiles:
        if tile.row_end - tile.row == 1:
            bands[tile.row].append(tile)
    height = (whole := around(tile.box for tile in tiles)).bottom - whole.top
    parts = {}
    for row, band in bands.items():
        most = len(bands) <= 4 and band[0].box.bottom - band[0].box.top > 0.6 * height
        if cuts := _row_cuts(band, most, row == 0):
            keys = True
            for tile in sorted(band, key=lambda tile: tile.col):
                pieces = _cut(tile, cuts, across=False)
                filled = [piece for piece in pieces if piece.words]
                keys = keys and len(filled) < len(pieces)
                parts[tile] = [tile] if filled and _one_label(tile, keys) else pieces
    return [part for tile in tiles for part in parts.get(tile, [tile])]


def _one_label(tile: Tile, key: bool) -> bool:
    """Whether a cell's text is one label for all the rows beside it."""
    lines = [Phrase.of(line) for line in lines_of(tile.words)]
    size = lines[0].size
    centred = abs(mid_y(around(tile.words)) - mid_y(tile.box)) < 0.5 * size
    if len(lines) == 1:
        return key or (centred and tile.box.bottom - tile.box.top < 3.5 * size)
    tight = all(b.base - a.base < 1.4 * size for a, b in pairwise(lines))
    short = lines[-1].bottom - lines[0].top < 0.65 * (tile.box.bottom - tile.box.top)
    return key and tight and centred and short and not any(line.figure for line in lines)


def _row_cuts(band: list[Tile], most: bool, first: bool) -> list[float]:
    """Where a band's rows part: only with figures under figures, or if it is most of the table."""
    if sum(bool(t.words) and len(lines_of(t.words)) > 1 for t in band) < 2:
        return []
    home = {word: tile.col for tile in band for word in tile.words if not word.sideways}
    lines = []
    for line in lines_of(list(home)):
        cols = {home[word] for word in line}
        lines.append(
            TextLine({c: Phrase.of([w for w in line if home[w] == c]) for c in sorted(cols)})
        )
    rows = group_rows(lines)
    stacked = Counter(
        col
        for row in rows
        for col in {c for line in row for c in line.figures if line.cells[c].text[0] not in "(["}
    )
    columns = sum(count > 1 for count in stacked.values())
    full = sum(len({col for line in row for col in line.cells}) > 1 for row in rows)
    filled = sum(bool(tile.words) for tile in band)
    figures = columns >= max(2, filled / 3) or (columns and (full > 2 or filled == 2))
    if not ((figures and (not first or full > 2)) or (most and full > 3)):
        return []
    return [
        (above[-1].base + below[0].base - 0.55 * below[0].size) / 2
        for above, below in pairwise(rows)
    ]


def _across(tile: Tile, tiles: list[Tile]) -> list[Tile]:
    if tile.col_end - tile.col == 1 or len(tile.words) < 2:
        return [tile]
    lines = text_lines(tile.words)
    wide = [line for line in lines if len(line) > 1]
    heads_each = any(len(line) >= min(3, tile.col_end - tile.col) for line in wide)
    if not (heads_each or len(wide) > 2 or any(p.figure for line in wide for p in line[1:])):
        return [tile]
    nearest = sorted(tiles, key=lambda other: -abs(mid_y(other.box) - mid_y(tile.box)))
    edges = {t.col: t.box.left for t in nearest if tile.col < t.col < tile.col_end}
    cuts = sorted(
        x
        for x in edges.values()
        if sum(p.left + 1 < x < p.right - 1 for line in lines for p in line) <= len(lines) // 5
    )
    gaps = [(a, b) for line in wide for a, b in pairwise(line) if b.left - a.right > 0.7 * a.size]
    parted = any(a.right - 1 < x < b.left + 1 for x in cuts for a, b in gaps)
    return _cut(tile, cuts, across=True) if parted else [tile]


def _down(tile: Tile, tiles: list[Tile]) -> list[Tile]:
    if tile.row_end - tile.row == 1 or len(tile.words) < 2:
        return [tile]
    lines = [Phrase.of(line) for line in lines_of(tile.words)]
    figures = all(line.figure for line in lines)
    if len(lines) < (2 if figures else 3) or (not figures and all(len(x.text) == 1 for x in lines)):
        return [tile]
    beside = [t for t in tiles if tile.row <= t.row and t.row_end <= tile.row_end and t is not tile]
    beside = [t for t in beside if t.row_end - t.row == 1]
    homes = [
        next(
            (t.row for t in beside if any(abs(w.base - x.base) < 0.2 * x.size for w in t.words)),
            None,
        )
        for x in lines
    ]
    found = [home for home in homes if home is not None]
    if len(found) < 0.8 * len(lines) or len(set(found)) < max(2, 0.7 * (tile.row_end - tile.row)):
        return [tile]
    cuts = sorted({t.row: t.box.top for t in beside if t.row > tile.row}.values())
    return _cut(tile, cuts, across=False)


def _cut(tile: Tile, cuts: list[float], across: bool) -> list[Tile]:
    """The pieces of a cell. Their rows and columns are numbered afterwards, from their boxes."""
    left, top, right, bottom = tile.box
    start, end = (left, right) if across else (top, bottom)
    units = [
        p
        for line in lines_of(tile.words)
        for p in (phrases_of(line) if across else [Phrase.of(line)])
    ]
    pieces = []
    for low, high in pairwise([start, *(cut for cut in cuts if start < cut < end), end]):
        box = Box(low, top, high, bottom) if across else Box(left, low, right, high)
        inside = [
            p
            for p in units
            if low <= min(end - 1e-6, max(start, (mid_x if across else mid_y)(p))) < high
        ]
        pieces.append(replace(tile, box=box, words=[word for p in inside for word in p.words]))
    return pieces
