"""Periodic QR: split a long product of matrices into blocks with eigenvalues of like size.

The product itself would lose its small eigenvalues to rounding, so it is never formed. As in
`dense_loops`, every processor gives the same bits.
"""

import math

import numpy as np

from sircore.jit.shared_loops import SharedLoop, helper, inner

# Without balancing, units 18 decades apart spoil the eigenvalues. Units are rounded to powers of
# two, so it need not converge far: the tests also pass with 20 sweeps, or a change of 1e-2.
_BALANCING_SWEEPS, _BALANCED = 2000, 1e-3
_SCALING_CYCLES = 3  # of `_balance_each`: a dip of 40 decades fails with none, and passes with 1
# After so many sweeps, neighbours that have not separated differ by a factor below 1.2.
_SWEEPS = 120
# The coupling that is ignored between blocks grows, as stiff factors leave a floor of rounding.
_FIRST_COUPLING, _COUPLING_GROWTH = 1e-14, 1.17
# A block whose entries span no more than this keeps 11 digits of each eigenvalue.
_SPAN = 1e5
_NOISE = 2.0**-50  # a few roundings: a row of R below this, times its length, counts as 0
_SMALLEST = 2.0**-500  # the least unit, so that the ratio of two stays finite and above 0


@SharedLoop
def split_products(
    factors: np.ndarray, blocks: np.ndarray, powers: np.ndarray, ends: np.ndarray
) -> None:
    """Subspace iteration on each product of factors (cell, factor, row, column), first to last.

    Its eigenvalues are those of the diagonal blocks of `blocks`, times 2 to the `powers`. For each
    row, `ends` has the row after its block. The factors are overwritten.
    """
    size = factors.shape[2]
    spare = np.empty(factors.shape[1:])
    first, basis, rotation = np.empty((size, size)), np.empty((size, size)), np.empty((size, size))
    for cell in range(len(factors)):
        count = _unpadded(factors[cell])
        own, triangles = factors[cell][:count], spare[:count]
        _balance(own)
        _balance_each(own)
        common = 0
        for factor in own:
            common += _normalise(factor, 0, size)
        _set_identity(basis)
        coupling = _FIRST_COUPLING
        for _ in range(_SWEEPS):
            _copy(first, basis)
            for k in range(len(triangles)):
                _times_transpose(triangles[k], own[k], basis)
                _givens_qr(triangles[k], basis)
            # In the first basis, the product is `rotation` times the product of the triangles.
            _times_transpose(rotation, first, basis)
            begin, narrow = 0, True
            while begin < size:
                end = _block_end(rotation, begin, coupling)
                power, span = _block(blocks[cell], rotation, triangles, begin, end)
                for row in range(begin, end):
                    powers[cell, row], ends[cell, row] = common + power, end
                begin, narrow = end, narrow and span <= _SPAN
            if narrow:
                break
            coupling *= _COUPLING_GROWTH


@inner
def _unpadded(factors: np.ndarray) -> int:
    """The number of factors without the identities at the end, so that padding changes no bit."""
    size = factors.shape[1]
    for last in range(len(factors) - 1, 0, -1):
        for i in range(size):
            for j in range(size):
                if factors[last, i, j] != (1.0 if i == j else 0.0):
                    return last + 1
    return 1


@helper
def _balance(factors: np.ndarray) -> None:
    """Balance the factors by Osborne's iteration. Their sum must be irreducible."""
    size = factors.shape[1]
    total, units = np.zeros((size, size)), np.ones(size)
    for factor in factors:
        for i in range(size):
            for j in range(size):
                total[i, j] += abs(factor[i, j]) if i != j else 0.0
    for _ in range(_BALANCING_SWEEPS if size > 1 else 0):
        change = 0.0
        for i in range(size):
            row = column = 0.0
            for j in range(size):
                row += total[i, j] * units[j]
                column += total[j, i] / units[j]
            unit = math.sqrt(row) / math.sqrt(column)
            change, units[i] = max(change, abs(unit / units[i] - 1)), unit
        if change <= _BALANCED:
            break
    for factor in factors:
        _rescale(factor, units, units)


@helper
def _balance_each(factors: np.ndarray) -> None:
    """Balance each factor in units of its own, as a prevalence may span 30 decades in a cycle.

    A unit lies midway between how far the variable is moved and how little of it moves the rest.
    """
    count, size = factors.shape[:2]
    reached, reaching = np.ones((count, size)), np.ones((count, size))
    for step in range(_SCALING_CYCLES * count if count > 1 else 0):
        k, back = step % count, count - 1 - step % count
        _power_step(reached[(k + 1) % count], factors[k], reached[k], False)
        _power_step(reaching[back], factors[back], reaching[(back + 1) % count], True)
    for k in range(count):
        for i in range(size):
            reached[k, i] = math.sqrt(reached[k, i] / reaching[k, i])
    for k in range(count):
        _rescale(factors[k], reached[k], reached[(k + 1) % count])


