"""Rules for header rows that slid against each other."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from pipeline.interpret.table.grid import Slot
from pipeline.interpret.table.header import Heading


@dataclass
class Tier:
    """A header row, the rows `above` it, and the columns that the body fills."""

    above: list[list[Heading]]
    row: list[Heading]
    occupied: set[int]


def repeat_under_parents(tier: Tier) -> Iterator[tuple[Slot, str]]:
    """Labels that repeat under each parent (50 Hz, 60 Hz) are laid out again from the parents."""
    for upper in tier.above:
        yield from _retile(upper, tier.row, tier.occupied)


def _members(row: list[Heading]) -> list[Heading]:
    return [h for h in row if h.label.given or h.label.conditions]


def _retile(
    upper: list[Heading], row: list[Heading], occupied: set[int]
) -> Iterator[tuple[Slot, str]]:
    parents = [h for h in upper if h.label.given]
    children = [h for h in row if h.label.given]
    cycle = list({h.slot.text: h for h in reversed(children)}.values())
    cycle.sort(key=lambda heading: heading.start)
    width = len(cycle)
    following = {a: b.start for a, b in pairwise(upper)}
    if width < 2 or len(parents) < 2 or len(children) > width * len(parents):
        return
    if any(following[p] - p.start != width for p in parents if p in following):
        return
    if any(h.slot.text != cycle[i % width].slot.text for i, h in enumerate(children)):
        return
    places = [parent.start + i for parent in parents for i in range(width)]
    printed = [heading.start for heading in children]
    if places == printed or (
        len(printed) == len(places)
        and set(printed) - set(places) <= occupied
        and not set(places) <= occupied
    ):
        return
    shift = children[0].start - places[0]
    others = [h for h in row if not h.label.given]
    for heading in others:
        heading.start -= shift if heading.start >= places[0] else 0
    tiles = [replace(cycle[i % width], start=place) for i, place in enumerate(places)]
    row[:] = sorted([*others, *tiles], key=lambda heading: heading.start)
    names = ", ".join(h.slot.text for h in cycle)
    yield cycle[0].slot, f"The labels {names} are put under each heading above them."


def follow_restarts(tier: Tier) -> Iterator[tuple[Slot, str]]:
    """Parents begin where the sequence of labels under them starts again."""
    parents, children = _members(tier.above[-1]), _members(tier.row)
    if len(parents) < 2 or len(children) <= len(parents):
        return
    starts = [children[0].start]
    seen: set[str] = set()
    for previous, child in pairwise(children):
        seen.add(previous.slot.text)
        a, b = previous.slot.number, child.slot.number
        if (b <= a and _rising(children)) if a and b else child.slot.text in seen:
            starts.append(child.start)
            seen = set()
    printed = [parent.start for parent in parents]
    if len(starts) < 2 or set(starts) <= set(printed):
        return
    shift = starts[0] - printed[0]
    places = starts if len(starts) == len(parents) else [start + shift for start in printed]
    if not set(starts) <= set(places):
        return
    for upper in tier.above[:-1]:
        for heading in upper:
            heading.start += shift if heading.start == printed[0] else 0
    for parent, place in zip(parents, places, strict=True):
        parent.start = place
    yield parents[0].slot, "This header row is moved to where the labels under it start again."


def _rising(children: list[Heading]) -> bool:
    steps = [(b.slot.number or 0) > (a.slot.number or 0) for a, b in pairwise(children)]
    return sum(steps) * 2 >= len(steps)
