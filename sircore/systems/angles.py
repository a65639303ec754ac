"""Variables that live on a circle."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import sympy

from sircore.core.precision import ACCUMULATED_ROUNDING, ROUNDING


class AngleRanges(NamedTuple):
    """The range in which each angle is given: (cell, variable), with 0 for any other variable."""

    lowest: np.ndarray
    turns: np.ndarray

    def wrapped(self, points: np.ndarray, error: float | np.ndarray = 0) -> np.ndarray:
        """The same points, with each angle moved by whole turns into its range.

        An angle that is short of the range's end by only its rounding, or by the share `error` of a
        turn, is given as the beginning.
        """
        whole = np.floor((points - self.lowest) / self.turns + ROUNDING + error)
        wrapped = np.maximum(points - whole * self.turns, self.lowest)
        return np.where(self.turns > 0, wrapped, points)


def on_circle(difference: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """The shortest signed difference. Where the full turn is 0, the difference stays as it is."""
    if not turns.any():
        return difference
    turn = np.where(turns > 0, turns, 1)
    return np.where(turns > 0, difference - turn * np.round(difference / turn), difference)


def distance(a: np.ndarray, b: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """The distance in each variable, the short way round for angles."""
    return np.abs(on_circle(a - b, turns))


def range_ends(equation: sympy.Expr, moving: Sequence[sympy.Symbol]) -> list[sympy.Expr]:
    """Both ends of the range into which a map's equation wraps its value, or else two zeros."""

    def end(share: int) -> sympy.Expr:
        pinned = equation.replace(
            lambda x: isinstance(x, sympy.Mod | sympy.floor) and x.has(*moving),
            lambda x: share * x.args[1] if isinstance(x, sympy.Mod) else x.args[0] - share,
        )
        return sympy.expand(pinned).as_independent(*moving, as_Add=True)[0]

    return [end(0), end(1)] if wrapped_by(equation, moving) != 0 else 2 * [sympy.S.Zero]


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
    return all(
        abs(x) <= ACCUMULATED_ROUNDING * size for term, x in left.items() if term.has(*moving)
    )
