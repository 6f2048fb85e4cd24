"""Weigh all the relations together, and blame the figures whose replacement mends the most.

The figure that gains most is replaced first, so that the relations it spoiled stop accusing its
neighbours. At the end each verdict is tried again with all the others in place.
"""

import heapq
from collections import defaultdict

from pipeline.check.engine.figures import Figure
from pipeline.check.engine.relations import BROKEN, Relation, cost_at, figures_of, middle
from pipeline.check.engine.suggestion import SLIP
from pipeline.check.engine.verdicts import GROSS, Verdict, judge

# Gains are log-likelihood ratios: 4.5 is odds of about 90 to 1.
_SUSPECT, _SURE = 4.5, 5.5
# Two explanations closer than this cannot be told apart.
_TIE = 1.0
_MOST_TRIALS = 12
_LEVELS = 60.0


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
        self._suspects = figures_of(r for r in relations if r.surprise() > BROKEN)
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
        broken = (r for r in self._of[figure] if r.surprise() > BROKEN)
        return [f for f in figures_of(broken) if f is not figure and f not in self._blamed]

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
        levels = _solved(figure, [r for r in own if r.surprise() > BROKEN])
        if not levels:
            return
        level = middle(levels)
        # Two values that moved a little together are a new rating, not two slips.
        is_gross = abs(level - figure.level) > GROSS
        for other in figures_of(r for r in own if r.surprise() <= BROKEN)[:_MOST_TRIALS]:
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
        return cost_at(figure, level, self._of[figure])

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
                rival, its_gain = self._verdict(other, least=gain - _TIE - SLIP)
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
        verdict = judge(figure, level, self._of[figure], gain >= _SURE)
        return verdict, gain + (SLIP if verdict and verdict.slip else 0.0)


def _solved(figure: Figure, relations: list[Relation]) -> list[float]:
    levels = (relation.solve(figure) for relation in relations[:_MOST_TRIALS])
    return [level for level in levels if level is not None and abs(level) < _LEVELS]
