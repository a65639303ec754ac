"""What becomes of many starts, since the paper names none."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.li2010.model import EPIDEMIC
from sircore import periods

LONGEST_PERIOD = 32


def viable_starts(params: dict[str, Any], count: int) -> tuple[xr.DataArray, xr.DataArray]:
    """Starts spread over all the positive states whose next state is positive too."""
    a, b, c = (params[name] for name in "abc")
    # A lattice with the golden ratio as its slope covers the unit square evenly.
    k = xr.DataArray(np.arange(count) + 0.5, dims="start")
    across, up = k / count, k * (np.sqrt(5) - 1) / 2 % 1
    S = across * (1 + a) / c
    return S, up * (1 + a - c * S) / (b * S)


def final_periods(params: dict[str, Any], *, count: int, transient: int) -> xr.Dataset:
    """The period and the status of each viable start."""
    starts = viable_starts(params, count)
    window = 2 * LONGEST_PERIOD
    return periods(EPIDEMIC, starts, transient=transient, duration=window, params=params)
