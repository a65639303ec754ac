"""Find the bifurcations between the points of a branch, and locate each."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corrector import Point, between
from sircore.analysis.continuation.defining_system import Problem
from sircore.analysis.continuation.endings import STILL
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.location import Test, root

# Points closer than this are not parted further.
_FINEST = 1e-7
# A test below this, or for an equilibrium below this share of its rates, may be only rounding.
_NOISE = 1e-11
# A test that keeps this share of its size where its sign changes has jumped over 0.
_JUMP = 1e-2
# A point at which a test has this share of its size at the next ones is on the bifurcation.
_ON_IT, _ON_A_LIMIT = 1e-6, 1e-9
_BESIDE_A_HALVING = 1e-6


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
    # On a fold itself, the turn and the change of stability could fall into different steps.
    on_folds = {
        point
        for before, point, after in _threes(points)
        if abs(_fold(point)) < _ON_IT * min(abs(_fold(before)), abs(_fold(after)))
    }
    points = _refined(problem, [point for point in points if point not in on_folds])
    whole, events = points[:1], []
    for first, second in itertools.pairwise(points):
        found = sorted(_events(problem, first, second), key=lambda x: first.distance(x.point))
        events += found
        whole += [*(event.point for event in found), second]
    if len(points) > 1:
        known = {event.point for event in events}
        events = _at_end(points[0], points[1], known) + events
        events += _at_end(points[-1], points[-2], known)
    return list(dict.fromkeys(whole)), events


def _at_end(end: Point, inner: Point, known: set[Point]) -> list[Event]:
    """A bifurcation exactly on a limit, where rounding decides whether a sign has changed."""
    cycles = end.family.cycles
    kinds = {
        _fold: "fold" if abs(_slope(end)) < _ON_IT else "branch",
        _flip: "flip",
        _pair: "neimark-sacker" if cycles else "hopf",
    }
    if any(end.distance(point) < _FINEST for point in known):
        return []
    return [
        Event(kind, end, cycles)
        for test, kind in kinds.items()
        if abs(test(end)) < _ON_A_LIMIT * abs(test(inner)) and _is_clear(test, (inner,), margin=1e4)
    ]


def without_echoes(events: list[Event], *, from_halving: list[Point]) -> list[Event]:
    """A multiplier is 1 at a halving itself, and just beside it rounding can feign a fold."""
    blurred = set(itertools.takewhile(lambda x: abs(_fold(x)) < _BESIDE_A_HALVING, from_halving))
    return [event for event in events if event.point not in blurred or event.kind == "flip"]


def _threes(points: list[Point]) -> Iterator[tuple[Point, Point, Point]]:
    return zip(points, points[1:], points[2:], strict=False)


def _is_clear(test: Test, points: tuple[Point, ...], margin: float = 1) -> bool:
    """Whether a test rises above its rounding at any of the points."""
    values = points[0].spectrum.values
    scale = 1 if points[0].family.cycles else np.abs([values.real, values.imag]).max()
    return max(abs(test(point)) for point in points) > margin * _NOISE * scale


def _changes(test: Test, first: Point, second: Point) -> bool:
    return (test(first) < 0) != (test(second) < 0)


def _refined(problem: Problem, points: list[Point]) -> list[Point]:
    """With more points wherever one step may hide two bifurcations."""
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
            if (first, second) in doubtful and first.distance(second) > _FINEST:
                with contextlib.suppress(LostError):
                    finer.append(between(problem, first, second, 0.5))
            finer.append(second)
        points = finer


def _is_crowded(first: Point, second: Point) -> bool:
    """Whether several directions turn unstable, other than as one complex pair."""
    fewer, more = sorted(end.spectrum.unstable for end in (first, second))
    if more - fewer != 2:
        return more - fewer > 2
    real = any((end.spectrum.values[fewer:more].imag == 0).any() for end in (first, second))
    return real or any(_changes(test, first, second) for test in (_fold, _flip))


def _dips(test: Test, three: tuple[Point, ...]) -> bool:
    """Whether a test comes so near 0, and turns back, that it may have crossed 0 twice."""
    before, least, after = (abs(test(point)) for point in three)
    if not (least <= min(before, after) and max(before, after) > 2 * least):
        return False
    alike = {(point.spectrum.unstable, point.side, test(point) < 0) for point in three}
    return len(alike) == 1 and _is_clear(test, three, margin=100)


def _events(problem: Problem, first: Point, second: Point) -> list[Event]:
    cycles, events, ends = problem.family.cycles, [], (first, second)

    def locate(kind: str, test: Test) -> None:
        point = root(problem, first, second, test)
        jumps = abs(test(point)) > _JUMP * max(abs(test(end)) for end in ends)
        events.append(
            Event("jump" if jumps and _is_clear(test, (point,), 1e5) else kind, point, cycles)
        )

    # Where the parameter stands still, every point is as good as a fold.
    if max(abs(_slope(end)) for end in ends) > STILL:
        turns, crosses = _changes(_slope, *ends), _changes(_fold, *ends)
        if crosses and _is_clear(_fold, ends):
            locate("fold" if turns else "branch", _fold)
        elif turns and not crosses:
            # The side branch of a pitchfork turns back with no change of stability.
            events.append(Event("branch", root(problem, first, second, _slope), cycles))
    if _changes(_flip, *ends) and _is_clear(_flip, ends):
        locate("flip", _flip)
    fewer, more = sorted(end.spectrum.unstable for end in ends)
    if more - fewer - len(events) >= 2:
        locate("neimark-sacker" if cycles else "hopf", lambda point: point.spectrum.growth[fewer])
        kind, point, _ = events[-1]
        if kind != "jump" and (more - fewer > 2 or point.spectrum.values[fewer].imag == 0):
            events[-1] = Event("degenerate", point, cycles)
    return events
