"""Moduli and arguments, from arithmetic and square roots alone."""

import math
from typing import Any

import numpy as np

_ARCTANGENT = [(-1) ** k / (2 * k + 1) for k in range(13)]


def hypot(x: Any, y: Any) -> np.ndarray:
    larger, ratio = _larger_and_ratio(x, y)
    return larger * np.sqrt(1 + ratio * ratio)


def angle(z: Any) -> np.ndarray:
    """The argument of a finite complex number, from -pi to pi."""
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
    with np.errstate(invalid="ignore"):
        return larger, np.where((larger == 0) | (larger == math.inf), 0, smaller / larger)
