"""Decide whether orbits that repeat within the tolerance will keep that period."""

from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.criteria import Converging
from sircore.analysis.attractors.limit_sets.samples import ScaledSamples, block_maxima
from sircore.core.precision import FEW_ROUNDINGS


class Convergence(NamedTuple):
    holds: np.ndarray  # (cell,): the period will stay
    remaining: np.ndarray  # (cell, variable): about how far the orbit still has to go


def repeats_at_lag(scaled: ScaledSamples, allowed: np.ndarray, lag: int) -> np.ndarray:
    gaps = scaled.gaps(scaled.values[..., lag:], scaled.values[..., :-lag])
    return (gaps.max(axis=-1) <= allowed).all(axis=-1)


def convergence_of(
    scaled: ScaledSamples, period: int, tolerance: float, age: np.ndarray, extended: bool
) -> Convergence:
    """Test orbits of one period by the trend in their differences from period to period.

    The period holds if they are mere rounding; if they shrink, and what is left of them cannot
    bring the cycle's points together; or if they wander without leading anywhere. `age` is the
    number of periods for which each cell has been forced, or 0.
    """
    gaps = scaled.gaps(scaled.values[..., period:], scaled.values[..., :-period])
    # The phase of a forcing is rounded ever more coarsely, by a few roundings in each period.
    coarse = np.maximum(
        Converging.last_digits * scaled.noise, FEW_ROUNDINGS * age[:, None] * scaled.unit
    )
    holds = (gaps.max(axis=-1) <= coarse).all(axis=-1)
    remaining = np.zeros_like(scaled.unit)
    # Whole periods, so that every block meets each point of the cycle.
    length = gaps.shape[-1] // (Converging.blocks * period) * period
    if length and not holds.all():
        moving = ~holds
        some = scaled.of_cells(moving), gaps[moving], coarse[moving]
        holds[moving], remaining[moving] = _trend(*some, period, length, tolerance, extended)
    return Convergence(holds, remaining)


def _trend(
    scaled: ScaledSamples,
    gaps: np.ndarray,
    coarse: np.ndarray,
    period: int,
    length: int,
    tolerance: float,
    extended: bool,
) -> Convergence:
    allowed, values = scaled.allowed(tolerance), scaled.values
    sizes = block_maxima(gaps, Converging.blocks, length)
    first, before, last = sizes[..., 0], sizes[..., -2], sizes[..., -1]
    changes = np.diff(sizes, axis=-1)
    at_rest = last <= coarse
    shrinks, grows = (changes < 0).all(axis=-1), (changes > 0).all(axis=-1)

    # Creeping in one direction adds up over the blocks to come; swinging to and fro does not.
    moved = scaled.gaps(values[..., -period:], values[..., -period - length : -length]).max(axis=-1)
    creeps = moved >= last * (length // period) / 2
    blocks_left = last / np.where(shrinks, before - last, np.inf)
    remaining = np.where(at_rest, 0, np.maximum(moved, last) * np.maximum(1, creeps * blocks_left))

    whole = scaled.gaps(values[..., -1:], values[..., [-1 - Converging.blocks * length]])[..., 0]
    drifts = whole >= sizes.min(axis=-1) * (Converging.blocks * length // period) / 2
    wanders = ~grows & ~(creeps & drifts) & (last <= Converging.wandering * first)
    if extended:
        # Rounding of the phase grows too, and a deep trough magnifies it.
        wanders |= last <= Converging.magnified * coarse
    else:
        wanders &= last <= np.maximum(Converging.negligible * tolerance * scaled.unit, scaled.noise)
    holds = (at_rest | shrinks | wanders).all(axis=-1)
    if period > 1:
        separation = _separation(scaled, allowed, period)
        safe = (remaining / allowed).max(axis=-1) <= Converging.safe_share * separation
        holds &= (separation > 1) & safe
    return Convergence(holds, remaining)


def _separation(scaled: ScaledSamples, allowed: np.ndarray, period: int) -> np.ndarray:
    """How many tolerances the last cycle is from having a shorter period."""
    cycle = scaled.values[..., -period:]
    separations = [
        (scaled.gaps(cycle, np.roll(cycle, lag, axis=-1)).max(axis=-1) / allowed).max(axis=-1)
        for lag in range(1, period)
        if period % lag == 0
    ]
    return np.min(separations, axis=0)
