"""A paper's formulas beside the derived ones, and its equations, ready to be typeset."""

import re
from dataclasses import dataclass
from typing import Any

import sympy

from reproductions.audit.model.claims import Formula
from reproductions.audit.notation import tree
from reproductions.audit.notation.differences import marked
from reproductions.audit.notation.tree import Node
from sircore import InputError


@dataclass(frozen=True)
class Equation:
    left: Node | str  # words, where it is no formula
    right: Node


@dataclass(frozen=True)
class Compared:
    """If the two are equal, `derived` is the printed form."""

    of: Node | str
    printed: Node
    derived: Node
    derived_text: str
    equal: bool


def equation(text: str) -> Equation:
    left, equals, right = text.partition(" = ")
    if not equals:
        raise InputError(f"the equation {text!r} needs two sides, with ' = ' between them")
    return Equation(_formula_or_words(left), tree.parse(right))


def compare(formula: Formula) -> Compared:
    """What is shown as derived always equals what the model's algebra gives."""
    abbreviations = {name.rstrip("_"): tree.parse(text) for name, text in formula.where.items()}
    found = sympy.sympify(formula.derive())
    names = {x: Node(tree.Kind.NAME, text=x.name.rstrip("_")) for x in found.free_symbols}
    derived = found.xreplace({x: tree.value(name, abbreviations) for x, name in names.items()})

    def is_right(node: Node) -> bool:
        return _are_equal(tree.value(node, abbreviations), derived)

    of, printed = _formula_or_words(formula.of), tree.parse(formula.printed)
    if is_right(printed):
        return Compared(of, printed, printed, derived_text=formula.printed, equal=True)
    text = formula.rewritten
    if not (text and is_right(tree.parse(text))):
        text = sympy.sstr(found)
    return Compared(of, *marked(printed, tree.parse(text)), derived_text=text, equal=False)


def as_formula(value: object) -> Node | None:
    """The tree of a claim's value, if that is the text of a formula such as "1 - t + t^2"."""
    if not isinstance(value, str) or not re.search(r"[*/^]|\w [-+] \w", value):
        return None
    try:
        return tree.parse(value)
    except InputError:
        return None


def _formula_or_words(text: str) -> Node | str:
    try:
        return tree.parse(text)
    except InputError:
        return text


def _are_equal(one: Any, other: Any) -> bool:
    """Algebra first. It may fail to simplify roots, so a remainder is tried at unrelated points."""
    if sympy.expand(one - other) == 0:
        return True
    symbols = sorted(one.free_symbols | other.free_symbols, key=str)
    for trial in range(1, 4):
        primes = (sympy.prime(7 * trial + 3 * k) for k in range(len(symbols)))
        point = {x: sympy.log(n).evalf(50) / 3 for x, n in zip(symbols, primes, strict=True)}
        left, right = (complex(side.xreplace(point).evalf(50)) for side in (one, other))
        if not abs(left - right) <= 1e-13 * max(abs(left), abs(right)) + 1e-40:
            return False
    return True
