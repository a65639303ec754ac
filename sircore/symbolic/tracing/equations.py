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
from sircore.symbolic.traversal import distinct_nodes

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


def entries(returned: Any, signature: Signature) -> list[Any]:
    """One entry for each flat variable, from the value of each variable or from all in a row."""
    names, count = signature.variable_names, len(signature.state)
    shapes = [signature.layout.shape(name) for name in names]
    if not any(shapes):
        parts = list(returned.flat) if isinstance(returned, np.ndarray) else _parts(returned)
    elif len(names) == 1 and _as_array(returned).shape == shapes[0]:
        parts = list(_as_array(returned).flat)
    else:
        arrays = [_as_array(part) for part in _parts(returned)]
        if len(arrays) != count or any(array.size != 1 for array in arrays):
            _require_shapes(arrays, signature)
        parts = [x for array in arrays for x in array.flat]
    if len(parts) != count:
        raise InputError(_wrong_count(len(parts), signature))
    return [x.item() if isinstance(x, np.ndarray) and x.size == 1 else x for x in parts]


def _parts(returned: Any) -> list[Any]:
    """The items of a sequence or a matrix, the rows of an array, or else the one value."""
    if isinstance(returned, np.ndarray):
        return list(np.atleast_1d(returned.squeeze() if returned.ndim == 2 else returned))
    several = isinstance(returned, Iterable | sympy.MatrixBase)
    return list(returned) if several and not isinstance(returned, Mapping | Set) else [returned]


def _require_shapes(arrays: Sequence[np.ndarray], signature: Signature) -> None:
    """Refuse anything but one value for each variable, in that variable's shape."""
    names = signature.variable_names
    if len(arrays) != len(names):
        raise InputError(_wrong_count(len(arrays), signature))
    for name, array in zip(names, arrays, strict=True):
        shape = signature.layout.shape(name)
        if array.shape != shape and (shape or array.size != 1):
            raise InputError(
                f"the model returns the shape {array.shape} for {name}, which has the shape "
                f"{shape}; it must return its variables in order ({', '.join(names)})"
            )


def _as_array(part: Any) -> np.ndarray:
    try:
        return np.asarray(part, object)
    except ValueError:  # arrays of different shapes
        return np.fromiter(part, object)


def _wrong_count(count: int, signature: Signature) -> str:
    names, size = signature.variable_names, len(signature.state)
    given = f"the model returns {count} values for"
    if signature.scipy_form:
        return f"{given} {size} variables ({', '.join(names)})"
    if any(map(signature.layout.shape, names)):
        return (
            f"{given} {', '.join(names)}; it must return one number or array for each, or all "
            f"{size} numbers in one row"
        )
    return (
        f"{given} {size} variables ({', '.join(names)}); its first argument, {signature.time}, "
        "is time"
    )


def as_equations(returned: Any, signature: Signature) -> tuple[sympy.Expr, ...]:
    equations = tuple(map(_as_expression, entries(returned, signature)))
    # One walk for all, as they share their largest parts.
    if not any(map(_needs_rewriting, distinct_nodes(*equations))):
        return equations
    return tuple(map(_rewritten, equations))


def _as_expression(returned: object) -> sympy.Expr:
    if not (isinstance(returned, numbers.Real | sympy.Expr) or is_condition(returned)):
        shown = " ".join(repr(returned).split())
        raise InputError(f"a model returns one number or expression a variable, not {shown}")
    return as_number(returned)


def _needs_rewriting(node: sympy.Basic) -> bool:
    if node.is_Float:
        return not _fits_a_double(node)
    if isinstance(node, sympy.Piecewise):
        return any(when.is_Symbol for _, when in node.args)
    return bool(node.args) and not isinstance(node, FUNCTIONS + _STRUCTURE)


def _rewritten(equation: sympy.Expr) -> sympy.Expr:
    equation = in_known_terms(equation)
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


def require_supported(equations: Sequence[sympy.Expr], symbols: Sequence[sympy.Symbol]) -> None:
    known = set(symbols)
    for node in distinct_nodes(*equations):
        if node.is_Symbol:
            if node not in known:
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
