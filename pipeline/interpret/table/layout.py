"""A table's rows to its layout: which columns are keys, and what stands over the others."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label, by_formula
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.repair.headers import repair_cells, repair_headings
from pipeline.interpret.repair.stray_cells import put_back_strays
from pipeline.interpret.table import header
from pipeline.interpret.table.context import Context
from pipeline.interpret.table.grid import Log, Row, Slot, texts_of
from pipeline.interpret.table.header import UNNAMED, Heading
from pipeline.interpret.text.model_codes import as_models, models_in

_NOTE_LENGTH = 20


@dataclass
class Layout:
    """A table, or one of two that are printed side by side.

    `stubs` maps a column to its key. The key `item` is a column of labels for the row's values.
    `found_keys` are those that the witnesses found among the other columns.
    """

    context: Context
    labeller: Labeller
    log: Log
    head: list[list[Heading]]
    paths: dict[int, list[Heading]]
    body: list[Row]
    exact_spans: bool
    stubs: dict[int, str] = field(default_factory=dict)
    scrambled: bool = False
    found_keys: set[str] = field(default_factory=set)
    shape: Literal["rating grid", "flat list", "data sheet"] = "rating grid"
    size_pattern: re.Pattern[str] = field(kw_only=True)

    @property
    def occupied(self) -> list[int]:
        """The columns that hold anything below the header."""
        return sorted({col for row in self.body for col in row})

    @property
    def value_columns(self) -> list[int]:
        """The occupied columns that are not keys."""
        return [col for col in self.occupied if col not in self.stubs]

    @property
    def across(self) -> list[str]:
        """The keys whose values run across the header."""
        return list(dict.fromkeys(k for row in self.head for h in row for k in h.label.given))

    @property
    def keys(self) -> set[str]:
        """The keys that it prints, down a column or across the header."""
        return {*self.stubs.values(), *self.across, *self.found_keys}

    @property
    def lettered(self) -> bool:
        """Whether its values go by letters on a drawing."""
        paths = [self.paths[col] for col in self.value_columns if self.paths.get(col)]
        letters = sum(
            path[-1].label.is_drawn and all(heading.takes_letters for heading in path)
            for path in paths
        )
        return letters > 0 and letters >= min(len(paths) / 2, 6)

    def withhold_overlong(self, rows: list[Row], keys: Collection[int] = ()) -> list[Row]:
        """The few rows with a cell past the header's end, and so one too many somewhere."""
        last = max((col for col, path in self.paths.items() if path), default=0)
        overlong = [row for row in rows if max(row, default=0) > last]
        if 2 * len(overlong) >= len(rows):
            return []
        for row in overlong:
            values = [slot for col, slot in row.items() if col not in keys]
            self.log.withhold(values, "The row is longer than the header.")
        return overlong

    def texts_over(self, col: int) -> list[str]:
        """The headings of a column, top first."""
        return [heading.slot.text for heading in self.paths.get(col, [])]

    def slot_of(self, text: str) -> Slot | None:
        """The first cell with this text."""
        slots = chain((h.slot for row in self.head for h in row), *(r.values() for r in self.body))
        return next((slot for slot in slots if slot.text == text), None)

    def column_of(self, key: str) -> int | None:
        """The column of a key."""
        return next((col for col, name in self.stubs.items() if name == key), None)


