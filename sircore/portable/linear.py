"""Linear algebra on stacks (..., row, column) of small real matrices, without LAPACK."""

import math

import numpy as np

from sircore.core.errors import InputError
from sircore.portable.dense_loops import deflate, eliminate, multiply

# Beyond this many rows LAPACK is far quicker, and the last digits are left to the processor.
LARGEST_PORTABLE = 256


def matmul(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Like `numpy.matmul` for small real matrices, with the same bits on every processor.

    Parameters
    ----------
    left : ndarray, shape (..., n, k)
        A matrix, or a stack of them.
    right : ndarray, shape (..., k, m)
        The same. The two stacks are broadcast against each other.

    Returns
    -------
    ndarray, shape (..., n, m)
        ``left @ right``, as floats, with each sum taken in order.

    Raises
    ------
    InputError
        If either is a vector, or the two lengths k differ.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> portable.matmul(np.array([[1, 2], [3, 4]]), np.array([[1], [1]])).tolist()
    [[3.0], [7.0]]
    """
    if min(left.ndim, right.ndim) < 2 or left.shape[-1] != right.shape[-2]:
        raise InputError(
            f"matmul needs matrices of shapes (..., n, k) and (..., k, m), not {left.shape} and "
            f"{right.shape}"
        )
    if (stack := left.shape[:-2]) != right.shape[:-2]:
        stack = np.broadcast_shapes(stack, right.shape[:-2])
        left, right = (np.broadcast_to(x, stack + x.shape[-2:]) for x in (left, right))
    left, right = _stacked_copy(left), _stacked_copy(right)
    product = np.zeros((len(left), left.shape[1], right.shape[2]))
    multiply(left=left, right=right, product=product)
    return product.reshape(stack + product.shape[1:])


def solve(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Like `numpy.linalg.solve` for small real systems, with the same bits on every processor.

    Parameters
    ----------
    matrices : ndarray, shape (..., n, n)
        A square matrix, or a stack of them.
    sides : ndarray, shape (..., n)
        One right-hand side for each matrix. The stacks are not broadcast.

    Returns
    -------
    ndarray, shape (..., n)
        The x with ``matrix @ x = side``, by Gaussian elimination with partial pivoting [1]_. It is
        NaN for a singular matrix, which raises nothing and spoils no other.

    Notes
    -----
    A matrix counts as singular if a pivot is exactly 0 or not finite. One that is nearly singular
    gives large numbers.

    References
    ----------
    .. [1] G. H. Golub and C. F. Van Loan, Matrix Computations, Johns Hopkins University Press.

    Examples
    --------
    If x + y = 3 and x - y = 1, then x is 2 and y is 1.

    >>> import numpy as np
    >>> from sircore import portable
    >>> portable.solve(np.array([[1, 1], [1, -1]]), np.array([3, 1])).tolist()
    [2.0, 1.0]
    """
    _require_square(matrices)
    if sides.shape != matrices.shape[:-1]:
        raise InputError(
            f"matrices of shape {matrices.shape} need sides of shape {matrices.shape[:-1]}, not "
            f"{sides.shape}"
        )
    tables, _ = _eliminated(np.concatenate([matrices, sides[..., None]], axis=-1))
    return tables[..., -1].reshape(sides.shape).copy()


def determinants(matrices: np.ndarray) -> np.ndarray:
    """Like `numpy.linalg.det` for small real matrices, with the same bits on every processor.

    Parameters
    ----------
    matrices : ndarray, shape (..., n, n)
        A square matrix, or a stack of them.

    Returns
    -------
    ndarray, shape (...)
        The determinant of each, by Gaussian elimination with partial pivoting [1]_.

    References
    ----------
    .. [1] G. H. Golub and C. F. Van Loan, Matrix Computations, Johns Hopkins University Press.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> round(portable.determinants(np.array([[1, 2], [3, 4]])).item(), 6)
    -2.0
    """
    _require_square(matrices)
    return _eliminated(matrices)[1].prod(axis=1).reshape(matrices.shape[:-2])


def eigenvalues(matrices: np.ndarray) -> np.ndarray:
    """Like `numpy.linalg.eigvals` for small real matrices, with the same bits on every processor.

    Parameters
    ----------
    matrices : ndarray, shape (..., n, n)
        A square matrix, or a stack of them.

    Returns
    -------
    ndarray of complex, shape (..., n)
        The eigenvalues in no order, by Francis's double-shift QR iteration [1]_. Real ones are
        exactly real, and pairs exactly conjugate. All are NaN for a matrix that is not finite.

    Notes
    -----
    Beyond 256 rows, or where the iteration does not converge, LAPACK is used, so the last digits
    can depend on the processor.

    References
    ----------
    .. [1] G. H. Golub and C. F. Van Loan, Matrix Computations, Johns Hopkins University Press, Sec.
       7.5.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> sorted(portable.eigenvalues(np.array([[2, 1], [1, 2]])).real.round(6).tolist())
    [1.0, 3.0]
    """
    _require_square(matrices)
    stack = _stacked_copy(matrices)
    parts, converged = np.empty((*stack.shape[:2], 2)), np.zeros(len(stack), bool)
    if stack.shape[1] <= LARGEST_PORTABLE:
        deflate(matrices=stack, parts=parts, converged=converged)
    values = parts.view(complex)[..., 0]
    if not converged.all():
        stack, values[~converged] = _stacked_copy(matrices), np.nan
        left = ~converged & np.isfinite(stack).all(axis=(1, 2))
        values[left] = np.linalg.eigvals(stack[left])
    return values.reshape(matrices.shape[:-1])


def _require_square(matrices: np.ndarray) -> None:
    """Refuse matrices that are not square, since the compiled loops check no index."""
    if matrices.ndim < 2 or matrices.shape[-1] != matrices.shape[-2]:
        raise InputError(f"the matrices must be square, as (..., n, n), not {matrices.shape}")


def _eliminated(tables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    tables = _stacked_copy(tables)
    pivots = np.empty(tables.shape[:2])
    eliminate(tables=tables, pivots=pivots)
    return tables, pivots


def _stacked_copy(matrices: np.ndarray) -> np.ndarray:
    """A copy with one axis before the rows and columns."""
    shape = math.prod(matrices.shape[:-2]), *matrices.shape[-2:]
    return np.array(matrices, float, order="C").reshape(shape)
