"""Figs. 3 to 6: the largest Lyapunov exponent over v0 and one other parameter."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.gabrick2024 import model, printed
from reproductions.gabrick2024.algebra import disease_free
from reproductions.gabrick2024.experiments import fold_flip_curves, plane_routes, threshold
from reproductions.gabrick2024.model import SEIRS, START, STEP, TRANSIENT, Params
from sircore import axis, largest_exponent

ASSUMPTIONS = [
    "Figs. 3-6 give no grids or averaging time. We average an exponent for 500 years, and call a "
    "cell chaotic above 0.02 per year. A cell shown by then to be on a stable cycle gets its exact "
    "exponent.",
    "Near the disease-free boundary, infection can take centuries to return, which mimics a "
    "positive exponent. Such cells get a tenfold transient, as do those whose prevalence falls "
    "below 1e-308, which we follow in ln e and ln i.",
    "A limit of chaos is the outermost chaotic cell that stays so over years 2,000 to 4,000. We "
    "also try an exponent above 0.1, since the paper's colour scale easily hides fainter chaos.",
]

# Exponents of regular orbits scatter by about half of this over 500 years.
CHAOTIC = 0.02
# In ln i: the deepest from which a plain run returns.
_DEEPEST_TROUGH = -math.log(np.finfo(float).tiny)
CLASSES = ("disease-free", "periodic", "chaotic")

Window = Mapping[str, tuple[float, float]]  # the ends of a parameter, and then those of v0


@dataclass(frozen=True, kw_only=True)
class ExponentGrid:
    columns: int
    rows: int
    dt: float = STEP
    transient: int = TRANSIENT
    duration: int = 500
    lines: int = 5  # on which doublings, crises and curves are sought

    @property
    def steps(self) -> float:
        """The cost if every cell ran to the end, with a tangent vector."""
        return self.columns * self.rows * (self.transient + self.duration) / self.dt


STANDARD = ExponentGrid(columns=400, rows=320)
PAPER = ExponentGrid(columns=400, rows=320, dt=model.PAPER_STEP)
SHRIMP_WINDOW = {"alpha": (66.0, 86.0), "v0": (0.219, 0.239)}
SHRIMP_GRID = ExponentGrid(columns=400, rows=320, duration=300)


def _axes(window: Window, grid: ExponentGrid) -> dict[str, xr.DataArray]:
    sides = zip(window, (grid.columns, grid.rows), strict=True)
    return {name: axis(name, np.linspace(*window[name], count)) for name, count in sides}


def grid_params(run: Run, window: Window, grid: ExponentGrid) -> Params:
    return run.params(SEIRS, **_axes(window, grid))


def in_cells(params: Params, chosen: xr.DataArray) -> dict[str, Any]:
    """The parameters of the chosen cells, along the one dimension "cell"."""
    picked = dict(params)
    for name, value in params.items():
        if np.ndim(value):
            spread = value.broadcast_like(chosen).transpose(*chosen.dims)
            picked[name] = xr.DataArray(spread.values[chosen.values], dims="cell")
    return picked


def plain_exponent(
    params: Params, *, dt: float = STEP, transient: float = TRANSIENT, duration: float = 500
) -> xr.DataArray:
    """The largest exponent by the paper's procedure: a plain run from its start."""
    flow = SEIRS.with_step(dt)
    return largest_exponent(flow, START, transient=transient, duration=duration, params=params)


def exponent_and_invasion(params: Params, grid: ExponentGrid) -> xr.Dataset:
    """The exponent and the invasion rate in each cell; swept parameters must be DataArrays.

    Where infection cannot invade, every orbit ends at the disease-free state, whose exponent needs
    no long run. A cell that is flagged, as where prevalence underflows, is run in logarithms.
    """
    invasion = threshold.invasion_rate(params, grid.dt)
    exponent = np.maximum(invasion, disease_free(params)[1]).transpose(*invasion.dims)

    def measure(chosen: xr.DataArray, transient: float, log: tuple[str, ...] = ()) -> None:
        if chosen.any():
            exponent.values[chosen.values] = largest_exponent(
                model.seasonal(grid.dt, log), START, transient=transient, duration=grid.duration,
                params=in_cells(params, chosen), settle=True,
            ).values  # fmt: skip

    measure(invasion > 0, grid.transient)
    still_returning = (exponent > 0) & (invasion * grid.transient < _DEEPEST_TROUGH)
    measure(still_returning, 10 * grid.transient)
    measure(exponent.isnull(), 10 * grid.transient, log=model.LOGGED)
    return xr.Dataset({"exponent": exponent, "invasion": invasion})


