"""SciPy's interpolators of one variable, as tables that the kernel looks up."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy

from sircore.core.precision import GOLDEN_SECTION
from sircore.symbolic.conditions import as_number
from sircore.symbolic.tables import PiecewisePolynomial, look_up
from sircore.symbolic.tracing.arrays import as_table, elementwise
from sircore.symbolic.tracing.operators import Untraceable
from sircore.symbolic.tracing.scalar_functions import is_symbolic
from sircore.symbolic.tracing.tabulation import (
    bounded,
    chords,
    just_above,
    require_finite,
    require_rising,
)

_PACKAGE = "scipy.interpolate"
# Within each piece, a table may differ from its interpolator by this share of its largest value:
# far above rounding, and far below any other way to interpolate.
_MISMATCH = 1e-8


class _Pieces(NamedTuple):
    knots: np.ndarray
    coefficients: np.ndarray  # (knot, ..., power), of the polynomial from each knot on
    extrapolate: Any  # as in SciPy: True, False or "periodic"


def is_interpolation(value: Any) -> bool:
    """Whether this is one of SciPy's interpolators, or a class or function that makes one."""
    owners = value, getattr(value, "__self__", None), *type(value).__mro__
    modules = (str(getattr(owner, "__module__", "")) for owner in owners)
    return callable(value) and any(module.startswith(_PACKAGE) for module in modules)


class Interpolation:
    """Stands in for anything that `is_interpolation`."""

    def __init__(self, original: Any) -> None:
        self._original = original

    def __getattr__(self, name: str) -> Any:
        return _wrapped(getattr(self._original, name))

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if not is_symbolic([*arguments, *options.values()]):
            return _wrapped(self._original(*arguments, **options))
        interpolator, (x, *others) = self._original, arguments or (options.pop("x"),)
        if getattr(interpolator, "__name__", "") == "splev":
            interpolator = _spline_of(others.pop(0) if others else options.pop("tck"))
            options = {"nu" if name == "der" else name: value for name, value in options.items()}
        if is_symbolic([*others, *options.values()]):
            raise _refusal(interpolator)
        return _interpolated(interpolator, x, *others, **options)


def _wrapped(value: Any) -> Any:
    return Interpolation(value) if is_interpolation(value) else as_table(value)


def _spline_of(tck: Any) -> Any:
    from scipy.interpolate import UnivariateSpline

    return UnivariateSpline._from_tck(tuple(tck)) if isinstance(tck, tuple | list) else tck


def _interpolated(interpolator: Any, x: Any, *arguments: Any, **options: Any) -> Any:
    axis = getattr(interpolator, "axis", 0)

    def values(points: np.ndarray) -> np.ndarray:
        """What the model's call gives (point, ...), or NaN if it refuses the points."""
        try:
            return np.moveaxis(interpolator(points, *arguments, **options), axis, 0)
        except ValueError:
            return np.array([np.nan])

    knots, coefficients, extrapolate = _pieces(interpolator, *arguments, **options)
    require_finite(coefficients, f"the model's {type(interpolator).__name__}")
    shape, (first, last) = coefficients.shape[1:-1], knots[[0, -1]].tolist()
    beyond = np.array([first, last]) + np.array([-0.01, 0.01]) * (last - first or 1)
    outside = np.stack([np.broadcast_to(values(end[None])[0], shape) for end in beyond], axis=-1)
    tables = [
        bounded(knots, coefficients[:, *place], None if extrapolate else outside[place])
        for place in np.ndindex(shape)
    ]
    _require_agreement(tables, values, interpolator)

    def value_in(table: PiecewisePolynomial, point: Any) -> sympy.Expr:
        point = as_number(point)
        if extrapolate == "periodic":
            point = first + (point - first) % (last - first)
        return look_up(table, point)

    # As in SciPy, the axes of x take the place of the one along which it interpolates.
    columns = np.array(tables, object).reshape(shape[:axis] + (1,) * np.ndim(x) + shape[axis:])
    points = np.asarray(x, object).reshape(np.shape(x) + (1,) * len(shape[axis:]))
    return elementwise(value_in, columns, points)


