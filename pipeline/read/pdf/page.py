"""One page to its tables and lines of text, in reading order."""

from dataclasses import dataclass, field
from typing import Literal

import pypdfium2 as pdfium

from pipeline.errors import CatalogError
from pipeline.read.document import Cell, Table
from pipeline.read.pdf.glyphs import UNMAPPED, Lettering, read_lettering
from pipeline.read.pdf.graphics import Canvas, drawing_of, paint
from pipeline.read.pdf.phrases import blocks_of, is_figure, lines_of, phrases_of, printed
from pipeline.read.pdf.shapes import Box, Grid, Word, mid_y, shared_height, shared_width
from pipeline.read.pdf.tables.regions import unruled_tables
from pipeline.read.pdf.tables.ruled import ruled_tables

Trouble = Literal[
    "astride",
    "stray",
    "scan",
    "picture",
    "outlines",
    "unmapped",
    "some_unmapped",
    "recognised",
    "damaged",
]

_FEW_GLYPHS = 30
_MANY_SHAPES = 200


@dataclass(slots=True)
class Page:
    """What a page holds, and why some of it could not be read."""

    number: int
    items: list[Table | str] = field(default_factory=list)
    trouble: Trouble | None = None
    opens_with_row: bool = False


def read_page(document: pdfium.PdfDocument, number: int) -> Page:
    """Read a page, counted from 1, and release it."""
    try:
        page = document[number - 1]
    except pdfium.PdfiumError:
        return Page(number, trouble="damaged")
    try:
        canvas = paint(page)
        pictured = sum((b.right - b.left) * (b.bottom - b.top) for b in canvas.images)
        share = pictured / max(1, canvas.box.right * canvas.box.bottom)
        return _read(number, canvas, read_lettering(page, canvas, share > 0.5), share)
    except pdfium.PdfiumError:
        return Page(number, trouble="damaged")
    except CatalogError as error:
        raise CatalogError(f"page {number}: {error}; save a copy without this page") from error
    finally:
        page.close()


def _read(number: int, canvas: Canvas, lettering: Lettering, pictured: float) -> Page:
    text = "".join(word.text for words in lettering.upright.values() for word in words)
    if text.count(UNMAPPED) > 0.5 * len(text):
        return Page(number, trouble="unmapped")
    page = Page(number)
    if text:
        _fill(page, canvas, lettering)
    cells = [cell for item in page.items if isinstance(item, Table) for cell in item.cells]
    if len(canvas.art) < _MANY_SHAPES:
        first = min((cell.box[1] for cell in cells if cell.box), default=canvas.box.bottom)
        top = [word for word in lettering.upright.get(0, []) if word.bottom < first]
        lines = map(phrases_of, lines_of(top)[:3])
        page.opens_with_row = any(sum(phrase.figure for phrase in line) > 2 for line in lines)
    if any(UNMAPPED in cell.printed for cell in cells):
        page.trouble = "some_unmapped"
    elif not cells and text.count(UNMAPPED) > max(_FEW_GLYPHS, 0.1 * len(text)):
        page.trouble = "unmapped"
    elif cells and lettering.recognised:
        page.trouble = "recognised"
    elif not cells and len(text) < _FEW_GLYPHS and pictured > (0.5 if text else 0.05):
        page.trouble = "scan"
    elif not cells and pictured > 0.5:
        page.trouble = "picture"
    elif not text and len(canvas.art) > _MANY_SHAPES:
        page.trouble = "outlines"
    return page


