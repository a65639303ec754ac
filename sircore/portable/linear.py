"""Linear algebra on stacks (..., row, column) of small real matrices, without LAPACK."""

import math

import numpy as np

from sircore.compiler.loader import call_compiled
from sircore.compiler.matrices import deflate, eliminate, multiply

# Beyond this many rows LAPACK is far quicker, and the last digits are left to the processor.
LARGEST_PORTABLE = 256


def matmul(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    stack = np.broadcast_shapes(left.shape[:-2], right.shape[:-2])
    left, right = (_flat(np.broadcast_to(x, stack + x.shape[-2:])) for x in (left, right))
    product = np.zeros((len(left), left.shape[1], right.shape[2]))
    call_compiled(multiply, left=left, right=right, product=product)
    return product.reshape(stack + product.shape[1:])


def solve(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """The x with matrix @ x = side, for sides (..., row). NaN for a singular matrix."""
    tables, pivots = _eliminated(np.concatenate([matrices, sides[..., None]], axis=-1))
    regular = (np.isfinite(pivots) & (pivots != 0)).all(axis=1, keepdims=True)
    return np.where(regular, tables[..., -1], np.nan).reshape(sides.shape)


def determinants(matrices: np.ndarray) -> np.ndarray:
    return _eliminated(matrices)[1].prod(axis=1).reshape(matrices.shape[:-2])


def eigenvalues(matrices: np.ndarray) -> np.ndarray:
    """Complex, in no order. Real ones are exactly real, and pairs exactly conjugate.

    All are NaN for a matrix that is not finite.
    """
    given = _flat(matrices)
    finite = np.isfinite(given).all(axis=(1, 2))
    given[~finite] = 0
    # Scaled down by a power of two, so that sums of entries cannot overflow.
    powers = np.frexp(np.abs(given).max(axis=(1, 2), initial=0))[1][:, None]
    blocks, converged = np.ldexp(given, -powers[..., None]), np.zeros(len(given), bool)
    if given.shape[1] <= LARGEST_PORTABLE:
        call_compiled(deflate, matrices=blocks, converged=converged)
    values = np.empty(given.shape[:2], complex)
    values.real, values.imag = (np.ldexp(part, powers) for part in _of_blocks(blocks))
    if not converged.all():
        values[~converged] = np.linalg.eigvals(given[~converged])
    values[~finite] = np.nan
    return values.reshape(matrices.shape[:-1])


def _of_blocks(blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The real and imaginary parts of the eigenvalues of diagonal blocks of one or two rows."""
    real, imaginary = blocks.diagonal(axis1=1, axis2=2).copy(), np.zeros(blocks.shape[:2])
    cell, k = np.nonzero(blocks.diagonal(-1, axis1=1, axis2=2))
    entries = np.array([blocks[cell, k + i, k + j] for i in (0, 1) for j in (0, 1)])
    powers = np.frexp(np.abs(entries).max(axis=0))[1]
    a, b, c, d = np.ldexp(entries, -powers)
    half = (a - d) / 2
    square = half * half + b * c
    root, pair = np.sqrt(np.abs(square)), square < 0
    # Each real eigenvalue is a diagonal entry plus a shift that involves no cancellation.
    far = half + np.copysign(root, half)
    shift = np.divide(b * c, far, out=np.zeros_like(far), where=far != 0)
    real[cell, k] = np.ldexp(np.where(pair, d + half, a + shift), powers)
    real[cell, k + 1] = np.ldexp(np.where(pair, d + half, d - shift), powers)
    imaginary[cell, k] = np.ldexp(np.where(pair, root, 0), powers)
    imaginary[cell, k + 1] = np.ldexp(np.where(pair, -root, 0), powers)
    return real, imaginary


def _eliminated(tables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    tables = _flat(tables)
    pivots = np.empty(tables.shape[:2])
    call_compiled(eliminate, tables=tables, pivots=pivots)
    return tables, pivots


def _flat(matrices: np.ndarray) -> np.ndarray:
    """A copy with one axis before the rows and columns."""
    shape = math.prod(matrices.shape[:-2]), *matrices.shape[-2:]
    return np.array(matrices, float, order="C").reshape(shape)
