"""Records to entries: each value with the labels and the keys that stand around it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label
from pipeline.interpret.table.grid import Record, Slot
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.normalise import CJK, is_cjk
from pipeline.interpret.text.values import figure_in, figures_in, parse_value

OUTPUT_SPEED = "n2"
"""The key of an output speed in a heading. With the ratio, it gives the input speed."""

_WORD = rf"[{CJK}]{{2}}|[^\W\d{CJK}]+\.?"
_PAIR = re.compile(rf"({_WORD}) ?/ ?({_WORD})")
_LONG = 120
_SLOWEST_INPUT = 100


@dataclass(slots=True, eq=False)
class Entry:
    """A value. Those of one `point` are about one product: a row, or a column of a data sheet."""

    record: Record
    labels: tuple[Label, ...]
    keys: dict[str, str]
    slot: Slot
    col: int
    point: int
    bound: str | None = None


def entries_of(layout: Layout, records: list[Record], decimal: str) -> list[Entry]:
    """The entries of a table's records, in reading order."""
    by_column = "item" in layout.stubs.values()
    columns = {col: _range_column(layout, col) for record in records for col in record.values}
    paths = {col: tuple(h.label for h in layout.paths.get(col, [])) for col, _ in columns.values()}
    stated = {col: _stated(labels) for col, labels in paths.items()}
    entries: list[Entry] = []
    for index, record in enumerate(records):
        own, in_row = tuple(record.labels), _stated(tuple(record.labels)) | record.keys
        for col, slot in sorted(record.values.items()):
            source, bound = columns[col]
            keys = stated[source] | in_row
            if col in record.column_sizes:
                keys["size"] = record.column_sizes[col]
            point = col if by_column else index
            entries.append(Entry(record, paths[source] + own, keys, slot, source, point, bound))
    pairs: dict[str, tuple[Label, Label] | None] = {}
    return [each for entry in entries for each in _apart(layout, entry, pairs, decimal)]


def _stated(labels: tuple[Label, ...]) -> dict[str, str]:
    return {_key_of(label, key): text for label in labels for key, text in label.given.items()}


def _key_of(label: Label, key: str) -> str:
    """A rating "at 15 rpm" holds at an output speed, as no motor turns so slowly."""
    if key == "input_rpm" and label.quantity and "input" not in label.qualifiers:
        speed = parse_value(label.given[key]).numbers
        return OUTPUT_SPEED if speed and _SLOWEST_INPUT > speed[0].value >= 4 else key
    return OUTPUT_SPEED if key == "output_rpm" else key


def _range_column(layout: Layout, col: int) -> tuple[int, str | None]:
    """Two columns under one heading are a range's ends, where the quantity is a range."""
    paths = layout.paths
    caption = lexicon.quantities().get(layout.context.quantity or "")
    if caption is None or not caption.ranged:
        return col, None
    if not paths.get(col) and paths.get(col - 1):
        return col - 1, "max"
    is_left = col + 1 in layout.value_columns and not paths.get(col + 1)
    return col, "min" if is_left else None


def _apart(
    layout: Layout, entry: Entry, pairs: dict[str, tuple[Label, Label] | None], decimal: str
) -> Iterator[Entry]:
    """Under "Rated/peak torque", the figures of `12 / 40` are an entry each."""
    at = next((i for i, a in enumerate(entry.labels) if a.rival or "/" in a.text), None)
    if at is not None and (text := entry.labels[at].text) not in pairs:
        pairs[text] = _two_labels(layout, text)
    halves = None if at is None else pairs[entry.labels[at].text]
    if at is None or halves is None or entry.slot.value.mark:
        yield entry
        return
    figures = figures_in(entry.slot.text, decimal, 2)
    single = figure_in(entry.slot.text, decimal)
    if not figures and single.numbers and all(_may_share(label) for label in halves):
        figures = [(entry.slot.text, single)] * 2
    if not figures and re.search(r"\d", entry.slot.text) and all(a.quantity for a in halves):
        layout.log.withhold([entry.slot], "Its label names two figures, and it does not hold two.")
    for label, (text, value) in zip(halves, figures, strict=False):
        labels = (*entry.labels[:at], label, *entry.labels[at + 1 :])
        slot = replace(entry.slot, text=text, value=value)
        yield replace(entry, labels=labels, keys=dict(entry.keys), slot=slot)


def _may_share(label: Label) -> bool:
    """One figure may be both a backlash and a hysteresis, or both loads; never two torques."""
    return bool(label.quantity) and lexicon.entry(label.quantity or "").kind in ("angle", "force")


def _two_labels(layout: Layout, text: str) -> tuple[Label, Label] | None:
    if len(text) > _LONG or layout.labeller(text).answered:
        return None
    whole = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(" ?/ ?| ", text)]
    shared = [(text.replace(m[0], m[1]), text.replace(m[0], m[2])) for m in _PAIR.finditer(text)]
    for texts in (*whole, *shared):
        first, second = (layout.labeller(each) for each in texts)
        if is_cjk(first.text) != is_cjk(second.text) or first.stray != second.stray:
            continue
        is_whole = first.quantity and second.quantity and not (first.unknown or second.unknown)
        has_units = bool(first.unit and second.unit) or f"{texts[0]} {texts[1]}" != text
        if is_whole and has_units and first.quantity != second.quantity:
            kinds = {lexicon.entry(label.quantity or "").kind for label in (first, second)}
            return replace(
                first, unit=first.unit or (second.unit if len(kinds) == 1 else None)
            ), second
        if texts in shared and first.loose != second.loose and _are_tiers(first, second):
            return first, second
    return None


def _are_tiers(*labels: Label) -> bool:
    """ "Rated/peak" names two figures even where only the cells have the unit."""
    tiers = {"rated", "nominal", "continuous", "peak", "emergency"}
    return all(label.qualifiers & tiers for label in labels)
