"""A heading of two models, whose rows a rule that stands out divides between them."""

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.table.grid import Record
from pipeline.interpret.table.header import Heading
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.model_codes import as_models

_NO_RULE = "A rule divides the other headings' rows between their models, and none divides these."


def divide_models(layout: Layout, records: list[Record], reader: KeyReader) -> None:
    """Give the ratios before the rule to the first model, and the others to the second."""
    columns: dict[Heading, list[int]] = {}
    for col, path in layout.paths.items():
        for heading in (h for h in path if len(as_models(h.label.given.get("size", ""))) > 1):
            columns.setdefault(heading, []).append(col)
    rated = [(r, ratios[0]) for r in records if (ratios := reader.ratios(r.keys.get("ratio", "")))]
    cuts = {heading: _cut(rated, own) for heading, own in columns.items()}
    for heading, own in columns.items() if any(cuts.values()) else ():
        models, cut = as_models(heading.label.given["size"]), cuts[heading]
        is_divided = cut is not None and len(models) == 2
        for record, ratio in rated:
            if cut and is_divided:
                record.column_sizes = dict.fromkeys(own, models[ratio >= cut]) | record.column_sizes
            else:
                layout.log.withhold(
                    [record.values.pop(c) for c in own if c in record.values], _NO_RULE
                )
        if is_divided:
            first, second = models[:2]
            message = f"A marked rule gives {first} the ratios under {cut:g}, {second} the rest."
            layout.log.repair("stacked_models", heading.slot, message)


def _cut(rated: list[tuple[Record, float]], columns: list[int]) -> float | None:
    """The ratio of the first row under a marked rule, if rows with figures stand above that."""
    filled = [(r, ratio) for r, ratio in rated if any(col in r.values for col in columns)]
    return next(
        (
            ratio
            for record, ratio in filled[1:]
            if all(record.values[c].cell.marked_rule for c in columns if c in record.values)
        ),
        None,
    )
