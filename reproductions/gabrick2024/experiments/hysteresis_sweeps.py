"""Fig. 7: the forward and backward hysteresis sweeps in beta1, which the report calls passes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Run, experiment, shared, unflagged
from reproductions.gabrick2024.model import (
    LOGGED,
    PAPER_STEP,
    SEIRS,
    START,
    STEP,
    log_prevalence,
    state_of,
)
from sircore import Status, hysteresis, least_period, orbit, periods

ASSUMPTIONS = [
    "Fig. 7 samples whole years, the peak of transmission. We count a bistable range where its "
    "passes stay on different attractors over at least 0.005 in β1.",
]

FLOW = SEIRS.with_step(STEP)
_NARROWEST_RANGE = 0.005
# In ln i: well above the drift of a settling orbit, and below the gaps between attractors.
_PERIOD_TOLERANCE, _ATTRACTOR_GAP = 1e-2, 0.5


@dataclass(frozen=True, kw_only=True)
class HysteresisSettings:
    values: int  # of beta1, from 0 to 1
    transient: int
    duration: int
    dt: float = STEP


def bistable(beta1: np.ndarray, i: np.ndarray, period: np.ndarray) -> np.ndarray:
    """Where the two sweeps stay on different attractors, one of them a cycle.

    `i` holds prevalences by sweep, beta1 and sample. The attractors differ if one sweep has a point
    far from all the other's.
    """
    differ = period.max(axis=0) > 0
    for k, (forward, backward) in enumerate(zip(*log_prevalence(i), strict=True)):
        gaps = np.abs(forward[:, None] - backward)
        differ[k] &= max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) > _ATTRACTOR_GAP
    # A chaotic transient that outlasts the wait makes the sweeps differ at a few single values.
    stretch = np.ones(max(2, round(_NARROWEST_RANGE / (beta1[1] - beta1[0]))), bool)
    return scipy.ndimage.binary_opening(differ, stretch)


@experiment(
    draft=HysteresisSettings(values=251, transient=150, duration=50),
    standard=HysteresisSettings(values=1001, transient=500, duration=100),
    paper=HysteresisSettings(values=2001, transient=500, duration=200, dt=PAPER_STEP),
    steps=lambda settings: (
        16 * settings.values * (settings.transient + settings.duration) / settings.dt
    ),
)
def yearly_sweeps(run: Run, settings: HysteresisSettings) -> xr.Dataset:
    """Each sweep's yearly section and "period" (0 for none), and where the two are "bistable"."""
    beta1 = np.linspace(0, 1, settings.values)
    section = hysteresis(
        SEIRS.with_step(settings.dt), START, along="beta1", transient=settings.transient,
        duration=settings.duration, every=1, params=run.params(SEIRS, beta1=beta1),
    )  # fmt: skip
    i = section["i"].transpose("direction", "beta1", "time").values
    period = least_period(i.reshape(-1, i.shape[-1], 1), _PERIOD_TOLERANCE, log=[0]).reshape(2, -1)
    found = section.assign(
        period=(("direction", "beta1"), period),
        bistable=("beta1", bistable(beta1, i, period)),
        last_state=section[list(SEIRS.variables)].isel(time=-1, drop=True).to_dataarray(),
    )
    return found[["i", "period", "bistable", "status", "last_state"]]


@shared
def diagram(run: Run) -> xr.Dataset:
    return unflagged(yearly_sweeps(run))


def attractors(run: Run, beta1: Any, direction: Any = slice(None)) -> tuple[tuple, dict]:
    """The last state of one sweep or of both at these values of beta1, and the parameters there."""
    states = diagram(run)["last_state"].sel(beta1=beta1, method="nearest")
    start = state_of(states.sel(direction=direction, drop=True).to_dataset("variable"))
    return start, run.params(SEIRS, beta1=states["beta1"])


def still_irregular(run: Run, *, beta1: float | xr.DataArray, years: int) -> xr.DataArray:
    """The share of orbits from the third range's chaos that is on no cycle after these years."""
    start, params = attractors(run, 0.355, "forward")
    chaos = orbit(FLOW, start, duration=47, every=1, params=params)
    probes = state_of(chaos.rename(time="probe"))
    found = periods(
        FLOW, probes, transient=years, duration=8, every=1, tolerance=0.1, log=LOGGED,
        params=run.params(SEIRS, beta1=beta1),
    )  # fmt: skip
    on_its_way = found["status"] == Status.NOT_CONVERGED
    irregular = ((found["period"] == 0) | on_its_way).where(on_its_way | (found["status"] == 0))
    return irregular.mean("probe", skipna=False)
