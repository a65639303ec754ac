"""Formulas in SymPy: read from their trees, and brought to one form so that they compare."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from reproductions.audit.notation.tree import Node, NodeKind
from reproductions.audit.values.tolerances import exact
from sircore import InputError
from sircore.systems import System

IDENTITY = exact("an algebraic identity")

_OPERATORS = {
    NodeKind.SUM: sympy.Add,
    NodeKind.NEGATIVE: operator.neg,
    NodeKind.PRODUCT: sympy.Mul,
    NodeKind.QUOTIENT: operator.truediv,
    NodeKind.POWER: operator.pow,
}
_FUNCTIONS = {name: getattr(sympy, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")}
_FUNCTIONS |= {"abs": sympy.Abs, "Abs": sympy.Abs}


def parse_formula(text: str, symbols: Iterable[sympy.Symbol], **abbreviations: Any) -> Any:
    """The expression that a `Formula`'s text stands for, so that it is written only once.

    Parameters
    ----------
    text : str
        Python's arithmetic. SymPy evaluates it as code, so it must be the paper's own source.
    symbols : iterable of sympy.Symbol
        What the names in it stand for. Any other name is SymPy's if it has one, as it has for `I`,
        `S`, `beta` and `gamma`, and otherwise a new symbol without assumptions.
    **abbreviations : sympy.Expr
        Further names, and the expressions that take their place.

    Returns
    -------
    sympy.Expr
        In those symbols.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import parse_formula
    >>> beta, gamma, mu = sympy.symbols("beta gamma mu", positive=True)
    >>> print(parse_formula(text="beta/A", symbols=[beta], A=gamma + mu))
    beta/(gamma + mu)
    """
    return sympy.sympify(text, locals={x.name: x for x in symbols} | abbreviations)


def exact_value(node: Node, *, abbreviations: Mapping[str, Node]) -> Any:
    """A formula in rational numbers and positive symbols, with the abbreviations written out."""
    parts = [exact_value(part, abbreviations=abbreviations) for part in node.parts]
    match node.kind:
        case NodeKind.NUMBER:
            return sympy.Rational(node.text)
        case NodeKind.NAME if node.text in abbreviations:
            others = {name: x for name, x in abbreviations.items() if name != node.text}
            return exact_value(abbreviations[node.text], abbreviations=others)
        case NodeKind.NAME:
            return sympy.pi if node.text == "pi" else sympy.Symbol(node.text, positive=True)
        case NodeKind.CALL if node.text in _FUNCTIONS:
            return _FUNCTIONS[node.text](*parts)
        case kind if kind in _OPERATORS:
            return _OPERATORS[kind](*parts)
    raise InputError(
        f"a formula that is checked may hold only arithmetic and {', '.join(_FUNCTIONS)}"
    )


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
