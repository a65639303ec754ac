"""One move of Newton's method for the point and the period of a cycle."""

import functools

import numpy as np
import sympy

from sircore import portable
from sircore.integrate.stepper import Cells
from sircore.solvers.sections import Surface, values_at
from sircore.systems import System

# Directions that change the gap by less than this are left alone, as along a family of cycles.
_DAMPING = 1e-9


def newton_move(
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
