"""The residuals of an equilibrium, or of a cycle by multiple shooting, with their derivatives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.thresholds import Corrector
from sircore.core.precision import NEAR_UNDERFLOW
from sircore.core.status import Status
from sircore.integrate import Cells, Clock, Ensemble
from sircore.integrate.clock import rounded_up
from sircore.solvers.monodromy import flow_map
from sircore.symbolic.expressions import numeric
from sircore.systems.angles import on_circle

_FAILURES = {
    Status.DIVERGED: "the orbit overflows or leaves the domain of the equations",
    Status.STEP_TOO_LARGE: "the step dt is too large for the orbit",
    Status.SINGULAR: "the derivatives of the equations are not finite",
}


class Residuals(NamedTuple):
    """What the model makes of each state (run, state), in logarithms where they are asked for."""

    residuals: np.ndarray  # (run, state, variable)
    blocks: np.ndarray  # (run, state, row, column): a Jacobian, or the derivative over one period
    notes: int = 0


def residuals_at(family: Family, unknowns: np.ndarray) -> Residuals:
    """The residuals for rows of unknowns."""
    states, parameters = family.unpack(unknowns)
    _require_no_underflow(family, states)
    return (_of_cycles if family.cycles else _of_equilibria)(family, states, parameters)


def _of_cycles(family: Family, states: np.ndarray, parameters: np.ndarray) -> Residuals:
    """The residual of each state is the gap between its image and the next state."""
    cells = Cells(states.reshape(-1, states.shape[2]), parameters.repeat(family.cycles, axis=0))
    images, blocks, notes = _period_map(
        family, cells, np.tile(np.arange(family.cycles), len(states))
    )
    images, blocks = _restored(family, states, images, blocks)
    following = np.roll(states, -1, axis=1)
    gaps = on_circle(images - following, family.system.structure.turns(parameters)[:, None])
    if (logged := family.signs != 0).any():
        _require_no_underflow(family, images)
        gaps = np.where(logged, portable.log(images / following), gaps)
        before, after = (np.where(logged, x, 1) for x in (states, images))
        blocks = blocks * before[..., None, :] / after[..., None]
    return Residuals(gaps, blocks, int(np.bitwise_or.reduce(notes)))


def _period_map(family: Family, cells: Cells, periods_before: np.ndarray) -> tuple[np.ndarray, ...]:
    """The images of the cells after one period, their derivatives, and their notes."""
    system = family.system

    def run(clock: Clock) -> tuple[np.ndarray, ...]:
        orbits = Ensemble.of(system, cells, clock=clock)
        found = flow_map(replace(orbits, step=periods_before * orbits.interval))
        for status in found.status[found.status != 0][:1]:
            raise LostError(_FAILURES[status])
        return found.images, found.derivative.multiplied_out(), found.notes

    if system.period is None:
        return run(Clock(system.dt))
    period = numeric(system.parameters, (system.period,))(cells.parameters)[:, 0]
    if not ((period > 0) & (period < Corrector.max_period_steps * system.dt)).all():
        raise LostError("the forcing period is no longer positive, or grows without bound")
    steps = rounded_up(period / system.dt)
    images, blocks, notes = run(Clock(period / steps, period, steps))
    if system.period.has(*(system.parameters[k] for k in family.free)):
        # A branch would break wherever the period needs one more step, so two counts are blended.
        fine_images, fine_blocks, _ = run(Clock(period / (steps + 1), period, steps + 1))
        share = (period / system.dt - (steps - 1))[:, None]
        turns = system.structure.turns(cells.parameters)
        images = images + share * on_circle(fine_images - images, turns)
        blocks = blocks + share[..., None] * (fine_blocks - blocks)
    return images, blocks, notes


def _of_equilibria(family: Family, states: np.ndarray, parameters: np.ndarray) -> Residuals:
    """The residual of a variable in logarithms is its rate per head, which has no root at 0."""
    structure = family.system.structure
    rates = structure.values(structure.guarded_equations, states, parameters)
    rates, blocks = _restored(
        family, states, rates, structure.values(structure.jacobian, states, parameters)
    )
    heads = np.where(family.signs != 0, states, 1)
    return Residuals(rates / heads, blocks * heads[..., None, :] / heads[..., None])


def _restored(
    family: Family, states: np.ndarray, values: np.ndarray, blocks: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Rates or images and their derivatives, in the states' shape and with any restoring term."""
    values, blocks = values.reshape(states.shape), blocks.reshape(*states.shape, -1)
    if family.restoring is None:
        return values, blocks
    return values + family.restoring(states), blocks + family.restoring.matrix


def slope_sizes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The size (row, column) of the terms in each derivative, which is not 0 where they cancel."""
    structure, size = family.system.structure, len(family.present)
    if family.cycles:
        return np.abs(residuals_at(family, unknowns[None]).blocks[0]).max(axis=0) + np.eye(size)
    states, parameters = family.unpack(unknowns[None])
    found = structure.values(structure.jacobian_sizes, states, parameters).reshape(size, size)
    heads = np.abs(np.where(family.signs != 0, states[0, 0], 1))
    return found * heads / heads[:, None]


def _require_no_underflow(family: Family, states: np.ndarray) -> None:
    gone = (family.signs != 0) & (family.signs * states < NEAR_UNDERFLOW).any(axis=(0, 1))
    for k in np.flatnonzero(gone)[:1]:
        raise LostError(f"{family.system.variables[k]} underflows or changes its sign")
