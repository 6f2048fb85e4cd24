"""A page's drawing instructions to what they paint, and where.

PDFium parses the page. An object is measured first, and only one that could be a rule or a shaded
cell is looked into, which is what makes pages of drawings cheap.
"""

from ctypes import addressof, byref, c_float, c_int, c_uint, c_ulong, c_ushort
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from pipeline.errors import CatalogError
from pipeline.read.pdf import quick
from pipeline.read.pdf.shapes import Box

MAX_OBJECTS = 500_000
_THIN = 3.2
STRAIGHT = 0.6
# A single stroke whose box is wider than this both ways is slanted.
_SLANT = 12
WHITE = 0xFFFFFF
# Stands for a colour that was not looked up: no text is clear against it and white at once.
_UNKNOWN = 0x606060

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]

# PDFium writes its answers here. Only one thread at a time has a PDF open.
_FLOATS, _BANDS, _MODES, _MATRIX = (c_float * 4)(), (c_uint * 4)(), (c_int * 2)(), (c_float * 6)()
_TO_FLOATS, _TO_BANDS = ([byref(four, 4 * n) for n in range(4)] for four in (_FLOATS, _BANDS))
_TO_MODES = byref(_MODES), byref(_MODES, 4)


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


def place(matrix: Matrix, left: float, low: float, right: float, high: float) -> Box:
    """The box around a rectangle that a matrix has moved."""
    a, b, c, d, e, f = matrix
    if not b and not c and a > 0 > d and left <= right and low <= high:
        return Box(a * left + e, d * high + f, a * right + e, d * low + f)
    x, y = a * left + c * low + e, b * left + d * low + f
    ax, ay, cx, cy = a * (right - left), b * (right - left), c * (high - low), d * (high - low)
    xs, ys = (x, x + ax, x + cx, x + ax + cx), (y, y + ay, y + cy, y + ay + cy)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _walk(canvas: Canvas, owner: Run, matrix: Matrix, indexes: range) -> None:
    get = quick.form_object if owner.order else quick.page_object
    if canvas.objects + len(indexes) > MAX_OBJECTS:
        raise CatalogError(f"it holds more than {MAX_OBJECTS:,} objects, the limit for a page")
    for index in indexes:
        item = get(owner.item, index)
        kind = quick.object_kind(item)
        canvas.objects += 1
        if kind in (raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_FORM):
            clip, square = _clipped(item, matrix, owner)
            run = Run(canvas.objects, clip, item, square, owner.opaque, owner.order)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                canvas.runs[addressof(item.contents)] = run
            else:
                form = run._replace(opaque=owner.opaque and not is_veiled(item))
                _walk(canvas, form, _then(item, matrix), range(raw.FPDFFormObj_CountObjects(item)))
        elif quick.bounds(item, *_TO_FLOATS):
            box = place(matrix, *_FLOATS[:])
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
    count = quick.segment_count(item)
    short, long = box.right - box.left, box.bottom - box.top
    if short > long:
        short, long = long, short
    if (count > 5 and long < 12) or (count == 2 and short > _SLANT):
        canvas.art.append(box)
        if count == 2:
            canvas.slashes.append(box)
        if short > _THIN and (count > 2 or _is_broad(item, _then(item, matrix))):
            canvas.blots.append(Paint(box, canvas.objects, _UNKNOWN, False))
        return
    quick.draw_mode(item, *_TO_MODES)
    filled, stroked = _MODES[:]
    own = _then(item, matrix)
    outlines = _outlines(item, count, own)
    boxes = [o.box for o in outlines if o.is_rectangle or _is_thin(o.box)] if filled else []
    curved = short > _THIN and any(not (o.square or _is_thin(o.box)) for o in outlines)
    if curved:
        canvas.art.append(box)
        if count == 2 * len(outlines) <= 4:
            canvas.slashes.append(box)
    if short > _THIN and filled and (curved or len(boxes) < len(outlines)):
        colour = colour_of(quick.fill_colour, item)
        canvas.blots.append(Paint(box, canvas.objects, colour or 0, False))
    elif short > _THIN and stroked and _is_broad(item, own):
        canvas.blots.append(Paint(box, canvas.objects, _UNKNOWN, False))
    edges = [edge for outline in outlines for edge in outline.edges] if stroked else []
    if not edges and not boxes:
        return
    clip, square = _clipped(item, matrix, owner)
    if boxes and (colour := colour_of(quick.fill_colour, item)) is not None:
        solid = owner.opaque and square and len(outlines) == 1 and not is_veiled(item)
        for shown in filter(None, (_common(whole, clip) for whole in _unless_frame(boxes))):
            paints = canvas.strokes if _is_thin(shown) else canvas.fills
            paints.append(Paint(shown, canvas.objects, colour, solid))
    if edges and (colour := colour_of(quick.stroke_colour, item)) is not None:
        roomy = (clip.left - 1, clip.top - 1, clip.right + 1, clip.bottom + 1)
        for edge in edges:
            if part := _common(edge, roomy):
                canvas.strokes.append(Paint(part, canvas.objects, colour, False))


