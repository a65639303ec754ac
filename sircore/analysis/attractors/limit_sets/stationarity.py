"""Decide whether orbits that do not repeat are stationary, or still on their way somewhere.

Points are (cell, coordinate, sample), as `coordinates` gives them.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.attractors.limit_sets.criteria import Screen, Stationary
from sircore.analysis.attractors.limit_sets.samples import ScaledSamples

# Samples that stand for an orbit in a median, or in the search for a lag. Few, for speed.
PROBES, _MATCHED = 16, 8
# Points this near, in units, are one point of a long cycle: a thousand times its rounding.
_SAME = 1e-9


class Stationarity(NamedTuple):
    steady: np.ndarray
    on_curve: np.ndarray  # or on something nearly as thin


def coordinates(values: np.ndarray, unit: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Variables (..., variable, sample) in their units, each angle as a point of a circle."""
    angles = (turns > 0).reshape(-1, turns.shape[-1]).any(axis=0)
    plain = values[..., ~angles, :] / unit[..., ~angles, None]
    if not angles.any():
        return plain
    radians = math.tau * values[..., angles, :] / turns[..., angles, None]
    circles = portable.cos(radians) / math.pi, portable.sin(radians) / math.pi
    return np.concatenate([plain, *circles], axis=-2)


def points_of(scaled: ScaledSamples, tolerance: float) -> np.ndarray:
    points = coordinates(scaled.values, scaled.allowed(tolerance) / tolerance, scaled.turns)
    return np.ascontiguousarray(points - points[..., -1:])


