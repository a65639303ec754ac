"""The parser of formulas. Its tree, unlike SymPy's, keeps terms and factors in written order."""

import ast
import enum
import re
from dataclasses import dataclass

from reproductions.audit.model.experiment import spelt
from sircore import InputError


class NodeKind(enum.Enum):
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
    CONNECTIVE = enum.auto()
    CASES = enum.auto()  # a value, its condition, and the value otherwise


@dataclass(frozen=True)
class Node:
    """A part of a formula. `text` is its number, name, function, comparison or connective."""

    kind: NodeKind
    parts: tuple["Node", ...] = ()
    text: str = ""
    marked: bool = False


_COMPARISONS = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥"}
_CONNECTIVES = {ast.BitAnd: "∧", ast.BitOr: "∨"}  # as SymPy prints And and Or


def parse(text: str) -> Node:
    """The tree of Python's arithmetic, with ^ allowed for a power. Nothing is run."""
    source = re.sub(r"\blambda\b", "lambda_", text.replace("^", "**")).strip()
    try:
        return _node(ast.parse(source, mode="eval").body)
    except (SyntaxError, ValueError, RecursionError):
        raise InputError(
            f"cannot read the formula {text!r}; write it as in Python, such as 'a*x**2/(1 + b)'"
        ) from None


def formula_or_words(text: str) -> Node | str:
    try:
        return parse(text)
    except InputError:
        return text


def as_formula(value: object) -> Node | None:
    """The tree of a claim's value, if that is the text of a formula such as "1 - t + t^2"."""
    if not isinstance(value, str) or not re.search(r"[*/^]|\w [-+] \w", value):
        return None
    parsed = formula_or_words(value)
    return parsed if isinstance(parsed, Node) else None


def _node(given: ast.expr) -> Node:
    match given:
        case ast.Constant(value=int() | float() as value):
            return Node(NodeKind.NUMBER, text=str(value))
        case ast.Name(id=name):
            return Node(NodeKind.NAME, text=spelt(name))
        case ast.UnaryOp(op=ast.USub()):
            return _negative(_node(given.operand))
        case ast.BinOp():
            return _operation(given.op, _node(given.left), _node(given.right))
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            return Node(NodeKind.CALL, tuple(map(_node, given.args)), text=spelt(name))
        case ast.Subscript():
            indices = given.slice.elts if isinstance(given.slice, ast.Tuple) else [given.slice]
            return Node(NodeKind.INDEXED, tuple(map(_node, [given.value, *indices])))
        case ast.Compare(ops=[sign], comparators=[right]) if type(sign) in _COMPARISONS:
            sides = _node(given.left), _node(right)
            return Node(NodeKind.COMPARISON, sides, text=_COMPARISONS[type(sign)])
        case ast.IfExp():
            return Node(NodeKind.CASES, tuple(map(_node, (given.body, given.test, given.orelse))))
    raise ValueError


def _operation(operator: ast.operator, left: Node, right: Node) -> Node:
    if isinstance(operator, ast.Add | ast.Sub):
        term = right if isinstance(operator, ast.Add) else _negative(right)
        return Node(NodeKind.SUM, (*members(left, NodeKind.SUM), term))
    if isinstance(operator, ast.Pow):
        return Node(NodeKind.POWER, (left, right))
    if type(operator) in _CONNECTIVES:
        return Node(NodeKind.CONNECTIVE, (left, right), text=_CONNECTIVES[type(operator)])
    if left.kind is NodeKind.NEGATIVE:  # in -a*b, the sign belongs to the whole term
        return _negative(_operation(operator, left.parts[0], right))
    if isinstance(operator, ast.Mult):
        return Node(
            NodeKind.PRODUCT, (*members(left, NodeKind.PRODUCT), *members(right, NodeKind.PRODUCT))
        )
    if isinstance(operator, ast.Div):
        return Node(NodeKind.QUOTIENT, (left, right))
    raise ValueError


def _negative(node: Node) -> Node:
    return Node(NodeKind.NEGATIVE, (node,))


def members(node: Node, kind: NodeKind) -> tuple[Node, ...]:
    """The terms of a sum or the factors of a product; anything else is one alone."""
    return node.parts if node.kind is kind else (node,)