def _unless_frame(boxes: list[Box]) -> list[Box]:
    """A rectangle with a hole in it is a frame: its four sides."""
    if len(boxes) != 2 or not (hole := _common(*boxes)) or hole not in boxes:
        return boxes
    left, top, right, bottom = hole
    across = [Box(left, y, right, y) for y in (top, bottom)]
    return across + [Box(x, top, x, bottom) for x in (left, right)]


class _Outline:
    """Connected segments of a path. `edges` are the level and upright ones; `square` if all are."""

    __slots__ = ("edges", "xs", "ys")

    def __init__(self, x: float, y: float) -> None:
        self.xs, self.ys = [x], [y]
        self.edges: list[Box] = []

    @property
    def box(self) -> Box:
        return Box(min(self.xs), min(self.ys), max(self.xs), max(self.ys))

    @property
    def square(self) -> bool:
        return len(self.edges) == len(self.xs) - 1

    @property
    def is_rectangle(self) -> bool:
        return 4 <= len(self.xs) <= 6 and self.square


def _outlines(item: Any, count: int, matrix: Matrix) -> list[_Outline]:
    a, b, c, d, e, f = matrix
    to_x, to_y = _TO_FLOATS[:2]
    outlines: list[_Outline] = []
    x0 = y0 = 0.0
    for index in range(count):
        segment = quick.segment(item, index)
        quick.point(segment, to_x, to_y)
        u, v = _FLOATS[:2]
        x, y = a * u + c * v + e, b * u + d * v + f
        if not index or (kind := quick.segment_kind(segment)) == raw.FPDF_SEGMENT_MOVETO:
            outlines.append(last := _Outline(x, y))
        else:
            last.xs.append(x)
            last.ys.append(y)
            is_line = kind != raw.FPDF_SEGMENT_BEZIERTO
            if is_line and (abs(x - x0) <= STRAIGHT or abs(y - y0) <= STRAIGHT):
                left, right = (x0, x) if x0 < x else (x, x0)
                last.edges.append(Box(left, y0, right, y) if y0 < y else Box(left, y, right, y0))
        x0, y0 = x, y
    return [outline for outline in outlines if len(outline.xs) > 1]


def _clipped(item: Any, matrix: Matrix, owner: Run) -> tuple[Box, bool]:
    """What the object's clipping paths leave of its owner's clip, and whether all of that shows."""
    clip, square = owner.clip, owner.square
    paths = quick.clip_paths(item)
    for path in range(quick.path_count(paths)):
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
        square &= all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < STRAIGHT for a, b in sides)
    return clip, square


def is_veiled(item: Any) -> bool:
    """Whether the object is blended with what is under it, or is on a layer that may be off."""
    if quick.has_transparency(item):
        return True
    for index in range(quick.mark_count(item)):
        name = (c_ushort * 3)()
        raw.FPDFPageObjMark_GetName(raw.FPDFPageObj_GetMark(item, index), name, 6, c_ulong())
        if bytes(name) == b"O\0C\0\0\0":
            return True
    return False


def _is_broad(item: Any, own: Matrix) -> bool:
    """Whether a path is stroked with a pen wide enough to paint text out."""
    width = c_float()
    raw.FPDFPageObj_GetStrokeWidth(item, width)
    a, b, c, d, _, _ = own
    return bool(width.value**2 * abs(a * d - b * c) > _THIN**2)


def _then(item: Any, outer: Matrix) -> Matrix:
    """The object's own matrix followed by another."""
    quick.matrix(item, _MATRIX)
    p, q, r, s, t, u = _MATRIX[:]
    a, b, c, d, e, f = outer
    return (
        p * a + q * c, p * b + q * d,
        r * a + s * c, r * b + s * d,
        t * a + u * c + e, t * b + u * d + f,
    )  # fmt: skip


def colour_of(getter: Any, item: Any) -> int | None:
    """The colour as 0xRRGGBB, or None if it is wholly transparent."""
    if not getter(item, *_TO_BANDS):
        return 0
    red, green, blue, alpha = _BANDS[:]
    return red << 16 | green << 8 | blue if alpha else None


def _span(points: tuple[Point, ...]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _is_thin(box: Box) -> bool:
    return box.right - box.left <= _THIN or box.bottom - box.top <= _THIN


def _common(one: Box, other: tuple[float, float, float, float]) -> Box | None:
    left, top, right, bottom = one
    x0, y0, x1, y1 = other
    if x0 <= left and y0 <= top and right <= x1 and bottom <= y1:
        return one
    left, top, right, bottom = max(left, x0), max(top, y0), min(right, x1), min(bottom, y1)
    return Box(left, top, right, bottom) if left <= right and top <= bottom else None
