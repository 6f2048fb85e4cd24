"""The body of a table whose keys run down the rows, to records."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.labels.label import Label, by_formula
from pipeline.interpret.repair import merged_cells, row_labels, shifted_rows
from pipeline.interpret.repair.stacked_models import divide_models
from pipeline.interpret.table.grid import Record, Row, Slot
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.model_codes import as_models
from pipeline.interpret.text.ratios import parse_ratios

_SPAN = 50


def read_down(layout: Layout, reader: KeyReader, facing: list[Record]) -> list[Record]:
    """Repair the rows and give each its keys. `facing` are the records of a table it continues."""
    merged_cells.expand_spans(layout)
    rows = [row for row in layout.body if row]
    column_sizes = _take_new_sizes(layout, rows)
    by_code = "code" in layout.stubs.values()
    if not by_code:
        shifted_rows.repair_slides(layout, rows)
    filled = Counter(col for row in rows for col in row)
    columns = [c for c, key in layout.stubs.items() if key != "aside"]
    # A size that is repeated on each row is no finer for that.
    repeated = {c for c in columns if layout.stubs[c] == "size" and filled[c] == len(rows)}
    changes = {c: len(list(groupby(row[c].text for row in rows))) for c in repeated}
    columns.sort(key=lambda col: (changes.get(col, filled[col]), col))
    merged = [col for col in columns if filled[col] < len(rows)]

    records = [Record({}, {}, column_sizes=sizes) for sizes in column_sizes]
    lost: set[int] = set()
    # A column is put right by the one inside it, so the innermost comes first.
    placed = {
        col: _labels(layout, reader, rows, col, columns[at + 1 :] if col in merged else [], facing)
        for at, col in reversed(list(enumerate(columns)))
    }
    for col in columns:
        key = layout.stubs[col]
        for index, (record, label) in enumerate(zip(records, placed[col], strict=True)):
            if key == "ratio" and _is_for_all_ratios(layout, rows, index, col):
                continue
            if label is None:
                lost.update([index] if key != "item" else [])
            elif key == "item":
                record.labels.append(_item(layout, label[0]))
                record.key_slots |= {key: label[1]} if label[1] else {}
            else:
                _set_key(layout, record, col, *label)
    speeds = [
        c
        for c in layout.stubs
        if any("output_rpm" in h.label.keys for h in layout.paths.get(c, []))
    ]
    for index, (record, row) in enumerate(zip(records, rows, strict=True)):
        record.values = {col: slot for col, slot in row.items() if col not in layout.stubs}
        record.output_speed = next((row[col].number for col in speeds if col in row), None)
        if index in lost:
            why = "The label of this row is lost, and the other tables do not settle it."
            layout.log.withhold(record.values.values(), why)
    for index, why in (*_without_a_size(records), *_models_among_codes(layout, records)):
        lost.add(index)
        layout.log.withhold(records[index].values.values(), why)
    records = [record for index, record in enumerate(records) if index not in lost]

    if by_code:
        _drop_scrambled(layout, records)
    elif not layout.exact_spans:
        merged_cells.place_strays(layout, records)
        outer = [layout.stubs[col] for col in merged if col != columns[-1]]
        merged_cells.fill_merged(layout, records, outer)
        if repeated and not outer:
            merged_cells.fill_from_first_rows(layout, records)
    if "item" not in layout.stubs.values():
        for values in layout.withhold_overlong([record.values for record in records]):
            values.clear()
    divide_models(layout, records, reader)
    return records


def _is_for_all_ratios(layout: Layout, rows: list[Row], index: int, col: int) -> bool:
    """In a data sheet, a quantity that has no ratio beside it holds for all of them."""
    item, row = layout.column_of("item"), rows[index]
    if item is None or item > col or item not in row or col in row:
        return False
    above = rows[max(0, index - _SPAN) : index]
    return not any(col in other and _reaches(other[col], row) for other in above)


def _without_a_size(records: list[Record]) -> Iterator[tuple[int, str]]:
    """The rows that a word such as "Total" heads, among sizes that have figures."""
    sizes = [record.keys.get("size", "") for record in records]
    words = [i for i, size in enumerate(sizes) if re.fullmatch(r"\D{2,}", size)]
    for index in words if 2 * len(words) < len(records) else ():
        yield index, f"“{sizes[index]}” is a word, where the other rows have a size."


def _models_among_codes(layout: Layout, records: list[Record]) -> Iterator[tuple[int, str]]:
    """The rows that a model's name heads, among the codes of one size's drawing."""
    codes = [record.keys.get("code", "") for record in records]
    models = [i for i, code in enumerate(codes) if layout.size_pattern.fullmatch(code)]
    for index in models if 2 * len(models) < len(records) else ():
        yield index, f"“{codes[index]}” is a model, where the other rows have a code."


def _take_new_sizes(layout: Layout, rows: list[Row]) -> list[dict[int, str]]:
    """A model's name among the values heads its columns from there down. The sizes, row by row."""
    heads = {c: h for c, path in layout.paths.items() for h in path if "size" in h.label.given}
    result: list[dict[int, str]] = []
    current: dict[int, str] = {}
    for row in rows:
        for col, slot in list(row.items()):
            is_text = col in heads and col not in layout.stubs and slot.value.kind == "text"
            if is_text and (as_models(slot.text) or layout.size_pattern.fullmatch(slot.text)):
                current = current | {c: slot.text for c in heads if heads[c] is heads[col]}
                del row[col]
        result.append(current)
    return result


def _item(layout: Layout, text: str) -> Label:
    label = layout.labeller(text)
    return label if layout.context.quantity else by_formula(label)


