"""NumPy's functions on symbols, and on arrays that hold them."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.conditions import as_condition, as_number, choose, is_condition
from sircore.symbolic.tables import knots_passed
from sircore.symbolic.tracing.equations import unsupported
from sircore.symbolic.tracing.lookups import has_few_values
from sircore.symbolic.tracing.operators import is_symbolic_index, sympy_operators
from sircore.symbolic.tracing.scalar_functions import BY_NAME, is_symbolic, rounded
from sircore.symbolic.tracing.tabulation import (
    as_floats,
    entry_at,
    interpolant,
    just_above,
    require_rising,
)

# The model may go on to fill these with expressions.
_NEW_ARRAYS = {"zeros", "ones", "empty", "full", "eye", "identity", "array", "copy", "diag"}
_NEW_ARRAYS |= {"zeros_like", "ones_like", "empty_like", "full_like"}


class LookupTable(np.ndarray):
    """An array that takes a symbolic index, as in `births[int(t)]`."""

    def __getitem__(self, where: Any) -> Any:
        parts = where if isinstance(where, tuple) else (where,)
        if not any(map(is_symbolic_index, parts)):
            return super().__getitem__(where)
        return _subscript(np.asarray(self), parts)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else array.view(type(self))

    def searchsorted(self, *arguments: Any, **options: Any) -> Any:
        return apply_function(np.searchsorted, np.asarray(self), *arguments, **options)


class _LookupSequence:
    def __getitem__(self: Any, where: Any) -> Any:
        if is_symbolic_index(where):
            if (rows := _as_rows(self)) is not None:
                return _subscript(rows, (where,))
            where = _position(where, len(self))
        found = super().__getitem__(where)  # type: ignore[misc]
        return type(self)(found) if isinstance(where, slice) else found


class LookupList(_LookupSequence, list[Any]):
    """A list that takes a symbolic index."""


class LookupTuple(_LookupSequence, tuple[Any, ...]):
    """A tuple that takes a symbolic index."""


def as_table(value: Any) -> Any:
    """A plain array as one that takes a symbolic index. Anything else stays as it is."""
    return value.view(LookupTable) if type(value) is np.ndarray and value.ndim else value


def _as_rows(entries: Any) -> np.ndarray | None:
    """A sequence as an array, unless its rows are uneven or have named fields."""
    if not entries or hasattr(entries[0], "_fields"):
        return None
    try:
        rows = np.array(list(entries))
    except ValueError:
        return None
    return rows if rows.dtype.kind in "biuf" or is_symbolic(rows) else None


def _subscript(array: np.ndarray, parts: tuple[Any, ...]) -> Any:
    """`array[parts]`. The longest axis with a symbolic index is data, and any other is branches."""
    if not any(part is ... for part in parts):
        parts = (*parts, ...)
    axes, taken = {}, [k for k, part in enumerate(parts) if part is not None]
    for axis, k in enumerate(taken):
        if is_symbolic_index(parts[k]):
            axes[k] = axis - len(taken) if any(part is ... for part in parts[:k]) else axis
    longest = max(axes, key=lambda k: array.shape[axes[k]])
    bounded = [_position(x, array.shape[axes[k]]) if k in axes else x for k, x in enumerate(parts)]
    others = *bounded[:longest], *bounded[longest + 1 :]
    columns = np.moveaxis(array, axes[longest], -1)[*others, :]
    entries = np.empty(columns.shape[:-1], object)
    for place in np.ndindex(entries.shape):
        with sympy_operators():
            entry = entry_at(columns[place], parts[longest])
        if entry is None:
            return _symbolic(array[tuple(bounded)])
        entries[place] = entry
    return elementwise(as_condition if array.dtype == bool else as_number, entries)


def _position(index: sympy.Expr, length: int) -> Any:
    """An index with known bounds, so that Python can ask for its value on each path."""
    with sympy_operators():
        return index if has_few_values(index) else entry_at(np.arange(length), index)


class SymbolicArray(LookupTable):
    """An array of expressions, which stands in for one of floats."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, *inputs, **options)

    def __setitem__(self, where: Any, value: Any) -> None:
        if is_symbolic(where) and isinstance(where, np.ndarray) and np.ndim(value) == 0:
            where, value = ..., elementwise(choose, where, value, self)
        super().__setitem__(where, value)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        # NumPy's own would test each entry, and so double the paths with each.
        if function is np.where and len(arguments) == 3 and is_symbolic(arguments):
            return _where(*arguments)
        return super().__array_function__(function, types, arguments, options)

    def astype(self, dtype: Any, *more: Any, **options: Any) -> Any:
        if not is_symbolic(self):
            return _plain(self).astype(dtype, *more, **options)
        convert = {"b": as_condition, "i": BY_NAME["trunc"]}.get(np.dtype(dtype).kind, as_number)
        return elementwise(convert, self)


