"""The largest Lyapunov exponent along the step h, on which most of the paper rests."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.rashidinia2018.model import SIR, START, Params
from reproductions.rashidinia2018.printed import H_RANGE
from sircore import largest_exponent

# A run of 20,000 steps misses an exponent of 0 by up to a fifth of this.
CHAOTIC_ABOVE = 1e-3
# Below this, a disturbance shrinks by 20 orders of magnitude within a glance.
_STRONGLY_STABLE = -0.5
_PILOT_RUN, _SHORT_RUN = 100, 5_000


@dataclass(frozen=True, kw_only=True)
class StepScan:
    """The cells of a scan along h, and the steps that each is run for."""

    points: int  # values of h
    transient: int
    duration: int
    across: int = 1  # values of a second parameter
    kept: int = 0  # states stored for each h

    def grid(self, ends: tuple[float, float] = H_RANGE) -> np.ndarray:
        return np.linspace(*ends, self.points)

    def steps(self) -> float:
        diagram = self.transient + self.kept if self.kept else 0
        return self.points * self.across * (self.transient + self.duration + diagram)

    def exponent(self, params: Params) -> xr.DataArray:
        """The largest exponent, from a short run if all orbits are strongly stable, as printed."""
        pilot = exponent_from_start(params, transient=_PILOT_RUN, duration=_PILOT_RUN)
        if (pilot < _STRONGLY_STABLE).all():
            return exponent_from_start(params, transient=_PILOT_RUN, duration=_SHORT_RUN)
        return exponent_from_start(params, transient=self.transient, duration=self.duration)


def exponent_from_start(params: Params, *, transient: int, duration: int) -> xr.DataArray:
    """The largest exponent of the orbit from the paper's start; NaN where it diverges."""
    return largest_exponent(SIR, START, transient=transient, duration=duration, params=params)
