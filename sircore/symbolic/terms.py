"""Write an expression as a weighted sum: terms in the moving symbols, weights in the others."""

import functools
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import sympy

from sircore.core.precision import ROUNDING
from sircore.symbolic.numerics import Expressions, numeric
from sircore.symbolic.term_sizes import term_size
from sircore.symbolic.traversal import depends_on

Symbols = tuple[sympy.Symbol, ...]
Weights = dict[sympy.Expr, sympy.Expr]  # {term: weight}

# A product that would give more terms than this is left as one, as their number can explode.
_MAX_TERMS = 256


def weight_values(
    symbols: Symbols, weights: tuple[sympy.Expr, ...], table: np.ndarray
) -> np.ndarray:
    """The weights (cell, weight) at rows of values. One whose parts cancel is exactly 0."""
    values, sizes = (numeric(symbols, x)(table).astype(float) for x in (weights, _sizes(weights)))
    return np.where(np.abs(values) <= ROUNDING * sizes, 0, values)


@functools.lru_cache(maxsize=256)
def _sizes(weights: tuple[sympy.Expr, ...]) -> Expressions:
    return Expressions(sympy.S.Zero if is_monomial(x) else term_size(x) for x in weights)


def is_monomial(weight: sympy.Expr) -> bool:
    """Whether this is a plain product of symbols and a number, in which nothing can cancel."""
    return all(factor.is_Atom for factor in sympy.Mul.make_args(weight))


def collected(expression: sympy.Expr, moving: Collection[sympy.Symbol]) -> Weights:
    """Multiply out and collect. Unlike SymPy's expand, this leaves denominators and arguments."""
    if not depends_on(expression, moving := frozenset(moving)):
        return {sympy.S.One: expression}
    if isinstance(expression, sympy.Piecewise):
        return _summed(_branches(expression, moving))
    if expression.is_Add:
        return _summed([x for part in expression.args for x in collected(part, moving).items()])
    if not expression.is_Mul:
        return {expression: sympy.S.One}
    product = {sympy.S.One: sympy.S.One}
    for factor in expression.args:
        parts = collected(factor, moving)
        if len(parts) * len(product) > _MAX_TERMS:
            parts = {factor: sympy.S.One}
        product = _summed([(a * b, u * v) for a, u in product.items() for b, v in parts.items()])
    return product


def _branches(
    choice: sympy.Piecewise, moving: Collection[sympy.Symbol]
) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """A Piecewise as its last branch, plus each other's difference times an indicator of it."""
    last = choice.args[-1][0]
    pairs = list(collected(last, moving).items())
    for k, (value, _) in enumerate(choice.args[:-1]):
        taken = sympy.Piecewise(*((int(j == k), when) for j, (_, when) in enumerate(choice.args)))
        for term, weight in collected(value - last, moving).items():
            pairs.append((taken * term, weight) if taken.has(*moving) else (term, taken * weight))
    return pairs


def _summed(pairs: list[tuple[sympy.Expr, sympy.Expr]]) -> Weights:
    weights: Weights = defaultdict(lambda: sympy.S.Zero)
    for term, weight in pairs:
        weights[term] += weight
    return weights


def substituted(expression: sympy.Basic, values: dict[sympy.Basic, sympy.Basic]) -> sympy.Basic:
    """The expression at these values, or as it stands if it is not defined there."""
    if not values:
        return expression
    try:
        result = expression.xreplace(values)
    except (ArithmeticError, TypeError, ValueError):  # such as t % 0
        return expression
    return expression if result.has(sympy.nan, sympy.zoo) else result
