"""The value to suggest for a blamed figure, preferring one that a slip would explain."""

from math import exp, floor, inf, log, log10

from pipeline.check.engine.figures import Figure
from pipeline.check.engine.relations import Relation, cost_at, figures_of, middle
from pipeline.check.engine.slips import digits_of, slips_of

SLIP = 1.0
"""What a value gains, in log-likelihood, by being one slip away from the printed text."""


def suggest(figure: Figure, level: float, relations: list[Relation]) -> tuple[float, str | None]:
    """The best value as the table would print it, or one as good with the slip that hid it."""
    scale = figure.fact.scale
    best = exp(level) / scale
    peers = [other for other in figures_of(relations) if _alike(other, figure)]
    step = middle([peer.step for peer in peers] or [figure.step]) / scale
    nearest = min(peers, key=lambda peer: abs(peer.printed_level - level), default=figure)
    if nearest.value > 0 and abs(nearest.printed_level - level) < 1e-9:
        plain = float(f"{nearest.value / scale:.10g}")
    else:
        plain = round(best, -_place(max(step, best / 1000))) or float(f"{best:.1g}")
    slips = slips_of(digits_of(figure.value / scale, (figure.fact.resolution or 0) / scale))
    ceiling = exp(min((relation.ceiling(figure) for relation in relations), default=inf))
    slips = {meant: slip for meant, slip in slips.items() if meant * scale <= ceiling}
    if plain in slips:
        return plain * scale, slips[plain]
    costs = {
        meant: cost_at(figure, log(meant * scale), relations)
        for meant in slips
        if 0.9 < meant / best < 1.1 and (not step or round(meant, -_place(step)) == meant)
    }
    meant = min(costs, key=lambda each: (round(costs[each], 1), abs(each - best)), default=0)
    if meant and costs[meant] <= cost_at(figure, log(plain * scale), relations) + SLIP:
        return meant * scale, slips[meant]
    return plain * scale, None


def _place(step: float) -> int:
    return floor(log10(step) + 1e-6)


def _alike(other: Figure, figure: Figure) -> bool:
    same = other.fact.quantity == figure.fact.quantity and other.fact.scale == figure.fact.scale
    return same and other is not figure
