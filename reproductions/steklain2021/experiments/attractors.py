"""Where the paper's start really leads: to a stable cycle, or to chaos."""

import functools
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.steklain2021.experiments.cells import (
    Columns,
    Params,
    Steps,
    after_first_wave,
    as_start,
    cell_by_cell,
    season,
    seasonal,
    subset,
)
from reproductions.steklain2021.experiments.transients import in_stages
from reproductions.steklain2021.model import SI
from sircore import floquet, lyapunov

# Several times the error of an exponent over the long run, which is about 4 / duration.
CHAOTIC_ABOVE = 5e-4


@dataclass(frozen=True, kw_only=True)
class Lengths:
    first: float  # in which nearly all cells settle
    again: int  # for the others: of their transient, and of the measurement after it

    def cost(self, steps: Steps) -> float:
        """Steps for each cell. Most settle early, and a few in a hundred are run again."""
        return steps.count(self.first / 4) + 0.03 * steps.count(2 * self.again)


USUAL = Lengths(first=6000, again=30_000)
THOROUGH = Lengths(first=20_000, again=100_000)


def attractors(params: Params, steps: Steps, lengths: Lengths) -> xr.Dataset:
    """For the (s, i) system; r and v each add the exponent -mu and nothing else.

    Returns "period", in seasons, of the stable cycle that the run has reached, or 0 if there is
    none. "exponent" is that cycle's Floquet exponent, or else the average by tangent vectors.
    """
    return cell_by_cell(functools.partial(_listed_attractors, steps=steps, lengths=lengths), params)


def averaged_exponent(params: Params, steps: Steps, lengths: Lengths) -> xr.DataArray:
    """By tangent vectors alone, with no cell ended early: a check on the Floquet exponents."""

    def measure(cells: Params) -> Columns:
        found = _exponents(cells, steps, transient=lengths.first, duration=lengths.first)
        return {"exponent": found["exponents"].values[:, 0]}

    return cell_by_cell(measure, params)["exponent"]


def is_stable(found: xr.Dataset) -> xr.DataArray:
    return found["period"] > 0


def is_chaotic(found: xr.Dataset) -> xr.DataArray:
    return (found["exponent"] > CHAOTIC_ABOVE) & ~is_stable(found)


def disease_free_exponent(params: Params, dt: float) -> xr.DataArray:
    """The rate at which a few infections grow in a population that is free of them."""
    free = floquet(seasonal(SI, dt, params), start=(1.0, 0.0), variables=["i"], params=params)
    return free["exponents"].isel(index=0, drop=True)


def _listed_attractors(params: Params, steps: Steps, lengths: Lengths) -> Columns:
    found = _exponents(params, steps, transient=lengths.first, duration=season(params), settle=True)
    exponent = found["exponents"].values[:, 0]
    period = found["period"].fillna(0).values.astype(np.int8)
    if (left := period == 0).any():
        again = in_stages(subset(params, left), steps, [lengths.again], window=lengths.again)
        exponent[left], period[left] = again["exponent"][:, 0], again["period"][:, 0]
    return {"exponent": exponent, "period": period}


def _exponents(
    params: Params, steps: Steps, *, transient: float, duration: float, settle: bool = False
) -> xr.Dataset:
    """After the first wave, and NaN for a cell that has failed in it."""
    state = after_first_wave(SI, params, steps)
    found = lyapunov(
        seasonal(SI, steps.coarse, params),
        as_start(state),
        transient=transient,
        duration=duration,
        settle=settle,
        params=params,
    )
    return found.where(xr.DataArray(np.isfinite(state).all(axis=1), dims="cell"))
