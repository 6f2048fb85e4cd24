"""The figures in a lane's cells: lists in step with the ratios, and marks that may mislead."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pipeline.interpret.facts.asking import about_decimal
from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.lanes import Lane
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.table.entries import Entry
from pipeline.interpret.text.values import Value, figure_in, figures_in

_SPACED = re.compile(r"(?<![\d.,])(\d{1,3})((?: \d{3})+)(?!\d)")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?!\d)")
_ALIKE, _LEAP = 5, 20
_IN_THOUSANDS = ("torque", "force", "speed")


def figures_of(lane: Lane, reader: KeyReader) -> Iterator[Entry]:
    """A proven lane's entries, each with one figure. Those in doubt are withheld."""
    quantity = lexicon.quantities()[lane.verdict.reading]
    if quantity.kind == "text" or quantity.table in ("dimensions", "options"):
        yield from lane.entries
        return
    decimal = _decimal_mark(lane, quantity, reader)
    groups = _spaces_group_thousands(lane)
    log = lane.layout.log
    for entry in lane.entries:
        slot = entry.slot
        if decimal is None and _EITHER.match(slot.text):
            continue
        if slot.value.kind == "text" or decimal != reader.decimal:
            slot = replace(slot, value=_read(slot.text, decimal or reader.decimal, slot.value))
        if listed := _in_step(entry, reader):
            yield from listed
        elif _SPACED.match(slot.text) and not groups:
            log.withhold([slot], "A space may group thousands, or part two figures in one cell.")
        elif slot.value.aside and parse_label(slot.value.aside.strip("()[]")).is_unrelated:
            log.withhold([slot], "The words beside the figure show that it may be another one.")
        else:
            yield entry if slot is entry.slot else replace(entry, slot=slot)


def _read(text: str, decimal: str, before: Value) -> Value:
    """Words with no digit, such as "not published", say that there is no figure."""
    if not re.search(r"\d", text):
        return Value(mark=before.mark or text)
    value = figure_in(text, decimal)
    return replace(value, unit=value.unit or before.unit)


def _in_step(entry: Entry, reader: KeyReader) -> list[Entry]:
    """`50/46/40` beside the ratios `5/7/10` is a figure for each."""
    text = entry.keys.get("ratio", "")
    is_list = entry.slot.value.kind == "text" or " " in entry.slot.text
    ratios = reader.ratios(text) if is_list and text else []
    figures = figures_in(entry.slot.text, reader.decimal, len(ratios)) if len(ratios) > 1 else []
    numbers = [value.numbers[0].value for _, value in figures if value.numbers]
    if entry.slot.value.numbers and numbers and max(numbers) > _ALIKE * min(numbers):
        return []
    mark = "," if reader.decimal == "," else "."
    return [
        replace(
            entry,
            keys=entry.keys | {"ratio": f"{ratio:.10g}".replace(".", mark)},
            slot=replace(entry.slot, text=each, value=value),
        )
        for ratio, (each, value) in zip(ratios, figures, strict=False)
    ]


def _spaces_group_thousands(lane: Lane) -> bool:
    """Two numbers in a cell are two, unless the column shows that spaces group thousands."""
    texts = [entry.slot.text for entry in lane.entries]
    spaced = [match for text in texts if " " in text and (match := _SPACED.match(text))]
    if not spaced or any(re.fullmatch(r"\d+ \d\d?|\d{4,} \d+", text) for text in texts):
        return False
    if any(match[2][1] == "0" for match in spaced):
        return True
    plain = [
        e.slot.number for e in lane.entries if e.slot.number and not _SPACED.match(e.slot.text)
    ]
    joined = min(float(match[0].replace(" ", "")) for match in spaced)
    if plain:
        return joined < _LEAP * max(plain)
    return any(int(match[2][1:4]) > _ALIKE * 2 * int(match[1]) for match in spaced)


def _decimal_mark(lane: Lane, quantity: lexicon.Quantity, reader: KeyReader) -> str | None:
    """The lane's mark; None, with a question, if all its cells may as well be in thousands."""
    if answer := reader.profile.decimals.get(lane.name):
        return answer
    mark = reader.decimal
    marked = [e.slot for e in lane.entries if mark in e.slot.text and e.slot.value.numbers]
    either = [slot for slot in marked if _EITHER.match(slot.text)]
    if quantity.kind not in _IN_THOUSANDS or reader.profile.decimal or len(either) != len(marked):
        return mark
    is_kilo = lane.unit is not None and lane.unit.scale >= 1000
    if is_kilo or len(either) < (1 if quantity.kind == "speed" else 2):
        return mark
    doubt = about_decimal([slot.text for slot in either], lane.name)
    lane.layout.log.ask(doubt, lane.slot, either)
    return None
