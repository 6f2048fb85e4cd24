"""One fact, from its meaning, its subject and its cell."""

import re

from pipeline.interpret.facts.keys import Fields
from pipeline.interpret.labels.meaning import Meaning
from pipeline.interpret.table.grid import Slot
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.units import Unit, warehouse_unit
from pipeline.interpret.text.values import Number, parse_value
from pipeline.records import Fact

_STAGES = re.compile(r"\d stages?")


def make_fact(
    layout: Layout,
    meaning: Meaning,
    subject: Fields,
    reading: Fields,
    unit: Unit | None,
    slot: Slot,
) -> Fact:
    """The fact that one `reading` of a cell gives of one `subject`."""
    quantity, log = meaning.quantity, layout.log
    number: Number | None = reading.get("number")
    aside, bracketed = reading.get("aside"), layout.context.bracketed
    if aside and bracketed and (subject.get("form") or "").endswith(bracketed):
        number = next(iter(parse_value(aside).numbers), number)
    scale = unit.scale if unit else 1.0
    has_unit = quantity.kind not in ("text", "number")
    conditions = [*meaning.conditions, *subject["conditions"]]
    if conditions and subject.get("ratio"):
        # A ratio has one number of stages.
        conditions = [each for each in conditions if not _STAGES.fullmatch(each)]
    about, cell = subject.get, slot.cell
    return Fact(
        catalog_id=log.catalog_id,
        quantity=quantity.name,
        value=_rounded(number.value * scale) if number else None,
        resolution=_rounded(number.step * scale) if number else None,
        unit=warehouse_unit(quantity.kind) if has_unit else None,
        printed_unit=(unit.printed or None) if unit else None,
        scale=scale,
        table_id=log.table_id,
        page=cell.page or log.page,
        line=cell.line,
        col=cell.col,
        printed=cell.printed,
        file=log.file,
        confidence=cell.confidence,
        evidence=meaning.evidence,
        input_rpm=None if quantity.fixed else about("input_rpm"),
        part=meaning.part,
        symbol=meaning.symbol,
        fit=slot.value.fit or meaning.fit,
        condition="; ".join(conditions) or None,
        bound=reading.get("bound", meaning.bound),
        text=reading.get("text", slot.text if aside else None),
        mark=reading.get("mark"),
        series=about("series"),
        size=about("size"),
        ratio=about("ratio"),
        form=about("form"),
        motor_kw=about("motor_kw"),
        frequency_hz=about("frequency_hz"),
        code=about("code"),
        motor_maker=about("motor_maker"),
        motor_series=about("motor_series"),
        motor_model=about("motor_model"),
        motor_rpm=about("motor_rpm"),
    )


def _rounded(value: float) -> float:
    """A product without the noise of binary arithmetic."""
    return float(f"{value:.12g}")
