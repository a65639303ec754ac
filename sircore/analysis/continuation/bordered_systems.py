"""The corrector's linear algebra, compiled: in NumPy, calls on such small arrays cost far more.

Nothing here lets LLVM reorder or fuse arithmetic, so every processor gives the same bits. A
`closing` of 1 means that the last state leads to the first, -1 that it leads to its negative, and 0
that there is only an equilibrium.
"""

import math

import numpy as np

from sircore.core.precision import ROUNDING, TINY
from sircore.jit.shared_loops import SharedLoop, inner
from sircore.portable.dense_loops import eliminate_table


@SharedLoop
def fill_system(
    gaps: np.ndarray,
    blocks: np.ndarray,
    kept: np.ndarray,
    closing: int,
    lengths: np.ndarray,
    units: np.ndarray,
    table: np.ndarray,
) -> None:
    """Write the states' equations into the first rows of zeros: the Jacobian, then the residual.

    The `gaps` (run, state, variable) after the first are those with each shared unknown moved by
    its one of `lengths`. An equilibrium's equations are each divided by their largest slope.
    """
    count, size = len(blocks), len(kept)
    own = count * size
    _multiple_shooting_matrix(blocks, kept, closing, table)
    for row in range(own):
        state, variable = row // size, kept[row % size]
        gap, largest = gaps[0, state, variable], TINY
        for k in range(len(units)):
            if k < own:
                table[row, k] *= math.sqrt(count)
            else:
                moved = gaps[1 + k - own, state, variable] - gap
                table[row, k] = moved / lengths[k - own] * units[k]
            largest = _larger(largest, abs(table[row, k]))
        table[row, len(units)] = gap
        for k in range(0 if closing else len(units) + 1):
            table[row, k] /= largest


@SharedLoop
def find_null_vectors(
    blocks: np.ndarray, kept: np.ndarray, closing: int, borders: np.ndarray, found: np.ndarray
) -> None:
    """Solve with the matrix of multiple shooting, bordered by a row and a column.

    The rows of `found` become the right and the left null vector, each followed by the test
    function and by the determinant's sign.
    """
    size = borders.shape[1]
    tables, pivots = np.zeros((2, size + 1, size + 2)), np.empty(size + 1)
    _multiple_shooting_matrix(blocks, kept, closing, tables[0])
    for k in range(size):
        tables[0, size, k], tables[0, k, size] = borders[0, k], borders[1, k]
    for i in range(size + 1):
        for j in range(size + 1):
            tables[1, i, j] = tables[0, j, i]
    for side in range(2):
        tables[side, size, size + 1] = 1
        found[side, size + 1] = _solve(tables[side], pivots, found[side])


@SharedLoop
def solve_across(table: np.ndarray, normal: np.ndarray, along: bool, found: np.ndarray) -> None:
    """Solve with the Jacobian in `table` and the last row `normal`; `found` ends with their sign.

    The solution is Newton's step within the plane or, with `along`, a tangent that crosses it.
    """
    size = len(normal)
    whole, pivots, solved = np.zeros((size, size + 1)), np.empty(size), not along
    for i in range(size - 1):
        for j in range(size + (not along)):
            whole[i, j] = table[i, j]
        solved &= table[i, size] == 0
    for j in range(size):
        whole[size - 1, j] = normal[j]
    whole[size - 1, size] = along
    found[size] = _solve(whole, pivots, found)
    for k in range(size if solved else 0):  # even a singular matrix leaves no step to take
        found[k] = 0


@SharedLoop
def take_step(
    unknowns: np.ndarray,
    step: np.ndarray,
    units: np.ndarray,
    table: np.ndarray,
    digits: float,
    moved: np.ndarray,
) -> None:
    """Put the unknowns less the step into `moved`, followed by three measures of convergence.

    They are the most by which the step exceeds the rounding of a value, the same for the share
    `digits` of a value, and the largest residual.
    """
    size = len(unknowns)
    beyond_rounding, beyond_digits, residual = -math.inf, -math.inf, 0.0
    for k in range(size):
        moved[k] = unknowns[k] - step[k] * units[k]
        length, value = abs(step[k]), abs(unknowns[k])
        beyond_rounding = _larger(beyond_rounding, length - ROUNDING * value / units[k])
        beyond_digits = _larger(beyond_digits, length - digits * value / units[k])
    for row in range(len(table)):
        residual = _larger(residual, abs(table[row, size]))
    moved[size], moved[size + 1], moved[size + 2] = beyond_rounding, beyond_digits, residual


@inner
def _multiple_shooting_matrix(
    blocks: np.ndarray, kept: np.ndarray, closing: int, matrix: np.ndarray
) -> None:
    """Write the derivative of all residuals by all states into zeros, for the `kept` variables."""
    count, size = len(blocks), len(kept)
    for state in range(count):
        first, following = state * size, (state + 1) % count * size
        for i in range(size):
            for j in range(size):
                matrix[first + i, first + j] = blocks[state, kept[i], kept[j]]
            matrix[first + i, following + i] -= 1 if state + 1 < count else closing


@inner
def _solve(table: np.ndarray, pivots: np.ndarray, solution: np.ndarray) -> float:
    """Solve for the last column, and give the determinant's sign, which cannot underflow."""
    eliminate_table(table, pivots)
    sign = 1.0
    for k in range(len(table)):
        solution[k] = table[k, len(table)]
        sign *= math.copysign(1.0, pivots[k])
    return sign


@inner
def _larger(first: float, second: float) -> float:
    """Unlike `max`, NaN if either is."""
    return second if second > first or math.isnan(second) else first
