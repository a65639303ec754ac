"""Linear conservation laws: weighted sums of the variables that never change, as S + I + R."""

from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.precision import ROUNDING


class Totals(NamedTuple):
    """The conserved totals of some cells.

    Each total fixes one variable, given the others. That variable's row of `weights` (cell,
    variable, variable) holds the total, with 1 for itself and 0 for any other fixed variable.
    """

    weights: np.ndarray

    @classmethod
    def of(cls, weights: np.ndarray) -> "Totals":
        """Find the totals by Gaussian elimination on the terms' weights (cell, variable, term)."""
        cells, size, count = weights.shape
        table = np.concatenate(
            [weights, np.broadcast_to(np.eye(size), (cells, size, size))], axis=2
        )
        sizes, each = np.abs(table), np.arange(cells)
        for k in range(size - 1):
            row = table[:, k, :count]
            # The entry that has lost the fewest digits, which is the same one in any units.
            pivot = np.where(row != 0, np.abs(row) / sizes[:, k, :count], 0).argmax(axis=1)
            factors = table[each, k + 1 :, pivot] / row[each, pivot, None]
            factors[~row.any(axis=1)] = 0
            sharing = np.flatnonzero(factors.any(axis=0))  # few variables share any one term
            factors, rows = factors[:, sharing, None], k + 1 + sharing
            sizes[:, rows] += np.abs(factors) * sizes[:, k, None]
            left = table[:, rows] - factors * table[:, k, None]
            table[:, rows] = np.where(np.abs(left) <= ROUNDING * sizes[:, rows], 0, left)
        return cls(np.where(table[..., :count].any(axis=2, keepdims=True), 0, table[..., count:]))

    @staticmethod
    def agree(weights: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Whether weights are the same, but for the rounding of the elimination."""
        return np.abs(weights - others) <= ROUNDING * np.abs(others)

    @property
    def fixed(self) -> np.ndarray:
        """Which variables (cell, variable) the totals fix."""
        return np.count_nonzero(self.weights, axis=2) > 0


def fastest_rate(sizes: np.ndarray) -> np.ndarray:
    """A bound on the eigenvalues of Jacobians with terms of these sizes, in any units."""
    return portable.eigenvalues(sizes).real.max(axis=-1)
