"""Close an orbit of an autonomous flow by Newton's method, with its period among the unknowns.

The orbit takes a whole number of equal steps, which change their length with the period. A negative
period runs the flow backwards.
"""

import functools
from typing import NamedTuple

import numpy as np
import sympy

from sircore import portable
from sircore.analysis.newton import relative
from sircore.analysis.sections.surfaces import Surface, values_at
from sircore.analysis.shooting import Stretch, gap_and_slope, transition, units_of, variable_sizes
from sircore.compiler.clock import Clock
from sircore.compiler.stepper import Cells
from sircore.systems import System

_ATTEMPTS, _MOST_HALVINGS = 40, 6
# The period stays within this factor of its guess, and one step changes it by at most this share.
_PERIOD_RANGE, _PERIOD_STEP = 4, 0.3
_LOG_STEP = 8
# Of a step: the slack that keeps the count of steps from changing to and fro.
_SLACK = 1e-3
_REMEMBERED = 1e-6
_ROUNDING = 1e-13
# An orbit is shrinking to an equilibrium once its motion is this share of its size, or of the
# motion of its guess.
_AT_REST, _COLLAPSED = 1e-7, 1e-3
# Directions that change the gap by less than this are left alone, as along a family of cycles.
_DAMPING = 1e-9


class Cycles(NamedTuple):
    points: np.ndarray  # (cell, variable)
    periods: np.ndarray
    steps: np.ndarray

    @property
    def stretch(self) -> Stretch:
        return Stretch(Clock(self.periods / self.steps), 0, self.steps)

    def of_cells(self, chosen: np.ndarray) -> "Cycles":
        return Cycles(*(part[chosen] for part in self))


def close(
    surface: Surface, guesses: Cells, periods: np.ndarray, logged: np.ndarray, tolerance: float
) -> tuple[Cycles, np.ndarray]:
    """The cycles through the surface, and which were found. A step that does not help is halved."""
    system, (total, size) = surface.system, guesses.starts.shape
    best = Cycles(
        guesses.starts.copy(), periods.copy(), np.ceil(np.abs(periods) / system.dt).astype(np.int64)
    )
    turns = system.circumferences(guesses.parameters)
    natural = np.where(logged, 1, turns)
    moves, rulers = np.zeros((total, size + 1)), np.zeros((total, size))
    misses, first_motion = np.full(total, np.inf), np.zeros(total)
    found, halvings, live = np.zeros(total, bool), np.zeros(total, int), np.arange(total)
    for attempt in range(_ATTEMPTS):
        if not live.size or guesses.halt[0]:
            break
        trial = _moved(best.of_cells(live), moves[live], logged, system.dt)
        cells = Cells(trial.points, guesses.parameters[live], guesses.halt)
        run = transition(system, cells, trial.stretch, system.positions(None))
        gap, slope = gap_and_slope(trial.points, run, logged, turns[live])
        # How far the end moves if the period grows by its own length.
        motion = values_at(system, system.equations, run.images, cells.parameters)
        motion = motion * trial.periods[:, None] / np.where(logged, run.images, 1)
        forwards = trial._replace(periods=np.abs(trial.periods)).stretch
        sizes = np.maximum(variable_sizes(system, cells, forwards), np.abs(motion) / (2 * np.pi))
        sizes = np.maximum(sizes, _REMEMBERED * np.abs(guesses.starts[live]))
        sizes = np.where(natural[live] > 0, natural[live], sizes)
        unit = np.where(natural[live] > 0, natural[live], units_of(sizes, slope))
        move, off = _newton_step(
            surface, cells, guesses.starts[live], gap, slope, motion, unit, logged
        )
        if attempt == 0:
            rulers[live] = np.maximum(unit, np.abs(gap))
            first_motion[live] = relative(motion, rulers[live])

        # Near an equilibrium any gap is small, so it is compared with the orbit's motion too.
        moving = relative(motion, sizes)
        allowed = np.maximum(tolerance * np.minimum(moving, 1), _ROUNDING)
        miss = np.maximum(relative(gap, unit), off)
        arrived = np.maximum(relative(move[:, :-1], sizes), np.abs(move[:, -1])) <= allowed
        closed = (miss <= allowed) | (
            arrived & (miss <= np.sqrt(tolerance) * np.minimum(moving, 1))
        )
        left = relative(motion, rulers[live])
        resting = (moving < _AT_REST) | (left < _COLLAPSED * first_motion[live])
        measured = np.maximum(relative(gap, rulers[live]), off)
        better = (
            closed | (measured < misses[live]) | ((trial.steps != best.steps[live]) & (miss < 1e-3))
        )

        moves[live] /= 2
        halvings[live] = np.where(better, 0, halvings[live] + 1)
        reach = np.maximum(
            np.abs(move[:, -1]) / _PERIOD_STEP, relative(move[:, :-1] * logged, _LOG_STEP)
        )
        move /= np.maximum(reach, 1)[:, None]
        for kept, new in (*zip(best, trial, strict=True), (moves, move), (misses, measured)):
            kept[live[better]] = new[better]
        found[live] = closed & ~resting
        ratio = best.periods[live] / periods[live]
        hopeless = (ratio > _PERIOD_RANGE) | (ratio < 1 / _PERIOD_RANGE) | (resting & better)
        hopeless |= (halvings[live] > _MOST_HALVINGS) | ~np.isfinite(
            moves[live].sum(axis=1) + misses[live]
        )
        live = live[~closed & ~hopeless]
    return best, found


