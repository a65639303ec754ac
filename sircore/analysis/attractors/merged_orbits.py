"""Sample orbits with less work: starts that have come together follow one leader.

Orbits can close in during a regular spell, and part when it ends. So the first and the last to
join each leader are run to the end as well. Unless both still agree with it, all its followers go
on from where they stopped, with the bits that they would have had without merging.
"""

from dataclasses import replace

import numpy as np

from sircore.analysis.attractors.invariant_curves.merging import MergingEnsemble
from sircore.integrate import Ensemble
from sircore.integrate.clock import anchor_before
from sircore.solvers.scaling import Extent, orbit_units
from sircore.systems.rewriting import as_logarithms

# Of a variable's size. Starts stop so near each other that a basin's edge seldom lies between.
_NEAR = 1e-4
# Of the same. It is too little to plot, and shows that they have gone on closing in.
_AGREEMENT = 1e-6
# Orbits are compared after these shares of the transient: often at first, which saves most.
_CHECKS = (0.03, 0.06, 0.09, 0.12, 0.16, 0.2, 0.25, 0.32, 0.4, 0.5, 0.65)


def sample_with_merging(
    start: Ensemble, *, samples: int, starts: int
) -> tuple[np.ndarray, Ensemble]:
    """The states (cell, sample, variable) and the ends of cells in groups of `starts`."""
    ends, leader = _until_merged(start, starts)
    states = np.empty((len(start), samples, start.states.shape[1]))

    def finished(ends: Ensemble, cells: np.ndarray) -> Ensemble:
        stopped = ends[cells]
        run, end = stopped.record(wait=stopped.transient - stopped.step, samples=samples)
        states[cells] = run.states
        return ends.updated(cells, end)

    follows = leader != np.arange(len(start))
    witnesses = _first_and_last(np.flatnonzero(follows), leader, joined=np.asarray(ends.step))
    follows[witnesses] = False
    ends = finished(ends, np.flatnonzero(~follows))
    parted = ~_agree(start[witnesses], states[witnesses], states[leader[witnesses]])
    if (resumed := follows & np.isin(leader, leader[witnesses[parted]])).any():
        ends = finished(ends, np.flatnonzero(resumed))
    cells = np.flatnonzero(follows & ~resumed)
    states[cells] = states[leader[cells]]
    led = ends[leader[cells]]
    return states, ends.updated(cells, replace(led, notes=led.notes | ends.notes[cells]))


def _until_merged(start: Ensemble, starts: int) -> tuple[Ensemble, np.ndarray]:
    """Each orbit where it merged or failed, or else at the last check; and each one's leader."""
    plain = np.zeros(start.states.shape[1], bool)
    merging = MergingEnsemble(start, size=starts, near=_NEAR, logged=plain, whole_turns=True)
    stopped = replace(start, step=np.zeros(len(start), np.int64))
    for share in _CHECKS:
        orbits = merging.orbits
        until = anchor_before(np.multiply(orbits.transient, share).astype(np.int64))
        _, merging.orbits = orbits.record(wait=until - orbits.step, samples=1)
        stopped = stopped.updated(merging.running, merging.orbits)
        merging.stop(merging.orbits.status != 0)
        merging.merge()
    return stopped, merging.leader


def _first_and_last(followers: np.ndarray, leader: np.ndarray, *, joined: np.ndarray) -> np.ndarray:
    """Of each leader's followers, those that `joined` it at the least and the greatest step."""
    followers = followers[np.lexsort((joined[followers], leader[followers]))]
    changes = np.diff(leader[followers], prepend=-1, append=-1) != 0
    return followers[changes[:-1] | changes[1:]]


def _agree(start: Ensemble, own: np.ndarray, leading: np.ndarray) -> np.ndarray:
    """Whether two runs (cell, sample, variable) agree in every sample. A failed one does not."""
    covered = Extent(start.states, start.states).including(own.swapaxes(1, 2)).covered
    units = orbit_units(np.abs(own), covered=covered[:, None], turns=start.turns[:, None])
    units[..., as_logarithms(start.system)] = 1
    return np.asarray((np.abs(own - leading) <= _AGREEMENT * units).all(axis=(1, 2)))
