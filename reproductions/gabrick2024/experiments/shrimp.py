"""Fig. 4: a search of Fig. 3(a) for periodic islands in the chaos, and one of them magnified."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments.planes import (
    CHAOTIC,
    PAPER,
    Plane,
    axis,
    in_cells,
    largest_exponent,
)
from reproductions.gabrick2024.experiments.threshold import Params
from reproductions.gabrick2024.model import FLOOR, SEIRS, START
from sircore import least_period, orbit

ASSUMPTIONS = [
    "The window of Fig. 4 is not in the text. We use α from 66 to 86 and v0 from 0.219 to 0.239, "
    "around the largest periodic island of Fig. 3(a) that has five yearly points above 1e-6.",
]

WINDOW = {"alpha": (66.0, 86.0), "v0": (0.219, 0.239)}
SEARCHED = {"alpha": (30.0, 200.0), "v0": (0.0, 0.34)}
WINDOW_PLANE = Plane(400, 320, 0.005, duration=300)
_YEARS_COMPARED = 48


def grid(run: Run, window: dict[str, tuple[float, float]], plane: Plane) -> Params:
    alpha = axis("alpha", np.linspace(*window["alpha"], plane.columns))
    return run.params(SEIRS, alpha=alpha, v0=axis("v0", np.linspace(*window["v0"], plane.rows)))


def yearly_periods(params: Params, plane: Plane) -> xr.Dataset:
    """The section's "period" (0 for none), and how many of its points are "above_floor"."""
    i = orbit(
        SEIRS.with_step(plane.dt), START, transient=plane.transient, duration=_YEARS_COMPARED,
        every=1, params=params,
    )["i"]  # fmt: skip
    found = least_period(i.values.reshape(-1, i.sizes["time"], 1), 1e-2, log=[0])
    period = i.isel(time=0, drop=True).copy(data=found.reshape(i.shape[:-1]).astype(np.int8))
    above = ((i > FLOOR) & (i["time"] - plane.transient < period)).sum("time")
    return xr.Dataset({"period": period, "above_floor": above.astype(np.int8)})


def _periods_outside_chaos(params: Params, plane: Plane, exponent: xr.DataArray) -> xr.Dataset:
    """As `yearly_periods`, without running the cells that are known to have none."""
    regular = exponent <= CHAOTIC
    found = xr.Dataset(
        {name: xr.zeros_like(exponent, np.int8) for name in ("period", "above_floor")}
    )
    if regular.any():
        for name, column in yearly_periods(in_cells(params, regular), plane).items():
            found[name].values[regular.values] = column.values
    return found


def islands(periods: xr.Dataset) -> xr.DataArray:
    """Patches of one period bordered only by chaos or by its multiples, largest first."""
    periods = periods.transpose("alpha", "v0")
    period, rows, around = periods["period"].values, [], np.ones((3, 3))
    for n in np.unique(period[period > 0]):
        labels, _ = ndimage.label(period == n, around)
        for label in np.flatnonzero(np.bincount(labels.ravel())[1:] >= 3) + 1:
            patch = labels == label
            shore = period[ndimage.binary_dilation(patch, around) & ~patch]
            open_ended = patch[[0, -1]].any() or patch[:, [0, -1]].any()
            if not open_ended and (shore % n == 0).all():
                across, up = np.nonzero(patch)
                count = np.bincount(periods["above_floor"].values[patch]).argmax()
                place = periods["alpha"].values[across].mean(), periods["v0"].values[up].mean()
                rows.append((patch.sum(), *place, n, count))
    facts = ["cells", "alpha", "v0", "period", "above_floor"]
    table = np.reshape(sorted(rows, reverse=True), (-1, len(facts)))
    return xr.DataArray(table, {"fact": facts}, ("island", "fact"))


@dataclass(frozen=True)
class Magnification:
    search: Plane
    window: Plane


@experiment(
    draft=Magnification(Plane(60, 100, 0.005, 150, 0), Plane(60, 48, 0.005, 200, 150)),
    standard=Magnification(Plane(200, 341, 0.005, 250, 0), WINDOW_PLANE),
    paper=Magnification(Plane(341, 681, PAPER.dt, duration=0), PAPER),
    steps=lambda both: both.search.steps / 2 + 0.7 * both.window.steps,
)
def shrimp(run: Run, both: Magnification) -> xr.Dataset:
    search = yearly_periods(grid(run, SEARCHED, both.search), both.search)
    params = grid(run, WINDOW, both.window)
    exponent = largest_exponent(params, both.window)["exponent"]
    return _periods_outside_chaos(params, both.window, exponent).assign(
        exponent=exponent,
        searched=search["period"].rename(alpha="searched_alpha", v0="searched_v0"),
        islands=islands(search),
    )
