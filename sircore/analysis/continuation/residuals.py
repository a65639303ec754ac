"""The residuals of an equilibrium, or of a cycle by multiple shooting, with their derivatives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.state_loops import find_gaps
from sircore.analysis.continuation.thresholds import Corrector
from sircore.core.status import Status
from sircore.integrate import Cells, Clock, Count, Ensemble
from sircore.integrate.clock import rounded_up
from sircore.portable.functions import kernel_address
from sircore.solvers.monodromy import FlowMapper, ScaledMatrix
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
    images, derivative, notes = _segment_maps(family, states, parameters, duration)
    _require_no_underflow(family, images)
    gaps, blocks = np.empty(states.shape), np.empty((*states.shape, states.shape[2]))
    find_gaps(
        states=states,
        images=np.ascontiguousarray(images),
        columns=np.ascontiguousarray(derivative.columns),
        powers=np.ascontiguousarray(derivative.powers),
        signs=family.signs,
        log=kernel_address("log"),
        gaps=gaps,
        blocks=blocks,
    )
    if family.has_angles:
        gaps = on_circle(gaps, family.structure.turns(parameters)[:, None])
    motions = rates_of(family, images, parameters) if family.of_limit_cycles else None
    return Residuals(gaps, blocks, int(np.bitwise_or.reduce(notes)), motions)


def rates_of(family: Family, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """How fast the unknowns of an autonomous flow's states (run, state, variable) change."""
    structure = family.structure
    rates = structure.values(structure.guarded_equations, states, parameters)
    return rates / np.where(family.signs, states, 1) if family.has_signs else rates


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
) -> tuple[np.ndarray, ScaledMatrix, np.ndarray]:
    """The images of the states after one segment, their derivatives, and their notes."""
    shape, rows = states.shape, len(states)
    # Setting a run up costs more than its steps, so it serves for as long as their number stays.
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
    if clock:
        count, interval = rows * family.length, steps // family.segments
        span = interval * clock.dt if family.of_limit_cycles else clock.period / family.segments
        share = (span / family.system.dt - (interval - 1))[:count, None]
        turns = family.structure.turns(of_cells[:count])
        images = images[:count] + share * on_circle(images[count:] - images[:count], turns)
        coarse, fine = derivative.multiplied_out().swapaxes(1, 2).reshape(2, count, shape[2], -1)
        columns = coarse + share[..., None] * (fine - coarse)
        derivative = ScaledMatrix(columns, powers=np.zeros_like(images))
    return images.reshape(shape), derivative, notes


def _of_equilibria(family: Family, states: np.ndarray, parameters: np.ndarray) -> Residuals:
    """The residual of a variable in logarithms is its rate per head, which has no root at 0."""
    structure, size = family.structure, states.shape[2]
    values = structure.values(structure.rates_and_jacobian, states, parameters)
    rates, blocks = values[..., :size], values[..., size:].reshape(*states.shape, size)
    if not family.has_signs:
        return Residuals(rates, blocks)
    heads = np.where(family.signs, states, 1)
    return Residuals(rates / heads, blocks * heads[..., None, :] / heads[..., None])


def slope_sizes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The size (row, column) of the terms in each derivative, which is not 0 where they cancel."""
    structure, size = family.structure, len(family.present)
    if family.cycles:
        return np.abs(residuals_at(family, unknowns[None]).blocks[0]).max(axis=0) + np.eye(size)
    states, parameters = family.unpack(unknowns[None])
    found = structure.values(structure.jacobian_sizes, states, parameters).reshape(size, size)
    heads = np.abs(np.where(family.signs != 0, states[0, 0], 1))
    return found * heads / heads[:, None]


def _require_no_underflow(family: Family, states: np.ndarray) -> None:
    if not family.has_signs:
        return
    if np.count_nonzero(gone := family.signs * states < family.floors):
        k = gone.any(axis=(0, 1)).argmax()
        raise LostError(f"{family.system.variables[k]} underflows or changes its sign")