def read_layout(
    rows: list[Row],
    context: Context,
    labeller: Labeller,
    log: Log,
    size_pattern: re.Pattern[str],
    continued: str | None,
    exact_spans: bool,
) -> Layout:
    """Split header from body, and find the headings over each column and the key columns."""
    if not exact_spans:
        put_back_strays(rows, log)
    depth = header.split_header(rows, labeller)
    head_rows, body = rows[:depth], rows[depth:]
    repeats = {texts_of(row) for row in head_rows if row}
    body = [row for row in body if texts_of(row) not in repeats]
    if not exact_spans:
        head_rows, body = repair_cells(head_rows, body, log)
    late = [row for row in body if _is_key_row(row, labeller)]
    body = [row for row in body if row not in late] if late else body
    figured = {col for row in body for col, slot in row.items() if slot.value.numbers}
    head = header.read_headings([*head_rows, *late], labeller, size_pattern, continued, figured)
    _name_products(head, body, labeller)
    repair_headings(head, {col for row in body for col in row}, log)
    width = max(col for row in (*head_rows, *late, *body) for col in row)
    paths = header.column_paths(head, width)
    _lift_banners(body, paths, labeller, size_pattern)
    body = [_without_note(row) for row in body]
    layout = Layout(
        context, labeller, log, head, paths, body, exact_spans, size_pattern=size_pattern
    )
    find_stubs(layout)
    _take_corner_model(layout)
    return layout


def _name_products(head: list[list[Heading]], body: list[Row], labeller: Labeller) -> None:
    """Over a list of quantities, names that hold a model code head a product each."""
    if not head or any("size" in h.label.given or UNNAMED in h.label.given for h in head[0]):
        for heading in head[0][1:] if head else ():
            is_sibling = not heading.label.given and _names_product(heading)
            heading.label = (
                Label(heading.slot.text, given={"size": heading.slot.text})
                if is_sibling
                else heading.label
            )
        return
    labels = (labeller(row[0].text) for row in body if 0 in row and row[0].value.kind == "text")
    if len({label.quantity for label in labels} - {None}) < 2:
        return
    figured = {col for row in body for col, slot in row.items() if slot.text[0].isdigit()}
    names = [h for h in head[0] if h.start in figured and h.start and not h.label.given]
    is_named = head[0][0].label.keys in (("model",), ("size",))
    if len(names) > 1 and (is_named or 2 * sum(map(_names_product, names)) > len(names)):
        for heading in names:
            heading.label = Label(heading.slot.text, given={"size": heading.slot.text})


def _names_product(heading: Heading) -> bool:
    label = heading.label
    is_name = models_in(label.text) or re.fullmatch(r"[A-Z][A-Za-z]{3,} \d+", label.text)
    return bool(label.unknown and not (label.quantity or label.keys) and is_name)


def _take_corner_model(layout: Layout) -> None:
    """A model that stands over the key columns alone names the whole table."""
    named = [heading for row in layout.head for heading in row if "size" in heading.label.given]
    if len(named) == 1 and all(c in layout.stubs for c in range(named[0].start, named[0].end + 1)):
        layout.context.size = named[0].label.given["size"]
        layout.context.borrowed.discard("size")
        named[0].label = Label(named[0].slot.text)


def _is_key_row(row: Row, labeller: Labeller) -> bool:
    """In a data sheet the ratio or the size may follow the first quantities."""
    if len(row) < 2 or row[min(row)].value.kind != "text":
        return False
    label = labeller(row[min(row)].text)
    return label.keys in (("ratio",), ("size",)) and not label.unknown


def _lift_banners(
    body: list[Row],
    paths: dict[int, list[Heading]],
    labeller: Labeller,
    size_pattern: re.Pattern[str],
) -> None:
    """A row that only names a size or a speed heads the rows below: it becomes a key column."""
    named = {
        key for path in paths.values() for h in path for key in (*h.label.keys, *h.label.given)
    }
    columns: dict[str, int] = {}
    current: Row = {}
    for row in body:
        slots = list(row.values())
        if len(slots) == 1:
            text = slots[0].text
            is_model = size_pattern.fullmatch(text) or as_models(text)
            label = labeller(text)
            given = {"size": text} if is_model and "model" not in named else label.given
            if given and not named & set(given) and (is_model or not label.unknown):
                row.clear()
                for key, value in given.items():
                    col = columns.setdefault(key, len(paths))
                    paths[col] = [Heading(slots[0], Label(text, keys=(key,)), col, col)]
                    current[col] = replace(slots[0], text=value)
        elif row:
            row |= current


