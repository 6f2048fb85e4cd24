"""What gears can be, from a 3 mm gearhead to a mill drive.

Each bound lies well outside the products that are sold, so it catches a wrong unit, a lost power
of ten or a misnamed column, and no unusual design.
"""

from dataclasses import dataclass
from math import inf

from pipeline.interpret.labels.witnesses.unprinted_units import USUAL_INERTIA, USUAL_TORQUE_A_KG

Span = tuple[float, float]

RATINGS = ("rated_torque_nm", "output_torque_nm")
LIMITS = ("peak_torque_nm", "emergency_torque_nm")
_SPEEDS = ("avg_input_rpm", "max_input_rpm", "rated_input_rpm")


@dataclass(frozen=True)
class Bound:
    """A size's figure of one of `quantities`, over that of one of `per` to the `power`.

    It is `possible` within one span, and `usual` within a narrower one, by which a unit is chosen.
    Only the first figure is doubted unless the bound is `mutual`. One not `sure` only warns.
    """

    quantities: tuple[str, ...]
    possible: Span
    usual: Span
    per: tuple[str, ...] = ()
    power: float = 1.0
    mutual: bool = False
    sure: bool = True


BOUNDS = (
    # Strain-wave component sets reach 250 N·m a kg, and plastic spur gearheads stay near 0.3.
    Bound(RATINGS, (0.12, 1500), USUAL_TORQUE_A_KG, ("mass_kg",), mutual=True),
    Bound(LIMITS, (0.15, 6000), (5, 500), ("mass_kg",), mutual=True),
    Bound(LIMITS, (0.15, 30), (1.2, 4), RATINGS, mutual=True),
    # A solid shaft as thick as the largest dimension on the drawing would bear 100 MPa here.
    Bound(RATINGS, (0, 0.02), (1e-6, 2e-4), ("dimension_mm",), 3, mutual=True, sure=False),
    Bound((*RATINGS, *LIMITS, "geared_torque_nm"), (1e-5, 5e7), (0.01, 1e5)),
    Bound(("mass_kg",), (2e-5, 5e5), (0.01, 5000)),
    Bound(("input_power_kw", "output_power_kw", "thermal_power_kw"), (1e-7, 2e5), (0.01, 1000)),
    Bound(("efficiency", "starting_efficiency"), (0.02, 1.5), (0.3, 1)),
    Bound(_SPEEDS, (10, 3e5), (1000, 20000)),
    Bound(("backlash_arcmin",), (0, 900), (1, 200)),
    # Lengths grow with the cube root of the torque, and these follow from that.
    Bound(_SPEEDS, (0, 2e6), (5e3, 1e5), RATINGS, -1 / 3),
    Bound(("inertia_kgm2",), (2e-12, 1e-4), USUAL_INERTIA, RATINGS, 5 / 3),
    Bound(("radial_load_n", "thrust_load_n"), (1, 5e4), (40, 1500), RATINGS, 2 / 3),
    Bound(("stiffness_nm_per_rad",), (2, 1e5), (100, 3000), RATINGS),
)

RATIOS: dict[str | None, Span] = {
    None: (0.9, 1e7),
    "worm": (2, inf),
    "planetary": (2, inf),
    "cycloidal": (2.5, inf),
    "strain_wave": (20, inf),
}
"""The ratios of any reducer, and of each type. Further stages can raise any without limit."""

STAGE_RATIOS = {"planetary": 16, "helical": 16, "spur": 16, "bevel": 16, "worm": 150}
"""The most that one stage of a type gives."""

UNITS = {
    "torque": ("N·m", "kN·m", "mN·m", "daN·m", "N·cm", "kgf·cm", "lb-in", "oz-in", "lb-ft", "MN·m"),
    "mass": ("kg", "g", "lb"),
    "power": ("kW", "W", "hp"),
    "force": ("N", "kN", "daN"),
    "length": ("mm", "in", "m"),
    "inertia": ("kg·m2", "kg·cm2", "g·cm2", "kg·mm2"),
    "stiffness": ("N·m/rad", "N·m/arcmin", "×10^4 N·m/rad"),
    "angle": ("arcmin", "arcsec", "deg"),
    "fraction": ("%", "fraction"),
    "speed": ("rpm", "×1000 rpm"),
}
"""The units that a misprinted one may stand for, the commonest first."""
