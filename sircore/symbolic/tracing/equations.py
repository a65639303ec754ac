"""What a model returns, as equations that the compiler knows."""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
import sympy
from sympy.codegen.cfunctions import expm1, log1p
from sympy.core.function import AppliedUndef

from sircore.core.errors import InputError
from sircore.symbolic.conditions import as_condition, as_number, is_condition
from sircore.symbolic.overflow import with_constants_in_exponents
from sircore.symbolic.tables import Lookup
from sircore.symbolic.tracing.domains import unmarked
from sircore.symbolic.tracing.signature import Signature

FUNCTIONS = (
    *(sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh),
    *(sympy.asin, sympy.acos, sympy.atan, sympy.atan2, expm1, log1p),
    *(sympy.Abs, sympy.floor, sympy.Mod),
)
_STRUCTURE = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Piecewise, sympy.Rel, sympy.And, sympy.Or, sympy.Not),
    *(sympy.ITE, sympy.functions.elementary.piecewise.ExprCondPair, Lookup),
)
NO_DELAYS = (
    "the engine has no delays; carry the earlier value in a variable of its own, or in a flow use "
    "a chain of stages"
)
_OTHER_FORMS = {sympy.Max, sympy.Min, sympy.Heaviside, sympy.sign, sympy.re, sympy.ceiling}


def entries(returned: Any) -> list[Any]:
    """One entry for each variable, from a single value, a sequence, an array or a matrix."""
    if isinstance(returned, np.ndarray):
        return list(returned.flat)
    several = isinstance(returned, Iterable | sympy.MatrixBase)
    if not several or isinstance(returned, Mapping | Set):
        return [returned]
    return [x.item() if isinstance(x, np.ndarray) and x.size == 1 else x for x in returned]


def as_equations(returned: Any, signature: Signature) -> tuple[sympy.Expr, ...]:
    equations = tuple(map(_as_equation, entries(returned)))
    if len(equations) != len(signature.state):
        raise InputError(
            f"the model returns {len(equations)} values for {len(signature.state)} variables "
            f"({', '.join(map(str, signature.state))}); its first argument, {signature.time}, "
            "is time"
        )
    return equations


def _as_equation(returned: object) -> sympy.Expr:
    if not (isinstance(returned, numbers.Real | sympy.Expr) or is_condition(returned)):
        shown = " ".join(repr(returned).split())
        raise InputError(f"a model returns one number or expression a variable, not {shown}")
    equation = in_known_terms(as_number(returned))
    for choice in equation.atoms(sympy.Piecewise):
        if any(when.is_Symbol for _, when in choice.args):
            pieces = ((piece, as_condition(when)) for piece, when in choice.args)
            equation = equation.xreplace({choice: sympy.Piecewise(*pieces)})
    if all(map(_fits_a_double, equation.atoms(sympy.Float))):
        return equation
    return with_constants_in_exponents(equation)


def _fits_a_double(number: sympy.Float) -> bool:
    return number.is_zero or 0 < abs(float(number)) < math.inf


def in_known_terms(equation: Any) -> Any:
    """Rewrite domain marks, and SymPy's other ways to write a jump, as Piecewise and floor."""
    equation = unmarked(equation)
    if not any(type(node) in _OTHER_FORMS for node in sympy.preorder_traversal(equation)):
        return equation
    for kind in (sympy.Max, sympy.Min, sympy.Heaviside):
        equation = equation.rewrite(kind, sympy.Piecewise)
    equation = equation.replace(
        sympy.sign, lambda x: sympy.Piecewise((1, x > 0), (-1, x < 0), (0, True))
    )
    # SymPy writes |exp(u)| with re(u) when it cannot tell that u is real.
    equation = equation.replace(sympy.re, lambda x: x)
    return equation.replace(sympy.ceiling, lambda x: -sympy.floor(-x))


def require_supported(equation: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> None:
    for node in sympy.preorder_traversal(equation):
        if node.is_Symbol:
            if node not in symbols:
                raise InputError(f"the model uses the symbol {node}, which is not an argument")
        elif node is sympy.I:
            raise InputError("the model uses SymPy's imaginary unit I; equations must be real")
        elif node in (sympy.nan, sympy.zoo):
            raise InputError("the model contains an undefined number, such as 1/0 or NaN")
        elif node.is_Float and not _fits_a_double(node):
            raise InputError(
                f"the model's constants multiply out to {node:.1e}, which no double can hold; "
                "make one of them a parameter"
            )
        elif isinstance(node, FUNCTIONS) and any(map(is_condition, node.args)):
            raise InputError(f"the model takes {node} of a comparison; multiply that by 1 first")
        elif isinstance(node, AppliedUndef) and node.has(symbols[0]):
            raise InputError(f"the model uses {node}, an undefined function of time; {NO_DELAYS}")
        elif node.args and not isinstance(node, FUNCTIONS + _STRUCTURE):
            raise InputError(unsupported(type(node).__name__))


def unsupported(name: str) -> str:
    names = ", ".join(function.__name__ for function in FUNCTIONS)
    return (
        f"the model uses {name}; supported are arithmetic, powers, sqrt, {names}, ceiling, sign, "
        "Min, Max, Heaviside and Piecewise, and their like in NumPy and math"
    )
