"""The equations of an equilibrium that has the same conserved totals as its start."""

import functools
from collections.abc import Callable

import numpy as np

from sircore import portable
from sircore.analysis.turns import Turns
from sircore.solvers.newton import Linearised, newton
from sircore.symbolic.expressions import numeric
from sircore.symbolic.overflow import guarded
from sircore.symbolic.term_sizes import term_size
from sircore.systems import System
from sircore.systems.conservation import Totals, terms_of


class Rates:
    """An autonomous flow in some cells. Methods take points for the cells numbered `rows`."""

    def __init__(self, system: System, starts: np.ndarray, parameters: np.ndarray) -> None:
        self.system, self.starts, self.parameters = system, starts, parameters
        self.turns, self.terms = Turns.of(system, parameters), terms_of(system)
        self.weights = self.terms.weights(parameters)
        self.totals = Totals.of(self.weights)
        self._rates, self._sizes, self._slopes, self._slope_sizes = _functions(system)

    def __call__(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._rates(points, self.parameters[rows])

    def jacobians(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._slopes(points, self.parameters[rows]).reshape(*points.shape, -1)

    def jacobian_sizes(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return self._slope_sizes(points, self.parameters[rows]).reshape(*points.shape, -1)

    def linearised(self, points: np.ndarray, rows: np.ndarray) -> Linearised:
        """The rate of a variable that a total fixes says nothing new, so the total stands in."""
        totals, starts = Totals(self.totals.weights[rows]), self.starts[rows]
        excess = applied(totals.weights, points - starts)
        total_sizes = applied(np.abs(totals.weights), np.abs(points) + np.abs(starts))
        return Linearised(
            np.where(totals.fixed, excess, self(points, rows)),
            np.where(totals.fixed, total_sizes, self._sizes(points, self.parameters[rows])),
            np.where(totals.fixed[..., None], totals.weights, self.jacobians(points, rows)),
        )

    def roots(self, guesses: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where Newton's method ends, and whether that is an equilibrium."""
        # A total that holds an angle would change with each turn taken off it.
        turns = np.where(self.totals.weights[rows].any(axis=1), 0, self.turns.full[rows])
        return newton(lambda points, some: self.linearised(points, rows[some]), guesses, turns)

    def eigenvalues(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Those among states with the same totals, and an exact 0 for each total."""
        totals, matrices = Totals(self.totals.weights[rows]), self.jacobians(points, rows)
        matrices = matrices - portable.matmul(matrices, totals.weights)
        return portable.eigenvalues(np.where(totals.fixed[..., None], 0, matrices))


def applied(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return portable.matmul(matrices, vectors[..., None])[..., 0]


@functools.lru_cache(maxsize=64)
def _functions(system: System) -> list[Callable[..., np.ndarray]]:
    """The rates and the sizes of their terms, and then the same for the Jacobian."""
    rates = tuple(guarded(rate, frozenset(system.state)) for rate in system.equations)
    slopes = tuple(system.jacobian)
    tables = rates, tuple(map(term_size, rates)), slopes, tuple(map(term_size, slopes))
    return [numeric((*system.state, *system.parameters), table) for table in tables]
