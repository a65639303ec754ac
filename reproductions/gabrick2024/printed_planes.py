"""What the paper says of Fig. 12, with our test of each statement.

Both the claims and the search for the figure's transient use these tests.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import xarray as xr

from reproductions.audit import Between, above, below

# The greatest σ of each of the paper's colour classes. Red and orange are tones of the second,
# and purple lies beyond the last.
BLACK, YELLOW, WHITE, CYAN, BLUE = 0.05, 0.45, 0.5, 0.55, 0.95
QUOTED_MONTHS = (15.87, 7.93)
# The ω_v of those periods: slow campaigns lie below the first, and fast ones above the second.
SLOW, FAST = (12 * math.tau / months for months in QUOTED_MONTHS)


def campaigns(plane: xr.DataArray) -> xr.DataArray:
    """Without ξ = 0, where there is no campaign."""
    return plane.isel(xi=slice(1, None))


def purple_when_slow(sigma: xr.DataArray) -> xr.DataArray:
    return (campaigns(sigma).sel(omega_v=slice(SLOW)) > BLUE).mean(["omega_v", "xi"])


def mean_when_fast(share: xr.DataArray) -> xr.DataArray:
    return campaigns(share).sel(omega_v=slice(FAST, None)).mean(["omega_v", "xi"])


def is_red_or_orange(sigma: xr.DataArray) -> xr.DataArray:
    return (sigma > BLACK) & (sigma <= YELLOW)


def red_or_orange(sigma: xr.DataArray) -> xr.DataArray:
    return is_red_or_orange(campaigns(sigma)).mean(["omega_v", "xi"])


def below_half(sigma: xr.DataArray) -> xr.DataArray:
    return (campaigns(sigma) < 0.5).mean(["omega_v", "xi"])


def black(sigma: xr.DataArray) -> xr.DataArray:
    return (campaigns(sigma) <= BLACK).mean(["omega_v", "xi"])


@dataclass(frozen=True, kw_only=True)
class Statement:
    """`measure` takes one panel of the search: "sigma", "greatest_sigma" and "resonant_sigma"."""

    name: str
    beta1: float
    measure: Callable[[xr.Dataset], xr.DataArray]
    test: Between


MOST = above(0.5, strict=True)
SIZEABLE = above(0.1)
ONLY_CYAN = Between(WHITE, CYAN)
PURPLE = above(BLUE, strict=True)

STATEMENTS = [
    Statement(
        name="(a) purple share of slow campaigns",
        beta1=0.07,
        measure=lambda panel: purple_when_slow(panel["sigma"]),
        test=SIZEABLE,
    ),
    Statement(
        name="(a) mean sigma of fast campaigns",
        beta1=0.07,
        measure=lambda panel: mean_when_fast(panel["sigma"]),
        test=below(0.5, strict=True),
    ),
    Statement(
        name="(a) orange share",
        beta1=0.07,
        measure=lambda panel: red_or_orange(panel["sigma"]),
        test=MOST,
    ),
    Statement(
        name="(b) share below one half",
        beta1=0.18,
        measure=lambda panel: below_half(panel["sigma"]),
        test=MOST,
    ),
    Statement(
        name="(b) greatest sigma at resonances",
        beta1=0.18,
        measure=lambda panel: panel["resonant_sigma"],
        test=PURPLE,
    ),
    Statement(
        name="(c) share below one half",
        beta1=0.36,
        measure=lambda panel: below_half(panel["sigma"]),
        test=MOST,
    ),
    Statement(
        name="(c) red or orange share",
        beta1=0.36,
        measure=lambda panel: red_or_orange(panel["sigma"]),
        test=above(0, strict=True),
    ),
    Statement(
        name="(c) greatest sigma",
        beta1=0.36,
        measure=lambda panel: panel["greatest_sigma"],
        test=ONLY_CYAN,
    ),
]
