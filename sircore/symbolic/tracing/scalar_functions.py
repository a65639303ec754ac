"""NumPy's, SciPy's and `math`'s functions of single numbers, written in SymPy."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from sympy.codegen.cfunctions import expm1, log1p

from sircore.core.errors import InputError
from sircore.symbolic.conditions import as_condition, as_number, choose, is_condition
from sircore.symbolic.tracing.domains import marked
from sircore.symbolic.tracing.long_sums import added


def is_symbolic(value: object) -> bool:
    """Whether a value, or anything in a list or array, is one of SymPy's."""
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(map(is_symbolic, value.flat))
    if isinstance(value, list | tuple):
        return any(map(is_symbolic, value))
    return isinstance(value, sympy.Basic | sympy.MatrixBase)


def rounded(x: sympy.Expr, digits: int = 0) -> sympy.Expr:
    """Round to so many digits, with halves going to the even neighbour."""
    scale = sympy.Integer(10) ** digits
    down, up = -sympy.floor(sympy.S.Half - x * scale), sympy.floor(x * scale + sympy.S.Half)
    return choose(x * scale % 2 < 1, down, up) / scale


def _maximum(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    # A NaN fails every test, so the operand that may be one comes last, and is not hidden.
    return choose(b < a, a, b) if a.is_number else choose(a < b, b, a)


def _minimum(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    return choose(b > a, a, b) if a.is_number else choose(a > b, b, a)


def _sign(x: sympy.Expr) -> sympy.Expr:
    return choose(x > 0, 1, choose(x < 0, -1, 0))


def _trunc(x: sympy.Expr) -> sympy.Expr:
    if x.is_integer:
        return x
    return choose(x < 0, -sympy.floor(-x), sympy.floor(x))


def _floor_divide(x: sympy.Expr, divisor: sympy.Expr) -> sympy.Expr:
    """x // divisor from the remainder, as in Python: 1 // 0.1 is 9, though 1 / 0.1 gives 10."""
    if divisor.is_Integer:  # whose multiples are exact
        return sympy.floor(x / divisor)
    remainder = sympy.Mod(x, divisor, evaluate=False)
    return sympy.floor((x - remainder) / divisor + sympy.S.Half, evaluate=False)


def _xor(a: Any, b: Any) -> Any:
    return (a & ~b) | (~a & b)


def _logaddexp(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    return sympy.log(sympy.exp(a) + sympy.exp(b))


_OF_NUMBERS: dict[str, Callable[..., Any]] = {
    **{name: getattr(sympy, name) for name in ("exp", "sqrt", "floor", "sin", "cos", "tan")},
    **{name: getattr(sympy, name) for name in ("sinh", "cosh", "tanh")},
    **{f"arc{name}": getattr(sympy, f"a{name}") for name in ("sin", "cos", "tan", "tan2")},
    "add": added,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "floor_divide": _floor_divide,
    "remainder": operator.mod,
    "fmod": lambda x, y: choose(x < 0, -(-x % abs(y)), x % abs(y)),
    "negative": operator.neg,
    "positive": operator.pos,
    "conjugate": operator.pos,
    "reciprocal": lambda x: 1 / x,
    "power": operator.pow,
    "float_power": operator.pow,
    "square": lambda x: x**2,
    "cbrt": lambda x: choose(x < 0, -sympy.cbrt(-x), sympy.cbrt(x)),
    "hypot": lambda *sides: sympy.sqrt(sum(side**2 for side in sides)),
    "exp2": lambda x: 2**x,
    "expm1": expm1,
    "log": sympy.log,
    "log2": lambda x: sympy.log(x, 2),
    "log10": lambda x: sympy.log(x, 10),
    "log1p": log1p,
    "logaddexp": _logaddexp,
    "arcsinh": lambda x: choose(x < 0, -_arcsinh(-x), _arcsinh(x)),
    "arccosh": lambda x: sympy.log(x + sympy.sqrt(x**2 - 1)),
    "arctanh": lambda x: (log1p(x) - log1p(-x)) / 2,
    "expit": lambda x: 1 / (1 + sympy.exp(-x)),
    "logit": lambda x: sympy.log(x / (1 - x)),
    "deg2rad": lambda x: x * sympy.pi / 180,
    "rad2deg": lambda x: x * 180 / sympy.pi,
    "absolute": sympy.Abs,
    "sign": _sign,
    "copysign": lambda x, y: choose(y < 0, -abs(x), abs(x)),
    "heaviside": lambda x, at_zero: choose(x < 0, 0, choose(x > 0, 1, at_zero)),
    "maximum": _maximum,
    "minimum": _minimum,
    "clip": lambda x, low, high: choose(low > high, high, choose(x < low, low, _minimum(x, high))),
    "ceil": lambda x: -sympy.floor(-x),
    "trunc": _trunc,
    "rint": rounded,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": sympy.Eq,
    "not_equal": sympy.Ne,
}
_OF_CONDITIONS: dict[str, Callable[..., Any]] = {
    "logical_and": sympy.And,
    "logical_or": sympy.Or,
    "logical_not": sympy.Not,
    "logical_xor": _xor,
}
_PARTLY_DEFINED = (
    *("sqrt", "power", "float_power", "log", "log2", "log10", "logit"),
    *("arcsin", "arccos", "arccosh"),
)
_OTHER_NAMES = {
    **{"fabs": "absolute", "fmax": "maximum", "fmin": "minimum", "pow": "power"},
    **{"radians": "deg2rad", "degrees": "rad2deg"},
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
}


def _arcsinh(x: sympy.Expr) -> sympy.Expr:
    """arcsinh(x) for x >= 0, in a form in which nothing cancels."""
    return log1p(x + x**2 / (1 + sympy.sqrt(1 + x**2)))


def _converting(convert: Callable[[Any], Any], function: Callable[..., Any], *operands: Any) -> Any:
    return function(*map(convert, operands))


def _restricted(function: Callable[..., Any], *operands: Any) -> Any:
    result = function(*operands)
    if result.has(sympy.I):  # which a later square would hide
        raise InputError(f"the model has {result}, which is imaginary; equations must be real")
    return marked(result)


def _on_conditions_only(name: str, *operands: Any) -> Any:
    if not all(map(is_condition, operands)):
        raise TypeError("&, |, ^ and ~ take comparisons, not numbers")
    return BY_NAME[name](*operands)


BY_NAME: dict[str, Callable[..., Any]] = {
    **{k: functools.partial(_converting, as_number, f) for k, f in _OF_NUMBERS.items()},
    **{k: functools.partial(_converting, as_condition, f) for k, f in _OF_CONDITIONS.items()},
    **{
        f"bitwise_{k}": functools.partial(_on_conditions_only, f"logical_{k}")
        for k in ("and", "or", "xor")
    },
    "invert": functools.partial(_on_conditions_only, "logical_not"),
}
BY_NAME |= {name: functools.partial(_restricted, BY_NAME[name]) for name in _PARTLY_DEFINED}
BY_NAME |= {other: BY_NAME[name] for other, name in _OTHER_NAMES.items()}
