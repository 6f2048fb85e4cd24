"""Whether the case against a blamed figure is worth a warning, an error, or nothing."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import exp

from pipeline.check.engine.figures import Figure
from pipeline.check.engine.relations import BROKEN, Product, Relation, Rule
from pipeline.check.engine.suggestion import suggest

GROSS = 0.4
"""A difference in level that no revision of a rating explains."""

# In units of the last printed place. Makers round twice or cut off, which costs about one.
_NOTICED, _PLAIN = 1.15, 1.9
_RELIEF, _SCATTER = 0.5, 0.02


@dataclass
class Verdict:
    """A figure, its right value if that is known, and the relations against it, weightiest first.

    Each relation comes with the level that it implies. `rivals` are figures whose replacement would
    explain the same misses as well.
    """

    figure: Figure
    value: float | None
    slip: str | None
    against: list[tuple[Relation, float | None]]
    is_clear: bool
    rivals: list["Verdict"] = field(default_factory=list)


def judge(figure: Figure, level: float, relations: list[Relation], is_sure: bool) -> Verdict | None:
    """The verdict on a figure that stands at its printed level and would do better at `level`."""
    off = abs(level - figure.printed_level)
    vouching = [relation for relation in relations if _vouches(relation, figure, level)]
    # Values that satisfy a law as printed are at worst unusual, whatever their neighbours say.
    lawful = [each for each in vouching if each.rule.law and (off < GROSS or each.is_bound)]
    relief = _relief(figure, level, [each for each in relations if each not in lawful])
    # A relation that holds as printed is broken only by a replacement, and accuses nobody.
    rules = _speaking({each: gain for each, gain in relief.items() if each not in vouching})
    if not rules:
        return None
    mild, clear = min(rule.mild for rule in rules), min(rule.clear for rule in rules)
    units = abs(exp(level) - figure.value) / (figure.step or 1e-300)
    if off < mild or (mild and units < (_NOTICED if any(r.law for r in rules) else _PLAIN)):
        return None
    if all(rule.by_design for rule in rules) and _is_meant(figure, relations, vouching):
        return None
    is_clear = is_sure and off >= clear and not lawful and (units >= _PLAIN or not mild)
    order = sorted(relief, key=lambda r: (r.rule not in rules, not r.rule.law, -relief[r]))
    against = [(relation, relation.solve(figure)) for relation in order]
    return Verdict(figure, *suggest(figure, level, relations), against, is_clear)


def against_level(
    rule: Rule, figure: Figure, level: float, witnesses: list[Figure], is_sure: bool
) -> Iterator[Verdict]:
    """The verdict, if any, of a rule that has singled out a figure without being weighed."""
    relation = Product(rule, [figure, *witnesses], [1, *[0] * len(witnesses)], level, _SCATTER)
    if verdict := judge(figure, level, [relation], is_sure):
        yield verdict


def _relief(figure: Figure, level: float, relations: list[Relation]) -> dict[Relation, float]:
    """The relations that the replacement mends, and by how much."""
    before = [relation.cost() for relation in relations]
    figure.level = level
    gains = {each: cost - each.cost() for each, cost in zip(relations, before, strict=True)}
    figure.level = figure.printed_level
    return {
        relation: gain
        for relation, gain in gains.items()
        # A bound that is broken only by another figure's replacement says nothing of this one.
        if gain > _RELIEF and not (relation.is_bound and _surprise(relation) == 0)
    }


def _speaking(relief: dict[Relation, float]) -> list[Rule]:
    """The rules that are broken plainly, and carry a fair share of the case."""
    by_rule: dict[Rule, list[Relation]] = defaultdict(list)
    for relation in relief:
        by_rule[relation.rule].append(relation)
    costs = {
        rule: sum(relation.cost() for relation in own)
        for rule, own in by_rule.items()
        if sorted(relation.surprise() for relation in own)[len(own) // 2] >= rule.least_surprise
    }
    return [rule for rule, cost in costs.items() if cost >= max(costs.values()) / 3]


def _is_meant(figure: Figure, relations: list[Relation], vouching: list[Relation]) -> bool:
    """Whether a neighbour prints the same value, or another of its quantities goes with it."""
    for relation in relations:
        others = [other for other in relation.figures if other is not figure]
        if any(other.fact.quantity != figure.fact.quantity for other in others):
            if relation in vouching:
                return True
        elif any(other.value == figure.value for other in others):
            return True
    return False


def _vouches(relation: Relation, figure: Figure, level: float) -> bool:
    """Whether the relation holds as printed, and would not if this figure alone were replaced."""
    return _surprise(relation) < BROKEN and _surprise(relation, figure, level) > 2 * BROKEN


def _surprise(relation: Relation, replaced: Figure | None = None, level: float = 0.0) -> float:
    """A relation's surprise with its figures as printed, but for one."""
    kept = [each.level for each in relation.figures]
    for each in relation.figures:
        each.level = level if each is replaced else each.printed_level
    surprise = relation.surprise()
    for each, its in zip(relation.figures, kept, strict=True):
        each.level = its
    return surprise
