"""The defining system of a branch, minimally augmented if it holds a bifurcation in place.

The further equation says that a matrix is singular. Its test function is the corner of the inverse
of that matrix with a border (Govaerts, Numerical Methods for Bifurcations of Dynamical Equilibria,
2000).

A limit cycle has a phase condition besides. Like the integral one of AUTO, it forbids the states
together to slide along the guess's orbit, so it moves on with the branch and cannot be outrun.
"""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.bordered_systems import fill_system, find_null_vectors
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.residuals import residuals_at
from sircore.analysis.continuation.thresholds import Corrector
from sircore.core.precision import GOLDEN_SECTION, TINY
from sircore.solvers.monodromy import across_flow

PAIRS = ("hopf", "neimark-sacker")


class ScaledLinearisation(NamedTuple):
    """The equations in the units of the unknowns, each divided by its own size."""

    table: np.ndarray  # (equation, unknown + 1): the Jacobian, and the residuals beside it
    blocks: np.ndarray  # (state, row, column), without a limit cycle's trivial multiplier
    mirrored: bool  # whether the choice of a border has reversed the sign of the last equation
    at_pole: bool  # of the last equation, where Newton's step is as short as at a root
    notes: int

    @property
    def matrix(self) -> np.ndarray:
        return self.table[:, :-1]

    @property
    def residuals(self) -> np.ndarray:
        return self.table[:, -1]


