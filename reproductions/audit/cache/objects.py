"""Name an object by what it holds in memory: a function by its code and every value that it uses.

Source files alone cannot tell apart two functions from one factory, or say what a module held when
it was imported.
"""

import collections
import copyreg
import functools
import hashlib
import sys
import types
from collections.abc import Iterable
from typing import Any, NamedTuple

import sympy

from reproductions.audit.cache.sources import Sources
from sircore.systems import System

_ATOMS = {type(None), type(...), bool, int, float, complex, str}
_PICKLE_PROTOCOL = 4
_IMMUTABLE_TYPE = 1 << 8  # the flag of a class that is written in C


class NoKeyError(Exception):
    """An object whose state cannot be read, such as an open file."""


class _Held:
    """An object that has been met.

    Attributes:
        value: the object, held so that no other can take its id.
        earliest: of the unfinished nodes that it reaches, the first one's place.
        modules: those that it and all that it holds come from.
        links: those of its parts that hold it in turn.
        label: a digest of its other parts.
        digest: of it and all that it holds; empty until it is finished.
    """

    __slots__ = ("digest", "earliest", "label", "links", "modules", "value")

    def __init__(self, value: object, place: int) -> None:
        self.value, self.earliest = value, place
        self.modules: set[str] = set()
        self.links: list[_Held] = []
        self.label = self.digest = b""


class Describer:
    """Makes digests of objects in memory. It reads each once, so none may change while it is used.

    A digest should not depend on what was described before. So objects that hold each other are
    found by Tarjan's algorithm for strongly connected components, and are finished together.
    """

    def __init__(self, sources: Sources) -> None:
        self._is_own = sources.is_own
        self._nodes: dict[int, _Held] = {}
        self._unfinished: list[_Held] = []

    def describe(self, values: Iterable[object]) -> tuple[bytes, set[str]]:
        """A digest of the values and all that they hold, and the modules that those come from."""
        try:
            node = self._visit(list(values))
        except RecursionError:
            raise NoKeyError("objects that are nested too deeply") from None
        finally:
            while self._unfinished:
                del self._nodes[id(self._unfinished.pop().value)]
        return node.digest, node.modules

    def _visit(self, value: object) -> _Held:
        place = len(self._unfinished)
        node = _Held(value, place)
        self._nodes[id(value)] = node
        self._unfinished.append(node)
        parts = []
        for part in self._parts(value, node.modules):
            if type(part) is bytes:  # they are no atom, so that none can pass for a digest
                part = _hashed(b"bytes" + part)
            elif type(part) not in _ATOMS:
                inner = self._nodes.get(id(part)) or self._visit(part)
                node.modules |= inner.modules
                if not (part := inner.digest):
                    node.earliest = min(node.earliest, inner.earliest)
                    node.links.append(inner)
            parts.append(part)
        if type(value) in (set, frozenset):
            parts.sort(key=repr)
        node.label = _hashed(repr((type(value).__qualname__, parts)).encode())
        if not node.links:
            self._unfinished.pop().digest = node.label
        elif node.earliest == place:
            _finish_together(self._unfinished[place:])
            del self._unfinished[place:]
        return node

    def _parts(self, value: Any, modules: set[str]) -> Iterable[object]:
        if type(value) in (tuple, list, set, frozenset):
            return value
        if type(value) in (dict, types.MappingProxyType):
            return *value, *value.values()
        match value:
            case types.FunctionType():
                return self._function(value, modules)
            case types.CodeType():
                return _read_code(value).parts
            case types.ModuleType():
                modules.add(value.__name__)
                return value.__name__, _namespace(value) if self._is_own(value.__name__) else None
            case type():
                modules.add(value.__module__)
                own = self._is_own(value.__module__) or _is_made_on_the_fly(value)
                members = (value.__bases__, _namespace(value)) if own else ()
                return value.__module__, value.__qualname__, *members
            case System():
                return value.name, value.identity, value.dt, value.defaults, value.declarations
            case sympy.Basic():
                return [sympy.srepr(value)]
        return _wrapped_functions(value) or _state(value)

    def _function(self, function: types.FunctionType, modules: set[str]) -> list[object]:
        # A decorator gives its wrapper another function's name, but not its code or globals.
        known, name = function.__globals__, function.__code__.co_qualname
        module = known.get("__name__") or ""
        modules.add(module)
        own = self._is_own(module)
        if not (own or "<locals>" in name):
            return [module, name]
        code = _read_code(function.__code__)
        closure = function.__closure__ and [_contents(cell) for cell in function.__closure__]
        used = {x: known[x] for x in code.names if x in known} if own else None
        held = function.__defaults__, function.__kwdefaults__, vars(function), closure, used
        return [module, name, *(x or None for x in held), *code.parts]


def _finish_together(nodes: list[_Held]) -> None:
    """Name each node of a cycle by the whole, and by its number in a walk from the most distinct.

    If none is distinct, the same objects may get two names. Others never get the same.
    """
    counts = collections.Counter(node.label for node in nodes)
    walk = [min(nodes, key=lambda node: (counts[node.label], node.label))]
    numbers = {walk[0]: 0}
    for node in walk:
        for link in node.links:
            if link not in numbers:
                numbers[link] = len(walk)
                walk.append(link)
    whole = _hashed(repr([(x.label, [numbers[y] for y in x.links]) for x in walk]).encode())
    for node, number in numbers.items():
        node.digest, node.modules = whole + b"%d" % number, nodes[0].modules


def _hashed(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


class _Code(NamedTuple):
    """A code object, the global names that it may use, and its contents or their digest."""

    code: types.CodeType  # held, so that no other can take its id
    names: list[str]
    parts: tuple[object, ...]


_codes: dict[int, _Code] = {}  # code cannot change, so each is read once in a process


def _read_code(code: types.CodeType) -> _Code:
    """The contents leave out the file's name, so that checkouts can share a cache."""
    if id(code) not in _codes:
        inner = (_read_code(x).names for x in code.co_consts if isinstance(x, types.CodeType))
        names = sorted(set(code.co_names).union(*inner) - {"__file__"})
        arguments = code.co_argcount, code.co_kwonlyargcount, code.co_flags, code.co_varnames
        parts: tuple[object, ...]
        parts = code.co_code, code.co_consts, code.co_names, code.co_exceptiontable, arguments
        if _is_constant(code):
            parts = (Describer(Sources()).describe(parts)[0].hex(),)
        _codes[id(code)] = _Code(code, names, parts)
    return _codes[id(code)]


def _is_constant(value: Any) -> bool:
    """False for code that `replace` has given a constant which can change, such as a list."""
    if type(value) in (tuple, frozenset):
        return all(map(_is_constant, value))
    if isinstance(value, types.CodeType):
        return _is_constant(value.co_consts)
    return type(value) in _ATOMS or type(value) is bytes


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
    return [*state[:3], *(items and list(items) for items in state[3:5])]