def _pieces(interpolator: Any, nu: int = 0, extrapolate: Any = None, ext: Any = None) -> _Pieces:
    from scipy import interpolate

    if isinstance(interpolator, interpolate.interp1d):
        return _pieces_of_interp1d(interpolator)
    if isinstance(interpolator, interpolate.UnivariateSpline):
        knots = interpolator.get_knots()
        degree = interpolator._eval_args[2]
        beyond = next(x for x in (extrapolate, ext, interpolator.ext) if x is not None)
        extrapolate = beyond in (0, "extrapolate")
    elif isinstance(interpolator, interpolate.BSpline):
        degree = interpolator.k
        knots = interpolator.t[degree : len(interpolator.t) - degree]
    elif isinstance(interpolator, interpolate.PPoly | interpolate.BPoly):
        knots, degree = interpolator.x, len(interpolator.c) - 1
    else:
        raise _refusal(interpolator)
    knots, axis = np.unique(knots), getattr(interpolator, "axis", 0)
    extrapolate = interpolator.extrapolate if extrapolate is None else extrapolate
    # A periodic one would wrap each knot round, and rounding may put that in the piece before.
    unwrapped = (
        {"extrapolate": True} if getattr(interpolator, "extrapolate", 0) == "periodic" else {}
    )
    taylor = [
        np.moveaxis(interpolator(knots, nu + power, **unwrapped), axis, 0) / math.factorial(power)
        for power in range(max(degree - nu, 0), -1, -1)
    ]
    return _Pieces(knots, np.stack(taylor, axis=-1), extrapolate)


def _pieces_of_interp1d(interpolator: Any) -> _Pieces:
    knots, kind = np.asarray(interpolator.x, float), interpolator._kind
    values = np.moveaxis(interpolator.y, interpolator.axis, 0).astype(float)
    require_finite(values, "the y of interp1d")
    require_rising(knots, "the x of interp1d")
    extrapolate = isinstance(interpolator.fill_value, str)
    if kind == "linear":
        return _Pieces(knots, chords(knots, values), extrapolate)
    if kind == "spline":
        knots, coefficients, _ = _pieces(interpolator._spline)
        return _Pieces(knots, coefficients.reshape(len(knots), *values.shape[1:], -1), extrapolate)
    middles = knots[:-1] / 2 + knots[1:] / 2
    steps = {
        "previous": knots[1:],
        "next": just_above(knots[:-1]),
        "nearest": just_above(middles),
        "nearest-up": middles,
    }[kind]
    values = np.concatenate([values, values[-1:]])
    return _Pieces(np.r_[knots[0], steps, knots[-1]], values[..., None], extrapolate=False)


def _require_agreement(
    tables: list[PiecewisePolynomial], values: Callable[[np.ndarray], np.ndarray], interpolator: Any
) -> None:
    """The tracer's probes seldom fall within a table, and a subclass may compute anything."""
    knots = np.unique(tables[0].knots[:-1])
    points = knots[:-1] + GOLDEN_SECTION * np.diff(knots) if len(knots) > 1 else knots
    expected = values(points)
    for table, column in zip(tables, expected.reshape(len(expected), -1).T, strict=False):
        if not np.abs(table(points) - column).max() <= _MISMATCH * np.nanmax(np.abs(table.values)):
            raise _refusal(interpolator)


def _refusal(interpolator: Any) -> Untraceable:
    name = getattr(interpolator, "__name__", type(interpolator).__name__)
    return Untraceable(
        f"the model hands an argument to {name}, which cannot become a table; use np.interp, or "
        "make an interp1d, CubicSpline, PPoly or BSpline of one variable from plain numbers"
    )
