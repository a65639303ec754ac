"""What the vaccination threshold depends on: the seasons, the level and the range of h."""

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.rashidinia2018.experiments.exponents import (
    CHAOTIC_ABOVE,
    StepScan,
    exponent_from_start,
)
from reproductions.rashidinia2018.experiments.vaccination import (
    GREATEST_V0,
    mean_positive,
    threshold,
)
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR
from reproductions.rashidinia2018.printed import (
    COMPARED_EPSILONS,
    EXAMPLE_EPSILON,
    GREATEST_EPSILON,
    H_RANGE,
)

EPSILONS = tuple(sorted({*COMPARED_EPSILONS, EXAMPLE_EPSILON, GREATEST_EPSILON}))
LONGEST_STEP = 3.5
LEVELS = np.arange(1, 21) / 2000
RANGE_TOPS = np.arange(332, 351) / 100

STANDARD_PLANES = StepScan(points=581, transient=4_000, duration=20_000, across=101)


@shared
def exponent_planes(
    run: Run, alpha: float, epsilon: float | tuple[float, ...], scan: StepScan
) -> xr.DataArray:
    """Over epsilon if there are several, v0, and h, which runs on past the paper's range."""
    h = scan.grid((H_RANGE[0], LONGEST_STEP))
    v0 = np.linspace(0, GREATEST_V0, scan.across)
    params = run.params(SIR, alpha=alpha, epsilon=epsilon, v0=v0, h=h)
    exponent = exponent_from_start(params, transient=200, duration=200)
    # Where that glance finds every orbit strongly stable, a long run adds nothing.
    if not (exponent < -0.5).all():
        exponent = exponent_from_start(params, transient=scan.transient, duration=scan.duration)
    return exponent.transpose(..., "v0", "h")


def up_to(exponent: xr.DataArray, top: float = H_RANGE[1]) -> xr.DataArray:
    """Only the steps h up to `top`, which counts as reached whatever the grid's rounding."""
    return exponent.sel(h=slice(None, top + 1e-9))


def threshold_of(
    exponent: xr.DataArray, *, level: float = CHAOTIC_ABOVE, top: float = H_RANGE[1]
) -> float:
    return threshold(mean_positive(up_to(exponent, top)), level=level)


@experiment(
    draft=StepScan(points=117, transient=2_000, duration=10_000, across=26),
    standard=STANDARD_PLANES,
    paper=StepScan(points=2901, transient=20_000, duration=200_000, across=201),
    steps=lambda scan: len(EPSILONS) * scan.steps(),
)
def threshold_sensitivity(run: Run, scan: StepScan) -> xr.Dataset:
    planes = exponent_planes(run, CORRECTED_ALPHA, EPSILONS, scan)
    example = planes.sel(epsilon=EXAMPLE_EPSILON, drop=True)
    by_level = [[threshold_of(plane, level=level) for level in LEVELS] for plane in planes]
    by_top = [threshold_of(example, top=top) for top in RANGE_TOPS]
    return xr.Dataset(
        {
            "exponent": example,
            "threshold_by_level": (("epsilon", "level"), by_level),
            "threshold_by_top": ("top", by_top),
        },
        {"epsilon": list(EPSILONS), "level": LEVELS, "top": RANGE_TOPS},
    )
