"""A model's arguments: time, then the variables, then the parameters."""

import functools
import inspect
import math
import numbers
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.array_layout import (
    MAX_PARAMETERS,
    ArrayLayout,
    require_few_variables,
    whole_names,
)
from sircore.symbolic.labelled_arrays import aligned, with_parameter


@dataclass(frozen=True)
class ScipyForm:
    """A function that takes its whole state as one array, with the names that it does not give."""

    function: Callable[..., Any]
    variables: tuple[str, ...]
    defaults: dict[str, Any]
    time_first: bool
    by_keyword: bool  # whether the function's own arguments have the parameters' names


Model = Callable[..., Any] | ScipyForm


@dataclass(frozen=True)
class Signature:
    """The symbols, one for each entry of an array, and how the function takes them."""

    time: sympy.Symbol
    state: tuple[sympy.Symbol, ...]
    parameters: tuple[sympy.Symbol, ...]
    defaults: dict[str, float | None]
    layout: ArrayLayout
    scipy_form: ScipyForm | None

    @classmethod
    def of(cls, model: Model, layout: ArrayLayout) -> "Signature":
        (time, *variables), given = read_arguments(model)
        layout = _completed(layout, variables, given)
        defaults: dict[str, float | None] = {}
        for name, default in given.items():
            entries = layout.entries(name)
            if _is_array(default):
                values = aligned(layout, name, default, what=f"the default of {name}").values
                defaults |= zip(entries, values.tolist(), strict=True)
            else:
                defaults |= dict.fromkeys(entries, default)
        state = tuple(map(_symbol, layout.entries(*variables)))
        form = model if isinstance(model, ScipyForm) else None
        return cls(_symbol(time), state, tuple(map(_symbol, defaults)), defaults, layout, form)

    @functools.cached_property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        return (self.time, *self.state, *self.parameters)

    @functools.cached_property
    def variable_names(self) -> list[str]:
        """The variables as the function has them, with each array once."""
        return whole_names(x.name for x in self.state)

    @functools.cached_property
    def parameter_names(self) -> list[str]:
        return whole_names(self.defaults)

    def call(
        self,
        function: Callable[..., Any],
        values: Sequence[Any],
        as_symbolic: Callable[[Any], Any] | None = None,
    ) -> Any:
        """Call the function with a value for each symbol. `as_symbolic` wraps arrays of symbols."""
        count, form = 1 + len(self.state), self.scipy_form
        dtype, wrap = (object, as_symbolic) if as_symbolic else (float, lambda x: x)
        parameters = map(wrap, self.layout.folded(self.parameter_names, values[count:], dtype))
        named = dict(zip(self.parameter_names, parameters, strict=True))
        if form is None:
            state = self.layout.folded(self.variable_names, values[1:count], dtype)
            returned = function(values[0], *map(wrap, state), **named)
        else:
            whole = wrap(np.fromiter(values[1:count], dtype))
            first = (values[0], whole) if form.time_first else (whole, values[0])
            by_keyword = named if form.by_keyword else {}
            returned = function(*first, *(() if by_keyword else named.values()), **by_keyword)
        # A generator has yet to run the model's code.
        return list(returned) if isinstance(returned, Iterator) else returned


def function_of(model: Model) -> Callable[..., Any]:
    return model.function if isinstance(model, ScipyForm) else model


def _completed(layout: ArrayLayout, variables: list[str], defaults: dict[str, Any]) -> ArrayLayout:
    """The layout with what the defaults add to it, once the model is known to be small enough."""
    arrays = [name for name, default in defaults.items() if _is_array(default)]
    # Labels go first, since a plain array would number its dimensions.
    for name in sorted(arrays, key=lambda x: isinstance(defaults[x], np.ndarray | Sequence)):
        layout = with_parameter(layout, name, defaults[name])
    require_few_variables(layout.size(variables))
    if (count := layout.size(defaults)) > MAX_PARAMETERS:
        raise InputError(f"the parameters hold {count:,} numbers; the limit is {MAX_PARAMETERS:,}")
    for name in variables:
        if len(set(dims := layout.dims.get(name, ()))) < len(dims):
            raise InputError(f"the dims of the variable {name} must differ, but are {dims}")
        if name in layout.dimensions(layout.dims):
            raise InputError(f"{name} names both a variable and a dimension; rename one")
    return layout


def _is_array(default: Any) -> bool:
    return not isinstance(default, float | None)


def _symbol(name: str) -> sympy.Symbol:
    """A new symbol, made past SymPy's cache so that `is` tells it from the model's equal one."""
    return sympy.Symbol.__xnew__(sympy.Symbol, name, real=True)


def declared_arguments(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    # Since 3.14 annotations are evaluated only here, and may hold names that are not defined.
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.STRING).parameters
    return inspect.signature(function).parameters


def read_arguments(model: Model) -> tuple[list[str], dict[str, Any]]:
    """The names of time and the variables, and each parameter's float, array or None."""
    if isinstance(model, ScipyForm):
        defaults = {x: y if y is None else _default(x, y) for x, y in model.defaults.items()}
        return ["t", *model.variables], defaults
    if not callable(model):
        raise InputError(f"a model is a function such as f(t, x, *, a=1.0), not {model!r}")
    positional, defaults = [], {}
    for name, argument in declared_arguments(model).items():
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            raise InputError(f"a model names each of its arguments, so {argument} cannot be used")
        if argument.default is not argument.empty:
            defaults[name] = _default(name, argument.default)
        elif argument.kind is argument.KEYWORD_ONLY:
            defaults[name] = None
        else:
            positional.append(name)
    if len(positional) < 2:
        raise InputError("a model takes time first, then its variables: f(t, x, *, a=1.0)")
    return positional, defaults


def _default(name: str, default: Any) -> Any:
    if isinstance(default, list | tuple | range) or getattr(default, "shape", None):
        return default
    number = default.item() if hasattr(default, "ndim") else default
    if not (isinstance(number, numbers.Real | sympy.Expr) and math.isfinite(number)):
        shown = " ".join(repr(default).split())[:60]
        raise InputError(f"the default of {name} must be a finite number or an array, not {shown}")
    return float(number)
