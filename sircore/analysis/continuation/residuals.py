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
from sircore.solvers.monodromy import FlowMapper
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
    if family.has_angles:
        gaps = on_circle(gaps, family.system.structure.turns(parameters)[:, None])
    if family.signed.size:
        _require_no_underflow(family, images)
        logged = family.signs != 0
        gaps = np.where(logged, portable.log(images / following), gaps)
        before, after = (np.where(logged, x, 1) for x in (states, images))
        blocks = blocks * before[..., None, :] / after[..., None]
    motions = rates_of(family, images, parameters) if family.of_limit_cycles else None
    return Residuals(gaps, blocks, int(np.bitwise_or.reduce(notes)), motions)


def rates_of(family: Family, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """How fast the unknowns of an autonomous flow's states (run, state, variable) change."""
    structure = family.system.structure
    rates = structure.values(structure.guarded_equations, states, parameters)
    return rates / np.where(family.signs, states, 1) if family.signed.size else rates


def arcs_of(
    family: Family, states: np.ndarray, parameters: np.ndarray, duration: np.ndarray | None
) -> Ensemble:
    """The orbits from all states (run, state, variable), each with its segment as the interval."""
    cells = Cells(states.reshape(-1, states.shape[2]), parameters.repeat(family.length, axis=0))
    return _arcs(family, cells, *_fitted_clock(family, parameters, duration))


def _fitted_clock(
    family: Family, parameters: np.ndarray, duration: np.ndarray | None, more_steps: Count = 0
) -> tuple[Clock, np.ndarray | None]:
    """The clock of each arc of these runs, and its steps in a period if it is a flow's."""
    system = family.system
    if duration is not None:
        period = duration / family.cycles
    elif system.period is not None:
        period = numeric(system.parameters, (system.period,))(parameters)[:, 0]
    else:
        return Clock(system.dt), None
    if not 0 < period.min() <= period.max() < Corrector.max_period_steps * system.dt:
        whose = "its" if family.of_limit_cycles else "the forcing"
        raise LostError(f"{whose} period is no longer positive, or grows without bound")
    # If the number of steps varies, all segments get as many, so that their phases stay put.
    group = family.segments if family.period_varies else 1
    steps = ((rounded_up(period / system.dt / group) + more_steps) * group).repeat(family.length)
    period = period.repeat(family.length)
    return Clock(period / steps, *(() if family.of_limit_cycles else (period, steps))), steps


def _arcs(family: Family, cells: Cells, clock: Clock, steps: np.ndarray | None) -> Ensemble:
    places, count = np.arange(len(cells.starts)) % family.length, family.segments
    if steps is None:
        return replace(Ensemble.of(family.system, cells, clock=clock), step=places)
    begins, ends = places * steps // count, (places + 1) * steps // count
    arcs = Ensemble.of(family.system, cells, clock=clock, interval=ends - begins)
    return replace(arcs, step=begins)


def _segment_maps(
    family: Family, states: np.ndarray, parameters: np.ndarray, duration: np.ndarray | None
) -> tuple[np.ndarray, ...]:
    """The images of the states after one segment, their derivatives, and their notes."""
    shape, rows = states.shape, len(states)
    steps_before, mapper = family.runs.get(rows, (None, None))
    clock, steps = None, steps_before
    if family.period_varies:
        # A branch would break wherever a segment needs one more step, so two counts are blended.
        more_steps, runs = np.divmod(np.arange(2 * rows), rows)
        states, parameters = states[runs], parameters[runs]
        own = None if duration is None else duration[runs]
        clock, steps = _fitted_clock(family, parameters, own, more_steps)
    starts, of_cells = states.reshape(-1, shape[2]), parameters.repeat(family.length, axis=0)
    if mapper is None or (clock and (steps != steps_before).any()):
        timing = (clock, steps) if clock else _fitted_clock(family, parameters, duration)
        mapper = FlowMapper(_arcs(family, Cells(starts, of_cells), *timing))
        family.runs[rows] = steps, mapper
    images, derivative, failures, notes = mapper(starts, of_cells, clock)
    if np.count_nonzero(failures):
        raise LostError(_FAILURES[failures[failures != 0][0]])
    blocks = derivative.multiplied_out()
    if clock:
        count, interval = rows * family.length, steps // family.segments
        span = interval * clock.dt if family.of_limit_cycles else clock.period / family.segments
        share = (span / family.system.dt - (interval - 1))[:count, None]
        turns = family.system.structure.turns(of_cells[:count])
        images = images[:count] + share * on_circle(images[count:] - images[:count], turns)
        blocks = blocks[:count] + share[..., None] * (blocks[count:] - blocks[:count])
    return images.reshape(shape), blocks.reshape(*shape, -1), notes


def _of_equilibria(family: Family, states: np.ndarray, parameters: np.ndarray) -> Residuals:
    """The residual of a variable in logarithms is its rate per head, which has no root at 0."""
    structure, size = family.system.structure, states.shape[2]
    values = structure.values(structure.rates_and_jacobian, states, parameters)
    rates, blocks = values[..., :size], values[..., size:].reshape(*states.shape, size)
    if not family.signed.size:
        return Residuals(rates, blocks)
    heads = np.where(family.signs, states, 1)
    return Residuals(rates / heads, blocks * heads[..., None, :] / heads[..., None])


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
    if not family.signed.size:
        return
    gone = (family.signs * states).take(family.signed, axis=2) < NEAR_UNDERFLOW
    if np.count_nonzero(gone):
        k = family.signed[gone.any(axis=(0, 1))][0]
        raise LostError(f"{family.system.variables[k]} underflows or changes its sign")
