"""Elementary functions of real arrays, by the kernels' own code. They return NumPy arrays."""

import functools
from typing import Any

import numpy as np

from sircore.jit.loader import load_kernel
from sircore.jit.machine_code import Kernel
from sircore.jit.program import Loop, Scope, Store

# The nearest doubles, written out because libm need not give those.
LN2, LN10 = 0.6931471805599453, 2.302585092994046
WIDTH = 8  # doubles in the widest register
FARTHEST_POWER = 4096  # of two: it takes any float beyond overflow or underflow
_MOST_FACTORS = 16  # up to here multiplying is faster than exp and log, and more accurate


def exp(x: Any) -> np.ndarray:
    """Like `numpy.exp`, with the same bits on every processor with fused multiply-add.

    Parameters
    ----------
    x : array_like
        Real numbers.

    Returns
    -------
    ndarray
        e^x in the shape of `x`, to a few units in the last place by the range reduction of [1]_. It
        overflows to infinity without a warning.

    References
    ----------
    .. [1] W. J. Cody and W. Waite, Software Manual for the Elementary Functions, Prentice-Hall
       (1980).

    Examples
    --------
    >>> from sircore import portable
    >>> portable.exp([0, 1]).round(6).tolist()
    [1.0, 2.718282]
    """
    return _apply("exp", x)


def log(x: Any) -> np.ndarray:
    """Like `numpy.log`, with the same bits on every processor with fused multiply-add.

    Parameters
    ----------
    x : array_like
        Real numbers.

    Returns
    -------
    ndarray
        ln x in the shape of `x`, to a few units in the last place. It is -inf at 0 and NaN below,
        without a warning.

    Examples
    --------
    >>> from sircore import portable
    >>> portable.log([0, 1, 2]).round(6).tolist()
    [-inf, 0.0, 0.693147]
    """
    return _apply("log", x)


def sin(x: Any) -> np.ndarray:
    """Like `numpy.sin`, with the same bits on every processor with fused multiply-add.

    Parameters
    ----------
    x : array_like
        Angles in radians.

    Returns
    -------
    ndarray
        sin x in the shape of `x`, to a few units in the last place by the range reduction of [1]_.

    Notes
    -----
    Beyond about 1e12 the system's own library is called, so the last bit can depend on the machine.

    References
    ----------
    .. [1] W. J. Cody and W. Waite, Software Manual for the Elementary Functions, Prentice-Hall
       (1980).

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> portable.sin([np.pi / 6, np.pi / 2]).round(6).tolist()
    [0.5, 1.0]
    """
    return _apply("sin", x)


def cos(x: Any) -> np.ndarray:
    """Like `numpy.cos`, with the same bits on every processor with fused multiply-add.

    Parameters
    ----------
    x : array_like
        Angles in radians.

    Returns
    -------
    ndarray
        cos x in the shape of `x`, to a few units in the last place by the range reduction of [1]_.

    Notes
    -----
    Beyond about 1e12 the system's own library is called, so the last bit can depend on the machine.

    References
    ----------
    .. [1] W. J. Cody and W. Waite, Software Manual for the Elementary Functions, Prentice-Hall
       (1980).

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> portable.cos([np.pi / 3, np.pi]).round(6).tolist()
    [0.5, -1.0]
    """
    return _apply("cos", x)


def log10(x: Any) -> np.ndarray:
    """Like `numpy.log10`, with the same bits on every processor with fused multiply-add.

    Parameters
    ----------
    x : array_like
        Real numbers.

    Returns
    -------
    ndarray
        In the shape of `x`. It is -inf at 0 and NaN below.

    Notes
    -----
    This is ``log(x) / LN10``, so a power of ten need not give exactly a whole number.

    Examples
    --------
    >>> from sircore import portable
    >>> portable.log10([0.01, 1000]).round(6).tolist()
    [-2.0, 3.0]
    """
    return log(x) / LN10


