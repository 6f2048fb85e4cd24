"""Trends over size of the figures that hold for a whole size: dimensions, masses, loads, speeds."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import pairwise

from pipeline.check.figures import Entry, Figure, Figures, size_order
from pipeline.check.relations import Product, Relation, middle
from pipeline.check.rows import family_of
from pipeline.check.trends import SIZE, Line, spikes

_SPIKE = replace(SIZE, mild=0.25, clear=0.6)
_END = replace(SIZE, mild=0.5, clear=1.0)
_LEAST_SCATTER, _END_SLACK = 0.1, 0.5
_LEAST_SIZES = 4


def size_trends(figures: Figures, suspects: set[Figure]) -> Iterator[Relation]:
    """The relations over size that are broken, or that bear on a figure already under suspicion.

    A catalog has thousands of dimensions, and a relation that holds and touches no suspect
    changes no verdict.
    """
    for entries in figures.by_quantity.values():
        lines = _lines(entries)
        found: list[Relation] = [*spikes(lines, _SPIKE, _LEAST_SCATTER)]
        found += [end for line in lines for end in _ends(list(dict.fromkeys(line.values())))]
        doubted = {figure for each in found if each.surprise() > 2 for figure in each.figures}
        for each in found:
            if not (suspects.isdisjoint(each.figures) and doubted.isdisjoint(each.figures)):
                yield each


def _lines(entries: list[Entry]) -> list[Line]:
    """For each symbol and variant, the figures by size, where a size has only one."""
    found: dict[Hashable, dict[str, Figure | None]] = defaultdict(dict)
    for fact, figure in entries:
        if fact.size and not fact.code and figure.value >= 0:
            line = found[family_of(fact), fact.input_rpm, fact.scale]
            if line.setdefault(fact.size, figure) is not figure:
                line[fact.size] = None
    lines: list[Line] = []
    for line in found.values():
        if len(line) >= _LEAST_SIZES:
            ordered = sorted(line, key=size_order)
            lines.append({size: each for size in ordered if (each := line[size])})
    return lines


def _ends(line: list[Figure]) -> Iterator[Relation]:
    """The first and last figure carry on the way that the others go, if they go one way."""
    if len(line) < _LEAST_SIZES:
        return
    for end, *rest in (line, line[::-1]):
        rises = [outer.level - inner.level for outer, inner in pairwise(rest[:5])]
        if min(rises) < 0 < max(rises):
            continue
        reach = max(map(abs, rises))
        slack = _END_SLACK + reach + end.blur + rest[0].blur
        yield _End(_END, (end, rest[0]), (1, -1), middle(rises), _LEAST_SCATTER, slack)


class _End(Product):
    """Only the outer figure is in doubt: the inner one agrees with the rest of its line."""

    __slots__ = ()

    def solve(self, figure: Figure) -> float | None:
        return super().solve(figure) if figure is self.figures[0] else None
