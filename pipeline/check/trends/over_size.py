"""Trends over size of the figures that hold for a whole size: dimensions, masses, loads, speeds."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import inf, log

from pipeline.check.engine.figures import Entry, Figure, Figures, size_order
from pipeline.check.engine.relations import Product, Relation, Rule, middle
from pipeline.check.trends.over_ratio import SIZE, Line, parallel, spikes
from pipeline.records import Finding

_SPIKE = replace(SIZE, mild=0.25, clear=0.6, least_surprise=3.5)
_END = replace(SIZE, mild=0.5, clear=1.0, least_surprise=3.5)
_GROWTH = replace(SIZE, mild=1.0, clear=1.5, least_surprise=6)
# Sizes grow too unevenly for a smooth curve to accuse a value, but it can choose between two.
_SMOOTH = replace(SIZE, least_surprise=inf)
_STRAY = Rule("size_trend", "the rest of its column is near {value}", 0.5, 1.0, False, 3.5)
_LEAST_SCATTER, _END_SLACK = 0.1, 0.5
_LEAST_SIZES = 4

Sized = list[tuple[float, Figure]]
"""A line's figures, each with its place on the scale of sizes."""


def size_trends(figures: Figures, suspects: set[Figure]) -> Iterator[Relation]:
    """The relations over size that are broken, or that bear on a figure already under suspicion.

    A catalog has thousands of dimensions, and a relation that holds and touches no suspect
    changes no verdict.
    """
    for quantity, entries in figures.by_quantity.items():
        if quantity == "stage_count":
            # It goes by the ratio, whatever the size.
            continue
        lines = _lines(entries, figures)
        placed = [_placed(line) for line in lines]
        found: list[Relation] = [*spikes(lines, _SPIKE, _LEAST_SCATTER), *_strays(entries)]
        ends = [end for line in placed for end in _ends(line)]
        # The last size is often another design; if two tables print it alike, it is.
        prints = Counter(_print(figure) for figure in {end.figures[0] for end in ends})
        found += _lone([end for end in ends if prints[_print(end.figures[0])] == 1])
        # Two or three sizes show no trend, but they should grow roughly as the other columns do.
        short = [line for line, own in zip(lines, placed, strict=True) if len(own) < _LEAST_SIZES]
        found += parallel(short, _GROWTH, 2 * _LEAST_SCATTER)
        doubted = {figure for each in found if each.surprise() > 2 for figure in each.figures}
        doubted |= suspects
        yield from (each for each in found if not doubted.isdisjoint(each.figures))
        for line in placed:
            if not doubted.isdisjoint(figure for _, figure in line):
                yield from _smooth(line, doubted)


def eased_if_by_design(findings: dict[Figure, Finding]) -> dict[Figure, Finding]:
    """A row that is off the same way in two quantities has a slip in neither, and gets warnings.

    Its size is of another design, or else mistyped.
    """
    rows = defaultdict(list)
    for figure, finding in findings.items():
        fact = figure.fact
        if finding.check_name == "size_trend" and finding.suggested and not fact.symbol:
            is_low = finding.suggested * fact.scale > figure.value
            rows[fact.table_id, fact.series, fact.size, fact.ratio, is_low].append(figure)
    together = (row for row in rows.values() if len({each.fact.quantity for each in row}) > 1)
    remark = " Its other figures go with it, so this size may be of another design."
    return findings | {
        figure: replace(
            findings[figure],
            severity="warning",
            suggested=None,
            message=findings[figure].message.partition(" It is likely")[0] + remark,
        )
        for row in together
        for figure in row
    }


def _lone(ends: list[Relation]) -> list[Relation]:
    """A size that is as weak, or as strong, in the next row of its table is so by design."""

    def place(end: Relation, lines: int = 0) -> Hashable:
        own, inner = end.figures
        fact = own.fact
        about = (fact.table_id, fact.size, fact.symbol, fact.part, fact.col)
        return (about, (fact.line or 0) + lines, own.level > inner.level)

    odd = {place(end) for end in ends if end.miss() > 0}
    return [end for end in ends if odd.isdisjoint((place(end, -1), place(end, 1)))]


def _print(figure: Figure) -> Hashable:
    return (figure.fact.size, figure.fact.part, figure.fact.symbol, figure.value)