def power(base: Any, exponent: Any) -> np.ndarray:
    """Like `numpy.float_power`, with the same bits on every processor with fused multiply-add.

    Parameters
    ----------
    base : array_like
        Real numbers.
    exponent : array_like
        Real numbers, which are broadcast against `base`.

    Returns
    -------
    ndarray
        Each base raised to its exponent, as floats. A fractional power of a negative base is NaN.

    Notes
    -----
    An exponent that is one Python int from -16 to 16 is applied by multiplying. Any other goes
    through `exp` and `log`, so the error grows with the result's logarithm.

    Examples
    --------
    >>> from sircore import portable
    >>> portable.power([-2, 0.5], 3).tolist(), portable.power([4, 9], 0.5).round(6).tolist()
    ([-8.0, 0.125], [2.0, 3.0])
    """
    if isinstance(exponent, int) and abs(exponent) <= _MOST_FACTORS:
        base = np.asarray(base, float)
        product = functools.reduce(np.multiply, [base] * abs(exponent), np.ones_like(base))
        return product if exponent >= 0 else 1 / product
    return _apply("power", base, exponent)


def times_power_of_two(x: np.ndarray, exponents: np.ndarray) -> np.ndarray:
    """Multiply by powers of two, like `numpy.ldexp` but with exponents that may be floats.

    Parameters
    ----------
    x : ndarray
        Real numbers.
    exponents : ndarray
        Whole numbers, infinities or NaN, which are broadcast against `x`.

    Returns
    -------
    ndarray
        ``x * 2**exponents``, even where the power alone is too large or small to be a float. It
        is exact unless it overflows or underflows, and NaN where either is NaN.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> portable.times_power_of_two(np.full(3, 3.0), np.array([2, -1, -np.inf])).tolist()
    [12.0, 1.5, 0.0]
    """
    whole = np.fmin(np.fmax(exponents, -FARTHEST_POWER), FARTHEST_POWER).astype(np.int32)
    return np.where(np.isnan(exponents), np.nan, np.ldexp(x, whole))


def geomspace(first: float, last: float, count: int) -> np.ndarray:
    """Like `numpy.geomspace` for positive numbers, giving a grid that is the same everywhere.

    Parameters
    ----------
    first : float
        The first value, above 0.
    last : float
        The last value, above 0.
    count : int
        The number of values. With 1, only `first` is given.

    Returns
    -------
    ndarray, shape (count,)
        Both ends are exact. The bits are the same on every processor with fused multiply-add.

    Examples
    --------
    >>> from sircore import portable
    >>> portable.geomspace(1, 1000, 4).round(6).tolist()
    [1.0, 10.0, 100.0, 1000.0]
    """
    values = first * power(last / first, np.linspace(0, 1, count))
    values[1:][-1:] = last
    return values


def kernel_address(name: str) -> int:
    """For compiled loops: the kernel of a function of one operand, on rows of `WIDTH` in place."""
    return _kernel(name, 1).address


def _apply(name: str, *operands: Any) -> np.ndarray:
    """Apply a vector operation. The operands lie end to end, and the result replaces the first."""
    arrays = np.broadcast_arrays(*operands) if operands[1:] else [np.asarray(operands[0])]
    size = arrays[0].size
    rows = -(-size // WIDTH)
    values = np.zeros((len(arrays), rows * WIDTH))
    for k, array in enumerate(arrays):
        values[k, :size] = array.ravel()
    _kernel(name, len(arrays)).call(values.ctypes.data, 0, 0, rows)
    return values[0, :size].reshape(arrays[0].shape)


@functools.cache
def _kernel(name: str, arity: int) -> Kernel:
    """The kernel that applies one operation to operands of `stop` rows each."""
    body, rows = Scope(), ["row"]
    while len(rows) < arity:
        rows.append(body.call("plus", rows[-1], "stop"))
    result = body.call(name, *(body.call("load", row) for row in rows))
    body.statements.append(Store("row", result))
    return load_kernel([Loop("row", start=0, stop="stop", body=body.statements)], WIDTH)
