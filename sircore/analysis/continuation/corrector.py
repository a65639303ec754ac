"""The corrector: Newton's method for one point of a branch, on a plane across the branch."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sircore.analysis.continuation.bordered_systems import solve_across, take_step
from sircore.analysis.continuation.defining_system import (
    DefiningSystem,
    ScaledLinearisation,
    generic_direction,
)
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.phases import in_phase
from sircore.analysis.continuation.spectra import Spectrum, spectrum_of
from sircore.analysis.continuation.thresholds import SAME_SOLUTION, Corrector, StepControl
from sircore.core.precision import ROUNDING


@dataclass(frozen=True, kw_only=True, eq=False)
class Point:
    """A solution on a branch.

    Attributes:
        sizes: of the variables so far. In their units, `tangent` has length 1.
        blocks: the derivative at each state.
        orientation: the sign of the determinant of the Jacobian, augmented with the tangent. It
            changes only at a branch point, and is 0 there.
        corner: whether the equations switch here, so that its two neighbours differ abruptly.
    """

    family: Family
    unknowns: np.ndarray
    tangent: np.ndarray
    sizes: np.ndarray
    blocks: np.ndarray
    orientation: int = 0
    notes: int = 0
    corner: bool = False

    @functools.cached_property
    def spectrum(self) -> Spectrum:
        return spectrum_of(self.family, self.blocks)

    @functools.cached_property
    def units(self) -> np.ndarray:
        return self.family.units(self.sizes)

    def direction(self, units: np.ndarray) -> np.ndarray:
        """The tangent in other units, with length 1."""
        return normalised(self.tangent * self.units / units)

    def distance(self, other: "Point") -> float:
        return length((other.unknowns - self.unknowns) / self.units)


def length(vector: np.ndarray) -> float:
    return math.sqrt(np.add.reduce(vector * vector, axis=None))


def normalised(vector: np.ndarray) -> np.ndarray:
    return vector / length(vector)


def corrected(
    problem: DefiningSystem,
    guess: np.ndarray,
    sizes: np.ndarray,
    *,
    normal: np.ndarray,
    direction: np.ndarray | None = None,
    polish: bool = False,
) -> Point:
    """The solution on the plane through `guess` with this `normal`. Its tangent has `direction`.

    Without `polish`, the tangent and the spectrum date from before Newton's last step.
    """
    linearise, units = problem.near(guess, sizes), problem.family.units(sizes)
    unknowns, before, arrived, step = guess, np.inf, False, np.empty(len(guess) + 1)
    for _ in range(Corrector.max_iterations):
        at = linearise(unknowns)
        if arrived:
            break
        solve_across(table=at.table, normal=normal, along=False, found=step)
        moved = np.empty(len(guess) + 3)
        # A value may be far below its unit, as when a range spans decades, so its digits count too.
        take_step(
            unknowns=unknowns,
            step=step,
            units=units,
            table=at.table,
            digits=Corrector.digits,
            moved=moved,
        )
        size, beyond_digits, residual = moved[-3:].tolist()
        residual = np.inf if at.at_pole else residual
        floor = Corrector.stalled if residual <= ROUNDING else Corrector.step
        stalled = before / 2 <= size <= floor and beyond_digits <= 100 * ROUNDING
        closed = residual <= Corrector.residual
        if arrived := stalled and closed:
            break
        if not size < before:
            raise LostError("Newton's method does not converge")
        unknowns, before = moved[:-3], size
        arrived = size <= Corrector.step and closed and beyond_digits <= ROUNDING
        if arrived and not polish:
            break
    if not arrived:
        raise LostError("Newton's method does not converge")
    tangent, orientation = oriented_tangent(at, normal if direction is None else direction)
    return Point(
        family=problem.family,
        unknowns=unknowns,
        tangent=tangent,
        sizes=sizes,
        blocks=at.blocks,
        orientation=orientation,
        notes=at.notes,
    )


def oriented_tangent(at: ScaledLinearisation, direction: np.ndarray) -> tuple[np.ndarray, int]:
    """The tangent that has a component along `direction`, and the orientation that it gives."""
    found = np.empty(len(direction) + 1)
    solve_across(table=at.table, normal=direction, along=True, found=found)
    if not np.isfinite(found).all():
        raise LostError("branches cross there, or the solutions are not isolated")
    # The tangent in place of `direction` would give the determinant the same sign.
    return normalised(found[:-1]), 1 if (found[-1] < 0) == at.mirrored else -1


def first_point(problem: DefiningSystem, guess: np.ndarray, sizes: np.ndarray) -> Point:
    """The point at or beside `guess`, headed so that the last free parameter grows."""
    tangent, _ = oriented_tangent(problem.near(guess, sizes)(guess), generic_direction(len(guess)))
    tangent = -tangent if tangent[-1] < 0 else tangent
    try:
        normal = np.eye(len(guess))[-1]
        return corrected(problem, guess, sizes, normal=normal, direction=tangent, polish=True)
    except LostError:  # at a fold, that parameter cannot be held
        return corrected(problem, guess, sizes, normal=tangent, polish=True)


def point_between(
    problem: DefiningSystem, first: Point, second: Point, share: float, *, polish: bool = False
) -> Point:
    """The point of the branch that lies across from this share of the chord."""
    chord = second.unknowns - first.unknowns
    normal, span = normalised(chord / first.units), first.distance(second)
    # A cubic with both tangents, which stays off any branch that crosses this one.
    bend = (1 - share) * (first.tangent - normal) - share * (second.direction(first.units) - normal)
    guess = first.unknowns + share * (chord + (1 - share) * span * bend * first.units)
    point = corrected(problem, guess, first.sizes, normal=normal, polish=polish)
    moved = length((point.unknowns - guess) / first.units)
    if moved > max(span / 10, SAME_SOLUTION) or length(point.tangent - normal) > StepControl.askew:
        raise LostError("Newton's method leaves the branch")
    return point


def last_where(
    problem: DefiningSystem,
    first: Point,
    second: Point,
    holds: Callable[[Point], bool],
    bisections: int,
) -> Point:
    """The last point that can be found to share a property with `first`, which `second` lacks."""
    for _ in range(bisections):
        try:
            middle = point_between(problem, first, second, 0.5)
        except LostError:
            break
        first, second = (middle, second) if holds(middle) else (first, middle)
    return first


def passes_through(problem: DefiningSystem, points: Sequence[Point], unknowns: np.ndarray) -> bool:
    """Whether the branch holds this solution, whichever of its states comes first."""
    family, table = problem.family, np.array([point.unknowns for point in points])
    units = points[-1].units
    spans = np.sqrt(((np.diff(table, axis=0) / units) ** 2).sum(axis=1))
    for version in _versions(family, unknowns, table, spans=spans, units=units):
        offsets = family.difference(version, table) / units
        distances = np.sqrt((offsets**2).sum(axis=1))
        if (
            distances < (StepControl.same_cycle if family.of_limit_cycles else SAME_SOLUTION)
        ).any():
            return True
        near = distances[:-1] + distances[1:] < StepControl.on_chord * spans
        for k in np.flatnonzero(near).tolist():
            first, second = points[k], points[k + 1]
            target = first.unknowns + offsets[k] * units
            chord = (second.unknowns - first.unknowns) / units
            share = (offsets[k] * chord).sum() / (chord * chord).sum()
            guess = first.unknowns + share * chord * units
            try:
                found = corrected(problem, guess, points[-1].sizes, normal=normalised(chord))
            except LostError:
                continue
            if _is_same(found, target):
                return True
    return False


def _versions(
    family: Family, unknowns: np.ndarray, table: np.ndarray, *, spans: np.ndarray, units: np.ndarray
) -> Iterator[np.ndarray]:
    """A solution, begun at each phase at which it may lie among the rows of unknowns."""
    if not family.of_limit_cycles:
        yield from (family.shifted(unknowns, k * family.segments) for k in range(family.periods))
        return
    apart = np.sqrt((((table - unknowns) / units)[:, -family.shared :] ** 2).sum(axis=1))
    # The period and the parameters have no phase, so they show which rows may be near.
    between = np.append(apart[:-1] + apart[1:] < StepControl.on_chord * spans, False)
    for k in np.flatnonzero(between | (apart < StepControl.same_cycle)):
        like = table[k : k + 2].mean(axis=0) if between[k] else table[k]
        yield in_phase(family, unknowns, like=like, units=units)


def _is_same(point: Point, unknowns: np.ndarray) -> bool:
    family, units = point.family, point.units
    if not family.of_limit_cycles:
        return length((point.unknowns - unknowns) / units) < SAME_SOLUTION
    # The change of phase has also moved it a little along the branch.
    offset = (in_phase(family, unknowns, like=point.unknowns, units=units) - point.unknowns) / units
    return length(offset - (offset * point.tangent).sum() * point.tangent) < StepControl.same_cycle
