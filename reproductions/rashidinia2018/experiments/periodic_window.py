"""The window of period 7: its cycle, followed from a scan to its fold and through its flips."""

import math

import numpy as np
import xarray as xr

from reproductions.rashidinia2018.experiments.return_map import BANDS
from reproductions.rashidinia2018.model import SIR, START, Params
from reproductions.rashidinia2018.printed import H_RANGE
from sircore import continuation, periods

H_GRID = np.linspace(*H_RANGE, 481)
COARSE_STEPS = 11_200


def period_along(params: Params, h: np.ndarray, *, transient: int) -> xr.Dataset:
    return periods(SIR, START, transient=transient, duration=120, params=params | {"h": h})


def follow_window(params: Params, *, doublings: int = 0) -> xr.Dataset | None:
    """The branches through the first cycle of period 7 that a scan of h finds, if there is one."""
    # Seasons repeat after seven steps only at isolated values of h, so they leave no branch.
    if params["epsilon"] != 0:
        return None
    cells = np.flatnonzero(period_along(params, H_GRID, transient=COARSE_STEPS)["period"] == BANDS)
    if not cells.size:
        return None
    first_stretch = np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1)[0]
    inside = H_GRID[first_stretch[len(first_stretch) // 2]]
    return continuation(
        SIR,
        START,
        along="h",
        between=H_RANGE,
        cycles=BANDS,
        doublings=doublings,
        transient=COARSE_STEPS,
        step=0.02,
        params=params | {"h": inside},
    )


def _edges(branches: xr.Dataset) -> xr.Dataset:
    """Only the bifurcations at which a cycle gains or loses its stability."""
    stable = branches["stable"].values == 1
    places = zip(branches["on_branch"].values, branches["at_point"].values, strict=True)
    beside = [stable[branch, max(point - 1, 0) : point + 2].any() for branch, point in places]
    return branches.isel(bifurcation=np.flatnonzero(beside))


def bifurcation_h(branches: xr.Dataset | None, *, kind: str, period: int = BANDS) -> float:
    """The least h at which the stable cycle of this period has that bifurcation; NaN for none."""
    if branches is None:
        return math.nan
    found = _edges(branches)
    wanted = (found["kind"] == kind) & (found["critical_cycles"] == period)
    return float(min(found["critical"].values[wanted.values], default=math.nan))
