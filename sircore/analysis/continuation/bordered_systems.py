"""The corrector's linear algebra, compiled: in NumPy, calls on such small arrays cost far more.

Nothing here lets LLVM reorder or fuse arithmetic, so every processor gives the same bits. A
`closing` of 1 means that the last state leads to the first, -1 that it leads to its negative, and 0
that there is only an equilibrium. Results are written into arrays of zeros that the caller gives.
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
    scales: np.ndarray,
    kept: np.ndarray,
    signs: np.ndarray,
    closing: int,
    lengths: np.ndarray,
    units: np.ndarray,
    table: np.ndarray,
    finite: np.ndarray,
) -> None:
    """Write the states' equations into the first rows: their Jacobian, and then their residuals.

    The `gaps` (run, state, variable) after the first are those with each shared unknown moved by
    its one of `lengths`. The `blocks` are put into the units `scales`, and the flag says whether
    both were `finite`. An equilibrium's equations are each divided by their largest slope.
    """
    runs, count, variables = gaps.shape
    size, width, finite[0] = len(kept), len(units), True
    for run in range(runs):
        for state in range(count):
            for i in range(variables):
                finite[0] &= math.isfinite(gaps[run, state, i])
                for j in range(variables):
                    finite[0] &= math.isfinite(blocks[run, state, i, j])
                    blocks[run, state, i, j] = blocks[run, state, i, j] * scales[j] / scales[i]
    _multiple_shooting_matrix(blocks[0], kept, closing, table)
    for row in range(count * size):
        state, i = row // size, kept[row % size]
        if signs[i] and not closing:  # the equation is the rate per head
            table[row, row] -= gaps[0, state, i]
        table[row, width] = gaps[0, state, i] / scales[i]
        for k in range(count * size):
            table[row, k] *= math.sqrt(count)
        for k in range(count * size, width):
            shared = k - count * size
            moved = gaps[1 + shared, state, i] / scales[i] - table[row, width]
            table[row, k] = moved / lengths[shared] * units[k]
        if not closing:
            steepest = TINY
            for k in range(width):
                steepest = _larger(steepest, abs(table[row, k]))
            for k in range(width + 1):
                table[row, k] /= steepest


@SharedLoop
def find_null_vectors(
    blocks: np.ndarray, every: np.ndarray, closing: int, borders: np.ndarray, found: np.ndarray
) -> None:
    """Solve with the matrix of multiple shooting of `every` variable, and a row and column more.

    The rows of `found` become the right and the left null vector, each followed by the test
    function and by the determinant's sign.
    """
    size = borders.shape[1]
    tables = np.zeros((2, size + 1, size + 2))
    _multiple_shooting_matrix(blocks, every, closing, tables[0])
    for k in range(size):
        tables[0, size, k], tables[0, k, size] = borders[0, k], borders[1, k]
    for i in range(size + 1):
        for j in range(size + 1):
            tables[1, i, j] = tables[0, j, i]
    for side in range(2):
        tables[side, size, size + 1] = 1
        _solve(tables[side], found[side])


@SharedLoop
def solve_across(table: np.ndarray, normal: np.ndarray, along: bool, found: np.ndarray) -> None:
    """Solve with the Jacobian in `table` and the last row `normal`; `found` ends with their sign.

    The solution is Newton's step within the plane or, with `along`, a tangent that crosses it.
    """
    size = len(normal)
    whole, closed = np.zeros((size, size + 1)), not along
    for i in range(size - 1):
        for j in range(size if along else size + 1):
            whole[i, j] = table[i, j]
        closed &= table[i, size] == 0
    for j in range(size):
        whole[size - 1, j] = normal[j]
    whole[size - 1, size] = along
    _solve(whole, found)
    for k in range(size if closed else 0):  # even a singular matrix leaves no step to take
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
    """Write the derivative of all residuals by all states, for the `kept` variables."""
    count, size = len(blocks), len(kept)
    for state in range(count):
        first, following = state * size, (state + 1) % count * size
        for i in range(size):
            for j in range(size):
                matrix[first + i, first + j] = blocks[state, kept[i], kept[j]]
            matrix[first + i, following + i] -= 1 if state + 1 < count else closing


@inner
def _solve(table: np.ndarray, found: np.ndarray) -> None:
    """Solve for the last column, and add the determinant's sign, which cannot underflow."""
    eliminate_table(table, found)
    size, sign = len(table), 1.0
    for k in range(size):
        sign *= math.copysign(1.0, found[k])
        found[k] = table[k, size]
    found[size] = sign


@inner
def _larger(first: float, second: float) -> float:
    """Unlike `max`, NaN if either is."""
    return second if second > first or math.isnan(second) else first
