"""Truth values and numbers as SymPy objects, and choices between them."""

from typing import Any

import numpy as np
import sympy
from sympy.logic.boolalg import Boolean

from sircore.core.errors import InputError

# A test of n independent choices has 2^n cases: 4 take a moment, and 8 take most of a minute.
_FEW_CHOICES, _MOST_CHOICES = 4, 8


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
    if _independent_choices(condition) > _FEW_CHOICES:
        ramps = {x: y for x in condition.atoms(sympy.Piecewise) if (y := _as_ramp(x)) is not None}
        if ramps:
            return as_condition(condition.xreplace(ramps))
        if (count := _independent_choices(condition)) > _MOST_CHOICES:
            raise InputError(
                f"the model compares a term that holds {count} separate choices, as in "
                "np.minimum(C @ np.where(...), 1), which makes too many cases; drop the inner or "
                "the outer one, or make it smooth"
            )
    # SymPy would do this by solving each inequality, which is slow and fails on periodic ones.
    inner = next(e for e in sympy.preorder_traversal(condition) if isinstance(e, sympy.Piecewise))
    alike = [x for x in condition.atoms(sympy.Piecewise) if _tests(x) == _tests(inner)]
    result = sympy.false
    for k, when in reversed(list(enumerate(_tests(inner)))):
        sides = [side.xreplace({x: x.args[k].expr for x in alike}) for side in condition.args]
        defined = not any(side.has(sympy.nan, sympy.zoo) for side in sides)
        holds = as_condition(condition.func(*sides)) if defined else sympy.false
        result = sympy.Or(sympy.And(when, holds), sympy.And(sympy.Not(when), result))
    return result


def _tests(choice: sympy.Piecewise) -> tuple[Boolean, ...]:
    return tuple(when for _, when in choice.args)


def _independent_choices(condition: Boolean) -> int:
    """How many different choices stand side by side. One within another adds only a case."""
    found, walk = set(), sympy.preorder_traversal(condition)
    for node in walk:
        if isinstance(node, sympy.Piecewise):
            found.add(_tests(node))
            walk.skip()
    return len(found)


def _as_ramp(choice: sympy.Piecewise) -> sympy.Expr | None:
    """max(x, 0) or min(x, 0) as (x + |x|) / 2 or (x - |x|) / 2, which is exact and no choice."""
    if len(choice.args) != 2 or choice.args[1].cond is not sympy.true:
        return None
    (first, test), (second, _) = choice.args
    if not (first.is_zero or second.is_zero) or getattr(test, "rel_op", "==") in ("==", "!="):
        return None
    x = second if first.is_zero else first
    gap = test.gts - test.lts
    for sign in (1, -1):
        if (gap - sign * x).is_zero:
            return (x + (-sign if first.is_zero else sign) * abs(x)) / 2
    return None


def choose(condition: Any, if_true: Any, if_false: Any) -> sympy.Expr:
    if_true, if_false = as_number(if_true), as_number(if_false)
    rest = if_false.args if isinstance(if_false, sympy.Piecewise) else [(if_false, True)]
    return sympy.Piecewise((if_true, as_condition(condition)), *rest)
