"""Detect the bifurcations between the points of a branch by test functions, and locate each."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corrector import Point, point_between
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.location import TestFunction, zero_of
from sircore.analysis.continuation.thresholds import SAME_SOLUTION, STILL, Detection


class Bifurcation(NamedTuple):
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


def with_bifurcations(
    problem: DefiningSystem, points: list[Point]
) -> tuple[list[Point], list[Bifurcation]]:
    """The points, with each bifurcation among them, and the bifurcations in order."""
    # On a fold itself, the turn and the change of stability could fall into different steps.
    on_folds = {
        point
        for before, point, after in _threes(points)
        if abs(_fold(point)) < Detection.on_fold * min(abs(_fold(before)), abs(_fold(after)))
    }
    points = _refined(problem, [point for point in points if point not in on_folds])
    whole, events = points[:1], []
    for first, second in itertools.pairwise(points):
        found = _bifurcations_between(problem, first, second)
        found.sort(key=lambda event: first.distance(event.point))
        events += found
        whole += [*(event.point for event in found), second]
    if len(points) > 1:
        known = {event.point for event in events}
        events = _at_end(points[0], points[1], known) + events
        events += _at_end(points[-1], points[-2], known)
    return list(dict.fromkeys(whole)), events


def _at_end(end: Point, inner: Point, known: set[Point]) -> list[Bifurcation]:
    """A bifurcation exactly on a limit, where rounding decides whether a sign has changed."""
    cycles = end.family.cycles
    kinds = {
        _fold: "fold" if abs(_slope(end)) < Detection.on_fold else "branch",
        _flip: "flip",
        _pair: "neimark-sacker" if cycles else "hopf",
    }
    if any(end.distance(point) < SAME_SOLUTION for point in known):
        return []
    return [
        Bifurcation(kind, end, cycles)
        for test, kind in kinds.items()
        if abs(test(end)) < Detection.on_limit * abs(test(inner))
        and _is_clear(test, (inner,), margin=Detection.clear_on_limit)
    ]


def without_echoes(events: list[Bifurcation], *, from_halving: list[Point]) -> list[Bifurcation]:
    """Drop the folds that rounding feigns beside a halving, where a multiplier is 1."""
    blurred = set(itertools.takewhile(lambda x: abs(_fold(x)) < Detection.echo, from_halving))
    return [event for event in events if event.point not in blurred or event.kind == "flip"]


def _threes(points: list[Point]) -> Iterator[tuple[Point, Point, Point]]:
    return zip(points, points[1:], points[2:], strict=False)


def _is_clear(test: TestFunction, points: tuple[Point, ...], margin: float = 1) -> bool:
    """Whether a test rises above its rounding at any of the points."""
    values = points[0].spectrum.values
    scale = 1 if points[0].family.cycles else np.abs([values.real, values.imag]).max()
    return max(abs(test(point)) for point in points) > margin * Detection.noise * scale


def _changes(test: TestFunction, first: Point, second: Point) -> bool:
    return (test(first) < 0) != (test(second) < 0)


def _refined(problem: DefiningSystem, points: list[Point]) -> list[Point]:
    """The points, with more wherever one step may hide two bifurcations."""
    tried: set[tuple[Point, Point]] = set()
    while True:
        doubtful = {step for step in itertools.pairwise(points) if _is_crowded(*step)}
        for three in _threes(points):
            if any(_dips(test, three) for test in (_fold, _flip, _pair)):
                doubtful |= {three[:2], three[1:]}
        if not (doubtful := doubtful - tried):
            return points
        tried, finer = tried | doubtful, points[:1]
        for first, second in itertools.pairwise(points):
            if (first, second) in doubtful and first.distance(second) > SAME_SOLUTION:
                with contextlib.suppress(LostError):
                    finer.append(point_between(problem, first, second, 0.5))
            finer.append(second)
        points = finer


def _is_crowded(first: Point, second: Point) -> bool:
    """Whether several directions turn unstable, other than as one complex pair."""
    fewer, more = sorted(end.spectrum.unstable for end in (first, second))
    if more - fewer != 2:
        return more - fewer > 2
    real = any((end.spectrum.values[fewer:more].imag == 0).any() for end in (first, second))
    return real or any(_changes(test, first, second) for test in (_fold, _flip))


def _dips(test: TestFunction, three: tuple[Point, ...]) -> bool:
    """Whether a test comes so near 0, and turns back, that it may have crossed 0 twice."""
    before, least, after = (abs(test(point)) for point in three)
    if not (least <= min(before, after) and max(before, after) > 2 * least):
        return False
    alike = {(point.spectrum.unstable, point.orientation, test(point) < 0) for point in three}
    return len(alike) == 1 and _is_clear(test, three, margin=Detection.clear_dip)


def _bifurcations_between(
    problem: DefiningSystem, first: Point, second: Point
) -> list[Bifurcation]:
    cycles, events, ends = problem.family.cycles, [], (first, second)

    def locate(kind: str, test: TestFunction) -> None:
        point = zero_of(problem, first, second, test)
        jumps = abs(test(point)) > Detection.jump * max(abs(test(end)) for end in ends)
        jumps = jumps and _is_clear(test, (point,), margin=Detection.clear_jump)
        events.append(Bifurcation("jump" if jumps else kind, point, cycles))

    # Where the parameter stands still, every point is as good as a fold.
    if max(abs(_slope(end)) for end in ends) > STILL:
        turns, crosses = _changes(_slope, *ends), _changes(_fold, *ends)
        if crosses and _is_clear(_fold, ends):
            locate("fold" if turns else "branch", _fold)
        elif turns and not crosses:
            # The side branch of a pitchfork turns back with no change of stability.
            events.append(Bifurcation("branch", zero_of(problem, first, second, _slope), cycles))
    if _changes(_flip, *ends) and _is_clear(_flip, ends):
        locate("flip", _flip)
    fewer, more = sorted(end.spectrum.unstable for end in ends)
    if more - fewer - len(events) >= 2:
        locate("neimark-sacker" if cycles else "hopf", lambda point: point.spectrum.growth[fewer])
        kind, point, _ = events[-1]
        if kind != "jump" and (more - fewer > 2 or point.spectrum.values[fewer].imag == 0):
            events[-1] = Bifurcation("degenerate", point, cycles)
    return events
