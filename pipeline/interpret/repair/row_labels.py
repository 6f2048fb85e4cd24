"""Repair of labels that drifted inside their merged cell, or were lost from it."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise

from pipeline.interpret.table.grid import Log, Row, Slot

Lookup = Callable[[str | None, str | None], list[str]]
"""The labels that the other tables have between two labels, exclusive."""

Groups = list[tuple[str, set[float | str | None]]]
"""The labels of a table, each with the sequence that stands beside it."""


def restarts(inner: list[float | str | None]) -> list[int]:
    """The rows at which a sequence starts again, the first included.

    A step back is a restart only if a value then repeats: a mistyped ratio is none, nor is the
    step from a one-stage to a two-stage range.
    """
    present = [(index, value) for index, value in enumerate(inner) if value is not None]
    numbers = [value for _, value in present if isinstance(value, float)]
    steps = [1 if b > a else -1 for a, b in pairwise(numbers) if a != b]
    # In runs of two there are as many steps back as forward, and then the first one shows the way.
    rising = (sum(steps) or next(iter(steps), 1)) > 0
    runs: list[tuple[int, set[float | str]]] = [(0, set())]
    previous = None
    for index, value in present:
        if isinstance(value, float) and isinstance(previous, float):
            steps_back = value <= previous if rising else value >= previous
        else:
            steps_back = value in runs[-1][1]
        if steps_back:
            runs.append((index, set()))
        runs[-1][1].add(value)
        previous = value
    starts, group = [0], runs[0][1]
    for index, values in runs[1:]:
        if values & group:
            starts.append(index)
            group = set()
        group |= values
    return _without_slips(starts, inner)


def _without_slips(starts: list[int], inner: list[float | str | None]) -> list[int]:
    """Two runs are one if, but for one mistyped value, they make up a run beside them."""
    edges = [*starts, len(inner)]
    kept = [0]
    for i in range(1, len(starts)):
        joined = inner[kept[-1] : edges[i + 1]]
        before = inner[kept[-2] : kept[-1]] if len(kept) > 1 else []
        after = inner[edges[i + 1] : edges[i + 2]] if i + 2 < len(edges) else []
        is_slip = len(joined) > 3 and any(
            len(run) == len(joined) and sum(a != b for a, b in zip(run, joined, strict=True)) == 1
            for run in (before, after)
        )
        if not is_slip:
            kept.append(starts[i])
    return kept


def place_labels(
    rows: list[Row],
    col: int,
    inner: list[float | str | None],
    log: Log,
    lookup: Lookup,
    facing: Groups,
) -> list[tuple[str, Slot | None] | None]:
    """The label of each row in a merged column, or None where it cannot be known.

    `facing` holds the groups of a table that this one continues.
    """
    printed = [(index, row[col]) for index, row in enumerate(rows) if col in row]
    starts = restarts(inner)
    at = dict(printed)
    if not printed or all(start in at for start in starts):
        strays = _strays(at, starts, inner) if printed else set()
        return _filled({i: None if i in strays else (s.text, s) for i, s in printed}, len(rows))

    labels = [b for a, b in pairwise([None, *printed]) if b and (not a or a[1].text != b[1].text)]
    surplus = labels[len(starts) :]
    placed: dict[int, tuple[str, Slot | None] | None] = {}
    # A label too many is passed over only if the last group has no rows to spare for it.
    *lengths, last = (end - start for start, end in pairwise([*starts, len(rows)]))
    is_spare = last <= max(lengths, default=0) and all(i >= starts[-1] for i, _ in surplus)
    if len(labels) >= len(starts) and (is_spare or not surplus):
        if _each_is_near(labels, starts):
            _move(rows, col, dict(zip(starts, labels, strict=False)), printed, log)
            placed = {s: (slot.text, slot) for s, (_, slot) in zip(starts, labels, strict=False)}
    elif set(at) <= set(starts):
        placed = {start: (at[start].text, at[start]) if start in at else None for start in starts}
        _recover(rows, placed, log, lookup, _matching(facing, starts, inner, at))
    if not placed:
        placed = dict.fromkeys(starts)
        if 0 in at:
            placed[0] = (at[0].text, at[0])
    return _filled(placed, len(rows))


def _filled(
    placed: dict[int, tuple[str, Slot | None] | None], count: int
) -> list[tuple[str, Slot | None] | None]:
    result, current = [], None
    for index in range(count):
        current = placed.get(index, current)
        result.append(current)
    return result


def _strays(at: dict[int, Slot], starts: list[int], inner: list[float | str | None]) -> set[int]:
    """The one label that cuts a sequence in two, where another group has that sequence whole.

    Or the only label that comes again after others, if it stands within a sequence.
    """
    first = {slot.text: i for i, slot in reversed(at.items())}
    again = [b for a, b in pairwise(at) if first[at[b].text] < b and at[a].text != at[b].text]
    if len(again) == 1 and again[0] not in starts and len(starts) > 2:
        return set(again)
    runs = [(tuple(inner[a:b]), a, b) for a, b in pairwise([*starts, len(inner)])]
    cuts = {
        a: [i for i in range(a + 1, b) if i in at and at[i].text != at[a].text] for _, a, b in runs
    }
    whole = {run for run, start, _ in runs if not cuts[start]}
    cut = [cuts[start] for run, start, _ in runs if cuts[start] and run in whole]
    return set(cut[0]) if len(cut) == 1 == len(cut[0]) else set()


def _each_is_near(labels: list[tuple[int, Slot]], starts: list[int]) -> bool:
    """A label drifts by two groups at most."""
    groups = [bisect_right(starts, index) - 1 for index, _ in labels[: len(starts)]]
    return all(abs(group - own) <= 2 for own, group in enumerate(groups))


def _move(
    rows: list[Row],
    col: int,
    targets: dict[int, tuple[int, Slot]],
    printed: list[tuple[int, Slot]],
    log: Log,
) -> None:
    """Move the labels to their groups, with the merged values that drifted along."""
    labelled = {index for index, _ in printed}
    columns = {c for index in labelled for c in rows[index]}
    filled = {c: {i for i, row in enumerate(rows) if c in row} for c in columns}
    # A doubled label may stand without them.
    passed = labelled - {index for index, _ in targets.values()}
    carried = [c for c in columns if labelled - passed <= filled[c] <= labelled]
    taken = {i: {c: rows[i].pop(c) for c in carried if c in rows[i]} for i in labelled}
    for start, (index, slot) in targets.items():
        rows[start] |= taken.pop(index)
        if index != start:
            log.repair(
                "label_drift",
                slot,
                f"The label {slot.text} drifted; it is put where the sequence beside it restarts, "
                f"{abs(start - index)} {'down' if start > index else 'up'}.",
            )
    for spare in taken.values():
        log.repair(
            "label_drift",
            spare[col],
            f"The label {spare[col].text} is doubled or has no rows of its own here; it is passed "
            "over, with any merged values beside it.",
        )
        log.unassigned.update(slot.cell for c, slot in spare.items() if c != col)


def _matching(
    facing: Groups, starts: list[int], inner: list[float | str | None], at: dict[int, Slot]
) -> list[str] | None:
    """The facing table's labels, if its first groups are this table's, give or take a row."""
    if len(facing) < len(starts):
        return None
    for (label, theirs), (start, end) in zip(facing, pairwise([*starts, len(inner)]), strict=False):
        own = set(inner[start:end])
        if (start in at and at[start].text != label) or 3 * len(own & theirs) < 2 * len(
            own | theirs
        ):
            return None
    return [label for label, _ in facing]


def _recover(
    rows: list[Row],
    placed: dict[int, tuple[str, Slot | None] | None],
    log: Log,
    lookup: Lookup,
    facing: list[str] | None,
) -> None:
    """Name the unlabelled groups after the facing table, or the only label that fits between."""
    starts = list(placed)
    texts = [label[0] if label else None for label in placed.values()]
    for i, start in enumerate(starts):
        if texts[i] is not None:
            continue
        before = texts[i - 1] if i else None
        after = texts[i + 1] if i + 1 < len(texts) else None
        options = [facing[i]] if facing else lookup(before, after) if before else []
        if len(options) == 1:
            placed[start] = (options[0], None)
            log.repair(
                "lost_label",
                next(iter(rows[start].values())),
                f"The sequence restarts with no label; by the other tables it is {options[0]}.",
            )
