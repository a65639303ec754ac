"""The samples of a section in the order of a second phase, and how rough they are in that order.

`advance` is always that phase's gain in one sample, in radians.
"""

import functools
import math

import numpy as np

from sircore.analysis.attractors.invariant_curves.neighbour_loops import sum_roughness

# In mean gaps between phases. A wider one leaves a part of the curve unseen, as near a resonance.
_WIDEST_GAP = 4
# If one curve were several, at least this share of their distance must show as roughness.
_LEAST_MIXING = 0.25


def roughness_of(
    values: np.ndarray, turns: np.ndarray, advances: np.ndarray, samples: int, max_curves: int
) -> np.ndarray:
    """How far the first samples of values (cell, variable, sample) miss smooth curves, in all.

    The result is (curves - 1, cell, variable), for up to `max_curves` that are visited in turn.
    """
    distinct, rows = np.unique(advances, return_inverse=True)
    phases = np.multiply.outer(distinct, np.arange(samples)) % math.tau
    misses = np.empty((max_curves, *values.shape[:2]))
    sum_roughness(
        values=np.ascontiguousarray(values), turns=np.array(turns, float, order="C"),
        rows=rows, phases=phases, orders=np.argsort(phases, kind="stable"), misses=misses,
    )  # fmt: skip
    return misses


@functools.lru_cache(maxsize=4096)
def resolves_curves(advance: float, samples: int, curves: int, max_curves: int, asked: int) -> bool:
    """Whether samples that seem to lie on so many curves could not lie on more.

    Near a resonance each of several curves is seen over its own arcs of the phase only, and they
    pass for one, even when those arcs fill the circle. A further run need not cover the circle
    more finely than the `asked` samples should have.
    """
    gaps = gaps_between(advance * np.arange(0, samples, curves))
    if advance and gaps.max() > _WIDEST_GAP * math.tau / math.ceil(asked / curves):
        return False
    for more in {*range(curves + 1, max_curves + 1), 2 * curves}:
        # Flat curves, on each of which one variable is 1. Any two differ by 2 in all.
        flat = np.equal.outer(np.arange(more), np.arange(samples) % more)[None].astype(float)
        misses = roughness_of(flat, np.zeros((1, more)), np.array([advance]), samples, curves)
        if misses[-1].sum() / (2 * samples) < _LEAST_MIXING:
            return False
    return True


def gaps_between(phases: np.ndarray) -> np.ndarray:
    """The gaps between the phases, in their order round the circle."""
    ordered = np.sort(phases % math.tau, axis=-1)
    gaps = np.diff(ordered, axis=-1, prepend=ordered[..., -1:] - math.tau)
    return np.maximum(gaps, np.finfo(float).eps)
