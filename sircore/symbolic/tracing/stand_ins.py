"""A copy of a model that sees versions of NumPy, `math` and `float` which accept symbols.

The copy shares the model's code and differs only in what its names refer to, so neither the model
nor any library is altered. Helpers, methods and closures are copied as the model reaches them.
"""

import bisect
import builtins
import contextlib
import enum
import functools
import inspect
import types
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.conditions import as_number
from sircore.symbolic.tracing.arrays import (
    LookupList,
    LookupTuple,
    apply_function,
    apply_ufunc,
    as_table,
    fillable,
)
from sircore.symbolic.tracing.bytecode import LOOKUP_METHODS
from sircore.symbolic.tracing.equations import unsupported
from sircore.symbolic.tracing.interpolators import Interpolation, is_interpolation
from sircore.symbolic.tracing.operators import sympy_operators
from sircore.symbolic.tracing.scalar_functions import BY_NAME, is_symbolic
from sircore.symbolic.tracing.surroundings import Proxy, is_users, library_of

_NUMERIC_MODULES = (
    "math",
    "numpy",
    "numpy.linalg",
    "scipy",
    "scipy.special",
    "scipy.interpolate",
    "bisect",
)
_SIDES = {bisect.bisect_left: "left", bisect.bisect_right: "right"}


def with_stand_ins(function: Callable[..., Any], *, arrays: bool = False) -> Callable[..., Any]:
    """Copy a model to accept symbols.

    With `arrays`, the arrays that it names can hold them, and its classes and pandas objects give
    tables too.
    """
    return _Copier(arrays).stand_in(function)


class _Copier:
    def __init__(self, arrays: bool) -> None:
        self._arrays = arrays
        # By id. The original is kept too, so that its id stays its own.
        self._copies: dict[int, tuple[Any, Any]] = {}
        self._builtins = {name: _BUILTINS.get(name, x) for name, x in vars(builtins).items()}
        self._builtins["__import__"] = lambda *names: self.stand_in(__import__(*names))

    def stand_in(self, value: Any) -> Any:
        if id(value) not in self._copies:
            self._copies[id(value)] = value, value  # until it is copied, if it holds itself
            self._copies[id(value)] = value, self._copy(value)
        return self._copies[id(value)][1]

    def _copy(self, value: Any) -> Any:
        if isinstance(value, types.ModuleType):
            wanted = value.__name__ in _NUMERIC_MODULES or is_users(value)
            return Proxy(value, self.stand_in) if wanted else value
        if isinstance(value, np.ufunc):
            return _Ufunc(value)
        if isinstance(value, np.ndarray):
            return as_table(fillable(value) if self._arrays else value)
        if is_interpolation(value):
            return Interpolation(value)
        if value is np.float64:
            return _BUILTINS["float"]
        if isinstance(value, np.vectorize):
            return np.vectorize(self.stand_in(value.pyfunc), otypes=[object])
        if isinstance(value, functools.partial):
            named = {name: self.stand_in(x) for name, x in value.keywords.items()}
            return functools.partial(self.stand_in(value.func), *self.stand_in(value.args), **named)
        if isinstance(value, types.MethodType) and is_users(value.__func__):
            return types.MethodType(self.stand_in(value.__func__), self.stand_in(value.__self__))
        if inspect.isbuiltin(value) and value in _SIDES:
            return functools.partial(_bisect, value)
        if self._arrays and library_of(value) == "pandas" and hasattr(value, "iloc"):
            return _PandasObject(value, self.stand_in)
        if inspect.isbuiltin(value) and _is_a_lookup(value):
            return functools.partial(_look_up, value.__self__, value.__name__)
        if type(value) in (list, tuple, dict) or (
            isinstance(value, tuple) and hasattr(value, "_make")
        ):
            return self._copy_container(value)
        if hasattr(type(value), "cache_info") or (
            library_of(value) == "numba" and hasattr(value, "py_func")
        ):
            return self.stand_in(value.__wrapped__)
        if isinstance(value, types.FunctionType) and is_users(value):
            return self._copy_function(value)
        if inspect.isroutine(value) and getattr(value, "__module__", None) == "math":
            return functools.partial(_apply_math, value)
        if inspect.isroutine(value) and getattr(value, "__module__", None) in _NUMERIC_MODULES:
            return functools.partial(apply_function, value)
        plain_object = is_users(value) or isinstance(value, types.SimpleNamespace)
        if plain_object and not isinstance(value, type) and not _has_operators(type(value)):
            return Proxy(value, self.stand_in)
        if plain_object and self._arrays and isinstance(value, type) and _holds_a_table(value):
            return Proxy(value, self.stand_in)
        return value

    def _copy_container(self, container: Any) -> Any:
        entries = list(container.values() if isinstance(container, dict) else container)
        copies = [x if isinstance(x, int | float) else self.stand_in(x) for x in entries]
        if container and type(container) in (list, tuple):
            return (LookupList if type(container) is list else LookupTuple)(copies)
        if all(copy is entry for copy, entry in zip(copies, entries, strict=True)):
            return container
        if isinstance(container, dict):
            return dict(zip(container, copies, strict=True))
        return getattr(container, "_make", type(container))(copies)

    def _copy_function(self, function: types.FunctionType) -> types.FunctionType:
        original = function.__globals__
        if id(original) not in self._copies:
            self._copies[id(original)] = original, _Globals(original, self.stand_in, self._builtins)
        cells = function.__closure__ or ()
        new = [cell for cell in cells if id(cell) not in self._copies]
        self._copies |= {id(cell): (cell, types.CellType()) for cell in new}
        closure = tuple(self._copies[id(cell)][1] for cell in cells)
        copy = types.FunctionType(function.__code__, self._copies[id(original)][1], closure=closure)
        self._copies[id(function)] = function, copy
        for cell in new:
            with contextlib.suppress(ValueError):  # a name that is not yet bound
                self._copies[id(cell)][1].cell_contents = self.stand_in(cell.cell_contents)
        copy.__defaults__ = self.stand_in(function.__defaults__)
        copy.__kwdefaults__ = self.stand_in(function.__kwdefaults__)
        copy.__dict__ = function.__dict__
        return copy


