"""The equations of a branch, and the further one that holds a bifurcation in place.

That one says that a matrix is singular. It is the corner of the inverse of that matrix with a
border (Govaerts, Numerical Methods for Bifurcations of Dynamical Equilibria, 2000).
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.residuals import respond

PAIRS = ("hopf", "neimark-sacker")
# Differences steer Newton's method and the tangent. They do not enter the equations.
_DIFFERENCE = 1e-7
# They are relative to each value, or to this share of its size or range if that is more.
_LEAST = 1e-3
_POLE = 1e-3


class Linearisation(NamedTuple):
    """In the units of the unknowns, and with each equation divided by its size."""

    residuals: np.ndarray
    matrix: np.ndarray  # (equation, unknown)
    blocks: np.ndarray  # (state, row, column)
    mirrored: bool  # whether the choice of a border has reversed the sign of the last equation
    at_pole: bool  # of the last equation, where Newton's step is as short as at a root
    notes: int


@dataclass(frozen=True)
class Problem:
    """A family, or with a `kind`, those of its members that are at such a bifurcation."""

    family: Family
    kind: str | None = None

    def near(self, guess: np.ndarray, sizes: np.ndarray) -> Callable[[np.ndarray], Linearisation]:
        """The equations as a smooth function of unknowns close to `guess`."""
        family, present = self.family, self.family.present
        units, free = family.units(sizes), len(family.free)
        nudges = self._nudges(guess, sizes)
        lengths = nudges[1:].sum(axis=1) / np.count_nonzero(nudges[1:], axis=1)
        scales = np.ones(len(present))
        scales[present] = sizes
        borders: list[np.ndarray] = []

        def linearise(unknowns: np.ndarray) -> Linearisation:
            found = respond(family, unknowns + nudges)
            if not (np.isfinite(found.residuals).all() and np.isfinite(found.blocks).all()):
                raise LostError("the equations or their derivatives are not finite")
            blocks = found.blocks * scales / scales[:, None]
            gaps = (found.residuals / scales)[..., present].reshape(len(nudges), -1)
            slopes = blocks[0]
            if not family.cycles:
                slopes = slopes - np.diag(found.residuals[0, 0] * (family.signs != 0))
            by_state = self._linked(slopes[:, present][..., present]) * np.sqrt(family.length)
            by_free = (gaps[1 : 1 + free] - gaps[0]).T / lengths[:free] * units[-free:]
            residuals, matrix = gaps[0], np.hstack([by_state, by_free])
            if not family.cycles:
                rates = np.abs(matrix).max(axis=1, initial=np.finfo(float).tiny)
                residuals, matrix = residuals / rates, matrix / rates[:, None]
            mirrored = at_pole = False
            if self.kind:
                value, gradient, mirrored = self._singularity(blocks, lengths, borders)
                at_pole = abs(value) > _POLE and self._acting(blocks[0]).size > 1
                steepest = np.abs(gradient * units).max(initial=np.finfo(float).tiny)
                residuals = np.append(residuals, value / steepest)
                matrix = np.vstack([matrix, gradient * units / steepest])
            return Linearisation(residuals, matrix, blocks[0], mirrored, at_pole, found.notes)

        return linearise

    def null_vector(self, blocks: np.ndarray) -> np.ndarray:
        """(state, variable): the direction that is neutral at the bifurcation."""
        matrix = self._critical_matrix(self._acting(blocks))
        return _borders(matrix)[0].reshape(len(blocks), -1)

    def _nudges(self, guess: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """None; each free parameter; and for a bifurcation, each variable in all states at once."""
        family = self.family
        values, (low, high) = family.split(guess)[1], family.limits.T
        inward = np.where(values - low < high - values, 1, -1)
        amounts = inward * np.maximum(np.abs(values), _LEAST * (high - low))
        rows = [family.spread(0 * sizes, row) for row in (0, *np.diag(amounts))]
        if self.kind:
            rows += [family.spread(x, 0) for x in np.diag(family.sizes(guess, _LEAST * sizes))]
        return _DIFFERENCE * np.array(rows)

    def _linked(self, blocks: np.ndarray, closing: int = 1) -> np.ndarray:
        """The derivative of all residuals by all states. The last leads to `closing` * first."""
        count, size, _ = blocks.shape
        matrix, own = np.zeros((count, size, count, size)), np.arange(count)
        matrix[own, :, own] = blocks
        if self.family.cycles:
            matrix[own[:-1], :, own[1:]] -= np.eye(size)
            matrix[-1, :, 0] -= closing * np.eye(size)
        return matrix.reshape(count * size, count * size)

    def _critical_matrix(self, blocks: np.ndarray) -> np.ndarray:
        return self._linked(blocks, closing=-1 if self.kind == "flip" else 1)

    def _acting(self, blocks: np.ndarray) -> np.ndarray:
        """For a pair, how the blocks act on areas: its eigenvalues then add to 0 or make 1."""
        if self.kind not in PAIRS:
            return blocks
        if self.family.cycles:
            return _on_areas(blocks, blocks)
        same = np.broadcast_to(np.eye(blocks.shape[-1]), blocks.shape)
        return _on_areas(blocks, same) + _on_areas(same, blocks)

    def _singularity(
        self, blocks: np.ndarray, lengths: np.ndarray, borders: list[np.ndarray]
    ) -> tuple[float, np.ndarray, bool]:
        """A number that is 0 at the bifurcation, its gradient, and whether it is mirrored."""
        blocks, free = self._acting(blocks), len(self.family.free)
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


def _on_areas(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    i, j = np.array(list(itertools.combinations(range(first.shape[-1]), 2))).T
    straight = first[..., i[:, None], i] * second[..., j[:, None], j]
    return straight - first[..., i[:, None], j] * second[..., j[:, None], i]


def _with_border(matrix: np.ndarray, row: np.ndarray, column: np.ndarray) -> np.ndarray:
    whole = np.zeros((len(matrix) + 1,) * 2)
    whole[:-1, :-1], whole[-1, :-1], whole[:-1, -1] = matrix, row, column
    return whole


def _null_vectors(whole: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Right and left, were the matrix within the border singular, and how far it is from that."""
    last = np.zeros((2, len(whole)))
    last[:, -1] = 1
    right, left = portable.solve(np.stack([whole, whole.T]), last)
    return right[:-1], left[:-1], right[-1]


def _borders(matrix: np.ndarray) -> list[np.ndarray]:
    """Borders near the null vectors keep the whole matrix as far from singular as it can be."""
    generic = generic_direction(len(matrix))
    right, left, _ = _null_vectors(_with_border(matrix, generic, generic[::-1]))
    return [x / np.sqrt((x * x).sum()) for x in (right, left)]


def generic_direction(size: int) -> np.ndarray:
    """Along no axis or diagonal, and in step with no period."""
    return (0.6180339887498949 * np.arange(1, size + 1) ** 2) % 1 - 0.3
