"""The residuals of an equilibrium, or of a cycle by multiple shooting, with their derivatives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.thresholds import Corrector
from sircore.core.precision import NEAR_UNDERFLOW
from sircore.core.status import Status
from sircore.integrate import Cells, Clock, Count, Ensemble
from sircore.integrate.clock import rounded_up
from sircore.solvers.monodromy import flow_map
from sircore.symbolic.numerics import numeric
from sircore.systems.angles import on_circle

_FAILURES = {
    Status.DIVERGED: "the orbit overflows or leaves the domain of the equations",
    Status.STEP_TOO_LARGE: "the step dt is too large for the orbit",
    Status.SINGULAR: "the derivatives of the equations are not finite",
}


class Residuals(NamedTuple):
    """What the model makes of each state (run, state), in logarithms where they are asked for."""

    residuals: np.ndarray  # (run, state, variable)
    blocks: np.ndarray  # (run, state, row, column): a Jacobian, or the derivative over one segment
    notes: int = 0
    motions: np.ndarray | None = None  # of a limit cycle: the rates at each segment's end


def residuals_at(family: Family, unknowns: np.ndarray) -> Residuals:
    """The residuals for rows of unknowns."""
    states, parameters = family.unpack(unknowns)
    _require_no_underflow(family, states)
    if not family.cycles:
        return _of_equilibria(family, states, parameters)
    return _of_cycles(family, states, parameters, family.duration(unknowns))


def _of_cycles(
    family: Family, states: np.ndarray, parameters: np.ndarray, duration: np.ndarray | None
) -> Residuals:
    """The residual of each state is the gap between its image and the next state."""
    images, blocks, notes = _segment_maps(family, states, parameters, duration)
    following = np.concatenate([states[:, 1:], states[:, :1]], axis=1)
    gaps = images - following
    if family.turns.any():
        gaps = on_circle(gaps, family.system.structure.turns(parameters)[:, None])
    if (logged := family.signs != 0).any():
        _require_no_underflow(family, images)
        gaps = np.where(logged, portable.log(images / following), gaps)
        before, after = (np.where(logged, x, 1) for x in (states, images))
        blocks = blocks * before[..., None, :] / after[..., None]
    motions = rates_of(family, images, parameters) if family.of_limit_cycles else None
    return Residuals(gaps, blocks, int(np.bitwise_or.reduce(notes)), motions)


def rates_of(family: Family, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """How fast the unknowns of an autonomous flow's states (run, state, variable) change."""
    structure = family.system.structure
    rates = structure.values(structure.guarded_equations, states, parameters)
    return np.asarray(rates / np.where(family.signs != 0, states, 1))


def arcs_of(
    family: Family,
    states: np.ndarray,
    parameters: np.ndarray,
    duration: np.ndarray | None,
    *,
    more_steps: Count = 0,
) -> Ensemble:
    """The orbits from all states (run, state, variable), each with its segment as the interval."""
    system, count = family.system, family.segments
    cells = Cells(states.reshape(-1, states.shape[2]), parameters.repeat(family.length, axis=0))
    places = np.tile(np.arange(family.length), len(states))
    if duration is not None:
        period = np.repeat(duration / family.cycles, family.length)
    elif system.period is not None:
        period = numeric(system.parameters, (system.period,))(cells.parameters)[:, 0]
    else:
        return replace(Ensemble.of(system, cells, clock=Clock(system.dt)), step=places)
    if not ((period > 0) & (period < Corrector.max_period_steps * system.dt)).all():
        whose = "its" if family.of_limit_cycles else "the forcing"
        raise LostError(f"{whose} period is no longer positive, or grows without bound")
    # If the number of steps varies, all segments get as many, so that their phases stay put.
    group = count if family.period_varies else 1
    steps = (rounded_up(period / system.dt / group) + more_steps) * group
    begins, ends = places * steps // count, (places + 1) * steps // count
    clock = Clock(period / steps, *(() if family.of_limit_cycles else (period, steps)))
    return replace(Ensemble.of(system, cells, clock=clock, interval=ends - begins), step=begins)


def _segment_maps(
    family: Family, states: np.ndarray, parameters: np.ndarray, duration: np.ndarray | None
) -> tuple[np.ndarray, ...]:
    """The images of the states after one segment, their derivatives, and their notes."""
    count, runs = len(states) * family.length, np.arange(len(states))
    more_steps: Count = 0
    if family.period_varies:
        # A branch would break wherever a segment needs one more step, so two counts are blended.
        runs, more_steps = np.tile(runs, 2), np.arange(2 * count) // count
    own = None if duration is None else duration[runs]
    arcs = arcs_of(family, states[runs], parameters[runs], own, more_steps=more_steps)
    images, derivative, failures, notes = flow_map(arcs)
    for status in failures[failures != 0][:1]:
        raise LostError(_FAILURES[status])
    blocks = derivative.multiplied_out()
    if family.period_varies:
        (images, fine_images), (blocks, fine_blocks) = np.split(images, 2), np.split(blocks, 2)
        span = np.asarray(arcs.clock.period) / family.segments
        span = arcs.interval_time if family.of_limit_cycles else span
        share = (span / family.system.dt - (arcs.interval - 1))[:count, None]
        images = images + share * on_circle(fine_images - images, arcs.turns[:count])
        blocks = blocks + share[..., None] * (fine_blocks - blocks)
    return images.reshape(states.shape), blocks.reshape(*states.shape, -1), notes


def _of_equilibria(family: Family, states: np.ndarray, parameters: np.ndarray) -> Residuals:
    """The residual of a variable in logarithms is its rate per head, which has no root at 0."""
    structure = family.system.structure
    rates = rates_of(family, states, parameters)
    blocks = structure.values(structure.jacobian, states, parameters).reshape(*states.shape, -1)
    heads = np.where(family.signs != 0, states, 1)
    return Residuals(rates, blocks * heads[..., None, :] / heads[..., None])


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