def _lines(entries: list[Entry], figures: Figures) -> list[Line]:
    """For each symbol and form, the figures by size; for each motor, if they differ by motor."""
    forms: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in entries:
        fact = entry[0]
        if fact.size and not fact.code and entry[1].value >= 0:
            about = (fact.part, fact.symbol, fact.condition, fact.bound, fact.input_rpm, fact.scale)
            forms[figures.run_of(fact), fact.form, about].append(entry)
    lines: dict[Hashable, Line] = {}
    for own in forms.values():
        groups = [own]
        if len({fact.size for fact, _ in own}) < len({(f.size, each.value) for f, each in own}):
            variants: dict[str | None, list[Entry]] = defaultdict(list)
            for entry in own:
                variants[entry[0].variant].append(entry)
            groups = list(variants.values())
        for line in map(_by_size, groups):
            lines.setdefault(tuple(line.values()), line)
    return [line for line in lines.values() if len(line) > 1]


def _by_size(entries: list[Entry]) -> Line:
    """The sizes that have one value, in order. The others are compared ratio by ratio."""
    line: dict[str | None, Figure] = {}
    several = {f.size for f, each in entries if line.setdefault(f.size, each).value != each.value}
    series = entries[0][0].series
    ordered = list(line) if _goes_by_print(line) else sorted(line, key=size_order)
    return {(series, size): line[size] for size in ordered if size not in several}


def _goes_by_print(line: dict[str | None, Figure]) -> bool:
    """Whether the figures rise as printed, though the sizes' numbers fall more than once.

    One fall may be a mistyped size; more show that the numbers are only names.
    """
    if any(a.value > b.value for a, b in pairwise(line.values())):
        return False
    rises = [size_order(a) < size_order(b) for a, b in pairwise(line)]
    return min(rises.count(True), rises.count(False)) > 1


def _placed(line: Line) -> Sized:
    """A size's place is the log of its number, or its rank where the numbers are no measure."""
    figures = list(dict.fromkeys(line.values()))
    numbers = [size_order(figure.fact.size)[0][1] for figure in figures]
    if all(0 < small < large for small, large in pairwise(numbers)) and numbers[0] > 0:
        return list(zip(map(log, numbers), figures, strict=True))
    return list(enumerate(figures))


def _ends(line: Sized) -> Iterator[Relation]:
    """The first and last figure carry on the way that the others go, if they go one way."""
    if len(line) < _LEAST_SIZES:
        return
    for (place, end), *rest in (line[:6], line[:-7:-1]):
        slopes = [(a.level - b.level) / abs(at - bt) for (at, a), (bt, b) in pairwise(rest)]
        if min(slopes) < 0 < max(slopes):
            continue
        gap, inner = abs(place - rest[0][0]), rest[0][1]
        slack = _END_SLACK + max(map(abs, slopes)) * gap / 2 + end.blur + inner.blur
        yield _End(_END, (end, inner), (1, -1), middle(slopes) * gap, _LEAST_SCATTER, slack)


def _smooth(line: Sized, doubted: set[Figure]) -> Iterator[Relation]:
    for (at, before), (own_at, own), (after_at, after) in zip(
        line, line[1:], line[2:], strict=False
    ):
        if not doubted.isdisjoint((before, own, after)):
            share = (own_at - at) / (after_at - at)
            powers = (1.0, share - 1, -share)
            yield Product(_SMOOTH, (own, before, after), powers, 0.0, _LEAST_SCATTER, own.blur, 0.5)


def _strays(entries: list[Entry]) -> Iterator[Relation]:
    """Adapter codes have no order, but one size's adapters are of one order of magnitude."""
    columns: dict[Hashable, dict[Figure, None]] = defaultdict(dict)
    for fact, figure in entries:
        if fact.code and figure.value > 0:
            columns[fact.series, fact.size, fact.part, fact.symbol, fact.bound][figure] = None
    for column in columns.values():
        ordered = sorted(column, key=lambda figure: figure.value)
        for end, *rest in (ordered, ordered[::-1]) if len(ordered) >= _LEAST_SIZES else ():
            slack = _END_SLACK + abs(rest[0].level - rest[-1].level)
            yield _End(_STRAY, (end, rest[len(rest) // 2]), (1, -1), 0.0, _LEAST_SCATTER, slack)


class _End(Product):
    """Only the first figure is in doubt: the other agrees with the rest of its line."""

    __slots__ = ()

    def solve(self, figure: Figure) -> float | None:
        return super().solve(figure) if figure is self.figures[0] else None
