"""The features of each orbit's limit set, by which it is compared with the others."""

from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.classifier import LimitSets
from sircore.analysis.attractors.limit_sets.criteria import TOLERANCES_TO_LIMIT
from sircore.analysis.attractors.limit_sets.stationarity import coordinates, own_spacing
from sircore.core.status import Status
from sircore.solvers.scaling import in_logs


class Features(NamedTuple):
    """Where orbits end, with one orbit in each row."""

    tail: np.ndarray  # (orbit, variable, sample)
    unit: np.ndarray  # (orbit, variable)
    slack: np.ndarray  # (orbit, variable): how far from its cycle the orbit may be
    turns: np.ndarray  # (orbit, variable)
    period: np.ndarray
    on_curve: np.ndarray
    spacing: np.ndarray  # the median distance between neighbouring samples, if it does not repeat
    logged: np.ndarray  # (variable,)

    @classmethod
    def of(
        cls, found: LimitSets, turns: np.ndarray, logged: np.ndarray, tolerance: float
    ) -> "Features":
        tail, unit = found.tail, found.allowed / tolerance
        slack = TOLERANCES_TO_LIMIT * found.allowed + found.remaining
        if found.dying.any():
            left = np.where(found.dying & ~logged, np.abs(tail).max(axis=-1), 0)
            tail = np.where(found.dying[..., None], 0, tail)
            slack, unit = slack + left, unit + left / tolerance
        spacing = np.zeros(len(tail))
        features = cls(tail, unit, slack, turns, found.period, found.on_curve, spacing, logged)
        if (loose := (found.status == Status.OK) & (found.period == 0)).any():
            spacing[loose] = own_spacing(
                coordinates(features.compared(tail[loose]), unit[loose], turns[loose])
            )
        return features

    def compared(self, samples: np.ndarray) -> np.ndarray:
        """Samples (..., variable, sample), with logarithms where they were asked for."""
        return in_logs(samples, self.logged)
