"""The defining system of a branch, minimally augmented if it holds a bifurcation in place.

The further equation says that a matrix is singular. Its test function is the corner of the inverse
of that matrix with a border (Govaerts, Numerical Methods for Bifurcations of Dynamical Equilibria,
2000).

A limit cycle has a phase condition besides. Like the integral one of AUTO, it forbids the states
together to slide along the guess's orbit, so it moves on with the branch and cannot be outrun.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.residuals import residuals_at
from sircore.analysis.continuation.thresholds import Corrector
from sircore.core.precision import GOLDEN_SECTION, TINY
from sircore.solvers.monodromy import across_flow

PAIRS = ("hopf", "neimark-sacker")


class ScaledLinearisation(NamedTuple):
    """The equations in the units of the unknowns, each divided by its own size."""

    residuals: np.ndarray
    matrix: np.ndarray  # (equation, unknown)
    blocks: np.ndarray  # (state, row, column), without a limit cycle's trivial multiplier
    mirrored: bool  # whether the choice of a border has reversed the sign of the last equation
    at_pole: bool  # of the last equation, where Newton's step is as short as at a root
    notes: int


@dataclass(frozen=True)
class DefiningSystem:
    """The equations of a family or, with a `kind`, of its members at such a bifurcation."""

    family: Family
    kind: str | None = None

    def near(
        self, guess: np.ndarray, sizes: np.ndarray
    ) -> Callable[[np.ndarray], ScaledLinearisation]:
        """The equations as a smooth function of unknowns close to `guess`."""
        family, present = self.family, self.family.present
        units, scales, free = family.units(sizes), family.scales(sizes), family.shared
        increments = self._increments(guess, sizes)
        lengths = increments[1:].sum(axis=1) / np.count_nonzero(increments[1:], axis=1)
        borders: list[np.ndarray] = []
        phase: list[np.ndarray] = []  # like the borders, it is fixed at the first call

        def linearise(unknowns: np.ndarray) -> ScaledLinearisation:
            if family.of_limit_cycles and not abs(unknowns - guess)[-free] < Corrector.period_leap:
                raise LostError("Newton's method does not converge")
            found = residuals_at(family, unknowns + increments)
            if not (np.isfinite(found.residuals).all() and np.isfinite(found.blocks).all()):
                raise LostError("the equations or their derivatives are not finite")
            blocks = found.blocks * scales / scales[:, None]
            gaps = (found.residuals / scales)[..., present].reshape(len(increments), -1)
            slopes = blocks[0]
            if not family.cycles:
                slopes = slopes - np.diag(found.residuals[0, 0] * (family.signs != 0))
            slopes = slopes[:, present][..., present]
            by_state = self._multiple_shooting_matrix(slopes) * np.sqrt(family.length)
            by_free = (gaps[1 : 1 + free] - gaps[0]).T / lengths[:free] * units[-free:]
            residuals, matrix = gaps[0], np.hstack([by_state, by_free])
            if not family.cycles:
                rates = np.abs(matrix).max(axis=1, initial=TINY)
                residuals, matrix = residuals / rates, matrix / rates[:, None]
            if found.motions is not None:
                motions = found.motions / scales
                if not phase:
                    row = np.append(np.roll(motions[0], 1, axis=0)[:, present], np.zeros(free))
                    phase.append(row / np.abs(row).max())
                residuals = np.append(residuals, (phase[0] * (unknowns - guess) / units).sum())
                matrix, blocks = np.vstack([matrix, *phase]), across_flow(blocks, arriving=motions)
            mirrored = at_pole = False
            if self.kind:
                value, gradient, mirrored = self._test_function(blocks, lengths, borders)
                at_pole = abs(value) > Corrector.pole and self._critical_blocks(blocks[0]).size > 1
                steepest = np.abs(gradient * units).max(initial=TINY)
                residuals = np.append(residuals, value / steepest)
                matrix = np.vstack([matrix, gradient * units / steepest])
            return ScaledLinearisation(residuals, matrix, blocks[0], mirrored, at_pole, found.notes)

        return linearise

    def null_vector(self, blocks: np.ndarray) -> np.ndarray:
        """The direction (state, variable) that is neutral at the bifurcation."""
        matrix = self._critical_matrix(self._critical_blocks(blocks))
        return _borders(matrix)[0].reshape(len(blocks), -1)

    def _increments(self, guess: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Finite differences: none, each shared unknown and, for a bifurcation, each variable."""
        family = self.family
        values, (low, high) = family.of_free(guess), family.limits.T
        inward = np.where(values - low < high - values, 1, -1)
        amounts = inward * np.maximum(np.abs(values), Corrector.least_difference * (high - low))
        rows = [family.spread(0 * sizes, row) for row in (0, *np.diag(amounts))]
        if family.of_limit_cycles:
            rows.insert(1, family.spread(0 * sizes, 0, of_period=1))
        if self.kind:
            rows += [
                family.spread(x, 0)
                for x in np.diag(family.sizes(guess, Corrector.least_difference * sizes))
            ]
        return Corrector.difference * np.array(rows)

    def _multiple_shooting_matrix(self, blocks: np.ndarray, closing: int = 1) -> np.ndarray:
        """The derivative of all residuals by all states. The last leads to `closing` * first."""
        count, size, _ = blocks.shape
        matrix, own = np.zeros((count, size, count, size)), np.arange(count)
        matrix[own, :, own] = blocks
        if self.family.cycles:
            matrix[own[:-1], :, own[1:]] -= np.eye(size)
            matrix[-1, :, 0] -= closing * np.eye(size)
        return matrix.reshape(count * size, count * size)

    def _critical_matrix(self, blocks: np.ndarray) -> np.ndarray:
        return self._multiple_shooting_matrix(blocks, closing=-1 if self.kind == "flip" else 1)

    def _critical_blocks(self, blocks: np.ndarray) -> np.ndarray:
        """The blocks or, for a complex pair, their bialternate products, which are critical too."""
        if self.kind not in PAIRS:
            return blocks
        if self.family.cycles:
            return _bialternate(blocks, blocks)
        same = np.broadcast_to(np.eye(blocks.shape[-1]), blocks.shape)
        return _bialternate(blocks, same) + _bialternate(same, blocks)

    def _test_function(
        self, blocks: np.ndarray, lengths: np.ndarray, borders: list[np.ndarray]
    ) -> tuple[float, np.ndarray, bool]:
        """The test function, its gradient, and whether the border has reversed its sign."""
        blocks, free = self._critical_blocks(blocks), self.family.shared
        if not self.family.cycles:
            blocks = blocks / (np.abs(blocks[0]).max() or 1)
        matrix = self._critical_matrix(blocks[0])
        if not borders:
            borders += _borders(matrix)
        whole = _with_border(matrix, *borders)
        right, left, value = _null_vectors(whole)
        right, left = (x.reshape(blocks.shape[1:3]) for x in (right, left))
        changes = left[..., None] * (blocks[1:] - blocks[0]) * right[:, None, :]
        slopes = -changes.sum(axis=(2, 3)) / lengths[:, None]
        gradient = np.append(slopes[free:].T, slopes[:free].sum(axis=1))
        return value, gradient, bool(np.signbit(portable.determinants(whole)))


