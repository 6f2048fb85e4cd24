"""The things on a page, in points from its top left corner."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol


class Placed(Protocol):
    """Anything that has a box."""

    @property
    def left(self) -> float: ...
    @property
    def top(self) -> float: ...
    @property
    def right(self) -> float: ...
    @property
    def bottom(self) -> float: ...


class Box(NamedTuple):
    """An upright rectangle."""

    left: float
    top: float
    right: float
    bottom: float

    def turned(self, quarters: int) -> "Box":
        """The box once the page is turned anticlockwise about its origin."""
        if not quarters:
            return self
        box = self
        for _ in range(quarters % 4):
            box = Box(box.top, -box.right, box.bottom, -box.left)
        return box

    def holds(self, thing: Placed) -> bool:
        """Whether the thing's centre is inside."""
        left, top, right, bottom = self
        return (
            left <= (thing.left + thing.right) / 2 <= right
            and top <= (thing.top + thing.bottom) / 2 <= bottom
        )


class Rule(NamedTuple):
    """A horizontal or vertical line: where it stands, and how far it runs."""

    at: float
    start: float
    end: float


@dataclass(slots=True, eq=False)
class Word:
    """Glyphs drawn together without a gap, placed as if the page were turned to read them.

    `run` numbers the drawing instruction, and `spaced` says that a space character came before.
    `starts` says where each glyph after the first begins.
    A `sideways` word stands for a whole phrase that runs in another direction than the page's.
    `doubt` says why a person may see something else here, and `others` what that may be.
    """

    text: str
    left: float
    top: float
    right: float
    bottom: float
    base: float
    size: float
    run: int = 0
    spaced: bool = False
    bold: bool = False
    sideways: int = 0
    parts: tuple["Word", ...] = ()
    starts: list[float] = field(default_factory=list)
    struck: bool = False
    doubt: str | None = None
    others: tuple[str, ...] = ()


@dataclass(slots=True)
class Drawing:
    """What is drawn besides text. `bands` are the edges of shading; `art` is curved or slanted."""

    across: list[Rule] = field(default_factory=list)
    down: list[Rule] = field(default_factory=list)
    bands: list[Rule] = field(default_factory=list)
    stripes: list[Rule] = field(default_factory=list)
    art: list[Box] = field(default_factory=list)

    def turned(self, quarters: int) -> "Drawing":
        """The drawing once the page is turned. `stripes` are the `bands` that run down."""
        drawing = self
        for _ in range(quarters % 4):
            drawing = Drawing(
                [Rule(-r.at, r.start, r.end) for r in drawing.down],
                [Rule(r.at, -r.end, -r.start) for r in drawing.across],
                [Rule(-r.at, r.start, r.end) for r in drawing.stripes],
                [Rule(r.at, -r.end, -r.start) for r in drawing.bands],
                [box.turned(1) for box in drawing.art],
            )
        return drawing


@dataclass(slots=True, eq=False)
class Tile:
    """A cell in the making. Rows and columns count from 0, and their ends are excluded."""

    row: int
    row_end: int
    col: int
    col_end: int
    box: Box
    words: list[Word] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Grid:
    """A table in the making; `ruled` if rules state all its spans."""

    tiles: list[Tile]
    ruled: bool

    @property
    def box(self) -> Box:
        return around(tile.box for tile in self.tiles)

    @property
    def words(self) -> list[Word]:
        return [word for tile in self.tiles for word in tile.words]


def mid_x(thing: Placed) -> float:
    return (thing.left + thing.right) / 2


def mid_y(thing: Placed) -> float:
    return (thing.top + thing.bottom) / 2


def shared_width(one: Placed, other: Placed) -> float:
    """How far two things overlap from left to right; negative for the gap between them."""
    return min(one.right, other.right) - max(one.left, other.left)


def shared_height(one: Placed, other: Placed) -> float:
    return min(one.bottom, other.bottom) - max(one.top, other.top)


def around(things: Iterable[Placed]) -> Box:
    """The smallest box that holds them all."""
    lefts, tops, rights, bottoms = zip(
        *((t.left, t.top, t.right, t.bottom) for t in things), strict=True
    )
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def joined(rules: Iterable[Rule], gap: float) -> list[Rule]:
    """Rules with the pieces of one line (dashes, or a border drawn cell by cell) made one."""
    lines: list[list[Rule]] = []
    for rule in sorted(rules):
        if lines and rule.at - lines[-1][0].at <= 0.6:
            lines[-1].append(rule)
        else:
            lines.append([rule])
    whole: list[Rule] = []
    for line in lines:
        line.sort(key=lambda rule: rule.start)
        whole.append(line[0])
        for rule in line[1:]:
            if rule.start > whole[-1].end + gap:
                whole.append(rule)
            elif rule.end > whole[-1].end:
                whole[-1] = Rule(whole[-1].at, whole[-1].start, rule.end)
    return whole
