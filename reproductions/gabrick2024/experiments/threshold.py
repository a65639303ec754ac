"""The constant vaccination rate that ends transmission, by Floquet theory and the paper's rule."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
import xarray as xr
from scipy.special import ellipe

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.model import FLOOR, PAPER_STEP, SEIRS, START
from sircore import lyapunov, orbit

ASSUMPTIONS = [
    "The ranges of Figs. 3, 5 and 6 are not in the text. We use α from 1 to 200, γ from 20 to 200, "
    "β0 from 100 to 800, δ from 0 to 1, ω from 0.1π to 4π and β1 from 0 to 1, and fit the "
    "disease-free boundary where it lies between v0 = 0 and 1.",
    "The paper's disease-free rule gives no window for the areas under e and i. We take the 500 "
    "years after its 500-year transient.",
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
SEASON = "2*pi/abs(omega)"
TRANSIENT = WINDOW = 500
_AREA_SPACING = 0.05
# Halving this step moves no Floquet threshold by as much as the width to which it is bisected.
_CONVERGED_STEP = 5e-4

Params = Mapping[str, Any]


@functools.cache
def _disease_free_formulas() -> Callable[..., Any]:
    s, e, i = SEIRS.state
    rate = SEIRS.equations[0].subs({e: 0, i: 0})
    return sympy.lambdify(SEIRS.parameters, (sympy.solve(rate, s)[0], rate.diff(s)))


def disease_free(params: Params) -> tuple[Any, Any]:
    """The susceptible share without infection, and the (negative) rate at which it is neared."""
    return _disease_free_formulas()(*(params[name] for name in SEIRS.defaults))


def invasion_rate(params: Params, dt: float) -> xr.DataArray:
    """The leading Floquet exponent of (e, i) at the disease-free state, per year."""
    flow = SEIRS.with_step(dt).with_period(SEASON)
    start = (disease_free(params)[0], 0, 0)
    growth = lyapunov(flow, start, transient=1, duration=1, variables=["e", "i"], params=params)
    return growth["exponents"].isel(index=0).reset_coords(drop=True)


def slow_season_rate(params: Params) -> xr.DataArray:
    """The invasion rate if e and i adjust at once: the season's mean of the leading eigenvalue."""
    alpha, gamma = params["alpha"], params["gamma"]
    drive = 4 * alpha * params["beta0"] * disease_free(params)[0]
    peak = (alpha - gamma) ** 2 + drive * (1 + params["beta1"])
    mean_root = 2 / math.pi * np.sqrt(peak) * ellipe(2 * drive * params["beta1"] / peak)
    return (mean_root - alpha - gamma) / 2 - params["b"]


def persists(params: Params, dt: float, window: float = WINDOW) -> xr.DataArray:
    """The paper's rule: the area under e or under i, after the transient, reaches the floor."""
    series = orbit(
        SEIRS.with_step(dt), START, transient=TRANSIENT, duration=window, every=_AREA_SPACING,
        params=params,
    )  # fmt: skip
    areas = series[["e", "i"]].integrate("time").reset_coords(drop=True)
    return (areas["e"] >= FLOOR) | (areas["i"] >= FLOOR)


def crossing(holds: Callable[[xr.DataArray], Any], inside: Any, outside: Any, halvings: int) -> Any:
    """Bisect in all cells at once. NaN where `holds` is not true inside and false outside."""
    inside, outside = xr.broadcast(xr.DataArray(inside), xr.DataArray(outside))
    bracketed = holds(inside) & ~holds(outside)
    for _ in range(halvings):
        middle = (inside + outside) / 2
        held = holds(middle)
        inside, outside = xr.where(held, middle, inside), xr.where(held, outside, middle)
    return ((inside + outside) / 2).where(bracketed)


def floquet_threshold(params: Params, dt: float) -> xr.DataArray:
    """The v0 at which the invasion rate is zero; NaN if that is not between 0 and 1."""
    return crossing(lambda v0: invasion_rate({**params, "v0": v0}, dt) > 0, 0.0, 1.0, 22)


def finite_time_threshold(params: Params, dt: float, window: float = WINDOW) -> xr.DataArray:
    return crossing(lambda v0: persists({**params, "v0": v0}, dt, window), 0.0, 1.0, 16)


def slow_season_threshold(params: Params) -> xr.DataArray:
    return crossing(lambda v0: slow_season_rate({**params, "v0": v0}) > 0, 0.0, 1.0, 22)


def one_at_a_time(run: Run, values: Mapping[str, Any]) -> dict[str, Any]:
    """Parameters along ("varied", "point"): in each row one takes its values and the rest stay."""
    rows = [run.params(SEIRS, v0=[0, 1], **{name: points}) for name, points in values.items()]
    count = len(next(iter(values.values())))
    return {
        name: xr.DataArray(
            [np.broadcast_to(row[name], count) for row in rows],
            {"varied": list(values)},
            ("varied", "point"),
        )
        for name in SEIRS.defaults
        if name != "v0"
    }


@dataclass(frozen=True)
class Curves:
    points: int
    dt: float


@experiment(
    draft=Curves(11, 0.005),
    standard=Curves(41, 0.005),
    paper=Curves(201, PAPER_STEP),
    steps=lambda curves: len(RANGES) * curves.points * 18 * 1000 / curves.dt,
)
def thresholds(run: Run, curves: Curves) -> xr.Dataset:
    values = {name: np.linspace(*ends, curves.points) for name, ends in RANGES.items()}
    params = one_at_a_time(run, values)
    return xr.Dataset(
        {
            "value": (("varied", "point"), list(values.values())),
            "floquet": floquet_threshold(params, _CONVERGED_STEP),
            "finite_time": finite_time_threshold(params, curves.dt),
            "slow_season": slow_season_threshold(params),
            "unforced": slow_season_threshold(params | {"beta1": 0.0}),
        }
    )
