"""Python's operators on SymPy's objects, with the meaning that they have on numbers.

In SymPy `cos(t) == 1` is simply False and `(x > 0) & (y > 0)` is always true. The model makes
such objects itself, so no special argument could mend that: SymPy's classes have to change while
the model runs. Each changed method acts as before unless the model's own code called it, in the
tracing thread. So other threads, SymPy itself and SymPy's cache see no difference.
"""

import contextlib
import functools
import operator
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np
import sympy
from sympy.logic.boolalg import Boolean, BooleanAtom

from sircore.symbolic.conditions import as_condition, as_number, is_condition
from sircore.symbolic.tracing import bytecode, lookups
from sircore.symbolic.tracing.long_sums import extended_sum
from sircore.symbolic.tracing.scalar_functions import BY_NAME, is_symbolic, rounded
from sircore.symbolic.traversal import distinct_nodes


class Untraceable(BaseException):
    """Ends the tracing with advice. Not an Exception, which the model might catch."""


@dataclass
class _ModelCall:
    decide: Callable[[Boolean], bool]
    arguments: Sequence[sympy.Symbol]
    entry: FrameType  # calls the model
    keys: dict[sympy.Basic, Any] = field(default_factory=dict)  # stored under, with their hashes
    refusal: Untraceable | None = None  # kept, since NumPy and a bare `except` swallow it


class _Thread(threading.local):
    call: _ModelCall | None = None


_thread, _lock = _Thread(), threading.RLock()
_AS_BEFORE = object()
_MOST_KEYS = 150  # each is a path, and the model's other branches need some too


@contextlib.contextmanager
def python_operators() -> Iterator[None]:
    """Patch SymPy's classes within this block, for `call_model` to use."""
    with _lock:
        before = [(kind, name, vars(kind).get(name)) for kind, name, _ in _METHODS]
        try:
            for kind, name, method in _METHODS:
                setattr(kind, name, method)
            yield
        finally:
            for kind, name, original in before:
                if original is not None:
                    setattr(kind, name, original)
                elif name in vars(kind):
                    delattr(kind, name)


def call_model(
    model: Callable[[], Any], decide: Callable[[Boolean], bool], arguments: Sequence[sympy.Symbol]
) -> Any:
    """Call the model with Python's operators; `decide` settles each truth test on the arguments."""
    with _during(call := _ModelCall(decide, arguments, entry=sys._getframe())):
        try:
            return model()
        finally:
            if call.refusal:
                raise call.refusal


def is_symbolic_index(value: Any) -> bool:
    """Whether a subscript in the running model is a whole number that varies."""
    if (call := _thread.call) is None or not isinstance(value, sympy.Expr):
        return False
    with sympy_operators():
        return _varies(call, value) and lookups.is_whole(value, time=call.arguments[0])


def _apply(meaning: Callable[..., Any], call: _ModelCall, *operands: Any) -> Any:
    try:
        with sympy_operators():
            return meaning(call, *operands)
    except Untraceable as refusal:
        call.refusal = refusal
        raise


def sympy_operators() -> contextlib.AbstractContextManager[None]:
    """Restore SymPy's own operators within this block, for engine code that a model calls."""
    return _during(None)


@contextlib.contextmanager
def _during(call: _ModelCall | None) -> Iterator[None]:
    outer, _thread.call = _thread.call, call
    try:
        yield
    finally:
        _thread.call = outer


def _is_the_models(frame: FrameType | None, call: _ModelCall) -> bool:
    while frame is not None and frame is not call.entry:
        if frame.f_globals.get("__name__", "").startswith(("sympy.", "mpmath.")):
            return False
        frame = frame.f_back
    return True


def _method(kind: type, name: str, meaning: Callable[..., Any]) -> tuple[type, str, Any]:
    original = next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)
    original = original or functools.partial(_without_method, name)

    def method(self: Any, *operands: Any) -> Any:
        call = _thread.call
        if call is not None and _is_the_models(sys._getframe(1), call):
            result = _apply(meaning, call, self, *operands)
            if result is not _AS_BEFORE:
                return result
        return original(self, *operands)

    return kind, name, method


