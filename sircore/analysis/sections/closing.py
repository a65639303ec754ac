"""Close an orbit of an autonomous flow by Newton's method, with its period among the unknowns.

The orbit takes a whole number of equal steps, which change their length with the period. A negative
period runs the flow backwards.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.integrate.clock import Clock
from sircore.integrate.stepper import Cells
from sircore.solvers.newton import relative
from sircore.solvers.phase_condition import newton_move
from sircore.solvers.sections import Surface, values_at
from sircore.solvers.shooting import Stretch, gap_and_slope, transition, units_of, variable_sizes

_ATTEMPTS, _MOST_HALVINGS = 40, 6
# The period stays within this factor of its guess, and one step changes it by at most this share.
_PERIOD_RANGE, _PERIOD_STEP = 4, 0.3
_LOG_STEP = 8
# Of a step: the slack that keeps the count of steps from changing to and fro.
_SLACK = 1e-3
_REMEMBERED = 1e-6
_ROUNDING = 1e-13
_NEARLY = 1e-3
# An orbit is shrinking to an equilibrium once its motion is this share of its size, or of the
# motion of its guess.
_AT_REST, _COLLAPSED = 1e-7, 1e-3


class Cycles(NamedTuple):
    points: np.ndarray  # (cell, variable)
    periods: np.ndarray
    steps: np.ndarray

    @property
    def stretch(self) -> Stretch:
        return Stretch(Clock(self.periods / self.steps), 0, self.steps)

    def of_cells(self, chosen: np.ndarray) -> "Cycles":
        return Cycles(*(part[chosen] for part in self))


class _Trial(NamedTuple):
    """One run round a guess. Variables that are logged are measured by their logarithms."""

    gap: np.ndarray  # (cell, variable)
    motion: np.ndarray  # how far the end would move in a period, at its present rate
    unit: np.ndarray
    move: np.ndarray  # Newton's; its last column is a share of the period
    off_surface: np.ndarray  # (cell,)
    closes: np.ndarray
    rests: np.ndarray


def close(
    surface: Surface, guesses: Cells, periods: np.ndarray, logged: np.ndarray, tolerance: float
) -> tuple[Cycles, np.ndarray]:
    """The cycles through the surface, and which were found. A move that does not help is halved."""
    dt, (total, size) = surface.system.dt, guesses.starts.shape
    steps = np.ceil(np.abs(periods) / dt).astype(np.int64)
    best = Cycles(guesses.starts.copy(), periods.copy(), steps)
    moves, misses = np.zeros((total, size + 1)), np.full(total, np.inf)
    found, halvings, live = np.zeros(total, bool), np.zeros(total, int), np.arange(total)
    for attempt in range(_ATTEMPTS):
        if not live.size or guesses.halt[0]:
            break
        cycles = _moved(best.of_cells(live), moves[live], logged, dt)
        cells = Cells(guesses.starts[live], guesses.parameters[live], guesses.halt)
        trial = _try(surface, cells, cycles, logged, tolerance)
        if attempt == 0:  # all attempts are compared on one ruler
            rulers = np.maximum(trial.unit, np.abs(trial.gap))
            first_motion, motions = (relative(trial.motion, rulers) for _ in range(2))
        miss = np.maximum(relative(trial.gap, rulers[live]), trial.off_surface)
        motion = relative(trial.motion, rulers[live])
        better = trial.closes | (miss < misses[live])
        better |= (cycles.steps != best.steps[live]) & (miss < _NEARLY)
        # On the way to an equilibrium the gap shrinks too, but so does the whole orbit.
        rests = better & (trial.rests | (motion < _COLLAPSED * first_motion[live]))
        found[live] = trial.closes & ~rests & (motion > (1 - _NEARLY) * motions[live])

        moves[live] /= 2
        halvings[live] = np.where(better, 0, halvings[live] + 1)
        updates = ((moves, _limited(trial.move, logged)), (misses, miss), (motions, motion))
        for kept, new in (*zip(best, cycles, strict=True), *updates):
            kept[live[better]] = new[better]
        ratio = best.periods[live] / periods[live]
        hopeful = (ratio > 1 / _PERIOD_RANGE) & (ratio < _PERIOD_RANGE) & ~rests
        hopeful &= (halvings[live] <= _MOST_HALVINGS) & np.isfinite(moves[live]).all(axis=1)
        live = live[~found[live] & hopeful & np.isfinite(misses[live])]
    return best, found


def _try(
    surface: Surface, guesses: Cells, cycles: Cycles, logged: np.ndarray, tolerance: float
) -> _Trial:
    system, cells = surface.system, replace(guesses, starts=cycles.points)
    turns = system.circumferences(cells.parameters)
    run = transition(system, cells, cycles.stretch, system.positions(None))
    gap, slope = gap_and_slope(cycles.points, run, logged, turns)
    rates = values_at(system, system.equations, run.images, cells.parameters)
    motion = rates * cycles.periods[:, None] / np.where(logged, run.images, 1)

    forwards = cycles._replace(periods=np.abs(cycles.periods)).stretch
    sizes = np.maximum(variable_sizes(system, cells, forwards), np.abs(motion) / (2 * np.pi))
    sizes = np.maximum(sizes, _REMEMBERED * np.abs(guesses.starts))
    natural = np.where(logged, 1, turns)
    sizes = np.where(natural > 0, natural, sizes)
    unit = np.where(natural > 0, natural, units_of(sizes, slope))
    move, off = newton_move(surface, cells, guesses.starts, gap, slope, motion, unit, logged)

    # Near an equilibrium any gap is small, so it is compared with the orbit's motion too.
    moving = np.minimum(relative(motion, sizes), 1)
    allowed = np.maximum(tolerance * moving, _ROUNDING)
    miss = np.maximum(relative(gap, unit), off)
    # A very unstable orbit cannot close, but Newton's move falls.
    arrived = np.maximum(relative(move[:, :-1], sizes), np.abs(move[:, -1])) <= allowed
    closes = (miss <= allowed) | (arrived & (miss <= np.sqrt(tolerance) * moving))
    return _Trial(gap, motion, unit, move, off, closes, rests=moving < _AT_REST)


def _limited(moves: np.ndarray, logged: np.ndarray) -> np.ndarray:
    in_logs = np.abs(moves[:, :-1] * logged).max(axis=1) / _LOG_STEP
    excess = np.maximum(np.abs(moves[:, -1]) / _PERIOD_STEP, in_logs)
    return moves / np.maximum(excess, 1)[:, None]


def _moved(cycles: Cycles, moves: np.ndarray, logged: np.ndarray, dt: float) -> Cycles:
    """The last column of `moves` is a share of the period."""
    change, periods = moves[:, :-1], cycles.periods * (1 + moves[:, -1])
    points = np.where(logged, cycles.points * portable.exp(change), cycles.points + change)
    exact = np.abs(periods) / dt
    fits = np.abs(exact + 0.5 - cycles.steps) <= 0.5 + _SLACK
    return Cycles(points, periods, np.where(fits, cycles.steps, np.ceil(exact)).astype(np.int64))
