"""Sibling tables: two that print the same figures for most sizes should do so for the rest.

Forms of a reducer also differ by design. So a figure is doubted only if no other table prints it,
and if its row is otherwise at one with its siblings.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import combinations, islice, pairwise

from pipeline.check.engine.figures import Entry, Figure, Figures
from pipeline.check.engine.relations import Product, Relation, Rule

_SIBLING = Rule("sibling_tables", "tables that otherwise agree with it print {values}", 0.09, 0.09)
# Another series may be revised on its own.
_COUSIN = replace(_SIBLING, clear=0.25)
# Two tables are siblings if they share this many different values for each that differs.
_SHARED = 3
_MOST_VERSIONS, _MOST_WITNESSES, _OTHER_DESIGN = 16, 4, 4
_SCATTER, _WEIGHT = 0.02, 0.6

Column = dict[Hashable, Figure]


def sibling_relations(figures: Figures) -> Iterator[Relation]:
    """Tie each lone figure to what its siblings print, and those to each other."""
    disputes: dict[Figure, dict[Figure, None]] = defaultdict(dict)
    for entries in figures.by_quantity.values():
        for columns in _columns(entries):
            for lone, witness in _disputes(columns):
                disputes[lone][witness] = None
    in_row = Counter(_row(figure) for figure in disputes)
    pairs: dict[frozenset[Figure], tuple[Figure, Figure]] = {}
    for lone, found in disputes.items():
        witnesses = [each for each in found if each is not lone][:_MOST_WITNESSES]
        if in_row[_row(lone)] < _OTHER_DESIGN and len({each.value for each in witnesses}) == 1:
            pairs |= {frozenset(pair): pair for pair in combinations([lone, *witnesses], 2)}
    for pair in pairs.values():
        slack = (pair[0].blur + pair[1].blur) * (pair[0].step != pair[1].step)
        rule = _SIBLING if pair[0].fact.series == pair[1].fact.series else _COUSIN
        yield Product(rule, pair, (1, -1), 0.0, _SCATTER, slack, _WEIGHT)


def _row(figure: Figure) -> Hashable:
    fact = figure.fact
    return (fact.series, fact.size, fact.ratio, fact.variant)


def _print(figure: Figure) -> Hashable:
    return (figure.fact.size, figure.fact.code, figure.value)


def _columns(entries: list[Entry]) -> list[list[Column]]:
    """For each symbol, the columns that print it: one a form, or one a table of adapter codes."""
    found: dict[Hashable, dict[Hashable, Column]] = defaultdict(lambda: defaultdict(dict))
    for fact, figure in entries:
        if fact.size and not fact.input_rpm and figure.value >= 0:
            columns = found[fact.part, fact.symbol, fact.condition, fact.bound, fact.scale]
            if fact.code:
                columns[fact.table_id, fact.size, fact.form].setdefault(fact.code, figure)
            else:
                place = (fact.size, fact.ratio, fact.motor_kw, fact.frequency_hz)
                columns[fact.series, fact.form].setdefault(place, figure)
    return [list(columns.values()) for columns in found.values() if len(columns) > 1]


def _disputes(columns: list[Column]) -> Iterator[tuple[Figure, Figure]]:
    """Each figure that only one cell prints, with each that a sibling has in its place."""
    printing: dict[Hashable, dict[Figure, None]] = defaultdict(dict)
    by_values: dict[Hashable, list[Column]] = defaultdict(list)
    for column in columns:
        values = tuple((place, figure.value) for place, figure in column.items())
        by_values[values].append(column)
        for figure in column.values():
            printing[_print(figure)][figure] = None
    versions = sorted(by_values.values(), key=len, reverse=True)
    # Each version is held against the commonest few only, which keeps the work linear.
    for at, one in enumerate(versions[:_MOST_VERSIONS]):
        for other in versions[at + 1 :]:
            for place in _differences(one[0], other[0]):
                for own, siblings in ((one, other), (other, one)):
                    figure = own[0][place]
                    if len(printing[_print(figure)]) == 1:
                        witnesses = islice(printing[_print(siblings[0][place])], _MOST_WITNESSES)
                        yield from ((figure, witness) for witness in witnesses)


def _differences(one: Column, other: Column) -> list[Hashable]:
    """The places where two columns differ, if they are siblings."""
    both = {(figure, other[place]): place for place, figure in one.items() if place in other}
    differing = [pair for pair in both if pair[0].value != pair[1].value]
    if not differing:
        return []
    shared = {first.value for first, second in both if first.value == second.value}
    causes = min(len({pair[side] for pair in differing}) for side in (0, 1))
    # Sizes that differ side by side are another design, where slips are scattered.
    is_run = causes > 1 and any(
        all(first.value != second.value for first, second in two) for two in pairwise(both)
    )
    return [] if is_run or len(shared) < _SHARED * causes else [both[pair] for pair in differing]
