"""The size against which the rounding of an expression is judged."""

import functools

import numpy as np
import sympy
from sympy.utilities.lambdify import implemented_function

from sircore.symbolic.derivatives import partial
from sircore.symbolic.traversal import PARTS_KEPT, symbols_of

# The most that a function may amplify rounding: about half of a double's digits. Beside a pole, or
# at a huge angle, rounding would otherwise excuse any value at all.
_MOST_AMPLIFIED = 1e7
# SymPy leaves these alone, where it would spend long on simplifying its own Abs and Min.
_modulus = implemented_function("_modulus", lambda x: np.abs(x))
_least = implemented_function("_least", lambda x, y: np.minimum(x, y))
# An infinite slope carries nothing of a size of 0.
_scaled = implemented_function("_scaled", lambda slope, size: np.fmax(np.abs(slope) * size, 0))


@functools.lru_cache(maxsize=PARTS_KEPT)
def term_size(term: sympy.Expr) -> sympy.Expr:
    """How large the numbers are that make up a value, which is rounded by about 1e-16 of this.

    It has the unit of the value, so their ratio tells in any unit whether the value is zero.
    """
    parts = term.args
    if not symbols_of(term) or not parts:
        return _modulus(term) if term != 0 else sympy.S.Zero
    if isinstance(term, sympy.Piecewise):
        return sympy.Piecewise(*((term_size(value), when) for value, when in parts))
    if term.is_Add or isinstance(term, sympy.Mod | sympy.Abs):
        return sympy.Add(*map(term_size, parts))
    if term.is_Mul:
        compound = [k for k, part in enumerate(parts) if part.args and symbols_of(part)]
        others = {k: sympy.Mul(*parts[:k], *parts[k + 1 :]) for k in compound}
        return sympy.Add(_modulus(term), *(_scaled(others[k], term_size(parts[k])) for k in others))
    varying = [k for k, part in enumerate(parts) if symbols_of(part)]
    inherited = sympy.Add(*(_scaled(partial(term, k), term_size(parts[k])) for k in varying))
    if not term.is_Pow:
        inherited = _least(inherited, _MOST_AMPLIFIED * (1 + _modulus(term)))
    elif not term.exp.is_positive:
        inherited = _least(inherited, _MOST_AMPLIFIED * _modulus(term))
    return _modulus(term) + inherited


def magnitude(expression: sympy.Expr) -> sympy.Expr:
    """The expression with nothing allowed to cancel: a `term_size` that a kernel can compute.

    It leaves out the rounding that a function inherits from its argument.
    """
    if expression.is_number:
        return abs(expression)
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(magnitude, expression.args))
    if isinstance(expression, sympy.Piecewise):
        pieces = ((magnitude(piece), when) for piece, when in expression.args)
        return sympy.Piecewise(*pieces, evaluate=False)
    return sympy.Abs(expression, evaluate=False)
