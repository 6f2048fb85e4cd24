"""A data sheet: label, value, and perhaps symbol, unit and remark. Each row stands alone."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipeline.interpret.labels.label import NO_UNIT, Label, by_formula
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.table.grid import Record, Row, Slot
from pipeline.interpret.table.titles import product_named
from pipeline.interpret.text.model_codes import as_models, models_in
from pipeline.read.document import Table

_FIGURE = re.compile(r"(?:[≤<≥>~≈φ±-]|[<>]=|max\.?|approx\.?|ca\.?|i ?=|до|约|約)? ?\.?\d", re.I)
_WIDEST = 12
_RUN = 3
"""More figures than this after one label are those of several products."""


@dataclass(frozen=True)
class Pair:
    """The columns of one run of labels, of what stands with them, and of their values."""

    labels: tuple[int, ...]
    value: int
    end: int


def split_sheet(
    table: Table, rows: list[Row], labeller: Labeller, by_titles: bool
) -> list[tuple[Table, list[Row]]]:
    """If the table is a data sheet, its sections: rows of labels, with the value in column 0.

    A row with one cell is a title. If `by_titles`, one that names a product or a model opens a
    section. So does a model that is named again. Pairs that stand side by side are read in turn.
    """
    pairs = _pairs([row for row in rows if len(row) > 1], labeller)
    sections: list[list[Row]] = []
    for pair in pairs:
        sections.append([])
        for row in (_row(row, pair, labeller) for row in rows):
            if row and (by_titles or 0 in row) and _opens_section(row, sections[-1], labeller):
                sections.append([])
            sections[-1] += [row] if row else []
    sections = [section for section in sections if section]
    owner = {
        slot.cell: at for at, part in enumerate(sections) for row in part for slot in row.values()
    }
    parts = []
    for at, section in enumerate(sections):
        cells = tuple(cell for cell in table.cells if owner.get(cell, 0) == at)
        lines = [cell.line for cell in cells] or [table.first_line]
        first = min(lines) if at else table.first_line
        part = replace(table, cells=cells, first_line=first, last_line=max(lines))
        parts.append((replace(part, above=()) if at else part, section))
    return parts


def _pairs(rows: list[Row], labeller: Labeller) -> list[Pair]:
    """Each column of labels must have one column of figures to its right, and no more."""
    columns = sorted({col for row in rows for col in row})
    if not rows or len(columns) > _WIDEST:
        return []
    named = {col: _names(rows, col, labeller) for col in columns}
    starts = [col for col in columns if len(named[col]) > 1]
    starts = [
        c for c in starts if c == starts[0] or _figures(rows, range(starts[starts.index(c) - 1], c))
    ]
    starts = starts or [col for col in columns[:1] if _lists_measures(rows, col, labeller)]
    pairs: list[Pair] = []
    for start, end in zip(starts, [*starts[1:], columns[-1] + 1], strict=False):
        first = pairs[-1].value + 1 if pairs else columns[0]
        own = [row for row in rows if start in row]
        telling = [row for row in own if _is_named(labeller(row[start].text))] or own
        figures = _figures(telling, range(start + 1, end))
        figured = [
            c
            for c, count in figures.items()
            if (
                2 * count > max(figures.values())
                or as_models(rows[0][c].text if c in rows[0] else "")
            )
            and not _is_remark(own, c, labeller)
        ]
        is_wide = sum(len(_figures([row], range(start + 1, end))) > _RUN for row in telling) > 1
        if is_wide or len(figured) != 1 or _has_keys(rows, range(first, start), own, labeller):
            return []
        if 3 * sum(start not in row and figured[0] in row for row in rows) > len(rows):
            return []
        groups = [c for c in columns if first <= c < start and not pairs and not _figures(own, [c])]
        pairs.append(Pair((*groups, *range(start, figured[0])), figured[0], end))
    return pairs


def _is_named(label: Label) -> bool:
    label = by_formula(label) if label.unit else label
    return bool(label.quantity or set(label.keys) & {"ratio", "input_rpm", "output_rpm"})


def _names(rows: list[Row], col: int, labeller: Labeller) -> set[object]:
    """The quantities that a column's cells name, where a figure follows in the same row."""
    slots = (
        row[col] for row in rows if col in row and _figures([row], range(col + 1, max(row) + 1))
    )
    labels = (
        labeller(slot.text) for slot in slots if slot.value.kind == "text" and len(slot.text) < 160
    )
    return {
        (a.quantity, a.keys, a.formula)
        for a in labels
        if _is_named(a) and not _FIGURE.match(a.text[:1] * (len(a.text) < 12))
    }


