"""Eigenvalues of long products of matrices, whose small ones rounding erases from the product."""

import itertools
import math
from collections.abc import Iterable

import numpy as np
import scipy

from sircore.core.errors import ignoring_float_errors
from sircore.portable.functions import LN2, log, times_power_of_two
from sircore.portable.linear import determinants, eigenvalues, matmul
from sircore.portable.periodic_qr import split_products
from sircore.portable.polar import angle, hypot

# Minors keep no factor in memory. With more rows they grow as 4^n, and mix up equal moduli.
MOST_BY_MINORS = 3
_MINORS_AT_ONCE = 1024  # of so many matrices, which fit the processor's cache
# Eigenvalues above this share of the largest are clear of rounding in their matrix.
_RESOLVED = 1e-6
# Below this share, fewer than 5 digits are left.
_LOST = 1e-11
# A determinant that is this share of one of its terms is only their rounding.
_NOISE = 2.0**-49
# An entry this far below a product's largest could underflow in the next factor and matter later,
# so it gets a power of two of its own.
_FAINT_POWER = -400
_FAINT = math.ldexp(0.5, _FAINT_POWER)
_LEAST_POWER = -1000  # a largest entry below this power of two is about to underflow


@ignoring_float_errors
def product_log_eigenvalues(factors: Iterable[np.ndarray]) -> np.ndarray:
    """The logarithms of the eigenvalues of long products of matrices, small ones included.

    Rounding erases the small eigenvalues from a product that is multiplied out, and the large ones
    may overflow. This keeps both, as Floquet multipliers need.

    Parameters
    ----------
    factors : iterable of ndarray, each of shape (products, n, n)
        One or more real factors in the order in which they act, for ``... @ second @ first``. Each
        is a stack with one matrix for each product. Identities may pad a shorter product at the
        end.

    Returns
    -------
    ndarray of complex, shape (products, n)
        The natural logarithms, largest modulus first: the real part is the log of the modulus, and
        the imaginary part the angle in radians. A row is NaN if one of its factors is not finite,
        or if its small eigenvalues could not be separated from the large ones.

    Notes
    -----
    Up to 3 rows, the factors' minors are multiplied (Cauchy-Binet), and no factor is kept in
    memory. Larger factors are all kept, and are split by orthogonal iteration [1]_.

    References
    ----------
    .. [1] G. H. Golub and C. F. Van Loan, Matrix Computations, Johns Hopkins University Press.

    Examples
    --------
    This matrix has the eigenvalues 4 and 2, so its 1000th power has 2^2000 and 2^1000.

    >>> import numpy as np
    >>> from sircore import portable
    >>> logs = portable.product_log_eigenvalues(1000 * [np.array([[[3.0, 1.0], [1.0, 3.0]]])])
    >>> (logs.real / portable.LN2).round(6).tolist()
    [[2000.0, 1000.0]]
    """
    rest = iter(factors)
    first = next(rest)
    factors = itertools.chain([first], rest)
    if first.shape[1] <= MOST_BY_MINORS:
        return _by_minors(factors, *first.shape[:2])
    return _by_subspaces(np.stack(list(factors), axis=1))


