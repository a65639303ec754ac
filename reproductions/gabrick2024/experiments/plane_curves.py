"""The main fold and flip curves of each plane of Figs. 3, 5 and 6, and its boundary crises."""

import math
from typing import Any

import numpy as np
import xarray as xr

from reproductions.gabrick2024.experiments.threshold import RANGES, TRANSIENT, Params
from reproductions.gabrick2024.experiments.transitions import (
    lost_branches_allowed,
    seasonal,
    transitions,
)
from reproductions.gabrick2024.model import SEIRS, START
from sircore import bifurcation_curves, lyapunov

ASSUMPTIONS = [
    "In Figs. 3, 5 and 6, a fold or flip curve is drawn bold where the paper's start reaches "
    "its cycle about one cell from it. Elsewhere that cycle coexists with the attractor that the "
    "colours show, or is stable in a strip that is thinner than a cell.",
]

# The highest v0 in each plane.
TOPS = {"alpha": 0.5, "gamma": 1.0, "beta0": 1.0, "delta": 1.0, "omega": 0.5, "beta1": 0.5}
# The upright lines, at these values of the parameter, on which cycles are sought.
LINES = {
    "alpha": (30, 65, 110, 140, 170),
    "gamma": (45, 65, 85, 110, 140),
    "beta0": (250, 340, 450, 540, 660),
    "delta": (0.2, 0.33, 0.48, 0.62, 0.8),
    "omega": tuple(turns * math.pi for turns in (0.75, 1.25, 1.6, 2, 2.5)),
    "beta1": (0.08, 0.2, 0.5, 0.7, 0.9),
}
RATES_ON_A_LINE = 320
# The paper's start is tried this share of the plane to either side of a curve.
_BESIDE = 0.003


def curves_and_crises(params: Params, name: str, *, lines: int, dt: float) -> xr.Dataset:
    """For the plane of v0 and `name`, from so many of its lines, those in the middle first."""
    rates = np.linspace(0, TOPS[name], RATES_ON_A_LINE)
    chosen = sorted(LINES[name][k] for k in (2, 1, 3, 0, 4)[:lines])
    found = {value: transitions({**params, name: value}, rates, dt) for value in chosen}
    with lost_branches_allowed():
        curves = bifurcation_curves(
            seasonal(dt),
            [branch for line in found.values() for branch in line.branches],
            between={name: RANGES[name], "v0": (0, TOPS[name])},
        )
    crises = [(value, *crisis) for value, line in found.items() for crisis in line.crises]
    known, bounding = curves["v0"].notnull().values, curves["unstable"] == 0
    of_points = {
        "curve_number": np.nonzero(known)[0],
        "curve_parameter": curves[name].where(bounding).values[known],
        "curve_v0": curves["v0"].where(bounding).values[known],
        "curve_reached": _reached(params, name, curves, dt)[known],
    }
    of_curves = {
        "curve_kind": curves["kind"].values,
        "curve_period": curves["cycles"].values,
        "curve_lost": (curves["ending"] == "lost").any("end").values,
    }
    # Each plane has its own lists, so its name goes on every variable and axis.
    return xr.Dataset(
        {f"{key}_{name}": (f"point_in_{name}", values) for key, values in of_points.items()}
        | {f"{key}_{name}": (f"curve_in_{name}", values) for key, values in of_curves.items()}
        | {f"crisis_{name}": ((f"crisis_in_{name}", "place"), np.reshape(crises, (-1, 4)))},
        {"place": ["parameter", "v0", "period", "coexisting_from"]},
    )


def _reached(params: Params, name: str, curves: xr.Dataset, dt: float) -> np.ndarray:
    """Whether the paper's start settles on each curve's own cycle, just beside each point."""
    if curves["v0"].isnull().all():
        return np.zeros(curves["v0"].shape, bool)
    beside = _beside(curves, name)

    def fates(start: Any, chosen: np.ndarray) -> xr.Dataset:
        cells = {key: xr.DataArray(x[chosen], dims="start") for key, x in beside.items()}
        return lyapunov(
            seasonal(dt), start, transient=TRANSIENT, duration=TRANSIENT, settle=True,
            params={**params, **cells},
        ).isel(index=0)  # fmt: skip

    tried = np.isfinite(beside["v0"])
    from_start, same = fates(START, tried), np.zeros_like(tried)
    same[tried] = from_start["period"] == curves["cycles"].values[np.nonzero(tried)[0]]
    if same.any():
        # Two cycles of one period are told apart by their exponents, which are exact.
        states = np.stack([curves[x].isel(phase=0) for x in SEIRS.variables], axis=-1)
        from_cycle = fates(states[np.nonzero(same)[:2]], same)["exponents"].values
        same[same] = np.abs(from_cycle - from_start["exponents"].values[same[tried]]) < 1e-5
    return same.any(axis=-1)


def _beside(curves: xr.Dataset, name: str) -> dict[str, np.ndarray]:
    """Both parameters (curve, point, side), a little way off each curve at right angles."""
    (low, high), top = RANGES[name], TOPS[name]
    x, y = (curves[name].values - low) / (high - low), curves["v0"].values / top
    dx, dy = (np.nan_to_num(np.gradient(z, axis=1), nan=1) for z in (x, y))
    across = np.array([-_BESIDE, _BESIDE]) / np.sqrt(dx * dx + dy * dy + 1e-300)[..., None]
    return {
        name: low + (high - low) * (x[..., None] - across * dy[..., None]).clip(0, 1),
        "v0": top * (y[..., None] + across * dx[..., None]).clip(0, 1),
    }
