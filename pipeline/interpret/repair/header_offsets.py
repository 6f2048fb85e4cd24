"""Repair of a header that stands a column or two to the side of its body."""

from bisect import bisect_left
from collections import Counter

from pipeline.interpret.table.grid import Log, Row

_SOLID = 0.3
"""The share of the rows that fill a true column; fewer are rows that slid."""


def aligned(head: list[Row], body: list[Row], log: Log) -> tuple[list[Row], list[Row]]:
    """Header and body in step, for a format that does not state its cells.

    They are out of step if one runs on past the other's end, and has an empty column to spare.
    """
    filled = Counter(col for row in body for col in row)
    named = {col for row in head for col in row}
    rows = sum(map(bool, body))
    solid = {col for col, count in filled.items() if count > _SOLID * rows}
    # A column of merged values is filled in the first row at least.
    solid |= set(next((row for row in body if row), {}))
    if not named or not solid or rows < 2:
        return head, body
    used = named | set(filled)
    if blank := [col for col in range(min(used), max(used)) if col not in used]:
        return aligned(_closed(head, blank), _closed(body, blank), log)

    first = next(slot for row in head for slot in row.values())
    unnamed, empty = sorted(solid - named), sorted(named - set(filled))
    before_end = [col for col in empty if col < max(solid)]
    beyond = max(solid) - max(named)
    if 0 < beyond == len(before_end) - 1 and before_end[:2] == [1, 2]:
        # The second column may hold only the name of the figures beside it.
        before_end = before_end[1:]
    if 0 < len(before_end) <= beyond:
        log.repair("slid_header", first, "The body has an empty column too many; it is closed.")
        return head, _closed(body, before_end)
    if unnamed and len(unnamed) == max(named) - max(filled) and not before_end:
        log.repair("slid_header", first, "The header has an empty column too many; it is closed.")
        return _closed(head, unnamed), body
    return _with_last_row_moved(head, unnamed, empty, max(solid), log), body


def _closed(rows: list[Row], columns: list[int]) -> list[Row]:
    """The rows without some empty columns."""
    return [{col - bisect_left(columns, col): slot for col, slot in row.items()} for row in rows]


def _with_last_row_moved(
    head: list[Row], unnamed: list[int], empty: list[int], end: int, log: Log
) -> list[Row]:
    """A row of figures that heads all columns but the last, and a key column too, slid left."""
    *upper, last = [row for row in head if row]
    above = {col for row in upper for col in row}
    is_run = len(last) > 2 and list(last) == list(range(end - len(last), end))
    over_key = min(last) in above and (min(last) + 1 in above or min(last) == max(above))
    if not (unnamed == [end] and not empty and is_run and over_key):
        return head
    log.repair("slid_header", last[min(last)], "This header row slid left; it is put back.")
    return [*upper, {col + 1: slot for col, slot in last.items()}]
