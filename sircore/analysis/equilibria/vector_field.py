"""The equations of an equilibrium that has the same conserved totals as its start."""

import functools
import itertools

import numpy as np

from sircore import portable
from sircore.solvers.newton import Linearised, newton
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.numerics import Expressions
from sircore.symbolic.term_sizes import term_size
from sircore.systems import System
from sircore.systems.conservation import Totals
from sircore.systems.structure import Equations, Structure


class VectorField:
    """An autonomous flow in some cells. Methods take points for the cells numbered `rows`."""

    def __init__(self, system: System, starts: np.ndarray, parameters: np.ndarray) -> None:
        self.system, self.starts, self.parameters = system, starts, parameters
        self._structure = system.structure
        self.angles = self._structure.angle_ranges(parameters)
        self.totals = self._structure.totals(parameters)

    def __call__(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._at(self._structure.guarded_equations, points, rows)

    def jacobians(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._at(self._structure.jacobian, points, rows).reshape(*points.shape, -1)

    def jacobian_sizes(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._at(self._structure.jacobian_sizes, points, rows).reshape(*points.shape, -1)

    def terms(self, points: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Weights (cell, variable, term), and terms with gradients (cell, term, 1 + variable)."""
        weights = self._structure.changes().matrices(self.parameters[rows])
        values = self._at(_terms_with_gradients(self._structure), points, rows)
        return weights, values.reshape(len(points), weights.shape[-1], -1)

    def _at(self, expressions: Equations, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._structure.values(expressions, points, self.parameters[rows])

    def linearised(self, points: np.ndarray, rows: np.ndarray) -> Linearised:
        """The equations, with each total in place of the rate of the variable that it fixes."""
        totals, starts = Totals(self.totals.weights[rows]), self.starts[rows]
        excess = applied(totals.weights, points - starts)
        total_sizes = applied(np.abs(totals.weights), np.abs(points) + np.abs(starts))
        sizes = self._at(tuple(map(term_size, self._structure.guarded_equations)), points, rows)
        return Linearised(
            np.where(totals.fixed, excess, self(points, rows)),
            np.where(totals.fixed, total_sizes, sizes),
            np.where(totals.fixed[..., None], totals.weights, self.jacobians(points, rows)),
        )

    def roots(self, guesses: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where Newton's method ends, and whether that is an equilibrium."""
        # A total that holds an angle would change with each turn taken off it.
        turns = np.where(self.totals.weights[rows].any(axis=1), 0, self.angles.turns[rows])
        return newton(lambda points, some: self.linearised(points, rows[some]), guesses, turns)

    def eigenvalues(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The eigenvalues among states with the same totals, and an exact 0 for each total."""
        totals, matrices = Totals(self.totals.weights[rows]), self.jacobians(points, rows)
        matrices = matrices - portable.matmul(matrices, totals.weights)
        return portable.eigenvalues(np.where(totals.fixed[..., None], 0, matrices))


def applied(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return portable.matmul(matrices, vectors[..., None])[..., 0]


@functools.lru_cache(maxsize=64)
def _terms_with_gradients(structure: Structure) -> Equations:
    rows = ([x, *(derivative(x, by) for by in structure.state)] for x in structure.changes().terms)
    return Expressions(itertools.chain(*rows))
