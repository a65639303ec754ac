"""Locate the zero of a test function between two points of a branch."""

import contextlib
import dataclasses
from collections.abc import Callable

from scipy.optimize import brentq

from sircore.analysis.continuation.corrector import Point, point_between
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.thresholds import Detection
from sircore.core.precision import ACCUMULATED_ROUNDING

TestFunction = Callable[[Point], float]


def zero_of(problem: DefiningSystem, first: Point, second: Point, test: TestFunction) -> Point:
    """The point at which a test is nearest to 0."""
    seen = {0.0: first, 1.0: second}

    def value(share: float) -> float:
        if share not in seen:
            seen[share] = point_between(problem, first, second, share, polish=True)
        return test(seen[share])

    if value(0.0) * value(1.0) >= 0:
        return min(first, second, key=lambda point: abs(test(point)))
    if first.orientation == second.orientation:
        with contextlib.suppress(LostError):
            brentq(value, 0.0, 1.0, xtol=ACCUMULATED_ROUNDING, disp=False)
            return min(seen.values(), key=lambda point: abs(test(point)))
    return _at_crossing(problem, first, second, test)


def _at_crossing(problem: DefiningSystem, first: Point, second: Point, test: TestFunction) -> Point:
    """Bracket a branch point while keeping clear of it, and interpolate over the last gap."""
    while True:
        share = test(first) / (test(first) - test(second))
        if first.distance(second) < 10 * Detection.clearance:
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
