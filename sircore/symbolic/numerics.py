"""SymPy expressions as functions of arrays, for the work outside the kernels."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from sircore import portable
from sircore.symbolic.levels import by_levels
from sircore.symbolic.traversal import symbols_of

# Expressions with more nodes take SymPy seconds to print as Python, which is then slow too.
_MOST_PRINTED = 2000
_PORTABLE = {name: getattr(portable, name) for name in ("exp", "log", "sin", "cos", "power")}


class Expressions(tuple[sympy.Expr, ...]):
    """A long tuple that is hashed only once, since it is a key of `numeric` at each evaluation."""

    @functools.cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


@functools.lru_cache(maxsize=256)
def numeric(
    symbols: tuple[sympy.Symbol, ...], expressions: tuple[sympy.Expr, ...]
) -> Callable[..., np.ndarray]:
    """A function from tables (cell, symbol), side by side, to a table (cell, expression)."""
    if not expressions:
        return lambda *tables: np.empty((len(tables[0]), 0))
    nodes = itertools.chain.from_iterable(map(sympy.preorder_traversal, expressions))
    if next(itertools.islice(nodes, _MOST_PRINTED, None), None) is not None:
        return by_levels(symbols, expressions, as_function=_printed)
    used = symbols_of(whole := sympy.Tuple(*expressions))
    inputs = [k for k, symbol in enumerate(symbols) if symbol in used]
    function = _printed(tuple(symbols[k] for k in inputs), whole)

    def evaluate(*tables: np.ndarray) -> np.ndarray:
        columns = [column for table in tables for column in table.T]
        with np.errstate(all="ignore"):
            values = function(*(columns[k] for k in inputs))
        if (cells := len(tables[0])) == 1:  # which another table may broadcast
            [cells] = np.broadcast_shapes((1,), *{np.shape(x) for x in values})
        result = np.empty((cells, len(values)), np.result_type(*values))
        for k, column in enumerate(values):
            result[:, k] = column
        return result

    return evaluate


@functools.lru_cache(maxsize=256)
def _printed(symbols: tuple[sympy.Symbol, ...], formula: sympy.Basic) -> Callable[..., Any]:
    # Terms are added in the order of these names. Those that lambdify would make up depend on how
    # many dummies the process has made, and take it a pass over the expressions each.
    backwards = reversed(list(sympy.ordered(symbols)))
    names = {symbol: sympy.Symbol(f"_{k:06}") for k, symbol in enumerate(backwards)}
    # SymPy would print only 15 digits of each constant.
    exact = formula.xreplace({x: sympy.Float(x, 17) for x in formula.atoms(sympy.Float)})
    exact = exact.replace(_needs_pow, lambda x: sympy.Function("power")(*x.args))
    arguments, renamed = [names[x] for x in symbols], exact.xreplace(names)
    return sympy.lambdify(arguments, renamed, [_PORTABLE, "numpy"], docstring_limit=0)


def _needs_pow(term: sympy.Basic) -> bool:
    """Whether a power needs `pow`. NumPy takes the others by a product, quotient or root."""
    return term.is_Pow and term.exp not in (2, -1, sympy.S.Half, -sympy.S.Half)
