"""Fig. 12: the statistics of its planes of σ that stand for the paper's words about them."""

import math

import xarray as xr

from reproductions.audit import above
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.basins import SEASONALITIES
from reproductions.gabrick2024.experiments.control import CELLS, TOLERANCE

ASSUMPTIONS = [
    "Fig. 12 discards the 500 years of Sec. III, samples 50, and covers ξ from 0 to 0.1. Its "
    "quoted periods 15.87 and 7.93 are months (ω_v = 4.75 and 9.5), and mark a quarter and a half "
    "of an axis of 100 columns, as in Fig. 11. Shares of campaigns refer to this plane.",
    "Under a campaign, an orbit is regular if for 160 further years its yearly section lies on up "
    "to four smooth curves over the campaign's phase, and otherwise chaotic.",
]
PERIOD_TEST = f"period 1 to within {TOLERANCE}"
INFERRED = {
    PERIOD_TEST: (
        "Under a campaign no yearly value of i repeats exactly, and the paper gives no tolerance. "
        f"Our period 1 means that those above the floor lie within {TOLERANCE} of each other. "
        "Three colours of Fig. 12 served for this (fig12_tests). With much less, (b) has no "
        "purple; with much more, period 2 passes and (a) is not mostly orange; and (c) peaks at "
        "cyan only near our value. The inference is weak: some tolerance was likely to give cyan, "
        "and the other statements on the colours hold over that whole range. The cyan and that "
        "purple lie beside resonances, so they also depend on the columns and years sampled, which "
        "we chose with them in view."
    )
}

MAJORITY = above(0.5, strict=True)
# Slow campaigns have an ω_v below the first, and fast ones above the second.
SLOW = 12 * math.tau / printed.SLOW_CAMPAIGN_MONTHS
FAST = 12 * math.tau / printed.FAST_CAMPAIGN_MONTHS


def campaigns(plane: xr.DataArray) -> xr.DataArray:
    """The plane without ξ = 0, where there is no campaign."""
    return plane.isel(xi=slice(1, None))


def slow(plane: xr.DataArray) -> xr.DataArray:
    return plane.sel(omega_v=slice(SLOW))


def mean(plane: xr.DataArray) -> xr.DataArray:
    """The mean over the campaigns. Like the next two statistics, it is NaN if a run failed."""
    return campaigns(plane).mean(CELLS, skipna=False)


def greatest(plane: xr.DataArray) -> xr.DataArray:
    return campaigns(plane).max(CELLS, skipna=False)


def share_between(plane: xr.DataArray, *, low: float = -1, high: float = 1) -> xr.DataArray:
    """The share of the campaigns with a value above `low` and up to `high`."""
    return mean(((plane > low) & (plane <= high)).where(plane.notnull()))


def red_or_orange(sigma: xr.DataArray) -> xr.DataArray:
    return share_between(sigma, low=printed.SIGMA_BLACK, high=printed.SIGMA_YELLOW)


def black(sigma: xr.DataArray) -> xr.DataArray:
    return share_between(sigma, high=printed.SIGMA_BLACK)


def fitting_tolerances(planes: xr.Dataset) -> xr.DataArray:
    """The tolerances of period 1 that make panel (a) mostly red or orange, and give (b) purple."""
    a, b = (planes["sigma_tried"].sel(beta1=beta1, drop=True) for beta1 in SEASONALITIES[:2])
    fits = (red_or_orange(a) > MAJORITY.low) & (greatest(slow(b)) > printed.SIGMA_BLUE)
    return planes["spread"][fits]
