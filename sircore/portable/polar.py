"""Moduli and arguments, from arithmetic and square roots alone."""

import math
from typing import Any

import numpy as np

from sircore.core.errors import ignoring_float_errors

_ARCTANGENT = [(-1) ** k / (2 * k + 1) for k in range(13)]


@ignoring_float_errors
def hypot(x: Any, y: Any) -> np.ndarray:
    """The length of the vector (x, y), like `numpy.hypot`, with the same bits on every processor.

    Parameters
    ----------
    x : array_like
        Real numbers, such as the real parts of eigenvalues.
    y : array_like
        Real numbers, which are broadcast against `x`.

    Returns
    -------
    ndarray
        sqrt(x^2 + y^2), even where the squares would overflow or underflow.

    Examples
    --------
    >>> from sircore import portable
    >>> portable.hypot([3, 5], [4, 12]).round(6).tolist()
    [5.0, 13.0]
    """
    larger, ratio = _larger_and_ratio(x, y)
    return larger * np.sqrt(1 + ratio * ratio)


@ignoring_float_errors
def angle(z: Any) -> np.ndarray:
    """A complex argument, like `numpy.angle`, with the same bits on every processor.

    Parameters
    ----------
    z : array_like
        Finite numbers, complex or real.

    Returns
    -------
    ndarray
        In radians from -pi to pi, in the shape of `z`, by the arctangent's Taylor series.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import portable
    >>> (portable.angle([1 + 1j, -1j, -1]) / np.pi).round(6).tolist()
    [0.25, -0.5, 1.0]
    """
    x, y = np.real(z), np.imag(z)
    _, slope = _larger_and_ratio(x, y)
    # Halving the angle twice brings its tangent below 0.2, where the series is short.
    for _ in range(2):
        slope = slope / (1 + np.sqrt(1 + slope * slope))
    turn = 4 * slope * np.polynomial.polynomial.polyval(slope * slope, _ARCTANGENT)
    turn = np.where(np.abs(y) > np.abs(x), math.pi / 2 - turn, turn)
    return np.copysign(np.where(x < 0, math.pi - turn, turn), y)


def _larger_and_ratio(x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
    sizes = np.abs(np.asarray(x, float)), np.abs(np.asarray(y, float))
    larger, smaller = np.maximum(*sizes), np.minimum(*sizes)
    return larger, np.where((larger == 0) | (larger == math.inf), 0, smaller / larger)
