"""Words and rules, from a PDF or a picture, to tables and lines of text in reading order."""

from typing import NamedTuple

from pipeline.read.build import with_struck_doubted
from pipeline.read.document import Cell, Table
from pipeline.read.pdf.phrases import (
    Phrase,
    blocks_of,
    doubt_of,
    is_figure,
    lines_of,
    phrases_of,
    printed,
)
from pipeline.read.pdf.shapes import Box, Drawing, Grid, Word, mid_y, shared_height, shared_width
from pipeline.read.pdf.tables.regions import unruled_tables
from pipeline.read.pdf.tables.ruled import ruled_tables

_FEW_WORDS = 30


class Text(str):
    """A line of running text, which knows where it starts down the page."""

    top: float


class Found(NamedTuple):
    """A grid, and the quarters by which the page was turned to read it."""

    grid: Grid
    turn: int


def find_tables(
    upright: dict[int, list[Word]], slanted: list[Word], drawing: Drawing
) -> list[Found | str]:
    """Look for tables in each direction that text runs in, upright first."""
    free = {turn: list(words) for turn, words in sorted(upright.items())}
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
        if turn == main or len(free[turn]) >= _FEW_WORDS:
            grids += unruled_tables(rest, turned, boxes)
        taken = {part for grid in grids for word in grid.words for part in word.parts or (word,)}
        for words in free.values():
            words[:] = [word for word in words if word not in taken]
        if grids:
            found[turn] = grids
    _add_slanted(found.get(0, []), slanted)
    return [
        item if isinstance(item, str) else Found(item, turn)
        for turn in sorted({main, *found}, key=lambda turn: turn in found)
        for item in _in_order(found.get(turn, []), free[turn])
    ]


def is_astride(grid: Grid) -> bool:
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
        above[_owner(block, shelves, boxes)].append(_text(block.text, block.top))
    items: list[Grid | str] = []
    for grid in ordered:
        labels = [_text(text, boxes[grid].top) for text in _labels_around(grid, boxes)]
        items += [*above[grid], *labels, grid]
    return [*items, *above[None]]


def _text(words: str, top: float) -> Text:
    text = Text(words)
    text.top = top
    return text


def _owner(block: Phrase, shelves: list[list[Grid]], boxes: dict[Grid, Box]) -> Grid | None:
    """The table that a text stands above, or else the nearest of those that it stands beside."""
    for shelf in shelves:
        if below := [grid for grid in shelf if boxes[grid].top > mid_y(block)]:
            if all(shared_width(boxes[grid], block) < 0 for grid in below):
                below = [grid for grid in shelf if shared_width(boxes[grid], block) < 0]
            return max(below, key=lambda grid: shared_width(boxes[grid], block))
    return None


def _labels_around(inner: Grid, boxes: dict[Grid, Box]) -> list[str]:
    """What a table within a cell is about: that row's label, and the cell's own text above it."""
    box = boxes[inner]
    for outer in (g for g in boxes if g is not inner and g.ruled and boxes[g].holds(box)):
        for holder in outer.tiles:
            left, top, right, bottom = holder.box
            if left - 2 < box.left and box.right < right + 2 and top < box.top < bottom:
                beside = [
                    t for t in outer.tiles if t.col < holder.col and t.row <= holder.row < t.row_end
                ]
                own = [word for word in holder.words if word.base < box.top]
                return [printed(words) for words in (*(t.words for t in beside), own) if words]
    return []


def table_of(found: Found, page: int) -> Table:
    """The cells of a grid, placed on the page as it stands."""
    grid, turn = found
    cells = []
    for tile in sorted(grid.tiles, key=lambda tile: (tile.row, tile.col)):
        if text := printed(tile.words):
            left, top, right, bottom = (round(side, 2) for side in tile.box.turned(-turn))
            spans = tile.row_end - tile.row, tile.col_end - tile.col
            doubt, others = doubt_of(tile.words, text)
            place = page, (left, top, right, bottom)
            cells.append(
                Cell(tile.row + 1, tile.col + 1, text, *spans, *place, None, doubt, others)
            )
    rows = max(tile.row_end for tile in grid.tiles)
    return Table(with_struck_doubted(cells), 1, rows, page=page, exact_spans=grid.ruled)
