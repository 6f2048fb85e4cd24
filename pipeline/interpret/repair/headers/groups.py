"""Rules for group headings that are too narrow or too wide for their columns.

In a table of drawing letters the letters keep their order even where the cells above them lost
their spans. So the letters are dealt out to the groups again, the way that the document's sound
tables group them.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from pipeline.interpret.labels import lexicon
from pipeline.interpret.table.grid import Slot
from pipeline.interpret.table.header import Heading

if TYPE_CHECKING:
    from pipeline.interpret.table.layout import Layout

_REACH = 6
_MAX_GROUPS = 5

Leaf = list[Heading]


@dataclass
class _Groups:
    """A header's top row and the paths below it. `bare` headings have nothing under them."""

    tops: list[Heading]
    bare: list[Heading]
    leaves: list[Leaf]
    columns: list[int]

    @property
    def parents(self) -> list[Heading]:
        return [top for top in self.tops if top not in self.bare]

    @property
    def printed_cuts(self) -> list[int]:
        return [sum(leaf[-1].start < top.start for leaf in self.leaves) for top in self.parents]


@dataclass
class Grouped:
    """A table with group headings, among the document's others, its `siblings`.

    `votes` counts how often the sound ones put each letter under each part.
    """

    layout: Layout
    groups: _Groups
    votes: Counter[tuple[str | None, str | None]]
    siblings: list[Layout]


def survey(layouts: Iterable[Layout]) -> list[Grouped]:
    """The tables that have group headings."""
    found = [(layout, groups) for layout in layouts if (groups := _groups(layout))]
    votes: Counter[tuple[str | None, str | None]] = Counter()
    for layout, groups in found:
        if _is_sound(layout, groups):
            for parent, leaves in _segments(groups, groups.printed_cuts):
                votes.update((parent.label.part, _name(leaf)) for leaf in leaves)
    siblings = [layout for layout, _ in found]
    return [Grouped(layout, groups, votes, siblings) for layout, groups in found]


def _groups(layout: Layout) -> _Groups | None:
    if len(layout.head) < 2 or layout.across or not layout.occupied:
        return None
    first = next((col for col in layout.occupied if col not in layout.stubs), 0)
    tops = [h for h in layout.head[0] if h.start >= first]
    lower = [h for row in layout.head[1:] for h in row if h.start >= first]
    starts = sorted({h.start for h in lower})
    leaves = [
        [h for h in lower if h.start <= col <= h.end and _covers(h, col, lower)] for col in starts
    ]
    if sum(leaf[0].label.is_letter for leaf in leaves if leaf) < 4 or not tops:
        return None
    groups = _Groups(
        tops,
        [top for top in tops if top.start not in starts],
        leaves,
        [col for col in layout.occupied if col >= first],
    )
    return groups if 0 < len(groups.parents) <= _MAX_GROUPS else None


def _covers(heading: Heading, col: int, lower: list[Heading]) -> bool:
    """A letter covers a further column only to be split below, as LR is into max and min."""
    below = [h for h in lower if h.start == col and h is not heading]
    return heading.start == col or all(h.slot.cell.line > heading.slot.cell.line for h in below)


def _name(leaf: Leaf) -> str | None:
    name = leaf[0].label.symbol or leaf[0].label.quantity
    return re.sub("[l1]", "I", name).upper() if name else None


def _segments(groups: _Groups, cuts: list[int]) -> list[tuple[Heading, list[Leaf]]]:
    spans = pairwise([*cuts, len(groups.leaves)])
    return [(top, groups.leaves[a:b]) for top, (a, b) in zip(groups.parents, spans, strict=True)]


def _suits(layout: Layout, top: Heading, leaves: list[Leaf]) -> bool:
    """Whether these can stand under the heading: a quantity takes its unit, or some variants."""
    if top.takes_letters:
        names = [tuple(h.slot.text for h in leaf) for leaf in leaves]
        return len(set(names)) == len(names) and all(_name(leaf) for leaf in leaves)
    kind = lexicon.quantities()[top.label.quantity or ""].kind
    labels = [leaf[0].label for leaf in leaves]
    if any(label.unit and label.unit.kind == kind for label in labels):
        return len(labels) == 1
    forms = {form.split("-")[0] for form in layout.context.forms or layout.context.adjacent_forms}
    return all(label.conditions or label.symbol in forms for label in labels)


def _is_sound(layout: Layout, groups: _Groups) -> bool:
    spans_one = all(top.start == top.end for top in groups.bare)
    segments = _segments(groups, groups.printed_cuts)
    return spans_one and all(_suits(layout, top, leaves) for top, leaves in segments)


