"""The long runs over the plane of Fig. 1, as the claims on chaos read them."""

import numpy as np
import xarray as xr

from reproductions.audit import Run, shared
from reproductions.steklain2021.experiments.chaos import area
from reproductions.steklain2021.experiments.death_rate import death_rates
from reproductions.steklain2021.experiments.long_run import as_points, long_run
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE

MIDDLE_DELTA = sum(DELTA_RANGE) / 2


@shared
def surveys_by_reading(run: Run) -> dict[str, xr.Dataset]:
    """Each reading's cells along p. "chaotic" is after the longest transient, "early" the least."""
    found = long_run(run)
    chaotic = found["chaotic"] == 1
    found = found[["mu", "exponent", "period"]].assign(
        chaotic=chaotic.isel(transient=-1, drop=True), early=chaotic.isel(transient=0, drop=True)
    )
    return {name: as_points(found.sel(reading=name)) for name in death_rates(run)}


def unvaccinated_surveys(run: Run) -> dict[str, xr.Dataset]:
    return {name: survey.sel(p=0) for name, survey in surveys_by_reading(run).items()}


def area_share(survey: xr.Dataset, *, part: xr.DataArray, whole: xr.DataArray) -> float:
    """Of the area in which `whole` holds; NaN if there is none."""
    return (area(survey, part * whole) / area(survey, whole)).item() if whole.any() else np.nan


def described_corner(survey: xr.Dataset) -> xr.DataArray:
    return (survey["R0"] > sum(R0_RANGE) / 2) & (survey["delta"] < MIDDLE_DELTA)


def percent(share: float) -> str:
    """Two digits, which is all that the grid resolves."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def extent_of_chaos(survey: xr.Dataset) -> str:
    chaos = survey.isel(cell=survey["chaotic"].values)
    if not chaos.sizes["cell"]:
        return "no chaos is found"
    return (
        f"chaos is found for R₀ from {chaos['R0'].min().item():.1f} to "
        f"{chaos['R0'].max().item():.1f} and δ above {chaos['delta'].min().item():.2f}, with "
        f"exponents up to {chaos['exponent'].max().item():.3f} per infectious period"
    )
