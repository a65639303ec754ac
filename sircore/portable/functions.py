"""Elementary functions of real arrays, by the kernels' own code. They return NumPy arrays."""

import functools
import math
from typing import Any

import numpy as np
from numba import types

from sircore.compiler.loader import load_kernel

# The nearest doubles, written out because libm need not give those.
LN2, LN10 = 0.6931471805599453, 2.302585092994046
_WIDTH = 8
_MOST_FACTORS = 16
_SIGNATURE = types.void(types.CPointer(types.float64), types.int64)
_SOURCE = """from sircore.compiler.lanes import {name}, of_width

splat, load, store = of_width({width})


def kernel(values, rows):
    for row in range(rows):
        store(values, row, {name}({operands}))
"""
_ARCTANGENT = [(-1) ** k / (2 * k + 1) for k in range(13)]


def exp(x: Any) -> np.ndarray:
    return _apply("exp", x)


def log(x: Any) -> np.ndarray:
    return _apply("log", x)


def sin(x: Any) -> np.ndarray:
    return _apply("sin", x)


def cos(x: Any) -> np.ndarray:
    return _apply("cos", x)


def log10(x: Any) -> np.ndarray:
    return log(x) / LN10


def power(base: Any, exponent: Any) -> np.ndarray:
    """Unless the exponent is a small whole number, the error grows with the result's logarithm."""
    if isinstance(exponent, int) and abs(exponent) <= _MOST_FACTORS:
        base = np.asarray(base, float)
        product = functools.reduce(np.multiply, [base] * abs(exponent), np.ones_like(base))
        return product if exponent >= 0 else 1 / product
    return _apply("power", base, exponent)


def times_power_of_two(x: np.ndarray, exponents: np.ndarray) -> np.ndarray:
    """For exponents that are whole numbers or infinite. NaN stays NaN."""
    whole = np.clip(np.nan_to_num(exponents), -4096, 4096).astype(np.int32)
    return np.where(np.isnan(exponents), np.nan, np.ldexp(x, whole))


def geomspace(first: float, last: float, count: int) -> np.ndarray:
    """Positive numbers evenly spaced in the logarithm, with both ends exact."""
    values = first * power(last / first, np.linspace(0, 1, count))
    values[1:][-1:] = last
    return values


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


def _apply(name: str, *operands: Any) -> np.ndarray:
    """The operands lie one after another in memory, and the result replaces the first."""
    arrays = np.broadcast_arrays(*operands)
    rows = -(-arrays[0].size // _WIDTH)
    values = np.zeros((len(arrays), rows * _WIDTH))
    for flat, array in zip(values, arrays, strict=True):
        flat[: array.size].reshape(array.shape)[...] = array
    call = _kernel(name, len(arrays)).ctypes
    call(values.ctypes.data_as(call.argtypes[0]), rows)
    return values[0, : arrays[0].size].reshape(arrays[0].shape)


@functools.cache
def _kernel(name: str, arity: int) -> Any:
    operands = ", ".join(f"load(values, row + {k} * rows)" for k in range(arity))
    source = _SOURCE.format(name=name, width=_WIDTH, operands=operands)
    return load_kernel(source, _SIGNATURE, by_address=True)
