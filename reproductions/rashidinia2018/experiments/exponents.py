"""The largest Lyapunov exponent along the step h, on which most of the paper rests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR, START, Params
from reproductions.rashidinia2018.printed import H_RANGE
from sircore import largest_exponent

# Five times what a run of 20,000 steps leaves of an exponent that is 0.
CHAOTIC_ABOVE = 1e-3
# An exponent that is 0 shows as a few units divided by the length of the run; this is above that.
RESOLVED_GROWTH = 20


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


def corrected_params(run: Run, **given: Any) -> Params:
    return run.params(SIR, alpha=CORRECTED_ALPHA, **given)


def exponent_from_start(params: Params, *, transient: int, duration: int) -> xr.DataArray:
    """The largest exponent of the orbit from the paper's start; NaN where it diverges."""
    return largest_exponent(SIR, START, transient=transient, duration=duration, params=params)
