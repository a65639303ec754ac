"""Figs. 3, 5 and 6: the curves of the folds and flips that end the periodic windows."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.gabrick2024 import model
from reproductions.gabrick2024.experiments.plane_routes import (
    MAX_V0,
    WINDOWS,
    lost_branches_allowed,
)
from reproductions.gabrick2024.experiments.settling import settled, with_cells
from reproductions.gabrick2024.experiments.threshold import RANGES
from reproductions.gabrick2024.model import SEIRS, START, Params
from sircore import bifurcation_curves

ASSUMPTIONS = [
    "Those cycles' fold and flip curves are drawn only where the paper's start reaches the cycle "
    "about one cell away, so that they edge the colours and hide no chaos. The data holds them "
    "whole.",
]

# The paper's start is tried this share of the plane to either side of a curve: about one cell.
_BESIDE = 0.003


def curves_of(branches: list[xr.Dataset], params: Params, name: str, *, dt: float) -> xr.Dataset:
    """Continue the folds and flips of these branches through the plane of v0 and `name`."""
    with lost_branches_allowed():
        curves = bifurcation_curves(model.seasonal(dt), branches, between=WINDOWS[name])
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
    return xr.Dataset(
        {f"{key}_{name}": (f"point_in_{name}", values) for key, values in of_points.items()}
        | {f"{key}_{name}": (f"curve_in_{name}", values) for key, values in of_curves.items()}
    )


def _reached(params: Params, name: str, curves: xr.Dataset, dt: float) -> np.ndarray:
    """Whether the paper's start settles on each curve's own cycle, just beside each point."""
    if curves["v0"].isnull().all():
        return np.zeros(curves["v0"].shape, bool)
    beside = _beside(curves, name)

    def fates(start: Any, chosen: np.ndarray) -> xr.Dataset:
        return settled(start, with_cells(params, {key: x[chosen] for key, x in beside.items()}), dt)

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
    (low, high), top = RANGES[name], MAX_V0[name]
    x, y = (curves[name].values - low) / (high - low), curves["v0"].values / top
    dx, dy = (np.nan_to_num(np.gradient(z, axis=1), nan=1) for z in (x, y))
    across = np.array([-_BESIDE, _BESIDE]) / np.sqrt(dx * dx + dy * dy + 1e-300)[..., None]
    return {
        name: low + (high - low) * (x[..., None] - across * dy[..., None]).clip(0, 1),
        "v0": top * (y[..., None] + across * dx[..., None]).clip(0, 1),
    }
