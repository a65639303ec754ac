"""Locate the zero of a test between two points of a branch."""

import contextlib
import dataclasses
from collections.abc import Callable

from scipy.optimize import brentq

from sircore.analysis.continuation.corrector import Point, between
from sircore.analysis.continuation.defining_system import Problem
from sircore.analysis.continuation.family import LostError

Test = Callable[[Point], float]

# Nearer than this to a crossing, Newton's method may fail or land on the other branch.
_CLEARANCE = 1e-6


def root(problem: Problem, first: Point, second: Point, test: Test) -> Point:
    """The point at which a test is nearest to 0."""
    seen = {0.0: first, 1.0: second}

    def value(share: float) -> float:
        if share not in seen:
            seen[share] = between(problem, first, second, share, polish=True)
        return test(seen[share])

    if value(0.0) * value(1.0) >= 0:
        return min(first, second, key=lambda point: abs(test(point)))
    if first.side == second.side:
        with contextlib.suppress(LostError):
            brentq(value, 0.0, 1.0, xtol=1e-12, disp=False)
            return min(seen.values(), key=lambda point: abs(test(point)))
    return _at_crossing(problem, first, second, test)


def _at_crossing(problem: Problem, first: Point, second: Point, test: Test) -> Point:
    """Close in from both sides while keeping clear, and interpolate over the last gap."""
    while True:
        share = test(first) / (test(first) - test(second))
        if first.distance(second) < 10 * _CLEARANCE:
            break
        nearby = [x for x in (share - 0.1, share + 0.1) if 0.01 < x < 0.99]
        try:
            points = [first, *(between(problem, first, second, x, polish=True) for x in nearby)]
        except LostError:
            break
        points.append(second)
        beyond = next(k for k, point in enumerate(points) if test(point) * test(first) <= 0)
        first, second = points[beyond - 1 : beyond + 1]
    parts = {
        name: getattr(first, name) + share * (getattr(second, name) - getattr(first, name))
        for name in ("unknowns", "tangent", "blocks")
    }
    return dataclasses.replace(first, side=0, **parts)
