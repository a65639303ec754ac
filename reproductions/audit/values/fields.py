"""Check what a paper gives to a class or function, and say what to write in place of a fault."""

import functools
import inspect
import reprlib
import types
import typing
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from sircore.core.errors import InputError, unknown_name

Maker = TypeVar("Maker", bound=Callable[..., Any])

# What to write for a field that has no example of its own, by its type.
_EXAMPLES = {str: '"..."', float: "0.5", bool: "True", Sequence: "[...]", Mapping: "{...: ...}"}

_parameters = functools.cache(lambda function: inspect.signature(function).parameters)


def checked(**examples: str) -> Callable[[Maker], Maker]:
    """Make a class or function raise one InputError for all unknown, missing and mistyped fields.

    The types are those of its annotations. `examples` gives, by field, code that would do.
    """

    def decorate(maker: Any) -> Any:
        function = vars(maker)["__init__"] if isinstance(maker, type) else maker
        title = maker.__name__

        @functools.wraps(function)
        def checking(*values: Any, **named: Any) -> Any:
            if faults := _faults(_parameters(function), values, named, examples):
                ended = (fault if fault.endswith("?") else f"{fault}." for fault in faults)
                raise InputError(f"in {title}(...), {' Also, '.join(ended)}".removesuffix("."))
            return function(*values, **named)

        if function is maker:
            return checking
        maker.__init__ = checking
        return maker

    return decorate


def _faults(
    fields: Mapping[str, inspect.Parameter],
    values: Sequence[Any],
    named: Mapping[str, Any],
    examples: Mapping[str, str],
) -> list[str]:
    def example(name: str) -> str:
        kind = _alternatives(fields[name].annotation)[0]
        origin = typing.get_origin(kind) or kind
        return f"{name}={examples.get(name) or _EXAMPLES.get(origin) or f'{origin.__name__}(...)'}"

    positional = [name for name, field in fields.items() if field.kind != field.KEYWORD_ONLY]
    given = dict(zip(positional, values, strict=False))
    faults = [f"{name} is given twice" for name in named if name in given]
    given |= named
    unused = [name for name in fields if name not in given]
    if extra := values[len(positional) :]:
        hint = f", as in {example(unused[0])}" if unused else ""
        faults.append(f"{_brief(extra[0])} needs the name of its field{hint}")
    faults += [str(unknown_name("field", name, unused)) for name in named if name not in fields]
    if missing := [name for name in unused if fields[name].default is inspect.Parameter.empty]:
        lacking = f"{' and '.join(missing)} {'are' if missing[1:] else 'is'} missing"
        faults.append(f"{lacking}; write, for example, {', '.join(map(example, missing))}")
    for name, field in fields.items():
        # None has always served for an optional text.
        is_left_out = name not in given or (given[name] is None and field.default == "")
        if not (is_left_out or _fits(given[name], field.annotation)):
            wrong = f"{name} cannot be {_brief(given[name])}"
            faults.append(f"{wrong}; write, for example, {example(name)}")
    return faults


def _brief(value: Any) -> str:
    return f"the function {value.__name__}" if inspect.isfunction(value) else reprlib.repr(value)


def _alternatives(kind: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(kind) in (types.UnionType, typing.Union)
    return typing.get_args(kind) if is_union else (kind,)


def _fits(value: Any, kind: Any) -> bool:
    """Whether a value can serve as the annotated type: any number as a float, a tuple as a list."""
    if len(options := _alternatives(kind)) > 1:
        return any(_fits(value, option) for option in options)
    origin, parts = typing.get_origin(kind) or kind, typing.get_args(kind)
    if origin in (Any, inspect.Parameter.empty) or not isinstance(origin, type):
        return True
    if origin is Sequence:
        is_list = isinstance(value, Collection) and not isinstance(value, str)
        return is_list and all(_fits(entry, parts[0]) for entry in value)
    if origin is Mapping and isinstance(value, Mapping):  # anything can be shown as text
        return parts[1] is str or all(_fits(entry, parts[1]) for entry in value.values())
    if origin is tuple:
        is_list = isinstance(value, tuple | list) and len(value) == len(parts)
        return is_list and all(map(_fits, value, parts))
    if origin is float:
        return hasattr(value, "__float__")
    return isinstance(value, int | np.bool_ if origin is bool else origin)
