"""Units that nothing prints, where the figures leave only one."""

from statistics import median

from pipeline.interpret.labels.witnesses.arithmetic import of_lane, rows
from pipeline.interpret.labels.witnesses.lanes import TIERS, Lane, Panel
from pipeline.interpret.text.units import Unit, parse_unit

_SI = {"torque": "N·m", "mass": "kg", "inertia": "kg·m2"}
USUAL_TORQUE_A_KG = (3, 150)
USUAL_INERTIA = (3e-9, 1e-6)
"""Of usual gears, over the torque to the power of 5/3."""
_LEAST_ROWS = 5


def evident_unit(lane: Lane, kind: str, panel: Panel) -> tuple[Unit, str] | None:
    """The unit of a lane that prints none, and what shows it."""
    if lane.unit or not lane.numbers:
        return None
    if kind == "speed" and all(n >= 1000 and n % 100 == 0 for n in lane.numbers):
        spelling, why = "rpm", "they are round thousands and hundreds"
    elif kind in _SI and _is_in_si(panel):
        spelling, why = _SI[kind], "torque, mass and inertia suit each other in SI units"
    else:
        return None
    unit = parse_unit(spelling)
    return (unit, why) if unit else None


def _is_in_si(panel: Panel) -> bool:
    """An inertia in any other unit is ten thousand times as large, and a mass in g a thousand."""
    found = [panel.proven(*readings) for readings in (TIERS, ["mass_kg"], ["inertia_kgm2"])]
    if not all(found) or any(lane.unit for lanes in found for lane in lanes):
        return False
    torque = min(found[0], key=lambda lane: TIERS.index(lane.verdict.reading))
    figures = rows(torque, *(of_lane(lane, panel) for lane in (torque, found[1][0], found[2][0])))
    if len(figures) < _LEAST_ROWS:
        return False
    by_mass = median(t / mass for t, mass, _ in figures)
    by_inertia = median(inertia / t ** (5 / 3) for t, _, inertia in figures)
    spans = ((by_mass, USUAL_TORQUE_A_KG), (by_inertia, USUAL_INERTIA))
    return all(low < figure < high for figure, (low, high) in spans)
