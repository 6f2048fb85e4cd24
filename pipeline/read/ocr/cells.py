"""What was seen in a picture, through the table finder, to cells with confidence and doubt."""

import re
from dataclasses import replace

import numpy as np

from pipeline.read.document import Cell, Table
from pipeline.read.ocr.pixels.blobs import near
from pipeline.read.ocr.points import repointed
from pipeline.read.ocr.sight import Sight
from pipeline.read.ocr.text.readings import ILLEGIBLE, Reading
from pipeline.read.pdf.phrases import is_figure, printed
from pipeline.read.pdf.shapes import Box, Drawing, Grid, Rule, Tile, Word, around, shared_width
from pipeline.read.pdf.tables.finder import Found, find_tables, table_of

# The finder's tolerances are in points, so the usual text is given to it as 8-point type.
_SIZE, _CAP = 8.0, 0.72
_SURE = 0.95
_RAISED = re.compile("<sup>.*?</sup>")
_VALUE = re.compile(r"\d[.,]?\d[\d.,]*")
_DIGITS = re.compile(r"[A-Z]*[\d.,]*\d[.,]?")
_CAPTION_REACH = 5 * _SIZE


def items_of(sight: Sight, page: int, scale: float = 1.0) -> list[Table | str]:
    """The tables and lines of text. A box is in the picture's pixels, divided by `scale`."""
    unit = _SIZE * _CAP / sight.glyph
    words = _doubting_cut_numbers(sight)
    readings = {_word(each, unit): each for each in words if _is_text(each, sight.glyph)}
    upright: dict[int, list[Word]] = {}
    for word, reading in readings.items():
        upright.setdefault(reading.turn, []).append(word)
    found = find_tables(upright, [], _scaled(sight.drawing, unit)) if upright else []
    grids = [item.grid for item in found if isinstance(item, Found)]
    taken = {part for grid in grids for word in grid.words for part in (word, *word.parts)}
    unsure = [w for w, r in readings.items() if r.doubted and w not in taken and _is_key(w, r)]
    items: list[Table | str] = []
    for item in found:
        if isinstance(item, Found):
            table = _table(item, page, readings, unsure)
            cells = [replace(c, box=_placed(c.box, sight, unit, scale)) for c in table.cells]
            items += [replace(table, cells=tuple(cells))] if _is_legible(cells) else _texts(cells)
        else:
            items.append(" ".join(item.replace(ILLEGIBLE, "").split()))
    # The details of a picture read as short words, but unsurely.
    sure = {r.text for r in sight.words if r.confidence > _SURE and r.text.strip("-'")}
    return [i for i in items if not isinstance(i, str) or len(_RAISED.sub("", i)) > 4 or i in sure]


def _doubting_cut_numbers(sight: Sight) -> list[Reading]:
    """In a blurred picture, a digit or the gap between two may have been taken for a rule.

    Such a rule is short and in line with no other, or has digits close on both its sides.
    """
    glyph, down = sight.glyph, sight.drawing.down
    numbers = [word for word in sight.words if _DIGITS.fullmatch(word.text)]
    boxes = np.array([word.box for word in numbers]).reshape(-1, 4)
    middles = (boxes[:, 1] + boxes[:, 3]) / 2
    lines = np.array([boxes[:, 0], middles, boxes[:, 2], middles]).T
    long = [rule.at for rule in down if rule.end - rule.start > 4 * glyph]
    lone = [rule for rule in down if all(abs(at - rule.at) > 0.2 * glyph for at in long)]
    walls = np.array([(r.at, r.start, r.at, r.end) for r in lone]).reshape(-1, 4)
    cut = {numbers[at] for at in near(lines, walls, 0.8 * glyph, 0)[0]}
    pairs = zip(*near(lines, boxes, 0.6 * glyph, 0), strict=True)
    for a, b in ((a, b) for a, b in pairs if boxes[a, 2] <= boxes[b, 0]):
        across = (rule.at for rule in down if rule.start < middles[a] < rule.end)
        if any(boxes[a, 2] - 2 < at < boxes[b, 0] + 2 for at in across):
            cut |= {numbers[a], numbers[b]}
    return [replace(w, doubted=True, others=()) if w in cut else w for w in sight.words]


def _is_text(reading: Reading, glyph: float) -> bool:
    """What is illegible may be a value if it has a value's height, and else is a picture."""
    height = reading.cap / glyph
    if reading.text == ILLEGIBLE:
        return 0.7 < height < 1.3
    return height < 1.45 or reading.confidence > 0.8 or len(_RAISED.sub("", reading.text)) > 2


def _is_key(word: Word, reading: Reading) -> bool:
    """Whether a doubted word outside the tables may be a size or a speed, and is no stray mark."""
    return not reading.turn and len(word.text) > 2 and word.size >= _SIZE