def _without_note(row: Row) -> Row:
    """A sentence across the row (see page so-and-so) stands in place of data."""
    texts = [s for s in row.values() if s.value.kind == "text" and len(s.text) >= _NOTE_LENGTH]
    is_note = len(texts) == 1 and len(row) <= 2 and texts[0] is row[max(row)]
    return {} if is_note and (len(row) == 1 or texts[0].text.endswith(("。", "."))) else row


def find_stubs(layout: Layout) -> None:
    """Name the key columns: by their heading, or failing that by what they hold."""
    stubs: dict[int, str] = {}
    leading = True
    for col in layout.occupied:
        slots = [row[col] for row in layout.body if col in row]
        is_model = _named_key(layout, col) == "model"
        if is_model and 2 * sum(_is_gear_type(slot.text) for slot in slots) > len(slots):
            heading = layout.paths[col][-1]
            heading.label = Label(heading.slot.text, quantity="gear_type")
        key = "item" if leading and _lists_quantities(layout, col, slots) else None
        key = key or _named_key(layout, col) or _evident_key(layout, col, slots, leading, not stubs)
        if key:
            stubs[col] = key
        leading = leading and key is not None
    _speed_as_key(layout, stubs)
    if "ratio" in (*stubs.values(), *layout.across):
        stubs |= {col: "aside" for col, key in stubs.items() if key == "output_rpm"}
    if {"ratio", "motor_model"} <= set(stubs.values()) and not {"size", "model"} & {
        *stubs.values(),
        *layout.across,
    }:
        # Beside a ratio and no gear's name, the motor is a geared one.
        stubs |= {col: "size" for col, key in stubs.items() if key == "motor_model"}
    models = [col for col, key in stubs.items() if key == "model"]
    for col in models:
        # The same heading again opens a second table, side by side.
        first = next(c for c in models if layout.texts_over(c) == layout.texts_over(col))
        has_size = "size" in (*stubs.values(), *layout.across)
        stubs[col] = stubs[first] if first != col else _model_key(layout, col, has_size)
    layout.stubs = stubs


def _lists_quantities(layout: Layout, col: int, slots: list[Slot]) -> bool:
    """Over a column of quantities, a heading such as "Torques" is only their title."""
    if not layout.across or any(h.label.given for h in layout.paths.get(col, [])):
        return False
    labels = (by_formula(layout.labeller(s.text)) for s in slots if s.value.kind == "text")
    return 2 * sum(bool(label.quantity and not label.unknown) for label in labels) > len(slots)


def _is_gear_type(text: str) -> bool:
    return not re.search(r"\d", text) and lexicon.named_in("gear_types", text) is not None


def _named_key(layout: Layout, col: int) -> str | None:
    path = layout.paths.get(col, [])
    if any(h.label.quantity for h in path[:-1]) and path[-1].label.keys in (("model",), ("ratio",)):
        # Under a quantity, "Gearbox" or `I` only says more about it.
        return None
    for heading in reversed(path):
        if heading.label.keys and not heading.label.unknown:
            return heading.label.keys[0]
        if heading.label.quantity or heading.label.unknown or heading.label.part:
            break
    return None


def _evident_key(
    layout: Layout, col: int, slots: list[Slot], leading: bool, first: bool
) -> str | None:
    path = [heading.label for heading in layout.paths.get(col, [])]
    sizes = [h.start for row in layout.head for h in row if "size" in h.label.given]
    if sizes and col < min(sizes) and any(label.quantity == "stage_count" for label in path):
        return "aside"
    if any(a.quantity or a.given or a.is_letter or a.ignored or a.is_unrelated for a in path):
        return None
    if any(label.unit and len(label.unit.printed) > 1 for label in path[-1:]) and slots[0].number:
        return None
    if "size" not in layout.across and _lists_models(layout, col, slots):
        return "size"
    labels = [layout.labeller(slot.text) for slot in slots if slot.value.kind == "text"]
    if len(labels) == len(slots) and all(label.unit for label in labels):
        return "item"
    if not leading:
        return None
    if labels and slots[0].value.kind == "text" and len(labels[0].given) == 1:
        return next(iter(labels[0].given))
    if len(labels) * 2 > len(slots):
        words = any(label.is_words or label.formula or label.unit for label in labels)
        return "item" if words or layout.across or not first else UNNAMED
    return UNNAMED if first and not path and layout.head else None


