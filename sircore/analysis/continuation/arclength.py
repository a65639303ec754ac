"""Pseudo-arclength continuation (Keller, 1977): a tangent predictor with step control."""

import dataclasses
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corners import round_corner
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
    at_birth,
    collapse,
    ending_at,
    limit,
    lost,
    passed_birth,
    stuck,
)
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.phases import motion_of
from sircore.analysis.continuation.segments import is_steep, segments_needed, with_segments
from sircore.analysis.continuation.thresholds import SAME_SOLUTION, Segments, StepControl
from sircore.core.progress import count_point


class StepLimits(NamedTuple):
    step: float  # the most that a parameter moves at once, as a share of its range
    max_points: int  # in each direction


class Continued(NamedTuple):
    points: list[Point]
    endings: tuple[Ending, Ending]


def branch_through(problem: DefiningSystem, start: Point, stepping: StepLimits) -> Continued:
    """The branch through a point, or from its birth at a flip or a Hopf point.

    All its points have the same shooting segments, so it is begun again if an end needs more.
    """
    while True:
        path, family = _continue_both_ways(problem, start, stepping), problem.family
        ends = zip((path.points[0], path.points[-1]), path.endings, strict=True)
        wanted = [_segments_at(end) for end, ending in ends if ending.kind == "lost"]
        if max(wanted, default=0) <= family.segments:
            return path
        problem = dataclasses.replace(problem, family=family.with_segments(max(wanted)))
        try:
            start = with_segments(problem, start)
        except LostError:
            return path


def _segments_at(point: Point) -> int:
    return segments_needed(point.family, point.unknowns, enough=point.family.segments)


def _continue_both_ways(problem: DefiningSystem, start: Point, stepping: StepLimits) -> Continued:
    ahead, end = _continue_one_way(problem, start, stepping)
    if not start.orientation:
        kind = "hopf" if start.family.is_at_rest(start.unknowns) else "halving"
        return Continued(ahead, (at_birth(kind, start), end))
    if end.kind == "closed":
        return Continued(ahead, (end, end))
    behind, beginning = _continue_one_way(problem, _reversed(start), stepping)
    if beginning.kind == "closed":
        return Continued([*map(_reversed, behind[::-1])], (beginning, beginning))
    return Continued([*map(_reversed, behind[:0:-1]), *ahead], (beginning, end))


def _reversed(point: Point) -> Point:
    return dataclasses.replace(point, tangent=-point.tangent, orientation=-point.orientation)


def _continue_one_way(
    problem: DefiningSystem, start: Point, stepping: StepLimits
) -> tuple[list[Point], Ending]:
    """Take steps of the arclength `ds` along the tangent until the branch ends or is lost."""
    family, points, ds = problem.family, [start], stepping.step * StepControl.first
    if family.is_at_rest(start.unknowns):
        ds = stepping.step  # stability grows with the square of the swing, and should show at once
    measured = -Segments.every
    cause: str | None = None  # of the last step's failure
    while len(points) <= stepping.max_points:
        last = points[-1]
        crawls = ds < Segments.short_step and len(points) >= measured + Segments.every
        if family.is_integrated and (crawls or is_steep(family, last.blocks)):
            measured = len(points)
            if _segments_at(last) > family.segments:
                return points, lost(last, "its shooting segments could not be made shorter")
        if cause and ds < StepControl.shortest:
            if stop := _pass_corner(problem, points, cause, stepping):
                return points, stop
            ds, cause = stepping.step * StepControl.first, None
            continue
        values, rates = (family.of_free(x).tolist() for x in (last.unknowns, last.tangent))
        for value, rate, (low, high) in zip(values, rates, family.limits.tolist(), strict=True):
            if (rate > 0 and value >= high) or (rate < 0 and value <= low):
                return points, limit(last)
        ds = min(ds, stepping.step / max(*map(abs, rates), 1 / StepControl.state_stride))
        try:
            if last.orientation:
                point, ratio = _predict_and_correct(problem, last, ds)
            else:
                point, ratio = _step_off_birth(problem, last, ds, stepping)
        except LostError as failure:
            ds, cause = ds / 3, str(failure)
            continue
        if kind := collapse(last, point):
            if (ds := ds / 3) < StepControl.beside_a_halving:
                return points, at_birth(kind, last)
            continue
        bounded = min(max(ratio, StepControl.least_ratio), StepControl.greatest_ratio)
        ds *= StepControl.safety / bounded
        if ratio > 1:
            cause = "the branch turns, or its multipliers move, too abruptly"
            continue
        points.append(point)
        count_point()
        cause = None
        if ending := ending_at(problem, points):
            return points, ending
    cause = f"it has most={stepping.max_points} points; allow more to go on"
    return points, lost(points[-1], cause)


