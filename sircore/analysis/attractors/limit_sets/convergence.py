"""Orbits that repeat within the tolerance: will they keep that period?"""

from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.samples import View, block_maxima, distance

_BLOCKS = 4
# Of the allowance for rounding. Below this, differences are too coarse to show a trend.
_LAST_DIGITS = 0.004
# The phase of a forcing is rounded ever more coarsely, by about this much more in each period.
_PHASE_ROUNDING = 1e-14
_MAGNIFIED = 100
# Of the tolerance. Differences this small that show no trend need no second look.
_NEGLIGIBLE = 1e-3
# Of the distance between a cycle's points. An alternation that dies as slowly as it can, at the
# doubling itself, seems to have a sixth of that distance still to go.
_SAFE_SHARE = 0.05


class Approach(NamedTuple):
    holds: np.ndarray  # (cell,): the period will stay
    remaining: np.ndarray  # (cell, variable): about how far the orbit still has to go


def repeats_after(view: View, allowed: np.ndarray, lag: int) -> np.ndarray:
    gaps = view.gaps(view.values[..., lag:], view.values[..., :-lag])
    return (gaps.max(axis=-1) <= allowed).all(axis=-1)


def shortest_repeat(
    values: np.ndarray, allowed: np.ndarray, turns: np.ndarray, longest: int
) -> np.ndarray:
    """Each cell's least lag at which all its samples repeat, or 0."""
    turns, allowed = turns[..., None], allowed[..., None]
    from_first = distance(values[..., : longest + 1], values[..., :1], turns)
    returns = np.asarray((from_first <= allowed).all(axis=1))
    period = np.zeros(len(values), int)
    for lag in 1 + np.flatnonzero(returns[:, 1:].any(axis=0)):
        cells = np.flatnonzero(returns[:, lag] & (period == 0))
        if cells.size:
            chosen = values[cells]
            gaps = distance(chosen[..., lag:], chosen[..., :-lag], turns[cells])
            period[cells[(gaps <= allowed[cells]).all(axis=(1, 2))]] = lag
    return period


def approach(
    view: View, period: int, tolerance: float, age: np.ndarray, second_look: bool
) -> Approach:
    """Judge orbits of one period by the trend in the differences from one period to the next.

    The period holds if they are mere rounding; if they shrink, and what is left of them cannot
    bring the cycle's points together; or if they wander without leading anywhere. `age` is the
    number of periods for which each cell has been forced, or 0.
    """
    gaps = view.gaps(view.values[..., period:], view.values[..., :-period])
    coarse = np.maximum(_LAST_DIGITS * view.noise, _PHASE_ROUNDING * age[:, None] * view.unit)
    holds = (gaps.max(axis=-1) <= coarse).all(axis=-1)
    remaining = np.zeros_like(view.unit)
    # Whole periods, so that every block meets each point of the cycle.
    length = gaps.shape[-1] // (_BLOCKS * period) * period
    if length and not holds.all():
        moving = ~holds
        holds[moving], remaining[moving] = _trend(
            view.of(moving), gaps[moving], coarse[moving], period, length, tolerance, second_look
        )
    return Approach(holds, remaining)


def _trend(
    view: View,
    gaps: np.ndarray,
    coarse: np.ndarray,
    period: int,
    length: int,
    tolerance: float,
    second_look: bool,
) -> Approach:
    allowed, values = view.allowed(tolerance), view.values
    sizes = block_maxima(gaps, _BLOCKS, length)
    first, before, last = sizes[..., 0], sizes[..., -2], sizes[..., -1]
    changes = np.diff(sizes, axis=-1)
    at_rest = last <= coarse
    shrinks, grows = (changes < 0).all(axis=-1), (changes > 0).all(axis=-1)

    # Creeping in one direction adds up over the blocks to come; swinging to and fro does not.
    moved = view.gaps(values[..., -period:], values[..., -period - length : -length]).max(axis=-1)
    creeps = moved >= last * (length // period) / 2
    blocks_left = last / np.where(shrinks, before - last, np.inf)
    remaining = np.where(at_rest, 0, np.maximum(moved, last) * np.maximum(1, creeps * blocks_left))

    whole = view.gaps(values[..., -1:], values[..., [-1 - _BLOCKS * length]])[..., 0]
    drifts = whole >= sizes.min(axis=-1) * (_BLOCKS * length // period) / 2
    wanders = ~grows & ~(creeps & drifts) & (last <= 4 * first)
    if second_look:
        # Rounding of the phase grows too, and a deep trough magnifies it.
        wanders |= last <= _MAGNIFIED * coarse
    else:
        wanders &= last <= np.maximum(_NEGLIGIBLE * tolerance * view.unit, view.noise)
    holds = (at_rest | shrinks | wanders).all(axis=-1)
    if period > 1:
        parting = _parting(view, allowed, period)
        holds &= (parting > 1) & ((remaining / allowed).max(axis=-1) <= _SAFE_SHARE * parting)
    return Approach(holds, remaining)


def _parting(view: View, allowed: np.ndarray, period: int) -> np.ndarray:
    """How many tolerances the last cycle is from having a shorter period."""
    cycle = view.values[..., -period:]
    partings = [
        (view.gaps(cycle, np.roll(cycle, lag, axis=-1)).max(axis=-1) / allowed).max(axis=-1)
        for lag in range(1, period)
        if period % lag == 0
    ]
    return np.min(partings, axis=0)
