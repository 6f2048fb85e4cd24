"""What stands in a grid and is no part of its table: titles above the header, notes at its foot."""

from typing import NamedTuple

from pipeline.interpret.labels.label import by_formula
from pipeline.interpret.labels.labeller import Labeller
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.table.grid import Row
from pipeline.interpret.table.header import names_key
from pipeline.interpret.table.notes import Note, read_note
from pipeline.interpret.text.model_codes import models_in
from pipeline.read.document import Line

_DEEPEST = 8


class Margins(NamedTuple):
    """A table's own rows, and what was found around them."""

    rows: list[Row]
    titles: list[Line]
    notes: list[Note]


def without_margins(rows: list[Row], labeller: Labeller) -> Margins:
    """Take titles and a title block from the top, and read the notes among the rows."""
    start = _first_row(rows)
    start += _title_block(rows[start:], labeller)
    slots = (slot for row in rows[:start] for slot in row.values())
    titles = [Line(0, slot.cell.printed) for slot in slots if not slot.value.numbers]
    notes = [note for line in titles if (note := read_note(line.text)) and note.factor]
    body = list(rows[start:])
    last = max(
        (at for at, row in enumerate(body) if len({s.text for s in row.values()}) > 2), default=0
    )
    for at, row in enumerate(body):
        texts = list(dict.fromkeys(slot.text for slot in row.values()))
        is_foot = at > last and texts and all(slot.value.kind == "text" for slot in row.values())
        if is_foot and (note := read_note(" ".join(texts))):
            notes.append(note)
            body[at] = {}
    return Margins(body, titles, notes)


def _first_row(rows: list[Row]) -> int:
    """A lone text above the header is a title, whatever the format made of it."""
    for index, row in enumerate(rows):
        slots = list(row.values())
        if len(slots) > 1:
            return index
        if slots and (
            slots[0].value.numbers or (min(row) and names_key(parse_label(slots[0].text)))
        ):
            return index
    return 0


def _title_block(rows: list[Row], labeller: Labeller) -> int:
    """How many rows hold a title, or labels with their values, above a header that is wider."""

    def is_header(row: Row) -> bool:
        labels = (by_formula(labeller(slot.text)) for slot in row.values())
        is_words = all(slot.value.kind == "text" for slot in row.values())
        return len(row) > 2 and is_words and any(a.keys == ("ratio",) for a in labels)

    header = next((at for at, row in enumerate(rows[:_DEEPEST]) if is_header(row)), 0)
    blocks = [at for at in range(header) if _is_block(rows[at], len(rows[header]), labeller)]
    return blocks[-1] + 1 if blocks else 0


def _is_block(row: Row, width: int, labeller: Labeller) -> bool:
    slots = list(row.values())
    if not slots or len(slots) >= width or min(row) or slots[0].value.numbers:
        return False
    first = labeller(slots[0].text)
    has_value = len(slots) > 1 and bool(slots[1].value.numbers)
    is_title = bool(models_in(slots[0].text)) and bool(first.given or first.unit) and len(slots) < 3
    return is_title or (has_value and bool(first.quantity or first.unknown) and not first.keys)
