"""Figs. 3, 5 and 6: the largest Lyapunov exponent over v0 and one other parameter."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments.plane_curves import TOPS, curves_and_crises
from reproductions.gabrick2024.experiments.threshold import (
    RANGES,
    SEASON,
    TRANSIENT,
    Params,
    disease_free,
    floquet_threshold,
    invasion_rate,
)
from reproductions.gabrick2024.model import PAPER_STEP, SEIRS, START
from sircore import lyapunov

ASSUMPTIONS = [
    "The paper gives neither the grids of Figs. 3-6 nor the time over which an exponent is "
    "measured. We measure for 500 years, and call a cell chaotic above 0.02 per year. A cell that "
    "is shown to be on a stable cycle by then gets that cycle's exact exponent.",
    "Beside the disease-free boundary, infection can take centuries to return after the first "
    "outbreak, which looks like a positive exponent. Such cells get a tenfold transient.",
]

# Exponents of regular orbits scatter by about half of this over 500 years.
CHAOTIC = 0.02
_DEEPEST_TROUGH = -math.log(np.finfo(float).tiny)


@dataclass(frozen=True)
class Plane:
    columns: int
    rows: int
    dt: float
    transient: int = TRANSIENT
    duration: int = 500
    lines: int = 5  # on which the cycles for the curves are sought

    @property
    def steps(self) -> float:
        """If every cell ran to the end, with a tangent vector."""
        return self.columns * self.rows * (self.transient + self.duration) / self.dt


DRAFT = Plane(72, 48, 0.005, transient=300, duration=200, lines=1)
STANDARD = Plane(400, 320, 0.005)
PAPER = Plane(400, 320, PAPER_STEP)


def in_cells(params: Params, chosen: xr.DataArray) -> dict[str, Any]:
    """The parameters of the chosen cells, along the one dimension "cell"."""
    picked = dict(params)
    for name, value in params.items():
        if np.ndim(value):
            spread = value.broadcast_like(chosen).transpose(*chosen.dims)
            picked[name] = xr.DataArray(spread.values[chosen.values], dims="cell")
    return picked


def axis(name: str, values: Any) -> xr.DataArray:
    return xr.DataArray(values, {name: values})


def plain_exponent(params: Params, dt: float, transient: float, duration: float) -> xr.DataArray:
    """The paper's procedure, from its start."""
    flow = SEIRS.with_step(dt)
    scan = lyapunov(flow, START, transient=transient, duration=duration, params=params)
    return scan["exponents"].isel(index=0, drop=True)


def settled_exponent(params: Params, dt: float, transient: float, duration: float) -> xr.DataArray:
    """The same orbits, each ended once it is on a stable cycle."""
    flow = SEIRS.with_step(dt).with_period(SEASON)
    scan = lyapunov(flow, START, transient=transient, duration=duration, params=params, settle=True)
    return scan["exponents"].isel(index=0, drop=True)


def largest_exponent(params: Params, plane: Plane) -> xr.Dataset:
    """The exponent and the invasion rate in each cell; swept parameters must be DataArrays.

    Where infection cannot invade, every orbit ends at the disease-free state, whose exponent needs
    no long run. The exponent is NaN where prevalence underflows to zero though it could invade.
    """
    invasion = invasion_rate(params, plane.dt)
    exponent = np.maximum(invasion, disease_free(params)[1]).transpose(*invasion.dims)

    def measure(chosen: xr.DataArray, transient: float) -> None:
        if chosen.any():
            cells = in_cells(params, chosen)
            found = settled_exponent(cells, plane.dt, transient, plane.duration)
            exponent.values[chosen.values] = found.values

    measure(invasion > 0, plane.transient)
    still_returning = (exponent > 0) & (invasion * plane.transient < _DEEPEST_TROUGH)
    measure(still_returning, 10 * plane.transient)
    lost = (exponent > CHAOTIC) & (exponent > invasion / 2)
    return xr.Dataset({"exponent": exponent.where(~lost), "invasion": invasion})


def _planes(run: Run, plane: Plane, *names: str) -> xr.Dataset:
    parts: dict[Any, xr.DataArray] = {}
    for name in names:
        across = axis(name, np.linspace(*RANGES[name], plane.columns))
        rates = np.linspace(0, TOPS[name], plane.rows)
        params = run.params(SEIRS, **{name: across, "v0": axis("v0", rates)})
        exponent = largest_exponent(params, plane)["exponent"]
        parts[f"exponent_{name}"] = exponent.rename(v0=f"v0_{name}")
        parts[f"threshold_{name}"] = floquet_threshold(params, plane.dt)
        parts |= curves_and_crises(params, name, lines=plane.lines, dt=plane.dt).data_vars
    return xr.Dataset(parts)


# Most cells are free of disease or soon settle, so a plane takes a quarter to a half of its steps.
# Each line, with the curves that it brings, costs about as much as a million years.
two_planes = experiment(
    draft=DRAFT,
    standard=STANDARD,
    paper=PAPER,
    steps=lambda plane: 0.75 * plane.steps + 2 * plane.lines * 1e6 / plane.dt,
)


@two_planes
def latency_and_recovery(run: Run, plane: Plane) -> xr.Dataset:
    return _planes(run, plane, "alpha", "gamma")


@two_planes
def contact_and_waning(run: Run, plane: Plane) -> xr.Dataset:
    return _planes(run, plane, "beta0", "delta")


@two_planes
def seasonality(run: Run, plane: Plane) -> xr.Dataset:
    return _planes(run, plane, "omega", "beta1")
