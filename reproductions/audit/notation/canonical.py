"""Formulas as the values of claims: equal ones get the same text, so they can be compared."""

from typing import Any

import sympy

from reproductions.audit.values import exact
from sircore.systems import System

IDENTITY = exact("an algebraic identity")


def exact_equations(system: System) -> sympy.Matrix:
    """The equations with rational constants, and each parameter as a positive symbol.

    Algebra on these is exact, where a float would leave terms that almost cancel.

    Parameters
    ----------
    system : Map or Flow
        The model.

    Returns
    -------
    sympy.Matrix
        A column with the right-hand side for each variable. A parameter in it is
        `sympy.Symbol(name, positive=True)`; the variables are the system's own symbols.

    Examples
    --------
    >>> from reproductions.audit import exact_equations
    >>> from sircore import Map
    >>> def decay(n, x, *, r=1.5):
    ...     return 0.1 * r * x
    >>> [equation] = exact_equations(system=Map(decay))
    >>> print(equation)
    r*x/10
    >>> [symbol.name for symbol in equation.free_symbols if symbol.is_positive]
    ['r']
    """
    positive = {x: sympy.Symbol(x.name, positive=True) for x in system.parameters}
    equations = sympy.Matrix(system.equations).xreplace(positive)
    return equations.xreplace({x: sympy.Rational(str(x)) for x in equations.atoms(sympy.Float)})


def factorised(expression: Any) -> Any:
    """The one form of a rational function of symbols and of square roots of positive symbols.

    Equal expressions of other kinds, such as those with sines, may keep different forms.

    Parameters
    ----------
    expression : sympy.Expr, number or str
        Anything that `sympy.sympify` takes. A symbol under a root must be declared positive.

    Returns
    -------
    sympy.Expr
        The expression as a product of irreducible factors and their powers.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import factorised
    >>> r = sympy.Symbol("r", positive=True)
    >>> print(factorised(expression=1 - 1 / r))
    (r - 1)/r
    >>> print(factorised(expression=(r - 1) / (sympy.sqrt(r) - 1)))
    sqrt(r) + 1
    """
    expression = sympy.sympify(expression)
    powers = expression.atoms(sympy.Pow)
    rooted = {power.base for power in powers if power.base.is_Symbol and not power.exp.is_integer}
    squared = sympy.factor(expression.xreplace({x: x**2 for x in rooted}))
    return squared.xreplace({x: sympy.sqrt(x) for x in rooted})


def canonical_text(expression: Any) -> str:
    """A formula as the value of a claim: equal ones get the same text.

    Give the claim the tolerance `IDENTITY`.

    Parameters
    ----------
    expression : sympy.Expr, number or str
        Of the kind to which `factorised` gives one form.

    Returns
    -------
    str
        That form, with ^ for a power.

    Examples
    --------
    >>> from reproductions.audit import canonical_text
    >>> canonical_text(expression="r**2 - 2*r + 1")
    '(r - 1)^2'
    >>> canonical_text(expression="(1 - r)**2")
    '(r - 1)^2'
    """
    return sympy.sstr(factorised(expression)).replace("**", "^")


def canonical_texts(*expressions: Any) -> list[str]:
    """Several formulas as the value of one claim, such as the coordinates of a fixed point.

    Parameters
    ----------
    *expressions : sympy.Expr, number or str
        Each of the kind to which `factorised` gives one form.

    Returns
    -------
    list of str
        The `canonical_text` of each, in order.

    Examples
    --------
    >>> from reproductions.audit import canonical_texts
    >>> canonical_texts("1 - 1/r", 0)
    ['(r - 1)/r', '0']
    """
    return [canonical_text(expression) for expression in expressions]
