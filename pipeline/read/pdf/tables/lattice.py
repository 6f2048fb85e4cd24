"""Rules that cross each other to a grid of cells, with pdfplumber's table finder."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, groupby, pairwise, product
from typing import Any

import numpy as np
from pdfplumber.table import edges_to_intersections, merge_edges

from pipeline.errors import CatalogError
from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.phrases import is_figure
from pipeline.read.pdf.shapes import Box, Drawing, Rule, Tile, Word, joined, mid_x, mid_y

MAX_CROSSINGS = 20_000
# A net with so little text is graph paper or hatching.
_CROSSINGS_A_WORD = 30
_TOUCH = 3.0
_SNAP = 2.0
# Two blocks of one table are often parted by a double rule or a thin white strip.
_STRIP = 5.0

Net = tuple[list[Rule], list[Rule]]


def nets_of(drawing: Drawing) -> Iterator[Net]:
    """Each set of horizontal and vertical rules that touch one another."""
    across, down = drawing.across, joined(drawing.down, _STRIP)
    if not across or not down:
        return
    # A hair more than _TOUCH, as boxes that only touch do not meet.
    reach = _TOUCH + 1e-9
    lines = [Box(r.start - reach, r.at - reach, r.end + reach, r.at + reach) for r in across]
    crossed: dict[int, list[int]] = defaultdict(list)
    for line, post in meetings(lines, [Box(r.at, r.start, r.at, r.end) for r in down], None):
        crossed[line].append(post)
    group = np.arange(len(down))
    firsts = []
    for line, met in sorted(crossed.items()):
        if len(met) > 1 and ((labels := group[met]) != labels[0]).any():
            merged = np.zeros(len(down), dtype=bool)
            merged[labels] = True
            group[merged[group]] = labels[0]
        firsts.append((across[line], met[0]))
    nets: dict[int, Net] = {}
    for rule, first in firsts:
        nets.setdefault(int(group[first]), ([], []))[0].append(rule)
    for rule, label in zip(down, group.tolist(), strict=True):
        if label in nets:
            nets[label][1].append(rule)
    yield from nets.values()


def extent(net: Net) -> Box:
    across, down = net
    xs = [x for rule in across for x in rule[1:]] + [rule.at for rule in down]
    ys = [y for rule in down for y in rule[1:]] + [rule.at for rule in across]
    return Box(min(xs), min(ys), max(xs), max(ys))


def tiles_of(net: Net, words: list[Word], size: float) -> list[Tile]:
    """The cells that the rules enclose, with their words. Open sides are closed first."""
    crossings = _crossings(net)
    if crossings > _CROSSINGS_A_WORD * len(words):
        return []
    if crossings > MAX_CROSSINGS:
        raise CatalogError(
            f"its rules cross more than {MAX_CROSSINGS:,} times, the limit for a table"
        )
    cells = _cells(([*net[0], *_implied(net, words, size)], net[1]), size)
    if not cells:
        return []
    xs = sorted({x for cell in cells for x in cell[0::2]})
    ys = sorted({y for cell in cells for y in cell[1::2]})
    owner = np.full((len(ys) - 1, len(xs) - 1), -1)
    cells.sort(key=lambda cell: (cell.left - cell.right) * (cell.bottom - cell.top))
    col, row = {x: n for n, x in enumerate(xs)}, {y: n for n, y in enumerate(ys)}
    for number, cell in enumerate(cells):
        owner[row[cell.top] : row[cell.bottom], col[cell.left] : col[cell.right]] = number
    tiles = _rectangles(owner.tolist(), xs, ys)
    at = {
        (r, c): t for t in tiles for r in range(t.row, t.row_end) for c in range(t.col, t.col_end)
    }

    def tile_at(x: float, y: float) -> Tile | None:
        return at.get((bisect_right(ys, y) - 1, bisect_right(xs, x) - 1))

    for run in _runs([part for word in words for part in _parted(word, tile_at)]):
        homes = [tile_at(mid_x(word), mid_y(word)) for word in run]
        # A rule through the middle of a word means that the text overflows its cell.
        if len(set(homes)) > 1 and any(
            tile_at(w.left + 0.4 * w.size, mid_y(w))
            is not tile_at(w.right - 0.4 * w.size, mid_y(w))
            for w in run
            if len(w.text) > 2 and not is_figure(w.text)
        ):
            homes = [tile_at((run[0].left + run[-1].right) / 2, mid_y(run[0]))] * len(run)
        for word, home in zip(run, homes, strict=True):
            if home:
                home.words.append(word)
    return [
        tile
        for tile in tiles
        if tile.words or min(tile.box[2] - tile.box[0], tile.box[3] - tile.box[1]) > _sliver(size)
    ]


def renumber(tiles: list[Tile], size: float) -> None:
    """Number rows and columns from the boxes, taking a rule that jogs aside for one rule."""
    rows = _number([(t.box.top, t.box.bottom) for t in tiles], 0.8 * size)
    cols = _number([(t.box.left, t.box.right) for t in tiles], 6 * size)
    for tile in tiles:
        tile.row, tile.row_end = rows[tile.box.top], rows[tile.box.bottom]
        tile.col, tile.col_end = cols[tile.box.left], cols[tile.box.right]


def _sliver(size: float) -> float:
    return min(0.75 * size, _STRIP + 1)


def _number(spans: list[tuple[float, float]], reach: float) -> dict[float, int]:
    """Neighbouring edges share a number unless some cell lies between them; closest first."""
    distinct = set(spans)
    edges = sorted({edge for span in distinct for edge in span})
    group = {edge: [edge] for edge in edges}
    for low, high in sorted(pairwise(edges), key=lambda pair: pair[1] - pair[0]):
        both = group[low] + group[high]
        if high - low <= reach and not any((a, b) in distinct for a in both for b in both):
            group.update(dict.fromkeys(both, both))
    firsts = sorted({members[0] for members in group.values()})
    return {edge: firsts.index(group[edge][0]) for edge in edges}


def _implied(net: Net, words: list[Word], size: float) -> Iterator[Rule]:
    """Where several rules between headings stop short together, a title spans their columns."""
    across, down = net
    box = extent(net)
    loose = sorted(
        (rule.start, rule.at)
        for rule in down
        if rule.start > box.top + size
        and not any(
            abs(r.at - rule.start) <= _TOUCH and r.start - _TOUCH <= rule.at <= r.end + _TOUCH
            for r in across
        )
    )
    while loose:
        y = loose[0][0]
        xs = [x for start, x in loose if start <= y + _SNAP]
        loose = loose[len(xs) :]
        passing = [rule.at for rule in down if rule.start < y - _SNAP and rule.end > y]
        left = max((x for x in passing if x < min(xs)), default=box.left)
        right = min((x for x in passing if x > max(xs)), default=box.right)
        over = [word for word in words if left < mid_x(word) < right]
        is_heading = any(0 < rule.at - y < 4 * size for rule in across)
        if len(xs) > 1 and is_heading and all(abs(mid_y(w) - y) > 0.3 * w.size for w in over):
            yield Rule(y, left, right)


def _cells(net: Net, size: float) -> list[Box]:
    box = extent(net)
    across = [*net[0], Rule(box.top, box.left, box.right), Rule(box.bottom, box.left, box.right)]
    down = [*net[1], Rule(box.left, box.top, box.bottom), Rule(box.right, box.top, box.bottom)]
    edges: list[dict[str, Any]] = [
        {"orientation": "h", "x0": r.start, "x1": r.end, "top": r.at, "bottom": r.at}
        for r in across
    ]
    edges += [
        {"orientation": "v", "x0": r.at, "x1": r.at, "top": r.start, "bottom": r.end} for r in down
    ]
    for edge in edges:
        edge.update(width=edge["x1"] - edge["x0"], height=edge["bottom"] - edge["top"])
    snap = min(_SNAP, size / 3)
    edges = merge_edges(edges, snap, snap, _TOUCH, _TOUCH)
    for edge in edges:
        # Snapping moves each edge by its own amount, which leaves rounding noise.
        edge.update({side: round(edge[side], 3) for side in ("x0", "x1", "top", "bottom")})
    crossings = edges_to_intersections(edges, _TOUCH, _TOUCH)
    return list(_enclosed(crossings))


def _enclosed(crossings: dict[tuple[Any, Any], dict[str, Any]]) -> Iterator[Box]:
    """The smallest rectangle of rules below and right of each crossing.

    pdfplumber finds the same, but compares each crossing with all the others.
    """
    points = sorted(crossings)
    on: dict[int, list[tuple[float, float]]] = defaultdict(list)
    rules = {}
    for point in points:
        rules[point] = {way: set(map(id, edges)) for way, edges in crossings[point].items()}
        for rule in rules[point]["v"] | rules[point]["h"]:
            on[rule].append(point)

    def beyond(point: tuple[float, float], way: str) -> list[tuple[float, float]]:
        rests = [on[rule][bisect_right(on[rule], point) :] for rule in rules[point][way]]
        return rests[0] if len(rests) == 1 else sorted(chain(*rests))

    for point in points:
        for below, right in product(beyond(point, "v"), beyond(point, "h")):
            corner = rules.get((right[0], below[1]))
            if corner and corner["v"] & rules[right]["v"] and corner["h"] & rules[below]["h"]:
                yield Box(*point, right[0], below[1])
                break


def _crossings(net: Net) -> int:
    x, top, bottom = np.array(net[1]).T
    met = ((r.start <= x) & (x <= r.end) & (top <= r.at) & (r.at <= bottom) for r in net[0])
    return sum(int(np.count_nonzero(flags)) for flags in met)


def _rectangles(owner: list[list[int]], xs: list[float], ys: list[float]) -> list[Tile]:
    """One tile for each cell; a cell with a corner cut out of it becomes several."""
    tiles: list[Tile] = []
    growing: dict[tuple[int, int, int], Tile] = {}
    for row, owners in enumerate(owner):
        above, growing, col = growing, {}, 0
        for number, members in groupby(owners):
            end = col + len(list(members))
            tile = above.get((number, col, end))
            if tile is None:
                tile = Tile(row, row, col, end, Box(xs[col], ys[row], xs[end], ys[row]))
                tiles.append(tile)
            tile.row_end, tile.box = row + 1, tile.box._replace(bottom=ys[row + 1])
            growing[number, col, end] = tile
            col = end
    return tiles


def _parted(word: Word, tile_at: Callable[[float, float], Tile | None]) -> list[Word]:
    """Numbers that fill narrow cells touch, and may be drawn as one: part them at the rules."""
    if (
        len(word.text) < 4
        or len(word.starts) != len(word.text) - 1
        or word.text.strip("0123456789.,/-")
    ):
        return [word]
    y = mid_y(word)
    if tile_at(word.left, y) is tile_at(word.right, y):
        return [word]
    edges = [word.left, *word.starts, word.right]
    parts, at = [], 0
    for home, glyphs in groupby(tile_at((a + b) / 2, y) for a, b in pairwise(edges)):
        end = at + len(list(glyphs))
        # A number that only sticks out of its cell does not reach the middle of the next.
        if home is None or not edges[at] < mid_x(home.box) < edges[end]:
            return [word]
        parts.append(
            replace(word, text=word.text[at:end], left=edges[at], right=edges[end], parts=(word,))
        )
        at = end
    return parts


def _runs(words: list[Word]) -> list[list[Word]]:
    """Words that one instruction drew with single spaces between them."""
    runs: list[list[Word]] = []
    for word in words:
        last = runs[-1][-1] if runs else None
        if (
            last
            and last.run == word.run
            and word.spaced
            and 0 <= word.left - last.right < 0.65 * word.size
        ):
            runs[-1].append(word)
        else:
            runs.append([word])
    return runs
