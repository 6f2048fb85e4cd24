"""A page's drawing instructions to the rules and shading that a reader can see.

PDFium parses the page. An object is measured first, and only one that could be a rule or a shaded
cell is looked into, which is what makes pages of drawings cheap.
"""

from ctypes import addressof, c_float, c_int, c_uint, c_ulong, c_ushort
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.errors import CatalogError
from pipeline.read.pdf.shapes import Box, Drawing, Rule, joined

MAX_OBJECTS = 500_000
_THIN = 3.2
_STRAIGHT = 0.6
# A single stroke whose box is wider than this both ways is slanted.
_SLANT = 12
# More shaded rectangles than this are a picture, not the cells of a table.
_MOSAIC = 10_000
WHITE = 0xFFFFFF
# Stands for a colour that was not looked up: no text is clear against it and white at once.
_UNKNOWN = 0x606060

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]


class Paint(NamedTuple):
    """Something painted within a box. It is `opaque` only if it hides all of that box."""

    box: Box
    order: int
    colour: int
    opaque: bool
    picture: bool = False


class Run(NamedTuple):
    """An object's place in the painting order, and what the forms and clips around it do to it.

    `clip` bounds what shows, exactly so if `square`. `form` is the order of its form, or 0.
    """

    order: int
    clip: Box
    item: Any
    square: bool = True
    opaque: bool = True
    form: int = 0


@dataclass(slots=True)
class Canvas:
    """Everything painted on a page. `runs` is keyed by the text object's address.

    `fills` are rectangles, and `blots` all else that may hide text. `slashes` are slanted lines.
    What is painted after `own_objects` belongs to annotations.
    """

    box: Box
    matrix: Matrix
    runs: dict[int, Run] = field(default_factory=dict)
    strokes: list[Paint] = field(default_factory=list)
    fills: list[Paint] = field(default_factory=list)
    blots: list[Paint] = field(default_factory=list)
    slashes: list[Box] = field(default_factory=list)
    art: list[Box] = field(default_factory=list)
    images: list[Box] = field(default_factory=list)
    objects: int = 0
    own_objects: int = 0


def paint(page: pdfium.PdfPage, own: int) -> Canvas:
    """Walk the page's objects, placing them on the page as it is displayed.

    The first `own` are the page's own, and the others its annotations.
    """
    left, bottom, right, top = page.get_bbox()
    matrices: dict[int, Matrix] = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    canvas = Canvas(Box(0, 0, *page.get_size()), matrices[page.get_rotation()])
    whole = Run(0, canvas.box, page.raw)
    _walk(canvas, whole, canvas.matrix, range(own))
    canvas.own_objects, art = canvas.objects, len(canvas.art)
    _walk(canvas, whole, canvas.matrix, range(own, raw.FPDFPage_CountObjects(page)))
    del canvas.art[art:]
    return canvas


