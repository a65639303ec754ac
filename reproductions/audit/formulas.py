"""Formulas as the values of claims: equal ones get the same text, so they can be compared."""

from typing import Any

import sympy

from reproductions.audit.values import exact
from sircore.systems import System

IDENTITY = exact("an algebraic identity")


def exact_equations(system: System) -> sympy.Matrix:
    """The equations with rational constants, and each parameter as a positive symbol."""
    positive = {x: sympy.Symbol(x.name, positive=True) for x in system.parameters}
    equations = sympy.Matrix(system.equations).xreplace(positive)
    return equations.xreplace({x: sympy.Rational(str(x)) for x in equations.atoms(sympy.Float)})


def factorised(expression: Any) -> Any:
    """The one form of a rational function of symbols and of square roots of positive symbols."""
    expression = sympy.sympify(expression)
    powers = expression.atoms(sympy.Pow)
    rooted = {power.base for power in powers if power.base.is_Symbol and not power.exp.is_integer}
    squared = sympy.factor(expression.xreplace({x: x**2 for x in rooted}))
    return squared.xreplace({x: sympy.sqrt(x) for x in rooted})


def canonical_text(expression: Any) -> str:
    return sympy.sstr(factorised(expression)).replace("**", "^")


def canonical_texts(*expressions: Any) -> list[str]:
    return [canonical_text(expression) for expression in expressions]