def deal_letters(table: Grouped) -> Iterator[tuple[Slot, str]]:
    """Deal the letters out to the groups in order, or mark the header as scrambled."""
    layout, groups, votes = table.layout, table.groups, table.votes
    if len(groups.leaves) + len(groups.bare) != len(groups.columns):
        layout.scrambled = True
        return
    parents, count = groups.parents, len(groups.leaves)
    names = [_name(leaf) for leaf in groups.leaves]
    printed = groups.printed_cuts
    stiffness = 0.2 if _is_sound(layout, groups) else 0.01

    @cache
    def score(index: int, a: int, b: int) -> float:
        if a >= b or not _suits(layout, parents[index], groups.leaves[a:b]):
            return -1000.0
        if not parents[index].takes_letters:
            return 2.0 * (b - a)
        shares = (
            votes[parents[index].label.part, name] / sum(votes[p.label.part, name] for p in parents)
            for name in names[a:b]
            if votes[parents[index].label.part, name]
        )
        return sum(shares)

    def total(cuts: tuple[int, ...]) -> float:
        spans = list(pairwise([*cuts, count]))
        twins = sum(b - a for (a, b), (c, d) in pairwise(spans) if names[a:b] == names[c:d])
        moved = sum(abs(cut - was) for cut, was in zip(cuts, printed, strict=True))
        return sum(score(i, a, b) for i, (a, b) in enumerate(spans)) + 2 * twins - stiffness * moved

    partial: list[tuple[int, ...]] = [(0,)]
    for index, was in enumerate(printed[1:]):
        near = range(max(1, was - _REACH), min(count, was + _REACH + 1))
        partial = [(*cuts, c) for cuts in partial for c in near if score(index, cuts[-1], c) >= 0]
    best = max(partial, key=total, default=None)
    if best is None or total(best) < -500:
        layout.scrambled = True
        return
    dealt = dict(_segments(groups, list(best)))
    # The first heading may also reach back over letters that belong to no group.
    usual = [votes[parents[0].label.part, name] > 1 for name in names[: len(dealt[parents[0]])]]
    loose = usual.index(True) if parents[0].label.part and True in usual else 0
    yield from _install(layout, groups, dealt, loose if loose > 1 else 0)


def _install(
    layout: Layout, groups: _Groups, dealt: dict[Heading, list[Leaf]], loose: int
) -> Iterator[tuple[Slot, str]]:
    paths: list[list[Heading]] = []
    group: list[Heading] = []
    repeated = Counter(top.label.quantity for top in groups.bare)
    for top in groups.tops:
        if top in dealt:
            paths += [[top, *leaf] for leaf in dealt[top]]
            group = [top]
        else:
            # A mass that is printed after each group belongs to that group.
            paths.append([*group, top] if repeated[top.label.quantity] > 1 else [top])
    paths[:loose] = [path[1:] for path in paths[:loose]]
    placed = dict(zip(groups.columns, paths, strict=True))
    moved = [path for col, path in placed.items() if path != layout.paths[col]]
    if moved:
        layout.paths |= placed
        yield (
            moved[0][0].slot,
            "The group headings do not match their columns; the letters are dealt out to them in "
            "order, as in the catalog's other tables.",
        )


def _words(layout: Layout) -> set[str]:
    labels = [heading.label for row in layout.head for heading in row]
    return {name for a in labels for name in (a.symbol, a.quantity, a.bound, *a.keys) if name}


def _kinds(layout: Layout) -> list[bool]:
    """For each column, whether it is mostly figures."""
    columns = [[row[col] for row in layout.body if col in row] for col in layout.occupied]
    return [sum(s.value.kind != "text" for s in slots) * 2 > len(slots) for slots in columns]


def borrow_header(table: Grouped) -> Iterator[tuple[Slot, str]]:
    """A jumbled header is replaced by a sibling's that has the same words and column types."""
    layout = table.layout
    sound = [other for other in table.siblings if not other.scrambled] if layout.scrambled else []
    for other in sound:
        if _words(other) == _words(layout) and _kinds(other) == _kinds(layout):
            pairs = zip(layout.occupied, other.occupied, strict=True)
            layout.paths |= {own: other.paths[theirs] for own, theirs in pairs}
            layout.scrambled = False
            yield (
                layout.head[0][0].slot,
                "The header is jumbled; it is read like that of a table with the same labels.",
            )
            return
