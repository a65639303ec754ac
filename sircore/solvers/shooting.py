"""Newton shooting for periodic orbits, of known period or with a phase condition.

See Parker and Chua, Practical Numerical Algorithms for Chaotic Systems (1989), Ch. 5.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.precision import ROUNDING
from sircore.core.status import Status, first_failure
from sircore.integrate import Ensemble
from sircore.solvers.monodromy import FlowMap, flow_map
from sircore.solvers.newton import solve_in_units
from sircore.solvers.phase_condition import AT_REST, PhaseCondition, with_periods
from sircore.solvers.scaling import relative, shooting_scales
from sircore.solvers.sections import Surface
from sircore.systems.angles import on_circle

# Iterations, halved steps included. A multiplier near 1 makes the convergence only linear.
_MAX_ITERATIONS = 60
# A variable keeps this share of its first size, so that one which tends to 0 can converge.
_LEAST_SIZE = 1e-6
# The map is as good as linear once the residual, or the change in its derivative, is this small.
_NEARLY_LINEAR = 1e-4
# One step more moves the residual by RK4's error. Below this, a rise is put down to that.
_STEP_ERROR = 1e-3
# Of a turn: the most by which an angle is moved to the beginning of its range.
_MAX_ANGLE_ERROR = 1e-7


class _Iterate(NamedTuple):
    """One run round a trial orbit. The arrays (cell, variable + 1) end with the phase condition."""

    residual: np.ndarray  # its last column is the distance from the section
    step: np.ndarray  # Newton's; its last column is a share of the period
    units: np.ndarray  # of the residual
    motion: np.ndarray  # how far the end would move in one period, if the period is sought
    trace: np.ndarray  # of the monodromy matrix
    converged: np.ndarray
    status: np.ndarray


def shoot(
    guess: Ensemble, *, logged: np.ndarray, tolerance: float, section: Surface | None = None
) -> Ensemble:
    """The periodic orbits near a guess, whose period is its `interval`. Failed cells hold NaN.

    With a `section`, the flow is autonomous and the period is sought too. Variables that are
    `logged` are solved for by their logarithms. A step that does not lower the residual is halved.
    """
    phase = PhaseCondition(section, guess, logged) if section else None
    count, size = guess.states.shape
    best = guess.moved_to(guess.angle_ranges.wrapped(guess.states))
    least, traces = _LEAST_SIZE * np.abs(best.states), np.full(count, np.nan)
    steps, residuals, weights = np.zeros((3, count, size + 1))
    status, live = np.full(count, Status.NOT_CONVERGED, np.int8), np.arange(count)
    for iteration in range(_MAX_ITERATIONS):
        if len(live) == 0 or guess.halted:
            break
        before = best[live]
        trial = _stepped(before, steps[live, :-1], logged)
        if phase:
            trial = with_periods(trial, trial.interval_time * (1 + steps[live, -1]))
        at = _iterate(
            trial,
            phase,
            logged=logged,
            tolerance=tolerance,
            least=least[live],
            trace=traces[live],
        )
        if iteration == 0:
            status = first_failure(at.status, status)
        # Residuals are compared in one norm, which is set when a variable first has a size.
        norm = np.where(weights[live] > 0, weights[live], np.maximum(at.units, np.abs(at.residual)))
        miss = relative(at.residual, norm)
        accepted = at.converged | (iteration == 0) | (miss < relative(residuals[live], norm))
        accepted |= (trial.interval != before.interval) & (miss < _STEP_ERROR)
        steps[live], traces[live] = steps[live] / 2, at.trace
        for kept, new in ((steps, at.step), (residuals, at.residual), (weights, norm)):
            kept[live[accepted]] = new[accepted]
        best = best.updated(live[accepted], trial[accepted])
        found, hopeful = at.converged, np.isfinite(residuals[live] + steps[live]).all(axis=1)
        if phase:
            steady, promising = phase.review(live, best[live], relative(at.motion, norm), accepted)
            found, hopeful = found & steady, hopeful & promising
        status[live[found]] = Status.OK
        live = live[~found & hopeful]
    # An angle that is short of a full turn by no more than its own error is given as the beginning.
    error = np.fmin(2 * np.abs(steps[:, :-1]) / best.turns, _MAX_ANGLE_ERROR)
    states = best.angle_ranges.wrapped(np.where(status[:, None], np.nan, best.states), error=error)
    return replace(best, states=states, status=status)


def _residual(
    starts: np.ndarray, run: FlowMap, *, logged: np.ndarray, turns: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How far the orbits fail to close, and their monodromy; in logarithms where asked."""
    residual = np.where(
        logged, portable.log(run.images / starts), on_circle(run.images - starts, turns)
    )
    before, after = np.where(logged, starts, 1), np.where(logged, run.images, 1)
    return residual, run.derivative.multiplied_out() * (before[:, None, :] / after[:, :, None])


