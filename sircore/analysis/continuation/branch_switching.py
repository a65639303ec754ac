"""Branch switching between a cycle at a flip and the cycle of twice its period."""

import dataclasses

import numpy as np

from sircore import portable
from sircore.analysis.continuation.corrector import Point, normalised
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.thresholds import Switching
from sircore.core.precision import ROUNDING


def doubled(flip: Point) -> Point:
    """The same orbit run twice, headed along the branch on which its two halves part."""
    family, (table, free) = flip.family, flip.family.split(flip.unknowns)
    eigenvector = DefiningSystem(family, "flip").null_vector(flip.blocks)
    entries = np.abs(eigenvector).max(axis=0)
    present = family.present | (entries > Switching.moves * entries.max())
    if (present != family.present).any():
        # Variables that were 0 throughout now move, and may carry the others with them.
        present = np.ones_like(present)
    whole = dataclasses.replace(family, cycles=2 * family.cycles, present=present)
    states, sizes = np.zeros(eigenvector.shape), np.ones(len(present))
    states[:, family.present], sizes[family.present] = table, flip.sizes
    states, eigenvector = states[:, present], eigenvector[:, present]
    return Point(
        family=whole,
        unknowns=np.append([states, states], free),
        tangent=normalised(np.append([eigenvector, -eigenvector], 0)),
        sizes=sizes[present],
        blocks=np.concatenate([flip.blocks, flip.blocks]),
    )


def flip_beside(point: Point) -> Point:
    """The flip of the cycle of half the period, for a point whose halves have all but met."""
    family, half = point.family, point.family.with_cycles(point.family.cycles // 2)
    later = family.shifted(point.unknowns, half.cycles)
    table, free = family.split(point.unknowns + family.difference(later, point.unknowns) / 2)
    unknowns, units = np.append(table[: half.length], free), half.units(point.sizes)
    linearise = DefiningSystem(half, "flip").near(unknowns, point.sizes)
    for _ in range(Switching.max_iterations):
        at = linearise(unknowns)
        step = portable.solve(at.matrix, at.residuals)
        if not np.abs(step).max() < Switching.nearby:
            break
        unknowns = unknowns - step * units
        if np.abs(step).max() < Switching.tolerance + ROUNDING * np.abs(unknowns / units).max():
            return dataclasses.replace(
                point,
                family=half,
                unknowns=unknowns,
                tangent=0 * unknowns,
                orientation=0,
                blocks=at.blocks,
            )
    raise LostError("no flip is found there")
