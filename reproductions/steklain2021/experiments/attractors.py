"""Where the paper's start really leads: the largest exponent, checked by Floquet multipliers."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.steklain2021.experiments.cells import (
    OPENING,
    Columns,
    Params,
    Steps,
    cell_by_cell,
    listed,
    season,
    seasonal,
    subset,
)
from reproductions.steklain2021.model import SI, SI_IN_LOGS, STARTS
from sircore import Flow, floquet, lyapunov, orbit, portable
from sircore.analysis.periods import least_period

# Several times the error of an exponent over the long run, which is about 4 / duration.
CHAOTIC_ABOVE = 5e-4
LONGEST_PERIOD = 24  # seasons
_SECTION_SEASONS = 2 * LONGEST_PERIOD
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
    free = floquet(seasonal(SI, dt, params), (1.0, 0.0), variables=["i"], params=params)
    return free["exponents"].isel(index=0, drop=True)


def over_time(params: Params, steps: Steps, transients: Sequence[int]) -> xr.Dataset:
    """The exponent and period after each of several growing transients, along "transient".

    A cell is followed in ln i, and only until it reaches a stable orbit, which it cannot leave.
    From then on its exponent is that orbit's Floquet exponent.
    """
    measure = functools.partial(_in_stages, steps=steps, transients=transients, window=USUAL.again)
    return cell_by_cell(measure, params, "transient").assign_coords(transient=list(transients))


def _measure(params: Params, steps: Steps, lengths: Lengths) -> Columns:
    found = _follow(SI, params, steps, lengths.first)
    _mark_disease_free(found, params, steps)
    # In ln i no trough underflows, and the swings of i add no noise to the exponent.
    unsettled = found["period"] == 0
    if unsettled.any():
        again = _follow(SI_IN_LOGS, subset(params, unsettled), steps, lengths.again)
        for name, column in again.items():
            found[name][unsettled] = column
    return found


def _follow(system: Flow, params: Params, steps: Steps, length: float) -> Columns:
    found, state = _settle(system, _opened(system, params, steps), params, steps, length)
    return {"exponent": _exponent(system, state, params, steps, length), **found}


def _in_stages(params: Params, steps: Steps, transients: Sequence[int], window: float) -> Columns:
    state, section = _opened(SI_IN_LOGS, params, steps), _SECTION_SEASONS * season(params)
    exponent = np.full((len(state), len(transients)), np.nan)
    period = np.zeros(exponent.shape, np.int8)
    going, time = np.arange(len(state)), OPENING
    for stage, transient in enumerate(transients):
        cells, wait = subset(params, going), max(transient - time - section, 0)
        found, state = _settle(SI_IN_LOGS, state, cells, steps, wait)
        _mark_disease_free(found, cells, steps)
        exponent[going, stage:] = found["floquet"][:, None]
        period[going, stage:] = found["period"][:, None]
        unsettled = (found["period"] == 0) & ~np.isnan(state).any(axis=1)
        going, state, time = going[unsettled], state[unsettled], time + wait + section
        if len(going) == 0:
            break
        exponent[going, stage] = _exponent(SI_IN_LOGS, state, subset(params, going), steps, window)
    return {"exponent": exponent, "period": period}


def _mark_disease_free(found: Columns, params: Params, steps: Steps) -> None:
    """Where the infection dies out, ln i never repeats, but the orbit i = 0 is stable."""
    fading = np.flatnonzero(found["period"] == 0)
    if len(fading):
        cells = subset(params, fading)
        growth = disease_free_exponent(cells, steps.coarse).values
        found["floquet"][fading[growth < 0]] = np.maximum(growth, -cells["mu"])[growth < 0]
        found["period"][fading[growth < 0]] = 1


def _opened(system: Flow, params: Params, steps: Steps) -> np.ndarray:
    """Each cell's state after the first wave."""
    flow = seasonal(system, steps.fine, params)
    run = orbit(flow, STARTS[system], transient=OPENING, duration=0, params=params)
    return _states(run, system)[:, -1]


def _settle(
    system: Flow, state: np.ndarray, params: Params, steps: Steps, transient: float
) -> tuple[Columns, np.ndarray]:
    """The stable orbits that are reached after a further transient, and each cell's last state."""
    run = orbit(
        seasonal(system, steps.coarse, params),
        _as_start(state),
        transient=transient,
        duration=_SECTION_SEASONS * season(params),
        params=params,
    )
    section = _states(run, system)
    section[np.isnan(state).any(axis=1)] = np.nan
    reached = section[:, -1].copy()
    if system is SI:
        section[..., 1] = portable.log(section[..., 1])
    section[~np.isfinite(section).all(axis=(1, 2))] = np.nan
    return _shoot(system, section, params, steps), reached


def _exponent(
    system: Flow, state: np.ndarray, params: Params, steps: Steps, window: float
) -> np.ndarray:
    found = lyapunov(
        seasonal(system, steps.coarse, params),
        _as_start(state),
        transient=_ALIGNMENT,
        duration=window,
        params=params,
    )
    return np.where(np.isnan(state).any(axis=1), np.nan, found["exponents"].values[:, 0])


def _states(run: xr.Dataset, system: Flow) -> np.ndarray:
    """As (cell, time, variable), with NaN for a failed cell."""
    states = np.stack([run[name].values for name in system.variables], axis=-1)
    states[run["status"].values != 0] = np.nan
    return states


def _as_start(state: np.ndarray) -> list[xr.DataArray]:
    """A failed cell goes on from 0, and its result is dropped."""
    return [listed(column) for column in np.nan_to_num(state).T]


def _shoot(system: Flow, section: np.ndarray, params: Params, steps: Steps) -> Columns:
    """Seek the periodic orbit that each section of (s, ln i) nearly repeats."""
    guesses = least_period(section - section[:, -1:], _NEAR)
    exponent, period = np.full(len(section), np.nan), np.zeros(len(section), np.int8)
    for count in range(1, LONGEST_PERIOD + 1):
        # Just past a doubling, the run repeats almost as well at half of its period.
        cells = np.flatnonzero(((guesses == count) | (2 * guesses == count)) & (period == 0))
        if len(cells) == 0:
            continue
        s, ln_i = section[cells, -1].T
        cycle = floquet(
            seasonal(system, steps.coarse, params),
            [listed(s), listed(portable.exp(ln_i) if system is SI else ln_i)],
            cycles=count,
            log=["i"] if system is SI else [],
            params=subset(params, cells),
        )
        reached = portable.log(cycle["i"].values) if system is SI else cycle["ln_i"].values
        near = portable.hypot(cycle["s"].values - s, reached - ln_i) < _NEAR
        leading = cycle["exponents"].values[:, 0]
        stable = near & (leading < 0)
        exponent[cells[stable]], period[cells[stable]] = leading[stable], count
    return {"floquet": exponent, "period": period}
