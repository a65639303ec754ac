"""The values worth trying when a model looks up an argument in a list, a set or a dict."""

import dis
import itertools
import math
import numbers
from collections.abc import Iterator, Mapping, Set
from types import FrameType
from typing import Any

import sympy

from sircore.compiler.tracing.surroundings import SYMBOLIC_TOOLS, attributes, numbers_in

_UNBOUNDED = (-math.inf, math.inf)


def symbols_in(expression: sympy.Basic) -> Iterator[sympy.Symbol]:
    """Unlike `free_symbols`, this visits a shared part only once."""
    seen, waiting = set(), [expression]
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen.add(id(node))
            waiting += node.args
            if node.is_Symbol:
                yield node


def whole_values(expression: sympy.Expr, time: sympy.Symbol) -> range | None:
    """All that an index can be, if it is bounded and whole. Time counts as whole, as in a map."""
    low, high = _bounds(expression)
    if not (math.isfinite(high - low) and _is_whole(expression, time)):
        return None
    return range(math.ceil(low), math.floor(high) + 1)


def _is_whole(expression: sympy.Expr, time: sympy.Symbol) -> bool:
    if isinstance(expression, sympy.Piecewise):
        return all(_is_whole(piece, time) for piece, _ in expression.args)
    if isinstance(expression, sympy.Add | sympy.Mul | sympy.Mod | sympy.Min | sympy.Max):
        return all(_is_whole(part, time) for part in expression.args)
    rounds = isinstance(expression, sympy.floor | sympy.ceiling)
    return bool(rounds or expression == time or expression.is_Integer)


def _bounds(expression: sympy.Expr) -> tuple[float, float]:
    if expression.is_number:
        return float(expression), float(expression)
    if isinstance(expression, sympy.Mod):
        low, high = _bounds(expression.args[1])
        # A margin that survives rounding in a later product keeps the upper end open.
        return (0, high * (1 - 1e-12)) if low > 0 else _UNBOUNDED
    if isinstance(expression, sympy.sin | sympy.cos | sympy.tanh):
        return -1, 1
    if isinstance(expression, sympy.Piecewise):
        lows, highs = zip(*(_bounds(piece) for piece, _ in expression.args), strict=True)
        return min(lows), max(highs)
    parts = [_bounds(part) for part in expression.args]
    if not parts or not all(math.isfinite(high - low) for low, high in parts):
        return _UNBOUNDED
    if isinstance(expression, sympy.floor):
        return math.floor(parts[0][0]), math.floor(parts[0][1])
    if expression.is_Add:
        return sum(low for low, _ in parts), sum(high for _, high in parts)
    if expression.is_Mul:
        corners = [math.prod(corner) for corner in itertools.product(*parts)]
        return min(corners), max(corners)
    return _UNBOUNDED


def is_searching(frame: FrameType) -> bool:
    """Whether the frame is at `key in table`, `table[key]` or perhaps `table.get(key)`."""
    code = frame.f_code
    step = dis.opname[code.co_code[frame.f_lasti]]
    if SYMBOLIC_TOOLS.intersection(code.co_names):
        return False
    calls_get = "CALL" in step and "get" in code.co_names
    return calls_get or step in ("CONTAINS_OP", "BINARY_SUBSCR", "BINARY_OP")


def keys_in_reach(frame: FrameType) -> list[float]:
    """The numbers in every set and dict that the frame can name or may have built."""
    code = frame.f_code
    named = [frame.f_globals[name] for name in code.co_names if name in frame.f_globals]
    values = [*code.co_consts, *frame.f_locals.values(), *named]
    values += [x for value in values for _, x in attributes(value, code.co_names)]
    values += [x for value in values if isinstance(value, Mapping) for x in value.values()]
    steps = {step.opname for step in dis.get_instructions(code)}
    builds = steps & {"BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP"} or "set" in code.co_names
    keys: list[Any] = [x for table in values if isinstance(table, Mapping | Set) for x in table]
    if builds:
        keys += [x for value in values for x in numbers_in(value)]
    return sorted({key for key in keys if isinstance(key, numbers.Real) and math.isfinite(key)})
