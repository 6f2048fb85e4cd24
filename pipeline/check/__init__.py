"""Facts to findings. Nothing here knows a maker.

Most checks state relations among printed figures; `weigh` then blames the figures that break
them. The checks of references and labels, which concern whole rows, give findings directly.
"""

from collections.abc import Callable, Iterator, Sequence

from pipeline.check.engine.blame import mends, weigh
from pipeline.check.engine.figures import Figures
from pipeline.check.engine.hard_rules import one_a_column, unanswered
from pipeline.check.engine.messages import findings_of
from pipeline.check.engine.relations import Relation
from pipeline.check.engine.speed_rows import Row, find_caps, rows_of
from pipeline.check.engine.status import covered_by, mark_facts
from pipeline.check.physics.geared_torque import (
    beyond_the_motor,
    doubted_partners,
    geared_relations,
)
from pipeline.check.physics.order import order_relations
from pipeline.check.physics.power import PowerCheck
from pipeline.check.plausibility.ratios import ratio_findings
from pipeline.check.plausibility.scale import scale_findings
from pipeline.check.readings.arithmetic import settled
from pipeline.check.readings.doubts import by_kind, doubt_findings, hardened
from pipeline.check.references.codes import conflicting_codes, odd_codes
from pipeline.check.references.cross_references import (
    holes,
    unknown_codes,
    unknown_reducers,
    unrated_series,
)
from pipeline.check.references.row_labels import Roll, label_findings
from pipeline.check.repeats.drawings import drawing_relations
from pipeline.check.repeats.lone_dimensions import lone_verdicts
from pipeline.check.repeats.siblings import sibling_relations
from pipeline.check.repeats.twins import twin_relations
from pipeline.check.trends.over_ratio import reducer_trends
from pipeline.check.trends.over_size import eased_if_by_design, size_trends
from pipeline.check.trends.over_speed import speed_trends
from pipeline.check.trends.speed_limits import speed_verdicts
from pipeline.check.trends.torque_limits import limit_verdicts
from pipeline.records import Fact, Finding, SourceCell

__all__ = ["FAMILIES", "mark_facts", "run_checks"]

FAMILIES: dict[str, tuple[str, ...]] = {
    "physics": (
        *("power", "power_row", "power_table", "exact_ratio", "efficiency", "geared_torque"),
        *("starting_efficiency", "torque_order", "speed_order", "range_order", "cap"),
        "whole_column",
    ),
    "plausibility": ("unit_scale", "size_scale", "ratio_range", "ratio_column"),
    "trends": ("speed_trend", "ratio_trend", "size_trend", "proportion", "limit_pattern"),
    "repeats": ("two_units", "sibling_tables", "shaft_key", "added_part", "total"),
    "references": (
        *("unknown_reducer", "mistyped_label", "mistyped_size", "repeated_row", "two_values"),
        *(
            "repeated_rows",
            "hole",
            "no_efficiency",
            "no_rating",
            "unknown_code",
            "look_alike",
            "unreadable",
        ),
    ),
    "readings": (
        *("doubted_value", "doubted_size", "doubted_ratio", "doubted_speed", "doubted_motor"),
        *("doubted_row", "doubted_column", "chosen_reading"),
    ),
}
"""Each family of checks, which is one Dagster asset check, with the names of its findings."""

_CAPPED = ("output_torque_nm", "radial_load_n", "thrust_load_n")
_ROUNDS, _GROSS, _MANY = 2, 6.0, 0.02