def _word(reading: Reading, unit: float) -> Word:
    size = reading.cap * unit / _CAP
    # Letters without capitals, and rounding, would make one type look like several.
    size = _SIZE if 0.6 < size / _SIZE < 1.25 else size
    left, _, right, bottom = Box(*(side * unit for side in reading.box)).turned(reading.turn)
    base = bottom - 0.1 * size if reading.turn else reading.base * unit
    # A glyph's own box is a little wider than its ink.
    left, right = left - 0.03 * size, right + 0.03 * size
    top, bottom = base - 0.78 * size, base + 0.18 * size
    return Word(reading.text, left, top, right, bottom, base, size, reading.run, spaced=True)


def _scaled(drawing: Drawing, unit: float) -> Drawing:
    def scaled(rules: list[Rule]) -> list[Rule]:
        return [Rule(*(each * unit for each in rule)) for rule in rules]

    art = [Box(*(side * unit for side in box)) for box in drawing.art]
    across, down = scaled(drawing.across), scaled(drawing.down)
    return Drawing(across, down, scaled(drawing.bands), scaled(drawing.stripes), art)


def _table(found: Found, page: int, readings: dict[Word, Reading], unsure: list[Word]) -> Table:
    tiles = {(tile.row + 1, tile.col + 1): tile for tile in found.grid.tiles}
    for tile in tiles.values():
        legible = [word for word in tile.words if word.text != ILLEGIBLE]
        # Beside a heading, it is the same in a script that the model lacks.
        if legible and not any(is_figure(word.text) for word in legible):
            tile.words = legible
        elif any(is_figure(word.text) for word in legible):
            # A lone prime is a unit in a heading, but a speck beside a number.
            tile.words = [word for word in tile.words if word.text != "'" or word.run >= 0]
    _drop_lost_symbols(found.grid)
    left, top, right, _ = found.grid.box
    above = Box(left, top - _CAPTION_REACH, right, top)
    caption = [w for w in unsure if above.top < w.base < top and shared_width(w, above) > 0]
    table = table_of(found, page)
    cells = [_judged(cell, tiles[cell.line, cell.col], readings) for cell in table.cells]
    rivals = repointed(cells)
    cells = [_doubted(cell, rivals[cell]) if cell in rivals else cell for cell in cells]
    if caption:
        doubt = f"“{caption[0].text}”, above the table, could not be read with certainty."
        cells = [
            replace(cell, doubt=doubt, other_readings=()) if is_figure(cell.printed) else cell
            for cell in cells
        ]
    return replace(table, cells=tuple(cells))


def _drop_lost_symbols(grid: Grid) -> None:
    """One illegible letter decides nothing in a column without figures, or under its heading."""
    valued = [tile for tile in grid.tiles if any(is_figure(word.text) for word in tile.words)]
    body = min((tile.row for tile in valued), default=0)
    columns = {tile.col for tile in valued}
    headed: set[int] = set()
    for tile in sorted(grid.tiles, key=lambda tile: tile.row) if grid.ruled else ():
        if (tile.col and tile.col not in columns) or (tile.row < body and tile.col in headed):
            widest = 1.5 if tile.col in columns else 1.0
            tile.words = [
                w for w in tile.words if w.text != ILLEGIBLE or w.right - w.left > widest * w.size
            ]
        if tile.words and tile.col_end - tile.col == 1:
            headed.add(tile.col)


def _judged(cell: Cell, tile: Tile, readings: dict[Word, Reading]) -> Cell:
    own = {w: readings[p] for w in tile.words for p in w.parts or (w,) if p in readings}
    cell = replace(cell, confidence=round(min(each.confidence for each in own.values()), 3))
    doubted = [word for word, reading in own.items() if reading.doubted]
    if not doubted:
        return cell
    word = doubted[0]
    others = tuple(
        printed([replace(word, text=text) if each is word else each for each in tile.words])
        for text in (own[word].others if len(doubted) == 1 else ())
    )
    return _doubted(cell, *others)


def _doubted(cell: Cell, *others: str) -> Cell:
    others = tuple(dict.fromkeys((*cell.other_readings, *others)))
    rivals = " or ".join(f"“{text}”" for text in others)
    doubt = f"The picture reads as “{cell.printed}”, but " + (
        f"may say {rivals}." if others else "not with certainty."
    )
    return replace(cell, doubt=doubt, other_readings=others)


def _is_legible(cells: list[Cell]) -> bool:
    """The details of a photograph or a drawing can fall into rows and columns too."""
    texts = [cell for cell in cells if cell.printed.strip("-' ")]
    clear = [
        cell
        for cell in texts
        if ((cell.confidence or 0) > 0.8 and not cell.doubt) or _VALUE.fullmatch(cell.printed)
    ]
    return len(clear) > max(2, 0.6 * len(texts))


def _texts(cells: list[Cell]) -> list[str]:
    return [cell.printed for cell in cells if not cell.doubt]


def _placed(
    box: tuple[float, float, float, float] | None, sight: Sight, unit: float, scale: float
) -> tuple[float, float, float, float]:
    assert box is not None
    corners = []
    for x, y in ((x / unit, y / unit) for x in box[0::2] for y in box[1::2]):
        across, down = (round((a * x + b * y + c) / scale, 2) for a, b, c in sight.back)
        corners.append(Box(across, down, across, down))
    left, top, right, bottom = around(corners)
    return left, top, right, bottom
