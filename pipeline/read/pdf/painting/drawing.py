"""What is painted on a page to the rules and shading that a reader can see."""

from collections import defaultdict

from pipeline.read.pdf.meetings import meetings
from pipeline.read.pdf.painting.graphics import STRAIGHT, WHITE, Canvas, Paint
from pipeline.read.pdf.shapes import Box, Drawing, Rule, joined

# More shaded rectangles than this are a picture, not the cells of a table.
_MOSAIC = 10_000
_STRIPS = 100


class _Ground:
    """The colour that a page's rectangles leave at each spot. They are filed by strips of page."""

    def __init__(self, fills: list[Paint], page: Box) -> None:
        self.colours = {WHITE} | {fill.colour for fill in fills}
        self._step = max(1, page.bottom / _STRIPS)
        self._strips: dict[float, list[Paint]] = defaultdict(list)
        for fill in reversed(fills):
            first, last = (int(y // self._step) for y in fill.box[1::2])
            for strip in range(first, last + 1):
                self._strips[strip].append(fill)

    def sides(self, rule: Rule, across: bool, reach: float) -> set[int]:
        """The colours on both sides of a rule's middle."""
        middle = (rule.start + rule.end) / 2
        spots = (rule.at - reach, rule.at + reach)
        return {self._at(middle, at) if across else self._at(at, middle) for at in spots}

    def _at(self, x: float, y: float) -> int:
        for fill in self._strips.get(y // self._step, ()):
            left, top, right, bottom = fill.box
            if left <= x <= right and top <= y <= bottom:
                return fill.colour
        return WHITE


def drawing_of(canvas: Canvas) -> Drawing:
    """The visible rules, and the edges at which the shading changes. Annotations make none."""
    fills = [fill for fill in canvas.fills if fill.order <= canvas.own_objects]
    strokes = [stroke for stroke in canvas.strokes if stroke.order <= canvas.own_objects]
    ground = _Ground(fills, canvas.box)
    rules = _rules(strokes, [fill for fill in fills if fill.opaque], ground)
    bands, stripes = [], []
    shaded = {fill.box for fill in fills}
    for left, top, right, bottom in shaded if len(shaded) < _MOSAIC else ():
        bands += [Rule(top, left, right), Rule(bottom, left, right)]
        stripes += [Rule(left, top, bottom), Rule(right, top, bottom)]
    return Drawing(
        [rule for rule in joined(rules[True], 3) if rule.end - rule.start > 4],
        [rule for rule in joined(rules[False], 3) if rule.end - rule.start > 4],
        joined((rule for rule in bands if len(ground.sides(rule, True, 0.4)) > 1), 4),
        joined((rule for rule in stripes if len(ground.sides(rule, False, 0.4)) > 1), 4),
        canvas.art,
    )


def _rules(strokes: list[Paint], covers: list[Paint], ground: _Ground) -> dict[bool, list[Rule]]:
    """What shows of the strokes, by whether they run across."""
    over: dict[int, list[Box]] = defaultdict(list)
    for one, other in meetings([s.box for s in strokes], [cover.box for cover in covers]):
        if covers[other].order > strokes[one].order:
            over[one].append(covers[other].box)
    rules: dict[bool, list[Rule]] = {True: [], False: []}
    for index, stroke in enumerate(strokes):
        start, low, end, high = stroke.box
        across = end - start >= high - low
        if not across:
            low, start, high, end = stroke.box
        pieces = [Rule((low + high) / 2, start, end)]
        # Word processors pad a shaded cell with strips of its own colour.
        if stroke.colour in ground.colours:
            seen = ground.sides(pieces[0], across, (high - low) / 2 + 0.4)
            strip = high - low > STRAIGHT and not _dark(stroke.colour)
            unseen = seen == {stroke.colour} and (stroke.colour == WHITE or high > low)
            if unseen or (strip and stroke.colour in seen):
                continue
        for cover in over.get(index, ()):
            along, athwart = (cover[0::2], cover[1::2]) if across else (cover[1::2], cover[0::2])
            if athwart[0] < low - 0.3 and athwart[1] > high + 0.3:
                pieces = _without(pieces, *along)
        rules[across] += pieces
    return rules


def _dark(colour: int) -> bool:
    return max(colour.to_bytes(3)) < 64


def _without(pieces: list[Rule], start: float, end: float) -> list[Rule]:
    before = [Rule(r.at, r.start, min(r.end, start)) for r in pieces if r.start < start]
    return before + [Rule(r.at, max(r.start, end), r.end) for r in pieces if r.end > end]