def _fill(page: Page, canvas: Canvas, lettering: Lettering) -> None:
    """Look for tables in each direction that text runs in, upright first."""
    drawing = drawing_of(canvas)
    free = {turn: list(words) for turn, words in sorted(lettering.upright.items())}
    main = max(free, key=lambda turn: len(free[turn]))
    found: dict[int, list[Grid]] = {}
    for turn in free:
        if len(free[turn]) < 3:
            continue
        words = free[turn] + _sideways(free, turn)
        turned = drawing.turned(turn)
        grids = ruled_tables(words, turned)
        boxes = [grid.box for grid in grids]
        rest = [word for word in words if not any(box.holds(word) for box in boxes)]
        if turn == main or len(free[turn]) >= _FEW_GLYPHS:
            grids += unruled_tables(rest, turned, boxes)
        taken = {part for grid in grids for word in grid.words for part in word.parts or (word,)}
        for words in free.values():
            words[:] = [word for word in words if word not in taken]
        if grids:
            found[turn] = grids
    _add_slanted(found.get(0, []), lettering.slanted)
    for turn in sorted({main, *found}, key=lambda turn: turn in found):
        for item in _in_order(found.get(turn, []), free[turn]):
            page.items.append(item if isinstance(item, str) else _table(item, page.number, turn))
    if any(_astride(grid) for grids in found.values() for grid in grids):
        page.trouble = "astride"


def _astride(grid: Grid) -> bool:
    """Whether a rule runs through a number, so that either row could own it."""
    return grid.ruled and any(
        min(mid_y(word) - tile.box.top, tile.box.bottom - mid_y(word)) < 0.12 * word.size
        and is_figure(word.text)
        for tile in grid.tiles
        for word in tile.words
    )


def _sideways(free: dict[int, list[Word]], turn: int) -> list[Word]:
    """The phrases that run in other directions, each as one word of this direction."""
    words = []
    for other in free.keys() - {turn}:
        for phrase in (p for line in lines_of(free[other]) for p in phrases_of(line)):
            box = Box(phrase.left, phrase.top, phrase.right, phrase.bottom).turned(turn - other)
            word = Word(phrase.text, *box, box.bottom, phrase.size, sideways=(other - turn) % 4)
            word.parts = tuple(phrase.words)
            words.append(word)
    return words


def _add_slanted(grids: list[Grid], slanted: list[Word]) -> None:
    """Slanted text is a heading where it starts in an empty top cell, and else a watermark."""
    for tile in (t for grid in grids for t in grid.tiles if t.row < 2 and not t.words):
        tile.words = [word for word in slanted if tile.box.holds(word)]


def _in_order(grids: list[Grid], words: list[Word]) -> list[Grid | str]:
    """Tables from the top, those side by side from the left, each after the text above it."""
    boxes = {grid: grid.box for grid in grids}
    shelves: list[list[Grid]] = []
    for grid in sorted(grids, key=lambda grid: boxes[grid].top):
        if shelves and all(shared_height(boxes[grid], boxes[other]) > 5 for other in shelves[-1]):
            shelves[-1].append(grid)
        else:
            shelves.append([grid])
    ordered = [g for shelf in shelves for g in sorted(shelf, key=lambda grid: boxes[grid].left)]
    above: dict[Grid | None, list[str]] = {grid: [] for grid in (*ordered, None)}
    for block in (block for line in lines_of(words) for block in blocks_of(line, 2)):
        below = ([g for g in shelf if boxes[g].top > mid_y(block)] for shelf in shelves)
        nearest = next(filter(None, below), [])
        owner = max(nearest, key=lambda grid: shared_width(boxes[grid], block), default=None)
        above[owner].append(block.text)
    items: list[Grid | str] = []
    for grid in ordered:
        items += [*above[grid], grid]
    return [*items, *above[None]]


def _table(grid: Grid, page: int, turn: int) -> Table:
    cells = []
    for tile in sorted(grid.tiles, key=lambda tile: (tile.row, tile.col)):
        if text := printed(tile.words):
            left, top, right, bottom = (round(side, 2) for side in tile.box.turned(-turn))
            spans = tile.row_end - tile.row, tile.col_end - tile.col
            cells.append(
                Cell(tile.row + 1, tile.col + 1, text, *spans, page, (left, top, right, bottom))
            )
    rows = max(tile.row_end for tile in grid.tiles)
    return Table(tuple(cells), 1, rows, page=page, exact_spans=grid.ruled)
