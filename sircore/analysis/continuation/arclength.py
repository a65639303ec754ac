"""Walk along a branch by pseudo-arclength steps (Keller, 1977), until it ends or is lost."""

import dataclasses
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corrector import Point, between, corrected, length, normalised
from sircore.analysis.continuation.defining_system import Problem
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

# In one step: how far the tangent may turn, in radians, and a multiplier move, on a scale that
# has 1 between the multipliers 1 and -1.
_TURN, _MULTIPLIER_MOVE = 0.15, 0.3
# The states may move this many times as far as a parameter.
_STATE_STRIDE = 5
_SHORTEST, _BESIDE_A_HALVING = 1e-11, 1e-5
# Branches that come closer than this are taken to cross. Newton's method may fail that near to a
# crossing, or within the second distance.
_TOUCHING, _NEAR_A_CROSSING = 1e-7, 3e-6


class Pace(NamedTuple):
    step: float  # the most that a parameter moves at once, as a share of its range
    max_points: int  # in each direction


class Path(NamedTuple):
    points: list[Point]
    endings: tuple[Ending, Ending]


def both_ways(problem: Problem, start: Point, pace: Pace) -> Path:
    ahead, end = one_way(problem, start, pace)
    if end.kind == "closed":
        return Path(ahead, (end, end))
    behind, beginning = one_way(problem, _turned(start), pace)
    return Path([*map(_turned, behind[:0:-1]), *ahead], (beginning, end))


def _turned(point: Point) -> Point:
    return dataclasses.replace(point, tangent=-point.tangent, side=-point.side)


def one_way(problem: Problem, start: Point, pace: Pace) -> tuple[list[Point], Ending]:
    family, points, stride = problem.family, [start], pace.step / 16
    while len(points) <= pace.max_points:
        last = points[-1]
        values, rates = (x[-len(family.free) :] for x in (last.unknowns, last.tangent))
        limits = np.where(rates > 0, family.limits[:, 1], family.limits[:, 0])
        if ((rates != 0) & (np.sign(rates) * (values - limits) >= 0)).any():
            return points, limit(last)
        stride = min(stride, pace.step / max(np.abs(rates).max(), 1 / _STATE_STRIDE))
        try:
            if last.side:
                point, strain = _step(problem, last, stride)
            else:
                point, strain = _first_step(problem, last, stride, pace)
        except LostError as failure:
            if (stride := stride / 3) < _SHORTEST:
                return points, stuck(points, str(failure))
            continue
        if collapses(family, last, point):
            if (stride := stride / 3) < _BESIDE_A_HALVING:
                return points, halving(last)
            continue
        stride *= 0.75 / min(max(strain, 0.375), 2.5)
        if strain > 1:
            if stride < _SHORTEST:
                return points, stuck(points, "the branch has a corner, or its multipliers jump")
            continue
        points.append(point)
        if ending := ending_at(problem, points):
            return points, ending
    return points, lost(points[-1], f"it has most={pace.max_points} points; allow more to go on")


def _step(problem: Problem, last: Point, stride: float) -> tuple[Point, float]:
    """The next point, and how much the step asked: above 1 it may have missed something."""
    family = problem.family
    sizes = family.sizes(last.unknowns, least=last.sizes)
    units = family.units(sizes)
    heading = last.heading(units)
    guess, normal = _within_limits(last, last.unknowns + stride * heading * units, heading)
    point = corrected(problem, guess, sizes, normal=normal, heading=heading)
    inside, normal = _within_limits(last, point.unknowns, heading)
    if normal is not heading:
        point = corrected(problem, inside, sizes, normal=normal, heading=heading)
    strains = [
        length(point.tangent - heading) / _TURN,
        length((point.unknowns - guess) / units) / (stride * _TURN),
    ]
    if family.cycles and not problem.kind:
        strains.append(_multiplier_strain(last, point))
    if max(strains) <= 1 and last.side * point.side < 0 and not halves(family, last, point):
        _require_crossing(problem, last, point)
    return point, max(strains)


def _first_step(problem: Problem, birth: Point, stride: float, pace: Pace) -> tuple[Point, float]:
    """Off a flip. Late in a cascade the doubled branch turns too sharply there to be traced."""
    guess = birth.unknowns + stride * birth.tangent * birth.units
    point = corrected(problem, guess, birth.sizes, normal=birth.tangent)
    [(low, high)], value = problem.family.limits, point.unknowns[-1]
    moved = abs(value - birth.unknowns[-1]) / (high - low) if low <= value <= high else np.inf
    return point, max(moved / pace.step, 3 * _multiplier_strain(birth, point))


def _multiplier_strain(first: Point, second: Point) -> float:
    before, after = first.spectrum, second.spectrum
    return max(abs(after.fold - before.fold), abs(after.flip - before.flip)) / _MULTIPLIER_MOVE


def _require_crossing(problem: Problem, first: Point, second: Point) -> None:
    """The side has changed: another branch crosses, or the step has landed on a close neighbour."""
    chord = normalised((second.unknowns - first.unknowns) / first.units)
    while first.distance(second) > _TOUCHING:
        try:
            middle = between(problem, first, second, 0.5)
        except LostError:
            if first.distance(second) < _NEAR_A_CROSSING:
                return
            raise
        first, second = (middle, second) if middle.side == first.side else (first, middle)
        before, chord = chord, normalised((second.unknowns - first.unknowns) / first.units)
        if length(chord - before) > _TURN:
            raise LostError("it cannot be told from another branch beside it")


def _within_limits(
    last: Point, target: np.ndarray, heading: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The target and the plane to solve on. A step that would pass a limit ends exactly on it."""
    family, count = last.family, len(last.family.free)
    origin, values = last.unknowns[-count:], target[-count:]
    allowed = np.clip(values, *family.limits.T)
    if (allowed == values).all():
        return target, heading
    shares = np.where(allowed == values, np.inf, (allowed - origin) / (values - origin))
    k = int(shares.argmin())
    target = last.unknowns + shares[k] * (target - last.unknowns)
    target[k - count] = allowed[k]
    normal = np.zeros(len(target))
    normal[k - count] = 1
    return target, normal
