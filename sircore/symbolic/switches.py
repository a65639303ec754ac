"""Find where equations change from one smooth branch to another.

A mode is an expression with whole values that changes exactly where a branch does: the truth of a
comparison, the number of turns that `floor` or `%` has counted, or of a table's knots passed.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy

from sircore.symbolic.derivatives import derivative
from sircore.symbolic.tables import Lookup, knots_passed


class _Switch(NamedTuple):
    mode: sympy.Expr
    argument: sympy.Expr  # the mode changes when this passes certain levels


def time_modes(
    expressions: Iterable[sympy.Expr], time: sympy.Symbol, state: Sequence[sympy.Symbol]
) -> list[sympy.Expr]:
    """The modes of time alone. If all agree at both ends of a step, no switch lies between.

    While the modes within it stay, an argument such as `t % 1 * 365` only rises or only falls, so
    it cannot pass a level and return. One such as cos(t) can, so the sign of its slope is a mode.
    """
    modes = []
    for mode, argument in _switches(expressions):
        if argument.has(time) and not argument.has(*state):
            modes.append(mode)
            slope = derivative(argument, time)
            if derivative(slope, time) != 0:
                modes.append(_is_negative(slope))
    return list(dict.fromkeys(modes))


def state_modes(
    expressions: Iterable[sympy.Expr], variables: Sequence[sympy.Symbol], knots: bool = True
) -> list[sympy.Expr]:
    """The modes that depend on the variables. Without `knots`, only a table's jumps count."""
    switches = _switches(expressions, knots=knots)
    modes = (mode for mode, argument in switches if argument.has(*variables))
    return list(dict.fromkeys(modes))


def instants(
    expressions: Sequence[sympy.Expr], time: sympy.Symbol, state: Sequence[sympy.Symbol]
) -> list[sympy.Rel]:
    """The tests such as `t % 1 == 0`, except those that only set a switch's value at its edge."""
    tests = list(sympy.ordered(sympy.Tuple(*expressions).atoms(sympy.Rel)))
    edges = {test.lhs - test.rhs for test in tests if not _is_equality(test)}
    found = []
    for test in filter(_is_equality, tests):
        gap = test.lhs - test.rhs
        if not gap.has(*state) and derivative(gap, time) != 0 and edges.isdisjoint({gap, -gap}):
            found.append(test)
    return found


def _is_equality(test: sympy.Rel) -> bool:
    return isinstance(test, sympy.Eq | sympy.Ne)


def _switches(expressions: Iterable[sympy.Expr], knots: bool = True) -> Iterator[_Switch]:
    kinds = (sympy.Rel, sympy.floor, sympy.Mod, sympy.Abs, sympy.atan2, Lookup)
    for node in sympy.ordered(sympy.Tuple(*expressions).atoms(*kinds)):
        first = node.args[0]
        if isinstance(node, sympy.floor):
            yield _Switch(node, first)
        elif isinstance(node, sympy.Mod):
            # Counted from the remainder itself, so that rounding cannot make the two disagree.
            turns = (first - node) / node.args[1] + sympy.S.Half
            yield _Switch(sympy.floor(turns, evaluate=False), first / node.args[1])
        elif isinstance(node, sympy.Abs | sympy.atan2):
            yield _Switch(_is_negative(first), first)
        elif isinstance(node, Lookup):
            levels = node.table.knots if knots else node.table.jumps
            # An index such as floor(t) changes only at switches of its own.
            if len(levels) and any(derivative(first, x) != 0 for x in first.free_symbols):
                yield _Switch(knots_passed(levels, first), first)
        elif not _is_equality(node):  # what an equality compares has switches of its own
            yield _Switch(_truth(node), node.lhs - node.rhs)


def _is_negative(expression: sympy.Expr) -> sympy.Expr:
    return _truth(sympy.Lt(expression, 0, evaluate=False))


def _truth(condition: sympy.Rel) -> sympy.Expr:
    return sympy.Piecewise((1, condition), (0, True), evaluate=False)
