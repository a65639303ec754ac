"""Chaos that binary arithmetic destroys.

A map of slope 2 shifts one binary digit out of its state at each step and none in. After about 53
steps the orbit is a round number, and stays on a cycle that repels every true orbit.
"""

import numpy as np

from sircore.analysis.attractors.limit_sets.samples import distance
from sircore.core.status import Note
from sircore.integrate.ensemble import Orbits
from sircore.systems import Map

# An orbit that is on the cycle after this many steps began on a round number, and belongs there.
_EARLY = 16
_ROUND_DIGITS = 32
_STEPS = 48
_LONGEST_CYCLE = 8
_NUDGE = 2.0**-30
_REPELLED = 2.0**20


def collapse_notes(start: Orbits, end: Orbits) -> np.ndarray:
    """A note for each orbit that rests exactly on a cycle which repels along its way there."""
    found = np.zeros(len(end.states), np.int8)
    if not isinstance(end.system, Map):
        return found
    digits = np.ldexp(np.frexp(end.states)[0], _ROUND_DIGITS)
    rounded = (digits == np.floor(digits)) & (end.states != start.states)
    if not (cells := np.flatnonzero(rounded.any(axis=1) & (end.step > _EARLY))).size:
        return found
    start, end = start[cells], end[cells]
    early = start.run(wait=_EARLY, every=1, samples=1)[0]
    cycle = end.run(wait=0, every=1, samples=_STEPS)[0]
    repeats = [
        (cycle[..., lag:] == cycle[..., :-lag]).all(axis=-1) for lag in range(1, _LONGEST_CYCLE + 1)
    ]
    arrived = rounded[cells] & np.any(repeats, axis=0) & (cycle != early).all(axis=-1)
    # A nudge back along the way keeps to any invariant line or plane that the start lies in.
    way = early[..., 0] - end.states
    nudged = end.moved_to(end.states + _NUDGE * way).run(wait=0, every=1, samples=_STEPS)[0]
    gaps = distance(nudged, cycle, end.turns[..., None])
    nudge = np.maximum(_NUDGE * np.abs(way), np.spacing(np.abs(end.states)))
    parted = np.logical_or.accumulate(gaps > _REPELLED * nudge[..., None], axis=-1)
    # A variable that has died out beside chaos may flare up for a while, but not at every step.
    repels = parted[..., -1] & ((np.diff(gaps) >= 0) | parted[..., :-1]).all(axis=-1)
    found[cells] = (arrived & repels).any(axis=1) * Note.BINARY_COLLAPSE.value
    return found
