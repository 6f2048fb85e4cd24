"""The header rows of a table, to the headings that stand over each column."""

import re
from dataclasses import dataclass, replace

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import NO_UNIT, Label, by_formula
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.table.grid import Row, Slot, texts_of
from pipeline.interpret.text.model_codes import as_models
from pipeline.interpret.text.normalise import is_cjk
from pipeline.interpret.text.ratios import parse_ratios
from pipeline.interpret.text.units import parse_unit

UNNAMED = "size?"
"""The key of numbers that no label names. They count only if they are sizes of the series."""

LISTED = "listed"
"""The key of numbers that are themselves values, offered where a mark stands under them."""

_ACROSS = ("output_rpm", "input_rpm", "motor_kw", "ratio", "size", "model", "bolt")
_SPANNING_KEYS = ("motor_model", "motor_kw", "input_rpm", "ratio")
_UNIT_KEYS = {"power": "motor_kw", "speed": "input_rpm"}


@dataclass(eq=False, slots=True)
class Heading:
    """A header cell and the columns it covers, `start` to `end` inclusive."""

    slot: Slot
    label: Label
    start: int
    end: int = 0

    @property
    def takes_letters(self) -> bool:
        """Whether a letter under it is one on a drawing, and not a unit or a form."""
        return self.label.quantity is None or lexicon.quantities()[self.label.quantity].lettered


def split_header(rows: list[Row], labeller: Labeller) -> int:
    """How many of the rows are header."""
    seen: set[int] = set()
    left = min(col for row in rows for col in row)
    for index, row in enumerate(rows):
        above = rows[index - 1] if index else {}
        is_header = row and (
            _is_header(row, seen, left, labeller) or _is_under_groups(row, above, labeller)
        )
        if row and (not is_header or (seen and _opens_list(row, rows[index + 1 :], seen))):
            return max((i + 1 for i in range(index) if rows[i]), default=0)
        seen.update(row)
    return len(rows)


def _is_header(row: Row, seen: set[int], left: int, labeller: Labeller) -> bool:
    labels = [labeller(slot.text) for slot in row.values() if slot.value.kind == "text"]
    figures = [c for c, s in row.items() if _is_value(s)]
    first = labeller(row[min(row)].text)
    if not seen:
        # A data sheet has no header: it opens with a quantity and its value.
        opens = first.quantity and not lexicon.quantities()[first.quantity].as_key
        return not (opens and figures and len({a.quantity for a in labels} - {None}) == 1)
    if names_key(first) or is_unit_row(row, labeller):
        return True
    if not figures:
        words = sum(
            bool(a.is_words or a.unit or a.formula or a.keys or a.ignored) and not a.unknown
            for a in labels
        )
        models = all(as_models(slot.text) for slot in row.values())
        return left not in row or (len(labels) > 1 and (models or 3 * words >= 2 * len(labels)))
    return left not in row and sum(col not in seen for col in figures) >= 0.4 * len(figures)


def _opens_list(row: Row, below: list[Row], seen: set[int]) -> bool:
    """A word such as "Reducer" that opens row after row of figures is their category."""
    is_again = any(texts_of(each)[:1] == texts_of(row)[:1] for each in below[:1])
    return is_again and set(row) <= seen and any(map(_is_value, row.values()))


def _is_under_groups(row: Row, above: Row, labeller: Labeller) -> bool:
    """Whether a row of words names several quantities, under headings that span them."""
    if len(row) <= len(above) or any(_is_value(slot) for slot in row.values()):
        return False
    labels = [labeller(slot.text) for slot in row.values()]
    return len({(a.quantity, a.keys) for a in labels if a.quantity or a.keys}) > 2


def _is_value(slot: Slot) -> bool:
    """Whether a cell holds a figure or a mark, and no words."""
    is_ratio = ":" in slot.text and parse_ratios(slot.text) is not None
    return is_ratio or (slot.value.kind != "text" and not _states_key(slot))


def is_unit_row(row: Row, labeller: Labeller) -> bool:
    """Whether a row holds nothing but units, and dashes for the columns that have none."""
    if any(slot.value.numbers for slot in row.values()):
        return False
    labels = [labeller(s.text) for s in row.values() if not NO_UNIT.fullmatch(s.text)]
    return all(
        label.unit and not (label.is_words or label.keys or label.unknown) for label in labels
    ) and any(len(label.text) > 1 for label in labels)


def _states_key(slot: Slot) -> bool:
    return slot.value.unit is not None and slot.value.unit.kind in ("frequency", "voltage")


def names_key(label: Label) -> bool:
    """Whether a label is wholly the name or the symbol of a key."""
    by_symbol = label.formula is not None and label.formula.role == "key" and not label.quantity
    return bool(label.keys or by_symbol) and not (label.unknown or label.conditions)


