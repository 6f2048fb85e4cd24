"""Columns, and single sizes, whose figures are beyond what a gear can be, and the likely unit."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from math import exp, log

from pipeline.check.engine.figures import Figure, Figures, reducer_name
from pipeline.check.engine.relations import middle
from pipeline.check.engine.status import column_of
from pipeline.check.plausibility.bounds import BOUNDS, UNITS, Bound, Span
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.units import parse_unit
from pipeline.records import Finding, Severity

_LEAST_LETTERS, _LEAST_PAIRS, _SAME = 5, 3, 0.04
_FAR = 3.0
"""A size that is out by this factor more is withheld, though the rest of its column is sound."""

Size = tuple[str | None, str | None]


@dataclass
class _Case:
    """One size's figures under a bound, and the log of their quotient."""

    figure: Figure
    per: Figure | None
    level: float


def scale_findings(figures: Figures) -> list[Finding]:
    """One finding for each column that breaks a bound, or for each size of a sound column."""
    typical = {
        quantity: _typical(figures, quantity)
        for quantity in dict.fromkeys(q for b in BOUNDS for q in (*b.quantities, *b.per))
    }
    found: dict[Hashable, Finding] = {}
    refused: set[Hashable] = set()
    for bound in BOUNDS:
        for cases in _cases(bound, typical):
            # One wrong column breaks every bound that it enters; the first one tells it.
            if any(column_of(f.fact) in refused for f in (cases[0].figure, cases[0].per) if f):
                continue
            for figure, finding in _judged(bound, cases):
                column = column_of(figure.fact)
                is_whole = finding.check_name == "unit_scale"
                key = column if is_whole else (column, figure.fact.series, figure.fact.size)
                if key not in found or finding.severity == "error" != found[key].severity:
                    found[key] = finding
                if is_whole and finding.severity == "error":
                    refused.add(column)
    return [*found.values(), *_at_odds(figures, refused)]


def _at_odds(figures: Figures, refused: set[Hashable]) -> Iterator[Finding]:
    """Two columns that print one thing in two units, and disagree throughout by one factor."""
    columns: dict[Hashable, list[tuple[Figure, Figure]]] = defaultdict(list)
    for entries in figures.by_quantity.values():
        first: dict[Hashable, Figure] = {}
        for fact, figure in entries if len({fact.scale for fact, _ in entries}) > 1 else ():
            other = first.setdefault(fact.key, figure)
            pair = (column_of(other.fact), column_of(fact))
            if other.fact.scale != fact.scale and refused.isdisjoint(pair):
                columns[pair].append((other, figure))
    for pairs in columns.values():
        gap = middle(one.level - other.level for one, other in pairs)
        alike = sum(abs(a.level - b.level - gap) < _SAME + a.blur + b.blur for a, b in pairs)
        one, other = max(pairs, key=lambda pair: -pair[0].blur - pair[1].blur)
        is_off = abs(gap) > 2 * _SAME + one.blur + other.blur
        if is_off and alike >= max(_LEAST_PAIRS, 0.7 * len(pairs)):
            message = (
                f"The {one.name} is printed in two units that disagree throughout, as "
                f"{one.shown()} and {other.shown()} do."
            )
            message += advice([(f, unit_by(f, s, _SAME)) for f, s in ((one, -gap), (other, gap))])
            for figure, its in ((one, other), (other, one)):
                yield Finding.at(figure.fact, "unit_scale", "error", message, None, [its.fact])


