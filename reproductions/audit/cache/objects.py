"""Name an object by what it holds in memory: a function by its code and every value that it uses.

Source files alone cannot tell apart two functions from one factory, or say what a module held when
it was imported.
"""

import copyreg
import functools
import sys
import types
from collections.abc import Iterable, Iterator
from typing import Any

import sympy

from reproductions.audit.cache.sources import Sources
from sircore.core.fingerprints import digest
from sircore.systems import System

_ATOMS = (type(None), type(...), bool, int, float, complex, str)
_PICKLE_PROTOCOL = 4
_IMMUTABLE_TYPE = 1 << 8  # the flag of a class that is written in C


class NoKeyError(Exception):
    """An object whose state cannot be read, such as an open file."""


class Describer:
    """Makes a digest of objects in memory, and adds each module that it meets to `sources`."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        # Each object is held, so that no other can take its id.
        self._seen: dict[int, tuple[object, str]] = {}

    def describe_with_imports(self, values: Iterable[object]) -> str:
        """A digest of the values, and of the loaded modules that their code imports as it runs."""
        try:
            parts, done = [self._describe(list(values))], set[str]()
            while waiting := sorted(self._sources.imported_late - done):
                done.update(waiting)
                parts += [self._describe(sys.modules.get(name)) for name in waiting]
        except RecursionError:
            raise NoKeyError("objects that are nested too deeply") from None
        return digest(*parts)

    def _describe(self, value: object) -> str:
        if type(value) in _ATOMS:
            return repr(value)
        if type(value) is bytes:
            return digest(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, f"cycle {len(self._seen)}"
            parts = map(self._describe, self._parts(value))
            unordered = type(value) in (set, frozenset)
            name = digest(type(value).__qualname__, *(sorted(parts) if unordered else parts))
            self._seen[id(value)] = value, name
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterable[object]:
        if type(value) in (tuple, list, set, frozenset):
            return value
        if type(value) in (dict, types.MappingProxyType):
            return list(value.items())
        match value:
            case types.FunctionType():
                return self._function(value)
            case types.CodeType():
                return _code(value)
            case types.ModuleType():
                own = self._sources.add(value.__name__)
                return value.__name__, _namespace(value) if own else None
            case type():
                own = self._sources.add(value.__module__) or _is_made_on_the_fly(value)
                members = (value.__bases__, _namespace(value)) if own else None
                return value.__module__, value.__qualname__, members
            case System():
                return value.name, value.identity, value.dt, value.defaults, value.declarations
            case sympy.Basic():
                return [sympy.srepr(value)]
        return _wrapped_functions(value) or _state(value)

    def _function(self, function: types.FunctionType) -> Iterator[object]:
        # A decorator gives its wrapper another function's name, but not its code or globals.
        code, module = function.__code__, function.__globals__.get("__name__") or ""
        yield module, code.co_qualname
        own = self._sources.add(module)
        if own or "<locals>" in code.co_qualname:
            yield code, function.__defaults__, function.__kwdefaults__, vars(function)
            yield [_contents(cell) for cell in function.__closure__ or ()]
        if own:
            used = sorted(_names(code) & function.__globals__.keys() - {"__file__"})
            yield {name: function.__globals__[name] for name in used}


def _code(code: types.CodeType) -> list[object]:
    """A code object's contents, without its file's name so that checkouts can share a cache."""
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_flags, code.co_varnames
    return [code.co_code, code.co_consts, code.co_names, code.co_exceptiontable, arguments]


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(x) for x in code.co_consts if isinstance(x, types.CodeType))
    return set(code.co_names).union(*inner)


def _contents(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # a variable that has no value yet
        return None


def _is_made_on_the_fly(kind: type) -> bool:
    """Whether a class is missing from the module that it names, which may be a library's."""
    holder: object = sys.modules.get(kind.__module__)
    for name in kind.__qualname__.split("."):
        holder = getattr(holder, name, None)
    return holder is not kind and not kind.__flags__ & _IMMUTABLE_TYPE


def _namespace(holder: type | types.ModuleType) -> dict[str, object]:
    """What its author put in a class or module, without Python's own bookkeeping."""
    return {
        name: value
        for name, value in vars(holder).items()
        if not name.startswith(("__", "_abc_"))
        or (isinstance(value, types.FunctionType) and not name.startswith("__annotate"))
    }


def _wrapped_functions(value: Any) -> list[object]:
    """What stands behind a property, or a function that is cached or compiled."""
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if callable(value) and (hasattr(value, "cache_info") or hasattr(value, "py_func")):
        return [value.__wrapped__]
    return []


def _state(value: Any) -> list[object]:
    """An object's state as pickle would store it. Nothing is ever unpickled."""
    reducer: Any = copyreg.dispatch_table.get(type(value))
    try:
        state = reducer(value) if reducer else value.__reduce_ex__(_PICKLE_PROTOCOL)
    except Exception:
        raise NoKeyError(f"a {type(value).__name__} object, whose state cannot be read") from None
    if isinstance(state, str):  # the name of a constant, such as a compiled function
        return [getattr(value, "__module__", None), state]
    return [*state[:3], *(list(items or ()) for items in state[3:5])]
