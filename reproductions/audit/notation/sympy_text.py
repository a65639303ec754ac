"""From a formula's text to SymPy, and from SymPy to text that can stand in a sentence."""

import re
from collections.abc import Iterable
from typing import Any

import sympy

from reproductions.audit.notation import superscripts

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "mu": "μ"}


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


def formula_in_prose(expression: Any) -> str:
    """A short formula as it is written in prose, such as "−a b (a + 1)/16".

    Parameters
    ----------
    expression : sympy.Expr, number or str
        Anything that `sympy.sympify` takes.

    Returns
    -------
    str
        With a space for a product, a true minus sign, raised digits for a positive whole power, √
        for the root of one symbol and i for the imaginary unit. Of the Greek letters, alpha, beta,
        gamma and mu are written as such.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import formula_in_prose
    >>> beta, r = sympy.symbols("beta r")
    >>> print(formula_in_prose(expression=-(beta**2) * sympy.sqrt(r) / 16))
    −β² √r/16
    """
    text = sympy.sstr(sympy.sympify(expression).xreplace({sympy.I: sympy.Symbol("i")}))
    text = re.sub(r"\*\*(\d+)", lambda power: superscripts.raised(power[1]), text)
    text = re.sub(r"sqrt\((\w+)\)", r"√\1", text)
    text = re.sub(r"[a-z]+", lambda name: _GREEK.get(name[0], name[0]), text)
    return text.replace("**", "^").replace("*", " ").replace("-", "−")