def drawing_of(canvas: Canvas) -> Drawing:
    """The visible rules, and the edges at which the shading changes. Annotations make none."""
    canvas = replace(
        canvas,
        fills=[fill for fill in canvas.fills if fill.order <= canvas.own_objects],
        strokes=[stroke for stroke in canvas.strokes if stroke.order <= canvas.own_objects],
    )
    fills = np.array([fill.box for fill in canvas.fills]).reshape(-1, 4).T

    def colour_at(x: float, y: float) -> int:
        over = np.flatnonzero((fills[0] <= x) & (x <= fills[2]) & (fills[1] <= y) & (y <= fills[3]))
        return canvas.fills[over[-1]].colour if len(over) else WHITE

    def sides(rule: Rule, across: bool, reach: float) -> set[int]:
        middle = (rule.start + rule.end) / 2
        spots = (rule.at - reach, rule.at + reach)
        return {colour_at(middle, at) if across else colour_at(at, middle) for at in spots}

    colours = {WHITE} | {fill.colour for fill in canvas.fills}
    last_cover = max((fill.order for fill in canvas.fills if fill.opaque), default=0)
    rules: dict[bool, list[Rule]] = {True: [], False: []}
    for stroke in canvas.strokes:
        box = stroke.box
        across = box.right - box.left >= box.bottom - box.top
        if not across:
            box = Box(box.top, box.left, box.bottom, box.right)
        rule = Rule((box.top + box.bottom) / 2, box.left, box.right)
        # Word processors pad a shaded cell with strips of its own colour.
        if stroke.colour in colours:
            reach = (box.bottom - box.top) / 2 + 0.4
            seen = sides(rule, across, reach)
            strip = box.bottom - box.top > _STRAIGHT and not _dark(stroke.colour)
            unseen = seen == {stroke.colour} and (stroke.colour == WHITE or box.bottom > box.top)
            if unseen or (strip and stroke.colour in seen):
                continue
        if stroke.order > last_cover:
            rules[across].append(rule)
            continue
        lows, highs = (fills[1], fills[3]) if across else (fills[0], fills[2])
        pieces = [rule]
        for index in np.flatnonzero((lows < box.top - 0.3) & (highs > box.bottom + 0.3)):
            cover = canvas.fills[index]
            if cover.opaque and cover.order > stroke.order:
                pieces = _without(pieces, *(cover.box[0::2] if across else cover.box[1::2]))
        rules[across] += pieces
    bands, stripes = [], []
    shaded = {fill.box for fill in canvas.fills}
    for left, top, right, bottom in shaded if len(shaded) < _MOSAIC else ():
        bands += [Rule(top, left, right), Rule(bottom, left, right)]
        stripes += [Rule(left, top, bottom), Rule(right, top, bottom)]
    return Drawing(
        [rule for rule in joined(rules[True], 3) if rule.end - rule.start > 4],
        [rule for rule in joined(rules[False], 3) if rule.end - rule.start > 4],
        joined((rule for rule in bands if len(sides(rule, True, 0.4)) > 1), 4),
        joined((rule for rule in stripes if len(sides(rule, False, 0.4)) > 1), 4),
        canvas.art,
    )


def place(matrix: Matrix, left: float, low: float, right: float, high: float) -> Box:
    """The box around a rectangle that a matrix has moved."""
    a, b, c, d, e, f = matrix
    if not b and not c and a > 0 > d and left <= right and low <= high:
        return Box(a * left + e, d * high + f, a * right + e, d * low + f)
    x, y = a * left + c * low + e, b * left + d * low + f
    ax, ay, cx, cy = a * (right - left), b * (right - left), c * (high - low), d * (high - low)
    xs, ys = (x, x + ax, x + cx, x + ax + cx), (y, y + ay, y + cy, y + ay + cy)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _dark(colour: int) -> bool:
    return max(colour.to_bytes(3)) < 64


def _without(pieces: list[Rule], start: float, end: float) -> list[Rule]:
    before = [Rule(r.at, r.start, min(r.end, start)) for r in pieces if r.start < start]
    return before + [Rule(r.at, max(r.start, end), r.end) for r in pieces if r.end > end]


def _walk(canvas: Canvas, owner: Run, matrix: Matrix, indexes: range) -> None:
    get = raw.FPDFFormObj_GetObject if owner.order else raw.FPDFPage_GetObject
    if canvas.objects + len(indexes) > MAX_OBJECTS:
        raise CatalogError(f"it holds more than {MAX_OBJECTS:,} objects, the limit for a page")
    left, low, right, high = c_float(), c_float(), c_float(), c_float()
    for index in indexes:
        item = get(owner.item, index)
        kind = raw.FPDFPageObj_GetType(item)
        canvas.objects += 1
        if kind in (raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_FORM):
            clip, square = _clipped(item, matrix, owner)
            run = Run(canvas.objects, clip, item, square, owner.opaque, owner.order)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                canvas.runs[addressof(item.contents)] = run
            else:
                form = run._replace(opaque=owner.opaque and not is_veiled(item))
                _walk(canvas, form, _then(item, matrix), range(raw.FPDFFormObj_CountObjects(item)))
        elif raw.FPDFPageObj_GetBounds(item, left, low, right, high):
            box = place(matrix, left.value, low.value, right.value, high.value)
            if kind == raw.FPDF_PAGEOBJ_PATH:
                _add_path(canvas, item, box, matrix, owner)
            elif shown := _common(box, owner.clip):
                _add_picture(canvas, shown, kind == raw.FPDF_PAGEOBJ_IMAGE)


