"""Sort the settled orbits of one set of parameters into attractors."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.attractors.grouping.clustering import Trace, clouds, curves
from sircore.analysis.attractors.grouping.features import Features
from sircore.analysis.attractors.limit_sets.criteria import TOLERANCES_TO_LIMIT
from sircore.systems.angles import AngleRanges, distance


class Attractor(NamedTuple):
    period: float
    return_time: float
    members: np.ndarray  # `point` is from the first of these
    point: np.ndarray
    place: np.ndarray  # orders the attractors of one period
    slack: np.ndarray  # how well `place` is known
    period_error: float = 0  # as a share of the period; 0 unless it is a limit cycle
    on_surface: bool = False  # whether `period` counts crossings


def attractors_of(
    features: Features, settled: np.ndarray, trace: Trace, tolerance: float
) -> list[Attractor]:
    """The attractors of the orbits at the positions `settled`."""
    # Orbits are taken in an order of their own, so that the order of the starts cannot matter.
    first, last = (features.tail[settled, :, k].T for k in (0, -1))
    keys = (*first, *last, features.period[settled])
    free = settled[np.lexsort(keys)]
    found = list(_cycles(features, free))
    free = _without(free, [cycle.members for cycle in found])

    radius = TOLERANCES_TO_LIMIT * tolerance
    groups = curves(features, free, trace, radius)
    groups += clouds(features, _without(free, groups), radius)
    return found + [_cloud(features, members, radius) for members in groups]


def in_order(found: list[Attractor], turns: np.ndarray) -> list[Attractor]:
    """Cycles of points, limit cycles and cycles of crossings, each by period, and then the rest.

    Ties go by place.
    """

    def compare(a: Attractor, b: Attractor) -> int:
        first, second = ((x.period == 0, x.on_surface, x.period_error > 0) for x in (a, b))
        if first != second:
            return -1 if first < second else 1
        if abs(a.period - b.period) > max(a.period_error, b.period_error) * a.period:
            return -1 if a.period < b.period else 1
        return _compare(a.place, b.place, np.maximum(a.slack, b.slack), turns)

    return sorted(found, key=functools.cmp_to_key(compare))


def _without(orbits: np.ndarray, groups: list[np.ndarray]) -> np.ndarray:
    return orbits[~np.isin(orbits, np.concatenate([orbits[:0], *groups]))]


def _compare(a: np.ndarray, b: np.ndarray, slack: np.ndarray, turns: np.ndarray) -> int:
    """Order two points by the first variable in which they differ by more than noise.

    Angles come last, since their order depends on where the circle is cut.
    """
    order = np.argsort(turns > 0, kind="stable")
    differs = (distance(a, b, turns) > slack)[order]
    return int(np.sign(a - b)[order[np.argmax(differs)]])


def _cycles(features: Features, free: np.ndarray) -> Iterator[Attractor]:
    last = features.compared(features.tail[..., -1:])[..., 0]
    while (repeating := free[(features.period[free] > 0) & (features.on_curve[free] == 0)]).size:
        shortest = repeating[features.period[repeating] == features.period[repeating[0]]]
        period, turns = features.period[shortest[0]], features.turns[shortest[0]]
        length = 1 if features.limit_cycle[shortest[0]] else int(period)
        # The orbit that repeats best is the nearest to the cycle.
        before = features.compared(features.tail[shortest, :, -1 - length :])[..., 0]
        drift = distance(before, last[shortest], turns) / features.slack[shortest].max(axis=0)
        best = shortest[drift.max(axis=1).argmin()]
        slack = features.slack[best]
        # An angle that cannot be told from a whole turn becomes 0.
        angles, error = AngleRanges(0 * turns, turns), slack / TOLERANCES_TO_LIMIT / turns
        cycle = angles.wrapped(features.tail[best, :, -length:].T, error=error)
        points, reach = features.compared(cycle.T).T, np.maximum(slack, features.slack[free])
        joins = free == best
        for point in points:
            joins |= (distance(last[free], point, turns) <= reach).all(axis=1)
        first = 0
        for k, point in enumerate(points):
            first = k if _compare(point, points[first], slack, turns) < 0 else first
        members = np.append(best, free[joins & (free != best)])
        # The period of a limit cycle is known about as well as its points.
        share = features.limit_cycle[best] * (slack / features.unit[best]).min()
        time = features.return_time[best]
        yield Attractor(period, time, members, cycle[first], points[first], slack, share)
        free = free[~joins]


def _cloud(features: Features, members: np.ndarray, radius: float) -> Attractor:
    seed = members[0]
    turns, unit = features.turns[seed], features.unit[seed]
    samples = np.concatenate(features.compared(features.tail[members]), axis=-1)
    centre = samples.mean(axis=-1)
    for k in np.flatnonzero(turns):
        radians = math.tau * samples[k] / turns[k]
        mean = portable.cos(radians).mean() + 1j * portable.sin(radians).mean()
        centre[k] = portable.angle(mean) / math.tau % 1 * turns[k]
    spread = np.sqrt(np.square(distance(samples, centre[:, None], turns[:, None])).mean(axis=-1))
    point = AngleRanges(0 * turns, turns).wrapped(features.tail[seed, :, -1])
    period = features.period[members].min()
    return Attractor(period, math.nan, members, point, centre, spread / 2 + radius * unit)
