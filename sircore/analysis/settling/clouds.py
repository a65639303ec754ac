"""Group the orbits that do not end on a cycle of points."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.spatial import KDTree

from sircore.analysis.settling.drift import PROBES, coordinates, scattered
from sircore.analysis.settling.ends import Ends
from sircore.analysis.settling.runs import Orbits

# For the position of an orbit, many more of its samples (variable, sample).
Trace = Callable[[int], np.ndarray]

_SAME_CLOUD = 3
# In gaps between traced samples: about 1% of a circle's radius, which an orbit may still be off.
_SAME_CURVE = 24
_TRACED = 8192
_NEIGHBOURS = 256


def trace_of(orbit: Orbits) -> np.ndarray:
    """Samples (variable, sample) that fill in the curve of one orbit; NaN if it fails."""
    if not orbit.unforced_flow:
        return orbit.run(wait=0, every=orbit.every, samples=_TRACED)[0][0]
    # Of several intervals, one at most is likely to be near a multiple of the period.
    intervals = [orbit.unrelated_interval(stretch) for stretch in (0.236, 0.382, 0.577, 0.707)]
    samples = _TRACED // len(intervals)
    return np.hstack([orbit.run(wait=0, every=x, samples=samples)[0][0] for x in intervals])


def curves(ends: Ends, free: np.ndarray, trace: Trace, radius: float) -> Iterator[np.ndarray]:
    """Groups of orbits that end on the curve which one of them traces."""
    while (seeds := free[ends.on_curve[free] == 1]).size:
        seed = seeds[0]
        joins = free == seed
        if free.size > 1:
            samples = trace(seed)
            if not np.isfinite(samples).all():
                samples = ends.tail[seed]
            samples = samples * ends.tail[seed].any(axis=-1, keepdims=True)  # what dies out is 0
            unit = _common_unit(ends, seed, free)
            curve = KDTree(_points(ends, samples, seed, unit))
            probes = _points(ends, ends.tail[free, :, -PROBES:], seed, unit)
            reach = max(_reach(curve), radius)
            gaps = curve.query(probes, distance_upper_bound=2 * reach)[0]
            joins |= np.median(gaps, axis=1) <= reach
        yield free[joins]
        free = free[~joins]


def clouds(ends: Ends, free: np.ndarray, radius: float) -> Iterator[np.ndarray]:
    """Groups of orbits whose samples mingle."""
    few = scattered(PROBES, ends.tail.shape[-1])
    while free.size:
        seed, members, free = free[0], free[:1], free[1:]
        unit = _common_unit(ends, seed, free)
        reach = np.maximum(_SAME_CLOUD * np.maximum(ends.spacing[free], ends.spacing[seed]), radius)
        probes = _points(ends, ends.tail[free][..., few], seed, unit)
        least, joined = np.full(probes.shape[:2], np.inf), members
        while free.size and joined.size:
            tree = KDTree(np.concatenate(_points(ends, ends.tail[joined], seed, unit)))
            least = np.minimum(least, tree.query(probes, distance_upper_bound=2 * reach.max())[0])
            joins = np.median(least, axis=1) <= reach
            joined, members = free[joins], np.concatenate([members, free[joins]])
            free, probes, least, reach = (x[~joins] for x in (free, probes, least, reach))
        yield members


def _points(ends: Ends, samples: np.ndarray, seed: int, unit: np.ndarray) -> np.ndarray:
    """From (..., variable, sample) to (..., sample, coordinate)."""
    return coordinates(ends.compared(samples), unit, ends.turns[seed]).swapaxes(-1, -2)


def _reach(curve: KDTree) -> float:
    """How far from the nearest sample of a curve another point of it may lie.

    Near a resonance the samples bunch. The gap between two bunches then shows as a jump in the
    distances from one sample to its neighbours.
    """
    count = min(_NEIGHBOURS, curve.n)
    distances = curve.query(curve.data[scattered(PROBES, curve.n)], k=count)[0]
    gaps = np.diff(distances, axis=1).max(axis=1)
    return float(max(np.median(gaps), _SAME_CURVE * np.median(distances[:, -1]) / count))


def _common_unit(ends: Ends, seed: int, others: np.ndarray) -> np.ndarray:
    """The seed's, except in a variable that stands still in it and so has no scale there."""
    stands = np.ptp(ends.compared(ends.tail[seed]), axis=-1) <= ends.slack[seed]
    return np.maximum(ends.unit[seed], stands * ends.unit[others].max(axis=0, initial=0))
