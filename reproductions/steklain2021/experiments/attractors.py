"""Where the paper's start really leads: the largest exponent, checked by Floquet multipliers."""

import functools
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.steklain2021.experiments.cells import (
    OPENING,
    Columns,
    Params,
    Seasons,
    Steps,
    cell_by_cell,
    listed,
    subset,
)
from reproductions.steklain2021.model import SI, SI_IN_LOGS, STARTS
from sircore import Flow, floquet, lyapunov, orbit, portable
from sircore.analysis.periods import least_period

# Several times the error of an exponent over the long run, which is about 4 / duration.
CHAOTIC_ABOVE = 5e-4
LONGEST_PERIOD = 24  # seasons
# In s and ln i: how nearly a run must repeat, and how near it its periodic orbit must lie.
_NEAR = 0.01
_ALIGNMENT = 500.0


@dataclass(frozen=True)
class Lengths:
    """Of the transient, and of the measurement after it."""

    first: float
    again: float  # for cells in which the first run finds no stable orbit

    def cost(self, steps: Steps) -> float:
        """Steps for each cell, of which a few in a hundred are run again."""
        return steps.count(2 * self.first) + 0.03 * steps.count(2 * self.again)


USUAL = Lengths(first=3000, again=30_000)
THOROUGH = Lengths(first=10_000, again=100_000)


def attractors(params: Params, steps: Steps, lengths: Lengths) -> xr.Dataset:
    """For the (s, i) system; r and v each add the exponent -mu and nothing else.

    Returns "exponent", by tangent vectors, and "floquet" and "period" (in seasons), those of the
    stable periodic orbit that the run has reached, or NaN and 0 where there is none.
    """
    return cell_by_cell(functools.partial(_measure, steps=steps, lengths=lengths), params)


def is_stable(found: xr.Dataset) -> xr.DataArray:
    return found["period"] > 0


def is_chaotic(found: xr.Dataset) -> xr.DataArray:
    return (found["exponent"] > CHAOTIC_ABOVE) & ~is_stable(found)


def disease_free_exponent(params: Params, dt: float) -> xr.DataArray:
    """The rate at which a few infections grow in a population that is free of them."""
    seasons = Seasons.of(params)
    free = floquet(
        seasons.fit(SI, dt), (1.0, 0.0), period=seasons.length, variables=["i"], params=params
    )
    return free["exponents"].isel(index=0, drop=True)


def _measure(params: Params, steps: Steps, lengths: Lengths) -> Columns:
    found = _follow(SI, params, steps, lengths.first)
    fading = np.flatnonzero(found["period"] == 0)
    if len(fading):
        growth = disease_free_exponent(subset(params, fading), steps.coarse).values
        found["floquet"][fading[growth < 0]] = np.maximum(growth[growth < 0], -params["mu"])
        found["period"][fading[growth < 0]] = 1
    # In ln i no trough underflows, and the swings of i add no noise to the exponent.
    unsettled = found["period"] == 0
    if unsettled.any():
        again = _follow(SI_IN_LOGS, subset(params, unsettled), steps, lengths.again)
        for name, column in again.items():
            found[name][unsettled] = column
    return found


def _follow(system: Flow, params: Params, steps: Steps, length: float) -> Columns:
    seasons = Seasons.of(params)
    flow, length = seasons.fit(system, steps.coarse), seasons.covering(length)
    opened = orbit(
        seasons.fit(system, steps.fine),
        STARTS[system],
        transient=seasons.covering(OPENING),
        duration=0,
        params=params,
    )
    settled = orbit(
        flow,
        _last(opened, system),
        transient=length,
        duration=2 * LONGEST_PERIOD * seasons.length,
        every=seasons.length,
        params=params,
    )
    exponent = lyapunov(
        flow,
        _last(settled, system),
        transient=seasons.covering(_ALIGNMENT),
        duration=length,
        params=params,
    )["exponents"].values[:, 0]
    sound = (opened["status"].values == 0) & (settled["status"].values == 0)
    section = np.stack([settled[name].values for name in system.variables], axis=-1)
    if system is SI:
        section[..., 1] = portable.log(section[..., 1])
    section[~(sound & np.isfinite(section).all(axis=(1, 2)))] = np.nan
    return {"exponent": np.where(sound, exponent, np.nan), **_shoot(system, section, params, steps)}


def _last(run: xr.Dataset, system: Flow) -> list[xr.DataArray]:
    """A failed cell goes on from 0, and its result is dropped."""
    return [listed(np.nan_to_num(run[name].values[:, -1])) for name in system.variables]


def _shoot(system: Flow, section: np.ndarray, params: Params, steps: Steps) -> Columns:
    """Seek the periodic orbit that each section of (s, ln i) nearly repeats."""
    seasons = Seasons.of(params)
    guesses = least_period(section - section[:, -1:], _NEAR)
    exponent, period = np.full(len(section), np.nan), np.zeros(len(section), np.int8)
    for count in range(1, LONGEST_PERIOD + 1):
        # Just past a doubling, the run repeats almost as well at half of its period.
        cells = np.flatnonzero(((guesses == count) | (2 * guesses == count)) & (period == 0))
        if len(cells) == 0:
            continue
        s, ln_i = section[cells, -1].T
        cycle = floquet(
            seasons.fit(system, steps.coarse),
            [listed(s), listed(portable.exp(ln_i) if system is SI else ln_i)],
            period=count * seasons.length,
            log=["i"] if system is SI else [],
            params=subset(params, cells),
        )
        reached = portable.log(cycle["i"].values) if system is SI else cycle["ln_i"].values
        near = portable.hypot(cycle["s"].values - s, reached - ln_i) < _NEAR
        leading = cycle["exponents"].values[:, 0]
        stable = near & (leading < 0)
        exponent[cells[stable]], period[cells[stable]] = leading[stable], count
    return {"floquet": exponent, "period": period}