@dataclass(frozen=True)
class DefiningSystem:
    """The equations of a family or, with a `kind`, of its members at such a bifurcation."""

    family: Family
    kind: str | None = None

    def near(
        self, guess: np.ndarray, sizes: np.ndarray
    ) -> Callable[[np.ndarray], ScaledLinearisation]:
        """The equations as a smooth function of unknowns close to `guess`."""
        family, kept, closing = self.family, self.family.kept, int(self.family.cycles > 0)
        units, scales, free = family.units(sizes), family.scales(sizes), family.shared
        increments, lengths = self._increments(guess, sizes)
        own, finite = len(guess) - free, np.zeros(1, bool)
        shape = own + family.of_limit_cycles + bool(self.kind), len(guess) + 1
        borders: list[np.ndarray] = []
        phase: list[np.ndarray] = []  # like the borders, it is fixed at the first call

        def linearise(unknowns: np.ndarray) -> ScaledLinearisation:
            if family.of_limit_cycles and not abs(unknowns - guess)[-free] < Corrector.period_leap:
                raise LostError("Newton's method does not converge")
            found = residuals_at(family, unknowns + increments)
            blocks, table = np.ascontiguousarray(found.blocks, float), np.zeros(shape)
            fill_system(
                gaps=np.ascontiguousarray(found.residuals, float),
                blocks=blocks,
                scales=scales,
                kept=kept,
                signs=family.signs,
                closing=closing,
                lengths=lengths,
                units=units,
                table=table,
                finite=finite,
            )
            if not finite[0]:
                raise LostError("the equations or their derivatives are not finite")
            if found.motions is not None:
                motions = found.motions / scales
                if not phase:
                    row = np.append(np.roll(motions[0], 1, axis=0)[:, kept], np.zeros(free))
                    phase.append(row / np.abs(row).max())
                table[own, :-1] = phase[0]
                table[own, -1] = (phase[0] * (unknowns - guess) / units).sum()
                blocks = across_flow(blocks, arriving=motions)
            mirrored = at_pole = False
            if self.kind:
                critical = self._critical_blocks(blocks)
                value, gradient, mirrored = self._test_function(critical, lengths, borders)
                at_pole = abs(value) > Corrector.pole and critical[0].size > 1
                gradient *= units
                steepest = np.abs(gradient).max(initial=TINY)
                table[-1, :-1], table[-1, -1] = gradient / steepest, value / steepest
            return ScaledLinearisation(table, blocks[0], mirrored, at_pole, found.notes)

        return linearise

    def null_vector(self, blocks: np.ndarray) -> np.ndarray:
        """The direction (state, variable) that is neutral at the bifurcation."""
        return self._borders(self._critical_blocks(blocks))[0].reshape(len(blocks), -1)

    def _increments(self, guess: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows of finite differences, and by how much each but the first moves its unknowns."""
        family, (moves, counts) = self.family, self._moves
        amounts = [0.0] + [1.0] * family.of_limit_cycles
        values = family.of_free(guess).tolist()
        for value, (low, high) in zip(values, family.limits.tolist(), strict=True):
            amount = max(abs(value), Corrector.least_difference * (high - low))
            amounts.append(amount if value - low < high - value else -amount)
        if self.kind:
            amounts += family.sizes(guess, Corrector.least_difference * sizes).tolist()
        increments = Corrector.difference * (moves * np.array(amounts)[:, None])
        return increments, increments[1:].sum(axis=1) / counts

    @functools.cached_property
    def _moves(self) -> tuple[np.ndarray, np.ndarray]:
        """Which unknowns each row moves, and how many they are from the second row on.

        The rows move none, each shared unknown and, for a bifurcation, each variable in all states.
        """
        family, size = self.family, len(self.family.kept)
        total = family.length * size + family.shared
        shared = np.eye(family.shared, total, total - family.shared)
        variables = [family.spread(x, 0) for x in np.eye(size)] if self.kind else []
        moves = np.array([np.zeros(total), *shared, *variables])
        return moves, moves[1:].sum(axis=1)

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
        if not self.family.cycles:
            blocks = blocks / (np.abs(blocks[0]).max() or 1)
        if not borders:
            borders.append(self._borders(blocks[0]))
        found, free = self._null_vectors(blocks[0], borders[0]), self.family.shared
        right, left = found[:, :-2].reshape(2, *blocks.shape[1:3])
        columns = (blocks[1:] - blocks[0]).swapaxes(2, 3).copy()
        slopes = -(left[:, None] * columns * right[..., None]).sum(axis=(2, 3)) / lengths[:, None]
        gradient = np.concatenate([slopes[free:].T.ravel(), slopes[:free].sum(axis=1)])
        return found[0, -2], gradient, bool(found[0, -1] < 0)

    def _null_vectors(self, blocks: np.ndarray, borders: np.ndarray) -> np.ndarray:
        """Those of the matrix that is singular at the bifurcation; see `find_null_vectors`."""
        closing = (-1 if self.kind == "flip" else 1) if self.family.cycles else 0
        found = np.empty((2, borders.shape[1] + 2))
        find_null_vectors(
            blocks=np.ascontiguousarray(blocks),
            every=np.arange(blocks.shape[-1]),
            closing=closing,
            borders=borders,
            found=found,
        )
        return found

    def _borders(self, blocks: np.ndarray) -> np.ndarray:
        """A row and a column near the null vectors, which keep the whole matrix regular."""
        near = self._null_vectors(blocks, _generic_borders(math.prod(blocks.shape[:2])))[:, :-2]
        return np.asarray(near / np.sqrt((near * near).sum(axis=1, keepdims=True)))


@functools.cache
def _generic_borders(size: int) -> np.ndarray:
    return np.array([generic_direction(size), generic_direction(size)[::-1]])


def _bialternate(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The action on areas, whose eigenvalues are products of pairs (Kuznetsov, Sec. 10.2)."""
    i, j = np.array(list(itertools.combinations(range(first.shape[-1]), 2))).T
    straight = first[..., i[:, None], i] * second[..., j[:, None], j]
    return straight - first[..., i[:, None], j] * second[..., j[:, None], i]


def generic_direction(size: int) -> np.ndarray:
    """A vector along no axis or diagonal, and in step with no period."""
    return (GOLDEN_SECTION * np.arange(1, size + 1) ** 2) % 1 - 0.3
