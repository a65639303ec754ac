"""Compiled checks that flag a cell whose numbers can no longer be trusted."""

import math
from typing import Any

import numba
import numpy as np

from sircore.jit.shared_loops import SharedLoop, inner

# RK4 is stable for every decaying mode with |dt * eigenvalue| below this.
_SAFE_RADIUS = 2.6
_TRIED_RADIUS = 2.0  # weights are sought for this, which leaves room for stopping the search early
_SQUARINGS = 6  # the 64th power shows a growth of 9% a step, even among 256 variables

# A kernel's signature. The drivers call the check by address, or each would optimise it again.
STABILITY_SIGNATURE = (numba.types.CPointer(numba.float64), numba.int64, numba.int64, numba.int64)


@inner
def flag_marked(block: np.ndarray, row: int, status: np.ndarray, code: int) -> None:
    for lane in range(len(status)):
        if status[lane] == 0 and block[row, lane] != 0:
            status[lane] = code


@inner
def flag_nonfinite(block: np.ndarray, begin: int, end: int, status: np.ndarray, code: int) -> None:
    for row in range(begin, end):
        for lane in range(len(status)):
            if status[lane] == 0 and not math.isfinite(block[row, lane]):
                status[lane] = code


@SharedLoop
def find_large_steps(address: Any, first_row: int, size: int, width: int) -> None:
    """Mark lanes where dt * J has an eigenvalue beyond the safe radius and RK4 amplifies.

    The block holds two such matrices from `first_row` on, and then the row for the marks.
    """
    marks = first_row + 2 * size * size
    block, scratch = numba.carray(address, (marks + 1, width)), np.empty((3, size, size))
    for lane in range(width):
        block[marks, lane] = 0.0
    bounds, doubtful = np.empty((2, size, width)), np.empty(width, np.bool_)
    for top in range(first_row, marks, size * size):
        _mark_unbounded(block[top : top + size * size], bounds, doubtful)
        for lane in range(width):
            if doubtful[lane]:
                for i in range(size):
                    for j in range(size):
                        scratch[0, i, j] = block[top + j * size + i, lane]
                if _unstable(scratch):
                    block[marks, lane] = 1.0


@inner
def _mark_unbounded(columns: np.ndarray, bounds: np.ndarray, doubtful: np.ndarray) -> None:
    """Mark the lanes whose finite matrix A is not shown to keep within the safe radius.

    It does if x |A| < radius x for weights x > 0. The iteration x = 1 + x |A| / radius leads
    to such weights if there are any, at a far lower cost than the powers of A.
    """
    weights, images = bounds[0], bounds[1]
    size, width = weights.shape
    for j in range(size):
        for lane in range(width):
            weights[j, lane], doubtful[lane] = 1.0, True
    for attempt in range(size):
        for j in range(size):
            for lane in range(width):
                images[j, lane] = 0.0
            for i in range(size):
                for lane in range(width):
                    images[j, lane] += abs(columns[j * size + i, lane]) * weights[i, lane]
        left = False
        for lane in range(width):
            beyond, finite = False, True
            for j in range(size):
                beyond |= not images[j, lane] < _SAFE_RADIUS * weights[j, lane]
                finite &= images[j, lane] < math.inf
                weights[j, lane] = 1.0 + images[j, lane] / _TRIED_RADIUS
            doubtful[lane] &= beyond and (finite or attempt > 0)
            left |= doubtful[lane]
        if not left:
            break


@inner
def _unstable(scratch: np.ndarray) -> bool:
    matrix, work, spare = scratch[0], scratch[1], scratch[2]
    _combine(spare, matrix, matrix, 0.0, 1.0)
    _combine(work, matrix, spare, 1 / _SAFE_RADIUS, 0.0)
    if not _expands(work, spare):
        return False
    # RK4's own matrix, 1 + A (1 + A/2 (1 + A/3 (1 + A/4))).
    _combine(work, matrix, matrix, 0.0, 1.0)
    for order in (4.0, 2.0):
        _combine(spare, matrix, work, 1 / order, 1.0)
        _combine(work, matrix, spare, 1 / (order - 1), 1.0)
    return _expands(work, spare)


@inner
def _expands(matrix: np.ndarray, spare: np.ndarray) -> bool:
    """Whether a high power's trace proves a spectral radius above 1, in any units."""
    for _ in range(_SQUARINGS):
        _combine(spare, matrix, matrix, 1.0, 0.0)
        matrix, spare = spare, matrix
        trace = 0.0
        for i in range(len(matrix)):
            trace += matrix[i, i]
        if abs(trace) > len(matrix):
            return True
    return False


@inner
def _combine(out: np.ndarray, a: np.ndarray, b: np.ndarray, weight: float, unit: float) -> None:
    """Set out = weight * a @ b + unit * identity."""
    for i in range(len(a)):
        for j in range(len(a)):
            out[i, j] = 0.0
        for k in range(len(a)):
            factor = a[i, k]
            for j in range(len(a)):
                out[i, j] += factor * b[k, j]
        for j in range(len(a)):
            out[i, j] = weight * out[i, j] + (unit if i == j else 0.0)
