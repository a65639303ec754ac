"""The peaks of the first wave and of the later ones (Figs. 3 and 4), followed in ln i."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.cells import (
    CAREFUL,
    OPENING,
    QUICK,
    Columns,
    Params,
    Steps,
    cell_by_cell,
    listed,
    plane_axes,
    rounded,
    season,
    seasonal,
)
from reproductions.steklain2021.model import SI_IN_LOGS, STARTS
from reproductions.steklain2021.printed import R0_RANGE
from sircore import axis, maxima, orbit, portable

LENGTH = 4000
# log10 of the least peak that counts as a wave. A dying infection has seasonal ripples far below.
LEAST_WAVE = -6
# Room for the peaks with which i rings after the first wave, beyond one for each season.
_RINGING = 120
_EXAMPLE_R0, _EXAMPLE_RATES = 5.0, (0.0, 0.7, 0.78, 0.82)


@dataclass(frozen=True, kw_only=True)
class WaveGrid:
    columns: int
    rows: int
    steps: Steps = QUICK

    @property
    def cost(self) -> float:
        steps = self.steps.count(LENGTH) + 2 * self.steps.count(0)
        # A step that also looks for maxima costs about as much as 2.5 plain ones.
        return 2.5 * self.columns * self.rows * steps


_QUALITIES = {
    "draft": WaveGrid(columns=53, rows=31),
    "standard": WaveGrid(columns=235, rows=161),
    "paper": WaveGrid(columns=1041, rows=641, steps=CAREFUL),
}


def peaks(params: Params, steps: Steps, *, length: float = LENGTH) -> xr.Dataset:
    """log10 of i at its first local maximum, "first", and at the highest of the rest, "later".

    "settled" is the highest in the second half of the run. Where i never rises, "first" is its
    starting value; with no maximum to take, as at an equilibrium, the other two are -inf.
    """
    return cell_by_cell(functools.partial(_peaks, steps=steps, length=length), params)


def _peaks(params: Params, steps: Steps, length: float) -> Columns:
    start = STARTS[SI_IN_LOGS]
    fine, coarse = (seasonal(SI_IN_LOGS, dt, params) for dt in (steps.fine, steps.coarse))
    opened = orbit(fine, start, transient=OPENING, duration=0, params=params)
    # The two runs overlap, as neither can see a peak in its own first or last step.
    opening, overlap = opened["time"].item(), 2 * coarse.dt
    early = maxima(
        fine, start, variable="ln_i", duration=opening + overlap, count=_RINGING // 4, params=params
    )
    # That run lasts to the end of a season, far beyond the overlap.
    early_times = early["times"].where(early["times"] < opening + overlap).values
    late = maxima(
        coarse,
        [listed(np.nan_to_num(opened[name].values[:, 0])) for name in SI_IN_LOGS.variables],
        variable="ln_i",
        duration=length,
        count=_RINGING + math.ceil(length / season(params)),
        params=params,
    )
    heights = np.hstack([early["maxima"].values, late["maxima"].values]) / portable.LN10
    times = np.hstack([early_times, late["times"].values + opening])
    earliest = np.arange(len(times)), np.isfinite(times).argmax(axis=1)
    heights[np.isnan(times)] = np.nan
    first = np.fmax(heights[earliest], start[1] / portable.LN10)
    later = np.where(times > times[earliest][:, None] + overlap, heights, -np.inf).max(axis=1)
    settled = np.where(times > length / 2, heights, -np.inf).max(axis=1)
    sound = (early["status"].values == 0) & (late["status"].values == 0)
    found = {"first": first, "later": later, "settled": settled}
    return {name: np.where(sound, column, np.nan) for name, column in found.items()}


def containment_threshold(R0: xr.DataArray, mu: float) -> xr.DataArray:
    """Without infection s tends to 1 - p, and ln i then grows at R0 (1 - p) - 1 - mu on average."""
    return 1 - (1 + mu) / R0


def endemic_level(params: Params) -> xr.DataArray:
    """i at the stable equilibrium of the model without seasons."""
    mu = params["mu"]
    return (mu / (1 + mu) * (containment_threshold(params["R0"], mu) - params["p"])).clip(0)


@experiment(**_QUALITIES, steps=lambda waves: waves.cost)
def seasonal_waves(run: Run, waves: WaveGrid) -> xr.Dataset:
    params = run.params(SI_IN_LOGS, **plane_axes(columns=waves.columns, rows=waves.rows))
    return peaks(params, waves.steps)[["first", "later"]].map(rounded, bits=14)


@experiment(**_QUALITIES, steps=lambda waves: waves.cost)
def vaccinated_waves(run: Run, waves: WaveGrid) -> xr.Dataset:
    R0 = axis("R0", np.linspace(*R0_RANGE, waves.columns))
    params = run.params(SI_IN_LOGS, R0=R0, p=axis("p", np.linspace(0, 1, waves.rows)))
    found = peaks(params, waves.steps)[["first", "later"]].map(rounded, bits=14)
    return found.assign(threshold=containment_threshold(R0, params["mu"]))


@experiment(
    draft=QUICK,
    standard=QUICK,
    paper=CAREFUL,
    steps=lambda steps: len(_EXAMPLE_RATES) * LENGTH / steps.fine,
)
def troughs(run: Run, steps: Steps) -> xr.Dataset:
    params = run.params(SI_IN_LOGS, R0=_EXAMPLE_R0, p=axis("p", _EXAMPLE_RATES))
    flow = SI_IN_LOGS.with_step(steps.fine)
    series = orbit(flow, STARTS[SI_IN_LOGS], duration=LENGTH // 2, every=1, params=params)
    return xr.Dataset(
        {
            "log_i": series["ln_i"] / portable.LN10,
            "threshold": containment_threshold(params["R0"], params["mu"]),
        }
    )
