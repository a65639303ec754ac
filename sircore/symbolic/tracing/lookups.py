"""The values worth trying when a model looks up an argument in a list, a set or a dict."""

import itertools
import math
from collections.abc import Mapping, Set
from types import FrameType

import numpy as np
import sympy

from sircore.symbolic.tables import Lookup
from sircore.symbolic.tracing import bytecode
from sircore.symbolic.tracing.surroundings import SYMBOLIC_TOOLS, attributes, contents, numbers_in

MAX_PATHS = 400  # each calls the model again, and n independent tests make 2^n paths
_UNBOUNDED = (-math.inf, math.inf)
_DEPTH = 3  # of attributes and entries between a name and a table
_OPEN_END = 1 - 1e-12  # keeps x % m below m, by a margin that survives rounding in a later product


def whole_values(expression: sympy.Expr, time: sympy.Symbol) -> range | None:
    """The values that an index can take, if they are whole and few enough to follow each."""
    if not (has_few_values(expression) and is_whole(expression, time)):
        return None
    low, high = _bounds(expression)
    return range(math.ceil(low), math.floor(high) + 1)


def has_few_values(index: sympy.Expr) -> bool:
    low, high = _bounds(index)
    return bool(high - low < MAX_PATHS)


def is_whole(expression: sympy.Expr, time: sympy.Symbol) -> bool:
    """Whether an expression can be an index. Time is whole, as in a map."""
    if isinstance(expression, Lookup):
        return not (expression.table.degree or (expression.table.values % 1 > 0).any())
    if isinstance(expression, sympy.Piecewise):
        return all(is_whole(piece, time) for piece, _ in expression.args)
    if isinstance(expression, sympy.Add | sympy.Mul | sympy.Mod | sympy.Min | sympy.Max):
        return all(is_whole(part, time) for part in expression.args)
    rounds = isinstance(expression, sympy.floor | sympy.ceiling)
    return bool(rounds or expression == time or expression.is_Integer)


def _bounds(expression: sympy.Expr) -> tuple[float, float]:
    if expression.is_number:
        return float(expression), float(expression)
    if isinstance(expression, sympy.Mod):
        low, high = _bounds(expression.args[1])
        return (0, high * _OPEN_END) if low > 0 else _UNBOUNDED
    if isinstance(expression, sympy.sin | sympy.cos | sympy.tanh):
        return -1, 1
    if isinstance(expression, Lookup) and not expression.table.degree:
        return np.nanmin(expression.table.values), np.nanmax(expression.table.values)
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


def has_numeric_keys(frame: FrameType) -> bool:
    """Whether the frame's keys stand for numbers, and not for symbols as those of `subs` do."""
    return SYMBOLIC_TOOLS.isdisjoint(frame.f_code.co_names)


def keys_in_reach(frame: FrameType) -> list[float] | None:
    """The numbers in every set and dict that the frame may be searching.

    The table itself is on the interpreter's stack, out of sight. So this is None unless it has a
    name, or is written out on the spot.
    """
    code = frame.f_code
    if not bytecode.tables_are_in_sight(frame):
        return None
    named = [frame.f_globals[name] for name in code.co_names if name in frame.f_globals]
    values = layer = [*bytecode.constants(code), *frame.f_locals.values(), *named]
    for _ in range(_DEPTH):
        inner = [x for value in layer for _, x in attributes(value, code.co_names)]
        layer = inner + [x for value in layer for x in contents(value) if not np.isscalar(x)]
        values = values + layer
    tables = [table for table in values if isinstance(table, Mapping | Set)]
    sources = [key for table in tables for key in table]
    if bytecode.writes_out_a_table(code):
        sources += values
    elif not tables:
        return None
    return sorted({key for x in sources for key in numbers_in(x) if math.isfinite(key)})
