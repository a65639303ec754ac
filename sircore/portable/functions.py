"""Elementary functions of real arrays, by the kernels' own code. They return NumPy arrays."""

import functools
from typing import Any

import numpy as np
from numba import types

from sircore.compiler.loader import load_kernel
from sircore.portable.polar import angle, hypot  # noqa: F401 (also importable from here)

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