def _add_picture(canvas: Canvas, box: Box, is_image: bool) -> None:
    """An image, or a gradient."""
    if not _is_thin(box):
        canvas.blots.append(Paint(box, canvas.objects, _UNKNOWN, False, is_image))
        canvas.images += [box] * is_image
    elif is_image:
        # Some writers draw a rule as a stretched pixel.
        canvas.strokes.append(Paint(box, canvas.objects, 0, False))


def _add_path(canvas: Canvas, item: Any, box: Box, matrix: Matrix, owner: Run) -> None:
    count = raw.FPDFPath_CountSegments(item)
    short, long = sorted((box.right - box.left, box.bottom - box.top))
    if (count > 5 and long < 12) or (count == 2 and short > _SLANT):
        canvas.art.append(box)
        if count == 2:
            canvas.slashes.append(box)
        if short > _THIN and (count > 2 or _is_broad(item, matrix)):
            canvas.blots.append(Paint(box, canvas.objects, _UNKNOWN, False))
        return
    filled, stroked = c_int(), c_int()
    raw.FPDFPath_GetDrawMode(item, filled, stroked)
    own = _then(item, matrix)
    outlines = _outlines(count, lambda index: raw.FPDFPath_GetPathSegment(item, index), own)
    edges, boxes, curved = [], [], False
    for points in outlines:
        if len(points) == 2:
            (x0, y0), (x1, y1) = points[0][0], points[1][0]
            whole = Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
            straight = [whole] if min(abs(x1 - x0), abs(y1 - y0)) <= _STRAIGHT else []
        else:
            whole = _span(tuple(point for point, _ in points))
            straight = [
                _span((one, other))
                for (one, _), (other, bent) in pairwise(points)
                if not bent and min(abs(one[0] - other[0]), abs(one[1] - other[1])) <= _STRAIGHT
            ]
        square, thin = len(straight) == len(points) - 1, _is_thin(whole)
        edges += straight
        if filled.value and (thin or (square and len(points) in (4, 5, 6))):
            boxes.append(whole)
        curved |= not square and not thin
    if curved:
        canvas.art.append(box)
        if count == 2 * len(outlines) <= 4:
            canvas.slashes.append(box)
    if short > _THIN and filled.value and (curved or len(boxes) < len(outlines)):
        colour = colour_of(raw.FPDFPageObj_GetFillColor, item)
        canvas.blots.append(Paint(box, canvas.objects, colour or 0, False))
    elif short > _THIN and stroked.value and _is_broad(item, matrix):
        canvas.blots.append(Paint(box, canvas.objects, _UNKNOWN, False))
    if not edges and not boxes:
        return
    clip, square = _clipped(item, matrix, owner)
    if filled.value and (colour := colour_of(raw.FPDFPageObj_GetFillColor, item)) is not None:
        if len(boxes) == 2 and (hole := _common(*boxes)) and hole in boxes:
            # A rectangle with a hole in it is a frame.
            left, top, right, bottom = hole
            boxes = [Box(left, y, right, y) for y in (top, bottom)]
            boxes += [Box(x, top, x, bottom) for x in (left, right)]
        solid = owner.opaque and square and len(outlines) == 1 and not is_veiled(item)
        for shown in filter(None, (_common(whole, clip) for whole in boxes)):
            paints = canvas.strokes if _is_thin(shown) else canvas.fills
            paints.append(Paint(shown, canvas.objects, colour, solid))
    if stroked.value and (colour := colour_of(raw.FPDFPageObj_GetStrokeColor, item)) is not None:
        roomy = Box(clip.left - 1, clip.top - 1, clip.right + 1, clip.bottom + 1)
        for shown in filter(None, (_common(edge, roomy) for edge in edges)):
            canvas.strokes.append(Paint(shown, canvas.objects, colour, False))