def may_be_drifting(points: np.ndarray, keeps_time: bool) -> np.ndarray:
    """Screen out plain chaos, whose samples are no guide to later ones.

    Unless a forcing or a map's step `keeps_time`, even a regular orbit slips in phase.
    """
    longest = points.shape[-1] // 2
    if longest < _MATCHED:
        return np.ones(len(points), bool)
    gaps = _lengths(_differences(points, _best_lag(points, 1, longest), longest))
    ending, spread = gaps[:, -longest // 2 :].mean(axis=-1), _spread(points)
    steps = np.diff(points, axis=-1)
    one_way = ((steps >= 0).all(axis=-1) != (steps <= 0).all(axis=-1)).any(axis=-1)
    limit = Screen.predictable if keeps_time else Screen.roughly_predictable
    # Among few lags, even the best leaves a rotation some way from where it began.
    predictable = gaps.mean(axis=-1) < max(limit, 8 / longest) * spread
    # A wide swing changes its pace as it dies down, so it is hard to predict, but it does shrink.
    return one_way | _shrinks(points) | predictable | (ending < Screen.ends_predictably * spread)


def dies_down(scaled: ScaledSamples) -> np.ndarray:
    """Whether the samples' spread falls throughout, as on the way to an equilibrium."""
    return _shrinks(coordinates(scaled.values, scaled.unit + scaled.noise, scaled.turns))


def _shrinks(points: np.ndarray) -> np.ndarray:
    sizes = np.stack([_spread(part) for part in np.array_split(points, 3, axis=-1)], axis=-1)
    return _one_way(np.diff(sizes)) & (sizes[:, -1] < Screen.shrunk * sizes[:, 0])


def ends_repeating(points: np.ndarray, longest: int, tolerance: float) -> np.ndarray:
    """Whether the last quarter of the samples repeats earlier ones, at a lag up to `longest`."""
    count = points.shape[-1]
    differences = _differences(points, _best_lag(points, 1, longest), count - count // 4)
    return np.asarray(np.abs(differences).max(axis=(1, 2)) <= tolerance)


def weighted_birkhoff_test(
    points: np.ndarray,
    noise: np.ndarray,
    tolerance: float,
    *,
    longest: int,
    keeps_time: bool,
    may_be_chaos: bool,
    must_cover: bool,
    last_stage: bool,
) -> Stationarity:
    """Test a long run by smoothly weighted averages over its parts, and by its recurrence.

    Such averages settle very fast on a torus (Das and Yorke's weighted Birkhoff averages), so a
    spiral shows as a trend long before it has moved far. `noise` is each cell's rounding, and
    `longest` the longest cycle of interest. With `must_cover`, samples that bunch on a part of a
    curve do not count as steady.
    """
    count, spread = points.shape[-1], _spread(points) + noise
    longest = min(count // 4, max(longest, 2 * _MATCHED))
    differences = _differences(points, _best_lag(points, 1, longest), longest)
    energy = _averages(_squares(differences)) + np.square(noise)[:, None]
    width = _averages(_squares(points - points.mean(axis=-1, keepdims=True)))
    width += np.square(noise)[:, None]
    # Where nothing keeps time, the only cycle of points to spiral into is a single point.
    sizes = np.stack([energy, width] if keeps_time else [width], axis=1)
    centres = _averages(points) / spread[:, None, None]
    followed = np.concatenate([sizes / sizes[..., -1:], centres], axis=1)
    still = (np.ptp(followed, axis=-1) < Stationary.still).all(axis=-1)
    bursts = energy[:, [0, -1]].min(axis=-1) < Stationary.nearly_there * energy.max(axis=-1)

    # Differences take out the bands of banded chaos, and leave a rotation a rotation.
    gap = _lengths(differences).mean(axis=-1)
    second = _differences(differences, _best_lag(differences, 1, count // 4), count // 4)
    regular = (_lengths(second).mean(axis=-1) < gap / 2) | (gap < Stationary.thin * spread)
    regular |= not may_be_chaos
    least_step = Stationary.slowest * count / (Stationary.spans + 1)
    trends = _trends(followed, least_step=least_step, strict=last_stage).any(axis=-1)
    steady = ~trends & ~bursts & (still | ~regular | last_stage)
    asked = steady & (~still | must_cover)
    steady[asked] = _is_recurrent(points[asked], radius=tolerance + noise[asked])
    return Stationarity(steady, on_curve=regular | still | (gap < Screen.predictable * spread))


@functools.lru_cache(maxsize=64)
def scattered(count: int, among: int) -> np.ndarray:
    """Positions in increasing order and at no regular interval, which no period can match."""
    keys = np.random.Generator(np.random.PCG64(0)).random(among)
    return np.sort(np.argsort(keys, kind="stable")[:count])


def own_spacing(points: np.ndarray) -> np.ndarray:
    """The median distance from a sample to the nearest other point of the same orbit."""
    gaps = _nearest(points, points[..., scattered(2 * PROBES, points.shape[-1])], beyond=_SAME)
    return np.where(np.isfinite(gaps), gaps, 0)


def _nearest(points: np.ndarray, probes: np.ndarray, beyond: float | None = None) -> np.ndarray:
    """The median distance from a probe to the nearest of the points more than `beyond` away."""
    least = []
    for k in range(probes.shape[-1]):
        squares = _squares(points - probes[..., k : k + 1])
        if beyond is not None:
            squares[squares <= beyond * beyond] = np.inf
        least.append(squares.min(axis=-1))
    return np.median(np.sqrt(least), axis=0)


def _squares(vectors: np.ndarray) -> np.ndarray:
    return functools.reduce(np.add, np.square(vectors).swapaxes(0, 1))


def _lengths(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(_squares(vectors))


def _spread(points: np.ndarray) -> np.ndarray:
    return _lengths(points - points.mean(axis=-1, keepdims=True)).mean(axis=-1)


def _best_lag(points: np.ndarray, least: int, most: int) -> np.ndarray:
    """The lag at which some samples of the last quarter best match earlier ones."""
    count = points.shape[-1]
    misses = np.zeros((len(points), most - least + 1))
    for k in count - 1 - scattered(_MATCHED, count // 4):
        misses += _lengths(points[..., k - most : k - least + 1] - points[..., k : k + 1])
    return least + misses[:, ::-1].argmin(axis=1)


def _differences(points: np.ndarray, lag: np.ndarray, first: int) -> np.ndarray:
    """Each sample from `first` on, less the one that came `lag` before it."""
    runs = np.lib.stride_tricks.sliding_window_view(points, points.shape[-1] - first, axis=-1)
    return points[..., first:] - runs[np.arange(len(points)), :, first - lag]


def _averages(series: np.ndarray) -> np.ndarray:
    """Averages over spans that overlap by half, with weights that fade smoothly at both ends."""
    hop = series.shape[-1] // (Stationary.spans + 1)
    place = (np.arange(2 * hop) + 0.5) / (2 * hop)
    weights = portable.power(place * (1 - place), 4)
    spans = [series[..., k * hop : (k + 2) * hop] for k in range(Stationary.spans)]
    return np.stack([(span * weights).sum(axis=-1) for span in spans], axis=-1) / weights.sum()


def _one_way(steps: np.ndarray) -> np.ndarray:
    return np.asarray((steps > 0).all(axis=-1) | (steps < 0).all(axis=-1))


def _trends(series: np.ndarray, least_step: float, strict: bool) -> np.ndarray:
    """Whether each series moves one way throughout, and is not about to stop."""
    steps = np.diff(series, axis=-1)
    one_way = _one_way(steps)
    before, last = np.abs(steps[..., -2]), np.abs(steps[..., -1])
    # Steps that shrink by the factor last / before add up to last² / (before - last).
    stops = last * last < Stationary.nearly_there * (before - last)
    # A slow beat may go one way for a while, but a spiral keeps the ratio of its steps.
    ratios = steps[..., 1:] / np.where(one_way[..., None], steps[..., :-1], 1)
    geometric = np.ptp(ratios, axis=-1) < Stationary.geometric * ratios.min(axis=-1)
    large = np.ptp(series, axis=-1) > Stationary.far
    return one_way & ~stops & (last > least_step) & (geometric | large | (not strict))


def _is_recurrent(points: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Whether the later half passes as near the first samples as a few of its own lie."""
    count = points.shape[-1]
    later = points[..., count // 2 :]
    spacing = own_spacing(later[..., scattered(2 * PROBES, later.shape[-1])])
    return _nearest(later, points[..., scattered(PROBES, count // 4)]) <= 2 * spacing + radius