def _set_key(layout: Layout, record: Record, col: int, text: str, slot: Slot | None) -> None:
    key = layout.stubs[col]
    units = [h.label.unit for h in layout.paths.get(col, []) if h.label.unit]
    if key == "motor_kw" and units and slot and slot.value.unit is None:
        text = f"{text} {units[-1].printed}"
    record.keys[key] = text
    if slot:
        record.key_slots[key] = slot


def _labels(
    layout: Layout,
    reader: KeyReader,
    rows: list[Row],
    col: int,
    inside: list[int],
    facing: list[Record],
) -> list[tuple[str, Slot | None] | None]:
    """The label of each row in one key column. `inside` are the finer keys, if it is merged."""
    key, inner = layout.stubs[col], next(iter(inside), None)
    if key == "item":
        return _item_labels(layout, rows, col)
    if key == "code" or (inner is None and key in ("ratio", "input_rpm")):
        return _own_labels(rows, col, key)
    sequence = [_order(row.get(inner), reader) if inner is not None else None for row in rows]
    for at in reversed(range(1, len(rows)) if len(inside) > 1 else ()):
        # A ratio that is printed again for the next speed is no restart.
        if sequence[at] == sequence[at - 1] and col not in rows[at]:
            sequence[at] = None
    beside: row_labels.Groups = []
    if inner is not None:
        beside = [
            (label, {_order(r.key_slots.get(layout.stubs[inner]), reader) for r in group})
            for label, group in groupby(facing, lambda record: record.keys.get(key))
            if label
        ]

    def between(before: str | None, after: str | None) -> list[str]:
        sizes = reader.known.sizes(layout.context.series) if key == "size" else []
        ends = [
            [f["size"] for f in reader.sizes(text)][:1] if text else [] for text in (before, after)
        ]
        if not all(end and end[0] in sizes for end in ends):
            return []
        return sizes[sizes.index(ends[0][0]) + 1 : sizes.index(ends[1][0])]

    labels = row_labels.place_labels(rows, col, sequence, layout.log, between, beside)
    if (
        inner is not None
        and facing
        and rows
        and rows[0]
        and labels[0] is None
        and key in facing[-1].keys
    ):
        # A merged cell that a page break cut has its label on the page before.
        last = _order(facing[-1].key_slots.get(layout.stubs[inner]), reader)
        run = [*row_labels.restarts(sequence), len(rows)][1]
        earlier = [
            r.key_slots.get(layout.stubs[inner])
            for r in facing
            if r.keys.get(key) == facing[-1].keys[key]
        ]
        whole_run = [*(_order(slot, reader) for slot in earlier), *sequence[:run]]
        if last is not None and row_labels.restarts(whole_run) == [0]:
            end = next((i for i, label in enumerate(labels[:run]) if label), run)
            labels[:end] = [(facing[-1].keys[key], None)] * end
            message = f"These rows continue {facing[-1].keys[key]} from the table before."
            layout.log.repair("lost_label", next(iter(rows[0].values())), message)
    return labels


def _item_labels(layout: Layout, rows: list[Row], col: int) -> list[tuple[str, Slot | None] | None]:
    """A quantity's name holds for the rows below it; its unit does until the next name."""
    first = layout.column_of("item")
    result: list[tuple[str, Slot | None] | None] = []
    slot = None
    for row in rows:
        is_new = first in row and not (slot and _reaches(slot, row))
        slot = row.get(col) or (None if is_new else slot)
        result.append((slot.text, slot) if slot else None)
    return result


def _own_labels(rows: list[Row], col: int, key: str) -> list[tuple[str, Slot | None] | None]:
    """Labels of a column that each row fills itself, but for cells stated to span rows."""
    result: list[tuple[str, Slot | None] | None] = []
    slot = None
    for row in rows:
        slot = row.get(col) or (slot if slot and _reaches(slot, row) else None)
        result.append((slot.text, slot) if slot else None)
    return result


def _reaches(slot: Slot, row: Row) -> bool:
    """Whether a cell is stated to span down to a row."""
    line = max((other.cell.line for other in row.values()), default=0)
    return line < slot.cell.line + slot.cell.row_span


def _order(slot: Slot | None, reader: KeyReader) -> float | str | None:
    if slot is None or slot.value.mark:
        return None
    ratios = parse_ratios(slot.text, reader.decimal)
    return ratios[0][0] if ratios else slot.number or slot.text


def _drop_scrambled(layout: Layout, records: list[Record]) -> None:
    """Withhold the rows under a merged cell once one of them has slid.

    Rows that go by a code have no sequence to repair them from, and no groups to bound a merged
    cell, so their empty cells stay empty. A row has slid if a number stands in a column of
    threads, or the reverse; the rows after it are in doubt until the next complete one.
    """
    if not records:
        return
    complete = max((record.values for record in records), key=len)
    in_doubt = False
    seen: set[str | None] = set()
    for record in records:
        shared = [col for col in record.values if col in complete]
        clash = any(_is_thread(record.values[col]) != _is_thread(complete[col]) for col in shared)
        in_doubt = clash or (in_doubt and len(shared) < len(complete) - 1)
        code = record.keys.get("code")
        repeated = code in seen and len(layout.stubs) == 1
        seen.add(code)
        if in_doubt or repeated:
            why = "The cells of this row slid over merged cells by unknown amounts."
            layout.log.withhold(record.values.values(), why)
            record.values = {}


def _is_thread(slot: Slot) -> bool:
    return re.match(r"M\d", slot.text) is not None
