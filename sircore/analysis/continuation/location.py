"""Locate the zero of a test function between two points of a branch."""

import contextlib
import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import scipy

from sircore.analysis.continuation.corrector import Point, point_between
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.thresholds import Detection, StepControl
from sircore.core.precision import ACCUMULATED_ROUNDING

TestFunction = Callable[[Point], float]


class Zero(NamedTuple):
    point: Point
    gap: float  # by which the test jumps there


def zero_of(problem: DefiningSystem, first: Point, second: Point, test: TestFunction) -> Zero:
    """The point at which a test changes its sign."""
    seen = {0.0: first, 1.0: second}

    def value(share: float) -> float:
        if share not in seen:
            seen[share] = point_between(problem, first, second, share, polish=True)
        return test(seen[share])

    if not value(0.0) * value(1.0) < 0:
        return Zero(min(first, second, key=lambda point: abs(test(point))), 0)
    crossing = first.orientation != second.orientation
    if not crossing or problem.family.has_switches:
        with contextlib.suppress(LostError):
            root = scipy.optimize.brentq(value, 0.0, 1.0, xtol=ACCUMULATED_ROUNDING, disp=False)
            beyond = (share for share in seen if value(share) * value(root) <= 0)
            gap = abs(value(root) - value(min(beyond, key=lambda share: abs(share - root))))
            if gap > Detection.jump * max(abs(test(first)), abs(test(second))):
                return Zero(seen[root], gap)
            if not crossing:
                return Zero(min(seen.values(), key=lambda point: abs(test(point))), 0)
    return Zero(_at_crossing(problem, first, second, test), 0)


def _at_crossing(problem: DefiningSystem, first: Point, second: Point, test: TestFunction) -> Point:
    """Bracket a branch point while keeping clear of it, and interpolate over the last gap."""
    nearest = 10 * Detection.clearance
    nearest = StepControl.clear_of_crossing if problem.family.of_limit_cycles else nearest
    while True:
        share = test(first) / (test(first) - test(second))
        if first.distance(second) < nearest:
            break
        nearby = [x for x in (share - 0.1, share + 0.1) if 0.01 < x < 0.99]
        try:
            points = [
                first,
                *(point_between(problem, first, second, x, polish=True) for x in nearby),
            ]
        except LostError:
            break
        points.append(second)
        beyond = next(k for k, point in enumerate(points) if test(point) * test(first) <= 0)
        first, second = points[beyond - 1 : beyond + 1]
    parts = {
        name: getattr(first, name) + share * (getattr(second, name) - getattr(first, name))
        for name in ("unknowns", "tangent", "blocks")
    }
    return dataclasses.replace(first, orientation=0, **parts)
