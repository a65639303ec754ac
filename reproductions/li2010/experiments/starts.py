"""What becomes of many starts, since the paper names none."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010.model import EPIDEMIC
from sircore import Status, axis, periods, portable

LONGEST_PERIOD = 32
FATES = ("fixed point", "period 2 to 6", "longer period", "no period found", "diverges")


@dataclass(frozen=True, kw_only=True)
class StartCensus:
    values: int  # of a, and as many of c
    starts: int
    transient: int


def unit_square(count: int) -> tuple[xr.DataArray, xr.DataArray]:
    """Evenly spread points along "start": a lattice with the golden ratio as its slope."""
    k = xr.DataArray(np.arange(count) + 0.5, dims="start")
    return k / count, k * (np.sqrt(5) - 1) / 2 % 1


def viable_starts(params: dict[str, Any], count: int) -> tuple[xr.DataArray, xr.DataArray]:
    """Spread over all the positive states whose next state is positive too."""
    a, b, c = (params[name] for name in "abc")
    across, up = unit_square(count)
    S = across * (1 + a) / c
    return S, up * (1 + a - c * S) / (b * S)


def final_periods(params: dict[str, Any], *, count: int, transient: int) -> xr.DataArray:
    """Each viable start's period: 0 if it has none or has not settled, and NaN if it diverges."""
    starts = viable_starts(params, count)
    window = 2 * LONGEST_PERIOD
    found = periods(EPIDEMIC, starts, transient=transient, duration=window, params=params)
    return found["period"].where(found["status"] != Status.NOT_CONVERGED, 0)


@experiment(
    draft=StartCensus(values=50, starts=32, transient=5_000),
    standard=StartCensus(values=600, starts=128, transient=10_000),
    paper=StartCensus(values=1_000, starts=1_024, transient=100_000),
    steps=lambda s: 2 * s.values * s.starts * s.transient,
)
def fates(run: Run, census: StartCensus) -> xr.Dataset:
    swept = {
        "a": (np.arange(census.values) + 0.5) / census.values,
        "c": portable.geomspace(0.1, 30, census.values),
    }
    shares = {}
    for name, values in swept.items():
        params = run.params(EPIDEMIC, **{name: axis(name, values)})
        period = final_periods(params, count=census.starts, transient=census.transient)
        kinds = period == 1, (period > 1) & (period <= 6), period > 6, period == 0, period.isnull()
        shares[f"share_{name}"] = xr.concat(list(kinds), "fate").mean("start")
    return xr.Dataset(shares, {"fate": list(FATES)})
