"""Figs. 8-10: the largest Lyapunov exponent over the campaign's frequency and amplitude."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Experiment, Run, experiment
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.bands import campaign
from reproductions.gabrick2024.model import CAMPAIGN, PAPER_STEP, START, TRANSIENT
from sircore import lyapunov

# Nearer to 0 than this, the sign of an exponent over 1000 years is within its noise.
NOISE = 0.02
# The narrowest bands span about 0.003 in omega_v, and the widest 0.06.
_CORE, _FLANKS = 0.004, 0.04
# Bands that the paper does not describe, by the years that one campaign takes.
UNNAMED = {printed.FIG9: (7,), printed.FIG10: (6,)}


@dataclass(frozen=True, kw_only=True)
class BandGrid:
    """A grid: `columns` of omega_v in half a page's width, and `rows` of xi; times in years."""

    columns: int
    rows: int
    dt: float
    transient: int = TRANSIENT
    duration: int = 1000

    @property
    def steps(self) -> float:
        return (self.transient + self.duration) / self.dt


DRAFT = BandGrid(columns=80, rows=26, dt=0.008, transient=200, duration=500)
STANDARD = BandGrid(columns=260, rows=101, dt=0.008)
PAPER = BandGrid(columns=800, rows=501, dt=PAPER_STEP)
COMPARED = {"standard": STANDARD, "paper": PAPER, "half step": replace(PAPER, dt=PAPER_STEP / 2)}


def frequencies(plane: printed.BandPlane, columns: int) -> np.ndarray:
    """A grid of omega_v that crowds towards the bands and holds each quoted frequency."""
    fine = np.linspace(*plane.span, 100_001)
    density = np.ones_like(fine)
    named = [(band.omega_v + band.resonance) / 2 for band in plane.bands]
    for centre in (*named, *(2 * np.pi / years for years in UNNAMED.get(plane, ()))):
        offset = fine - centre
        density += 3 / (1 + np.square(offset / _CORE)) + 1 / (1 + np.square(offset / _FLANKS))
    zooms, columns = (plane.zooms, columns) if plane.zooms else ((plane.span,), 2 * columns)
    weights = [density[(low <= fine) & (fine <= high)].sum() for low, high in zooms]
    for (low, high), weight in zip(zooms, weights, strict=True):
        density[(low <= fine) & (fine <= high)] *= max(weights) / weight
    count = np.cumsum(density) * (columns + 1) / max(weights)
    grid = np.interp(np.linspace(count[0], count[-1], int(count[-1]) + 1), count, fine).round(6)
    for band in plane.bands:
        grid[np.abs(grid - band.omega_v).argmin()] = band.omega_v
    return grid


def _axes(plane: printed.BandPlane, grid: BandGrid) -> tuple[np.ndarray, np.ndarray]:
    return frequencies(plane, grid.columns), np.linspace(0, printed.BAND_XI_MAX, grid.rows)


def scan(run: Run, plane: printed.BandPlane, grid: BandGrid, omega_v: Any, xi: Any) -> xr.Dataset:
    """The exponent and the status at each omega_v and xi, with the grid's step and run lengths."""
    # No campaign here repeats with the seasons, so no cell ends early. What `settle` saves is the
    # tangent vector through most of the transient.
    found = lyapunov(
        CAMPAIGN.with_step(grid.dt).with_period(1), START, transient=grid.transient,
        duration=grid.duration, params=campaign(run, plane, omega_v=omega_v, xi=xi), settle=True,
    )  # fmt: skip
    return found[["exponents", "status"]].isel(index=0, drop=True)


def _plane_experiment(plane: printed.BandPlane) -> Experiment[BandGrid]:
    @experiment(
        draft=DRAFT,
        standard=STANDARD,
        paper=PAPER,
        steps=lambda grid: len(frequencies(plane, grid.columns)) * grid.rows * grid.steps,
    )
    def whole_plane(run: Run, grid: BandGrid) -> xr.Dataset:
        return scan(run, plane, grid, *_axes(plane, grid))

    return whole_plane


PLANES = {plane: _plane_experiment(plane) for plane in printed.BAND_PLANES}


@dataclass(frozen=True, kw_only=True)
class CellSample:
    cells: int


@experiment(
    draft=CellSample(cells=32),
    standard=CellSample(cells=256),
    paper=CellSample(cells=4096),
    steps=lambda s: (
        len(printed.BAND_PLANES) * s.cells * sum(grid.steps for grid in COMPARED.values())
    ),
)
def settings_check(run: Run, sample: CellSample) -> xr.Dataset:
    """Run random cells of the standard planes again at the paper's step, and at half of it.

    The last shows how often the paper's own settings disagree with better ones.
    """
    random, planes = np.random.default_rng(0), []
    for plane in printed.BAND_PLANES:
        axes = _axes(plane, STANDARD)
        omega_v, xi = (xr.DataArray(random.choice(a, sample.cells), dims="cell") for a in axes)
        runs = [scan(run, plane, grid, omega_v, xi) for grid in COMPARED.values()]
        planes.append(xr.concat(runs, "settings"))
    labels = {"figure": [plane.number for plane in printed.BAND_PLANES], "settings": list(COMPARED)}
    return xr.concat(planes, "figure", coords="all").assign_coords(labels).drop_attrs(deep=False)
