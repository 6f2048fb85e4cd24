"""Single cells and rows out of place, which show before a table's header or shape is known.

One such row can pass for a header, or make a column of its own, and so spoil the whole table. Each
rule wants the row to be the only one of its kind, as damage is and a table's style is not.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from pipeline.interpret.table.grid import Log, Row, Slot
from pipeline.interpret.text.model_codes import code_shape

_FEWEST_ROWS = 4
_MERGED = 0.2

Mend = tuple[str, Slot, str]


def put_back_strays(rows: list[Row], log: Log) -> None:
    """Mend the rows, in place, of a format that does not state its cells."""
    filled = [row for row in rows if row]
    # The rules look for the keys in the second column, and a blank one is closed later anyway.
    if any(0 in row for row in filled) and not any(1 in row for row in filled):
        for row in filled:
            _move_left(row)
    for rule in RULES if len(filled) >= _FEWEST_ROWS else ():
        for check_name, slot, message in rule(filled):
            log.repair(check_name, slot, message)


def row_past_the_edge(rows: list[Row]) -> Iterator[Mend]:
    """A row that alone ends a column beyond the rest, and is like the others if moved back."""
    edge = max(map(max, rows))
    beyond = [row for row in rows if edge in row]
    row = beyond[0]
    if len(beyond) > 1 or row is rows[0] or 0 in row or len(row) < 2:
        return
    moved = {col - 1: slot for col, slot in row.items()}
    others = [_kinds(other) for other in rows if other is not row]
    seen = set().union(*others)
    by_kinds = _kinds(moved) <= seen and len(_kinds(row) - seen) > 1
    if _kinds(moved) in others or by_kinds:
        yield _put_back(row)


def label_among_values(rows: list[Row]) -> Iterator[Mend]:
    """The one row with no label, whose second cell is built like the labels and like no value."""
    bare = [row for row in rows[1:] if 0 not in row and 1 in row]
    shapes = Counter(code_shape(row[0].text) for row in rows if 0 in row)
    seconds = Counter(code_shape(row[1].text) for row in rows if 1 in row)
    for row in bare:
        shape = code_shape(row[1].text)
        if not ({"A", "9"} <= set(shape) and seconds[shape] == 1 and shapes[shape]):
            continue
        is_longest = all(max(row) > max(other) for other in rows if other is not row)
        if is_longest or 2 * shapes[shape] > len(rows):
            yield _put_back(row)


def key_among_labels(rows: list[Row]) -> Iterator[Mend]:
    """A row of one cell, in the first column, that holds what other rows have in the second."""
    lone = [row for row in rows if list(row) == [0] and row[0].value.numbers]
    seconds = {row[1].text for row in rows if list(row) == [1]}
    if len(lone) == 1 and lone[0][0].text in seconds:
        lone[0][1] = lone[0].pop(0)
        yield "slid_row", lone[0][1], "The row slid 1 to the left; it is put back among its like."


def doubled_label(rows: list[Row]) -> Iterator[Mend]:
    """A merged label again: further down in its own rows, or just after the next label."""
    labelled = [at for at, row in enumerate(rows) if 0 in row]
    # The doubled label itself stands in one of the merged rows.
    if len(rows) - len(labelled) < max(1, _MERGED * len(rows) - 1):
        return
    texts = [rows[at][0].text for at in labelled]
    first = {text: turn for turn, text in reversed(list(enumerate(texts)))}
    again = [turn for turn, text in enumerate(texts) if first[text] != turn]
    if len(again) != 1:
        return
    turn, at = again[0], labelled[again[0]]
    since = turn - first[texts[turn]]
    follows_next = (
        since == 2 and labelled[turn - 1] == at - 1 and any(map(str.isdigit, texts[turn]))
    )
    # Beside a sequence of figures, `row_labels` knows better where a label belongs.
    has_sequence = 2 * sum(1 in row and bool(row[1].value.numbers) for row in rows) > len(rows)
    in_own_rows = since == 1 and not has_sequence and any(map(str.isalnum, texts[turn]))
    if (in_own_rows or follows_next) and _goes_on(rows, at):
        slot = rows[at].pop(0)
        yield "label_drift", slot, f"The label {slot.text} is doubled; it is passed over."


def label_of_another_kind(rows: list[Row]) -> Iterator[Mend]:
    """The one label that is built unlike the others, in a row that lacks their merged values."""
    labelled = [at for at, row in enumerate(rows) if 0 in row and re.search(r"\d", row[0].text)]
    shapes = Counter(code_shape(rows[at][0].text) for at in labelled)
    if len(shapes) != 2 or sorted(shapes.values())[0] > 1 or len(labelled) < _FEWEST_ROWS:
        return
    at = min(labelled, key=lambda each: shapes[code_shape(rows[each][0].text)])
    beside = set.intersection(*(set(rows[other]) for other in labelled if other != at))
    if at > labelled[0] and len(beside - set(rows[at])) > 1 and _goes_on(rows, at):
        slot = rows[at].pop(0)
        yield "label_drift", slot, f"{slot.text} strayed among the labels; it is passed over."


RULES = (
    row_past_the_edge,
    label_among_values,
    key_among_labels,
    doubled_label,
    label_of_another_kind,
)


def _move_left(row: Row) -> None:
    """Move each cell past the first column one to the left."""
    moved = {col - (col > 0): slot for col, slot in row.items()}
    row.clear()
    row |= moved


def _put_back(row: Row) -> Mend:
    _move_left(row)
    return "slid_row", row[min(row)], "The row slid 1 to the right; it is put back."


def _kinds(row: Row) -> set[tuple[int, bool]]:
    return {(col, slot.value.kind == "text") for col, slot in row.items()}


def _goes_on(rows: list[Row], at: int) -> bool:
    """Whether a row, but for its label, is one that goes on with a group and starts none."""
    row, above = rows[at], rows[at - 1]
    unlabelled = {col for other in rows if 0 not in other for col in other}
    numbers = [other[1].number if 1 in other else None for other in rows]
    rises = sum((b > a) - (b < a) for a, b in pairwise(numbers) if a and b) >= 0
    own, before = (each[1].number if 1 in each else None for each in (row, above))
    restarts = (
        own is not None and before is not None and (own <= before if rises else own >= before)
    )
    return len(row) > 1 and set(row) - {0} <= unlabelled and not restarts
