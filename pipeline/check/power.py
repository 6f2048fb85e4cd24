"""Input power = output speed × torque / (9550 × efficiency)."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.records import Fact, Finding

_QUANTITIES = ("input_power_kw", "output_torque_nm", "efficiency")
_MILD, _CLEAR = 0.015, 0.07


def check_power(facts: list[Fact]) -> Iterator[Finding]:
    """Report the rating points that miss the equation by more than their digits explain."""
    exact = {(f.series, f.size, f.ratio): f.value for f in facts if f.quantity == "actual_ratio"}
    points: dict[tuple[object, ...], dict[str, Fact]] = defaultdict(dict)
    for fact in facts:
        if fact.quantity in _QUANTITIES and fact.input_rpm and fact.ratio and fact.value:
            points[fact.series, fact.size, fact.ratio, fact.input_rpm][fact.quantity] = fact
    for point in points.values():
        if len(point) < len(_QUANTITIES):
            continue
        power, torque, efficiency = three = [point[name] for name in _QUANTITIES]
        p, t, e = (fact.value or 1 for fact in three)
        nominal = power.ratio or 1
        ratios = (exact.get((power.series, power.size, nominal)) or nominal, nominal)
        implied = [(power.input_rpm or 0) / ratio * t / (9550 * e) for ratio in ratios]
        rounding = sum((fact.resolution or 0) / 2 / (fact.value or 1) for fact in three)
        miss = min(abs(p / value - 1) for value in implied) - rounding
        if miss > _MILD:
            yield Finding.at(
                power,
                "power",
                "error" if miss > _CLEAR else "warning",
                f"{t:g} N·m at efficiency {e:g} needs {implied[0]:.3g} kW, not {p:g}.",
                float(f"{implied[0] / power.scale:.3g}"),
                [torque, efficiency],
            )
