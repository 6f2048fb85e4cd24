"""A flat list: a row is a product, an empty cell is empty, and the witnesses say which are keys."""

from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels.wording import by_formula
from pipeline.interpret.repair import merged_cells
from pipeline.interpret.table.grid import Record
from pipeline.interpret.table.header import UNNAMED
from pipeline.interpret.table.layout import Layout

_FILLED = 0.85
_TORQUES = (*RATED, "peak_torque_nm")
_NAMING_KEYS = ("size", "input_rpm", "item", UNNAMED)
_PLAIN_KEYS = {"size", "ratio", "series", "aside", "input_rpm", "output_rpm", "item", UNNAMED}


def is_flat(layout: Layout) -> bool:
    """Whether every row names its own product, and no key runs across the header."""
    labels = [heading.label for row in layout.head for heading in row]
    if not labels or layout.context.quantity or any(a.given and not a.quantity for a in labels):
        return False
    keys = set(layout.stubs.values())
    has_torque = any(label.quantity in _TORQUES for label in labels)
    if "ratio" not in keys and not has_torque and (layout.lettered or not keys <= _PLAIN_KEYS):
        return False
    rows = [row for row in layout.body if len(row) > 1 or row.keys() & _ratios(layout)]
    filled = {col: sum(col in row for row in rows) for col in layout.stubs}
    needed = [col for col, key in layout.stubs.items() if key in _NAMING_KEYS]
    needed += sorted(_ratios(layout), key=filled.__getitem__)[-1:]
    is_merged = any(row[c].cell.row_span > 1 for row in rows for c in layout.stubs if c in row)
    return not is_merged and all(filled[col] >= _FILLED * len(rows) for col in needed)


def _ratios(layout: Layout) -> list[int]:
    return [col for col, key in layout.stubs.items() if key == "ratio"]


def read_flat(layout: Layout) -> list[Record]:
    """A record for each row, with every cell among its values."""
    layout.shape, layout.stubs = "flat list", {}
    for heading in (heading for path in layout.paths.values() for heading in path):
        heading.label = heading.label if heading.label.is_letter else by_formula(heading.label)
    merged_cells.expand_spans(layout)
    rows = [row for row in layout.body if len(row) > 1]
    last = max((col for col, path in layout.paths.items() if path), default=0)
    overlong = [row for row in rows if max(row) > last]
    if 2 * len(overlong) < len(rows):
        for row in overlong:
            layout.log.withhold(row.values(), "The row is longer than the header.")
        rows = [row for row in rows if max(row) <= last]
    return [Record({}, dict(row)) for row in rows]
