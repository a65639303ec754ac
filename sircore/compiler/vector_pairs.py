"""Pairs of tangent vectors, as (cell, vector, entry), moved by the images of a basis.

Only directions matter, so each vector is kept at length 1. `basis` and `scales` are the `vectors`
and `scales` of a Recording whose seeds were the axes.
"""

import math

import numpy as np

from sircore.compiler.health import helper, inner
from sircore.compiler.loader import call_compiled

# Every power of 1/2 that a double holds. Looking one up is several times as fast as ldexp.
_HALVES = np.ldexp(1.0, -np.arange(1075))


def alignment(pairs: np.ndarray, basis: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """SALI at each sample of a run, as (cell, sample)."""
    index, basis, scales = np.empty(basis.shape[:2]), basis.copy(), scales.copy()
    call_compiled(_align, pairs=pairs, basis=basis, scales=scales, index=index)
    return index


def moved(
    pairs: np.ndarray, basis: np.ndarray, scales: np.ndarray, repeats: np.ndarray | int = 1
) -> np.ndarray:
    """After the whole run has been made so many times, which may differ between cells."""
    pairs, repeats = pairs.copy(), np.full(len(pairs), repeats, np.int64)
    basis, powers = basis[:, -1].copy(), scales.sum(axis=1).copy()
    call_compiled(_repeat, pairs=pairs, basis=basis, powers=powers, repeats=repeats)
    return pairs


@inner
def _move(pair: np.ndarray, basis: np.ndarray, powers: np.ndarray, image: np.ndarray) -> None:
    size = len(powers)
    for vector in range(2):
        # Scaled by the largest term that this vector has, so that a fast-shrinking one is not lost.
        top, square = -np.inf, 0.0
        for k in range(size):
            image[vector, k] = 0.0
            if pair[vector, k] != 0 and powers[k] > top:
                top = powers[k]
        for k in range(size):
            if 0 <= top - powers[k] < len(_HALVES):
                weight = pair[vector, k] * _HALVES[int(top - powers[k])]
                for entry in range(size):
                    image[vector, entry] += weight * basis[k, entry]
        for entry in range(size):
            square += image[vector, entry] * image[vector, entry]
        shrink = 1 / math.sqrt(square)
        for entry in range(size):
            image[vector, entry] *= shrink


@helper
def _repeat(pairs: np.ndarray, basis: np.ndarray, powers: np.ndarray, repeats: np.ndarray) -> None:
    image = np.empty(pairs.shape[1:])
    for cell in range(len(pairs)):
        for _ in range(repeats[cell]):
            _move(pairs[cell], basis[cell], powers[cell], image)
            for entry in range(pairs.shape[2]):
                pairs[cell, 0, entry], pairs[cell, 1, entry] = image[0, entry], image[1, entry]


@helper
def _align(pairs: np.ndarray, basis: np.ndarray, scales: np.ndarray, index: np.ndarray) -> None:
    for cell in range(len(pairs)):
        image, powers = np.empty(pairs.shape[1:]), np.zeros(pairs.shape[2])
        _align_cell(pairs[cell], basis[cell], scales[cell], index[cell], image, powers)


@inner
def _align_cell(
    pair: np.ndarray,
    basis: np.ndarray,
    scales: np.ndarray,
    index: np.ndarray,
    image: np.ndarray,
    powers: np.ndarray,
) -> None:
    for sample in range(len(index)):
        for k in range(len(powers)):
            powers[k] += scales[sample, k]
        _move(pair, basis[sample], powers, image)
        total = difference = 0.0
        for entry in range(len(powers)):
            one, other = image[0, entry], image[1, entry]
            total += (one + other) * (one + other)
            difference += (one - other) * (one - other)
        index[sample] = math.sqrt(min(total, difference))
