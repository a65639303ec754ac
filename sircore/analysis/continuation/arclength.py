"""Pseudo-arclength continuation (Keller, 1977): a tangent predictor with step control."""

import dataclasses
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corrector import (
    Point,
    corrected,
    length,
    normalised,
    point_between,
)
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.endings import (
    Ending,
    collapses,
    ending_at,
    halves,
    halving,
    limit,
    lost,
    stuck,
)
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.thresholds import SAME_SOLUTION, StepControl


class StepLimits(NamedTuple):
    step: float  # the most that a parameter moves at once, as a share of its range
    max_points: int  # in each direction


class Continued(NamedTuple):
    points: list[Point]
    endings: tuple[Ending, Ending]


def continue_both_ways(problem: DefiningSystem, start: Point, stepping: StepLimits) -> Continued:
    ahead, end = continue_one_way(problem, start, stepping)
    if end.kind == "closed":
        return Continued(ahead, (end, end))
    behind, beginning = continue_one_way(problem, _reversed(start), stepping)
    return Continued([*map(_reversed, behind[:0:-1]), *ahead], (beginning, end))


def _reversed(point: Point) -> Point:
    return dataclasses.replace(point, tangent=-point.tangent, orientation=-point.orientation)


def continue_one_way(
    problem: DefiningSystem, start: Point, stepping: StepLimits
) -> tuple[list[Point], Ending]:
    """Take steps of the arclength `ds` along the tangent until the branch ends or is lost."""
    family, points, ds = problem.family, [start], stepping.step * StepControl.first
    while len(points) <= stepping.max_points:
        last = points[-1]
        values, rates = (x[-len(family.free) :] for x in (last.unknowns, last.tangent))
        limits = np.where(rates > 0, family.limits[:, 1], family.limits[:, 0])
        if ((rates != 0) & (np.sign(rates) * (values - limits) >= 0)).any():
            return points, limit(last)
        ds = min(ds, stepping.step / max(np.abs(rates).max(), 1 / StepControl.state_stride))
        try:
            if last.orientation:
                point, ratio = _predict_and_correct(problem, last, ds)
            else:
                point, ratio = _step_off_flip(problem, last, ds, stepping)
        except LostError as failure:
            if (ds := ds / 3) < StepControl.shortest:
                return points, stuck(points, str(failure))
            continue
        if collapses(family, last, point):
            if (ds := ds / 3) < StepControl.beside_a_halving:
                return points, halving(last)
            continue
        bounded = min(max(ratio, StepControl.least_ratio), StepControl.greatest_ratio)
        ds *= StepControl.safety / bounded
        if ratio > 1:
            if ds < StepControl.shortest:
                return points, stuck(points, "the branch has a corner, or its multipliers jump")
            continue
        points.append(point)
        if ending := ending_at(problem, points):
            return points, ending
    cause = f"it has most={stepping.max_points} points; allow more to go on"
    return points, lost(points[-1], cause)


def _predict_and_correct(problem: DefiningSystem, last: Point, ds: float) -> tuple[Point, float]:
    """The next point, and its error ratio: above 1 the step may have missed something."""
    family = problem.family
    sizes = family.sizes(last.unknowns, least=last.sizes)
    units = family.units(sizes)
    direction = last.direction(units)
    guess, normal = _within_limits(last, last.unknowns + ds * direction * units, direction)
    point = corrected(problem, guess, sizes, normal=normal, direction=direction)
    inside, normal = _within_limits(last, point.unknowns, direction)
    if normal is not direction:
        point = corrected(problem, inside, sizes, normal=normal, direction=direction)
    ratios = [
        length(point.tangent - direction) / StepControl.turn,
        length((point.unknowns - guess) / units) / (ds * StepControl.turn),
    ]
    if family.cycles and not problem.kind:
        ratios.append(_multiplier_ratio(last, point))
    reoriented = last.orientation * point.orientation < 0
    if max(ratios) <= 1 and reoriented and not halves(family, last, point):
        _require_crossing(problem, last, point)
    return point, max(ratios)


def _step_off_flip(
    problem: DefiningSystem, birth: Point, ds: float, stepping: StepLimits
) -> tuple[Point, float]:
    """The first step on a doubled branch, which late in a cascade turns too sharply to trace."""
    guess = birth.unknowns + ds * birth.tangent * birth.units
    point = corrected(problem, guess, birth.sizes, normal=birth.tangent)
    [(low, high)], value = problem.family.limits, point.unknowns[-1]
    moved = abs(value - birth.unknowns[-1]) / (high - low) if low <= value <= high else np.inf
    return point, max(moved / stepping.step, 3 * _multiplier_ratio(birth, point))


def _multiplier_ratio(first: Point, second: Point) -> float:
    before, after = first.spectrum, second.spectrum
    moved = max(abs(after.fold - before.fold), abs(after.flip - before.flip))
    return moved / StepControl.multiplier_move


def _require_crossing(problem: DefiningSystem, first: Point, second: Point) -> None:
    """The augmented Jacobian's determinant changed sign: allow a branch point, but not a jump."""
    chord = normalised((second.unknowns - first.unknowns) / first.units)
    while first.distance(second) > SAME_SOLUTION:
        try:
            middle = point_between(problem, first, second, 0.5)
        except LostError:
            if first.distance(second) < StepControl.near_a_crossing:
                return
            raise
        same = middle.orientation == first.orientation
        first, second = (middle, second) if same else (first, middle)
        before, chord = chord, normalised((second.unknowns - first.unknowns) / first.units)
        if length(chord - before) > StepControl.turn:
            raise LostError("it cannot be told from another branch beside it")


def _within_limits(
    last: Point, target: np.ndarray, direction: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The target and the plane to solve on. A step that would pass a limit ends exactly on it."""
    family, count = last.family, len(last.family.free)
    origin, values = last.unknowns[-count:], target[-count:]
    allowed = np.clip(values, *family.limits.T)
    if (allowed == values).all():
        return target, direction
    shares = np.where(allowed == values, np.inf, (allowed - origin) / (values - origin))
    k = int(shares.argmin())
    target = last.unknowns + shares[k] * (target - last.unknowns)
    target[k - count] = allowed[k]
    normal = np.zeros(len(target))
    normal[k - count] = 1
    return target, normal
