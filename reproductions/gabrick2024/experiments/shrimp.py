"""Fig. 4: a search of Fig. 3(a) for periodic islands in the chaos, and one of them magnified."""

from dataclasses import dataclass

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments import planes
from reproductions.gabrick2024.experiments.planes import ExponentGrid
from reproductions.gabrick2024.model import FLOOR, PAPER_STEP, SEIRS, START, Params
from sircore import least_period, orbit

WINDOW = "the window of Fig. 4"
INFERRED = {
    WINDOW: "The text gives its shrimp period 5, but no place, and we find no five-year island in "
    "Fig. 3(a). We use α from 66 to 86 and v0 from 0.219 to 0.239, around the largest island with "
    "five yearly points above 1e-6. One count is weak evidence, and shows only that it can occur; "
    "the paper's shrimp may be another.",
}

NEIGHBOURS = np.ones((3, 3))
_SEARCHED = {"alpha": (30.0, 200.0), "v0": (0.0, 0.34)}
_YEARS_COMPARED = 48


def yearly_periods(params: Params, grid: ExponentGrid) -> xr.Dataset:
    """The section's "period" (0 for none), and how many of its points are "above_floor"."""
    i = orbit(
        SEIRS.with_step(grid.dt), START, transient=grid.transient, duration=_YEARS_COMPARED,
        every=1, params=params,
    )["i"]  # fmt: skip
    found = least_period(i.values.reshape(-1, i.sizes["time"], 1), tolerance=1e-2, log=[0])
    period = i.isel(time=0, drop=True).copy(data=found.reshape(i.shape[:-1]).astype(np.int8))
    above = ((i > FLOOR) & (i["time"] - grid.transient < period)).sum("time")
    return xr.Dataset({"period": period, "above_floor": above.astype(np.int8)})


def _islands(periods: xr.Dataset) -> xr.DataArray:
    """Patches of one period bordered only by chaos or by its multiples, largest first."""
    periods = periods.transpose("alpha", "v0")
    period, rows = periods["period"].values, []
    for n in np.unique(period[period > 0]):
        labels, _ = scipy.ndimage.label(period == n, NEIGHBOURS)
        for label in np.flatnonzero(np.bincount(labels.ravel())[1:] >= 3) + 1:
            patch = labels == label
            shore = period[scipy.ndimage.binary_dilation(patch, NEIGHBOURS) & ~patch]
            open_ended = patch[[0, -1]].any() or patch[:, [0, -1]].any()
            if not open_ended and (shore % n == 0).all():
                across, up = np.nonzero(patch)
                count = np.bincount(periods["above_floor"].values[patch]).argmax()
                place = periods["alpha"].values[across].mean(), periods["v0"].values[up].mean()
                rows.append((patch.sum(), *place, n, count))
    facts = ["cells", "alpha", "v0", "period", "above_floor"]
    table = np.reshape(sorted(rows, reverse=True), (-1, len(facts)))
    return xr.DataArray(table, coords={"fact": facts}, dims=("island", "fact"))


@dataclass(frozen=True, kw_only=True)
class Magnification:
    search: ExponentGrid
    window: ExponentGrid


@experiment(
    draft=Magnification(
        search=ExponentGrid(columns=60, rows=100, transient=150, duration=0),
        window=ExponentGrid(columns=60, rows=48, transient=200, duration=150),
    ),
    standard=Magnification(
        search=ExponentGrid(columns=200, rows=341, transient=250, duration=0),
        window=planes.SHRIMP_GRID,
    ),
    paper=Magnification(
        search=ExponentGrid(columns=341, rows=681, dt=PAPER_STEP, duration=0), window=planes.PAPER
    ),
    steps=lambda grids: grids.search.steps / 2 + 0.7 * grids.window.steps,
)
def shrimp(run: Run, grids: Magnification) -> xr.Dataset:
    search = yearly_periods(planes.grid_params(run, _SEARCHED, grids.search), grids.search)
    params = planes.grid_params(run, planes.SHRIMP_WINDOW, grids.window)
    exponent = planes.exponent_and_invasion(params, grids.window)["exponent"]
    # Chaotic cells have no period, so they need no run.
    regular = exponent <= planes.CHAOTIC
    periods = xr.Dataset({name: xr.zeros_like(exponent, np.int8) for name in search})
    if regular.any():
        for name, column in yearly_periods(planes.in_cells(params, regular), grids.window).items():
            periods[name].values[regular.values] = column.values
    return periods.assign(
        exponent=exponent,
        searched=search["period"].rename(alpha="searched_alpha", v0="searched_v0"),
        islands=_islands(search),
    )
