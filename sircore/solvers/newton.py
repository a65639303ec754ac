"""Newton's method, with no test that depends on the unit of an unknown or of an equation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.precision import NEAR_UNDERFLOW, ROUNDING
from sircore.solvers.scaling import relative
from sircore.systems.angles import on_circle

# A double root gains one bit in each step, so this leaves room for all 53 and a way to get there.
_MAX_ITERATIONS = 100
# An unknown that falls to this share of its largest size, half of its digits, may be tending to 0.
_FADED = 1e-7
# It still is if its step is above this share of it. A root of order k takes steps of 1 / k.
_FALLING = 1e-3
# Tikhonov's term for a singular matrix scaled to 1: above the rounding of the normal equations.
_REGULARISATION = 1e-12


class Linearised(NamedTuple):
    """Equations at one point for each cell: their residuals and their Jacobian."""

    residuals: np.ndarray  # (cell, equation)
    sizes: np.ndarray  # of the terms in each residual
    matrices: np.ndarray  # (cell, equation, unknown)

    def solved(self) -> np.ndarray:
        small = (np.abs(self.residuals) <= ROUNDING * self.sizes) & np.isfinite(self.sizes)
        return (small | (self.residuals == 0)).all(axis=1)


Linearise = Callable[[np.ndarray, np.ndarray], Linearised]


def newton(
    linearise: Linearise, guesses: np.ndarray, turns: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Find a root (cell, unknown) from each guess; also says which were found.

    `linearise(points, rows)` is given points for those rows of the guesses. A root is polished
    until its steps stop shrinking, as a double root converges only slowly. Unknowns that have a
    full turn are kept within half of it from 0.
    """
    guesses = on_circle(guesses, turns)
    points, roots, rows = guesses.copy(), guesses.copy(), np.arange(len(guesses))
    found, steps = np.zeros(len(points), bool), np.full_like(points, np.inf)
    largest = np.maximum(np.abs(guesses), turns)
    for _ in range(_MAX_ITERATIONS):
        at = linearise(points[rows], rows)
        solved = at.solved()
        largest[rows] = np.maximum(largest[rows], np.abs(points[rows]))
        step = solve_in_units(at.matrices, at.residuals, largest[rows], at.sizes)
        length, before = (relative(x, largest[rows]) for x in (step, steps[rows]))
        polished = found[rows] & ~(solved & (length < before))
        kept = rows[solved | ~found[rows]]
        roots[kept], found[rows[solved]] = points[kept], True
        moving = ~polished & np.isfinite(step).all(axis=1) & step.any(axis=1)
        rows = rows[moving]
        steps[rows] = step[moving]
        points[rows] = on_circle(_stepped(points[rows], steps[rows]), turns[rows])
        if not len(rows):
            break
    faded = (roots != 0) & ((np.abs(roots) <= _FADED * largest) | (guesses == 0))
    falling = np.abs(roots) <= np.abs(steps) / _FALLING + NEAR_UNDERFLOW
    _try_zeros(linearise, roots, found, faded, falling)
    return roots, found


def _stepped(points: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The points less the steps, and exactly 0 where a step leaves only its own rounding."""
    left = points - steps
    return np.where(np.abs(left) <= ROUNDING * np.abs(points), 0, left)


def _try_zeros(
    linearise: Linearise,
    roots: np.ndarray,
    found: np.ndarray,
    faded: np.ndarray,
    falling: np.ndarray,
) -> None:
    """Put unknowns that tend to 0 there, as their terms fade with them and never cancel."""

    def attempt(chosen: np.ndarray) -> None:
        rows = np.flatnonzero(chosen.any(axis=1))
        if not len(rows):
            return
        zeroed, halfway = (np.where(chosen[rows], x * roots[rows], roots[rows]) for x in (0, 0.5))
        # A small root is distinct from a root at 0 if there is none halfway between them.
        same = ~found[rows] | linearise(halfway, rows).solved()
        good = same & linearise(zeroed, rows).solved()
        roots[rows[good]], found[rows[good]] = zeroed[good] + 0.0, True

    attempt(faded & falling)
    for together in (True, *np.eye(roots.shape[1], dtype=bool)):
        attempt(faded & together & found[:, None] & (roots != 0))


def solve_in_units(
    matrices: np.ndarray, sides: np.ndarray, units: np.ndarray, sizes: np.ndarray
) -> np.ndarray:
    """The x with matrix @ x = side, or for a singular matrix the shortest that comes nearest.

    Pivots and lengths are judged in the `units` of the unknowns. An unknown whose unit is 0 takes
    the least change that matters to an equation, whose terms have the given `sizes`.
    """
    significant = sizes[:, :, None] / np.abs(matrices)
    least = np.where(significant > 0, significant, np.inf).min(axis=1)
    columns = np.frexp(np.where(units > 0, units, np.where(least < np.inf, least, 1)))[1]
    matrices = np.ldexp(matrices, columns[:, None, :])
    rows = np.frexp(np.abs(matrices).max(axis=2))[1]
    matrices, sides = np.ldexp(matrices, -rows[:, :, None]), np.ldexp(sides, -rows)
    solutions = portable.solve(matrices, sides)
    singular = np.isfinite(matrices).all(axis=(1, 2)) & np.isnan(solutions).any(axis=1)
    if singular.any():
        transposed = matrices[singular].swapaxes(1, 2)
        ridge = _REGULARISATION * np.eye(len(sides.T))
        normal = portable.matmul(transposed, matrices[singular]) + ridge
        projected = portable.matmul(transposed, sides[singular, :, None])[..., 0]
        solutions[singular] = portable.solve(normal, projected)
    solutions[(sides == 0).all(axis=1)] = 0
    return np.ldexp(solutions, columns)
