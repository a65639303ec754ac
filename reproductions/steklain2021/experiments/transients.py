"""Where the paper's start really leads: each cell is followed until it reaches a stable cycle.

`lyapunov(settle=True)` waits until a run repeats closely, and gives no state to go on from. With
the death rate read per year, that takes most of a run. Here Newton's method starts from further
off, and each stage goes on from the last.
"""

import functools
from collections.abc import Sequence

import numpy as np
import xarray as xr

from reproductions.audit import unflagged
from reproductions.steklain2021.experiments.grids import (
    OPENING,
    Columns,
    Params,
    Steps,
    as_start,
    cell_by_cell,
    rounded,
    season,
    seasonal,
    states,
    subset,
)
from reproductions.steklain2021.model import SI, SI_IN_LOGS, STARTS
from sircore import floquet, least_period, lyapunov, orbit, portable

WINDOW = 30_000  # over which an exponent is averaged
# Several times the error of such an average, which is about 4 / WINDOW.
CHAOTIC_ABOVE = 5e-4
LONGEST_PERIOD = 24  # seasons
_SECTION_SEASONS = 2 * LONGEST_PERIOD
# In s and ln i: how nearly a run must repeat, and how near it its periodic orbit must lie.
_NEAR = 0.01
_ALIGNMENT = 500.0
# For so long a cell stays in ln i, since the troughs that follow the first wave are the deepest.
_DEEP_TROUGHS = 20_000


def exponents_after(params: Params, steps: Steps, transients: Sequence[int]) -> xr.Dataset:
    """The largest exponent of (s, i) after each of several growing transients, along "transient".

    A cell is followed only until it reaches a stable cycle, which it cannot leave. From then on
    "exponent" is its Floquet exponent, and "period", until then 0, its length in seasons.
    """
    measure = functools.partial(_in_stages, steps=steps, transients=transients)
    found = cell_by_cell(measure, params, "transient").assign_coords(transient=list(transients))
    return found.assign(exponent=rounded(found["exponent"], bits=16))


def is_chaotic(found: xr.Dataset) -> xr.DataArray:
    return found["exponent"] > CHAOTIC_ABOVE


def chaotic_share(found: xr.Dataset) -> xr.DataArray:
    """The chaotic share of each plane. Cells count by area, however they are spaced in R0."""
    R0 = found["R0"]
    widths = R0.copy(data=np.gradient(R0.values))
    return (is_chaotic(found).mean("delta") * widths).sum("R0") / widths.sum()


def _in_stages(params: Params, steps: Steps, transients: Sequence[int]) -> Columns:
    """The exponents and periods of a list of cells, as (cell, transient)."""
    start = np.tile(STARTS[SI_IN_LOGS], (max(map(np.size, params.values())), 1))
    state = states(SI_IN_LOGS, steps.fine, start, params, transient=OPENING)[:, -1]
    section = _SECTION_SEASONS * season(params)
    exponent = np.full((len(state), len(transients)), np.nan)
    period = np.zeros(exponent.shape, np.int8)
    # Where the infection dies out, ln i never repeats, but the orbit i = 0 is stable.
    growth = np.broadcast_to(params["R0"] * (1 - params["p"]) - 1 - params["mu"], len(state))
    dying = growth < 0
    exponent[dying], period[dying] = np.maximum(growth, -np.asarray(params["mu"]))[dying, None], 1
    going, state, time = np.flatnonzero(~dying), state[~dying], OPENING
    for stage, transient in enumerate(transients):
        if len(going) == 0:
            break
        cells, wait = subset(params, going), max(transient - time - section, 0)
        state = _state_after_wait(state, cells, steps, wait, careful=max(_DEEP_TROUGHS - time, 0))
        samples = states(SI_IN_LOGS, steps.coarse, state, cells, duration=section)
        leading, seasons = _stable_cycles(samples, cells, steps)
        exponent[going, stage:], period[going, stage:] = leading[:, None], seasons[:, None]
        left = seasons == 0
        going, state, time = going[left], samples[left, -1], time + wait + section
        if len(going):
            exponent[going, stage] = _mean_exponent(state, subset(params, going), steps)
    return {"exponent": exponent, "period": period}


def _state_after_wait(
    state: np.ndarray, params: Params, steps: Steps, wait: float, careful: float
) -> np.ndarray:
    """(s, ln i) after a wait, of which the first `careful` is spent in ln i.

    The rest is spent in i, whose step costs a third as much. Cells that lose i run it again.
    """

    def after(start: np.ndarray, cells: Params, time: float) -> np.ndarray:
        return states(SI_IN_LOGS, steps.coarse, start, cells, transient=time)[:, -1]

    state = after(state, params, min(wait, careful))
    if wait <= careful:
        return state
    plain = as_start(np.column_stack([state[:, 0], portable.exp(state[:, 1])]))
    flow = seasonal(SI, steps.coarse, params)
    run = orbit(flow, plain, transient=wait - careful, duration=0, params=params)
    end = np.column_stack([run["s"], portable.log(run["i"].values)])
    if (lost := ~np.isfinite(end).all(axis=1)).any():
        end[lost] = after(state[lost], subset(params, lost), wait - careful)
    return end


def _mean_exponent(state: np.ndarray, params: Params, steps: Steps) -> np.ndarray:
    """The exponent averaged over WINDOW, in ln i, where the swings of i add no noise to it."""
    flow = seasonal(SI_IN_LOGS, steps.coarse, params)
    found = lyapunov(flow, as_start(state), transient=_ALIGNMENT, duration=WINDOW, params=params)
    return unflagged(found)["exponents"].values[:, 0]


def _stable_cycles(
    section: np.ndarray, params: Params, steps: Steps
) -> tuple[np.ndarray, np.ndarray]:
    """Exponent and period of the stable orbit that each section nearly repeats, or NaN and 0."""
    guesses = least_period(section - section[:, -1:], _NEAR)
    exponent, period = np.full(len(section), np.nan), np.zeros(len(section), np.int8)
    for count in range(1, LONGEST_PERIOD + 1):
        # Just past a doubling, the run repeats almost as well at half of its period.
        cells = np.flatnonzero(((guesses == count) | (2 * guesses == count)) & (period == 0))
        if len(cells) == 0:
            continue
        flow, end = seasonal(SI_IN_LOGS, steps.coarse, params), section[cells, -1]
        cycle = floquet(flow, as_start(end), cycles=count, params=subset(params, cells))
        gap = portable.hypot(cycle["s"].values - end[:, 0], cycle["ln_i"].values - end[:, 1])
        leading = cycle["exponents"].values[:, 0]
        stable = (gap < _NEAR) & (leading < 0)
        exponent[cells[stable]], period[cells[stable]] = leading[stable], count
    return exponent, period
