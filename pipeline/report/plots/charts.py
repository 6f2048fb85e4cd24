"""The geometry of a small line chart. `templates/figures.html` draws it as SVG."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.report.words import number

_CHARACTER = 6.4
_LINE_HEIGHT = 11.5
_TOP, _BOTTOM, _INSET = 14, 36, 12
_LONGEST_LABEL = 12
_LOG_FROM = 12


class Line(NamedTuple):
    """Points in the order of x. A y of None is a gap."""

    label: str
    points: Sequence[tuple[float, float | None]]


class Mark(NamedTuple):
    """A point that is singled out: a suspect, a suggestion, or one under a finding."""

    kind: str
    x: float
    y: float
    label: str
    finding_id: str | None = None


@dataclass(frozen=True)
class Axis:
    """The x axis: its title, and the label of each value."""

    title: str
    labels: dict[float, str]
    is_log: bool = False


class Stroke(NamedTuple):
    """A line in pixels, with its values in words. A faint `leader` joins it to its label."""

    path: str
    values: str
    label: str
    label_y: float
    leader: str


@dataclass(frozen=True)
class Chart:
    """A chart in pixels."""

    width: int
    height: int
    left: int
    right: int
    bottom: int
    x_title: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    is_log: bool
    lines: list[Stroke]
    marks: list[Mark]


def draw(
    lines: Sequence[Line], marks: Sequence[Mark], axis: Axis, width: int, height: int
) -> Chart | None:
    """Lay a chart out, if it has anything to show. Values far apart get a logarithmic y axis."""
    values = [y for line in lines for _, y in line.points if y is not None]
    values += [mark.y for mark in marks]
    if not values or not all(abs(value) < 1e100 for value in values):
        return None
    low, high = min(values), max(values)
    is_log = low > 1e-100 and high / low > _LOG_FROM
    low, high, steps = _log_steps(low, high) if is_log else _even_steps(low, high)
    names = [_short(line.label) for line in lines]
    left = round(10 + _CHARACTER * max(len(number(step)) for step in steps))
    right = round(width - 10 - _CHARACTER * max(map(len, names), default=0))
    bottom = height - _BOTTOM
    to_x = _scale(min(axis.labels), max(axis.labels), left + _INSET, right - _INSET, axis.is_log)
    to_y = _scale(low, high, bottom, _TOP, is_log)
    xs = {x: to_x(x) for x in axis.labels}

    paths, ends = [], []
    for line in lines:
        path, words, pen, end = [], [], "M", (float(right), float(bottom))
        for x, y in line.points:
            if y is not None:
                end = (xs[x], to_y(y))
                path.append(f"{pen}{end[0]:g} {end[1]:g}")
                words.append(f"{axis.labels[x]}: {number(y)}")
            pen = "M" if y is None else "L"
        paths.append(("".join(path), "\n".join(words)))
        ends.append(end)
    heights = _apart([y for _, y in ends], bottom)
    return Chart(
        *(width, height, left, right, bottom, axis.title),
        x_ticks=_spaced(
            ((xs[x], _short(label)) for x, label in axis.labels.items()),
            first=[xs[mark.x] for mark in marks if mark.kind == "suspect"],
        ),
        y_ticks=[(to_y(step), number(step)) for step in steps],
        is_log=is_log,
        lines=[
            Stroke(path, words, name, at, f"M{x:g} {y:g}H{right - _INSET}L{right + 1} {at:g}")
            for (path, words), name, (x, y), at in zip(paths, names, ends, heights, strict=True)
            if path
        ],
        marks=[mark._replace(x=xs[mark.x], y=to_y(mark.y)) for mark in marks],
    )


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _scale(
    low: float, high: float, start: float, end: float, is_log: bool
) -> Callable[[float], float]:
    bend: Callable[[float], float] = math.log if is_log else float
    origin, span = bend(low), bend(high) - bend(low)
    if not span:
        return lambda _: (start + end) / 2
    return lambda value: round(start + (end - start) * (bend(value) - origin) / span, 1)


def _even_steps(low: float, high: float) -> tuple[float, float, list[float]]:
    # A floor on the span keeps the rounding of a level row from looking like a cliff.
    slack = max(0.0, (max(abs(low), abs(high), 1e-90) / 10 if low or high else 1) - (high - low))
    low, high = max(low - slack / 2, min(low, 0)), high + slack / 2
    power = 10.0 ** math.floor(math.log10((high - low) / 4))
    step = next(power * m for m in (1, 2, 5, 10, 20) if power * m >= (high - low) / 4)
    steps = [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
    return steps[0], steps[-1], steps


def _log_steps(low: float, high: float) -> tuple[float, float, list[float]]:
    low, high = low / 1.25, high * 1.25
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    multiples = (1, 2, 5) if high / low < 100 else (1, 3) if high / low < 2000 else (1,)
    steps = [m * 10.0**p for p in powers for m in multiples if low <= m * 10.0**p <= high]
    return low, high, steps[:: 1 + len(steps) // 8]


def _spaced(ticks: Iterable[tuple[float, str]], first: list[float]) -> list[tuple[float, str]]:
    """The labels that have room, beginning with those at `first`."""
    kept: list[tuple[float, str]] = []
    for x, label in sorted(ticks, key=lambda tick: (tick[0] not in first, tick[0])):
        if all(abs(x - at) > _CHARACTER * (len(label) + len(text)) / 2 + 3 for at, text in kept):
            kept.append((x, label))
    return sorted(kept)


def _apart(heights: list[float], bottom: float) -> list[float]:
    """Move labels as little as keeps them from covering each other."""
    placed = list(heights)
    order = sorted(range(len(heights)), key=heights.__getitem__)
    limit = 6.0
    for index in order:
        placed[index] = max(placed[index], limit)
        limit = placed[index] + _LINE_HEIGHT
    limit = bottom + 4
    for index in reversed(order):
        placed[index] = round(min(placed[index], limit), 1)
        limit = placed[index] - _LINE_HEIGHT
    return placed
