"""A model's arguments: time, then the variables, then the parameters."""

import inspect
import math
import numbers
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from sircore.core.errors import InputError

MAX_VARIABLES = 256


@dataclass(frozen=True)
class Signature:
    time: sympy.Symbol
    state: tuple[sympy.Symbol, ...]
    parameters: tuple[sympy.Symbol, ...]
    defaults: dict[str, float | None]

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Signature":
        positional, defaults = _read(function)
        time, *state = map(_symbol, positional)
        return cls(time, tuple(state), tuple(map(_symbol, defaults)), defaults)

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        return (self.time, *self.state, *self.parameters)

    def call(self, function: Callable[..., Any], values: Sequence[Any]) -> Any:
        """Call the function with one value for each symbol."""
        count = 1 + len(self.state)
        named = dict(zip(self.defaults, values[count:], strict=True))
        returned = function(*values[:count], **named)
        # A generator has yet to run the model's code.
        return list(returned) if isinstance(returned, Iterator) else returned


def _symbol(name: str) -> sympy.Symbol:
    """A new symbol, made past SymPy's cache so that `is` tells it from the model's equal one."""
    return sympy.Symbol.__xnew__(sympy.Symbol, name, real=True)


def _arguments(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    # Since 3.14 annotations are evaluated only here, and may hold names that are not defined.
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.STRING).parameters
    return inspect.signature(function).parameters


def _read(function: Callable[..., Any]) -> tuple[list[str], dict[str, float | None]]:
    if not callable(function):
        raise InputError(f"a model is a function such as f(t, x, *, a=1.0), not {function!r}")
    positional: list[str] = []
    defaults: dict[str, float | None] = {}
    for name, argument in _arguments(function).items():
        default = argument.default
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            raise InputError(f"a model names each of its arguments, so {argument} cannot be used")
        if default is not argument.empty:
            if not (isinstance(default, numbers.Real | sympy.Expr) and math.isfinite(default)):
                raise InputError(f"the default of {name} must be a finite number, not {default!r}")
            defaults[name] = float(default)
        elif argument.kind is argument.KEYWORD_ONLY:
            defaults[name] = None
        else:
            positional.append(name)
    if len(positional) < 2:
        raise InputError("a model takes time first, then its variables: f(t, x, *, a=1.0)")
    if len(positional) - 1 > MAX_VARIABLES:
        raise InputError(
            f"the model has {len(positional) - 1} variables; the limit is {MAX_VARIABLES}"
        )
    return positional, defaults
