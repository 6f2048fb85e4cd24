"""A column of units that follows a named quantity, given to that one's cells."""

from dataclasses import replace

from pipeline.interpret.labels import lexicon
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.units import parse_unit


def take_unit_columns(layout: Layout) -> None:
    """Each such column holds the unit of the column before it, and of no other."""
    for col in layout.occupied:
        named = [h.label.quantity for h in layout.paths.get(col - 1, []) if h.label.quantity]
        if col - 1 in layout.stubs or not named:
            continue
        kind = lexicon.quantities()[named[-1]].kind
        units = (parse_unit(row[col].text.strip("()[]")) for row in layout.body if col in row)
        if not all(unit and unit.of_kind(kind) for unit in units):
            continue
        layout.stubs.pop(col, None)
        unit = None
        for row in layout.body:
            unit = parse_unit(row.pop(col).text.strip("()[]")) if col in row else unit
            if (slot := row.get(col - 1)) and slot.value.unit is None:
                row[col - 1] = replace(slot, value=replace(slot.value, unit=unit))
