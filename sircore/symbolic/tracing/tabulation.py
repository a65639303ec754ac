"""A model's lists, arrays and calls of `np.interp`, as tables that the kernel looks up."""

import collections
import itertools
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from sircore.symbolic.conditions import as_condition, as_number, choose
from sircore.symbolic.tables import PiecewisePolynomial, look_up
from sircore.symbolic.tracing.operators import Untraceable

Function = Callable[[sympy.Expr], sympy.Expr]

# Up to so many entries that hold symbols are branches, which show more of a model's structure.
_FEW_ROWS = 24
# Beyond that, each symbol has a table of weights, and so many take a second or two to compile.
_MOST_TERMS = 400
# Knots that hold symbols of their own stay branches, and their cost grows fast.
_MOST_MOVING_KNOTS = 64
_USE_NUMBERS = (
    "make the table plain numbers, in an array outside the model and not as a parameter's default"
)


def as_floats(values: Any) -> np.ndarray | None:
    """The values as an array of floats, or None unless all are plain numbers."""
    array = np.asarray(values)
    if array.dtype == object:
        is_plain = all(isinstance(x, numbers.Real) for x in array.flat)
    else:
        is_plain = array.dtype.kind in "biuf"
    return array.astype(float) if is_plain else None


def require_finite(column: np.ndarray, source: str) -> None:
    """Refuse a missing value in an array whose first axis counts the rows."""
    for place in np.argwhere(~np.isfinite(column))[:1]:
        raise Untraceable(
            f"{source} has {column[tuple(place)]} in row {place[0]} of {len(column)}, and a table "
            "must be finite; fill or drop the rows with NaN or infinity"
        )


def require_rising(knots: np.ndarray, source: str) -> None:
    require_finite(knots, source)
    for row in np.flatnonzero(np.diff(knots) < 0)[:1]:
        raise Untraceable(
            f"{source} must be in increasing order, but {knots[row + 1]:g} follows "
            f"{knots[row]:g} in row {row + 1}; sort the table"
        )


def just_above(x: Any) -> Any:
    """As a knot, this leaves x itself to the piece before."""
    return np.nextafter(x, np.inf)


def bounded(knots: np.ndarray, coefficients: np.ndarray, outside: Any) -> PiecewisePolynomial:
    """The table with a polynomial about each knot, and a constant on either side of them all.

    If `outside` is None, the first and the last polynomial go on instead.
    """
    ends = coefficients[[0, -1]]
    if outside is not None:
        ends[:, :-1], ends[:, -1] = 0, outside
    return PiecewisePolynomial(
        np.append(knots, just_above(knots[-1])),
        origins=np.concatenate([knots[:1], knots, knots[-1:]]),
        coefficients=np.concatenate([ends[:1], coefficients, ends[1:]]),
    )


