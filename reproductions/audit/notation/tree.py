"""A formula as a tree. Unlike SymPy's, it keeps terms and factors in their written order."""

import ast
import enum
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy

from sircore import InputError


class Kind(enum.Enum):
    NUMBER = enum.auto()
    NAME = enum.auto()
    SUM = enum.auto()
    NEGATIVE = enum.auto()
    PRODUCT = enum.auto()
    QUOTIENT = enum.auto()
    POWER = enum.auto()
    CALL = enum.auto()
    INDEXED = enum.auto()  # the first part carries the others as its subscript
    COMPARISON = enum.auto()
    CASES = enum.auto()  # a value, its condition, and the value otherwise


@dataclass(frozen=True)
class Node:
    """`text` is the number, the name, the function or the sign of comparison."""

    kind: Kind
    parts: tuple["Node", ...] = ()
    text: str = ""
    marked: bool = False


_COMPARISONS = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥"}
_FUNCTIONS = {name: getattr(sympy, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")}
_FUNCTIONS |= {"abs": sympy.Abs, "Abs": sympy.Abs}


def parse(text: str) -> Node:
    """Python's arithmetic, with ^ allowed for a power. Nothing is run."""
    source = re.sub(r"\blambda\b", "lambda_", text.replace("^", "**")).strip()
    try:
        return _node(ast.parse(source, mode="eval").body)
    except (SyntaxError, ValueError, RecursionError):
        raise InputError(
            f"cannot read the formula {text!r}; write it as in Python, such as 'a*x**2/(1 + b)'"
        ) from None


def _node(given: ast.expr) -> Node:
    match given:
        case ast.Constant(value=int() | float() as value):
            return Node(Kind.NUMBER, text=str(value))
        case ast.Name(id=name):
            return Node(Kind.NAME, text=name.rstrip("_"))
        case ast.UnaryOp(op=ast.USub()):
            return _negative(_node(given.operand))
        case ast.BinOp():
            return _operation(given.op, _node(given.left), _node(given.right))
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            return Node(Kind.CALL, tuple(map(_node, given.args)), text=name.rstrip("_"))
        case ast.Subscript():
            indices = given.slice.elts if isinstance(given.slice, ast.Tuple) else [given.slice]
            return Node(Kind.INDEXED, tuple(map(_node, [given.value, *indices])))
        case ast.Compare(ops=[sign], comparators=[right]) if type(sign) in _COMPARISONS:
            sides = _node(given.left), _node(right)
            return Node(Kind.COMPARISON, sides, text=_COMPARISONS[type(sign)])
        case ast.IfExp():
            return Node(Kind.CASES, tuple(map(_node, (given.body, given.test, given.orelse))))
    raise ValueError


def _operation(operator: ast.operator, left: Node, right: Node) -> Node:
    if isinstance(operator, ast.Add | ast.Sub):
        term = right if isinstance(operator, ast.Add) else _negative(right)
        return Node(Kind.SUM, (*members(left, Kind.SUM), term))
    if isinstance(operator, ast.Pow):
        return Node(Kind.POWER, (left, right))
    if left.kind is Kind.NEGATIVE:  # in -a*b, the sign belongs to the whole term
        return _negative(_operation(operator, left.parts[0], right))
    if isinstance(operator, ast.Mult):
        return Node(Kind.PRODUCT, (*members(left, Kind.PRODUCT), *members(right, Kind.PRODUCT)))
    if isinstance(operator, ast.Div):
        return Node(Kind.QUOTIENT, (left, right))
    raise ValueError


def _negative(node: Node) -> Node:
    return Node(Kind.NEGATIVE, (node,))


def members(node: Node, kind: Kind) -> tuple[Node, ...]:
    """The terms of a sum or the factors of a product; anything else is one alone."""
    return node.parts if node.kind is kind else (node,)


def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name.rstrip("_"), positive=True)


def value(node: Node, abbreviations: Mapping[str, Node]) -> Any:
    """As a SymPy expression in positive symbols, with the abbreviations written out."""
    parts = [value(part, abbreviations) for part in node.parts]
    match node.kind:
        case Kind.NUMBER:
            return sympy.Rational(node.text)
        case Kind.NAME if node.text in abbreviations:
            others = {name: x for name, x in abbreviations.items() if name != node.text}
            return value(abbreviations[node.text], others)
        case Kind.NAME:
            return sympy.pi if node.text == "pi" else symbol(node.text)
        case Kind.SUM:
            return sympy.Add(*parts)
        case Kind.NEGATIVE:
            return -parts[0]
        case Kind.PRODUCT:
            return sympy.Mul(*parts)
        case Kind.QUOTIENT:
            return parts[0] / parts[1]
        case Kind.POWER:
            return parts[0] ** parts[1]
        case Kind.CALL if node.text in _FUNCTIONS:
            return _FUNCTIONS[node.text](*parts)
    raise InputError(
        f"a formula that is checked may hold only arithmetic and {', '.join(_FUNCTIONS)}"
    )
