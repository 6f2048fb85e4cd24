"""What one cell holds, given its meaning: numbers, a mark or a text."""

import re
from collections.abc import Iterator

from pipeline.interpret.facts.keys import Fields, KeyReader
from pipeline.interpret.labels.labeller import find_forms
from pipeline.interpret.labels.meaning import Meaning
from pipeline.interpret.table.grid import Slot
from pipeline.interpret.table.header import LISTED
from pipeline.interpret.text.ratios import parse_ratios
from pipeline.interpret.text.values import in_two_units, parse_value

_MARKS = {"-": "not_offered", "--": "not_offered", "/": "not_offered", "×": "not_offered"}
_OFFERED = "●○◎✓"


def contents(
    reader: KeyReader, meaning: Meaning, keys: dict[str, str], slot: Slot
) -> Iterator[Fields]:
    """What the cell says: a number, each end of a range, a number a form, a mark or a code."""
    value = slot.value
    if LISTED in keys and slot.text in _OFFERED:
        numbers = parse_value(keys[LISTED], reader.decimal).numbers
        yield {"number": numbers[0]} if numbers else {"text": keys[LISTED]}
    elif slot.text in reader.profile.marks:
        yield {"mark": reader.profile.marks[slot.text]}
    elif value.mark:
        is_words = any(map(str.isalpha, value.mark)) and len(value.mark) > 3
        yield {"mark": _MARKS.get(value.mark, "not_stated" if is_words else "see_note")}
    elif meaning.quantity.kind == "text":
        yield {"text": slot.text}
    elif both := in_two_units(slot.text, reader.decimal, meaning.second_unit):
        first, second, unit = both
        yield {"number": first}
        if unit.kind == meaning.quantity.kind:
            yield {"number": second, "unit": unit}
    elif meaning.quantity.name == "actual_ratio" and value.kind == "text":
        ratios = parse_ratios(slot.text, reader.decimal) or ()
        figure = parse_value(f"{ratios[0][0]:.10g}").numbers if len(ratios) == 1 else ()
        yield {"number": figure[0]} if figure else {"text": slot.text}
    elif len(value.numbers) == 2:
        yield from (
            {"number": n, "bound": b} for n, b in zip(value.numbers, ("min", "max"), strict=True)
        )
    elif value.numbers:
        yield {"number": value.numbers[0], "aside": value.aside}
    else:
        yield from _by_form(reader, slot.text) or [{"text": slot.text}]


def _by_form(reader: KeyReader, text: str) -> list[Fields]:
    """Several values in one cell, each beside the name of its form."""
    pieces = re.split(r"(?<![^ ])(\d+(?:\.\d+)?)(?![^ ])", text)
    words = pieces[0:-1:2] if pieces[0] else pieces[2::2]
    forms = [find_forms(reader.profile.forms, [piece]) for piece in words]
    pairs = zip(pieces[1::2], forms, strict=True) if all(forms) else ()
    return [{"number": parse_value(n).numbers[0], "forms": f} for n, f in pairs]


def needs_unit(readings: list[Fields], meaning: Meaning) -> bool:
    """A drawing's letter has a unit even where it holds a code."""
    is_drawing = meaning.quantity.table in ("dimensions", "options")
    return any("number" in each or ("text" in each and is_drawing) for each in readings)
