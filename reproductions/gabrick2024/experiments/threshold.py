"""The constant vaccination rate that ends transmission, by Floquet theory and the paper's rule."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024 import model
from reproductions.gabrick2024.algebra import disease_free
from reproductions.gabrick2024.model import SEIRS, START, STEP, TRANSIENT, Params
from sircore import largest_exponent, orbit

ASSUMPTIONS = [
    "The text gives no ranges for Figs. 3, 5 and 6. We use α from 1 to 200, γ from 20 to 200, β0 "
    "from 100 to 800, ω from 0.1π to 4π, and δ and β1 from 0 to 1. We fit the disease-free "
    "boundary between v0 = 0 and 1.",
    "The paper's extinction test gives no window for the areas under e and i; we take years 500 to "
    "1000, after its transient.",
]

# The range of each parameter that the paper sets against v0.
RANGES = {
    "alpha": (1.0, 200.0),
    "gamma": (20.0, 200.0),
    "beta0": (100.0, 800.0),
    "delta": (0.0, 1.0),
    "omega": (0.1 * math.pi, 4 * math.pi),
    "beta1": (0.0, 1.0),
}
# Halving this step moves no Floquet threshold by as much as the width to which it is bisected.
_CONVERGED_STEP = 5e-4


def invasion_rate(params: Params, dt: float = STEP) -> xr.DataArray:
    """The leading Floquet exponent of (e, i) at the disease-free state, per year."""
    return largest_exponent(
        model.seasonal(dt), (disease_free(params)[0], 0, 0), transient=1, duration=1,
        variables=["e", "i"], params=params,
    ).reset_coords(drop=True)  # fmt: skip


def slow_season_rate(params: Params) -> xr.DataArray:
    """The invasion rate if e and i adjust at once: the season's mean of the leading eigenvalue."""
    alpha, gamma = params["alpha"], params["gamma"]
    drive = 4 * alpha * params["beta0"] * disease_free(params)[0]
    peak = (alpha - gamma) ** 2 + drive * (1 + params["beta1"])
    integral = scipy.special.ellipe(2 * drive * params["beta1"] / peak)
    mean_root = 2 / math.pi * np.sqrt(peak) * integral
    return (mean_root - alpha - gamma) / 2 - params["b"]


def persistence(params: Params, dt: float = STEP) -> xr.DataArray:
    """The paper's rule: positive if the area under e or i, after the transient, tops the floor."""
    flow = SEIRS.with_step(dt)
    series = orbit(flow, START, transient=TRANSIENT, duration=500, every=0.05, params=params)
    areas = series[["e", "i"]].integrate("time").reset_coords(drop=True)
    return areas.to_dataarray().max("variable", skipna=False) - model.FLOOR


def boundary(
    growth: Callable[[Params], Any], params: Params, *,
    along: str = "v0", endemic: Any = 0.0, free: Any = 1.0, halvings: int = 22,
) -> xr.DataArray:  # fmt: skip
    """Bisect for a zero of `growth` in all cells. NaN if the ends hold none, or a run fails."""
    endemic, free = xr.DataArray(endemic), xr.DataArray(free)
    found = (growth({**params, along: endemic}) > 0) & (growth({**params, along: free}) <= 0)
    for _ in range(halvings):
        middle = (endemic + free) / 2
        rate = growth({**params, along: middle})
        endemic, free = xr.where(rate > 0, middle, endemic), xr.where(rate > 0, free, middle)
        found = found & np.isfinite(rate)
    return ((endemic + free) / 2).where(found)


def floquet_threshold(params: Params, dt: float = STEP) -> xr.DataArray:
    """The v0 at which the invasion rate is zero; NaN if that is not between 0 and 1."""
    return boundary(functools.partial(invasion_rate, dt=dt), params)


@dataclass(frozen=True, kw_only=True)
class ThresholdCurves:
    points: int
    dt: float = STEP


@experiment(
    draft=ThresholdCurves(points=11),
    standard=ThresholdCurves(points=41),
    paper=ThresholdCurves(points=201, dt=model.PAPER_STEP),
    steps=lambda curves: len(RANGES) * curves.points * 18 * 1000 / curves.dt,
)
def thresholds(run: Run, curves: ThresholdCurves) -> xr.Dataset:
    """The disease-free threshold by four methods. Each row has one parameter "varied"."""
    values = {name: np.linspace(*ends, curves.points) for name, ends in RANGES.items()}
    rows = [run.params(SEIRS, v0=[0, 1], **{name: points}) for name, points in values.items()]
    dims, params = ("varied", "point"), {}
    for name in SEIRS.defaults:
        if name != "v0":
            table = [np.broadcast_to(row[name], curves.points) for row in rows]
            params[name] = xr.DataArray(table, coords={"varied": list(values)}, dims=dims)
    unforced = params | {"beta1": 0.0}
    return xr.Dataset(
        {
            "value": (dims, list(values.values())),
            "floquet": floquet_threshold(params, _CONVERGED_STEP),
            "finite_time": boundary(lambda x: persistence(x, curves.dt), params, halvings=16),
            "slow_season": boundary(slow_season_rate, params),
            "unforced": boundary(slow_season_rate, unforced),
        }
    )
