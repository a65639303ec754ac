"""Formulas that users give as text."""

import ast
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.array_layout import ArrayLayout, whole_names

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    # As a float, since SymPy would work out every digit of 9**9**9.
    ast.Pow: lambda x, y: sympy.Float(float(x) ** float(y)) if (x * y).is_Number else x**y,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS = {"abs": sympy.Abs} | {
    name: getattr(sympy, name) for name in ("Abs", "sqrt", "exp", "log", "sin", "cos", "floor")
}


def parse(
    what: str, text: str, symbols: Iterable[sympy.Symbol], kind: str, layout: ArrayLayout
) -> sympy.Expr:
    """Read arithmetic in the symbols, which a message calls `kind`. The text is never run.

    An array is indexed as in NumPy or by a label in quotes, and `sum` adds up its entries.
    """
    flat = {symbol.name: symbol for symbol in symbols}
    names = whole_names(flat)

    def read(node: ast.AST) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return sympy.sympify(number + 0)
            case ast.Name(id=name) if name in names:
                entries = [flat[entry] for entry in layout.entries(name)]
                return layout.folded([name], entries, object)[0]
            case ast.Name(id="pi" | "π"):
                return sympy.pi
            case ast.Name(id=name):
                raise layout.unknown(kind, name, flat)
            case ast.Subscript(ast.Name(id=name) as array, where):
                try:
                    return read(array)[_index(where, name, layout)]
                except (LookupError, TypeError):
                    raise layout.unknown(kind, ast.unparse(node), flat) from None
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return _entrywise(_OPERATORS[type(op)], read(left), read(right))
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return _entrywise(_OPERATORS[type(op)], read(operand))
            case ast.Call(ast.Name(id="sum"), [argument], []):
                return sympy.Add(*np.ravel(read(argument)))
            case ast.Call(ast.Name(id=name), [argument], []) if name in _FUNCTIONS:
                return _entrywise(_FUNCTIONS[name], read(argument))
        raise SyntaxError

    try:
        expression = read(ast.parse(text.strip(), mode="eval").body)
    except InputError:
        raise
    except (SyntaxError, ArithmeticError, TypeError, ValueError, RecursionError):
        raise InputError(
            f"cannot read {what} {text[:60]!r}: write numbers, names, pi, + - * / ** %, and "
            f"{', '.join(_FUNCTIONS)}, sum"
        ) from None
    if isinstance(expression, np.ndarray):
        raise InputError(
            f"{what} {text!r} is an array, but must be one number: take an entry, as in I[0], or "
            "a total, as in sum(I)"
        )
    if expression.has(sympy.I, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"{what} {text!r} is not a finite real number")
    return expression


def _entrywise(function: Callable[..., Any], *operands: Any) -> Any:
    return np.frompyfunc(function, len(operands), 1)(*operands)


def _index(where: ast.expr, name: str, layout: ArrayLayout) -> tuple[int | slice, ...]:
    def along(part: ast.expr, axis: int) -> int | slice:
        if isinstance(part, ast.Slice):
            return slice(*(x and ast.literal_eval(x) for x in (part.lower, part.upper, part.step)))
        if not isinstance(place := ast.literal_eval(part), str):
            return operator.index(place)
        return {x: k for k, x in enumerate(layout.coords[layout.dims[name][axis]])}[place]

    parts = where.elts if isinstance(where, ast.Tuple) else [where]
    return tuple(along(part, axis) for axis, part in enumerate(parts))
