"""Which symbols an expression holds. SymPy walks the whole tree each time that it is asked."""

import functools
from collections.abc import Set

import sympy

# Results for the parts of expressions are kept for about so many: those of the largest model.
PARTS_KEPT = 2**17


@functools.lru_cache(maxsize=PARTS_KEPT)
def symbols_of(expression: sympy.Basic) -> frozenset[sympy.Symbol]:
    if expression.is_Symbol:
        return frozenset([expression])
    return frozenset().union(*map(symbols_of, expression.args))


def depends_on(expression: sympy.Basic, symbols: Set[sympy.Symbol]) -> bool:
    return not symbols.isdisjoint(symbols_of(expression))