def apply_ufunc(ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    given = options.pop("out", None)
    (out,) = given if isinstance(given, tuple) else [given]
    if not is_symbolic(inputs) and not is_symbolic(options.get("where")):
        if out is not None and "where" in options:
            options["out"] = _plain(out)
        result = getattr(ufunc, method)(*map(_plain, inputs), **options)
        if any(isinstance(x, SymbolicArray) for x in inputs):
            result = fillable(result)
    elif ufunc is np.matmul:
        result = _symbolic(np.matmul(*(_objects(elementwise(as_number, x)) for x in inputs)))
    elif ufunc.__name__ not in BY_NAME:
        raise InputError(unsupported(ufunc.__name__))
    else:
        options.pop("dtype", None)
        where = options.pop("where", True)
        if method != "__call__" and where is not True:
            options["where"] = where
        scalar = _with_sympy_operators(BY_NAME[ufunc.__name__])
        each = np.frompyfunc(scalar, ufunc.nin, 1, identity=None)  # so it reduces several axes
        result = _symbolic(getattr(each, method)(*map(_objects, inputs), **options))
        if method == "__call__" and where is not True:
            result = elementwise(choose, where, result, out)
    if out is None:
        return result
    if is_symbolic(result) and out.dtype != object:
        return result  # `floats += symbols` cannot happen in place
    out[...] = result
    return out


def apply_function(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Call any other function of NumPy's. Most work on arrays of objects as they are."""
    name = function.__name__
    if not is_symbolic([*arguments, *options.values()]):
        result = function(*map(_plain, arguments), **{k: _plain(x) for k, x in options.items()})
        return as_table(fillable(result) if name in _NEW_ARRAYS else result)
    if name in _FUNCTIONS:
        with sympy_operators():
            return _FUNCTIONS[name](*arguments, **options)
    if name in ("array", "asarray", "asanyarray"):
        kind = options.pop("dtype", arguments[1] if arguments[1:] else None)
        array = _symbolic(np.array(_objects(arguments[0]), object, ndmin=options.get("ndmin", 0)))
        return array if kind in (None, object) else array.astype(kind)
    if name in _NEW_ARRAYS and "like" in name:
        options.pop("dtype", None)
    if name in _REDUCTIONS:
        arguments = (_objects(arguments[0]).view(SymbolicArray), *arguments[1:])
    return _symbolic(function(*arguments, **options))


def fillable(value: Any) -> Any:
    """An array of floats as one that can take expressions too. Anything else stays as it is."""
    wanted = isinstance(value, np.ndarray) and value.ndim and value.dtype in (float, object)
    return _objects(value).view(SymbolicArray) if wanted else value


def _with_sympy_operators(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*operands: Any) -> Any:
        with sympy_operators():
            return function(*operands)

    return call


def _objects(value: Any) -> np.ndarray:
    return np.asarray(value, object)


def _symbolic(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(SymbolicArray) if value.ndim else value.item()
    return value


def _plain(value: Any) -> Any:
    """Turn a SymbolicArray that holds only numbers back into a plain array."""
    if isinstance(value, SymbolicArray):
        return np.array(value.tolist()).reshape(value.shape)
    return type(value)(map(_plain, value)) if type(value) in (list, tuple) else value


def elementwise(function: Callable[..., Any], *operands: Any) -> Any:
    return _symbolic(
        np.frompyfunc(_with_sympy_operators(function), len(operands), 1)(*map(_objects, operands))
    )


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    return elementwise(choose, condition, if_true, if_false)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _piecewise(x: Any, condlist: Any, funclist: Any) -> Any:
    """`np.piecewise` on symbols. Unlike in `select`, the last condition that holds wins."""
    conditions = [condlist] if is_condition(condlist) else list(condlist)
    values = [piece(x) if callable(piece) else piece for piece in funclist]
    default = values.pop() if len(values) > len(conditions) else 0
    return _select(conditions[::-1], values[::-1], default)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    low, high = a_min if min is None else min, a_max if max is None else max
    if low is None or high is None:
        name, bound = ("minimum", high) if low is None else ("maximum", low)
        return elementwise(BY_NAME[name], a, bound)
    return elementwise(BY_NAME["clip"], a, low, high)


def _isin(element: Any, test_elements: Any, *, invert: bool = False) -> Any:
    def found(x: Any) -> Any:
        among = sympy.Or(*(BY_NAME["equal"](x, y) for y in _objects(test_elements).flat))
        return sympy.Not(among) if invert else among

    return elementwise(found, element)


def _isclose(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    return elementwise(lambda x, y: abs(as_number(x) - y) <= atol + rtol * abs(y), a, b)


def _interp(
    x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None
) -> Any:
    function = interpolant(xp, fp, left, right, period)
    return elementwise(lambda x: function(as_number(x)), x)


def _searchsorted(a: Any, v: Any, side: str = "left") -> Any:
    if (knots := as_floats(a)) is None:
        is_passed = BY_NAME["less" if side == "left" else "less_equal"]
        return elementwise(lambda x: sum(as_number(is_passed(knot, x)) for knot in a), v)
    require_rising(knots, "a table that the model searches")
    knots = just_above(knots) if side == "left" else knots
    return elementwise(lambda x: knots_passed(knots, as_number(x)), v)


def _norm(x: Any) -> sympy.Expr:
    return BY_NAME["hypot"](*_objects(x).flat)


def _over_all(name: str, empty: bool, a: Any) -> Any:
    return functools.reduce(BY_NAME[name], _objects(a).flat, empty)


_REDUCTIONS = {"sum", "prod", "max", "min", "amax", "amin", "cumsum", "cumprod"}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": _where,
    "select": _select,
    "piecewise": _piecewise,
    "clip": _clip,
    "isin": _isin,
    "isclose": _isclose,
    "interp": _interp,
    "searchsorted": _searchsorted,
    "digitize": lambda x, bins, right=False: _searchsorted(bins, x, "left" if right else "right"),
    "norm": _norm,
    "any": functools.partial(_over_all, "logical_or", False),
    "all": functools.partial(_over_all, "logical_and", True),
    "round": lambda a, decimals=0: elementwise(lambda x: rounded(as_number(x), decimals), a),
    "around": lambda a, decimals=0: _FUNCTIONS["round"](a, decimals),
    "fix": lambda x: elementwise(BY_NAME["trunc"], x),
    "isscalar": lambda element: isinstance(element, sympy.Basic),
    "real": lambda val: val,
}
