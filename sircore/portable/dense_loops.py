"""Compiled loops over stacks of small real matrices, each of which is overwritten.

Nothing here lets LLVM reorder or fuse arithmetic, so every processor gives the same bits.
"""

import math

import numpy as np

from sircore.jit.shared_loops import SharedLoop, inner

_EPSILON = 2.0**-52  # a subdiagonal entry this small beside its neighbours is their rounding
_SWEEPS_PER_ROW = 100  # only ends an iteration that is stuck; LAPACK then takes the matrix
# As in EISPACK: when to try an exceptional shift, and the least gain for which balancing goes on.
_EXCEPTIONAL_EVERY, _BALANCING_GAIN = 10, 0.95


@SharedLoop
def multiply(left: np.ndarray, right: np.ndarray, product: np.ndarray) -> None:
    """Add left @ right to `product`, with each sum taken in order."""
    for cell in range(len(left)):
        for i in range(left.shape[1]):
            for k in range(left.shape[2]):
                for j in range(right.shape[2]):
                    product[cell, i, j] += left[cell, i, k] * right[cell, k, j]


@SharedLoop
def multiply_in_pairs(factors: np.ndarray, extremes: np.ndarray) -> None:
    """Multiply neighbours, round after round, until the first factor is the product of all.

    Of the products on the way, `extremes` gets the largest mean gain from a variable to another
    and back, and the least diagonal entry that is not 0.
    """
    count, size, _ = factors.shape
    product, gain, least = np.empty((size, size)), 0.0, math.inf
    while count > 1:
        for k in range(0, count, 2):
            for i in range(size):
                for j in range(size):
                    product[i, j] = 0.0 if k + 1 < count else factors[k, i, j]
                    for m in range(size if k + 1 < count else 0):
                        product[i, j] += factors[k + 1, i, m] * factors[k, m, j]
            for i in range(size):
                least = min(least, abs(product[i, i]) or math.inf)
                for j in range(size):
                    factors[k // 2, i, j] = product[i, j]
                    loop = math.sqrt(abs(product[i, j])) * math.sqrt(abs(product[j, i]))
                    gain = math.inf if math.isnan(loop) else max(gain, loop)
        count = (count + 1) // 2
    extremes[0], extremes[1] = gain, least


@SharedLoop
def eliminate(tables: np.ndarray, pivots: np.ndarray) -> None:
    """Apply `eliminate_table` to each table."""
    for cell in range(len(tables)):
        eliminate_table(tables[cell], pivots[cell])


@inner
def eliminate_table(table: np.ndarray, pivots: np.ndarray) -> None:
    """Gaussian elimination with partial pivoting, of a square matrix with right sides beside it.

    The right sides become the solutions, or NaN if the matrix is singular. The product of the
    pivots is the determinant.
    """
    size, width = table.shape
    regular = True
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(table[i, k]) > abs(table[best, k]):
                best = i
        finite = True
        for j in range(k, width):
            table[k, j], table[best, j] = table[best, j], table[k, j]
            finite &= math.isfinite(table[k, j])
        pivots[k] = table[k, k] if best == k else -table[k, k]
        regular &= 0 < abs(table[k, k]) < math.inf
        for i in range(k + 1, size if table[k, k] != 0 else 0):
            if table[i, k] == 0 and finite:  # as in most rows of multiple shooting
                continue
            factor = table[i, k] / table[k, k]
            for j in range(k + 1, width):
                table[i, j] -= factor * table[k, j]
    for j in range(size, width):
        for k in range(size - 1, -1, -1):
            for i in range(k + 1, size):
                table[k, j] -= table[k, i] * table[i, j]
            table[k, j] = table[k, j] / table[k, k] if regular else math.nan


@SharedLoop
def deflate(matrices: np.ndarray, parts: np.ndarray, converged: np.ndarray) -> None:
    """Find the real and imaginary parts (cell, index, 2) of each finite matrix's eigenvalues.

    Balancing, Householder reduction to Hessenberg form, and Francis's double-shift QR iteration
    (Golub and Van Loan, Matrix Computations, Sec. 7.5) leave them in blocks of one or two rows.
    """
    size = matrices.shape[1]
    v = np.empty(size + 1)
    for cell in range(len(matrices)):
        a = matrices[cell]
        finite, power = _scale_down(a, 0, size)
        if not finite:
            continue
        _balance(a)
        for column in range(size - 2):
            _clear_column(a, v, column, size, 0, size)
        end, sweeps = size, 0
        while end > 0 and sweeps < _SWEEPS_PER_ROW * size:
            begin = _unreduced_block(a, end)
            if end - begin <= 2:
                _block_eigenvalues(a, begin, end, parts[cell], power)
                end, sweeps = begin, 0
            else:
                sweeps += 1
                _francis_step(a, v, begin, end, sweeps % _EXCEPTIONAL_EVERY == 0)
        converged[cell] = end == 0


@inner
def _scale_down(a: np.ndarray, begin: int, end: int) -> tuple[bool, int]:
    """Take a power of two out of a block, so that sums and products of entries cannot overflow.

    Gives whether the block is finite, and the power.
    """
    largest, finite = 0.0, True
    for i in range(begin, end):
        for j in range(begin, end):
            largest, finite = max(largest, abs(a[i, j])), finite and abs(a[i, j]) < math.inf
    power = math.frexp(largest)[1]
    for i in range(begin, end):
        for j in range(begin, end):
            a[i, j] = math.ldexp(a[i, j], -power)
    return finite, power


@inner
def _block_eigenvalues(a: np.ndarray, k: int, end: int, parts: np.ndarray, power: int) -> None:
    """Store the eigenvalues of a diagonal block of one or two rows, times 2**power."""
    first, second, imaginary, own = a[k, k], a[k, k], 0.0, 0
    if end - k == 2:
        own = _scale_down(a, k, end)[1]
        first, second, coupling = a[k, k], a[k + 1, k + 1], a[k, k + 1] * a[k + 1, k]
        half = (first - second) / 2
        square = half * half + coupling
        root = math.sqrt(abs(square))
        if square < 0:
            first, second, imaginary = second + half, second + half, root
        else:
            # Each real eigenvalue is a diagonal entry plus a shift that involves no cancellation.
            far = half + math.copysign(root, half)
            shift = coupling / far if far != 0 else 0.0
            first, second = first + shift, second - shift
    for i in range(k, end):
        parts[i, 0] = math.ldexp(first if i == k else second, own + power)
        parts[i, 1] = math.ldexp(imaginary if i == k else 0 - imaginary, own + power)


@inner
def _balance(a: np.ndarray) -> None:
    """Rescale the variables by powers of two, so that their units cost no accuracy."""
    changed = True
    while changed:
        changed = False
        for k in range(len(a)):
            row = column = 0.0
            for i in range(len(a)):
                if i != k:
                    row, column = row + abs(a[k, i]), column + abs(a[i, k])
            if row == 0 or column == 0:
                # Coupled one way only: a[k, k] is an eigenvalue, and the others do not involve k.
                factor, inverse, worthwhile = 0.0, 0.0, row + column > 0
            else:
                factor = 1.0
                while column * factor < row / factor / 2:
                    factor *= 2
                while column * factor > row / factor * 2:
                    factor /= 2
                inverse = 1 / factor
                worthwhile = column * factor + row * inverse < _BALANCING_GAIN * (column + row)
            changed |= worthwhile
            for i in range(len(a) if worthwhile else 0):
                if i != k:
                    a[k, i], a[i, k] = a[k, i] * inverse, a[i, k] * factor


@inner
def _unreduced_block(a: np.ndarray, end: int) -> int:
    """The first row of the last unreduced Hessenberg block before `end`."""
    for k in range(end - 1, 0, -1):
        if abs(a[k, k - 1]) <= _EPSILON * (abs(a[k, k]) + abs(a[k - 1, k - 1])):
            a[k, k - 1] = 0.0
            return k
    return 0


@inner
def _francis_step(a: np.ndarray, v: np.ndarray, begin: int, end: int, exceptional: bool) -> None:
    """One Francis step on a block, shifted by the eigenvalues of its trailing 2 x 2 submatrix."""
    top, last = begin, end - 1
    first, second = a[last - 1, last - 1], a[last, last]
    above, below = a[last - 1, last], a[last, last - 1]
    if exceptional:  # a permutation, for one, is a fixed point of the usual shifts
        below = abs(below) + abs(a[last - 1, last - 2])
        first = second = second + 0.75 * below
        above = -0.4375 * below
    corner, under = a[top, top], a[top + 1, top]
    # Divided by a typical entry, so that products of small ones do not underflow.
    unit = abs(corner - second) + abs(under) + abs(below)
    v[0] = (corner - first) * ((corner - second) / unit) - above * (below / unit)
    v[0] += a[top, top + 1] * (under / unit)
    v[1] = ((corner - first) + (a[top + 1, top + 1] - second)) * (under / unit)
    v[2] = a[top + 2, top + 1] * (under / unit)
    _householder(a, v, top, top + 3, begin, end)
    for column in range(begin, end - 2):
        _clear_column(a, v, column, min(column + 4, end), begin, end)


@inner
def _clear_column(
    a: np.ndarray, v: np.ndarray, column: int, stop: int, begin: int, end: int
) -> None:
    """Zero a column from below its subdiagonal to the row `stop`, by a Householder reflector."""
    for i in range(column + 1, stop):
        v[i - column - 1] = a[i, column]
    _householder(a, v, column + 1, stop, begin, end)
    for i in range(column + 2, stop):
        a[i, column] = 0.0


@inner
def _householder(a: np.ndarray, v: np.ndarray, start: int, stop: int, begin: int, end: int) -> None:
    """Apply on both sides the reflector, in rows `start` to `stop`, that puts `v` on an axis."""
    count, tail, square = stop - start, 0.0, 0.0
    for k in range(1, count):
        tail += abs(v[k])
    if tail == 0:
        return
    unit = tail + abs(v[0])
    for k in range(count):
        v[k] /= unit
        square += v[k] * v[k]
    length = math.copysign(math.sqrt(square), v[0])
    v[0] += length
    weight = 1 / (length * v[0])
    for j in range(begin, end):
        along = 0.0
        for k in range(count):
            along += v[k] * a[start + k, j]
        for k in range(count):
            a[start + k, j] -= weight * along * v[k]
    for i in range(begin, end):
        along = 0.0
        for k in range(count):
            along += v[k] * a[i, start + k]
        for k in range(count):
            a[i, start + k] -= weight * along * v[k]
