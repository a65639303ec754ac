"""Detect the bifurcations between the points of a branch by test functions, and locate each."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from sircore.analysis.continuation.corrector import Point, point_between
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.location import TestFunction, zero_of
from sircore.analysis.continuation.spectra import spectrum_of
from sircore.analysis.continuation.thresholds import SAME_SOLUTION, STILL, Detection


class Bifurcation(NamedTuple):
    kind: str
    point: Point
    cycles: int  # of the orbit that it happens to


def _fold(point: Point) -> float:
    return point.spectrum.fold


def _own_fold(point: Point) -> float:
    """The same without absent variables. A branch turns where this or the orientation changes."""
    present = point.family.present
    return spectrum_of(point.family, point.blocks * present * present[:, None]).fold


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
    whole: list[Point] = []
    events: list[Bifurcation] = []
    corners = [k for k, point in enumerate(points) if point.corner]
    for begin, end in itertools.pairwise([-1, *corners, len(points)]):
        smooth, found = _on_smooth_piece(problem, points[begin + 1 : end])
        whole += [*smooth, *points[end : end + 1]]
        events += found
        if 0 < end < len(points) - 1 and _differ(points[end - 1], points[end + 1]):
            events.append(Bifurcation("jump", points[end], problem.family.cycles))
    return whole, events


def _differ(before: Point, after: Point) -> bool:
    """Whether stability changes at a corner. It does wherever the branch turns back."""
    crosses = any(_changes(test, before, after) for test in (_fold, _flip))
    return crosses or before.spectrum.unstable != after.spectrum.unstable


def unstable_counts(points: list[Point]) -> list[int]:
    """The number of directions that grow at each point of a branch.

    Growth within its noise counts as none, except where it passes steadily through 0. Between
    narrow limits that takes many points.
    """
    if not points:
        return []
    growth = np.array([point.spectrum.growth for point in points])
    noise = np.array([point.spectrum.noise for point in points])
    grows, faint = growth > noise, np.abs(growth) <= noise
    for k in np.flatnonzero((faint & (growth > 0)).any(axis=0)):
        for (run,) in scipy.ndimage.find_objects(scipy.ndimage.label(faint[:, k])[0]):
            around = slice(max(run.start - 1, 0), run.stop + 1)
            if _passes_steadily(points[around], growth[around, k], noise[around, k]):
                grows[run, k] = growth[run, k] > 0
    return grows.sum(axis=1).tolist()


def _passes_steadily(points: list[Point], growth: np.ndarray, noise: np.ndarray) -> bool:
    """Whether faint growth joins decay to growth, or lies on a line to either or through 0."""
    ends, clear = growth[[0, -1]], (np.abs(growth) > noise)[[0, -1]]
    crosses = ends[0] * ends[1] < 0
    if crosses and clear.all():
        return bool((np.diff(growth) * (ends[1] - ends[0]) >= 0).all())
    if len(points) < 3 or not (crosses or clear.any()):
        return False
    arclength = np.cumsum([0, *itertools.starmap(Point.distance, itertools.pairwise(points))])
    line = ends[0] + (ends[1] - ends[0]) * arclength / arclength[-1]
    return bool(np.abs(growth - line).max() < Detection.straight * np.ptp(ends))


def _on_smooth_piece(
    problem: DefiningSystem, points: list[Point]
) -> tuple[list[Point], list[Bifurcation]]:
    # On a fold itself, the turn and the change of stability could fall into different steps.
    on_folds = {
        point
        for before, point, after in _threes(points)
        if abs(_fold(point)) < Detection.on_fold * min(abs(_fold(before)), abs(_fold(after)))
    }
    on_folds |= _blurred_at_pitchforks(points) if problem.family.of_limit_cycles else set()
    points = _refined(problem, [point for point in points if point not in on_folds])
    whole, events = points[:1], []
    counts = itertools.pairwise(unstable_counts(points))
    for (first, second), unstable in zip(itertools.pairwise(points), counts, strict=True):
        found = _bifurcations_between(problem, first, second, unstable)
        found.sort(key=lambda event: first.distance(event.point))
        events += found
        whole += [*(event.point for event in found), second]
    if len(points) > 1:
        known = {event.point for event in events}
        events = _at_end(points[0], points[1], known) + events
        events += _at_end(points[-1], points[-2], known)
    return list(dict.fromkeys(whole)), events


def _blurred_at_pitchforks(points: list[Point]) -> set[Point]:
    """Where a side branch turns, a multiplier only touches 1, but the step's error may pass it."""
    runs = [[*run] for _, run in itertools.groupby(points, key=lambda point: _fold(point) < 0)]
    return {
        point
        for (*_, before), run, (after, *_) in zip(runs, runs[1:], runs[2:], strict=False)
        if before.orientation != after.orientation and _changes(_slope, before, after)
        if max(abs(_fold(point)) for point in run) < Detection.blur
        for point in run
    }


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


def without_echoes(events: list[Bifurcation], *, from_birth: list[Point]) -> list[Bifurcation]:
    """Drop the folds that rounding feigns beside a birth, where a multiplier is 1."""
    blurred = set(itertools.takewhile(lambda x: abs(_fold(x)) < Detection.echo, from_birth))
    return [event for event in events if event.point not in blurred or event.kind == "flip"]


def _threes(points: list[Point]) -> Iterator[tuple[Point, Point, Point]]:
    return zip(points, points[1:], points[2:], strict=False)


def _is_clear(test: TestFunction, points: tuple[Point, ...], margin: float = 1) -> bool:
    """Whether a test rises above its rounding at any of the points."""
    return max(abs(test(point)) for point in points) > margin * _noise(points[0])


def _noise(point: Point) -> float:
    values = point.spectrum.values
    return Detection.noise * (
        1 if point.family.cycles else np.abs([values.real, values.imag]).max()
    )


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
    problem: DefiningSystem, first: Point, second: Point, unstable: tuple[int, int]
) -> list[Bifurcation]:
    cycles, events, ends = problem.family.cycles, [], (first, second)

    def locate(kind: str, test: TestFunction) -> None:
        point, gap = zero_of(problem, first, second, test)
        jumps = gap > Detection.clear_jump * _noise(point)
        events.append(Bifurcation("jump" if jumps else kind, point, cycles))

    # Where the parameter stands still, every point is as good as a fold.
    moves = max(abs(_slope(end)) for end in ends) > STILL
    turns, crosses = _changes(_slope, *ends), _changes(_fold, *ends)
    if problem.family.of_limit_cycles:
        # In a canard explosion, or near a homoclinic orbit, the step's error decides the slope.
        moves |= max(abs(_fold(end)) for end in ends) > Detection.echo
        turns = _changes(_own_fold, *ends) == (first.orientation == second.orientation)
    if moves:
        if crosses and _is_clear(_fold, ends):
            locate("fold" if turns else "branch", _fold)
        elif turns and not crosses:
            # The side branch of a pitchfork turns back with no change of stability.
            point, _ = zero_of(problem, first, second, _slope)
            events.append(Bifurcation("branch", point, cycles))
    if _changes(_flip, *ends) and _is_clear(_flip, ends):
        locate("flip", _flip)
    fewer, more = sorted(unstable)
    if more - fewer - len(events) >= 2:
        locate("neimark-sacker" if cycles else "hopf", lambda point: point.spectrum.growth[fewer])
        kind, point, _ = events[-1]
        if kind != "jump" and (more - fewer > 2 or point.spectrum.values[fewer].imag == 0):
            events[-1] = Bifurcation("degenerate", point, cycles)
    return events
