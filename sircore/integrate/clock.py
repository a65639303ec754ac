"""Each cell's step, fitted to its forcing period."""

from typing import NamedTuple

import numpy as np

from sircore.codegen.kernels import ANCHOR_EVERY
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.symbolic.numerics import numeric
from sircore.systems import System

Count = int | np.ndarray  # the same for all cells, or one for each


class Clock(NamedTuple):
    """The step and the period: arrays over the cells for a flow with a period, or else numbers."""

    dt: float | np.ndarray
    period: float | np.ndarray = 0.0
    period_steps: Count = 0

    @classmethod
    def of(cls, system: System, parameters: np.ndarray) -> "Clock":
        """The clock for parameters (cell, parameter)."""
        if system.period is None:
            return cls(system.dt)
        period = numeric(system.parameters, (system.period,))(parameters)[:, 0]
        return cls.fitted(period, largest_step=system.dt)

    @classmethod
    def fitted(cls, period: np.ndarray, largest_step: float) -> "Clock":
        steps = rounded_up(period / largest_step)
        return cls(period / steps, period, steps)

    @property
    def stroboscopic_steps(self) -> Count:
        """The steps in one forcing period, or 1 if there is none, as in a map."""
        return self.period_steps if np.any(self.period_steps) else 1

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


def is_whole(ratio: np.ndarray | float) -> np.ndarray:
    """Whether a ratio of times is a whole number, but for rounding."""
    return np.abs(ratio - np.round(ratio)) <= ACCUMULATED_ROUNDING * ratio


def rounded_up(ratio: np.ndarray) -> np.ndarray:
    return np.where(is_whole(ratio), np.round(ratio), np.ceil(ratio)).astype(np.int64)


def anchor_before(step: Count) -> np.ndarray:
    """The last step up to this one at which a run can stop and go on with unchanged bits."""
    return np.asarray(step // ANCHOR_EVERY * ANCHOR_EVERY)


def anchor_after(step: Count) -> np.ndarray:
    return -anchor_before(-step)
