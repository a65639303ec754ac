"""Variables that live on a circle."""

from collections.abc import Sequence

import numpy as np
import sympy


def on_circle(difference: np.ndarray, circumferences: np.ndarray) -> np.ndarray:
    """The shortest signed difference. Where a circumference is 0, the difference stays as it is."""
    turn = np.where(circumferences > 0, circumferences, 1)
    with np.errstate(invalid="ignore"):  # a failed cell may hold infinity
        return np.where(
            circumferences > 0, difference - turn * np.round(difference / turn), difference
        )


def wrapped_by(equation: sympy.Expr, moving: Sequence[sympy.Symbol]) -> sympy.Expr:
    """The m of a map's equation that ends in `u % m` or `u - m * floor(u / m)`, or else 0.

    `moving` holds time and the state. A shift or a factor, as in `(u + pi) % (2 pi) - pi`, is
    allowed for.
    """
    factor, varying = equation.as_independent(*moving, as_Add=False)
    if factor != 1 and varying.is_Add:
        return sympy.Abs(factor) * wrapped_by(varying, moving)
    for term in sympy.Add.make_args(equation):
        factor, jump = term.as_independent(*moving, as_Add=False)
        rest = equation - term
        if isinstance(jump, sympy.Mod) and not (rest.has(*moving) or jump.args[1].has(*moving)):
            return sympy.Abs(factor * jump.args[1])
        if isinstance(jump, sympy.floor) and _cancels(rest, factor * jump.args[0], moving):
            return sympy.Abs(factor)
    return sympy.S.Zero


def _cancels(first: sympy.Expr, second: sympy.Expr, moving: Sequence[sympy.Symbol]) -> bool:
    """Whether a sum is constant, but for the rounding of coefficients such as m * (1 / m)."""
    size = max(map(abs, sympy.expand(first).evalf().as_coefficients_dict().values()))
    left = sympy.expand(first + second).evalf().as_coefficients_dict()
    return all(abs(weight) <= 1e-12 * size for term, weight in left.items() if term.has(*moving))
