"""A flow's derivatives and eigenvalues at one point of its state and one parameter."""

import numpy as np

from sircore.analysis.equilibria.taylor_expansion import Expansion, refined_solve
from sircore.solvers.monodromy import STABILITY_MARGIN
from sircore.solvers.newton import Linearised
from sircore.systems import System
from sircore.systems.conservation import fastest_rate


class FlowExpansion(Expansion):
    """A flow's expansion: eigenvalues stand for `multipliers`, and their axis for the circle.

    The chosen eigenvalue is the one whose vectors are most like the pair (p, q) in `follow`, or
    else the one nearest to 0.
    """

    neutral = 0

    def __init__(
        self,
        system: System,
        along: str,
        point: np.ndarray,
        others: np.ndarray,
        follow: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> None:
        self._follow = follow
        super().__init__(system, along, point, others)
        # This is rounded by its own terms alone, however much faster other rates are.
        refined = self.p @ self.matrix @ self.q[:-1]
        if abs(refined - self.multiplier) <= STABILITY_MARGIN * self._fastest:
            self.multiplier = refined if self.multiplier.imag else refined.real

    def _choose(self, left: np.ndarray, right: np.ndarray) -> tuple[int, float]:
        values, left = self.multipliers, left.conj() / (left.conj() * right).sum(axis=0)
        self.modes = [(left[:, k], right[:, k]) for k in np.flatnonzero(values.imag >= 0)]
        sizes = self._matrix_sizes = self.size(self.axes)[:-1].T
        self._fastest = float(fastest_rate(sizes))
        own_sizes = (np.abs(left) * (sizes @ np.abs(right))).sum(axis=0)
        margins = STABILITY_MARGIN * np.fmin(own_sizes, self._fastest)
        if self._follow is None:
            likeness = -np.abs(values)
        else:
            p, q = self._follow
            likeness = np.nan_to_num(np.abs((p @ right) * (q @ left)))
        chosen = int(np.argmax(np.where(values.imag >= 0, likeness, -np.inf)))
        same = (values == values[chosen]) | (values == values[chosen].conjugate())
        critical = same | (np.abs(values.real) <= margins)
        self.critical, self.unstable = values[critical], int((values.real[~critical] > 0).sum())
        self._gap = np.abs(values[~same] - values[chosen]).min(initial=np.inf)
        return chosen, margins[chosen]

    def moved_to(self, point: np.ndarray) -> "FlowExpansion":
        return self.following((self.p, self.q[:-1]), point)

    def following(
        self, mode: tuple[np.ndarray, np.ndarray] | None, point: np.ndarray
    ) -> "FlowExpansion":
        return FlowExpansion(self._system, self._along, point, self._others, mode)

    def has_double_eigenvalue(self) -> bool:
        gaps = np.abs(self.multipliers[:, None] - self.multipliers)
        return (gaps <= STABILITY_MARGIN * np.abs(self.multipliers)).sum() > len(gaps)

    @property
    def harmonic(self) -> complex:
        return 2j * self.multiplier.imag

    @property
    def rate(self) -> float:
        return min(self.multiplier_size(), self._gap)

    def multiplier_size(self) -> float:
        size = np.abs(self.p) @ self._matrix_sizes @ np.abs(self.q[:-1])
        return np.fmin(size, self._fastest / STABILITY_MARGIN)

    def growth_gradient(self) -> np.ndarray:
        return (self(self.q, self.axes) @ self.p).real

    def linearised(self) -> Linearised:
        """The equations of an equilibrium whose chosen eigenvalue has the real part 0."""
        return self._with_equation(self.multiplier.real, self.growth_gradient())

    def linearised_determinant(self) -> Linearised:
        """The equations of an equilibrium with a singular Jacobian, reachable even from a focus."""
        distance = abs(self.multiplier)
        inverse = refined_solve(self.matrix, self.axes[1:, 1:])
        if distance <= STABILITY_MARGIN * self.rate or not np.isfinite(inverse).all():
            return self.linearised()
        pairs = zip(self.axes, inverse, strict=False)
        log_gradient = np.sum([self(axis, self.axes) @ row for axis, row in pairs], axis=0)
        return self._with_equation(distance, distance * log_gradient)

    def _with_equation(self, residual: float, gradient: np.ndarray) -> Linearised:
        residuals = np.append(self(), residual)
        sizes = np.append(self.size(), self.multiplier_size())
        return Linearised(residuals[None], sizes[None], np.vstack([self.slopes, gradient])[None])

    def is_nearly_critical(self) -> bool:
        [residuals], [sizes], _ = self.linearised()
        sizes[-1] = min(sizes[-1], self._fastest)
        return bool((np.abs(residuals) <= STABILITY_MARGIN / 10 * sizes).all())