def chords(knots: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The coefficients (knot, ..., power) of linear interpolation between values (knot, ...)."""
    widths, slopes = np.diff(knots), np.zeros(values.shape)
    np.divide(np.diff(values.T), widths, out=slopes[:-1].T, where=widths > 0)
    slopes[-1] = slopes[-2:][0]
    return np.stack([slopes, values], axis=-1)


def entry_at(column: Any, index: sympy.Expr) -> sympy.Expr | None:
    """`column[index]`, or None unless the column can be data. A negative index counts back."""
    if (terms := _by_term(column)) is None:
        return None

    def table(values: np.ndarray) -> PiecewisePolynomial:
        require_finite(values, "a table that the model looks up")
        knots = np.arange(-len(values), len(values) + 1)
        return PiecewisePolynomial.of_steps(knots, np.r_[np.nan, values, values, np.nan])

    return _weighted(terms, table, index)


def interpolant(xp: Any, fp: Any, left: Any, right: Any, period: Any) -> Function:
    """`np.interp` as a function of its first argument."""
    if np.ndim(xp) != 1 or np.shape(xp) != np.shape(fp) or not len(xp):
        raise Untraceable(
            "np.interp needs two columns of one length, and at least one row, but the model gives "
            f"it the shapes {np.shape(xp)} and {np.shape(fp)}"
        )
    if np.asarray(xp).dtype.kind in "Mm":
        raise Untraceable(
            "the xp of np.interp holds dates; turn them into the model's unit of time"
        )
    if period is not None:
        return _periodic(xp, fp, abs(period))
    knots, fp = as_floats(xp), np.asarray(fp)
    if knots is None and (moved := _without_symbols(xp)):
        knots, inverse = moved
        function = interpolant(knots, fp, left, right, period=None)
        return lambda x: function(inverse(x))
    ends = fp[0] if left is None else left, fp[-1] if right is None else right
    if knots is not None:
        require_rising(knots, "the xp of np.interp")
    if knots is None or (terms := _by_term(np.concatenate([fp, ends]))) is None:
        return lambda x: _by_branches(x, xp, fp, left, right)

    def table(values: np.ndarray) -> PiecewisePolynomial:
        require_finite(values[:-2], "the fp of np.interp")
        return bounded(knots, chords(knots, values[:-2]), outside=values[-2:])

    return lambda x: _weighted(terms, table, x)


def _periodic(xp: Any, fp: Any, period: Any) -> Function:
    for name, column in (("xp", xp), ("fp", fp)):
        if (floats := as_floats(column)) is not None:  # while the rows have the user's numbers
            require_finite(floats, f"the {name} of np.interp")
    knots = np.asarray(xp) % period
    order = np.argsort(knots)
    order = np.r_[order[-1], order, order[0]]
    knots = knots[order] + np.r_[-1, np.zeros(len(order) - 2, int), 1] * period
    function = interpolant(knots, np.asarray(fp)[order], left=None, right=None, period=None)
    return lambda x: function(x % period)


def _without_symbols(xp: Any) -> tuple[np.ndarray, Function] | None:
    """Knots such as `scale * years + lag` as numbers, with the function that undoes the rest."""
    terms = _by_term(xp) or {}
    if len(scales := [term for term, weights in terms.items() if np.ptp(weights)]) != 1:
        return None
    knots = terms.pop(scale := scales[0])
    shift = sum(weights[0] * term for term, weights in terms.items())
    # The roots leave it undefined for a negative scale, which would put the knots out of order.
    return knots, lambda x: (x - shift) / (sympy.sqrt(scale) * sympy.sqrt(abs(scale)))


def _by_term(column: Any) -> dict[sympy.Expr, np.ndarray] | None:
    """A column as a sum of terms, each times a column of numbers; None if branches are better."""
    if (floats := as_floats(column)) is not None:
        return {sympy.S.One: floats}
    if len(column) <= _FEW_ROWS:
        return None
    terms = collections.defaultdict[sympy.Expr, np.ndarray](lambda: np.zeros(len(column)))
    for row, entry in enumerate(column):
        if not isinstance(entry, numbers.Real | sympy.Expr):
            return None
        for part in sympy.Add.make_args(as_number(entry)):
            weight, term = (part, sympy.S.One) if part.is_number else part.as_coeff_Mul()
            terms[term][row] += float(weight)
        if len(terms) > _MOST_TERMS:
            raise Untraceable(
                f"a table in the model holds over {_MOST_TERMS} different parameters or variables; "
                f"{_USE_NUMBERS}"
            )
    return terms


def _weighted(
    terms: dict[sympy.Expr, np.ndarray],
    table: Callable[[np.ndarray], PiecewisePolynomial],
    x: sympy.Expr,
) -> sympy.Expr:
    def share(term: sympy.Expr, weight: sympy.Expr) -> sympy.Expr:
        # A term such as log(y) may be undefined where the table does not use it.
        return term * weight if term.is_polynomial() else choose(weight, term * weight, 0)

    return sympy.Add(*(share(term, look_up(table(values), x)) for term, values in terms.items()))


def _by_branches(x: sympy.Expr, xp: Any, fp: Any, left: Any, right: Any) -> sympy.Expr:
    """`np.interp` for a short table that holds parameters or variables."""
    knots = list(zip(np.asarray(xp, object), np.asarray(fp, object), strict=True))
    if len(knots) > _MOST_MOVING_KNOTS:
        raise Untraceable(
            f"the xp of np.interp holds {len(knots)} parameters or variables, and the limit is "
            f"{_MOST_MOVING_KNOTS}; {_USE_NUMBERS}"
        )
    (first, first_value), (last, last_value) = knots[0], knots[-1]
    pieces = [(first_value if left is None else left, x < first)]
    for (a, ya), (b, yb) in itertools.pairwise(knots):
        if a != b:
            pieces.append((ya + (yb - ya) / (b - a) * (x - a), x < b))
    if right is not None:
        pieces.append((right, x > last))
    return sympy.Piecewise(*((y, as_condition(when)) for y, when in pieces), (last_value, True))
