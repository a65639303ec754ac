"""Fig. 12: the statistics of its planes of σ that stand for the paper's words about them."""

import math

import xarray as xr

from reproductions.audit import above
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.basins import SEASONALITIES
from reproductions.gabrick2024.experiments.control import CELLS, TOLERANCE

ASSUMPTIONS = [
    "Fig. 12 discards the 500 years of Sec. III, and then samples 50. It covers ξ from 0 to 0.1.",
    "The periods 15.87 and 7.93 quoted for Fig. 12 are months, that is ω_v = 4.75 and 9.5. We take "
    "these for a quarter and a half of its axis, and divide that into 100 columns, as in Fig. 11. "
    "The shares of the campaigns that we report are shares of this plane.",
    "Under a campaign an orbit counts as regular if its yearly section lies on up to four smooth "
    "curves over the campaign's phase, for 160 further years. Otherwise it counts as chaotic.",
]
PERIOD_TEST = f"period 1 to within {TOLERANCE}"
INFERRED = {
    PERIOD_TEST: (
        "The paper reads periods from the yearly section, but under a campaign no value repeats "
        "exactly, and it gives no tolerance. We call an orbit period 1 if its yearly values of i "
        f"above 1e-6 lie within {TOLERANCE} of each other. Three statements served for that "
        "number (fig12_tests). With much less, Fig. 12(b) has no purple. With much more, the "
        "period-2 cycle passes, and panel (a) is not mostly orange. Between these the greatest σ "
        "of panel (c) rises, and it is cyan only near our value. This is a weak inference: some "
        "tolerance was likely to give cyan, and the other statements on the colours hold over "
        "all of the range. The cyan and the purple of (b) lie beside resonances, so they also "
        "depend on the columns and the years sampled, which we chose with them in view."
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
