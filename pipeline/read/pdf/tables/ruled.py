"""Which grids of rules are tables, and what their rules leave unsaid."""

from collections import Counter
from collections.abc import Iterator

from pipeline.read.pdf.phrases import CAPTION, NOTE, is_figure, printed, text_lines, usual_size
from pipeline.read.pdf.shapes import Box, Drawing, Grid, Tile, Word, around, mid_y, shared_height
from pipeline.read.pdf.tables.aligned import aligned_grid
from pipeline.read.pdf.tables.lattice import extent, nets_of, renumber, tiles_of
from pipeline.read.pdf.tables.splits import hides_columns, split_bands, split_merged


def ruled_tables(words: list[Word], drawing: Drawing) -> list[Grid]:
    """The tables that rules enclose. Small grids go first, as a frame may stand around them."""
    grids: list[Grid] = []
    nets = [(extent(net), net) for net in nets_of(drawing) if len(net[0]) + len(net[1]) > 2]
    for box, net in sorted(nets, key=lambda n: (n[0].right - n[0].left) * (n[0].bottom - n[0].top)):
        if box.right - box.left < 25 or box.bottom - box.top < 10:
            continue
        inside = [word for word in words if box.holds(word)]
        if len(inside) < 3 or sum(not word.sideways for word in inside) < 0.25 * len(inside):
            continue
        size = usual_size(inside)
        art = [piece for piece in drawing.art if box.holds(piece)]
        for tiles in _blocks(_unframed(tiles_of(net, inside, size), grids), art, size):
            renumber(tiles, size)
            block = around(tile.box for tile in tiles)
            table = _is_table(tiles, list(filter(block.holds, art))) or _is_last_row(
                tiles, words, size
            )
            if table and not _heads_more(tiles, words, size):
                grids.append(_completed(tiles, drawing, size))
                taken = {w for tile in tiles for word in tile.words for w in (word, *word.parts)}
                words = [word for word in words if word not in taken]
    return grids


def _unframed(tiles: list[Tile], found: list[Grid]) -> list[Tile]:
    """The cells, less those in which a drawing's frame happens to enclose other tables."""
    boxes = [grid.box for grid in found]
    first = min((tile.box.left for tile in tiles), default=0)
    return [
        tile
        for tile in tiles
        if tile.box.left > first
        or tile.row_end - tile.row < 4
        or not any(tile.box.holds(box) for box in boxes)
    ]


def _completed(tiles: list[Tile], drawing: Drawing, size: float) -> Grid:
    """The grid with the rows and columns that only its text shows."""
    tiles = split_merged(tiles)
    renumber(tiles, size)
    if hides_columns(tiles):
        lines = text_lines([word for tile in tiles for word in tile.words])
        if grid := aligned_grid(lines, drawing):
            return grid
    parts = split_bands(tiles)
    renumber(parts, size)
    return Grid(parts, len(parts) < 1.25 * len(tiles))


def _is_last_row(tiles: list[Tile], words: list[Word], size: float) -> bool:
    """Whether the grid is one row of figures by itself, as when a table runs over onto a page."""
    if any(tile.row for tile in tiles):
        return False
    left, top, right, _ = around(tile.box for tile in tiles)
    figures = sum(is_figure(printed(tile.words)) for tile in tiles)
    above = Box(left, top - 1.5 * size, right, top)
    return figures >= max(2, len(tiles) / 2) and not any(map(above.holds, words))


def _heads_more(tiles: list[Tile], words: list[Word], size: float) -> bool:
    """Whether the grid is only the boxed header of rows that go on, unruled, below it."""
    if max(tile.row_end for tile in tiles) > 4:
        return False
    left, _, right, bottom = around(tile.box for tile in tiles)
    below = Box(left, bottom, right, bottom + 6 * size)
    lines = text_lines([word for word in words if below.holds(word)])
    width = max(tile.col_end for tile in tiles)
    rows = [line for line in lines if sum(phrase.figure for phrase in line) >= max(2, width / 2)]
    return len(rows) > 1 and lines[0][0].top - bottom < 2.5 * size and len(lines) - len(rows) < 3


def _blocks(tiles: list[Tile], art: list[Box], size: float) -> Iterator[list[Tile]]:
    """Cut off the captions, notes and drawings that share a frame with the table."""
    if not tiles:
        return
    whole = around(tile.box for tile in tiles)
    cuts = []
    for tile in tiles:
        box = tile.box
        if box.right - box.left < 0.9 * (whole.right - whole.left):
            continue
        if any(t.words and t is not tile and shared_height(t.box, box) > size for t in tiles):
            continue
        text, height = printed(tile.words), box.bottom - box.top
        picture = height > 5 * size and (not text or any(box.holds(piece) for piece in art))
        last = box.bottom == whole.bottom and (NOTE.match(text) or len(text) > 80)
        if picture or last or height > 12 * size or CAPTION.match(text):
            cuts.append(box)
        elif text and _heads_again(tile, tiles, whole):
            cuts.append(box._replace(bottom=box.top))
    edges = [whole.top, *(y for box in sorted(cuts, key=mid_y) for y in box[1::2]), whole.bottom]
    for top, bottom in zip(edges[::2], edges[1::2], strict=True):
        block = [tile for tile in tiles if top <= tile.box.top and tile.box.bottom <= bottom]
        if block:
            yield block


def _heads_again(title: Tile, tiles: list[Tile], whole: Box) -> bool:
    """Whether a title starts another table: the same corner heading follows, over other columns."""
    corners = [
        t for t in tiles if t.box.left == whole.left and t.box.right < whole.right - 5 and t.words
    ]
    after = [tile for tile in corners if tile.box.top >= title.box.bottom]
    if not after or after[0] is corners[0] or printed(after[0].words) != printed(corners[0].words):
        return False
    first, again = (
        [printed(t.words) for t in tiles if corner.row <= t.row < corner.row_end]
        for corner in (corners[0], after[0])
    )
    return first != again and not is_figure(first[0])


def _is_table(tiles: list[Tile], art: list[Box]) -> bool:
    """A chart's grid or a drawing is mostly empty, and has curves that run across its cells."""
    filled = [tile for tile in tiles if tile.words]
    per_row = Counter(tile.row for tile in filled)
    per_col = Counter(tile.col for tile in filled)
    if len(filled) < 3 or len(per_row) < 2 or len(per_col) < 2 or max(per_row.values()) < 2:
        return False
    area = sum((t.box.right - t.box.left) * (t.box.bottom - t.box.top) for t in filled)
    whole = around(tile.box for tile in tiles)
    share = area / ((whole.right - whole.left) * (whole.bottom - whole.top))
    if len(art) > 2 * len(filled) and len(filled) < max(12, 0.6 * len(tiles)):
        return False
    if len(filled) >= 0.6 * len(tiles):
        return True
    crossing = sum(
        not any(_encloses(tile.box, piece) for tile in tiles)
        for piece in art[:50]
        if not _encloses(piece, whole)
    )
    cells = Counter(tile.row for tile in tiles)
    headed = any(count >= max(2, 0.6 * cells[row]) for row, count in per_row.items() if row < 3)
    return headed and (not crossing or len(filled) > 30) and share > 0.08 and len(filled) > 4


def _encloses(outer: Box, inner: Box) -> bool:
    wide = outer.left - 3 <= inner.left and inner.right <= outer.right + 3
    return wide and outer.top - 3 <= inner.top and inner.bottom <= outer.bottom + 3
