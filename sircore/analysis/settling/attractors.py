"""Sort the settled orbits of one set of parameters into attractors."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sircore import portable
from sircore.analysis.settling.drift import coordinates, nearest, scattered
from sircore.analysis.settling.scales import distance, logarithm
from sircore.analysis.settling.verdicts import SAME_POINT, Verdicts
from sircore.compiler.health import Status

_SAME_CLOUD = 3
_PROBES = 16
# Scattered samples of a curve lie unevenly, so their median gap understates the wide ones.
_UNEVEN = 1.5


class Attractor(NamedTuple):
    period: int
    members: np.ndarray
    point: np.ndarray
    place: np.ndarray  # orders the attractors of one period
    slack: np.ndarray  # how well `place` is known


class Ends(NamedTuple):
    """Where orbits end, with one orbit in each row."""

    tail: np.ndarray  # (orbit, variable, sample)
    unit: np.ndarray  # (orbit, variable)
    slack: np.ndarray  # (orbit, variable): how far from its cycle the orbit may be
    turns: np.ndarray  # (orbit, variable)
    period: np.ndarray
    on_curve: np.ndarray
    spacing: np.ndarray  # the median distance between neighbouring samples; 0 for a cycle of points
    logged: np.ndarray  # (variable,)

    @classmethod
    def of(cls, found: Verdicts, turns: np.ndarray, logged: np.ndarray, tolerance: float) -> "Ends":
        tail, unit = found.tail, found.allowed / tolerance
        slack = SAME_POINT * found.allowed + found.remaining
        if found.dying.any():
            left = np.where(found.dying & ~logged, np.abs(tail[..., -1]), 0)
            tail = np.where(found.dying[..., None], 0, tail)
            slack, unit = slack + left, unit + left / tolerance
        spacing = np.zeros(len(tail))
        ends = cls(tail, unit, slack, turns, found.period, found.on_curve, spacing, logged)
        clouds = np.flatnonzero((found.status == Status.OK) & ((found.period == 0) | found.on_curve))
        if clouds.size:
            points = coordinates(ends.compared(tail[clouds]), unit[clouds], turns[clouds])
            probes = points[..., scattered(2 * _PROBES, tail.shape[-1])]
            gaps = nearest(points, probes, beyond=tolerance * min(SAME_POINT, 1e-5 / tolerance))
            gaps = np.where(np.isfinite(gaps), gaps, tolerance)
            spacing[clouds] = gaps * np.where(found.on_curve[clouds], _UNEVEN, 1)
        return ends

    def compared(self, samples: np.ndarray) -> np.ndarray:
        """Samples (..., variable, sample), with logarithms where they were asked for."""
        if self.logged.any():
            samples = samples.copy()
            samples[..., self.logged, :] = logarithm(samples[..., self.logged, :])
        return samples

    def points(self, orbits: np.ndarray, unit: np.ndarray, few: bool = False) -> np.ndarray:
        """(orbit, sample, coordinate), of all samples or of a few probes."""
        tails = self.tail[orbits]
        tails = tails[..., scattered(_PROBES, tails.shape[-1])] if few else tails
        return coordinates(self.compared(tails), unit, self.turns[orbits[0]]).swapaxes(1, 2)


def attractors(ends: Ends, settled: np.ndarray, tolerance: float) -> list[Attractor]:
    """Of the orbits at the positions `settled`, in the order of their labels."""
    # Orbits are taken in an order of their own, so that the order of the starts cannot matter.
    keys = (*ends.tail[settled, :, 0].T, *ends.tail[settled, :, -1].T, ends.period[settled])
    free = settled[np.lexsort(keys)]
    found = list(_cycles(ends, free))
    free = free[~np.isin(free, np.concatenate([free[:0], *(x.members for x in found)]))]

    radius, on_curve = SAME_POINT * tolerance, ends.on_curve[free] == 1
    groups = list(_clouds(ends, free[~on_curve], radius))
    others = len(groups)
    for curve in _clouds(ends, free[on_curve], radius):
        # Thin chaos may pass for a curve in some of its orbits.
        same = (k for k in range(others) if _coincide(ends, curve, groups[k], radius))
        if (k := next(same, None)) is None:
            groups.append(curve)
        else:
            groups[k] = np.concatenate([groups[k], curve])
    found += [_cloud(ends, members, radius) for members in groups]

    def compare(a: Attractor, b: Attractor) -> int:
        if a.period != b.period:
            return -1 if (a.period or math.inf) < (b.period or math.inf) else 1
        return _compare(a.place, b.place, np.maximum(a.slack, b.slack), ends.turns[a.members[0]])

    return sorted(found, key=functools.cmp_to_key(compare))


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
    while (repeating := free[(ends.period[free] > 0) & (ends.spacing[free] == 0)]).size:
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


def _clouds(ends: Ends, free: np.ndarray, radius: float) -> Iterator[np.ndarray]:
    """Groups of orbits whose samples mingle."""
    while free.size:
        members, free = free[:1], free[1:]
        if free.size:
            unit = _common_unit(ends, members[0], free)
            # Each spacing was measured in its own orbit's units, which may be the larger.
            spacing = ends.spacing[free] * (ends.unit[free] / unit).max(axis=1).clip(max=1)
            reach = np.maximum(_SAME_CLOUD * np.maximum(spacing, ends.spacing[members]), radius)
            probes = ends.points(free, unit, few=True)
            least, joined = np.full(probes.shape[:2], np.inf), members
        while free.size and joined.size:
            tree = KDTree(np.concatenate(ends.points(joined, unit)))
            least = np.minimum(least, tree.query(probes, distance_upper_bound=2 * reach.max())[0])
            joins = np.median(least, axis=1) <= reach
            joined, members = free[joins], np.concatenate([members, free[joins]])
            free, probes, least, reach = (x[~joins] for x in (free, probes, least, reach))
        yield members


def _common_unit(ends: Ends, seed: int, others: np.ndarray) -> np.ndarray:
    """The seed's, except in a variable that stands still in it and so has no scale there."""
    stands = np.ptp(ends.compared(ends.tail[seed]), axis=-1) <= ends.slack[seed]
    return np.where(stands, np.maximum(ends.unit[seed], ends.unit[others].max(axis=0)), ends.unit[seed])


def _coincide(ends: Ends, one: np.ndarray, other: np.ndarray, radius: float) -> bool:
    """Whether each of two groups passes near most samples of the other."""
    unit = _common_unit(ends, one[0], other)
    for group, probed in ((one, other), (other, one)):
        tree = KDTree(np.concatenate(ends.points(group[:_PROBES], unit)))
        gaps = tree.query(ends.points(probed[:_PROBES], unit, few=True))[0]
        if np.median(gaps) > max(_SAME_CLOUD * np.median(ends.spacing[group]), radius):
            return False
    return True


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
    return Attractor(int(ends.period[members].min()), members, point, centre, spread / 2 + radius * unit)