def _planes(run: Run, grid: ExponentGrid, *names: str) -> xr.Dataset:
    parts: dict[Any, xr.DataArray] = {}
    for name in names:
        params = grid_params(run, plane_routes.WINDOWS[name], grid)
        cells = exponent_and_invasion(params, grid).rename(v0=f"v0_{name}")
        parts[f"exponent_{name}"] = cells["exponent"]
        parts[f"endemic_{name}"] = cells["invasion"] > 0
        parts[f"threshold_{name}"] = threshold.floquet_threshold(params, grid.dt)
        found = plane_routes.on_lines(params, name, lines=grid.lines, dt=grid.dt)
        branches = [branch for line in found.values() for branch in line.branches]
        parts |= plane_routes.marks(found, name).data_vars
        parts |= fold_flip_curves.curves_of(branches, params, name, dt=grid.dt).data_vars
    return xr.Dataset(parts)


# Most cells are free of disease or soon settle, so a plane takes a quarter to a half of its steps.
# Each line, with the curves that it brings, costs about as much as a million years.
two_planes = experiment(
    draft=ExponentGrid(columns=72, rows=48, transient=300, duration=200, lines=1),
    standard=STANDARD,
    paper=PAPER,
    steps=lambda grid: 0.75 * grid.steps + 2 * grid.lines * 1e6 / grid.dt,
)


@two_planes
def latency_and_recovery(run: Run, grid: ExponentGrid) -> xr.Dataset:
    return _planes(run, grid, "alpha", "gamma")


@two_planes
def contact_and_waning(run: Run, grid: ExponentGrid) -> xr.Dataset:
    return _planes(run, grid, "beta0", "delta")


@two_planes
def seasonality(run: Run, grid: ExponentGrid) -> xr.Dataset:
    return _planes(run, grid, "omega", "beta1")


_EXPERIMENTS = {
    **dict.fromkeys(("alpha", "gamma"), latency_and_recovery),
    **dict.fromkeys(("beta0", "delta"), contact_and_waning),
    **dict.fromkeys(("omega", "beta1"), seasonality),
}


def panel(data: xr.Dataset, name: str) -> xr.Dataset:
    """One plane of a figure's data, with the parameter's name taken off its variables."""
    own = {key: key.removesuffix(f"_{name}") for key in map(str, data) if key.endswith(f"_{name}")}
    return data[list(own)].rename(own | {f"v0_{name}": "v0"})


@shared
def plane(run: Run, name: str) -> xr.Dataset:
    """The plane of v0 and this parameter, as its figure shows it."""
    return panel(_EXPERIMENTS[name](run), name)


def classify(exponent: xr.DataArray, endemic: xr.DataArray) -> xr.DataArray:
    """The class of each cell, as a position in CLASSES."""
    return (endemic * (1 + (exponent > CHAOTIC))).astype(np.int8)


_CHECKED: dict[str, tuple[Window, ExponentGrid]] = {
    label: (plane_routes.WINDOWS[name], STANDARD) for name, label in printed.PLANE_PANELS.items()
} | {"4": (SHRIMP_WINDOW, SHRIMP_GRID)}


@dataclass(frozen=True, kw_only=True)
class CheckedCells:
    cells: int


@experiment(
    draft=CheckedCells(cells=16),
    standard=CheckedCells(cells=160),
    paper=CheckedCells(cells=1024),
    steps=lambda sample: len(_CHECKED) * sample.cells * 3.2e6,
)
def step_check(run: Run, sample: CheckedCells) -> xr.Dataset:
    """Random cells of each plane at our settings, at the paper's, and there again as a control.

    The control shifts v0 by 1e-13, which shows how often rounding alone changes a class.
    """
    random, panels = np.random.default_rng(0), []
    for window, grid in _CHECKED.values():
        cells = {
            name: xr.DataArray(random.choice(values.values, sample.cells), dims="cell")
            for name, values in _axes(window, grid).items()
        }
        params, (value, v0) = run.params(SEIRS, **cells), cells.values()
        ours = exponent_and_invasion(params, grid)
        endemic = threshold.persistence(params, PAPER.dt) > 0
        paper, control = (plain_exponent(params | {"v0": x}, dt=PAPER.dt) for x in (v0, v0 + 1e-13))
        columns = {
            "value": value,
            "rate": v0,
            "standard_exponent": ours["exponent"],
            "paper_exponent": paper,
            "standard": classify(ours["exponent"], ours["invasion"] > 0),
            "paper": classify(paper, endemic),
            "control": classify(control, endemic),
        }
        panels.append(xr.Dataset({key: column.variable for key, column in columns.items()}))
    return xr.concat(panels, "panel").assign_coords(panel=list(_CHECKED)).sortby("panel")