def _lists_models(layout: Layout, col: int, slots: list[Slot]) -> bool:
    """Whether a column holds model codes, and no other is named as the size's."""
    is_named = any({"size", "model"} & set(h.label.keys) for row in layout.head for h in row)
    has_ratio = any("ratio" in h.label.keys for row in layout.head for h in row)
    return has_ratio and not is_named and all(as_models(slot.text) for slot in slots)


def _model_key(layout: Layout, col: int, has_size: bool) -> str:
    """A "model" is a form beside a size, a code on one size's drawing, and else the size."""
    if has_size:
        return "form"
    texts = [row[col].text for row in layout.body if col in row]
    is_size = 2 * sum(bool(layout.size_pattern.search(text)) for text in texts) >= len(texts)
    by_drawing = layout.context.size and len([h for h in layout.head[-1] if h.label.is_letter]) > 2
    return (
        "code" if by_drawing and not is_size and layout.size_pattern.pattern != "(?!)" else "size"
    )


def _speed_as_key(layout: Layout, stubs: dict[int, str]) -> None:
    """A "nominal input speed" is a limit, unless the ratings are listed by it."""
    for col in layout.occupied:
        names = {h.label.quantity for h in layout.paths.get(col, [])}
        if col in stubs or not names & {"avg_input_rpm", "rated_input_rpm"}:
            continue
        keyed = [c for c, key in stubs.items() if key in ("size", "model", "ratio")]
        rows = [row for row in layout.body if col in row and keyed and all(c in row for c in keyed)]
        reducers = {tuple(row[c].text for c in keyed) for row in rows}
        points = {tuple(row[c].text for c in (*keyed, col)) for row in rows}
        before_ratio = any(key == "ratio" and other > col for other, key in stubs.items())
        if (before_ratio and col < 3) or (
            "ratio" in stubs.values() and len(points) > 1.5 * len(reducers)
        ):
            stubs[col] = "input_rpm"


def split_halves(layout: Layout) -> list[Layout]:
    """Two tables side by side are two layouts; a later one borrows the keys that it lacks."""
    columns = sorted(layout.stubs)
    keys = [layout.stubs[col] for col in columns]
    again = (key for key in keys if key in ("size", "ratio") and keys.count(key) > 1)
    opening = keys[0] if keys and keys.count(keys[0]) > 1 else next(again, None)
    starts = [col for col in columns if layout.stubs[col] == opening]
    starts = [
        c for c in starts if layout.texts_over(c)[-1:] in ([], layout.texts_over(starts[0])[-1:])
    ]
    values = layout.value_columns
    starts = [
        a for i, a in enumerate(starts) if not i or any(starts[i - 1] < v < a for v in values)
    ]
    if len(starts) < 2 or opening == "item" or not any(v > starts[-1] for v in values):
        return [layout]
    halves = []
    first = {col: key for col, key in layout.stubs.items() if col < starts[1]}
    for start, end in zip(starts, [*starts[1:], len(layout.paths)], strict=True):
        own = {col: key for col, key in layout.stubs.items() if start <= col < end}
        stubs = {col: key for col, key in first.items() if key not in own.values()} | own
        body = [
            {col: slot for col, slot in row.items() if start <= col < end or col in stubs}
            for row in layout.body
        ]
        halves.append(replace(layout, body=body, stubs=stubs))
    layout.log.repair(
        "side_by_side",
        layout.paths[starts[1]][0].slot,
        "A second table stands beside the first from here on; it is read on its own.",
    )
    return halves
