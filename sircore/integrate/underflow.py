"""Tell what was lost to underflow from what has died out.

A variable that falls below 1e-308 becomes 0, and if 0 is invariant it stays there. So does an entry
of a tangent vector. The Jacobian is then block triangular, and the growth in the block of what was
lost says whether it would have come back.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sircore.codegen.block_layout import Tangents
from sircore.core.precision import NEAR_UNDERFLOW, TINY
from sircore.core.status import Status, first_failure
from sircore.integrate.clock import Count
from sircore.integrate.ensemble import Ensemble
from sircore.portable import LN2, log
from sircore.symbolic.logarithms import log_image

# A probe takes this share of the run in each of its stretches, 3% in all, and at least these steps.
_PROBE_SHARE, _STRETCHES, _LEAST_STEPS = 160, 4, 64
# A repeated run is sampled so often, to see whether what was lost rises at any time.
_SAMPLES = 64
# A rise by this logarithm is growth, and not just a vector that turns into its direction.
_CLEAR_RISE = 10
# Rates that agree to this share are no fluctuation. An extrapolation is trusted about as far.
_STEADY = 0.1


def underflow_status(start: Ensemble, end: Ensemble) -> np.ndarray:
    """The status of runs, with UNDERFLOW where a variable became 0 and would have grown again."""
    status = end.status.copy()
    judged = (status == Status.OK) | (status == Status.NOT_CONVERGED)
    zero = (np.abs(end.states) < TINY) & judged[:, None] & (end.turns == 0)
    zero[:, np.isin(end.system.variables, end.system.coordinates.logged)] = False
    if not zero.any() or end.halted:
        return status
    end = replace(end, step=np.full(len(end), end.step))
    start = replace(start, step=np.full(len(end), start.step))
    lost = _invariant(end, zero) & ~_invariant(start, (start.states == 0) & zero.any(1)[:, None])
    for cells, block in blocks(lost):
        rates = _probed_rates(end[cells], block)
        back = _ends_growing(rates)
        # A map or a pulse can give a true 0, and only the run itself shows a growth that is over.
        asked = _may_exceed(end, rates, rate=0) | back
        if end.system.structure.continuous and not end.system.pulse:
            asked &= ~back
        if asked.any():
            some = cells[asked]
            back[asked] = _comes_back(start[some], end[some], block, later=back[asked])
        status[cells[back]] = Status.UNDERFLOW
    return status


def lost_directions(end: Ensemble) -> np.ndarray:
    """The variables (cell, variable) in which all of a sound cell's tangent vectors are 0."""
    lost = np.zeros(end.states.shape, bool)
    lost[:, end.tangents.positions] = (np.abs(end.vectors) < TINY).all(axis=1)
    some_left = lost.sum(axis=1) < len(end.tangents.positions)
    return lost & ((end.status == Status.OK) & some_left)[:, None]


def tangent_status(end: Ensemble) -> np.ndarray:
    """The status, with UNDERFLOW where vectors have lost a direction that would overtake them."""
    status, lost = np.zeros(len(end), np.int8), lost_directions(end)
    lost[:, end.tangents.positions] &= end.seeds.any(axis=0)
    for cells, block in blocks(lost):
        rest = tuple(k for k in end.tangents.positions if k not in block)
        own, other = (_probed_rates(end[cells], x).mean(axis=1) for x in (block, rest))
        status[cells[own > other]] = Status.UNDERFLOW
    return first_failure(end.status, status)


def blocks(lost: np.ndarray) -> Iterator[tuple[np.ndarray, tuple[int, ...]]]:
    """The cells that have lost the same variables, and the positions of those."""
    cells = np.flatnonzero(lost.any(axis=1))
    for case in np.unique(lost[cells], axis=0):
        yield cells[(lost[cells] == case).all(axis=1)], tuple(np.flatnonzero(case).tolist())


def may_outgrow(end: Ensemble, block: tuple[int, ...], rate: np.ndarray | float) -> np.ndarray:
    """False where a short probe shows that the block stays below this rate of growth."""
    return _may_exceed(end, _probed_rates(end, block), rate)


def _may_exceed(end: Ensemble, probed: np.ndarray, rate: np.ndarray | float) -> np.ndarray:
    # Unless the forcing is periodic, the end of a run says nothing of its middle.
    aperiodic = end.system.structure.forcing_frequencies(end.parameters[:1]) is None
    return np.asarray(aperiodic | ~(probed.max(axis=1) < rate))


def _ends_growing(rates: np.ndarray) -> np.ndarray:
    """Whether rates (cell, stretch) are steadily positive, or relax to a positive limit.

    The limit, by Aitken's formula, is for a run that ends in a trough as susceptibles build up.
    """
    changes = np.diff(rates)
    ratios = changes[:, 1:] / changes[:, :-1]
    regular = (changes > 0).all(axis=1) & (np.ptp(ratios, axis=1) < _STEADY * (1 - ratios[:, -1]))
    left = changes[:, -1] * ratios[:, -1] / (1 - ratios[:, -1])
    steady = np.ptp(rates, axis=1) < _STEADY * rates.min(axis=1)
    return np.asarray(steady | (regular & (rates[:, -1] + (1 - _STEADY) * left > 0)))


