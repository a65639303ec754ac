"""How vaccinating newborns removes chaos from the paper's range of h: Figs. 6 and 7."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from reproductions.audit import Experiment, Run, experiment, shared
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, StepScan
from reproductions.rashidinia2018.experiments.parameters import corrected_params
from reproductions.rashidinia2018.printed import (
    BELOW_THRESHOLD,
    COMPARED_EPSILONS,
    EXAMPLE_EPSILON,
    H_RANGE,
    THRESHOLD,
)

GREATEST_V0 = 0.05
SHOWN_V0 = (BELOW_THRESHOLD, THRESHOLD, 0.025)
SLOPE_REACH = 0.006
LONGEST_STEP = 3.5


def plane_experiment(planes: int) -> Callable[..., Experiment[StepScan]]:
    """The decorator for an experiment that reads so many of the `exponent_plane`s."""
    return experiment(
        draft=StepScan(points=117, transient=2_000, duration=10_000, across=26),
        standard=StepScan(points=581, transient=4_000, duration=20_000, across=101),
        paper=StepScan(points=2901, transient=20_000, duration=200_000, across=201),
        steps=lambda scan: planes * scan.steps(),
    )


@shared
def exponent_plane(run: Run, epsilon: float, scan: StepScan) -> xr.DataArray:
    """The exponent over v0 and h, past the paper's range. Every threshold is read from these."""
    h, v0 = scan.grid((H_RANGE[0], LONGEST_STEP)), np.linspace(0, GREATEST_V0, scan.across)
    exponent = scan.exponent(corrected_params(run, epsilon=[epsilon], v0=v0, h=h))
    return exponent.squeeze("epsilon").transpose("v0", "h")


def up_to(exponent: xr.DataArray, top: float = H_RANGE[1]) -> xr.DataArray:
    """Only the steps h up to `top`, which counts as reached whatever the grid's rounding."""
    return exponent.sel(h=slice(None, top + 1e-9))


def mean_positive(exponent: xr.DataArray) -> xr.DataArray:
    """The paper's statistic: the mean over h of the exponents above 0, or 0 if there is none."""
    positive = exponent > 0
    mean = exponent.where(positive).sum("h") / positive.sum("h").clip(1)
    return mean.where(exponent.notnull().any("h"))


def threshold(curve: xr.DataArray, *, level: float = CHAOTIC_ABOVE) -> float:
    """The least v0 from which a curve stays below the level; NaN if it always or never does."""
    reached = np.flatnonzero(curve.values >= level)
    if not reached.size or reached[-1] == curve.size - 1:
        return math.nan
    return round(float(curve["v0"][reached[-1] + 1]), 10)


def fitted_slopes(curves: xr.DataArray) -> xr.DataArray:
    """The local least-squares slope at each v0, with weights that fall to 0 at `SLOPE_REACH`."""
    near = curves.fillna(0).rename(v0="near")
    weights = (1 - abs(near["near"] - curves["v0"]) / SLOPE_REACH).clip(0)
    offsets = near["near"] - (weights * near["near"]).sum("near") / weights.sum("near")
    slopes = (weights * offsets * near).sum("near") / (weights * offsets * offsets).sum("near")
    return slopes.transpose(*curves.dims).where(curves.notnull())


@plane_experiment(planes=len(COMPARED_EPSILONS))
def mean_exponents(run: Run, scan: StepScan) -> xr.Dataset:
    planes = [exponent_plane(run, epsilon, scan) for epsilon in COMPARED_EPSILONS]
    mean = mean_positive(up_to(xr.concat(planes, "epsilon")))
    return xr.Dataset(
        {
            "mean": mean,
            "slope": fitted_slopes(mean),
            "threshold": ("epsilon", [threshold(curve) for curve in mean]),
        }
    )


@experiment(
    draft=StepScan(points=241, transient=2_000, duration=10_000, across=len(SHOWN_V0)),
    standard=StepScan(points=961, transient=20_000, duration=100_000, across=len(SHOWN_V0)),
    paper=StepScan(points=4801, transient=100_000, duration=1_000_000, across=len(SHOWN_V0)),
    steps=StepScan.steps,
)
def vaccinated_exponents(run: Run, scan: StepScan) -> xr.Dataset:
    params = corrected_params(run, epsilon=EXAMPLE_EPSILON, v0=SHOWN_V0, h=scan.grid())
    return xr.Dataset({"exponent": scan.exponent(params)})
