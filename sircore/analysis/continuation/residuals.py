"""Evaluate the model at the states of an equilibrium or a cycle, with its derivatives."""

import functools
from collections.abc import Callable

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family, LostError, Responses
from sircore.core.status import Status
from sircore.integrate.clock import Clock, Count, rounded_up
from sircore.integrate.stepper import Cells
from sircore.solvers.shooting import Stretch, Transition, transition
from sircore.symbolic.expressions import numeric
from sircore.symbolic.overflow import guarded
from sircore.symbolic.term_sizes import term_size
from sircore.systems import System
from sircore.systems.angles import on_circle

_SMALLEST = 1e-290
# More steps than this in one period mean that the period is running away.
_MOST_STEPS = 10**7
_FAILURES = {
    Status.DIVERGED: "the orbit overflows or leaves the domain of the equations",
    Status.STEP_TOO_LARGE: "the step dt is too large for the orbit",
    Status.SINGULAR: "the derivatives of the equations are not finite",
}


def respond(family: Family, unknowns: np.ndarray) -> Responses:
    """For rows of unknowns."""
    return _images(family, unknowns) if family.cycles else _rates(family, unknowns)


def _over_one_period(family: Family, cells: Cells, periods_before: np.ndarray) -> Transition:
    system = family.system

    def run(clock: Clock, steps: Count) -> Transition:
        stretch = Stretch(clock, periods_before * steps, steps)
        found = transition(system, cells, stretch, system.positions(None))
        for status in found.status[found.status != 0][:1]:
            raise LostError(_FAILURES[status])
        return found

    if system.period is None:
        return run(Clock(system.dt), steps=1)
    period = numeric(system.parameters, (system.period,))(cells.parameters)[:, 0]
    if not ((period > 0) & (period < _MOST_STEPS * system.dt)).all():
        raise LostError("the forcing period is no longer positive, or grows without bound")
    steps = rounded_up(period / system.dt)
    coarse = run(Clock(period / steps, period, steps), steps)
    if not system.period.has(*(system.parameters[k] for k in family.free)):
        return coarse
    # A branch would break wherever the period needs one more step, so two counts are blended.
    fine = run(Clock(period / (steps + 1), period, steps + 1), steps + 1)
    share = (period / system.dt - (steps - 1))[:, None]
    turns = system.circumferences(cells.parameters)
    return coarse._replace(
        images=coarse.images + share * on_circle(fine.images - coarse.images, turns),
        slopes=coarse.slopes + share[..., None] * (fine.slopes - coarse.slopes),
    )


def _images(family: Family, unknowns: np.ndarray) -> Responses:
    """The residual of each state is the gap between its image and the next state."""
    system, (states, parameters) = family.system, family.unpack(unknowns)
    _require_no_underflow(family, states)
    cells = Cells(states.reshape(-1, states.shape[2]), parameters.repeat(family.cycles, axis=0))
    run = _over_one_period(family, cells, np.tile(np.arange(family.cycles), len(states)))
    images, blocks = _pulled(family, states, run.images, run.slopes)
    following = np.roll(states, -1, axis=1)
    gaps = images - following
    if family.turns.any():
        gaps = on_circle(gaps, system.circumferences(parameters)[:, None])
    if (logged := family.signs != 0).any():
        _require_no_underflow(family, images)
        gaps = np.where(logged, portable.log(images / following), gaps)
        before, after = (np.where(logged, x, 1) for x in (states, images))
        blocks = blocks * before[..., None, :] / after[..., None]
    return Responses(gaps, blocks, int(np.bitwise_or.reduce(run.notes)))


def _rates(family: Family, unknowns: np.ndarray) -> Responses:
    """The residual of a variable in logarithms is its rate per head, which has no root at 0."""
    states, parameters = family.unpack(unknowns)
    _require_no_underflow(family, states)
    rates, slopes = _compiled(family.system)
    arguments = np.zeros((len(states), 1)), states[:, 0], parameters
    changes, blocks = _pulled(family, states, rates(*arguments), slopes(*arguments))
    heads = np.where(family.signs != 0, states, 1)
    return Responses(changes / heads, blocks * heads[..., None, :] / heads[..., None])


def _pulled(
    family: Family, states: np.ndarray, values: np.ndarray, slopes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    values, slopes = values.reshape(states.shape), slopes.reshape(*states.shape, -1)
    if family.pull is None:
        return values, slopes
    excess = (family.pull * (states - family.anchor)[..., None, :]).sum(axis=-1)
    return values - excess, slopes - family.pull


@functools.lru_cache(maxsize=16)
def _compiled(system: System) -> tuple[Callable[..., np.ndarray], Callable[..., np.ndarray]]:
    symbols = (system.time, *system.state, *system.parameters)
    rates = tuple(guarded(rate, frozenset(system.state)) for rate in system.equations)
    return numeric(symbols, rates), numeric(symbols, tuple(system.jacobian))


def slope_sizes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """(row, column): the size of the terms in each derivative, which is not 0 where they cancel."""
    system, size = family.system, len(family.present)
    if family.cycles:
        blocks = respond(family, unknowns[None]).blocks[0]
        return np.abs(blocks).max(axis=0) + np.eye(size)
    states, parameters = family.unpack(unknowns[None])
    symbols = (system.time, *system.state, *system.parameters)
    sizes = numeric(symbols, tuple(map(term_size, system.jacobian)))
    heads = np.abs(np.where(family.signs != 0, states[0, 0], 1))
    found = sizes(np.zeros((1, 1)), states[:, 0], parameters).reshape(size, size)
    return found * heads / heads[:, None]


def _require_no_underflow(family: Family, states: np.ndarray) -> None:
    gone = (family.signs != 0) & (family.signs * states < _SMALLEST).any(axis=(0, 1))
    for k in np.flatnonzero(gone)[:1]:
        raise LostError(f"{family.system.variables[k]} underflows or changes its sign")