def _outlines(count: int, segment_at: Any, matrix: Matrix) -> list[list[tuple[Point, bool]]]:
    """A path's separate outlines, as points that say whether a curve leads to them."""
    a, b, c, d, e, f = matrix
    x, y = c_float(), c_float()
    outlines: list[list[tuple[Point, bool]]] = []
    for index in range(count):
        segment = segment_at(index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_MOVETO or not outlines:
            outlines.append([])
        point = (a * x.value + c * y.value + e, b * x.value + d * y.value + f)
        outlines[-1].append((point, kind == raw.FPDF_SEGMENT_BEZIERTO))
    return [points for points in outlines if len(points) > 1]


def _clipped(item: Any, matrix: Matrix, owner: Run) -> tuple[Box, bool]:
    """What the object's clipping paths leave of its owner's clip, and whether all of that shows."""
    clip, square = owner.clip, owner.square
    paths = raw.FPDFPageObj_GetClipPath(item)
    for path in range(raw.FPDFClipPath_CountPaths(paths)):
        count = raw.FPDFClipPath_CountPathSegments(paths, path)
        if not 4 <= count <= 6:
            square = False
            continue
        x, y, points = c_float(), c_float(), []
        for index in range(count):
            raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(paths, path, index), x, y)
            points.append((x.value, y.value))
        clip = _common(clip, place(matrix, *_span(tuple(points)))) or Box(-9, -9, -9, -9)
        sides = pairwise([*points, points[0]])
        square &= all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < _STRAIGHT for a, b in sides)
    return clip, square


def is_veiled(item: Any) -> bool:
    """Whether the object is blended with what is under it, or is on a layer that may be off."""
    if raw.FPDFPageObj_HasTransparency(item):
        return True
    for index in range(raw.FPDFPageObj_CountMarks(item)):
        name = (c_ushort * 3)()
        raw.FPDFPageObjMark_GetName(raw.FPDFPageObj_GetMark(item, index), name, 6, c_ulong())
        if bytes(name) == b"O\0C\0\0\0":
            return True
    return False


def _is_broad(item: Any, matrix: Matrix) -> bool:
    """Whether a path is stroked with a pen wide enough to paint text out."""
    width = c_float()
    raw.FPDFPageObj_GetStrokeWidth(item, width)
    a, b, c, d, _, _ = _then(item, matrix)
    return bool(width.value**2 * abs(a * d - b * c) > _THIN**2)


def _then(item: Any, outer: Matrix) -> Matrix:
    """The object's own matrix followed by another."""
    m = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, m)
    a, b, c, d, e, f = outer
    return (
        m.a * a + m.b * c, m.a * b + m.b * d,
        m.c * a + m.d * c, m.c * b + m.d * d,
        m.e * a + m.f * c + e, m.e * b + m.f * d + f,
    )  # fmt: skip


def colour_of(getter: Any, item: Any) -> int | None:
    """The colour as 0xRRGGBB, or None if it is wholly transparent."""
    red, green, blue, alpha = c_uint(), c_uint(), c_uint(), c_uint()
    if not getter(item, red, green, blue, alpha):
        return 0
    return red.value << 16 | green.value << 8 | blue.value if alpha.value else None


def _span(points: tuple[Point, ...]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _is_thin(box: Box) -> bool:
    return min(box.right - box.left, box.bottom - box.top) <= _THIN


def _common(one: Box, other: Box) -> Box | None:
    left, top, right, bottom = one
    if other.left <= left and other.top <= top and right <= other.right and bottom <= other.bottom:
        return one
    left, top = max(left, other.left), max(top, other.top)
    right, bottom = min(right, other.right), min(bottom, other.bottom)
    return Box(left, top, right, bottom) if left <= right and top <= bottom else None
