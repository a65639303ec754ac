"""The peaks of the first wave and of the later ones (Figs. 3 and 4), followed in ln i."""

import functools
import math

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, unflagged
from reproductions.steklain2021.experiments.grids import (
    CAREFUL,
    OPENING,
    Columns,
    Params,
    Plane,
    Steps,
    along_cells,
    cell_by_cell,
    rounded,
    season,
    seasonal,
)
from reproductions.steklain2021.experiments.inferred_setting import LENGTH, inferred_params
from reproductions.steklain2021.model import SI, STARTS, without_underflow
from sircore import axis, maxima, orbit, portable

# The least peak that counts as a wave. A dying infection has seasonal ripples far below.
LEAST_WAVE = 1e-6
# The level of i whose line runs up the middle of Figs. 3(a) and 4(a).
CONTOUR = 0.8
# Room for the peaks with which i rings after the first wave, beyond one for each season.
_RINGING = 120
# With QUICK's opening step, the first peak at high R0 errs by as much as the seasons raise it.
WAVE_STEPS = Steps(fine=0.01, coarse=0.5)

_QUALITIES = {
    "draft": Plane(columns=53, rows=21, steps=WAVE_STEPS),
    "standard": Plane(columns=235, rows=101, steps=WAVE_STEPS),
    "paper": Plane(columns=1041, rows=641, steps=CAREFUL),
}


def peaks(params: Params, steps: Steps, *, length: float = LENGTH) -> xr.Dataset:
    """log10 of i at its first local maximum, "first", and at the highest of the rest, "later".

    Where i never rises, "first" is its starting value. With no other maximum above 1e-308,
    "later" is -inf.
    """
    return cell_by_cell(functools.partial(_peaks, steps=steps, length=length), params)


def _peaks(params: Params, steps: Steps, length: float) -> Columns:
    start = STARTS[SI]
    fine, coarse = (
        seasonal(without_underflow(SI), dt, params) for dt in (steps.fine, steps.coarse)
    )
    opened = unflagged(orbit(fine, start, transient=OPENING, duration=0, params=params))
    # The two runs overlap, as neither can see a peak in its own first or last step.
    opening, overlap = opened["time"].item(), 2 * coarse.dt
    # Without its period the flow need not run on to the end of a season, only until a peak in the
    # overlap is confirmed by the fall that follows it.
    brief = without_underflow(SI).with_step(fine.dt)
    duration = math.ceil((opening + 2 * overlap) / fine.dt) * fine.dt
    early = maxima(
        brief, start, variable="i", duration=duration, count=_RINGING // 4, params=params
    )
    early_times = early["times"].where(early["times"] < opening + overlap).values
    late = maxima(
        coarse,
        [along_cells(opened[name].values[:, 0]) for name in SI.variables],
        variable="i",
        duration=length,
        count=_RINGING + math.ceil(length / season(params)),
        params=params,
    )
    tops = np.hstack([unflagged(run)["maxima"].values for run in (early, late)])
    times = np.hstack([early_times, late["times"].values + opening])
    earliest = np.arange(len(times)), np.isfinite(times).argmax(axis=1)
    tops[np.isnan(times)] = np.nan
    first = np.fmax(tops[earliest], start[1])
    later = np.where(times > times[earliest][:, None] + overlap, tops, 0).max(axis=1)
    return {"first": portable.log10(first), "later": portable.log10(later)}


def heights(log_peaks: xr.DataArray) -> xr.DataArray:
    """The peaks as shares of the population, and 0 for one that is no wave."""
    found = log_peaks.copy(data=portable.power(10, log_peaks))
    return found.where(found > LEAST_WAVE, 0)


def contour_shift(first: xr.DataArray, *, across: str) -> float:
    """How far in R0 the line `first` = CONTOUR moves from one edge of a plane to the other."""
    edges = first.isel({across: [0, -1]}).transpose(across, "R0").values
    low, high = (np.interp(CONTOUR, edge, first["R0"], right=np.nan) for edge in edges)
    return abs(high - low).item()


def containment_threshold(R0: xr.DataArray, mu: float) -> xr.DataArray:
    """The p that stops invasion: s tends to 1 - p, so ln i grows at R0 (1 - p) - 1 - mu."""
    return 1 - (1 + mu) / R0


def _cost(plane: Plane) -> float:
    """The steps, of which one in ln i that also looks for maxima costs about five plain ones."""
    return 5 * plane.cost(LENGTH)


@experiment(**_QUALITIES, steps=_cost)
def seasonal_waves(run: Run, plane: Plane) -> xr.Dataset:
    return peaks(inferred_params(run, SI, **plane.axes()), plane.steps).map(rounded, bits=18)


@experiment(**_QUALITIES, steps=_cost)
def vaccinated_waves(run: Run, plane: Plane) -> xr.Dataset:
    R0, p = plane.axes()["R0"], axis("p", np.linspace(0, 1, plane.rows))
    params = inferred_params(run, SI, R0=R0, p=p)
    found = peaks(params, plane.steps).map(rounded, bits=18)
    return found.assign(threshold=containment_threshold(R0, params["mu"]))
