"""Group the orbits that do not end on a cycle of points."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import scipy

from sircore.analysis.attractors.grouping.features import Features
from sircore.analysis.attractors.limit_sets.criteria import Crossing
from sircore.analysis.attractors.limit_sets.extended_runs import unrelated_interval
from sircore.analysis.attractors.limit_sets.return_maps import crossing_samples
from sircore.analysis.attractors.limit_sets.stationarity import PROBES, coordinates, scattered
from sircore.integrate import Ensemble
from sircore.solvers.sections import Surface
from sircore.systems import Flow

# For the position of an orbit, many more of its samples (variable, sample).
Trace = Callable[[int], np.ndarray]

# In gaps between an orbit's own samples: another orbit of the same attractor lies about 1 away.
_SAME_CLOUD = 3
# In gaps between traced samples: about 1% of a circle's radius, which an orbit may still be off.
_SAME_CURVE = 24
# The samples of a trace, and for an autonomous flow their intervals, as shares of the user's. Of
# several, one at most is likely to be near a multiple of the period.
_TRACED, _STRETCHES = 8192, (0.707, 0.577, 0.382, 0.236)
_KEPT_CURVES = 8  # curves; a system without damping has one for each start
_NEIGHBOURS = 512  # a sixteenth of a trace, so that they reach across the gap between two bunches


def trace_on_surface(orbit: Ensemble, surface: Surface, *, longest: float) -> np.ndarray:
    """`trace_of` in crossings, which have come at intervals of up to the time `longest`."""
    steps = np.ceil(Crossing.overdue * _TRACED * longest / orbit.clock.dt).astype(np.int64)
    states, at, *_ = surface.crossings(orbit, steps=steps, count=_TRACED + 1, stop_early=True)
    return np.asarray(crossing_samples(surface, orbit, states[:, 1:], at[:, 1:], at[:, :-1])[0])


def trace_of(orbit: Ensemble) -> np.ndarray:
    """Samples (variable, sample) that fill in the curve of one orbit; NaN if it fails."""
    if not (isinstance(orbit.system, Flow) and orbit.autonomous.all()):
        return orbit.sample(wait=0, samples=_TRACED)[0][0]
    parts = []
    for every in (unrelated_interval(orbit, stretch) for stretch in _STRETCHES):
        samples, orbit = orbit.sample(wait=every, every=every, samples=_TRACED // len(_STRETCHES))
        parts.append(samples[0])
    return np.hstack(parts)


class _SampledCurve(NamedTuple):
    samples: "scipy.spatial.KDTree"
    seed: int
    unit: np.ndarray
    reach: float

    def gaps(self, features: Features, samples: np.ndarray) -> np.ndarray:
        """The median distance to it from the last of the samples (..., variable, sample)."""
        probes = _points(features, samples[..., -PROBES:], self.seed, self.unit)
        return np.median(
            self.samples.query(probes, distance_upper_bound=2 * self.reach)[0], axis=-1
        )


def curves(features: Features, free: np.ndarray, trace: Trace, radius: float) -> list[np.ndarray]:
    """Groups of orbits that end on the curve or torus which one of them traces."""
    groups: dict[int, np.ndarray] = {}
    recent: deque[_SampledCurve] = deque(maxlen=_KEPT_CURVES)
    seeds = free[features.on_curve[free] == 1]
    while seeds.size and (free.size > 1 or groups):
        seed, seeds = int(seeds[0]), seeds[1:]
        samples = np.where(features.dying[seed, :, None], features.tail[seed, :, :1], trace(seed))
        if not np.isfinite(samples).all():
            continue
        unit = _common_unit(features, seed, free)
        tree = scipy.spatial.KDTree(_points(features, samples, seed, unit))
        curve = _SampledCurve(tree, seed, unit, max(_reach(tree), radius))
        gaps = curve.gaps(features, features.tail[free, :, -PROBES:])
        if _is_chaotic(tree.data, curve.reach):
            seeds = seeds[~np.isin(seeds, free[gaps <= curve.reach / _SAME_CLOUD])]
            continue
        joins = (gaps <= curve.reach) | (free == seed)
        # An orbit that was still closing in on a known curve is on it when its trace ends.
        known = next((x for x in recent if x.gaps(features, samples) <= x.reach), curve)
        if known is curve:
            recent.append(curve)
        groups[known.seed] = np.concatenate([groups.get(known.seed, free[:0]), free[joins]])
        seeds, free = seeds[~np.isin(seeds, free[joins])], free[~joins]
    return list(groups.values())


def clouds(features: Features, free: np.ndarray, radius: float) -> Iterator[np.ndarray]:
    """Groups of orbits whose samples mingle."""
    few = scattered(PROBES, features.tail.shape[-1])
    while free.size:
        seed, members, free = free[0], free[:1], free[1:]
        unit = _common_unit(features, seed, free)
        reach = np.maximum(
            _SAME_CLOUD * np.maximum(features.spacing[free], features.spacing[seed]), radius
        )
        probes = _points(features, features.tail[free][..., few], seed, unit)
        least, joined = np.full(probes.shape[:2], np.inf), members
        while free.size and joined.size:
            tree = scipy.spatial.KDTree(
                np.concatenate(_points(features, features.tail[joined], seed, unit))
            )
            least = np.minimum(least, tree.query(probes, distance_upper_bound=2 * reach.max())[0])
            joins = np.median(least, axis=1) <= reach
            joined, members = free[joins], np.concatenate([members, free[joins]])
            free, probes, least, reach = (x[~joins] for x in (free, probes, least, reach))
        yield members


def _points(features: Features, samples: np.ndarray, seed: int, unit: np.ndarray) -> np.ndarray:
    """Samples (..., variable, sample) as points (..., sample, coordinate) in the seed's units."""
    return coordinates(features.compared(samples), unit, features.turns[seed]).swapaxes(-1, -2)


