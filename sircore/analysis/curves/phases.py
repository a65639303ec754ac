"""The samples of a section in the order of a second phase, and how rough they are in that order.

`advance` is always that phase's gain in one sample, in radians.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from sircore.compiler.comparisons import sum_misses
from sircore.compiler.loader import call_compiled

_WIDEST_GAP = 4
# If one curve were several, at least this share of their distance must show as roughness.
_LEAST_MIXING = 0.25


class Neighbours(NamedTuple):
    """As (advance, sample): the samples on either side in phase, and the weight of the second."""

    previous: np.ndarray
    following: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, advances: np.ndarray, samples: int, curves: int) -> "Neighbours":
        """On the same curve, if so many are visited in turn."""
        shape, rows = (len(advances), samples), np.arange(len(advances))[:, None]
        found = cls(np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
        for first in range(curves):
            on_curve = np.arange(first, samples, curves)
            order, gaps = _by_phase(np.multiply.outer(advances, on_curve))
            ordered, places = on_curve[order], np.arange(len(on_curve))
            next_places = (places + 1) % len(places)
            found.previous[rows, ordered] = ordered[:, places - 1]
            found.following[rows, ordered] = ordered[:, next_places]
            found.weights[rows, ordered] = gaps / (gaps + gaps[:, next_places])
        return found


def total_misses(
    values: np.ndarray, turns: np.ndarray, advances: np.ndarray, samples: int, curves: int
) -> np.ndarray:
    """For values (cell, variable, sample), the sum of the first samples' misses of interpolation."""
    distinct, rows = np.unique(advances, return_inverse=True)
    misses = np.empty(values.shape[:2])
    call_compiled(
        sum_misses, values=np.ascontiguousarray(values), turns=np.array(turns, float, order="C"),
        rows=rows, **Neighbours.of(distinct, samples, curves)._asdict(), misses=misses,
    )  # fmt: skip
    return misses


def phase_gap(advance: Any, samples: int, most: int) -> np.ndarray:
    """The widest gap between the phases on any of up to `most` curves, over the mean gap.

    An even cover gives 1. Above 4, `torus_periods` needs a further run.
    """
    widest = [
        _by_phase(np.multiply.outer(advance, np.arange(0, samples, period)))[1]
        for period in range(1, most + 1)
    ]
    return np.max([gaps.max(axis=-1) / gaps.mean(axis=-1) for gaps in widest], axis=0)


@functools.lru_cache(maxsize=4096)
def can_tell(advance: float, samples: int, curves: int, most: int, asked: int) -> bool:
    """Whether samples that seem to lie on so many curves could not lie on more.

    Near a resonance each of several curves is seen over its own arcs of the phase only, and they
    pass for one, even when those arcs fill the circle. A further run need not cover the circle
    more finely than the `asked` samples should have.
    """
    gaps = _by_phase(advance * np.arange(0, samples, curves))[1]
    if advance and gaps.max() > _WIDEST_GAP * math.tau / math.ceil(asked / curves):
        return False
    previous, following, weights = Neighbours.of(np.array([advance]), samples, curves)
    own = np.arange(samples)
    for more in {*range(curves + 1, most + 1), 2 * curves}:
        foreign_before, foreign_after = (previous - own) % more > 0, (following - own) % more > 0
        if ((1 - weights) * foreign_before + weights * foreign_after).mean() < _LEAST_MIXING:
            return False
    return True


def _by_phase(phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The order of phases round the circle, and the gap before each."""
    phases = phases % math.tau
    ordered = np.sort(phases, axis=-1)
    gaps = np.diff(ordered, axis=-1, prepend=ordered[..., -1:] - math.tau)
    return np.argsort(phases, axis=-1, kind="stable"), np.maximum(gaps, np.finfo(float).eps)
