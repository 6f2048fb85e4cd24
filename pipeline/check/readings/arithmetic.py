"""Where a picture's readings of a value differ, the table's arithmetic may choose between them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose, log

from pipeline.check.engine.figures import Figure, Figures
from pipeline.check.engine.relations import Relation
from pipeline.check.engine.speed_rows import rows_of
from pipeline.check.engine.status import covered_by
from pipeline.check.physics.geared_torque import geared_relations
from pipeline.check.physics.power import PowerCheck
from pipeline.check.repeats.twins import twin_relations
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.values import parse_value
from pipeline.records import Fact, Finding, SourceCell

# In units of the table's own scatter. Between the two, the arithmetic says nothing.
_FITS, _FAILS = 1.5, 4.0
_WITNESSES = {
    "power": "the power equation",
    "efficiency": "the efficiency of the neighbouring ratings",
    "geared_torque": "its motor's power",
    "two_units": "the same value in another unit",
    "two_values": "the same value elsewhere",
}


def settled(doubts: list[Finding], facts: list[Fact], cells: Sequence[SourceCell]) -> list[Finding]:
    """The doubts, with a remark in place of each that is settled. Its facts take that reading."""
    rivals = {
        (cell.table_id, cell.line, cell.col): cell.other_readings.split("\n")
        for cell in (cells if doubts else ())
        if cell.other_readings and cell.confidence is not None
    }
    if not rivals:
        return doubts
    on_values = {doubt.fact_id: doubt for doubt in doubts if doubt.check_name == "doubted_value"}
    on_labels = [doubt for doubt in doubts if doubt.check_name != "doubted_value"]
    unkeyed = {id(fact) for fact in covered_by(on_labels, facts)}
    usable = [
        f for f in facts if f.value is not None and f.status != "withheld" and id(f) not in unkeyed
    ]
    remarks = {}
    for figure, relations in _witnesses(Figures(usable), doubts).items():
        fact = figure.fact
        doubt = on_values.get(fact.fact_id)
        if doubt and fact.cell in rivals and not fact.correction_reason:
            for value, step in _only_fit(figure, rivals[fact.cell], relations):
                remarks[id(doubt)] = _take(doubt, figure, value, step, relations, facts)
    return [remarks.get(id(doubt), doubt) for doubt in doubts]


def _witnesses(figures: Figures, doubts: list[Finding]) -> dict[Figure, list[Relation]]:
    """For each doubted figure, the equations in which it is the only one."""
    rows = {quantity: rows_of(entries) for quantity, entries in figures.by_quantity.items()}
    doubted = {(doubt.table_id, doubt.line, doubt.col) for doubt in doubts}
    found: dict[Figure, list[Relation]] = defaultdict(list)
    power = PowerCheck(figures, rows).relations
    for relation in (*power, *geared_relations(figures, rows), *twin_relations(figures)):
        unsure = [figure for figure in relation.figures if figure.fact.cell in doubted]
        if len(unsure) == 1 and not relation.is_bound and relation.rule.check_name in _WITNESSES:
            found[unsure[0]].append(relation)
    return found


def _only_fit(
    figure: Figure, rivals: list[str], relations: list[Relation]
) -> list[tuple[float, float]]:
    """The value and last place of the one reading that fits, if every other clearly fails."""
    readings = {figure.value: figure.step}
    for value, step in (each for text in rivals for each in _numbers(text, figure.fact.scale)):
        if not any(isclose(value, known) for known in readings):
            readings[value] = step

    def surprise(value: float) -> float:
        figure.level = log(max(value, 1e-300))
        worst = max(relation.surprise() for relation in relations)
        figure.level = figure.printed_level
        return worst

    left = [value for value in readings if surprise(value) < _FAILS]
    if len(left) != 1 or surprise(value := left[0]) > _FITS:
        return []
    # Where two readings of a digit differ, both may be wrong, so its other values must fail too.
    place = _disputed_place(value, readings)
    if place and min(surprise(value - place), surprise(value + place)) < _FAILS:
        return []
    return [(value, readings[value])]


def _disputed_place(value: float, readings: dict[float, float]) -> float:
    """One unit of the lowest digit on which the readings differ; 0 if only the point differs."""
    step = readings[value]
    digits = {each: str(round(each / (own or 1))) for each, own in readings.items()}
    own = digits.pop(value)
    if not digits or any(len(other) != len(own) for other in digits.values()):
        return step
    differing = (at for at in range(len(own)) if any(d[~at] != own[~at] for d in digits.values()))
    return min((step * 10.0**at for at in differing), default=0.0)


def _numbers(text: str, scale: float) -> Iterator[tuple[float, float]]:
    for mark in ".,":
        for number in parse_value(plain(text), mark).numbers:
            if number.value > 0:
                yield float(f"{number.value * scale:.12g}"), number.step * scale


def _take(
    doubt: Finding, figure: Figure, value: float, step: float, by: list[Relation], facts: list[Fact]
) -> Finding:
    witness = _WITNESSES[max(by, key=lambda relation: relation.rule.law).rule.check_name]
    evidence = f"Of the picture's readings, only {figure.shown(value)} agrees with {witness}."
    for fact in covered_by([doubt], facts):
        fact.value, fact.printed_value, fact.resolution = value, value, step
        fact.evidence = " ".join(filter(None, [fact.evidence, evidence]))
    others = dict.fromkeys(f.fact.fact_id for each in by for f in each.figures if f is not figure)
    message = f"{doubt.message} {evidence}"
    return replace(
        doubt,
        check_name="chosen_reading",
        severity="info",
        message=message,
        evidence=" ".join(others),
    )