def _reach(curve: "scipy.spatial.KDTree") -> float:
    """How far from the nearest sample of a curve another point of it may lie.

    Near a resonance the samples bunch. The gap between two bunches then shows as a jump in the
    distances from one sample to its neighbours on either side.
    """
    probes = curve.data[scattered(PROBES, curve.n)]
    distances, neighbours = curve.query(probes, k=_NEIGHBOURS)
    offsets = curve.data[neighbours] - probes[:, None]
    sides = np.sign((offsets * offsets[:, -1:]).sum(axis=-1))
    jump = np.median(np.diff(np.sort(sides * distances, axis=1), axis=1).max(axis=1))
    typical = np.median(distances, axis=0)
    # On a torus the near neighbours give the wider reach, and on a bunched curve the far ones.
    near = _SAME_CLOUD * typical[_SAME_CURVE // _SAME_CLOUD]
    far = _SAME_CURVE * typical[-1] / _NEIGHBOURS
    return float(max(jump, near, far))


def _is_chaotic(curve: np.ndarray, reach: float) -> bool:
    """Whether samples that are neighbours have parted some hundreds of samples later."""
    later = _TRACED // len(_STRETCHES) // 4  # so that all are taken at one interval
    early = curve[:later]
    partners = later + scipy.spatial.KDTree(curve[later : 3 * later]).query(early)[1]
    before = np.sqrt(np.square(early - curve[partners]).sum(axis=1))
    after = np.sqrt(np.square(curve[later : 2 * later] - curve[partners + later]).sum(axis=1))
    return bool(np.median(after) > max(_SAME_CLOUD * np.median(before), reach / _SAME_CLOUD))


def _common_unit(features: Features, seed: int, others: np.ndarray) -> np.ndarray:
    """The seed's units, or the others' for a variable that stands still in the seed's orbit."""
    stands = np.ptp(features.compared(features.tail[seed]), axis=-1) <= features.slack[seed]
    return np.maximum(features.unit[seed], stands * features.unit[others].max(axis=0, initial=0))
