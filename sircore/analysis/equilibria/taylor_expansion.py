"""A map's derivatives and multipliers at one point of its state and one parameter."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
import scipy
import sympy

from sircore.core.precision import ROUNDING
from sircore.solvers.monodromy import STABILITY_MARGIN
from sircore.solvers.newton import Linearised
from sircore.symbolic.derivatives import directional_derivative
from sircore.symbolic.numerics import numeric
from sircore.symbolic.term_sizes import term_size
from sircore.systems import System
from sircore.systems.angles import on_circle
from sircore.systems.base import parameter_position


class Expansion:
    """A map around one point of (state, parameter), and its multiplier nearest to the circle.

    Attributes:
        point: with each angle brought within its turn.
        slopes: the derivatives by the state and the parameter; `matrix` has those by the state.
        critical: the multipliers that lie on the unit circle; `unstable` counts those outside.
        q, p: right and left eigenvectors of `multiplier`, with p @ q = 1. Like every direction,
            q has a last entry for the parameter.
    """

    neutral = 1  # the multiplier of a displacement that stays as it is

    def __init__(self, system: System, along: str, point: np.ndarray, others: np.ndarray) -> None:
        self._system, self._along, self._others = system, along, others
        column = parameter_position(system, along)
        angles = system.structure.angle_ranges(np.insert(others, column, point[-1])[None])
        point = np.append(angles.wrapped(point[None, :-1]), point[-1])
        self.turns = np.append(angles.turns, 0)
        self._values = np.concatenate([point, others, [system.structure.any_time]])
        self.point, self.axes = point, np.eye(len(point))
        self.slopes = self(self.axes).T
        self.matrix = self.slopes[:, :-1]
        self.multipliers, left, right = _eigenvectors(self.matrix)
        nearest, margin = self._choose(left, right)
        self.multiplier = self.multipliers[nearest]
        q, p = right[:, nearest], left[:, nearest].conj()
        if (np.abs(self.multipliers - self.multiplier) <= margin).sum() == 1:
            shifted = self.matrix - self.multiplier * self.axes[1:, 1:]
            main = int(np.argmax(np.abs(p * q)))
            q, p = _null_vector(shifted, main), _null_vector(shifted.T, main)
        q = q / np.sign(q[np.argmax(np.abs(q))]) / np.linalg.norm(q)
        self.q, self.p = np.append(q, 0), p / (p @ q)

    def _choose(self, left: np.ndarray, right: np.ndarray) -> tuple[int, float]:
        """Sort the multipliers. Gives the one to expand for, and how near another is the same."""
        distances = np.abs(np.abs(self.multipliers) - 1)
        self.critical = self.multipliers[distances <= STABILITY_MARGIN]
        self.unstable = int((np.abs(self.multipliers) > 1 + STABILITY_MARGIN).sum())
        if len(distances) > 1 and not len(self.critical):
            distances[self._unmoved(left, right)] = np.inf
        # Of a conjugate pair, the first is the one above the real axis.
        return int(np.argmin(distances)), STABILITY_MARGIN

    def _unmoved(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """The multipliers that the parameter leaves alone while it moves others, as for waning."""
        along_branch = self.response(1, self.slopes[:, -1]) + self.axes[-1]
        change = self(along_branch, self.axes).T[:, :-1]
        rates = np.abs((left.conj() * (change @ right)).sum(0) / (left.conj() * right).sum(0))
        return np.asarray(rates < ROUNDING * rates.max())

    @property
    def harmonic(self) -> complex:
        """The multiplier of the square of the critical oscillation."""
        return self.multiplier**2

    @property
    def rate(self) -> float:
        """The scale against which a change in the multiplier is small."""
        return 1

    def moved_to(self, point: np.ndarray) -> "Expansion":
        return Expansion(self._system, self._along, point, self._others)

    def __call__(self, *directions: np.ndarray) -> np.ndarray:
        """The derivative along the directions, one an order. One may be a table of directions."""
        function = _derivative(self._system, self._along, len(directions), sized=False)
        return self._evaluate(function, directions)

    def size(self, *directions: np.ndarray) -> np.ndarray:
        """The size of the terms in that derivative."""
        function = _derivative(self._system, self._along, len(directions), sized=True)
        return self._evaluate(function, [np.abs(x) for x in directions])

    def _evaluate(
        self, function: Callable[..., np.ndarray], directions: Sequence[np.ndarray]
    ) -> np.ndarray:
        values = function(*map(np.atleast_2d, (self._values, *directions)))
        if all(direction.ndim == 1 for direction in directions):
            return values[0]
        return np.broadcast_to(values, (len(self.point), len(self.point) - 1))

    def projected_size(self, *directions: np.ndarray) -> float:
        """The size of the terms in p @ derivative."""
        return np.abs(self.p) @ self.size(*directions)

    def linearised(self) -> Linearised:
        """The equations of a fixed point whose multiplier has the modulus 1."""
        state = self.point[:-1]
        residuals = np.append(self() - state, abs(self.multiplier) - 1)
        sizes = np.append(self.size() + np.abs(state), self.multiplier_size())
        matrix = np.vstack([self.slopes - self.axes[:-1], self.growth_gradient()])
        residuals, sizes = on_circle(residuals, self.turns), sizes + self.turns
        return Linearised(residuals[None], sizes[None], matrix[None])

    def is_nearly_critical(self) -> bool:
        [residuals], [sizes], _ = self.linearised()
        return bool((np.abs(residuals) <= STABILITY_MARGIN / 10 * np.append(sizes[:-1], 1)).all())

    def is_multiply_critical(self) -> bool:
        """Whether a double multiplier is critical here. It has no gradient to follow."""
        return len(self.critical) > (2 if self.multiplier.imag else 1) and self.is_nearly_critical()

    def multiplier_size(self) -> float:
        """The size of the multiplier's terms, capped where a double one keeps half its digits."""
        own = np.fmin(self.projected_size(self.q), 1 / STABILITY_MARGIN)
        return own + np.abs(self.multipliers).max()

    def growth_gradient(self) -> np.ndarray:
        """The gradient of the multiplier's modulus by the state and the parameter."""
        return (self(self.q, self.axes) @ self.p / np.sign(self.multiplier)).real

    def response(self, multiplier: complex, forcing: np.ndarray) -> np.ndarray:
        """The displacement that a forcing with this multiplier keeps up."""
        return np.append(refined_solve(multiplier * self.axes[1:, 1:] - self.matrix, forcing), 0)

    def response_size(self, multiplier: complex, sizes: np.ndarray) -> np.ndarray:
        """The size of the terms in the response to a forcing with terms of these sizes."""
        inverse = refined_solve(multiplier * self.axes[1:, 1:] - self.matrix, self.axes[1:, 1:])
        return np.append(np.abs(inverse) @ sizes, 0)


