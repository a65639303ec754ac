"""Traced equations at one point, in plain floats, with a measure of their rounding error."""

import bisect
import functools
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import sympy

from sircore.symbolic.tables import Lookup
from sircore.symbolic.tracing.paths import RELATIONS

# Sides closer than this, relative to their scale, may compare either way in other arithmetic.
_TIE = 1e-12
_DIFFERENCE_STEP = 1e-8  # relative, and about the root of the rounding error
_FUNCTIONS: dict[str, Callable[..., float]] = {"Abs": abs, "Pow": math.pow}


class NoBranch(Exception):
    """No condition of a Piecewise holds, or a table has no value."""


class Value(NamedTuple):
    number: float
    scale: float  # rounding leaves an error of about 1e-16 times this


class Evaluation:
    """The values of expressions at one point, with the ties in `flipped` on their other side.

    `ties` lists the tests and roundings met so far that lie on their jump.
    """

    def __init__(
        self, point: Mapping[sympy.Symbol, float], flipped: frozenset[sympy.Basic] = frozenset()
    ) -> None:
        self._values = {symbol: Value(float(x), abs(x)) for symbol, x in point.items()}
        self._flipped = flipped
        self.ties: list[sympy.Basic] = []

    def value(self, node: sympy.Expr) -> Value:
        """Evaluate an expression. Outside its domain, raise ArithmeticError or ValueError."""
        if (value := self._values.get(node)) is None:
            value = self._values[node] = self._evaluate(node)
        return value

    def _evaluate(self, node: sympy.Expr) -> Value:
        if not node.args:
            number = _as_float(node)
            return Value(number, abs(number))
        if isinstance(node, sympy.Piecewise):
            for piece, when in node.args:
                if self._holds(when):
                    return self.value(piece)
            raise NoBranch
        parts = [self.value(part) for part in node.args]
        numbers = [part.number for part in parts]
        if node.is_Add:
            return Value(sum(numbers), sum(part.scale for part in parts))
        if node.is_Mul:
            others = (math.prod(numbers[:k] + numbers[k + 1 :]) for k in range(len(parts)))
            scale = sum(part.scale * abs(rest) for part, rest in zip(parts, others, strict=True))
            return Value(math.prod(numbers), scale)
        if isinstance(node, sympy.floor):
            whole = self._floor(node, parts[0])
            return Value(whole, abs(whole))
        if isinstance(node, sympy.Mod):
            x, modulus = parts
            whole = self._floor(
                node, Value(x.number / modulus.number, x.scale / abs(modulus.number))
            )
            return Value(x.number - whole * modulus.number, x.scale + abs(whole) * modulus.scale)
        if isinstance(node, Lookup):
            return self._look_up(node, parts[0])
        function = _FUNCTIONS.get(name := type(node).__name__) or getattr(math, name)
        number = function(*numbers)
        scale = abs(number)
        for k, part in enumerate(parts):
            if not node.args[k].is_Rational:
                nudged = list(numbers)
                nudged[k] = part.number + _DIFFERENCE_STEP * part.scale
                scale += abs(function(*nudged) - number) / _DIFFERENCE_STEP
        return Value(number, scale)

    def _floor(self, node: sympy.Basic, x: Value) -> float:
        whole, nearest = math.floor(x.number), round(x.number)
        if self._is_flipped(node, x.number - nearest, x.scale):
            return float(nearest - 1 if whole == nearest else nearest)
        return float(whole)

    def _look_up(self, node: Lookup, x: Value) -> Value:
        table, knots = node.table, node.table.knots
        piece = bisect.bisect(knots, x.number)
        around = knots[max(piece - 1, 0) : piece + 1]
        nearest = min(around, key=lambda knot: abs(knot - x.number))
        if self._is_flipped(node, x.number - nearest, x.scale):
            piece += -1 if nearest <= x.number else 1
        if math.isnan(number := float(table(x.number, piece))):
            raise NoBranch
        slope = float(table.derivative(x.number, piece)) if table.degree else 0
        return Value(number, abs(number) + abs(table.values[piece]) + abs(slope) * x.scale)

    def _holds(self, condition: sympy.Basic) -> bool:
        if condition.is_Relational:
            left, right = map(self.value, condition.args)
            holds = RELATIONS[condition.rel_op](left.number, right.number)
            gap, scale = left.number - right.number, left.scale + right.scale
            return holds != self._is_flipped(condition, gap, scale)
        if isinstance(condition, sympy.ITE):
            test, if_true, if_false = condition.args
            return self._holds(if_true if self._holds(test) else if_false)
        if isinstance(condition, sympy.Not):
            return not self._holds(condition.args[0])
        if not condition.args:
            return bool(condition)
        return (all if isinstance(condition, sympy.And) else any)(map(self._holds, condition.args))

    def _is_flipped(self, node: sympy.Basic, gap: float, scale: float) -> bool:
        if not abs(gap) <= _TIE * scale < math.inf:
            return False
        if node not in self.ties:
            self.ties.append(node)
        return node in self._flipped


@functools.lru_cache(maxsize=1024)
def _as_float(number: sympy.Expr) -> float:
    return float(number)