def _without_method(name: str, self: Any, *operands: Any) -> Any:
    """What Python does for a class that lacks the method."""
    if name == "__bool__":
        return not hasattr(self, "__len__") or len(self) > 0
    if name in ("astype", "item"):
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
    if operands:
        return NotImplemented
    raise TypeError(f"{type(self).__name__!r} object does not support {name}")


def _varies(call: _ModelCall, *values: Any) -> bool:
    """Whether these are scalars that depend on the arguments, and on no other symbol."""
    scalar = (Real, np.bool_, sympy.Expr, Boolean)
    if not all(isinstance(x, scalar) and not getattr(x, "is_Matrix", False) for x in values):
        return False
    nodes = distinct_nodes(*(x for x in values if isinstance(x, sympy.Basic)))
    symbols = {node for node in nodes if node.is_Symbol}
    return bool(symbols) and symbols <= set(call.arguments)


def _truth(call: _ModelCall, value: Any) -> Any:
    if not _varies(call, value):
        return _AS_BEFORE
    return call.decide(value if is_condition(value) else sympy.Ne(value, 0))


def _equality(relation: type, call: _ModelCall, left: Any, right: Any) -> Any:
    if not _varies(call, left, right) or left == right:
        return _AS_BEFORE
    # Symbols of the model's own making are compared by name, as their author expects.
    pair = left, right
    if all(isinstance(x, sympy.Symbol) for x in pair) and not all(
        any(x is argument for argument in call.arguments) for x in pair
    ):
        return _AS_BEFORE
    return relation(as_number(left), as_number(right))


def _on_numbers(function: Callable[..., Any], call: _ModelCall, *operands: Any) -> Any:
    """Arithmetic in which a comparison counts as 1 or 0."""
    if any(isinstance(x, np.ndarray | list | tuple | sympy.MatrixBase) for x in operands):
        return function(*(as_number(x) if is_condition(x) else x for x in operands))
    return function(*map(as_number, operands))


def _with_bool(function: Callable[..., Any], call: _ModelCall, value: Any, other: Any) -> Any:
    """Arithmetic with a bool, which comparing two constants gives and SymPy refuses."""
    return function(value, int(other)) if isinstance(other, bool | np.bool_) else _AS_BEFORE


def _add(call: _ModelCall, value: Any, other: Any) -> Any:
    total = extended_sum(value, other)
    return _with_bool(operator.add, call, value, other) if total is None else total


def _power(call: _ModelCall, base: Any, exponent: Any) -> Any:
    is_root = isinstance(exponent, Real) and not float(exponent).is_integer()
    if is_root and _varies(call, base):
        return BY_NAME["power"](base, exponent)
    return _with_bool(operator.pow, call, base, exponent)


def _floor_divide(call: _ModelCall, value: Any, other: Any) -> Any:
    return BY_NAME["floor_divide"](value, other) if _varies(call, value, other) else _AS_BEFORE


def _divmod(call: _ModelCall, value: Any, other: Any) -> Any:
    if not _varies(call, value, other):
        return _AS_BEFORE
    return BY_NAME["floor_divide"](value, other), BY_NAME["remainder"](value, other)


