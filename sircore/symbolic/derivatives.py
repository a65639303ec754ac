"""Derivatives that stay computable where SymPy's own do not (Mod, floor, Abs, overflow)."""

import functools

import sympy

from sircore.symbolic.overflow import guarded
from sircore.symbolic.traversal import PARTS_KEPT, depends_on, symbols_of

Direction = frozenset[tuple[sympy.Symbol, sympy.Expr]]  # each moving symbol, with its entry


def partial(expression: sympy.Expr, position: int) -> sympy.Expr:
    """The derivative of a power or function by one of its arguments. Jumps count as flat."""
    first = expression.args[0]
    if expression.is_Pow:
        base, exponent = expression.args
        if position == 0:
            return exponent * base ** (exponent - 1)
        return expression * sympy.log(base)
    if isinstance(expression, sympy.Mod):
        return sympy.S.One if position == 0 else -sympy.floor(first / expression.args[1])
    if isinstance(expression, sympy.floor):
        return sympy.S.Zero
    if isinstance(expression, sympy.Abs):
        return sympy.Piecewise((-1, first < 0), (1, True))
    return expression.fdiff(position + 1)


def derivative(expression: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    if symbol not in symbols_of(expression):  # most of a large Jacobian
        return sympy.S.Zero
    return directional_derivative(expression, frozenset([(symbol, sympy.S.One)]))


def directional_derivative(expression: sympy.Expr, direction: Direction) -> sympy.Expr:
    return _slope(guarded(expression, frozenset(_entries(direction))), direction)


@functools.lru_cache(maxsize=PARTS_KEPT)
def _slope(expression: sympy.Expr, direction: Direction) -> sympy.Expr:
    moving = _entries(direction)
    if not depends_on(expression, moving.keys()):
        return sympy.S.Zero
    if expression.is_Symbol:
        return moving[expression]
    if isinstance(expression, sympy.Piecewise):
        return sympy.Piecewise(*((_slope(e, direction), when) for e, when in expression.args))
    parts = expression.args
    slopes = {k: _slope(x, direction) for k, x in enumerate(parts) if depends_on(x, moving.keys())}
    if expression.is_Add:
        return sympy.Add(*slopes.values())
    if expression.is_Mul:
        return sympy.Add(*(sympy.Mul(*parts[:k], s, *parts[k + 1 :]) for k, s in slopes.items()))
    return sympy.Add(*(partial(expression, k) * slope for k, slope in slopes.items()))


@functools.lru_cache(maxsize=16)
def _entries(direction: Direction) -> dict[sympy.Symbol, sympy.Expr]:
    return dict(direction)
