"""Weigh all the relations together, and blame the figures whose replacement mends the most.

The figure that gains most is replaced first, so that the relations it spoiled stop accusing its
neighbours. At the end each verdict is tried again with all the others in place.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import exp, floor, log, log10

from pipeline.check.figures import Figure
from pipeline.check.relations import Relation, Rule, middle
from pipeline.check.slips import digits_of, slips_of

# Gains are log-likelihood ratios: 4.5 is odds of about 90 to 1.
_SUSPECT, _SURE = 4.5, 5.5
# Two explanations closer than this cannot be told apart.
_TIE = 1.0
# What a value gains by being one slip away from the printed text.
_SLIP = 1.0
_BROKEN = 2.5
_GROSS = 0.4
_MOST_TRIALS = 12
_LEVELS = 200.0


@dataclass
class Verdict:
    """A figure, the value it should have, and the relations that say so, weightiest first.

    `rivals` are figures whose replacement would explain the same misses as well.
    """

    figure: Figure
    value: float
    slip: str | None
    against: list[tuple[Relation, float | None]]
    is_clear: bool
    rivals: list["Verdict"] = field(default_factory=list)


def weigh(relations: list[Relation]) -> list[Verdict]:
    """The figures to blame for the relations that do not hold."""
    return _Scales(relations).verdicts()


def mends(relations: list[Relation]) -> dict[Figure, float]:
    """The level that each blamed figure should have. The figures are left as printed."""
    scales = _Scales(relations)
    scales.settle()
    return scales.restore()


class _Scales:
    def __init__(self, relations: list[Relation]) -> None:
        self._of: dict[Figure, list[Relation]] = defaultdict(list)
        for relation in relations:
            for figure in relation.figures:
                self._of[figure].append(relation)
        self._suspects = _figures_of(r for r in relations if r.surprise() > _BROKEN)
        self._blamed: dict[Figure, None] = {}

    def verdicts(self) -> list[Verdict]:
        self.settle()
        found = [verdict for figure in list(self._blamed) if (verdict := self._judge(figure))]
        self.restore()
        return found

    def settle(self) -> None:
        self._blame(self._suspects)
        for figure in self._suspects:
            self._blame_beside(figure)
        # A figure blamed early may have stood in for neighbours that were mended later.
        for figure in list(self._blamed):
            figure.level = figure.printed_level
            del self._blamed[figure]
            self._blame([figure, *self._neighbours(figure)])

    def restore(self) -> dict[Figure, float]:
        levels = {figure: figure.level for figure in self._blamed}
        for figure in self._blamed:
            figure.level = figure.printed_level
        return levels

    def _neighbours(self, figure: Figure) -> list[Figure]:
        """The figures not yet blamed that share a broken relation with this one."""
        broken = (r for r in self._of[figure] if r.surprise() > _BROKEN)
        return [f for f in _figures_of(broken) if f is not figure and f not in self._blamed]

    def _blame(self, suspects: list[Figure]) -> None:
        queue: list[tuple[float, int, Figure]] = []
        turn = 0
        while suspects or queue:
            for figure in suspects:
                gain, _ = self._best(figure)
                if gain >= _SUSPECT:
                    turn += 1
                    heapq.heappush(queue, (-gain, turn, figure))
            suspects = []
            if not queue:
                return
            queued, _, figure = heapq.heappop(queue)
            if figure in self._blamed:
                continue
            gain, level = self._best(figure)
            if gain < -queued - 1e-9:
                suspects = [figure]
            else:
                figure.level = level
                self._blamed[figure] = None
                suspects = self._neighbours(figure)

    def _blame_beside(self, figure: Figure) -> None:
        """Find two slips in one rating, where one hides the other from the equation."""
        if figure in self._blamed or self._cost(figure, figure.level) < _SUSPECT:
            return
        own = self._of[figure]
        levels = _solved(figure, [r for r in own if r.surprise() > _BROKEN])
        if not levels:
            return
        level = middle(levels)
        # Two values that moved a little together are a new rating, not two slips.
        is_gross = abs(level - figure.level) > _GROSS
        for other in _figures_of(r for r in own if r.surprise() <= _BROKEN)[:_MOST_TRIALS]:
            is_new = other not in self._blamed
            if other is figure or (is_new and other.fact.quantity == figure.fact.quantity):
                continue
            if is_new and not is_gross and self._cost(other, other.level) < _SUSPECT:
                continue
            touched = list(dict.fromkeys([*own, *self._of[other]]))
            kept = (figure.level, other.level)
            before = sum(relation.cost() for relation in touched)
            figure.level = level
            other.level = self._best(other)[1]
            figure.level = self._best(figure)[1]
            if before - sum(relation.cost() for relation in touched) >= _SUSPECT * (1 + is_new):
                self._blamed |= dict.fromkeys((figure, other))
                return
            figure.level, other.level = kept

    def _cost(self, figure: Figure, level: float) -> float:
        kept, figure.level = figure.level, level
        cost = 0.0
        for relation in self._of[figure]:
            cost += relation.cost()
        figure.level = kept
        return cost

    def _best(self, figure: Figure) -> tuple[float, float]:
        """What the best replacement of a figure gains, and its level."""
        relations = self._of[figure]
        before = self._cost(figure, figure.level)
        if before < _SUSPECT - _TIE:
            return 0.0, figure.level
        levels = _solved(figure, relations)
        if not levels:
            return 0.0, figure.level
        trials = dict.fromkeys([middle(levels), *levels])
        costs = {level: self._cost(figure, level) for level in trials}
        # Of values that fit alike, the highest is the one on a plateau.
        level = min(costs, key=lambda each: (round(costs[each], 1), -each))
        return before - costs[level], level

    def _judge(self, figure: Figure) -> Verdict | None:
        mended, figure.level = figure.level, figure.printed_level
        verdict, gain = self._verdict(figure)
        if verdict:
            for other in self._neighbours(figure):
                rival, its_gain = self._verdict(other, least=gain - _TIE - _SLIP)
                if rival and its_gain > gain - _TIE and self._instead(figure, mended, other):
                    verdict.rivals.append(rival)
                    if its_gain > gain + _TIE:
                        verdict, gain = rival, its_gain
        figure.level = mended
        return verdict

    def _instead(self, figure: Figure, mended: float, other: Figure) -> bool:
        """Whether mending the one figure leaves nothing to blame the other for."""
        figure.level = mended
        gain, _ = self._best(other)
        figure.level = figure.printed_level
        return gain < _SUSPECT

    def _verdict(self, figure: Figure, least: float = _SUSPECT) -> tuple[Verdict | None, float]:
        """The case against a figure at its printed value, and its strength."""
        gain, level = self._best(figure)
        if gain < least or gain <= 0:
            return None, 0.0
        relations = self._of[figure]
        before = [(r.cost(), r.surprise()) for r in relations]
        implied = [r.solve(figure) for r in relations]
        figure.level = level
        after = [(r.cost(), r.surprise()) for r in relations]
        figure.level = figure.printed_level
        mended = [at for at in range(len(relations)) if before[at][0] - after[at][0] > 0.5]
        mended.sort(key=lambda at: (not relations[at].rule.law, after[at][0] - before[at][0]))
        rules = _speaking([(relations[at].rule, *before[at]) for at in mended])
        off = abs(level - figure.printed_level)
        units = abs(exp(level) - figure.value) / (figure.step or 1e-300)
        is_law = any(rule.law for rule in rules)
        if not rules or off < min(r.mild for r in rules) or units < (1.15 if is_law else 1.9):
            return None, 0.0
        if all(rule.by_design for rule in rules) and self._is_meant(figure, level):
            return None, 0.0
        # Values that satisfy a law as printed are at worst unusual, whatever their neighbours say.
        vouching = [
            r for r in relations if r.rule.law and off < _GROSS and _vouches(r, figure, level)
        ]
        if vouching and all(relations[at] in vouching for at in mended):
            return None, 0.0
        mended = [at for at in mended if relations[at] not in vouching]
        clear = min(rule.clear for rule in rules)
        is_clear = gain >= _SURE and off >= clear and not vouching and (units >= 1.9 or not clear)
        value, slip = self._suggest(figure, level)
        mended.sort(key=lambda at: relations[at].rule not in rules)
        against = [(relations[at], implied[at]) for at in mended]
        return Verdict(figure, value, slip, against, is_clear), gain + (_SLIP if slip else 0.0)

    def _is_meant(self, figure: Figure, level: float) -> bool:
        """Whether a neighbour prints the same value, or another of its quantities goes with it."""
        for relation in self._of[figure]:
            others = [other for other in relation.figures if other is not figure]
            if any(other.fact.quantity != figure.fact.quantity for other in others):
                if _vouches(relation, figure, level):
                    return True
            elif any(other.value == figure.value for other in others):
                return True
        return False

    def _suggest(self, figure: Figure, level: float) -> tuple[float, str | None]:
        """The best value as the table would print it, or one as good that is one slip away."""
        scale = figure.fact.scale
        best = exp(level) / scale
        peers = [f for f in _figures_of(self._of[figure]) if _alike(f, figure)]
        step = middle([f.step for f in peers] or [figure.step]) / scale
        nearest = min(peers, key=lambda f: abs(f.level - level), default=figure)
        if nearest.value > 0 and abs(nearest.printed_level - level) < 1e-9:
            plain = float(f"{nearest.value / scale:.10g}")
        else:
            places = -floor(log10(max(step, best / 1000)) + 1e-6)
            plain = round(best, places) or float(f"{best:.1g}")
        least = self._cost(figure, log(plain * scale))
        text = digits_of(figure.value / scale, (figure.fact.resolution or 0) / scale)
        slips = slips_of(text)
        if plain in slips:
            return plain * scale, slips[plain]
        costs = {
            meant: self._cost(figure, log(meant * scale))
            for meant in slips
            if 0.9 < meant / best < 1.1 and (not step or _is_multiple(meant, step))
        }
        meant = min(costs, key=lambda each: (round(costs[each], 1), abs(each - best)), default=0)
        if meant and costs[meant] <= least + _SLIP:
            return meant * scale, slips[meant]
        return plain * scale, None


def _vouches(relation: Relation, figure: Figure, level: float) -> bool:
    """Whether the relation holds as printed, and would not if this figure alone were replaced."""
    kept = [each.level for each in relation.figures]
    for each in relation.figures:
        each.level = each.printed_level
    holds = relation.surprise() < _BROKEN
    figure.level = level
    breaks = relation.surprise() > 2 * _BROKEN
    for each, its in zip(relation.figures, kept, strict=True):
        each.level = its
    return holds and breaks


def _solved(figure: Figure, relations: list[Relation]) -> list[float]:
    levels = (relation.solve(figure) for relation in relations[:_MOST_TRIALS])
    return [level for level in levels if level is not None and abs(level) < _LEVELS]


def _speaking(broken: list[tuple[Rule, float, float]]) -> list[Rule]:
    """Of (rule, cost, surprise), the rules that are broken plainly and carry a fair share."""
    by_rule: dict[Rule, list[tuple[float, float]]] = defaultdict(list)
    for rule, cost, surprise in broken:
        by_rule[rule].append((cost, surprise))
    costs = {
        rule: sum(cost for cost, _ in each)
        for rule, each in by_rule.items()
        if sorted(surprise for _, surprise in each)[len(each) // 2] >= rule.least_surprise
    }
    return [rule for rule, cost in costs.items() if cost >= max(costs.values()) / 3]


def _figures_of(relations: Iterable[Relation]) -> list[Figure]:
    return list(dict.fromkeys(figure for relation in relations for figure in relation.figures))


def _alike(other: Figure, figure: Figure) -> bool:
    same = other.fact.quantity == figure.fact.quantity and other.fact.scale == figure.fact.scale
    return same and other is not figure


def _is_multiple(value: float, step: float) -> bool:
    unit = 10.0 ** floor(log10(step) + 1e-6)
    return abs(value / unit - round(value / unit)) < 1e-6