def run_checks(
    facts: list[Fact], cells: Sequence[SourceCell] = (), gear_type: str | None = None
) -> list[Finding]:
    """The findings on one catalog's facts.

    With its `cells`, a finding on a size or a ratio points at the label and not at a value beside
    it, and a gap that the interpreter has reported is only remarked on.
    """
    roll = Roll(facts, cells)
    findings, explained = label_findings(roll, facts)
    on_keys, others = by_kind(settled(doubt_findings(facts, cells), facts, cells), facts)
    findings += others
    figures = Figures(_usable(facts, findings))
    if on_scale := scale_findings(figures):
        figures = Figures(_usable(facts, findings + on_scale))
    return [
        *findings,
        *on_keys,
        *on_scale,
        *hardened(_value_findings(figures), facts),
        *ratio_findings(facts, gear_type),
        *unknown_reducers(roll, explained, cells),
        *unrated_series(facts),
        *unknown_codes(facts, cells),
        *odd_codes(facts),
        *conflicting_codes(facts),
        *holes(facts, cells),
    ]


def _usable(facts: list[Fact], findings: list[Finding]) -> list[Fact]:
    """The numbers that are not withheld, and that none of the errors is about."""
    doubted = covered_by([finding for finding in findings if finding.severity == "error"], facts)
    left_out = {id(fact) for fact in doubted}
    return [
        fact
        for fact in facts
        if fact.value is not None and fact.status != "withheld" and id(fact) not in left_out
    ]


def _value_findings(figures: Figures) -> list[Finding]:
    rows = {quantity: rows_of(entries) for quantity, entries in figures.by_quantity.items()}
    on_rows: list[Finding] = []

    def ratings() -> list[Relation]:
        power = PowerCheck(figures, rows)
        on_rows[:] = power.findings
        return [*power.relations, *geared_relations(figures, rows), *_speed_trends(rows, power)]

    relations = [
        *_learned(ratings),
        *twin_relations(figures),
        *drawing_relations(figures),
        *_learned(lambda: list(reducer_trends(figures, rows))),
        *sibling_relations(figures),
        *order_relations(figures),
    ]
    suspects = {figure for each in relations if each.surprise() > 2 for figure in each.figures}
    relations += size_trends(figures, suspects)
    on_cells = eased_if_by_design(findings_of(weigh(relations)))
    withheld = {figure for figure, finding in on_cells.items() if finding.severity == "error"}
    on_cells |= findings_of(unanswered(relations, withheld))
    on_cells = beyond_the_motor(figures) | on_cells
    doubted = set(on_cells)
    for second_look in (limit_verdicts, speed_verdicts, lone_verdicts):
        on_cells |= findings_of(second_look(figures, doubted))
    findings = _one_a_cause(on_rows, one_a_column(list(on_cells.values()), figures), figures)
    return [*findings, *doubted_partners(findings, figures)]


def _learned(learn: Callable[[], list[Relation]]) -> list[Relation]:
    """Many slips blur what is learned from a table, so it is learned again with them mended."""
    relations = learn()
    for _ in range(_ROUNDS):
        if sum(each.surprise() > _GROSS for each in relations) <= _MANY * len(relations):
            break
        mended = mends(relations)
        for figure, level in mended.items():
            figure.level = level
        relations = learn()
        for figure in mended:
            figure.level = figure.printed_level
    return relations


def _one_a_cause(
    on_rows: list[Finding], on_cells: list[Finding], figures: Figures
) -> list[Finding]:
    """Drop what is said of a cell in a withheld row, and a row's remark on a blamed cell."""
    errors = [finding for finding in on_rows if finding.severity == "error"]
    facts = [fact for entries in figures.by_quantity.values() for fact, _ in entries if errors]
    withheld = {fact.fact_id for fact in covered_by(errors, facts)}
    on_cells = [finding for finding in on_cells if finding.fact_id not in withheld]
    blamed = {finding.fact_id for finding in on_cells}
    kept = [f for f in on_rows if f.check_name != "exact_ratio" or f.fact_id not in blamed]
    return [*kept, *on_cells]


def _speed_trends(rows: dict[str, list[list[Row]]], power: PowerCheck) -> Iterator[Relation]:
    for quantity, families in rows.items():
        for family in families:
            if quantity in _CAPPED:
                find_caps(family)
            # A power follows from its torque, bends and all; its own trend would count twice.
            own = [row for row in family if power.powers.isdisjoint(row.figures.values())]
            yield from speed_trends(own)