class _Globals(dict[str, Any]):
    """A module's names, each replaced by its stand-in when it is first used."""

    def __init__(self, original: dict[str, Any], stand_in: Any, built_in: dict[str, Any]) -> None:
        super().__init__(__builtins__=built_in, __name__=original.get("__name__", ""))
        self._original, self._stand_in = original, stand_in

    def __contains__(self, name: object) -> bool:
        return name in self._original

    def __missing__(self, name: str) -> Any:
        return self._stand_in(self._original[name])


def _is_a_lookup(method: Any) -> bool:
    return isinstance(method.__self__, dict | set | frozenset) and method.__name__ in LOOKUP_METHODS


def _look_up(table: Any, method: str, key: Any, *default: Any) -> Any:
    """Call a method that was taken from its table, as by `rate = RATES.get`, key by key."""
    return getattr(table, method)(next((known for known in table if known == key), key), *default)


def _has_operators(kind: type) -> bool:
    """Whether a class has special methods, which a proxy of its instance cannot pass on."""
    names = ("__len__", "__bool__", "__getitem__", "__iter__", "__next__", "__contains__")
    return issubclass(kind, enum.Enum) or any(
        hasattr(kind, x) for x in (*names, "__add__", "__mul__")
    )


def _holds_a_table(kind: type) -> bool:
    members = (x for name, x in inspect.getmembers_static(kind) if not name.startswith("_"))
    return any(isinstance(x, np.ndarray | list | tuple) for x in members)


def _bisect(search: Callable[..., Any], table: Any, x: Any, *more: Any, **options: Any) -> Any:
    if more or options or not _has_symbols(x):
        return search(table, x, *more, **options)
    return apply_function(np.searchsorted, table, x, _SIDES[search])


class _PandasObject:
    """A DataFrame or Series whose `values`, `to_numpy()` and `iloc` take a symbolic index."""

    def __init__(self, original: Any, stand_in: Callable[[Any], Any]) -> None:
        self._original, self._stand_in = original, stand_in

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._original, "values" if name == "iloc" else name)
        if inspect.ismethod(found):
            return lambda *arguments, **options: self._stand_in(found(*arguments, **options))
        return self._stand_in(found)

    def __getitem__(self, key: Any) -> Any:
        return self._stand_in(self._original[key])

    def __len__(self) -> int:
        return len(self._original)

    def __array__(self, *arguments: Any, **options: Any) -> np.ndarray:
        return self._original.__array__(*arguments, **options)


class _Ufunc:
    def __init__(self, ufunc: np.ufunc) -> None:
        self._ufunc = ufunc

    def __call__(self, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(self._ufunc, "__call__", *inputs, **options)

    def __getattr__(self, name: str) -> Any:
        if name in ("reduce", "accumulate", "outer"):
            return functools.partial(apply_ufunc, self._ufunc, name)
        return getattr(self._ufunc, name)


def _apply_math(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    name = function.__name__
    if name == "fsum" and is_symbolic(arguments := (list(arguments[0]),)):
        return sum(arguments[0])
    if name == "prod" or not any(map(_has_symbols, arguments)):
        return function(*arguments, **options)
    with sympy_operators():
        if name == "isclose":
            a, b = map(as_number, arguments)
            gap, share = abs(a - b), options.get("rel_tol", 1e-9)
            limits = share * abs(a), share * abs(b), options.get("abs_tol", 0)
            return sympy.Or(*(gap <= limit for limit in limits))
        # NumPy's remainder is another function than math's.
        if name not in BY_NAME or name == "remainder":
            raise InputError(unsupported(f"math.{name}"))
        return BY_NAME[name](*arguments)


def _has_symbols(value: Any) -> bool:
    return isinstance(value, sympy.Basic) and bool(value.free_symbols)


def _extreme(original: Callable[..., Any], name: str, *arguments: Any, **options: Any) -> Any:
    """`min` or `max`, without a path for each outcome."""
    values = list(arguments[0] if len(arguments) == 1 else arguments)
    if options or not any(map(_has_symbols, values)):
        return original(values, **options)
    with sympy_operators():
        return functools.reduce(BY_NAME[name], values)


class _NumberType(type):
    """`float` or `int`: still that type for `isinstance` and as a dtype."""

    original: type
    convert: Callable[[Any], sympy.Expr]

    def __call__(cls, *arguments: Any) -> Any:
        if len(arguments) != 1 or not _has_symbols(arguments[0]):
            return cls.original(*arguments)
        with sympy_operators():
            return cls.convert(arguments[0])

    def __instancecheck__(cls, value: Any) -> bool:
        return isinstance(value, cls.original)


def _number_type(original: type, convert: Callable[[Any], sympy.Expr]) -> type:
    members = {"original": original, "convert": convert, "dtype": np.dtype(original)}
    return _NumberType(original.__name__, (original,), members)


_BUILTINS = {
    "float": _number_type(float, as_number),
    "int": _number_type(int, BY_NAME["trunc"]),
    "max": functools.partial(_extreme, max, "maximum"),
    "min": functools.partial(_extreme, min, "minimum"),
}