def refined_solve(matrix: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Solve with iterative refinement, so that small entries are accurate. NaN if singular."""
    try:
        solution = np.linalg.solve(matrix, side)
        for _ in range(2):
            solution += np.linalg.solve(matrix, side - matrix @ solution)
    except np.linalg.LinAlgError:
        return np.full(side.shape, np.nan)
    return solution


def _null_vector(matrix: np.ndarray, main: int) -> np.ndarray:
    """The null vector with 1 as its entry `main`. LAPACK's loses entries with small units."""
    rest = np.delete(matrix, main, axis=0)
    return np.insert(refined_solve(np.delete(rest, main, axis=1), -rest[:, main]), main, 1)


def _eigenvectors(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The eigenvalues with their left and right vectors, or NaN if the matrix is not finite."""
    if np.isfinite(matrix).all():
        return scipy.linalg.eig(matrix, left=True)
    undefined = np.full(matrix.shape, np.nan)
    return undefined[0], undefined, undefined


@functools.lru_cache(maxsize=128)
def _derivative(system: System, along: str, order: int, sized: bool) -> Callable[..., np.ndarray]:
    """A derivative of the map applied to directions in (state, parameter), or its terms' size.

    Directions keep the expressions small, where the full tensors would have n^4 entries.
    """
    symbols, terms = _symbolic_derivative(system, along, order)
    return numeric(symbols, tuple(map(term_size, terms)) if sized else terms)


@functools.lru_cache(maxsize=64)
def _symbolic_derivative(
    system: System, along: str, order: int
) -> tuple[tuple[sympy.Symbol, ...], tuple[sympy.Expr, ...]]:
    parameter = system.parameters[parameter_position(system, along)]
    unknowns = (*system.state, parameter)
    if order == 0:
        others = (other for other in system.parameters if other != parameter)
        return (*unknowns, *others, system.time), system.equations
    symbols, terms = _symbolic_derivative(system, along, order - 1)
    direction = {x: sympy.Dummy() for x in unknowns}
    terms = tuple(directional_derivative(term, frozenset(direction.items())) for term in terms)
    return (*symbols, *direction.values()), terms
