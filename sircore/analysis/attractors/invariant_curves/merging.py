"""Merge starts that share their parameters into one orbit, once they have come together.

Under one forcing, starts that reach the same regular attractor in the same phase close in on each
other, even if that attractor is a torus. One leader can then stand for them all.
"""

import numpy as np

from sircore.analysis.attractors.invariant_curves.neighbour_loops import find_leaders
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.integrate import Count, Ensemble
from sircore.integrate.clock import anchor_before
from sircore.solvers.scaling import Extent, orbit_units

# Chaotic orbits meet by chance, the more rarely the smaller their gaps at two checks in a row. The
# product of those gaps must be below this many times the square of `near`, and less in a crowd.
_CHANCE = 30
_CROWD = 128


class MergingEnsemble:
    """Orbits in groups of `size` in a row, each group with one set of parameters.

    Two of a group merge when every variable differs by at most `near` times its present size, so
    that troughs of different depths stay apart, and the gap has at least halved since the last
    check. The ground that a variable has covered replaces its size if that is less, unless it is
    `logged`, and half a turn does for an angle. Nothing outside a group bears on it.

    Attributes:
        orbits: those that are still run, packed together.
        running: the cell of each of them.
        leader: for every cell, the one whose orbit it follows, which may be itself.
    """

    def __init__(self, start: Ensemble, *, size: int, near: float, logged: np.ndarray) -> None:
        self.orbits = start
        self.running = np.arange(len(start))
        self.leader = self.running.copy()
        self._size, self._near, self._logged = size, near, logged
        self._chance = _CHANCE * min(1, _CROWD / size) * near * near
        self._status, self._notes = start.status.copy(), start.notes.copy()
        self._extent, self._before = Extent(start.states, start.states), start.states

    @property
    def status(self) -> np.ndarray:
        return self._status[self.leader]

    @property
    def notes(self) -> np.ndarray:
        return self._notes[self.leader]

    @property
    def places(self) -> np.ndarray:
        """The position of each cell's leader among the orbits; -1 if that is no longer run."""
        places = np.full(len(self.leader), -1)
        places[self.running] = np.arange(len(self.running))
        return places[self.leader]

    @property
    def alone(self) -> np.ndarray:
        """Whether each orbit has no follower."""
        return np.bincount(self.leader, minlength=len(self.leader))[self.running] == 1

    def run(self, *, wait: Count, samples: int) -> np.ndarray:
        """Sample (orbit, variable, sample) the orbits that have not failed, and stop the others."""
        taken, self.orbits = self.orbits.sample(wait=wait, samples=samples)
        self._status[self.running] = self.orbits.status
        self._notes[self.running] |= self.orbits.notes
        failed = self.orbits.status != 0
        self.stop(failed)
        return taken[~failed] if failed.any() else taken

    def run_towards(self, step: Count) -> None:
        """Go to the last step up to this one from which a run goes on with unchanged bits."""
        self.run(wait=anchor_before(step) - self.orbits.step, samples=1)

    def stop(self, chosen: np.ndarray) -> None:
        """Run these orbits no further."""
        if chosen.any():
            kept = np.flatnonzero(~chosen)
            self.orbits, self.running = self.orbits[kept], self.running[kept]
            self._extent, self._before = self._extent.of_cells(kept), self._before[kept]

    def merge(self) -> None:
        """Compare the orbits, and stop those that can follow another."""
        now, turns = self.orbits.states, np.array(self.orbits.turns, order="C")
        self._extent = self._extent.including(now[..., None])
        states, self._before = np.array([self._before, now], order="C"), now
        if self._size == 1 or not len(now):
            return
        covered = np.where(self._logged, np.inf, self._extent.covered)
        units = orbit_units(np.abs(states), covered=covered, turns=turns)
        groups = self.running // self._size
        keys, key_units = _sorting_keys(now, units[1], turns, groups)
        leaders = np.empty(len(now), np.int64)
        find_leaders(
            order=np.lexsort((keys, groups)), groups=groups, keys=keys,
            reach=self._near * key_units, states=states, units=np.ascontiguousarray(units),
            turns=turns, near=self._near, rounding=ACCUMULATED_ROUNDING, chance=self._chance,
            leaders=leaders,
        )  # fmt: skip
        successor = np.arange(len(self.leader))
        successor[self.running] = self.running[leaders]
        self.leader = successor[self.leader]
        self.stop(leaders != np.arange(len(now)))


def _sorting_keys(
    states: np.ndarray, units: np.ndarray, turns: np.ndarray, groups: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each orbit's value and unit of the variable that spreads its group most widely."""
    if turns.any():
        states = np.where(turns > 0, states % np.where(turns > 0, turns, 1), states)
    begins = np.diff(groups, prepend=-1) > 0
    firsts = np.flatnonzero(begins)
    spread = np.maximum.reduceat(states, firsts) - np.minimum.reduceat(states, firsts)
    widest = np.nan_to_num(spread / np.maximum.reduceat(units, firsts)).argmax(axis=1)
    chosen = np.arange(len(states)), widest[np.cumsum(begins) - 1]
    return states[chosen], units[chosen]
