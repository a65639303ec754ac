"""A flow's rates as weighted sums of terms in the state, and the totals that they conserve."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import sympy

from sircore.solvers.newton import ROUNDING
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.expressions import numeric
from sircore.symbolic.term_sizes import term_size
from sircore.systems import System

Weights = dict[sympy.Expr, sympy.Expr]  # for each term in the state, its factor in the parameters
# A product that would give more terms than this is left as one.
_MOST_TERMS = 256


class Terms:
    """The rates, written as weights(parameters) @ values(state, parameters)."""

    def __init__(self, system: System) -> None:
        self._system = system
        rates = [_collected(rate, system.state) for rate in system.equations]
        self._terms = tuple(dict.fromkeys(term for rate in rates for term in rate))
        self._weights = tuple(rate.get(x, sympy.S.Zero) for rate in rates for x in self._terms)
        self._sizes = tuple(map(term_size, self._weights))
        self.count = len(self._terms)

    def weights(self, parameters: np.ndarray) -> np.ndarray:
        """As (cell, equation, term). One whose own parts cancel is exactly 0."""
        weights, sizes = (
            numeric(self._system.parameters, x)(parameters).astype(float)
            for x in (self._weights, self._sizes)
        )
        weights[np.abs(weights) <= ROUNDING * sizes] = 0
        return weights.reshape(len(parameters), -1, self.count)

    def at(self, points: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        """As (cell, term, 1 + variable): each term's value and then its derivatives."""
        return self._with_slopes(points, parameters).reshape(len(points), self.count, -1)

    @functools.cached_property
    def _with_slopes(self) -> Callable[..., np.ndarray]:
        state = self._system.state
        rows = ([term, *(derivative(term, x) for x in state)] for term in self._terms)
        return numeric((*state, *self._system.parameters), tuple(itertools.chain(*rows)))


terms_of = functools.lru_cache(maxsize=64)(Terms)


class Totals(NamedTuple):
    """The weighted sums of the variables that never change, such as S + I + R.

    Each total fixes one variable, given the others. That variable's row of `weights` (cell,
    variable, variable) holds the total, with 1 for itself and 0 for any other fixed variable.
    """

    weights: np.ndarray

    @classmethod
    def of(cls, rates: np.ndarray) -> "Totals":
        """From the weights of the terms, by finding the rows that earlier ones cancel."""
        cells, size, count = rates.shape
        table = np.concatenate([rates, np.broadcast_to(np.eye(size), (cells, size, size))], axis=2)
        sizes, each = np.abs(table), np.arange(cells)
        for k in range(size - 1):
            row = table[:, k, :count]
            # The entry that has lost the fewest digits, which is the same one in any units.
            pivot = np.where(row != 0, np.abs(row) / sizes[:, k, :count], 0).argmax(axis=1)
            factors = table[each, k + 1 :, pivot] / row[each, pivot, None]
            factors[~row.any(axis=1)] = 0
            table[:, k + 1 :] -= factors[..., None] * table[:, k, None]
            sizes[:, k + 1 :] += np.abs(factors[..., None]) * sizes[:, k, None]
            table[np.abs(table) <= ROUNDING * sizes] = 0
        return cls(np.where(table[..., :count].any(axis=2, keepdims=True), 0, table[..., count:]))

    @property
    def fixed(self) -> np.ndarray:
        """Which variables (cell, variable) the totals fix."""
        return np.count_nonzero(self.weights, axis=2) > 0


def _collected(expression: sympy.Expr, state: tuple[sympy.Symbol, ...]) -> Weights:
    """Multiplied out. Unlike SymPy's expand, this leaves denominators and arguments alone."""
    if not expression.has(*state):
        return {sympy.S.One: expression}
    if isinstance(expression, sympy.Piecewise):
        return _summed(_branches(expression, state))
    if expression.is_Add:
        return _summed([x for part in expression.args for x in _collected(part, state).items()])
    if not expression.is_Mul:
        return {expression: sympy.S.One}
    product = {sympy.S.One: sympy.S.One}
    for factor in expression.args:
        parts = _collected(factor, state)
        if len(parts) * len(product) > _MOST_TERMS:
            parts = {factor: sympy.S.One}
        product = _summed([(a * b, u * v) for a, u in product.items() for b, v in parts.items()])
    return product


def _branches(
    choice: sympy.Piecewise, state: tuple[sympy.Symbol, ...]
) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """The last branch, and how each other one differs from it where it is taken."""
    last = choice.args[-1][0]
    pairs = list(_collected(last, state).items())
    for k, (value, _) in enumerate(choice.args[:-1]):
        taken = sympy.Piecewise(*((int(j == k), when) for j, (_, when) in enumerate(choice.args)))
        for term, weight in _collected(value - last, state).items():
            pairs.append((taken * term, weight) if taken.has(*state) else (term, taken * weight))
    return pairs


def _summed(pairs: list[tuple[sympy.Expr, sympy.Expr]]) -> Weights:
    weights: Weights = defaultdict(lambda: sympy.S.Zero)
    for term, weight in pairs:
        weights[term] += weight
    return weights
