"""Branch switching: at a flip to the doubled cycle, and at a Hopf point to its limit cycles."""

import dataclasses
import math

import numpy as np

from sircore import portable
from sircore.analysis.continuation.corrector import Point, normalised
from sircore.analysis.continuation.defining_system import DefiningSystem, generic_direction
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.residuals import residuals_at
from sircore.analysis.continuation.spectra import spectrum_of
from sircore.analysis.continuation.thresholds import Switching
from sircore.core.precision import ROUNDING
from sircore.systems.angles import on_circle


def doubled(flip: Point) -> Point:
    """The same orbit run twice, headed along the branch on which its two halves part."""
    family, (table, shared) = flip.family, flip.family.split(flip.unknowns)
    # The halves of a limit cycle part along the orbit too, which its own blocks leave out.
    blocks = _whole_blocks(flip) if family.of_limit_cycles else flip.blocks
    eigenvector = DefiningSystem(family, "flip").null_vector(blocks)
    present = _moving(family, eigenvector)
    if (present != family.present).any():
        # Variables that were 0 throughout now move, and may carry the others with them.
        present = np.ones_like(present)
    whole = dataclasses.replace(family, cycles=2 * family.cycles, present=present)
    states = np.zeros(eigenvector.shape)
    states[:, family.present] = table
    states, eigenvector = states[:, present], eigenvector[:, present]
    return Point(
        family=whole,
        unknowns=np.append([states, states], family.repeated(shared, 2)),
        tangent=normalised(np.append([eigenvector, -eigenvector], 0 * shared)),
        sizes=family.scales(flip.sizes)[present],
        blocks=np.concatenate([flip.blocks, flip.blocks]),
    )


def _whole_blocks(point: Point) -> np.ndarray:
    scales = point.family.scales(point.sizes)
    return residuals_at(point.family, point.unknowns[None]).blocks[0] * scales / scales[:, None]


def _moving(family: Family, eigenvector: np.ndarray) -> np.ndarray:
    """The variables that are present, or that the eigenvector (state, variable) moves."""
    entries = np.abs(eigenvector).max(axis=0)
    return np.asarray(family.present | (entries > Switching.moves * entries.max()))


def born_at_hopf(family: Family, equilibrium: np.ndarray, sizes: np.ndarray) -> Point:
    """The family's limit cycle of no size, headed along the linear oscillation."""
    resting = family.at_rest()
    [jacobian] = DefiningSystem(resting).near(equilibrium, sizes)(equilibrium).blocks
    frequency, parts = _oscillation(resting, jacobian)
    angles = math.tau * np.arange(family.length)[:, None] / family.length
    swing = portable.cos(angles) * parts[0] - portable.sin(angles) * parts[1]
    structure, still = family.system.structure, ~_moving(family, swing)
    present = ~structure.invariant_zeros(still, family.parameters, family.names)
    [state], [parameters] = resting.unpack(equilibrium[None])
    whole = dataclasses.replace(family, present=present)
    unknowns = whole.pack(state.repeat(family.length, axis=0), parameters, math.tau / frequency)
    tangent = normalised(np.append(swing[:, present], np.zeros(whole.shared)))
    sizes = family.scales(sizes)[present]
    faint = unknowns + Switching.faint * tangent * whole.units(sizes)
    blocks = DefiningSystem(whole).near(faint, sizes)(faint).blocks
    return Point(family=whole, unknowns=unknowns, tangent=tangent, sizes=sizes, blocks=blocks)


def _oscillation(resting: Family, jacobian: np.ndarray) -> tuple[float, np.ndarray]:
    """The frequency of the critical pair, and its eigenvector's real and imaginary parts."""
    values = spectrum_of(resting, jacobian[None]).values
    if not (pairs := values[values.imag > 0]).size:
        raise LostError("its equilibrium has no complex pair of eigenvalues")
    value, same = pairs[np.argmin(np.abs(pairs.real))], np.eye(len(jacobian))
    # Inverse iteration, from beside the eigenvalue so that the matrix is not exactly singular.
    shifted, turning = (
        jacobian - (value.real + Switching.faint * value.imag) * same,
        value.imag * same,
    )
    matrix = np.block([[shifted, turning], [-turning, shifted]])
    vector = generic_direction(len(matrix))
    for _ in range(Switching.inverse_iterations):
        vector = normalised(portable.solve(matrix, vector))
    return value.imag, vector.reshape(2, -1)


def birth_beside(point: Point, ending: str) -> Point:
    """The exact end of a branch, for a point at which it has all but reached this `ending`."""
    family, (table, shared) = point.family, point.family.split(point.unknowns)
    if ending == "hopf":
        centre = table[0] + on_circle(table - table[0], family.turns[family.present]).mean(axis=0)
        guess = np.append(centre, family.of_free(shared))
        hopf = _bifurcation_beside(DefiningSystem(family.at_rest(), "hopf"), guess, point.sizes)
        return born_at_hopf(family, hopf.unknowns, point.sizes)
    half = family.with_cycles(family.cycles // 2)
    table, _ = family.split(point.unknowns - family.gap(point.unknowns, half.length) / 2)
    guess = np.append(table[: half.length], family.repeated(shared, 1 / 2))
    return doubled(_bifurcation_beside(DefiningSystem(half, "flip"), guess, point.sizes))


def _bifurcation_beside(problem: DefiningSystem, unknowns: np.ndarray, sizes: np.ndarray) -> Point:
    family = problem.family
    linearise, units = problem.near(unknowns, sizes), family.units(sizes)
    for _ in range(Switching.max_iterations):
        at = linearise(unknowns)
        step = portable.solve(at.matrix, at.residuals)
        if not np.abs(step).max() < Switching.nearby:
            break
        unknowns = unknowns - step * units
        if np.abs(step).max() < Switching.tolerance + ROUNDING * np.abs(unknowns / units).max():
            return Point(
                family=family, unknowns=unknowns, tangent=0 * step, sizes=sizes, blocks=at.blocks
            )
    raise LostError(f"no {problem.kind} point is found there")
