"""One thing printed twice, in two units or in one, must have one value."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pipeline.check.engine.figures import Figure, Figures
from pipeline.check.engine.relations import Product, Relation, Rule
from pipeline.interpret.labels import lexicon

_UNITS = Rule(
    "two_units", "it is also printed as {values}, which is {value}", 0.03, 0.065, True, hard=True
)
_TWICE = Rule("two_values", "it is also printed as {values}", 0.0, 0.02, law=True, hard=True)
_ZERO = replace(_TWICE, reason="it is also printed as {value}")
# Makers convert with 9.8 or 10 N to the kgf, which is 2% apart.
_GRAVITY = 0.02


def twin_relations(figures: Figures) -> Iterator[Relation]:
    """Tie each further print of a value to the first."""
    for quantity, entries in figures.by_quantity.items():
        if lexicon.quantities()[quantity].several:
            continue
        by_gravity = lexicon.quantities()[quantity].kind in ("force", "torque", "stiffness")
        prints: dict[object, list[Figure]] = defaultdict(list)
        for fact, figure in entries:
            prints[fact.key].append(figure)
        pairs = (
            pair
            for same in prints.values()
            if len(same) > 1
            for gap in (1, 2)
            for pair in zip(same, same[gap:], strict=False)
        )
        for pair in dict.fromkeys(pairs):
            first, second = pair
            if first is second or first.value == second.value == 0:
                continue
            slack = first.blur + second.blur
            if bool(first.value) != bool(second.value):
                # A zero is what a form or a formula leaves where it has nothing to say.
                zero, other = sorted(pair, key=lambda figure: abs(figure.value))
                yield Product(_ZERO, (zero,), (1,), other.level, 0.002, slack)
            elif first.fact.scale != second.fact.scale:
                yield Product(_UNITS, pair, (1, -1), 0.0, 0.006, slack + _GRAVITY * by_gravity)
            else:
                yield Product(
                    _TWICE, pair, (1, -1), 0.0, 0.002, slack * (first.step != second.step)
                )