def read_headings(
    head: list[Row],
    labeller: Labeller,
    size_pattern: re.Pattern[str],
    continued: str | None,
    figured: set[int],
) -> list[list[Heading]]:
    """Label each header cell. A number gets the key that a label beside or above it names.

    `continued` is the key across the table that this one continues, if it does. `figured` are the
    columns with figures in the body.
    """
    rows = [[Heading(s, labeller(s.text), col) for col, s in row.items()] for row in head if row]
    _resolve_symbols([heading for row in rows for heading in row])
    for index, row in enumerate(rows):
        first = row[0].label
        as_key = lexicon.quantities()[first.quantity].as_key if first.quantity else None
        if index == 0 and row[0].start == 0 and as_key:
            row[0].label = Label(first.text, keys=(as_key,))
            twins = [h for h in row[1:] if h.label.quantity == first.quantity]
            codes = [h for h in row[1:] if h not in twins]
            if all(re.search(r"\d", h.slot.text) for h in codes):
                for heading in [row[0], *twins]:
                    heading.label = Label(heading.slot.text)
                for heading in codes:
                    heading.label = Label(heading.slot.text, given={as_key: heading.slot.text})
                continue
        # One key in a corner may name the figures beside it; several each head their own column.
        columns = figured - {heading.start for lower in rows[index + 1 :] for heading in lower}
        keyed = [h for h in row if h.start in columns and h.label.keys]
        own = [heading for heading in keyed if len(_keys_named(heading.label)) == 1]
        is_corner = len(own) < 2 or index + 1 == len(rows)
        free = [heading for heading in row if is_corner or heading not in own]
        _name_values(free, rows[:index], size_pattern, continued)
    return rows


def _resolve_symbols(headings: list[Heading]) -> None:
    """Read `T2N` or `i` as a formula symbol, unless the table is one of drawing letters."""
    letters = [h for h in headings if h.label.is_letter and not (h.label.formula or h.label.unit)]
    for heading in headings:
        if len(letters) < 3 or heading.label.symbol == "i":
            heading.label = by_formula(heading.label)


def _name_values(
    row: list[Heading],
    above: list[list[Heading]],
    size_pattern: re.Pattern[str],
    continued: str | None,
) -> None:
    for heading in row:
        label, text = heading.label, heading.slot.text
        is_model = size_pattern.fullmatch(text) or as_models(text)
        if is_model and not (
            label.is_words or label.keys or label.ignored or label.fit or label.formula
        ):
            heading.label = Label(text, given={"size": text})
        elif above and (own := heading.slot.value.unit) and own.kind == "length":
            # Under a load, "20 mm" says where it acts.
            heading.label = Label(text, conditions=(text,))
    bare = [h for h in row if not (h.label.given or h.label.conditions) and _is_figure(h.slot)]
    stated = [h for h in row if h.label.given and not h.label.quantity]
    for key in dict.fromkeys(key for h in stated for key in h.label.given):
        _take_name(row, above, stated[0], (key, "model") if key == "size" else (key,))
    if not bare:
        return
    named = _take_name(row, above, bare[0], _ACROSS)
    key, name = named or (continued or UNNAMED, Label(""))
    unit = f" {name.unit.printed}" if name.unit and key in _UNIT_KEYS.values() else ""
    for heading in bare:
        given = {"size" if key == "model" else key: heading.slot.text + unit}
        heading.label = Label(heading.slot.text, given=given)
    for heading in row:
        # In a table of two halves the name stands before each.
        if heading.label.keys == (key,) and key in _UNIT_KEYS.values():
            heading.label = Label(heading.slot.text)


def _is_figure(slot: Slot) -> bool:
    return slot.value.kind == "number" or parse_ratios(slot.text) is not None


def _take_name(
    row: list[Heading], above: list[list[Heading]], first: Heading, wanted: tuple[str, ...]
) -> tuple[str, Label] | None:
    """Use up the label that names the values starting at `first`: over them, or beside them."""
    before = [h for h in row if h.start < first.start]
    over = [[h for h in upper if h.start <= first.start][-1:] for upper in reversed(above)]
    spanning = [h for found in over for h in found if h.start > 0 and not h.label.given]
    beyond = [h for h in row if h.start > first.start and "input_rpm" in h.label.keys]
    direct = [h for h in spanning if h.start == first.start]
    for heading in [*direct, *reversed(before), *spanning, *beyond]:
        label = heading.label
        keys = _keys_named(label)
        if label.quantity in ("avg_input_rpm", "rated_input_rpm"):
            keys = ("input_rpm",)
        if label.quantity and lexicon.quantities()[label.quantity].several and wanted is _ACROSS:
            return LISTED, label
        choices = [key for key in wanted if key in keys]
        if not choices:
            continue
        # In a corner cell split by a diagonal, the second name runs across.
        key = label.keys[-1] if "\\" in label.text and label.keys[-1] in choices else choices[0]
        rest = tuple(k for k in label.keys if k != key)
        heading.label = Label(label.text, keys=rest)
        if not rest and len(before) > 1 and heading in before:
            _blank_twins(before, key)
        # A converter may write a merged heading again in each of its columns.
        again = (h for upper in above for h in upper if h.start > first.start)
        _blank_twins([h for h in again if h.slot.text == label.text], key)
        return key, label
    return None


