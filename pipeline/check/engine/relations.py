"""What a check knows: a relation that some figures should satisfy, and how far they miss it.

Relations work on logarithms, where a slip is a step of the same length in a small number and in a
large one, and where a product such as the power equation is a sum.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import exp, inf, log, log1p

from pipeline.check.engine.figures import Figure

BROKEN = 2.5
"""The surprise from which a relation counts as broken."""

_NORMAL_QUANTILES = {0.3: 0.385, 0.5: 0.674, 0.8: 1.282}


@dataclass(frozen=True, slots=True)
class Rule:
    """A kind of relation.

    `reason` is a clause for the finding: `{others}` stands for the other figures with their names,
    `{values}` for their bare numbers and `{value}` for what they imply. A `law` must hold, where a
    habit only usually does. On this rule's word, a value that is off by the share `mild` gets a
    warning, and one that is off by `clear` is withheld. Several neighbours all show the same
    oddity of a value, so their small surprises must not add up to a verdict: a rule speaks only
    from `least_surprise` on, and below that it merely helps to choose among the suspects. A rule
    that products break `by_design` holds its peace if there is any sign that they meant to.
    A breach of a `hard` rule is never published, whatever speaks for its figures.
    """

    check_name: str
    reason: str
    mild: float
    clear: float
    law: bool = False
    least_surprise: float = 0.0
    by_design: bool = False
    hard: bool = False


class Relation:
    """Figures that should agree. `scatter` is the miss that is usual in their table."""

    __slots__ = ("figures", "rule", "scatter", "weight")

    def __init__(
        self, rule: Rule, figures: Sequence[Figure], scatter: float, weight: float = 1.0
    ) -> None:
        self.rule = rule
        self.figures = figures
        self.scatter = scatter
        self.weight = weight

    @property
    def is_bound(self) -> bool:
        """A bound says that a value is wrong, and not what it should be."""
        return False

    def miss(self) -> float:
        """How far the figures' present levels are from satisfying it."""
        raise NotImplementedError

    def solve(self, figure: Figure) -> float | None:
        """The level that the other figures imply for this one, if they imply any."""
        raise NotImplementedError

    def ceiling(self, figure: Figure) -> float:
        """The highest level that is safe to suggest for a figure."""
        return inf

    def surprise(self) -> float:
        """The miss in units of the scatter."""
        return abs(self.miss()) / self.scatter

    def cost(self) -> float:
        """Minus the log-likelihood of the miss, by Student's t with four degrees of freedom.

        Its long tails keep one wild neighbour from outweighing several that agree.
        """
        return self.weight * 2.5 * log1p((self.miss() / self.scatter) ** 2 / 4)


class Product(Relation):
    """The figures, each to its power, multiply to exp(`target`), give or take `slack`.

    With `at_most`, a smaller product will do.
    """

    __slots__ = ("at_most", "powers", "slack", "target")

    def __init__(
        self,
        rule: Rule,
        figures: Sequence[Figure],
        powers: Sequence[float],
        target: float,
        scatter: float,
        slack: float = 0.0,
        weight: float = 1.0,
        at_most: bool = False,
    ) -> None:
        super().__init__(rule, figures, scatter, weight)
        self.powers = powers
        self.target = target
        self.slack = slack
        self.at_most = at_most

    @property
    def is_bound(self) -> bool:
        return self.at_most

    def _excess(self) -> float:
        total = -self.target
        for figure, power in zip(self.figures, self.powers, strict=True):
            total += power * figure.level
        return total

    def miss(self) -> float:
        excess = self._excess()
        miss = (excess if self.at_most else abs(excess)) - self.slack
        return miss if miss > 0 else 0.0

    def solve(self, figure: Figure) -> float | None:
        power = self.powers[self.figures.index(figure)]
        return figure.level - self._excess() / power if power else None


class Step(Relation):
    """The second figure is `rise` above the first, unless that would take it past `cap`."""

    __slots__ = ("cap", "rise")

    def __init__(
        self,
        rule: Rule,
        figures: Sequence[Figure],
        rise: float,
        scatter: float,
        weight: float,
        cap: float = inf,
    ) -> None:
        super().__init__(rule, figures, scatter, weight)
        self.rise = rise
        self.cap = cap

    def _next(self) -> float:
        first = self.figures[0].level
        return min(first + self.rise, max(self.cap, first))

    def miss(self) -> float:
        return self.figures[1].level - self._next()

    def solve(self, figure: Figure) -> float | None:
        if figure is self.figures[1]:
            return self._next()
        second = self.figures[1].level
        return second if second >= self.cap else second - self.rise


class Between(Relation):
    """The first figure lies between the other two."""

    __slots__ = ()

    def miss(self) -> float:
        own, before, after = self.figures
        low, high = sorted((before.level, after.level))
        return max(low - own.level - own.blur, own.level - high - own.blur, 0.0)

    def solve(self, figure: Figure) -> float | None:
        own, before, after = self.figures
        return (before.level + after.level) / 2 if figure is own else None


class Total(Relation):
    """The first figure is the sum of the others."""

    __slots__ = ()

    def _parts(self) -> float:
        return sum(exp(part.level) for part in self.figures[1:])

    def miss(self) -> float:
        return self.figures[0].level - log(self._parts())

    def solve(self, figure: Figure) -> float | None:
        if figure is self.figures[0]:
            return log(self._parts())
        rest = exp(self.figures[0].level) - self._parts() + exp(figure.level)
        return log(rest) if rest > 1e-9 else None


def cost_at(figure: Figure, level: float, relations: list[Relation]) -> float:
    """What the relations would cost with a figure at another level."""
    kept, figure.level = figure.level, level
    cost = 0.0
    for relation in relations:
        cost += relation.cost()
    figure.level = kept
    return cost


def figures_of(relations: Iterable[Relation]) -> list[Figure]:
    """The figures that any of the relations has, each once."""
    return list(dict.fromkeys(figure for relation in relations for figure in relation.figures))


def middle(values: Iterable[float]) -> float:
    """The median. `statistics.median` takes twice as long on the short lists met here."""
    ordered = sorted(values)
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


def scatter_of(misses: Iterable[float], quantile: float = 0.5) -> float:
    """The standard deviation that a quantile of the misses implies; wrong cells barely move it."""
    ordered = sorted(map(abs, misses))
    if not ordered:
        return 0.0
    return ordered[int(len(ordered) * quantile)] / _NORMAL_QUANTILES[quantile]
