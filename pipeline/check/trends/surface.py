"""A smooth surface through a table of figures, and how far each lies from what the rest foretell.

This is Gaussian-process regression on the logarithms. A figure is a sum of effects, one for each
way of combining its axes: of its size, of its quantity at its ratio, and so on. How large each
effect is in this table is learned from the table. So a proportion that the maker keeps exactly
binds tightly, and one that wanders does not.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Axis = list[Matrix]
"""The ways in which two figures can be alike along one axis."""

_FIRST_VARIANCE, _LEAST_VARIANCE = 0.01, 1e-5


def named(labels: Sequence[Hashable]) -> Axis:
    """An axis with no order, such as the quantity."""
    numbers: dict[Hashable, int] = {}
    codes = np.array([numbers.setdefault(label, len(numbers)) for label in labels])
    axis = [np.ones((len(codes), len(codes)))]
    return [*axis, np.equal.outer(codes, codes).astype(float)] if len(numbers) > 1 else axis


def measured(places: Sequence[float], reach: float) -> Axis:
    """An axis along which figures that are within `reach` of each other are alike too."""
    axis = named(places)
    near = np.exp(-0.5 * (np.subtract.outer(places, places) / reach) ** 2)
    return [*axis, near] if len(axis) > 1 else axis


@dataclass
class Forecast:
    """For each figure, its `miss` against what the others foretell, and the usual `scatter`.

    `weights[i, j]` is how much figure j counts in the forecast of figure i.
    """

    miss: Matrix
    scatter: Matrix
    weights: Matrix


class Surface:
    """Levels on some axes, each known to within its `blur`."""

    def __init__(self, levels: Sequence[float], blurs: Sequence[float], axes: list[Axis]) -> None:
        self._levels = np.array(levels) - np.mean(levels)
        # Rounding spreads a figure evenly over its last place.
        self._noise = np.diag(np.square(blurs) / 3 + _LEAST_VARIANCE)
        self._effects = np.array([reduce(np.multiply, ways) for ways in product(*axes)])
        self._variances = np.full(len(self._effects), _FIRST_VARIANCE)

    def learn(self, rounds: int, left_out: Sequence[int] = ()) -> None:
        """Find the size of each effect, by MacKay's fixed point for the greatest likelihood."""
        flat = self._effects.reshape(len(self._effects), -1)
        for _ in range(rounds):
            precision = self._precision(left_out)
            pulls = precision @ self._levels
            shown, expected = flat @ np.outer(pulls, pulls).ravel(), flat @ precision.ravel()
            self._variances *= np.maximum(shown, 0) / np.maximum(expected, 1e-12)

    def forecast(self, left_out: Sequence[int] = ()) -> Forecast:
        """Foretell each figure from all the others but those left out."""
        covariance = self._covariance()
        precision = self._precision(left_out)
        own = np.maximum(np.diag(precision), 1e-12)
        weights, variance = np.eye(len(own)) - precision / own[:, None], 1 / own
        for at in left_out:
            weights[at] = covariance[at] @ precision
            variance[at] = max(covariance[at, at] - weights[at] @ covariance[at], _LEAST_VARIANCE)
        return Forecast(self._levels - weights @ self._levels, np.sqrt(variance), weights)

    def _covariance(self) -> Matrix:
        covariance: Matrix = np.tensordot(self._variances, self._effects, 1) + self._noise
        return covariance

    def _precision(self, left_out: Sequence[int]) -> Matrix:
        kept = np.setdiff1d(np.arange(len(self._levels)), left_out)
        precision = np.zeros_like(self._noise)
        precision[np.ix_(kept, kept)] = np.linalg.inv(self._covariance()[np.ix_(kept, kept)])
        return precision
