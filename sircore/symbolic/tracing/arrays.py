"""NumPy's functions on symbols, and on arrays that hold them."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.conditions import as_condition, as_number, choose, is_condition
from sircore.symbolic.tracing.equations import unsupported
from sircore.symbolic.tracing.operators import sympy_operators, table_index
from sircore.symbolic.tracing.scalar_functions import BY_NAME, is_symbolic, rounded

# The model may go on to fill these with expressions.
_NEW_ARRAYS = {"zeros", "ones", "empty", "full", "eye", "identity", "array", "copy", "diag"}
_NEW_ARRAYS |= {"zeros_like", "ones_like", "empty_like", "full_like"}


class LookupTable(np.ndarray):
    """An array whose length bounds a symbolic index, as in `births[int(t)]`."""

    def __getitem__(self, where: Any) -> Any:
        longest = max(self.shape, default=0)
        if isinstance(where, tuple):
            return super().__getitem__(tuple(table_index(part, longest) for part in where))
        return super().__getitem__(table_index(where, longest))


class LookupList(list[Any]):
    """A list whose length bounds a symbolic index."""

    def __getitem__(self, where: Any) -> Any:
        return super().__getitem__(table_index(where, len(self)))


class LookupTuple(tuple[Any, ...]):
    """A tuple whose length bounds a symbolic index."""

    def __getitem__(self, where: Any) -> Any:
        return super().__getitem__(table_index(where, len(self)))


class SymbolicArray(LookupTable):
    """An array of expressions, which stands in for one of floats."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, *inputs, **options)

    def __setitem__(self, where: Any, value: Any) -> None:
        if is_symbolic(where) and isinstance(where, np.ndarray) and np.ndim(value) == 0:
            where, value = ..., _each(choose, where, value, self)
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
        return _each(convert, self)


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
        result = _symbolic(np.matmul(*(_objects(_each(as_number, x)) for x in inputs)))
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
            result = _each(choose, where, result, out)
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
        return fillable(result) if name in _NEW_ARRAYS else result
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


def _each(function: Callable[..., Any], *operands: Any) -> Any:
    return _symbolic(
        np.frompyfunc(_with_sympy_operators(function), len(operands), 1)(*map(_objects, operands))
    )


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    return _each(choose, condition, if_true, if_false)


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
        return _each(BY_NAME[name], a, bound)
    return _each(BY_NAME["clip"], a, low, high)


def _isin(element: Any, test_elements: Any, *, invert: bool = False) -> Any:
    def found(x: Any) -> Any:
        among = sympy.Or(*(BY_NAME["equal"](x, y) for y in _objects(test_elements).flat))
        return sympy.Not(among) if invert else among

    return _each(found, element)


def _isclose(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    return _each(lambda x, y: abs(as_number(x) - y) <= atol + rtol * abs(y), a, b)


def _interp(
    x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None
) -> Any:
    knots = list(zip(_objects(xp), _objects(fp), strict=True))
    if period is not None:
        x, knots = x % period, sorted(((a % period, y) for a, y in knots), key=lambda knot: knot[0])
        knots = [(knots[-1][0] - period, knots[-1][1]), *knots, (knots[0][0] + period, knots[0][1])]

    def at(x: Any) -> sympy.Expr:
        (first, first_value), (last, last_value) = knots[0], knots[-1]
        pieces = [(first_value if left is None else left, x < first)]
        for (a, ya), (b, yb) in itertools.pairwise(knots):
            if a != b:
                pieces.append((ya + (yb - ya) / (b - a) * (x - a), x < b))
        if right is not None:
            pieces.append((right, x > last))
        return sympy.Piecewise(*((y, as_condition(when)) for y, when in pieces), (last_value, True))

    return _each(lambda x: at(as_number(x)), x)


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
    "norm": _norm,
    "any": functools.partial(_over_all, "logical_or", False),
    "all": functools.partial(_over_all, "logical_and", True),
    "round": lambda a, decimals=0: _each(lambda x: rounded(as_number(x), decimals), a),
    "around": lambda a, decimals=0: _FUNCTIONS["round"](a, decimals),
    "fix": lambda x: _each(BY_NAME["trunc"], x),
    "isscalar": lambda element: isinstance(element, sympy.Basic),
    "real": lambda val: val,
}