def _typical(figures: Figures, quantity: str) -> dict[Size, list[Figure]]:
    """For each size, one figure from each column: a high one, but not one that a slip made so."""
    columns: dict[tuple[Size, Hashable], dict[Figure, None]] = defaultdict(dict)
    is_drawing = quantity == "dimension_mm"
    for fact, figure in figures.of(quantity):
        # The mass of a brake or a motor, or a motor's inertia, says nothing of the gear.
        if figure.value > 0 and (is_drawing or not fact.part):
            columns[(fact.series, fact.size), is_drawing or column_of(fact)][figure] = None
    sizes: dict[Size, list[Figure]] = defaultdict(list)
    for (size, _), own in columns.items():
        ordered = sorted(own, key=lambda figure: figure.value)
        if not is_drawing:
            sizes[size].append(ordered[(3 * len(ordered) - 2) // 4])
        elif len({figure.fact.symbol for figure in own}) >= _LEAST_LETTERS:
            sizes[size].append(ordered[-1])
    return sizes


def _cases(bound: Bound, typical: dict[str, dict[Size, list[Figure]]]) -> list[list[_Case]]:
    """The sizes of each column, against the other figure of theirs that suits them best."""
    columns: dict[Hashable, list[_Case]] = defaultdict(list)
    for quantity in bound.quantities:
        for size, own in typical[quantity].items():
            others = [other for name in bound.per for other in typical[name].get(size, [])]
            for figure in own if others or not bound.per else ():
                cases = [_Case(figure, o, figure.level - bound.power * o.level) for o in others]
                alone = _Case(figure, None, figure.level)
                case = min(cases, key=lambda c: _beyond(c.level, bound.possible), default=alone)
                columns[column_of(figure.fact), case.per and column_of(case.per.fact)].append(case)
    return list(columns.values())


def _beyond(level: float, span: Span) -> float:
    low, high = span
    return max(level - log(high), log(low) - level if low else 0.0, 0.0)


def _judged(bound: Bound, cases: list[_Case]) -> Iterator[tuple[Figure, Finding]]:
    out = [case for case in cases if _beyond(case.level, bound.possible)]
    if 2 * len(out) > len(cases):
        severity: Severity = "error" if bound.sure else "warning"
        yield from _findings(bound, out[0], middle(c.level for c in cases), "unit_scale", severity)
        return
    for case in out:
        is_far = _beyond(case.level, bound.possible) > log(_FAR)
        severity = "error" if is_far and bound.sure else "warning"
        yield from _findings(bound, case, case.level, "size_scale", severity)


def _findings(
    bound: Bound, case: _Case, level: float, check_name: str, severity: Severity
) -> Iterator[tuple[Figure, Finding]]:
    powers = {case.figure: 1.0} | ({case.per: -bound.power} if case.per and bound.mutual else {})
    units = {figure: _likely_unit(figure, level, power, bound) for figure, power in powers.items()}
    # Where only one of the two could be in another unit, the other is taken as printed.
    doubted = [figure for figure, unit in units.items() if unit] or list(units)
    fact = case.figure.fact
    beside = f" with a {case.per.name} of {case.per.shown()}" if case.per else ""
    way = "high" if level > log(bound.usual[1]) else "low"
    message = (
        f"{reducer_name((fact.series, fact.size, None))} has a {case.figure.name} of "
        f"{case.figure.shown()}{beside}: about {exp(_beyond(level, bound.usual)):,.0f} times too "
        f"{way} for any usual gear."
    )
    message += " The whole column is so." if check_name == "unit_scale" else ""
    message += advice([(figure, units[figure]) for figure in doubted])
    for figure in doubted:
        evidence = [
            other.fact for other in (case.figure, case.per) if other and other is not figure
        ]
        yield figure, Finding.at(figure.fact, check_name, severity, message, None, evidence)


def _likely_unit(figure: Figure, level: float, power: float, bound: Bound) -> str | None:
    """The commonest unit that would make the figure usual, or else the one that comes nearest."""
    misses = {
        unit: _beyond(level + power * shift, bound.usual)
        for unit, shift in _other_units(figure).items()
        if not _beyond(level + power * shift, bound.possible)
    }
    unit = min(misses, key=lambda each: max(misses[each], log(_FAR)), default=None)
    return unit if unit and misses[unit] < 2 * log(_FAR) else None


def unit_by(figure: Figure, shift: float, margin: float) -> str | None:
    """The unit in which the figure's level would be higher by `shift`, give or take `margin`."""
    fitting = (unit for unit, its in _other_units(figure).items() if abs(its - shift) <= margin)
    return next(fitting, None)


def _other_units(figure: Figure) -> dict[str, float]:
    """The units that a figure may have been meant in, each with the change to its level."""
    names = UNITS.get(lexicon.quantities()[figure.fact.quantity].kind, ())
    shifts = {name: log(u.scale / figure.fact.scale) for name in names if (u := parse_unit(name))}
    return {name: shift for name, shift in shifts.items() if abs(shift) > 1e-6}


def advice(units: Sequence[tuple[Figure, str | None]]) -> str:
    """Which unit is likely, and how a steward states it."""
    named = [(figure, unit) for figure, unit in units if unit]
    if not named:
        return " Look at the headings, the units and the decimal marks."
    likely = ", or ".join(f"the {figure.name} is in {unit}" for figure, unit in named)
    return f' Likely {likely}. If so, add to profile.toml: [labels] "HEADING" = "[{named[0][1]}]"'