def _keys_named(label: Label) -> tuple[str, ...]:
    """A unit names a key too: `kW` in a corner cell is the motor's power."""
    kind = label.unit.kind if label.unit and not (label.quantity or label.unknown) else None
    by_unit = [_UNIT_KEYS[kind]] if kind in _UNIT_KEYS and "output_rpm" not in label.keys else []
    return tuple(dict.fromkeys([*label.keys, *by_unit]))


def _blank_twins(headings: list[Heading], key: str) -> None:
    """A name may stand again in the next cell, in another language or as a symbol."""
    for heading in headings:
        if heading.label.keys == (key,):
            heading.label = Label(heading.slot.text)


def column_paths(rows: list[list[Heading]], width: int) -> dict[int, list[Heading]]:
    """The headings over each column, top first. An empty header cell continues the one before."""
    begun = {h.start for row in rows for h in row}
    paths: dict[int, list[Heading]] = {col: [] for col in range(max([width, *begun]) + 1)}
    for index, row in enumerate(rows):
        walls = {h.start for upper in rows[:index] for h in upper if not h.label.given}
        below = {h.start for lower in rows[index + 1 :] for h in lower if not h.label.given}
        line = row[0].slot.cell.line
        above = (h for upper in rows[:index] for h in upper if h.slot.cell.row_span > 1)
        reaching = [h.start for h in above if h.slot.cell.line + h.slot.cell.row_span > line]
        stated = any(h.slot.cell.col_span > 1 for h in row)
        for i, heading in enumerate(row):
            limit = row[i + 1].start if i + 1 < len(row) else len(paths)
            reach = heading.start + 1
            if heading.label.given and i and row[i - 1].label.given:
                reach = max(reach, 2 * heading.start - row[i - 1].start)
            elif heading.label.given and i + 1 < len(row) and row[i + 1].label.given:
                reach = limit
            end = min([limit, *(wall for wall in walls if wall >= reach)]) - 1
            if stated:
                end = min(limit, heading.start + heading.slot.cell.col_span) - 1
            elif heading.label.keys and not (
                heading.label.keys[0] in _SPANNING_KEYS and heading.start + 1 in below
            ):
                end = heading.start
            # A cell that is stated to reach down from above ends the heading beside it.
            end = min([end, *(col - 1 for col in reaching if col > heading.start)])
            heading.end = max(end, heading.start)
            for col in range(heading.start, heading.end + 1):
                if col in begun or stated:
                    paths[col].append(heading)
    return {col: _joined(path) for col, path in paths.items()}


def _joined(path: list[Heading]) -> list[Heading]:
    """Words that mean nothing alone are read with those over them: "Torque", "Nominal"."""
    words = [heading for heading in path if not heading.label.given]
    if len(words) < 2 or not any(h.label.unknown or h.label.bound for h in words):
        return path
    names = [
        re.sub(r"\s*[(\[].*", "", h.slot.text)
        for h in words
        if not parse_unit(h.slot.text.strip("()[]"))
    ]
    # A row that translates the one above may be misspelt, as long as that one is understood.
    scripts = {
        is_cjk(h.slot.text)
        for h in words
        if (h.label.quantity or h.label.keys) and not (h.label.unknown or h.label.formula)
    }
    spare = [
        h
        for h in words
        if h.label.unknown and scripts == {not is_cjk(h.slot.text)} and h.end == h.start
    ]
    if spare:
        return [heading for heading in path if heading not in spare]
    unit = next((h.label.unit for h in reversed(words) if h.label.unit), None)
    with_unit = " ".join(h.slot.text for h in words)
    for text in (" ".join(names), " ".join(reversed(names)), with_unit):
        label = parse_label(text)
        if (label.quantity or label.keys) and not (
            label.unknown or label.bound or label.contradicts or label.rival
        ):
            whole = replace(words[-1], label=replace(label, unit=label.unit or unit))
            return [heading for heading in path if heading.label.given] + [whole]
    return path