def _by_minors(factors: Iterable[np.ndarray], count: int, size: int) -> np.ndarray:
    """The log eigenvalues from compound matrices, which hold the k x k minors.

    The k-th has the product of the k largest eigenvalues as its largest. By Cauchy-Binet it is the
    product of the factors' own, which have lost nothing.
    """
    subsets = [np.array(list(itertools.combinations(range(size), k + 1))) for k in range(size)]
    products = [np.tile(np.eye(len(rows)), (count, 1, 1)) for rows in subsets]
    powers, scales = [np.zeros_like(product) for product in products], np.zeros((count, size))
    # Few products leave NumPy's calls nearly empty, so the minors of many factors share them.
    factors = iter(factors)
    while group := list(itertools.islice(factors, max(_MINORS_AT_ONCE // count, 1))):
        stack = np.array(group)
        for k, rows in enumerate(subsets):
            chosen = stack[..., rows[:, None, :, None], rows[None, :, None, :]] if k else stack
            largest, tops = np.empty((2, len(stack), count))
            for j, minors in enumerate(_determinants_or_zero(chosen) if k else stack):
                products[k], powers[k], largest[j], tops[j] = _multiplied(
                    minors, products[k], powers[k]
                )
            # cumsum adds in order, however the factors are grouped.
            scales[:, k] = np.vstack([scales[:, k], log(largest) + LN2 * tops]).cumsum(axis=0)[-1]

    for k in range(size):
        if (wide := powers[k].any(axis=(1, 2))).any():
            products[k][wide], power = _balanced(products[k][wide], powers[k][wide])
            scales[wide, k] += LN2 * power
    spectra = [_descending(_logs(eigenvalues(product))) for product in products]
    leading = np.stack([spectrum[:, 0] for spectrum in spectra], axis=1) + scales
    small = np.where(np.isneginf(leading.real), -np.inf, np.diff(leading, axis=1, prepend=0))
    direct = spectra[0] + scales[:, :1]
    resolved = small.real > small.real[:, :1] + log(_RESOLVED)
    return np.where(resolved, direct, small)


def _multiplied(
    factor: np.ndarray, product: np.ndarray, powers: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The next product over its largest entry, and its entries' powers of two.

    That largest entry follows, as a number and a power of two.
    """
    if is_wide := np.count_nonzero(powers):
        terms = factor[..., None] * product[:, None]
        own = _sizes(terms, powers[:, None]).max(axis=2)
        own[np.isinf(own)] = 0
        # cumsum adds in the order of `matmul`, so a cell's bits do not depend on its neighbours.
        terms = times_power_of_two(terms, powers[:, None] - own[:, :, None])
        product, powers = terms.cumsum(axis=2)[:, :, -1], own
        # A singular factor can leave only faint entries.
        top = _sizes(product, powers).max(axis=(1, 2))
        top[np.isinf(top) | (top > _LEAST_POWER)] = 0
        powers -= top[:, None, None]
        largest = np.abs(times_power_of_two(product, powers)).max(axis=(1, 2))
    else:
        product, top = matmul(factor, product), np.zeros(len(factor))
        largest = np.abs(product).max(axis=(1, 2))
    product = product / largest[:, None, None]
    product[np.isnan(product)] = 0
    if is_wide or np.count_nonzero(product[np.abs(product) < _FAINT]):
        sizes = _sizes(product, powers)
        kept = np.where(np.isfinite(sizes) & (sizes < _FAINT_POWER), sizes, 0)
        product, powers = times_power_of_two(product, powers - kept), kept
    return product, powers, largest, top


def _sizes(values: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """The binary exponent of each value times its power of two, which is -inf for 0."""
    return np.where(values == 0, -np.inf, powers + np.frexp(values)[1])


def _balanced(product: np.ndarray, powers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A similar matrix without the entries' powers of two, and one power taken out of all.

    That power is the largest mean exponent round a loop of entries, as eigenvalues depend on loops
    alone. The longest paths then give units in which no entry is larger.
    """
    size, sizes = product.shape[-1], _sizes(product, powers)
    paths = [sizes]  # the largest sum of exponents along one entry, along two, and so on
    for _ in range(size - 1):
        paths.append((paths[-1][..., None] + sizes[:, None]).max(axis=2))
    loops = [path.diagonal(axis1=1, axis2=2) / k for k, path in enumerate(paths, start=1)]
    power = np.nan_to_num(np.ceil(np.max(loops, axis=(0, 2))), neginf=0)[:, None, None]
    units = np.max([path - k * power for k, path in enumerate(paths, 1)], axis=(0, 3), initial=0)
    shifts = powers - power + units[:, None, :] - units[:, :, None]
    return times_power_of_two(product, shifts), power[:, 0, 0]


def _determinants_or_zero(matrices: np.ndarray) -> np.ndarray:
    values, rows = determinants(matrices), range(matrices.shape[-1])
    for columns in itertools.permutations(rows):
        term = math.prod(matrices[..., i, j] for i, j in enumerate(columns))
        values[np.abs(values) < _NOISE * np.abs(term)] = 0
    return values


def _by_subspaces(factors: np.ndarray) -> np.ndarray:
    """The log eigenvalues by periodic QR on each strongly connected group of variables."""
    logs = np.full((len(factors), factors.shape[2]), np.nan, complex)
    finite = np.flatnonzero(np.isfinite(factors).all(axis=(1, 2, 3)))
    alike: dict[bytes, list[int]] = {}
    links = (factors != 0).any(axis=1)
    for cell in finite.tolist():
        alike.setdefault(links[cell].tobytes(), []).append(cell)
    for cells in map(np.array, alike.values()):
        count, groups = scipy.sparse.csgraph.connected_components(
            links[cells[0]], connection="strong"
        )
        for group in range(count):
            rows = np.flatnonzero(groups == group)
            chosen = factors[np.ix_(cells, np.arange(factors.shape[1]), rows, rows)]
            logs[np.ix_(cells, rows)] = _of_one_group(np.ascontiguousarray(chosen))
    logs[np.isnan(logs).any(axis=1)] = np.nan
    return _descending(logs)


def _of_one_group(factors: np.ndarray) -> np.ndarray:
    count, _, size, _ = factors.shape
    blocks = np.zeros((count, size, size))
    powers, ends = np.zeros((2, count, size), np.int64)
    split_products(factors=factors, blocks=blocks, powers=powers, ends=ends)
    logs = np.empty((count, size), complex)
    cells, begins = np.nonzero(np.diff(ends, axis=1, prepend=0))
    lengths = ends[cells, begins] - begins
    for length in np.unique(lengths):
        cell = cells[lengths == length, None]
        rows = begins[lengths == length, None] + np.arange(length)
        found = _logs(eigenvalues(blocks[cell[..., None], rows[..., None], rows[:, None]]))
        found[found.real < found.real.max(axis=1, keepdims=True) + log(_LOST)] = np.nan
        logs[cell, rows] = found + LN2 * powers[cell, rows]
    return logs


def _logs(values: np.ndarray) -> np.ndarray:
    logs = np.empty_like(values)
    logs.real, logs.imag = log(hypot(values.real, values.imag)), angle(values)
    return logs


def _descending(logs: np.ndarray) -> np.ndarray:
    return np.sort(logs, axis=1)[:, ::-1]
