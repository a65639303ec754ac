"""Find the bifurcations between the points of a branch, and locate each."""

import contextlib
import itertools
from typing import NamedTuple

import numpy as np

from sircore.analysis.branches.endings import STILL
from sircore.analysis.branches.family import LostError
from sircore.analysis.branches.points import Point, between
from sircore.analysis.branches.problem import Problem
from sircore.analysis.branches.roots import Test, root

# Points closer than this are not parted further.
_FINEST = 1e-7
# A test that is below this share of its largest value on the branch may be only rounding.
_NOISE = 1e-9
# One that is still above this share where its sign changes has jumped over 0.
_JUMP = 1e-4


class Event(NamedTuple):
    kind: str
    point: Point
    cycles: int  # of the orbit that it happens to


def _fold(point: Point) -> float:
    return point.spectrum.fold


def _flip(point: Point) -> float:
    return point.spectrum.flip


def _pair(point: Point) -> float:
    return point.spectrum.pair


def _slope(point: Point) -> float:
    return point.tangent[-1]


def with_events(problem: Problem, points: list[Point]) -> tuple[list[Point], list[Event]]:
    """The points, with each bifurcation among them, and the bifurcations in order."""
    if len(points) < 2:
        return points, []
    scales = {test: _scale(test, points) for test in (_fold, _flip, _pair)}
    # On a fold itself, the turn and the change of stability could fall into different steps.
    inner = [point for point in points[1:-1] if abs(_fold(point)) > _NOISE * scales[_fold]]
    if len(points) - len(inner) < 6:
        points = [points[0], *inner, points[-1]]
    points = _refined(problem, points, scales)
    whole, events = points[:1], []
    for first, second in itertools.pairwise(points):
        found = sorted(
            _events(problem, first, second, scales), key=lambda event: first.distance(event.point)
        )
        events += found
        whole += [*(event.point for event in found), second]
    return list(dict.fromkeys(whole)), events


def _scale(test: Test, points: list[Point]) -> float:
    if points[0].family.cycles:
        return 1.0
    if test is _pair:
        return max(np.abs(point.spectrum.values.imag).max() for point in points)
    return max(abs(test(point)) for point in points)


def _changes(test: Test, first: Point, second: Point, noise: float) -> bool:
    before, after = test(first), test(second)
    return (before < 0) != (after < 0) and max(abs(before), abs(after)) > noise


def _refined(problem: Problem, points: list[Point], scales: dict[Test, float]) -> list[Point]:
    """With more points wherever one step may hide two bifurcations."""
    tried: set[tuple[Point, Point]] = set()
    while True:
        doubtful = {step for step in itertools.pairwise(points) if _is_crowded(*step)}
        for three in zip(points, points[1:], points[2:], strict=False):
            if any(_dips(test, three, 100 * _NOISE * scale) for test, scale in scales.items()):
                doubtful |= {three[:2], three[1:]}
        if not (doubtful := doubtful - tried):
            return points
        tried, finer = tried | doubtful, points[:1]
        for first, second in itertools.pairwise(points):
            if (first, second) in doubtful and first.distance(second) > _FINEST:
                with contextlib.suppress(LostError):
                    finer.append(between(problem, first, second, 0.5))
            finer.append(second)
        points = finer


def _is_crowded(first: Point, second: Point) -> bool:
    crossings = sum(_changes(test, first, second, noise=0) for test in (_fold, _flip))
    moved = abs(second.spectrum.unstable - first.spectrum.unstable)
    return moved > 2 or (moved == 2 and crossings == 1)


def _dips(test: Test, three: tuple[Point, ...], noise: float) -> bool:
    """Whether a test comes so near 0, and turns back, that it may have crossed 0 twice."""
    values = np.array([test(point) for point in three])
    before, least, after = np.abs(values)
    unchanged = len({(point.spectrum.unstable, point.side) for point in three}) == 1
    one_side = unchanged and len(set(np.sign(values))) == 1
    return one_side and least <= min(before, after) and max(before, after) > max(2 * least, noise)


def _events(
    problem: Problem, first: Point, second: Point, scales: dict[Test, float]
) -> list[Event]:
    cycles, events = problem.family.cycles, []

    def locate(kind: str, test: Test, scale: float) -> None:
        point = root(problem, first, second, test)
        events.append(Event("jump" if abs(test(point)) > _JUMP * scale else kind, point, cycles))

    turns = _changes(_slope, first, second, noise=STILL)
    if _changes(_fold, first, second, _NOISE * scales[_fold]):
        locate("fold" if _changes(_slope, first, second, 0) else "branch", _fold, scales[_fold])
    elif turns and not _changes(_fold, first, second, noise=0):
        # The side branch of a pitchfork turns back with no change of stability.
        events.append(Event("branch", root(problem, first, second, _slope), cycles))
    if _changes(_flip, first, second, _NOISE):
        locate("flip", _flip, scale=1)
    fewer, more = sorted(point.spectrum.unstable for point in (first, second))
    if more - fewer - len(events) >= 2:
        scale = 1 if cycles else max(np.abs(p.spectrum.values[fewer]) for p in (first, second))
        locate("neimark-sacker" if cycles else "hopf", lambda p: p.spectrum.growth[fewer], scale)
        kind, point, _ = events[-1]
        if kind != "jump" and (more - fewer > 2 or point.spectrum.values[fewer].imag == 0):
            events[-1] = Event("degenerate", point, cycles)
    return events