def _bialternate(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The action on areas, whose eigenvalues are products of pairs (Kuznetsov, Sec. 10.2)."""
    i, j = np.array(list(itertools.combinations(range(first.shape[-1]), 2))).T
    straight = first[..., i[:, None], i] * second[..., j[:, None], j]
    return straight - first[..., i[:, None], j] * second[..., j[:, None], i]


def _with_border(matrix: np.ndarray, row: np.ndarray, column: np.ndarray) -> np.ndarray:
    whole = np.zeros((len(matrix) + 1,) * 2)
    whole[:-1, :-1], whole[-1, :-1], whole[:-1, -1] = matrix, row, column
    return whole


def _null_vectors(whole: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The right and left null vectors of a bordered matrix, and its test function."""
    last = np.zeros((2, len(whole)))
    last[:, -1] = 1
    right, left = portable.solve(np.stack([whole, whole.T]), last)
    return right[:-1], left[:-1], right[-1]


def _borders(matrix: np.ndarray) -> list[np.ndarray]:
    """Borders near the null vectors, which keep the whole matrix far from singular."""
    generic = generic_direction(len(matrix))
    right, left, _ = _null_vectors(_with_border(matrix, generic, generic[::-1]))
    return [x / np.sqrt((x * x).sum()) for x in (right, left)]


def generic_direction(size: int) -> np.ndarray:
    """A vector along no axis or diagonal, and in step with no period."""
    return (GOLDEN_SECTION * np.arange(1, size + 1) ** 2) % 1 - 0.3
