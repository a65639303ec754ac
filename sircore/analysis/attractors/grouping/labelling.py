"""Sort the settled orbits of one set of parameters into attractors."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.attractors.grouping.clustering import Trace, clouds, curves
from sircore.analysis.attractors.grouping.features import Ends
from sircore.analysis.attractors.limit_sets.classifier import SAME_POINT
from sircore.analysis.attractors.limit_sets.samples import distance


class Attractor(NamedTuple):
    period: int
    members: np.ndarray
    point: np.ndarray
    place: np.ndarray  # orders the attractors of one period
    slack: np.ndarray  # how well `place` is known


def attractors(ends: Ends, settled: np.ndarray, trace: Trace, tolerance: float) -> list[Attractor]:
    """Of the orbits at the positions `settled`, in the order of their labels."""
    # Orbits are taken in an order of their own, so that the order of the starts cannot matter.
    keys = (*ends.tail[settled, :, 0].T, *ends.tail[settled, :, -1].T, ends.period[settled])
    free = settled[np.lexsort(keys)]
    found = list(_cycles(ends, free))
    free = _without(free, [cycle.members for cycle in found])

    radius = SAME_POINT * tolerance
    groups = curves(ends, free, trace, radius)
    groups += clouds(ends, _without(free, groups), radius)
    found += [_cloud(ends, members, radius) for members in groups]

    def compare(a: Attractor, b: Attractor) -> int:
        if a.period != b.period:
            return -1 if (a.period or math.inf) < (b.period or math.inf) else 1
        return _compare(a.place, b.place, np.maximum(a.slack, b.slack), ends.turns[a.members[0]])

    return sorted(found, key=functools.cmp_to_key(compare))


def _without(orbits: np.ndarray, groups: list[np.ndarray]) -> np.ndarray:
    return orbits[~np.isin(orbits, np.concatenate([orbits[:0], *groups]))]


def _compare(a: np.ndarray, b: np.ndarray, slack: np.ndarray, turns: np.ndarray) -> int:
    """By the first variable in which two points differ by more than noise.

    Angles come last, since their order depends on where the circle is cut.
    """
    order = np.argsort(turns > 0, kind="stable")
    differs = (distance(a, b, turns) > slack)[order]
    return int(np.sign(a - b)[order[np.argmax(differs)]])


def _within_a_turn(state: np.ndarray, turns: np.ndarray, slack: np.ndarray) -> np.ndarray:
    """An angle that cannot be told from a whole turn becomes 0."""
    angle = state % np.where(turns > 0, turns, 1)
    return np.where(turns > 0, np.where(turns - angle <= slack, 0, angle), state)


def _cycles(ends: Ends, free: np.ndarray) -> Iterator[Attractor]:
    last = ends.compared(ends.tail[..., -1:])[..., 0]
    while (repeating := free[(ends.period[free] > 0) & (ends.on_curve[free] == 0)]).size:
        shortest = repeating[ends.period[repeating] == ends.period[repeating[0]]]
        length, turns = int(ends.period[shortest[0]]), ends.turns[shortest[0]]
        # The orbit that repeats best is the nearest to the cycle.
        before = ends.compared(ends.tail[shortest, :, -1 - length :])[..., 0]
        drift = distance(before, last[shortest], turns) / ends.slack[shortest].max(axis=0)
        best = shortest[drift.max(axis=1).argmin()]
        slack = ends.slack[best]
        cycle = _within_a_turn(ends.tail[best, :, -length:].T, turns, slack / SAME_POINT)
        points, reach = ends.compared(cycle.T).T, np.maximum(slack, ends.slack[free])
        joins = free == best
        for point in points:
            joins |= (distance(last[free], point, turns) <= reach).all(axis=1)
        first = 0
        for k, point in enumerate(points):
            first = k if _compare(point, points[first], slack, turns) < 0 else first
        yield Attractor(length, free[joins], cycle[first], points[first], slack)
        free = free[~joins]


def _cloud(ends: Ends, members: np.ndarray, radius: float) -> Attractor:
    seed = members[0]
    turns, unit = ends.turns[seed], ends.unit[seed]
    samples = np.concatenate(ends.compared(ends.tail[members]), axis=-1)
    centre = samples.mean(axis=-1)
    for k in np.flatnonzero(turns):
        radians = math.tau * samples[k] / turns[k]
        mean = portable.cos(radians).mean() + 1j * portable.sin(radians).mean()
        centre[k] = portable.angle(mean) / math.tau % 1 * turns[k]
    spread = np.sqrt(np.square(distance(samples, centre[:, None], turns[:, None])).mean(axis=-1))
    point = _within_a_turn(ends.tail[seed, :, -1], turns, np.zeros_like(turns))
    return Attractor(
        int(ends.period[members].min()), members, point, centre, spread / 2 + radius * unit
    )