def _pass_corner(
    problem: DefiningSystem, points: list[Point], cause: str, stepping: StepLimits
) -> Ending | None:
    """Add the points round a corner at which no step succeeds, or else say how the branch ends."""
    last, ending = points[-1], stuck(points, cause)
    if ending.kind != "lost" or not (problem.family.has_switches and last.orientation):
        return ending
    try:
        before, corner, after = round_corner(problem, last)
    except LostError as failure:
        return lost(last, str(failure))
    if (_within_limits(last, after.unknowns, after.tangent)[0] != after.unknowns).any():
        return limit(last)
    # The steps that closed in on the corner show nothing that `before` does not.
    while len(points) > 1 and not points[-2].corner and _is_beside(before, points[-1], stepping):
        del points[-1]
    if points[-1].distance(corner) > before.distance(corner):
        points.append(before)
    points += [corner, after]
    return None


def _is_beside(first: Point, second: Point, stepping: StepLimits) -> bool:
    close = first.distance(second) < stepping.step * StepControl.first
    straight = length(second.direction(first.units) - first.tangent) < StepControl.turn
    return close and straight and _multiplier_ratio(first, second) <= 1


def _predict_and_correct(problem: DefiningSystem, last: Point, ds: float) -> tuple[Point, float]:
    """The next point, and its error ratio: above 1 the step may have missed something."""
    family = problem.family
    sizes = family.sizes(last.unknowns, least=last.sizes)
    units = family.units(sizes)
    direction = last.direction(units)
    if family.of_limit_cycles:  # what counts as no shift of phase has changed with the units
        along = normalised(motion_of(family, last.unknowns) / units)
        direction = normalised(direction - (direction * along).sum() * along)
    guess, normal = _within_limits(last, last.unknowns + ds * direction * units, direction)
    point = corrected(problem, guess, sizes, normal=normal, direction=direction)
    inside, normal = _within_limits(last, point.unknowns, direction)
    if normal is not direction:
        point = corrected(problem, inside, sizes, normal=normal, direction=direction)
    ratios = [
        length(point.tangent - direction) / StepControl.turn,
        length((point.unknowns - guess) / units) / (ds * StepControl.turn),
    ]
    if not problem.kind:
        ratios.append(_multiplier_ratio(last, point))
    reoriented = last.orientation * point.orientation < 0
    if max(ratios) <= 1 and reoriented and not passed_birth(last, point):
        _require_crossing(problem, last, point)
    return point, max(ratios)


def _step_off_birth(
    problem: DefiningSystem, birth: Point, ds: float, stepping: StepLimits
) -> tuple[Point, float]:
    """The first step on a newborn branch, which late in a cascade turns too sharply to trace."""
    guess = birth.unknowns + ds * birth.tangent * birth.units
    point = corrected(problem, guess, birth.sizes, normal=birth.tangent)
    [(low, high)], value = problem.family.limits, point.unknowns[-1]
    moved = abs(value - birth.unknowns[-1]) / (high - low) if low <= value <= high else np.inf
    return point, max(moved / stepping.step, 3 * _multiplier_ratio(birth, point))


def _multiplier_ratio(first: Point, second: Point) -> float:
    if not first.family.cycles:
        return 0
    before, after = first.spectrum, second.spectrum
    moved = max(abs(after.fold - before.fold), abs(after.flip - before.flip))
    return moved / StepControl.multiplier_move


def _require_crossing(problem: DefiningSystem, first: Point, second: Point) -> None:
    """The augmented Jacobian's determinant changed sign: allow a branch point, but not a jump."""
    chord = normalised((second.unknowns - first.unknowns) / first.units)
    nearest = StepControl.clear_of_crossing if problem.family.of_limit_cycles else SAME_SOLUTION
    while first.distance(second) > nearest:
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
    ranges = zip(values.tolist(), family.limits.tolist(), strict=True)
    if all(low <= value <= high for value, (low, high) in ranges):
        return target, direction
    allowed = np.clip(values, *family.limits.T)
    shares = np.where(allowed == values, np.inf, (allowed - origin) / (values - origin))
    k = int(shares.argmin())
    target = last.unknowns + shares[k] * (target - last.unknowns)
    target[k - count] = allowed[k]
    normal = np.zeros(len(target))
    normal[k - count] = 1
    return target, normal
