"""Formulas that users give as text, and SymPy expressions as functions of arrays."""

import ast
import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import sympy

from sircore import portable
from sircore.core.errors import InputError
from sircore.core.fingerprints import digest
from sircore.symbolic.array_layout import ArrayLayout, whole_names
from sircore.symbolic.dependence import symbols_of
from sircore.symbolic.levels import by_levels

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
# Expressions with more nodes take SymPy seconds to print as Python, which is then slow too.
_MOST_PRINTED = 2000
_PORTABLE = {name: getattr(portable, name) for name in ("exp", "log", "sin", "cos", "power")}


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


def distinct_nodes(*expressions: sympy.Basic) -> Iterator[sympy.Basic]:
    """The nodes in preorder. Unlike SymPy's own walks, it visits a shared part only once."""
    seen, waiting = {}, list(reversed(expressions))
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen[id(node)] = node  # kept, so that its id stays its own
            waiting += node.args[::-1]
            yield node


def expression_digest(*expressions: sympy.Basic) -> str:
    """A short name that differs between any two lists of expressions."""
    numbers: dict[sympy.Basic, int] = {}
    lines: list[str] = []

    def number(node: sympy.Basic) -> int:
        if node not in numbers:
            if node.args:
                lines.append(f"{type(node).__name__}{[number(x) for x in node.args]}")
            else:
                lines.append(f"{node.name!r}" if type(node) is sympy.Symbol else sympy.srepr(node))
            numbers[node] = len(lines)
        return numbers[node]

    roots = [number(x) for x in expressions]
    return digest(repr(roots), "\n".join(lines))


class Expressions(tuple[sympy.Expr, ...]):
    """A long tuple that is hashed only once, since it is a key of `numeric` at each evaluation."""

    @functools.cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


@functools.lru_cache(maxsize=256)
def numeric(
    symbols: tuple[sympy.Symbol, ...], expressions: tuple[sympy.Expr, ...]
) -> Callable[..., np.ndarray]:
    """A function from tables (cell, symbol), side by side, to a table (cell, expression)."""
    if not expressions:
        return lambda *tables: np.empty((len(tables[0]), 0))
    nodes = itertools.chain.from_iterable(map(sympy.preorder_traversal, expressions))
    if next(itertools.islice(nodes, _MOST_PRINTED, None), None) is not None:
        return by_levels(symbols, expressions, as_function=_printed)
    used = symbols_of(whole := sympy.Tuple(*expressions))
    inputs = [k for k, symbol in enumerate(symbols) if symbol in used]
    function = _printed(tuple(symbols[k] for k in inputs), whole)

    def evaluate(*tables: np.ndarray) -> np.ndarray:
        columns = [column for table in tables for column in table.T]
        with np.errstate(all="ignore"):
            values = function(*(columns[k] for k in inputs))
        return np.stack(np.broadcast_arrays(np.empty(len(tables[0])), *values)[1:], axis=-1)

    return evaluate


@functools.lru_cache(maxsize=256)
def _printed(symbols: tuple[sympy.Symbol, ...], formula: sympy.Basic) -> Callable[..., Any]:
    # Terms are added in the order of these names. Those that lambdify would make up depend on how
    # many dummies the process has made, and take it a pass over the expressions each.
    backwards = reversed(list(sympy.ordered(symbols)))
    names = {symbol: sympy.Symbol(f"_{k:06}") for k, symbol in enumerate(backwards)}
    # SymPy would print only 15 digits of each constant.
    exact = formula.xreplace({x: sympy.Float(x, 17) for x in formula.atoms(sympy.Float)})
    exact = exact.replace(_needs_pow, lambda x: sympy.Function("power")(*x.args))
    arguments, renamed = [names[x] for x in symbols], exact.xreplace(names)
    return sympy.lambdify(arguments, renamed, [_PORTABLE, "numpy"], docstring_limit=0)


def _needs_pow(term: sympy.Basic) -> bool:
    """Whether a power needs `pow`. NumPy takes the others by a product, quotient or root."""
    return term.is_Pow and term.exp not in (2, -1, sympy.S.Half, -sympy.S.Half)