def _probed_rates(end: Ensemble, block: tuple[int, ...]) -> np.ndarray:
    """The block's rate of growth (cell, stretch) after the end of a run."""
    every = _whole_periods(end, np.maximum(end.step // _PROBE_SHARE, _LEAST_STEPS))
    growth = _log_growth(end, block, every=every, samples=_STRETCHES + 1)
    return np.nan_to_num(growth[:, 1:], nan=np.inf) / np.reshape(every * end.clock.dt, (-1, 1))


def _whole_periods(orbits: Ensemble, steps: Count) -> np.ndarray:
    """At least so many steps, in whole periods of the slowest forcing unless that is too slow."""
    frequencies = orbits.system.structure.forcing_frequencies(orbits.parameters)
    period = np.ones(len(orbits))
    if frequencies is not None:
        periods = 1 / np.abs(frequencies * np.reshape(orbits.clock.dt, (-1, 1)))
        within = periods <= np.reshape(orbits.step, (-1, 1))
        period = np.max(periods, axis=1, where=within, initial=1)
    return np.round(np.ceil(steps / period) * period).astype(np.int64)


def _log_growth(
    orbits: Ensemble, block: tuple[int, ...], *, every: Count, samples: int
) -> np.ndarray:
    """The growth (cell, stretch) of a vector in the block, over each of some stretches."""
    launched = orbits.with_tangents(Tangents(1, block, orthogonal=True))
    run, _ = launched.record(wait=0, every=every, samples=samples + 1)
    sizes = 0.5 * log(np.square(run.vectors[:, :, 0]).sum(axis=-1))
    return np.asarray(LN2 * run.scales[:, 1:, 0] + np.diff(sizes))


def _invariant(orbits: Ensemble, zero: np.ndarray) -> np.ndarray:
    """Which of the variables marked `zero` (cell, variable) stay so."""
    size, stays = zero.shape[1], np.zeros_like(zero)
    cases = np.hstack([zero, orbits.parameters == 0]) & zero.any(axis=1, keepdims=True)
    for cells, _ in blocks(cases):
        marked, parameters = cases[cells[0], :size], orbits.parameters[cells[0]]
        stays[cells] = orbits.system.structure.invariant_zeros(marked, parameters)
    return stays


def _comes_back(
    start: Ensemble, end: Ensemble, block: tuple[int, ...], *, later: np.ndarray
) -> np.ndarray:
    """Repeat the runs, and follow the variables that underflow from where they did so.

    In the cells marked `later` they are known to grow after the end.
    """
    flushed, since = np.zeros(end.states.shape, bool), end
    for k in block:
        last = _last_before_zero(start, k, limit=np.asarray(end.step))
        flushed[:, k] = _is_underflow(last, k)
        earlier = flushed[:, k] & (last.step < since.step)
        since = since.updated(earlier, last[earlier])
    back = np.zeros(len(end), bool)
    for cells, variables in blocks(flushed):
        orbits = since[cells]
        # The run is followed for as long again, since the trough may outlast it.
        steps = (2 * np.asarray(end.step) - start.step)[cells] - orbits.step
        every = _whole_periods(end[cells], -(-steps // _SAMPLES))
        growth = _log_growth(orbits.after(1), variables, every=every, samples=_SAMPLES)
        rises = np.fmax.reduce(growth.cumsum(axis=1), axis=1) > _CLEAR_RISE
        back[cells] = later[cells] | rises | (growth[:, _SAMPLES // 2 :].sum(axis=1) > 1)
    return back


def _last_before_zero(orbits: Ensemble, variable: int, limit: np.ndarray) -> Ensemble:
    """The orbits at the last step at which the variable is not 0, by bisection."""
    for power in reversed(range(int(np.max(limit - orbits.step)).bit_length())):
        if (cells := np.flatnonzero(orbits.step + 2**power <= limit)).size:
            later = orbits[cells].after(2**power)
            alive = np.abs(later.states[:, variable]) >= TINY
            orbits = orbits.updated(cells[alive], later[alive])
    return orbits


def _is_underflow(last: Ensemble, variable: int) -> np.ndarray:
    """Whether the next step's 0 stands for a tiny number. A cull or a cut-off gives a true 0."""
    system, size = last.system, np.abs(last.states[:, variable])
    images = system.pulse if system.structure.continuous else system.equations
    if not images:
        return np.asarray((size > 0) & (size < NEAR_UNDERFLOW))
    # A map or a pulse can get there in one leap, as x exp(r (1 - x)) does.
    x, moving = system.state[variable], (*system.state, system.time)
    states = last.states.copy()
    states[:, variable] = log(size)
    times = (last.step + system.structure.continuous) * last.clock.dt
    logs = (log_image(images[variable], x, (x,), moving),)
    leap = system.structure.values(logs, states, last.parameters, times)[:, 0]
    return np.asarray(
        (size > 0)
        & ((size < NEAR_UNDERFLOW) | (np.isfinite(leap) & (leap < log(np.array(NEAR_UNDERFLOW)))))
    )
