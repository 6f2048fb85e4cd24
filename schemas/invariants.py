"""What must hold across the columns of a row."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd

_NM_RPM_PER_KW = 9550
POWER_TOLERANCE = 0.1
"""Beyond rounding. It also covers most exact ratios, as a rating's row has the nominal one."""

_WITHOUT_EFFICIENCY = 0.25
"""How far the output may then exceed the input: some makers print the nearest motor's power."""


@dataclass(frozen=True)
class Invariant:
    """A rule on a row's values. A row is let off if its column `excused` names the rule."""

    name: str
    statement: str
    columns: tuple[str, ...]
    holds: Callable[[pd.DataFrame], "pd.Series[bool]"]

    def check(self, frame: pd.DataFrame) -> "pd.Series[bool]":
        """For each row, whether it keeps the rule or is excused."""
        return self.holds(frame) | frame["excused"].isin([self.name])


def _in_order(frame: pd.DataFrame) -> "pd.Series[bool]":
    rated, peak, emergency = (frame[name] for name in TORQUE_ORDER.columns)
    # Two units give one figure to about three digits, so equal torques may differ by that.
    return ~((rated > peak * 1.005) | (np.fmax(rated, peak) > emergency * 1.005))


TORQUE_ORDER = Invariant(
    "torque_order",
    "rated ≤ peak ≤ emergency torque",
    ("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm"),
    _in_order,
)


def keeps_power(
    rpm: float, torque: float, power: float, efficiency: float | None, rounding: float
) -> bool:
    """The power equation at an output speed. `rounding` is the sum of the relative errors."""
    share = rpm * torque / _NM_RPM_PER_KW / power
    if efficiency is None:
        return share <= (1 + _WITHOUT_EFFICIENCY) * (1 + rounding)
    return max(share / efficiency, efficiency / share) <= (1 + POWER_TOLERANCE) * (1 + rounding)


def _rounding(value: float) -> float:
    """The relative error of a value, were it rounded to its last digit or to a whole number."""
    half = 10.0 ** min(int(Decimal(f"{value:.12g}").as_tuple().exponent), 0) / 2
    return half / (value - half)


def _powers_agree(frame: pd.DataFrame) -> "pd.Series[bool]":
    def holds(rpm: float, torque: float, power: float, efficiency: float) -> bool:
        # Whether a value is there, and is above 0, is for its own column to say.
        if not all(0 < value < np.inf for value in (rpm, torque, power)):
            return True
        stated = efficiency if 0 < efficiency < 1.001 else None
        if keeps_power(rpm, torque, power, stated, 0):
            return True
        # An efficiency of 1 or 0.9 is no rougher than one of 0.91.
        rounding = _rounding(torque) + _rounding(power) + (0.01 if stated else 0)
        return keeps_power(rpm, torque, power, stated, rounding)

    columns = [frame["input_rpm"] / frame["ratio"], *(frame[name] for name in POWER.columns)]
    values = (column.to_numpy(float, na_value=np.nan).tolist() for column in columns)
    return pd.Series(list(map(holds, *values)), frame.index, bool)


POWER = Invariant(
    "power",
    f"input power × efficiency = output speed × torque / 9550, within {POWER_TOLERANCE:.0%} "
    f"beyond rounding; with no efficiency, the output is at most {_WITHOUT_EFFICIENCY:.0%} "
    "above the input",
    ("output_torque_nm", "input_power_kw", "efficiency"),
    _powers_agree,
)

INVARIANTS = {"reducers": TORQUE_ORDER, "ratings": POWER}
"""By table."""
