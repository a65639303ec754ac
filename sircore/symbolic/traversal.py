"""Walks over expressions. Unlike SymPy's own, they visit a shared part only once."""

import functools
from collections.abc import Iterator, Set

import sympy

from sircore.core.fingerprints import digest

# Results for the parts of expressions are kept for about so many: those of the largest model.
PARTS_KEPT = 2**17


@functools.lru_cache(maxsize=PARTS_KEPT)
def symbols_of(expression: sympy.Basic) -> frozenset[sympy.Symbol]:
    if expression.is_Symbol:
        return frozenset([expression])
    return frozenset().union(*map(symbols_of, expression.args))


def depends_on(expression: sympy.Basic, symbols: Set[sympy.Symbol]) -> bool:
    return not symbols.isdisjoint(symbols_of(expression))


def distinct_nodes(*expressions: sympy.Basic) -> Iterator[sympy.Basic]:
    """The nodes in preorder."""
    seen, waiting = {}, list(reversed(expressions))
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen[id(node)] = node  # kept, so that its id stays its own
            waiting += node.args[::-1]
            yield node


def expression_digest(*expressions: sympy.Basic) -> str:
    """A short name that differs between any two lists of expressions."""
    numbers: dict[sympy.Basic, int] = {}
    lines: list[str] = []

    def number(node: sympy.Basic) -> int:
        if node not in numbers:
            if node.args:
                lines.append(f"{type(node).__name__}{[number(x) for x in node.args]}")
            else:
                lines.append(f"{node.name!r}" if type(node) is sympy.Symbol else sympy.srepr(node))
            numbers[node] = len(lines)
        return numbers[node]

    roots = [number(x) for x in expressions]
    return digest(repr(roots), "\n".join(lines))