def _swapped(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda first, second: function(second, first)


def _bitwise(name: str, call: _ModelCall, *operands: Any) -> Any:
    if any(isinstance(x, np.ndarray) for x in operands):
        return NotImplemented
    if all(map(is_condition, operands)):
        return BY_NAME[f"logical_{name}"](*operands) if name == "xor" else _AS_BEFORE
    if not _varies(call, *operands):
        return _AS_BEFORE
    if name == "and" and operands[1] in (1, 3, 7, 15):
        return sympy.Mod(as_number(operands[0]), operands[1] + 1)
    raise Untraceable(
        "the model applies &, |, ^ or ~ to a number; put each comparison in brackets, as in "
        "(x > 0) & (y > 0), and write a power with **"
    )


def _index(call: _ModelCall, value: Any) -> Any:
    """The number that an index is on this path, for a count or for entries that are not data."""
    if not _varies(call, value):
        return _AS_BEFORE
    number = as_number(value)
    if (span := lookups.whole_values(number, time=call.arguments[0])) is None:
        raise Untraceable(
            "the model has an index or a count that must be a whole number with known bounds and "
            f"under {lookups.MAX_PATHS} values, such as n % 4 or int(t % 1 * 12), unless it is a "
            "whole number that looks up a list or NumPy array of numbers defined outside the model "
            f"(it is {value})"
        )
    while len(span) > 1:
        middle = len(span) // 2
        span = span[:middle] if call.decide(number < span[middle]) else span[middle:]
    return span[0]


def _hash(call: _ModelCall, value: Any) -> Any:
    """Hash a symbolic key as each number in turn that the searched set or dict may hold."""
    frame = sys._getframe(3)
    if value in call.keys or not _varies(call, value):
        return call.keys.get(value, _AS_BEFORE)
    numeric = lookups.has_numeric_keys(frame)
    if not (numeric and bytecode.may_be_searching(frame)):
        # A key with few values, such as n % 2, is stored under the one that it has on this path.
        span = lookups.whole_values(as_number(value), time=call.arguments[0]) if numeric else None
        call.keys[value] = (
            hash(_index(call, value)) if span and len(span) <= _MOST_KEYS else _AS_BEFORE
        )
        return call.keys[value]
    if not bytecode.is_tried():
        raise Untraceable(
            f"the model has {value} as a key of a set or dict, which cannot be followed on "
            f"{bytecode.untried_python()}; use a tuple, `if` or np.where"
        )
    if (keys := lookups.keys_in_reach(frame)) is None:
        raise Untraceable(
            f"the model looks up {value} in a set or dict that tracing cannot see; give that "
            "table a name on a line of its own, or use a tuple"
        )
    found = (key for key in keys if call.decide(BY_NAME["equal"](value, key)))
    return next(map(hash, found), _AS_BEFORE)


def _round(call: _ModelCall, value: Any, digits: int | None = None) -> Any:
    return rounded(value, digits or 0) if is_symbolic(value) else _AS_BEFORE


def _astype(call: _ModelCall, value: Any, kind: Any) -> Any:
    convert = {"b": as_condition, "f": as_number}.get(np.dtype(kind).kind, BY_NAME["trunc"])
    return convert(value)


def _methods() -> Iterator[tuple[type, str, Any]]:
    numbers = (sympy.Number, sympy.Integer, sympy.Rational, sympy.Float, sympy.NumberSymbol)
    for kind in (sympy.Expr, Boolean, *numbers):
        yield _method(kind, "__eq__", functools.partial(_equality, sympy.Eq))
        yield _method(kind, "__ne__", functools.partial(_equality, sympy.Ne))
    for kind in (sympy.Expr, Boolean, sympy.Rel):
        yield _method(kind, "__bool__", _truth)
    for kind in (sympy.Expr, Boolean):
        yield _method(kind, "__index__", _index)
        yield _method(kind, "__hash__", _hash)
        yield _method(kind, "astype", _astype)
    yield _method(sympy.Expr, "__round__", _round)
    yield _method(sympy.Expr, "item", lambda call, value: value)  # as of what SciPy interpolates
    # A symbol is an Expr first and a Boolean second, and takes these from the second.
    for name in ("and", "or", "xor"):
        for method in (f"__{name}__", f"__r{name}__"):
            yield _method(Boolean, method, functools.partial(_bitwise, name))
    yield _method(Boolean, "__invert__", functools.partial(_bitwise, "not"))
    for kind, meaning in (
        (Boolean, _on_numbers),
        (BooleanAtom, _on_numbers),
        (sympy.Expr, _with_bool),
    ):
        for name in ("add", "sub", "mul", "truediv", "pow"):
            function = getattr(operator, name)
            yield _method(kind, f"__{name}__", functools.partial(meaning, function))
            yield _method(kind, f"__r{name}__", functools.partial(meaning, _swapped(function)))
    yield _method(sympy.Expr, "__floordiv__", _floor_divide)
    yield _method(sympy.Expr, "__rfloordiv__", lambda call, x, y: _floor_divide(call, y, x))
    yield _method(sympy.Expr, "__divmod__", _divmod)
    yield _method(sympy.Expr, "__rdivmod__", lambda call, x, y: _divmod(call, y, x))
    yield _method(sympy.Expr, "__pow__", _power)  # in place of the one above
    yield _method(sympy.Expr, "__add__", _add)  # likewise
    yield _method(Boolean, "__neg__", functools.partial(_on_numbers, operator.neg))
    yield _method(Boolean, "__abs__", functools.partial(_on_numbers, abs))


_METHODS = list(_methods())
