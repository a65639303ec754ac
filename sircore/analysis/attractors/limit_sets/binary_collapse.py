"""Detect chaos that binary arithmetic has destroyed.

A map of slope 2 shifts one binary digit out of its state at each step and none in. After about 53
steps the orbit is a round number, and stays on a cycle that repels every true orbit.
"""

import numpy as np

from sircore.core.status import Note
from sircore.integrate import Ensemble
from sircore.systems import Map
from sircore.systems.angles import distance

# An orbit that is on the cycle after this many steps began on a round number, and belongs there.
_EARLY = 16
# A state with no more binary digits is round. A generic one is so once in two million times.
_ROUND_DIGITS = 32
# Steps in which a cycle is seen several times over, and a nudge grows as far as it can.
_STEPS, _LONGEST_CYCLE = 48, 8
# A slope of 2 makes a nudge grow by this factor in 20 steps, while it is still small.
_NUDGE, _REPELLED = 2.0**-30, 2.0**20


def collapse_notes(start: Ensemble, end: Ensemble) -> np.ndarray:
    """A note for each orbit that rests exactly on a cycle which repels along its way there."""
    found = np.zeros(len(end), np.int8)
    if not isinstance(end.system, Map):
        return found
    digits = np.ldexp(np.frexp(end.states)[0], _ROUND_DIGITS)
    rounded = (digits == np.floor(digits)) & (end.states != start.states)
    if not (cells := np.flatnonzero(rounded.any(axis=1) & (end.step > _EARLY))).size:
        return found
    start, end = start[cells], end[cells]
    early = start.after(_EARLY).states
    cycle = end.sample(wait=0, every=1, samples=_STEPS)[0]
    repeats = [
        (cycle[..., lag:] == cycle[..., :-lag]).all(axis=-1) for lag in range(1, _LONGEST_CYCLE + 1)
    ]
    arrived = rounded[cells] & np.any(repeats, axis=0) & (cycle != early[..., None]).all(axis=-1)
    # A nudge back along the way keeps to any invariant line or plane that the start lies in.
    way = early - end.states
    nudged = end.moved_to(end.states + _NUDGE * way).sample(wait=0, every=1, samples=_STEPS)[0]
    gaps = distance(nudged, cycle, end.turns[..., None])
    nudge = np.maximum(_NUDGE * np.abs(way), np.spacing(np.abs(end.states)))
    parted = np.logical_or.accumulate(gaps > _REPELLED * nudge[..., None], axis=-1)
    # A variable that has died out beside chaos may flare up for a while, but not at every step.
    repels = parted[..., -1] & ((np.diff(gaps) >= 0) | parted[..., :-1]).all(axis=-1)
    found[cells] = (arrived & repels).any(axis=1) * Note.BINARY_COLLAPSE.value
    return found
