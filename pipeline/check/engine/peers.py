"""What to expect of a reducer's figure, from the same figure of the reducers nearest to it."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from pipeline.check.engine.relations import middle, scatter_of

LEAST_PEERS = 3
_REACH = 3


def nearest(members: Sequence[int], values: Sequence[float | None]) -> dict[int, list[float]]:
    """For each member of a sequence, the values of those around it that have one."""
    known = [value for at in members if (value := values[at]) is not None]
    found = {}
    passed = 0
    for at in members:
        after = passed + (values[at] is not None)
        found[at] = known[max(passed - _REACH, 0) : passed] + known[after : after + _REACH]
        passed = after
    return found


def expectations(
    places: Sequence[tuple[Hashable, Hashable]], values: Sequence[float | None]
) -> list[float | None]:
    """For each (size, ratio), in order, the median value of its peers, never counting its own.

    Peers are of the same size, of the same ratio, or both, whichever foretells this table best.
    """
    by_size, by_ratio = (_along([place[n] for place in places], values) for n in (0, 1))
    everyone = nearest(range(len(places)), values)
    both: list[float | None] = []
    for at in range(len(places)):
        peers = by_size[at] + by_ratio[at]
        peers = peers if len(peers) >= LEAST_PEERS else everyone[at]
        both.append(middle(peers) if len(peers) >= LEAST_PEERS else None)
    choices = [both] + [
        [middle(one[at]) if len(one[at]) >= LEAST_PEERS else both[at] for at in range(len(places))]
        for one in (by_size, by_ratio)
    ]
    return min(choices, key=lambda choice: scatter_of(misses(values, choice), 0.8))


def misses(values: Sequence[float | None], expected: Sequence[float | None]) -> list[float]:
    """How far each value is from what was expected of it, where there are both."""
    pairs = zip(values, expected, strict=True)
    return [value - guess for value, guess in pairs if value is not None and guess is not None]


def _along(labels: Sequence[Hashable], values: Sequence[float | None]) -> dict[int, list[float]]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for at, label in enumerate(labels):
        groups[label].append(at)
    found: dict[int, list[float]] = {}
    for members in groups.values():
        found |= nearest(members, values)
    return found
