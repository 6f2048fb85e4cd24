"""The body of a table with models across the columns and a quantity on each row, to records."""

import re
from itertools import groupby, pairwise

from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label, by_formula
from pipeline.interpret.table.grid import Record, Row, Slot
from pipeline.interpret.table.layout import Layout

_ILLEGIBLE = "\ufffd"
"""What a picture gives for a symbol that it cannot read. After a label in words, none is needed."""


def runs_across(layout: Layout) -> bool:
    """Whether the rows carry nothing but labels, and the columns are models."""
    keys = set(layout.across)
    return set(layout.stubs.values()) == {"item"} and bool(keys) and "input_rpm" not in keys


def read_across(layout: Layout) -> list[Record]:
    """Deal each row's values out to the columns, or to the groups of columns, of the header."""
    columns = [col for col, path in layout.paths.items() if any(h.label.given for h in path)]
    groups = [list(g) for _, g in groupby(columns, lambda col: _outer(layout, col))]
    rows = [_split(layout, row, columns) for row in layout.body if row]
    offset = any(len(values) == len(columns) and list(values) != columns for _, values in rows)
    records: list[Record] = []
    labels: list[Label] = []
    places: dict[int, list[int]] = {}
    for own, values in rows:
        named = any(map(_names_its_row, own))
        labels = (
            own if named else [a for a in labels if not (own and (a.forms or a.conditions))] + own
        )
        if not values:
            continue
        if not named and not own and set(values) <= set(places):
            dealt: dict[int, list[int]] | None = {col: places[col] for col in values}
        else:
            dealt = _deal(layout, values, columns, groups, offset, labels)
        if dealt is None:
            why = (
                f"The row fills {len(values)} of its {len(columns)} columns, and the spans of its "
                "merged cells are lost."
            )
            layout.log.withhold(values.values(), why, each=_is_key_figure(labels))
            continue
        places = dealt if named else places
        records.append(Record({}, {c: values[col] for col in dealt for c in dealt[col]}, labels))
    return records


def _names_its_row(label: Label) -> bool:
    """Other labels only add a unit or a condition to those of the row before."""
    is_key = bool(set(label.keys) - {"item", "aside"})
    return bool(label.quantity or is_key or _is_letter(label) or label.unknown)


def _is_letter(label: Label) -> bool:
    """`lbm` alone on a row is the unit of the row before, and no letter of a drawing."""
    return label.is_letter and not (label.unit and len(label.text) > 2)


def _outer(layout: Layout, col: int) -> object:
    given = [heading for heading in layout.paths[col] if heading.label.given]
    return given[0] if len(given) > 1 else None


def _quantity(labels: list[Label]) -> lexicon.Quantity | None:
    return next((lexicon.quantities()[a.quantity] for a in labels if a.quantity), None)


def _is_key_figure(labels: list[Label]) -> bool:
    quantity = _quantity(labels)
    return quantity is not None and quantity.table == "reducers"


def _split(layout: Layout, row: Row, columns: list[int]) -> tuple[list[Label], Row]:
    """A row's labels, and its values with any stated span expanded."""
    labels: list[Label] = []
    values: Row = {}
    for col, slot in row.items():
        label = layout.labeller(slot.text)
        is_unit = label.unit is not None and (label.symbol is None or col not in columns)
        stub = col in layout.stubs and (col not in columns or col == 0)
        if stub and labels and slot.text == _ILLEGIBLE and _quantity(labels):
            continue
        if slot.value.kind == "text" and (
            is_unit or (not values and (stub or _is_stray_label(label)))
        ):
            labels.append(label if layout.context.quantity else by_formula(label))
        elif not (slot.value.mark and col < columns[0]):
            values |= dict.fromkeys(range(col, col + slot.cell.col_span), slot)
    return labels, values


def _is_stray_label(label: Label) -> bool:
    """Words in a column of values are a label that slid there, unless they hold a limit."""
    return label.is_words and not re.search(r"[≤≥<>] ?\d", label.text)


def _deal(
    layout: Layout,
    values: Row,
    columns: list[int],
    groups: list[list[int]],
    offset: bool,
    labels: list[Label],
) -> dict[int, list[int]] | None:
    """The header columns of each value, by its printed column; None if that is in doubt."""
    printed = list(values)
    first: Slot = values[printed[0]]
    if len(printed) == len(columns):
        if printed != columns:
            layout.log.repair(
                "slid_row",
                first,
                "The row is offset from the header; its values are taken in order.",
            )
        return {col: [own] for col, own in zip(printed, columns, strict=True)}
    quantity = _quantity(labels)
    merges = not layout.exact_spans and quantity is not None
    if merges and len(printed) == len(groups):
        steps = {b - a for a, b in pairwise(printed)}
        at_starts = printed == [group[0] for group in groups]
        if at_starts or (offset and len(steps) == 1 and steps != {1}):
            layout.log.repair("merged_value", first, "Each value is read as merged over its size.")
            return dict(zip(printed, groups, strict=True))
    is_one = len({id(slot) for slot in values.values()}) == 1 and set(printed) < set(columns)
    is_centred = is_one and first.cell.box and printed[0] + printed[-1] == columns[0] + columns[-1]
    is_one_size = len(groups) == 1 and "size" not in layout.paths[columns[0]][-1].label.given
    if merges and is_centred and is_one_size and quantity and quantity.name not in RATED:
        layout.log.repair("merged_value", first, "The value is centred over all the ratios.")
        return {printed[0]: columns}
    if offset or not set(printed) <= set(columns):
        return None
    return {col: [col] for col in printed}