def without_variables(monodromy: np.ndarray, absent: np.ndarray) -> np.ndarray:
    """The matrices with zeros for absent variables, whose fast growth would swamp the rest."""
    return np.where(absent[:, :, None] | absent[:, None, :], 0, monodromy)


def _stepped(orbits: Ensemble, steps: np.ndarray, logged: np.ndarray) -> Ensemble:
    moved = np.where(logged, orbits.states * portable.exp(steps), orbits.states + steps)
    return orbits.moved_to(orbits.angle_ranges.wrapped(moved))


def _iterate(
    trial: Ensemble,
    phase: PhaseCondition | None,
    *,
    logged: np.ndarray,
    tolerance: float,
    least: np.ndarray,
    trace: np.ndarray,
) -> _Iterate:
    """Newton's step at a trial orbit, and whether it has converged. `trace` is the one before."""
    run, starts = flow_map(trial), trial.states
    residual, monodromy = _residual(starts, run, logged=logged, turns=trial.turns)
    monodromy = without_variables(monodromy, (starts == 0) & (run.images == 0))
    motion = phase.motion(trial, run.images) if phase else np.zeros_like(starts)
    least = np.maximum(least, np.abs(motion) / math.tau)
    sizes, units = shooting_scales(trial, monodromy, logged=logged, least=least)
    matrix = np.eye(len(logged)) - monodromy
    if phase:
        step, offset = phase.newton_step(trial, matrix, residual, motion=motion, units=units)
        # Near an equilibrium any residual is small, so it is compared with the orbit's motion too.
        amplitude = np.minimum(relative(motion, sizes), 1)
        allowed = np.where(amplitude < AT_REST, np.nan, np.maximum(tolerance * amplitude, ROUNDING))
    else:
        step = _extended(solve_in_units(matrix, residual, units, units), 0)
        offset, amplitude = np.zeros(len(trial)), np.ones(len(trial))
        allowed = np.full(len(trial), tolerance)
    change = step[:, :-1]
    left = residual - change + (monodromy * change[:, None, :]).sum(axis=2) + motion * step[:, -1:]
    # At a multiplier of 1, a short step may close none of the residual.
    closes = relative(left, units) <= relative(residual, units) / 2
    residual, units = _extended(residual, offset), _extended(units, 1)
    miss, new_trace = relative(residual, units), monodromy.trace(axis1=1, axis2=2)
    # A very unstable orbit cannot close, but its step falls. So does that of an orbit that
    # explodes, whose derivative differs from one iteration to the next.
    linear = (miss <= _NEARLY_LINEAR * amplitude) | (
        np.abs(new_trace / trace - 1) <= _NEARLY_LINEAR
    )
    converged = (miss <= allowed) | (
        (relative(step, _extended(sizes, 1)) <= allowed) & closes & linear
    )
    return _Iterate(residual, step, units, _extended(motion, 0), new_trace, converged, run.status)


def _extended(table: np.ndarray, last: np.ndarray | float) -> np.ndarray:
    return np.column_stack([table, np.broadcast_to(last, len(table))])