def _moved(cycles: Cycles, moves: np.ndarray, logged: np.ndarray, dt: float) -> Cycles:
    """The last column of `moves` is a share of the period."""
    change, periods = moves[:, :-1], cycles.periods * (1 + moves[:, -1])
    points = np.where(logged, cycles.points * portable.exp(change), cycles.points + change)
    exact = np.abs(periods) / dt
    fits = np.abs(exact + 0.5 - cycles.steps) <= 0.5 + _SLACK
    return Cycles(points, periods, np.where(fits, cycles.steps, np.ceil(exact)).astype(np.int64))


def _newton_step(
    surface: Surface,
    cells: Cells,
    guesses: np.ndarray,
    gap: np.ndarray,
    slope: np.ndarray,
    motion: np.ndarray,
    unit: np.ndarray,
    logged: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The move that closes the gap and keeps to the surface, and how far off that the point is.

    It also keeps any total that the flow conserves, since each value of that has its own cycle.
    """
    system, points, (total, size) = surface.system, cells.starts, gap.shape
    at_point = values_at(system, (surface.offset, *surface.gradient), points, cells.parameters)
    totals = _conserved_totals(system)
    normals = np.concatenate([at_point[:, None, 1:], np.tile(totals, (total, 1, 1))], axis=1)
    drifts = (totals * (points - guesses)[:, None]).sum(axis=2)
    heights = np.column_stack([at_point[:, 0], drifts])

    # Everything is measured in its unit. A variable that has none stays where it is.
    across = np.where(unit > 0, unit, np.inf)
    normals = normals * (np.where(logged, points, 1) * unit)[:, None]
    lengths = np.abs(normals).max(axis=2)
    lengths[lengths == 0] = 1
    matrix = np.zeros((total, size + normals.shape[1], size + 1))
    matrix[:, :size, :size] = (np.eye(size) - slope) * unit[:, None] / across[:, :, None]
    matrix[:, :size, size] = -motion / across
    matrix[:, size:, :size] = normals / lengths[..., None]
    move = _least_squares(matrix, np.column_stack([gap / across, -heights / lengths]))
    move[:, :size] *= unit
    return move, np.abs(heights / lengths).max(axis=1)


def _least_squares(matrix: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Damped, and by the augmented system, which does not square the matrix's condition."""
    total, rows, columns = matrix.shape
    whole = np.tile(np.diag([_DAMPING] * rows + [-_DAMPING] * columns), (total, 1, 1))
    whole[:, :rows, rows:], whole[:, rows:, :rows] = matrix, matrix.swapaxes(1, 2)
    return portable.solve(whole, np.pad(side, ((0, 0), (0, columns))))[:, rows:]


@functools.lru_cache(maxsize=64)
def _conserved_totals(system: System) -> np.ndarray:
    """The weights (total, variable) of each sum, such as S + I + R, whose rates cancel."""
    rates = [sympy.expand(rate).as_coefficients_dict() for rate in system.equations]
    terms = sympy.ordered({term for rate in rates for term in rate})
    table = [
        [sympy.Rational(f"{float(rate.get(term, 0)):.14g}") for rate in rates] for term in terms
    ]
    weights = [list(vector) for vector in sympy.Matrix(table).nullspace()]
    return np.array(weights, float).reshape(-1, len(rates))
