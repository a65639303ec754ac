"""Checks of arguments that several functions share."""

import math
import numbers
from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from sircore.core.errors import InputError


def true_or_false(name: str, value: bool) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def whole_number(name: str, value: int, maximum: float = math.inf) -> int:
    if not (isinstance(value, numbers.Integral) and 1 <= value <= maximum):
        span = "at least 1" if maximum == math.inf else f"from 1 to {maximum}"
        raise InputError(f"{name} must be a whole number, {span}, not {value!r}")
    return int(value)


def positive_number(name: str, value: float) -> float:
    if not (isinstance(value, numbers.Real) and 0 < value < math.inf):
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def non_negative_number(name: str, value: float) -> float:
    if not (isinstance(value, numbers.Real) and 0 <= value < math.inf):
        raise InputError(f"{name} must be a non-negative number, not {value!r}")
    return float(value)


def real_array(name: str, values: ArrayLike) -> np.ndarray:
    """The values as an array of floats, which may be empty and may hold NaN."""
    try:
        array = np.asarray(values)
    except ValueError:  # rows of different lengths
        array = np.array(None)
    if array.dtype.kind not in "fiu":
        raise not_real_numbers(name, values)
    return array if array.dtype.kind == "f" else array.astype(float)


def finite_numbers(name: str, values: object) -> np.ndarray:
    """A copy of the values as floats, of which there is at least one."""
    try:
        if np.asarray(values).dtype.kind in "USc":
            raise TypeError
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise not_real_numbers(name, values) from None
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but holds NaN or infinity")
    return array


def not_real_numbers(name: str, values: object) -> InputError:
    shown = " ".join(repr(values).split())[:60]
    return InputError(f"{name} must be real numbers in rows of one length, not {shown}")


def require_unused(analysis: str, own: Iterable[str], users: Iterable[Hashable]) -> None:
    """Refuse a user's variable or axis with a name that the result gives to something else."""
    if clashes := sorted(set(own).intersection(users)):
        raise InputError(f"{analysis} uses the name {clashes[0]!r} in its result; rename yours")
