"""Find one point of a branch by Newton's method, on a plane across the branch."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sircore import portable
from sircore.analysis.continuation.defining_system import Problem, generic_direction
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.spectra import Spectrum, spectrum

_ITERATIONS = 10
# Newton's last step, which is still taken, and the residual before it. Both are in units.
_STEP, _RESIDUAL = 1e-9, 1e-7
_DIGITS, _ROUNDING = 1e-7, 1e-13
# Between narrow limits, rounding alone can keep the step as long as this.
_BLUR = 1e-4
# Points this close, in units, are the same.
_SAME = 1e-7
# A tangent that is this many radians off the chord is that of another branch.
_ASKEW = 0.3


@dataclass(frozen=True, kw_only=True, eq=False)
class Point:
    """A solution on a branch.

    Attributes:
        sizes: of the variables so far. In their units, `tangent` has length 1.
        blocks: the derivative at each state.
        side: the sign of the determinant of the equations' derivative and the tangent. It changes
            along a branch only where another one crosses, and is 0 there.
    """

    family: Family
    unknowns: np.ndarray
    tangent: np.ndarray
    sizes: np.ndarray
    blocks: np.ndarray
    side: int = 0
    notes: int = 0

    @functools.cached_property
    def spectrum(self) -> Spectrum:
        return spectrum(self.family, self.blocks)

    @functools.cached_property
    def units(self) -> np.ndarray:
        return self.family.units(self.sizes)

    def heading(self, units: np.ndarray) -> np.ndarray:
        """The tangent in other units, with length 1."""
        return normalised(self.tangent * self.units / units)

    def distance(self, other: "Point") -> float:
        return length((other.unknowns - self.unknowns) / self.units)


def length(vector: np.ndarray) -> float:
    return float(np.sqrt((vector * vector).sum()))


def normalised(vector: np.ndarray) -> np.ndarray:
    return vector / length(vector)


def corrected(
    problem: Problem,
    guess: np.ndarray,
    sizes: np.ndarray,
    *,
    normal: np.ndarray,
    heading: np.ndarray | None = None,
    polish: bool = False,
) -> Point:
    """The solution on the plane through `guess` with this `normal`. Its tangent has `heading`.

    Without `polish`, the tangent and the spectrum date from before Newton's last step.
    """
    linearise, units = problem.near(guess, sizes), problem.family.units(sizes)
    unknowns, before, arrived = guess, np.inf, False
    for _ in range(_ITERATIONS):
        at = linearise(unknowns)
        if arrived:
            break
        step = portable.solve(np.vstack([at.matrix, normal]), np.append(at.residuals, 0))
        if not at.residuals.any():
            step = np.zeros(len(guess))
        size = (np.abs(step) - _ROUNDING * np.abs(unknowns) / units).max()
        residual = np.inf if at.at_pole else np.abs(at.residuals).max(initial=0)
        # A value may be far below its unit, as when a range spans decades.
        beyond_digits = (np.abs(step) - _DIGITS * np.abs(unknowns) / units).max()
        blur = _BLUR if residual <= _ROUNDING else _STEP
        stalled = before / 2 <= size <= blur and beyond_digits <= 100 * _ROUNDING
        if arrived := stalled and residual <= _RESIDUAL:
            break
        if not size < before:
            raise LostError("Newton's method does not converge")
        unknowns, before = unknowns - step * units, size
        arrived = size <= _STEP and residual <= _RESIDUAL and beyond_digits <= _ROUNDING
        if arrived and not polish:
            break
    if not arrived:
        raise LostError("Newton's method does not converge")
    tangent = _tangent(at.matrix, normal if heading is None else heading)
    negative = np.signbit(portable.determinants(np.vstack([at.matrix, tangent])))
    return Point(
        family=problem.family,
        unknowns=unknowns,
        tangent=tangent,
        sizes=sizes,
        blocks=at.blocks,
        side=1 if negative == at.mirrored else -1,
        notes=at.notes,
    )


def _tangent(matrix: np.ndarray, heading: np.ndarray) -> np.ndarray:
    last = np.append(np.zeros(len(matrix)), 1)
    tangent = portable.solve(np.vstack([matrix, heading]), last)
    if not np.isfinite(tangent).all():
        raise LostError("branches cross there, or the solutions are not isolated")
    return normalised(tangent)


def first_point(problem: Problem, guess: np.ndarray, sizes: np.ndarray) -> Point:
    """The point at or beside `guess`, headed so that the last free parameter grows."""
    tangent = _tangent(problem.near(guess, sizes)(guess).matrix, generic_direction(len(guess)))
    tangent = -tangent if tangent[-1] < 0 else tangent
    try:
        normal = np.eye(len(guess))[-1]
        return corrected(problem, guess, sizes, normal=normal, heading=tangent, polish=True)
    except LostError:  # at a fold, that parameter cannot be held
        return corrected(problem, guess, sizes, normal=tangent, polish=True)


def between(
    problem: Problem, first: Point, second: Point, share: float, *, polish: bool = False
) -> Point:
    """The point of the branch that lies across from this share of the chord."""
    chord = second.unknowns - first.unknowns
    normal, span = normalised(chord / first.units), first.distance(second)
    # A cubic with both tangents, which stays off any branch that crosses this one.
    bend = (1 - share) * (first.tangent - normal) - share * (second.heading(first.units) - normal)
    guess = first.unknowns + share * (chord + (1 - share) * span * bend * first.units)
    point = corrected(problem, guess, first.sizes, normal=normal, polish=polish)
    moved = length((point.unknowns - guess) / first.units)
    if moved > max(span / 10, _SAME) or length(point.tangent - normal) > _ASKEW:
        raise LostError("Newton's method leaves the branch")
    return point


def last_where(
    problem: Problem, first: Point, second: Point, holds: Callable[[Point], bool], halvings: int
) -> Point:
    """The last point that can be found to share a property with `first`, which `second` lacks."""
    for _ in range(halvings):
        try:
            middle = between(problem, first, second, 0.5)
        except LostError:
            break
        first, second = (middle, second) if holds(middle) else (first, middle)
    return first


def passes_through(problem: Problem, points: Sequence[Point], unknowns: np.ndarray) -> bool:
    """Whether the branch holds this solution, whichever of its states comes first."""
    family, table = problem.family, np.array([point.unknowns for point in points])
    units = points[-1].units
    spans = np.sqrt(((np.diff(table, axis=0) / units) ** 2).sum(axis=1))
    for shift in range(family.length):
        offsets = family.difference(family.shifted(unknowns, shift), table) / units
        distances = np.sqrt((offsets**2).sum(axis=1))
        if (distances < _SAME).any():
            return True
        for k in np.flatnonzero(distances[:-1] + distances[1:] < 1.05 * spans).tolist():
            first, second = points[k], points[k + 1]
            target = first.unknowns + offsets[k] * units
            chord = (second.unknowns - first.unknowns) / units
            share = (offsets[k] * chord).sum() / (chord * chord).sum()
            guess = first.unknowns + share * chord * units
            try:
                found = corrected(problem, guess, points[-1].sizes, normal=normalised(chord))
            except LostError:
                continue
            if length((found.unknowns - target) / units) < _SAME:
                return True
    return False
