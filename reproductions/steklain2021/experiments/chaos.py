"""How much of the plane is truly chaotic, with and without vaccination."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.stats import qmc

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.attractors import THOROUGH, attractors, is_chaotic
from reproductions.steklain2021.experiments.cells import CAREFUL, listed, plane_axes
from reproductions.steklain2021.experiments.planes import PlaneGrid, classified_cells
from reproductions.steklain2021.model import SI
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE, VACCINATION_RATES
from sircore import axis

RATES = (0.0, *VACCINATION_RATES)
LOW_R0 = (R0_RANGE[0], 7.0)


class _Stratum(NamedTuple):
    R0: tuple[float, float]
    delta: tuple[float, float]
    thinning: int  # how many times fewer points it gets than the first


# Boxes that tile the plane. Chaos is rare, and the full planes show it in the first box.
_STRATA = (
    _Stratum(R0=LOW_R0, delta=(0.1, DELTA_RANGE[1]), thinning=1),
    _Stratum(R0=LOW_R0, delta=(DELTA_RANGE[0], 0.1), thinning=8),
    _Stratum(R0=(LOW_R0[1], R0_RANGE[1]), delta=DELTA_RANGE, thinning=4),
)


def sample_points(count: int) -> xr.Dataset:
    """Sobol points over the whole plane, `count` in the first box, each with its share of area."""
    points, weights = [], []
    for box in _STRATA:
        unit = qmc.Sobol(2, rng=0).random(count // box.thinning)
        points.append(qmc.scale(unit, *zip(box.R0, box.delta, strict=True)))
        weights.append(np.full(len(unit), np.ptp(box.R0) * np.ptp(box.delta) / len(unit)))
    (R0, delta), weight = np.concatenate(points).T, np.concatenate(weights)
    columns = {"R0": R0, "delta": delta, "weight": weight / weight.sum()}
    return xr.Dataset({name: listed(column) for name, column in columns.items()})


def area(points: xr.Dataset, holds: xr.DataArray) -> xr.DataArray:
    """The share of the plane in which something holds."""
    return (points["weight"] * holds).sum("cell")


def area_error(points: xr.Dataset, holds: xr.DataArray) -> xr.DataArray:
    """The standard error that independent points would give. Sobol points do better."""
    return (points["weight"] ** 2 * holds).sum("cell") ** 0.5


@dataclass(frozen=True, kw_only=True)
class MagnifiedPlane:
    plane: PlaneGrid
    points: int  # Sobol points in the first box

    @property
    def cost(self) -> float:
        points = sum(self.points / box.thinning for box in _STRATA)
        cells = 2 * self.plane.columns * self.plane.rows + len(RATES) * points
        return cells * self.plane.lengths.cost(self.plane.steps)


@experiment(
    draft=MagnifiedPlane(plane=PlaneGrid(columns=76, rows=21), points=512),
    standard=MagnifiedPlane(plane=PlaneGrid(columns=241, rows=161), points=4096),
    paper=MagnifiedPlane(
        plane=PlaneGrid(columns=1201, rows=641, steps=CAREFUL, lengths=THOROUGH), points=65_536
    ),
    steps=lambda settings: settings.cost,
)
def true_chaos(run: Run, settings: MagnifiedPlane) -> xr.Dataset:
    plane, points = settings.plane, sample_points(count=settings.points)
    axes = plane_axes(columns=plane.columns, rows=plane.rows, span=LOW_R0)
    magnified = classified_cells(run, plane, p=axis("p", [RATES[0], RATES[-1]]), **axes)
    params = run.params(SI, p=axis("rate", RATES), R0=points["R0"], delta=points["delta"])
    chaotic = is_chaotic(attractors(params, plane.steps, plane.lengths))
    return magnified[["exponent", "chaotic"]].assign(
        area=area(points, chaotic), area_error=area_error(points, chaotic)
    )
