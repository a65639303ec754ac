"""The code and the values that a model can reach by name: helpers, globals and closures."""

import collections
import contextlib
import functools
import inspect
import itertools
import numbers
import sys
import types
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from sircore.symbolic.tracing import bytecode

# With these a model treats its arguments as symbols, which means something else on numbers.
SYMBOLIC_TOOLS = frozenset(
    {"subs", "xreplace", "replace", "diff", "coeff", "has", "free_symbols", "atoms", "match"}
)
CONTAINERS = (list, tuple, set, frozenset, dict, collections.deque)
_LIBRARIES = {"numpy", "scipy", "sympy", "mpmath", "numba", "pandas", "xarray", "sircore"}
_MOST_ENTRIES = 400  # read from one container, to bound the cost; the tests pass with 40 to 4000


class Proxy:
    """A module or an object whose attributes are replaced by their stand-ins."""

    def __init__(self, original: Any, stand_in: Callable[[Any], Any]) -> None:
        object.__setattr__(self, "parts", (original, stand_in))

    def __getattribute__(self, name: str) -> Any:
        original, stand_in = object.__getattribute__(self, "parts")
        declared = getattr(type(original), name, None)
        if isinstance(declared, property):
            return stand_in(declared.fget)(self)
        return stand_in(getattr(original, name))

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(object.__getattribute__(self, "parts")[0], name, value)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return Proxy.__getattribute__(self, "__call__")(*arguments, **options)


def library_of(value: Any) -> str:
    """The top package of a module, of a function or class, or of any other object's class."""
    if isinstance(value, types.ModuleType):
        name = value.__name__
    elif isinstance(value, types.FunctionType):
        name = value.__globals__.get("__name__", "")
    else:
        name = (value if isinstance(value, type) else type(value)).__module__
    return str(name).partition(".")[0]


def is_users(value: Any) -> bool:
    name = library_of(value)
    return name not in _LIBRARIES and name not in sys.stdlib_module_names


def attributes(value: Any, names: Iterable[str]) -> Iterator[tuple[str, Any]]:
    """The attributes of a user's module or object that have these names. No property is run."""
    if type(value) is Proxy:
        value = object.__getattribute__(value, "parts")[0]
    if is_users(value) or isinstance(value, types.SimpleNamespace):
        for name in names:
            found = inspect.getattr_static(value, name, None)
            if isinstance(found, types.MemberDescriptorType):
                found = getattr(value, name, None)
            if found is not None:
                yield name, found


def contents(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        return value.flat[:_MOST_ENTRIES].tolist()
    if isinstance(value, Mapping):
        value = list(itertools.chain(*itertools.islice(value.items(), _MOST_ENTRIES)))
    wanted = isinstance(value, (*CONTAINERS, range))
    return list(itertools.islice(value, _MOST_ENTRIES)) if wanted else []


def numbers_in(value: Any, depth: int = 3) -> Iterator[Any]:
    if isinstance(value, numbers.Real):
        yield value
    elif depth:
        for entry in contents(value):
            yield from numbers_in(entry, depth - 1)


class Surroundings:
    """What one model can reach.

    Attributes:
        codes: the code of the model and of each helper.
        steps: all their instructions.
        names: the globals and attributes that they mention.
        consulted: the names whose values they use, which a mere tally or log is not among.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.codes: list[types.CodeType] = []
        self.names: set[str] = {"__call__"}
        # A helper may name an attribute of an object that was met before it.
        known = -1
        while known < len(self.names):
            known = len(self.names)
            self.values()
        self.steps = [step for code in self.codes for step in bytecode.instructions(code)]
        if bytecode.is_tried():
            self.consulted = set(bytecode.consulted_names(self.steps))
        else:
            self.consulted = {name for name, _ in self.values()}

    def values(self) -> list[tuple[str, Any]]:
        """Everything within reach as it stands now, each with the name that leads to it."""
        found, seen = [("the model", self._function)], set()
        for name, value in found:
            if id(value) not in seen:
                seen.add(id(value))
                found += self._neighbours(name, value)
        return found

    def _neighbours(self, name: str, value: Any) -> Iterator[tuple[str, Any]]:
        if isinstance(value, types.FunctionType) and is_users(value):
            for code in _nested(value.__code__):
                if code not in self.codes:
                    self.codes.append(code)
                    self.names.update(code.co_names)
                yield from (
                    (x, value.__globals__[x]) for x in code.co_names if x in value.__globals__
                )
            for x, cell in zip(value.__code__.co_freevars, value.__closure__ or (), strict=True):
                with contextlib.suppress(ValueError):  # a name that is not yet bound
                    yield x, cell.cell_contents
            positional = value.__code__.co_varnames[: value.__code__.co_argcount]
            yield from zip(positional[::-1], (value.__defaults__ or ())[::-1], strict=False)
            yield from (value.__kwdefaults__ or {}).items()
        elif isinstance(value, functools.partial):
            yield from ((name, x) for x in (value.func, value.args, value.keywords))
        elif isinstance(value, property):
            yield name, value.fget
        elif isinstance(value, CONTAINERS):
            yield from ((name, x) for x in contents(value) if not isinstance(x, int | float | str))
        elif callable(value) and not isinstance(value, type):
            for part in ("__func__", "__self__", "__wrapped__"):
                if not is_users(value) and hasattr(value, part):
                    yield name, getattr(value, part)
        yield from attributes(value, sorted(self.names))


def _nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _nested(constant)
