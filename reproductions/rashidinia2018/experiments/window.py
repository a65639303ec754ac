"""The window of period 7: its cycle, followed from a scan to its fold and through its flips."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.rashidinia2018.experiments.exponents import corrected_params
from reproductions.rashidinia2018.experiments.return_map import BANDS
from reproductions.rashidinia2018.model import SIR, START, Params
from reproductions.rashidinia2018.printed import H_RANGE
from sircore import continuation, orbit, periods

H_GRID = np.linspace(*H_RANGE, 481)
COARSE_STEPS = 11_200
DOUBLINGS = 2
SHOWN_H = (3.16, 3.32)


@dataclass(frozen=True, kw_only=True)
class WindowDiagram:
    points: int  # values of h
    transient: int
    kept: int  # states stored for each h
    step: float  # of the continuation, as a share of the range of h


def period_along(params: Params, h: np.ndarray, *, transient: int) -> np.ndarray:
    found = periods(SIR, START, transient=transient, duration=120, params=params | {"h": h})
    return found["period"].values


def follow_window(params: Params, *, doublings: int = 0, step: float = 0.02) -> xr.Dataset | None:
    """The branches through the first cycle of period 7 that a scan of h finds, if there is one."""
    # Seasons repeat after seven steps only at isolated values of h, so they leave no branch.
    if params["epsilon"] != 0:
        return None
    cells = np.flatnonzero(period_along(params, H_GRID, transient=COARSE_STEPS) == BANDS)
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
        step=step,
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


@experiment(
    draft=WindowDiagram(points=161, transient=2_000, kept=56, step=0.01),
    standard=WindowDiagram(points=801, transient=20_000, kept=280, step=0.004),
    paper=WindowDiagram(points=3201, transient=100_000, kept=840, step=0.002),
    steps=lambda size: size.points * (size.transient + size.kept) + len(H_GRID) * COARSE_STEPS,
)
def window_branches(run: Run, diagram: WindowDiagram) -> xr.Dataset:
    params = corrected_params(run, h=np.linspace(*SHOWN_H, diagram.points))
    states = orbit(
        SIR, START, transient=diagram.transient, duration=diagram.kept - 1, params=params
    )
    data = xr.Dataset({"S": states["S"]})
    branches = follow_window(params, doublings=DOUBLINGS, step=diagram.step)
    if branches is None:
        return data
    found = _edges(branches)
    on_cycle = found["S"].isel(branch=found["on_branch"], point=found["at_point"], drop=True)
    kept = {
        "branch_h": found["h"],
        "branch_S": found["S"],
        "branch_stable": found["stable"],
        "branch_period": found["cycles"],
        "critical_h": found["critical"],
        "critical_S": on_cycle.max("phase"),
        "critical_kind": found["kind"],
        "critical_period": found["critical_cycles"],
    }
    return data.assign({name: (array.dims, array.values) for name, array in kept.items()})