def _lists_measures(rows: list[Row], col: int, labeller: Labeller) -> bool:
    """With no known label, a sheet still shows by its words and by the units of its figures."""
    labels = [row[col].text for row in rows if col in row]
    is_words = all(re.search(r"[^\W\d]{2}", text) and not as_models(text) for text in labels)
    units = {
        unit.kind
        for row in rows
        for slot in row.values()
        if (
            unit := slot.value.unit
            or (labeller(slot.text).unit if slot.value.kind == "text" else None)
        )
    }
    has_name = len(_names(rows, col, labeller)) == 1 and max(map(len, rows)) == 2
    is_keyed = bool(set(labeller(labels[0]).keys) - {"item", "model", "ratio"}) if labels else True
    return is_words and not is_keyed and (len(units) > 1 or has_name)


def _figures(rows: list[Row], columns: range | list[int]) -> Counter[int]:
    return Counter(c for row in rows for c in columns if c in row and _FIGURE.match(row[c].text))


def _is_remark(rows: list[Row], col: int, labeller: Labeller) -> bool:
    return col in rows[0] and labeller(rows[0][col].text).keys == ("aside",)


def _has_keys(rows: list[Row], columns: range, own: list[Row], labeller: Labeller) -> bool:
    """A size or a speed to the left of the labels makes it a grid. A row's number does not."""
    heads = (labeller(rows[0][col].text) for col in columns if col in rows[0])
    return any(set(label.keys) - {"item", "motor_kw"} or label.given for label in heads)


def _row(row: Row, pair: Pair, labeller: Labeller) -> Row:
    """The value in column 0, and after it the labels, with a unit that follows the value."""
    labels = [row[col] for col in pair.labels if col in row]
    after = [row[col] for col in range(pair.value + 1, pair.end) if col in row]
    units = [slot for slot in after[:1] if _is_unit(slot, labeller)]
    value = row.get(pair.value)
    if value is None:
        return {1: labels[-1]} if len(labels) == 1 and not after else {}
    slots = [slot for slot in (*labels, *units) if not NO_UNIT.fullmatch(slot.text)]
    return {0: value} | dict(enumerate(slots, start=1)) if slots else {1: value}


def _is_unit(slot: Slot, labeller: Labeller) -> bool:
    """A short text after a figure is its unit, known or not."""
    return labeller(slot.text).unit is not None and len(slot.text) < 24


def _opens_section(row: Row, section: list[Row], labeller: Labeller) -> bool:
    if not any(0 in each for each in section):
        return False
    if 0 not in row:
        return bool(product_named(row[1].text) or models_in(row[1].text))
    key = key_of(row, labeller)
    return key is not None and any(key_of(each, labeller) == key for each in section if 0 in each)


def key_of(row: Row, labeller: Labeller) -> tuple[str, ...] | None:
    """The labels of a sheet's row, if it gives the model or the ratio."""
    labels = [labeller(slot.text) for col, slot in row.items() if col]
    worded = [label for label in labels if label.keys or label.quantity or label.unknown]
    is_key = worded and worded[-1].keys in (("model",), ("ratio",)) and not worded[-1].unknown
    has_digit = 0 in row and re.search(r"\d", row[0].text)
    return (*worded[-1].keys, worded[-1].text) if is_key and has_digit else None


def read_sheet(rows: list[Row], labeller: Labeller) -> Iterator[Record]:
    """A record for each row. Over the values, a model's name heads them like any label."""
    for row in (row for row in rows if 0 in row):
        labels = [labeller(slot.text) for col, slot in row.items() if col]
        # Between a label and its value, a short text that is not known is a symbol.
        labels = [a for at, a in enumerate(labels) if not (at and _is_symbol(a, labels[at - 1]))]
        if not any(label.quantity for label in labels):
            labels = [by_formula(label) for label in labels]
        if all(label.keys == ("item",) for label in labels[:1]) and as_models(row[0].text):
            labels = [Label(labels[0].text, keys=("model",))]
        yield Record({}, {0: row[0]}, labels)


def _is_symbol(label: Label, before: Label) -> bool:
    if before.keys == ("ratio",) and len(label.text) == 1:
        return True  # A ratio has no unit, so `N` is no newton.
    is_short = " " not in label.text and not re.search(r"[a-z]{5}$|^[a-z]{5}", label.text)
    return is_short and _is_named(before) and not (label.unit or label.formula or label.conditions)
