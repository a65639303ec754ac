"""Keep the domain of a root, a logarithm or an inverse sine through SymPy's simplifications.

SymPy turns sqrt(x)**2 and exp(log(x)) into x, although on numbers they are NaN below 0. So the
argument carries a mark while the model runs. Where the function has gone, the mark is the domain.
"""

from typing import Any

import sympy

from sircore.symbolic.conditions import as_condition


class _Within(sympy.Function):
    """_Within(x, low, high) is x, where that lies between the two, and undefined elsewhere."""

    @classmethod
    def eval(cls, x: sympy.Expr, low: sympy.Expr, high: sympy.Expr) -> sympy.Expr | None:
        return x if x.is_number else None

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return sympy.Integer(argindex == 1)

    def _eval_is_extended_real(self) -> bool | None:
        return self.args[0].is_extended_real

    def _eval_is_finite(self) -> bool | None:
        return self.args[0].is_finite

    def as_piecewise(self) -> sympy.Expr:
        x, low, high = self.args
        inside = (as_condition(x >= low), as_condition(x <= high) if high.is_finite else True)
        return sympy.Piecewise((x, sympy.And(*inside)))


def marked(value: Any) -> Any:
    """Mark the argument of a root, logarithm or inverse sine with that function's domain."""
    if not isinstance(value, sympy.Expr) or not value.args:
        return value
    first, *rest = value.args
    if value.is_Add or value.is_Mul:  # as in sqrt(4 x) = 2 sqrt(x)
        parts = tuple(map(marked, value.args))
        return value if parts == value.args else value.func(*parts)
    if (domain := _domain(value)) is None or first.is_number or isinstance(first, _Within):
        return value
    return value.func(_Within(first, *domain), *rest)


def unmarked(value: Any) -> Any:
    """Remove the marks: drop each whose function is still there, and make the rest Piecewise."""
    if not value.has(_Within):
        return value

    def is_needless(part: sympy.Basic) -> bool:
        marks = [first for first in part.args[:1] if isinstance(first, _Within)]
        return any(mark.args[1:] == _domain(part) for mark in marks)

    value = value.replace(is_needless, lambda f: f.func(f.args[0].args[0], *f.args[1:]))
    return value.replace(lambda part: isinstance(part, _Within), _Within.as_piecewise)


def _domain(term: sympy.Basic) -> tuple[sympy.Expr, sympy.Expr] | None:
    """The domain of a term's first argument, if the term is real on only a part of the line."""
    is_root = term.is_Pow and term.exp.is_Number and not float(term.exp).is_integer()
    if is_root or isinstance(term, sympy.log):
        return sympy.S.Zero, sympy.oo
    return (sympy.S.NegativeOne, sympy.S.One) if isinstance(term, sympy.asin | sympy.acos) else None
