"""A formula's tree as a SymPy expression."""

import functools
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy

from reproductions.audit.model.experiment import spelt
from reproductions.audit.notation.tree import Node, NodeKind, parse
from sircore import InputError

_OPERATORS = {
    NodeKind.SUM: operator.add,
    NodeKind.PRODUCT: operator.mul,
    NodeKind.QUOTIENT: operator.truediv,
    NodeKind.POWER: operator.pow,
}
_FUNCTIONS = {name: getattr(sympy, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")}
_FUNCTIONS |= {"abs": sympy.Abs, "Abs": sympy.Abs}
_SYMPY_NAMES = {
    name: x for name, x in vars(sympy).items() if callable(x) or isinstance(x, sympy.Basic)
}
_SYMPY_NAMES |= {"abs": sympy.Abs, "max": sympy.Max, "min": sympy.Min}


def parse_formula(text: str, symbols: Iterable[sympy.Symbol], **abbreviations: Any) -> Any:
    """The expression that a `Formula`'s text stands for, so that it is written only once.

    Parameters
    ----------
    text : str
        Python's arithmetic, with ^ allowed for a power. It is never run as code.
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
    given = {x.name: x for x in symbols} | abbreviations
    known = _SYMPY_NAMES | {spelt(name): x for name, x in given.items()}

    def leaf(node: Node) -> Any:
        if node.kind is NodeKind.NUMBER:
            return sympy.Number(node.text)
        unknown = sympy.Function if node.kind is NodeKind.CALL else sympy.Symbol
        return known.get(node.text, unknown(node.text))

    return _evaluated(parse(text), leaf)


def exact_value(node: Node, *, abbreviations: Mapping[str, Node]) -> Any:
    """A formula in rational numbers and positive symbols, with the abbreviations written out."""

    def leaf(node: Node) -> Any:
        if node.kind is NodeKind.NUMBER:
            return sympy.Rational(node.text)
        if node.kind is NodeKind.CALL:
            if node.text not in _FUNCTIONS:
                raise _not_arithmetic()
            return _FUNCTIONS[node.text]
        if node.text in abbreviations:
            others = {name: x for name, x in abbreviations.items() if name != node.text}
            return exact_value(abbreviations[node.text], abbreviations=others)
        return sympy.pi if node.text == "pi" else sympy.Symbol(node.text, positive=True)

    return _evaluated(node, leaf)


def _evaluated(node: Node, leaf: Callable[[Node], Any]) -> Any:
    """The tree's arithmetic, in which `leaf` gives the meaning of a number, name or function."""
    parts = [_evaluated(part, leaf) for part in node.parts]
    match node.kind:
        case NodeKind.NUMBER | NodeKind.NAME:
            return leaf(node)
        case NodeKind.CALL:
            return leaf(node)(*parts)
        case NodeKind.NEGATIVE:
            return -parts[0]
        case kind if kind in _OPERATORS:
            return functools.reduce(_OPERATORS[kind], parts)
    raise _not_arithmetic()


def _not_arithmetic() -> InputError:
    return InputError(
        f"a formula that is checked may hold only arithmetic and {', '.join(_FUNCTIONS)}"
    )
