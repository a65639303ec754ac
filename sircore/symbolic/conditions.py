"""Truth values and numbers as SymPy objects, and choices between them."""

from typing import Any

import numpy as np
import sympy
from sympy.logic.boolalg import Boolean


def is_condition(value: object) -> bool:
    # SymPy's symbols count as truth values too.
    return isinstance(value, bool | np.bool_ | Boolean) and not isinstance(value, sympy.Expr)


def as_number(value: Any) -> sympy.Expr:
    """A value as a SymPy expression. A condition counts as 1 or 0, as in Python."""
    if is_condition(value):
        return choose(value, 1, 0)
    if isinstance(value, np.generic | np.ndarray):
        return as_number(value.item())
    return sympy.sympify(value, strict=True)


def as_condition(value: Any) -> Boolean:
    """A value as a SymPy condition without Piecewise. A number counts as true unless it is 0."""
    if isinstance(value, bool | np.bool_):
        return sympy.true if value else sympy.false
    condition = value if is_condition(value) else sympy.Ne(as_number(value), 0)
    if not condition.has(sympy.Piecewise):
        return condition
    if not condition.is_Relational:
        return condition.func(*map(as_condition, condition.args))
    # SymPy would do this by solving each inequality, which is slow and fails on periodic ones.
    inner = next(e for e in sympy.preorder_traversal(condition) if isinstance(e, sympy.Piecewise))
    result = sympy.false
    for piece, when in reversed(inner.args):
        sides = [side.xreplace({inner: piece}) for side in condition.args]
        defined = not any(side.has(sympy.nan, sympy.zoo) for side in sides)
        holds = as_condition(condition.func(*sides)) if defined else sympy.false
        result = sympy.Or(sympy.And(when, holds), sympy.And(sympy.Not(when), result))
    return result


def choose(condition: Any, if_true: Any, if_false: Any) -> sympy.Expr:
    if_true, if_false = as_number(if_true), as_number(if_false)
    rest = if_false.args if isinstance(if_false, sympy.Piecewise) else [(if_false, True)]
    return sympy.Piecewise((if_true, as_condition(condition)), *rest)
