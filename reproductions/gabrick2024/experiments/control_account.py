"""Fig. 12: our tests of what the paper says of it, for the claims, the figures and the search."""

import math

import xarray as xr

from reproductions.audit import Between, above
from reproductions.gabrick2024 import printed

MAJORITY = above(0.5, strict=True)
SIZEABLE = above(0.1)
CYAN = Between(printed.SIGMA_WHITE, printed.SIGMA_CYAN)
PURPLE = above(printed.SIGMA_BLUE, strict=True)
# Slow campaigns have an ω_v below the first, and fast ones above the second.
SLOW = 12 * math.tau / printed.SLOW_CAMPAIGN_MONTHS
FAST = 12 * math.tau / printed.FAST_CAMPAIGN_MONTHS
CELLS = ["omega_v", "xi"]


def campaigns(plane: xr.DataArray) -> xr.DataArray:
    """Without ξ = 0, where there is no campaign."""
    return plane.isel(xi=slice(1, None))


def purple_when_slow(sigma: xr.DataArray) -> xr.DataArray:
    return (campaigns(sigma).sel(omega_v=slice(SLOW)) > printed.SIGMA_BLUE).mean(CELLS)


def mean_when_fast(share: xr.DataArray) -> xr.DataArray:
    return campaigns(share).sel(omega_v=slice(FAST, None)).mean(CELLS)


def is_red_or_orange(sigma: xr.DataArray) -> xr.DataArray:
    return (sigma > printed.SIGMA_BLACK) & (sigma <= printed.SIGMA_YELLOW)


def red_or_orange(sigma: xr.DataArray) -> xr.DataArray:
    return is_red_or_orange(campaigns(sigma)).mean(CELLS)


def below_half(sigma: xr.DataArray) -> xr.DataArray:
    return (campaigns(sigma) < 0.5).mean(CELLS)


def black(sigma: xr.DataArray) -> xr.DataArray:
    return (campaigns(sigma) <= printed.SIGMA_BLACK).mean(CELLS)
