"""Each cell's step, fitted to its forcing period."""

from typing import NamedTuple

import numpy as np

from sircore.symbolic.expressions import numeric
from sircore.systems import System

# A ratio of times that is this near to a whole number is that number, but for rounding.
ROUNDING = 1e-12

Count = int | np.ndarray  # the same for all cells, or one for each


class Clock(NamedTuple):
    """Numbers for a system without a period, and arrays over the cells for a flow with one."""

    dt: float | np.ndarray
    period: float | np.ndarray = 0.0
    period_steps: Count = 0

    @classmethod
    def of(cls, system: System, parameters: np.ndarray) -> "Clock":
        """For parameters (cell, parameter)."""
        if system.period is None:
            return cls(system.dt)
        period = numeric(system.parameters, (system.period,))(parameters)[:, 0]
        return cls.fitted(period, largest_step=system.dt)

    @classmethod
    def fitted(cls, period: np.ndarray, largest_step: float) -> "Clock":
        steps = rounded_up(period / largest_step)
        return cls(period / steps, period, steps)

    def covering(self, time: float) -> Count:
        """The steps in `time`, rounded up to whole periods if there is a period."""
        if isinstance(self.period, np.ndarray):
            return rounded_up(time / self.period) * self.period_steps
        return round(time / float(self.dt))

    def of_cells(self, chosen: np.ndarray) -> "Clock":
        return Clock(*(of_cells(part, chosen) for part in self))


def of_cells(count: Count | float, chosen: np.ndarray) -> Count:
    """A count, or any part of a clock, for some of the cells."""
    return count[chosen] if isinstance(count, np.ndarray) else count  # type: ignore[return-value]


def rounded_up(ratio: np.ndarray) -> np.ndarray:
    nearest = np.round(ratio)
    return np.where(np.abs(ratio - nearest) <= ROUNDING * ratio, nearest, np.ceil(ratio)).astype(
        np.int64
    )