@inner
def _power_step(after: np.ndarray, factor: np.ndarray, before: np.ndarray, backward: bool) -> None:
    largest = 0.0
    for i in range(len(after)):
        after[i] = 0.0
        for j in range(len(after)):
            after[i] += abs(factor[j, i] if backward else factor[i, j]) * before[j]
        largest = max(largest, after[i])
    for i in range(len(after)):
        after[i] = max(after[i] / largest, _SMALLEST) if after[i] > 0 else before[i]


@inner
def _rescale(factor: np.ndarray, before: np.ndarray, after: np.ndarray) -> None:
    """Scale a factor's inputs and outputs to these units, rounded to powers of two."""
    for i in range(len(factor)):
        for j in range(len(factor)):
            shift = math.frexp(before[j])[1] - math.frexp(after[i])[1]
            factor[i, j] = math.ldexp(factor[i, j], shift)


@inner
def _givens_qr(matrix: np.ndarray, basis: np.ndarray) -> None:
    """QR by Givens rotations: the matrix becomes R, and the rows of `basis` the columns of Q."""
    size = len(matrix)
    _set_identity(basis)
    for j in range(size):
        for i in range(j + 1, size):
            if matrix[i, j] != 0:
                unit = abs(matrix[j, j]) + abs(matrix[i, j])
                x, y = matrix[j, j] / unit, matrix[i, j] / unit
                length = math.sqrt(x * x + y * y)
                _rotate(matrix[j], matrix[i], x / length, y / length)
                _rotate(basis[j], basis[i], x / length, y / length)
                matrix[i, j] = 0.0
        # The factor's largest entry is about 1, so such a row is what a singular one leaves.
        largest = 0.0
        for k in range(j, size):
            largest = max(largest, abs(matrix[j, k]))
        for k in range(j, size if largest <= _NOISE * size else 0):
            matrix[j, k] = 0.0


@inner
def _rotate(upper: np.ndarray, lower: np.ndarray, cos: float, sin: float) -> None:
    for k in range(len(upper)):
        upper[k], lower[k] = cos * upper[k] + sin * lower[k], cos * lower[k] - sin * upper[k]


@inner
def _block_end(rotation: np.ndarray, begin: int, coupling: float) -> int:
    """The end of the least block from `begin` that has nothing above `coupling` below it."""
    column, end = begin, begin + 1
    while column < end:
        for row in range(end, len(rotation)):
            if abs(rotation[row, column]) > coupling:
                end = row + 1
        column += 1
    return end


@helper
def _block(
    out: np.ndarray, rotation: np.ndarray, triangles: np.ndarray, begin: int, end: int
) -> tuple[int, float]:
    """Store one diagonal block of the product; return the power of two taken out, and its span."""
    product, power = np.empty_like(rotation), 0
    _set_identity(product)
    for triangle in triangles:
        for i in range(begin, end):
            for j in range(i, end):
                total = 0.0
                for k in range(i, j + 1):
                    total += triangle[i, k] * product[k, j]
                product[i, j] = total
        power += _normalise(product, begin, end)
    least, largest = 1.0, 0.0
    for i in range(begin, end):
        least = min(least, abs(product[i, i]))
        for j in range(begin, end):
            largest, out[i, j] = max(largest, abs(product[i, j])), 0.0
            for k in range(begin, j + 1):
                out[i, j] += rotation[i, k] * product[k, j]
    return power, largest / least if largest > 0 else 1.0


@inner
def _normalise(matrix: np.ndarray, begin: int, end: int) -> int:
    """Bring a block's largest entry near 1. Returns the power of two taken out."""
    largest = 0.0
    for i in range(begin, end):
        for j in range(begin, end):
            largest = max(largest, abs(matrix[i, j]))
    power = math.frexp(largest)[1]
    for i in range(begin, end if power else 0):
        for j in range(begin, end):
            matrix[i, j] = math.ldexp(matrix[i, j], -power)
    return power


@inner
def _times_transpose(out: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    for i in range(len(out)):
        for j in range(len(out)):
            total = 0.0
            for k in range(len(out)):
                total += left[i, k] * right[j, k]
            out[i, j] = total


@inner
def _set_identity(matrix: np.ndarray) -> None:
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            matrix[i, j] = 1.0 if i == j else 0.0


@inner
def _copy(out: np.ndarray, matrix: np.ndarray) -> None:
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            out[i, j] = matrix[i, j]
