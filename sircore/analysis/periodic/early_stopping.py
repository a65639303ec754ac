"""Run cells in rounds, and take out those that are shown to be on a stable cycle.

Each round packs the survivors into full blocks. It ends at a step where the kernel evaluates its
sinusoids afresh anyway, so that an orbit has the same bits as if it had never been stopped. A
cell's rounds depend on its own clock and forcing alone.
"""

from dataclasses import replace

import numpy as np

from sircore.analysis.periodic.verification import (
    NEAR,
    StableCycles,
    stable_cycles,
    verification_units,
)
from sircore.integrate import Ensemble, Tangents
from sircore.integrate.clock import anchor_after
from sircore.solvers.scaling import Extent
from sircore.sweep import Analysis
from sircore.systems import Flow, System
from sircore.systems.angles import distance
from sircore.systems.forcing import repeats_after

# In samples. Longer cycles fill too little of a plane to pay for the samples that would show them.
LONGEST_PERIOD = 64
# With fewer cells in a tile, the last survivors would leave most lanes empty.
SURVIVORS_TILE = 1024
# A round has at least these samples and steps, since less would not cover its own overhead.
_SHORTEST_ROUND, _LEAST_STEPS = 16, 256
# A search for a cycle costs as much as some thousand steps of a flow. Rounds double until they are
# this long, and then grow by a quarter.
_DOUBLING_STEPS = 8192
# So many steps of a map take about as long as one of a flow.
_MAP_STEPS = 8


def steps_costing(flow_steps: int, system: System) -> int:
    """The steps of this system that take about as long as so many of a flow."""
    return flow_steps if isinstance(system, Flow) else flow_steps * _MAP_STEPS


def in_rounds(analysis: Analysis, system: System, vectors: int = 0) -> Analysis:
    """The analysis with tiles that suit rounds: room for samples, and enough cells to pack."""
    size = len(system.variables)
    scratch = (LONGEST_PERIOD + 1) * size * (3 + 2 * vectors) + 8 * size**2
    least_tile = steps_costing(SURVIVORS_TILE, system)
    return replace(analysis, scratch=max(analysis.scratch, scratch), least_tile=least_tile)


class CycleDetector:
    """The `orbits` of a tile, each at its own step, and the stable `cycles` shown so far."""

    def __init__(self, start: Ensemble) -> None:
        self.orbits = replace(start, step=np.zeros(len(start), np.int64))
        self.interval = np.broadcast_to(start.interval, len(start))
        self.cycles = StableCycles.none(start.states)
        self._extent = Extent(start.states, start.states)
        frequencies = start.system.structure.forcing_frequencies(start.parameters)
        self.can_stop = frequencies is not None  # the forcing is known to repeat for ever
        self._forcing_repeats = np.zeros((LONGEST_PERIOD, len(start)), bool)  # (lag - 1, cell)
        if frequencies is not None:
            times = np.arange(1, LONGEST_PERIOD + 1)[:, None] * start.interval_time
            self._forcing_repeats = repeats_after(frequencies, times)
        # The other cells need no rounds, as under two frequencies that share no period.
        self._may_cycle = np.asarray(self._forcing_repeats.any(axis=0))

    @property
    def step(self) -> np.ndarray:
        return np.asarray(self.orbits.step)

    @property
    def running(self) -> np.ndarray:
        return np.asarray((self.orbits.status == 0) & (self.cycles.period == 0))

    def on_cycles(self, cells: np.ndarray) -> Ensemble:
        """These cells on their cycles, without tangent vectors."""
        return self.orbits[cells].moved_to(self.cycles.point[cells]).with_tangents(Tangents())

    def run_to(self, limit: np.ndarray) -> None:
        """Go on until each cell has stopped, failed or reached its limit."""
        while (live := np.flatnonzero(self.running & (self.step < limit))).size:
            if self.orbits.halted:
                return
            steps, lags = self._next_round(live, limit[live]), np.zeros(len(live), np.int64)
            # Powers of two, so that few runs serve cells of all periods.
            counts = np.minimum(LONGEST_PERIOD, 2 ** np.frexp(steps // self.interval[live])[1] // 2)
            counts *= self._may_cycle[live]
            for count in np.unique(counts):
                alike = counts == count
                lags[alike] = self._run_round(live[alike], steps[alike], count)
            if (cells := live[lags > 0]).size:
                extent = self._extent.of_cells(cells)
                found = stable_cycles(self.orbits[cells], lags[lags > 0], extent)
                for kept, new in zip(self.cycles, found, strict=True):
                    kept[cells] = new

    def _next_round(self, cells: np.ndarray, limit: np.ndarray) -> np.ndarray:
        step = self.step[cells]
        shortest = np.maximum(_SHORTEST_ROUND * self.interval[cells], _LEAST_STEPS)
        doubling = steps_costing(_DOUBLING_STEPS, self.orbits.system)
        grown = np.maximum(np.minimum(step, doubling), step // 4)
        end = anchor_after(step + np.maximum(shortest, grown))
        return np.where(self._may_cycle[cells] & (limit - end >= shortest), end, limit) - step

    def _run_round(self, cells: np.ndarray, steps: np.ndarray, longest: int) -> np.ndarray:
        """Take the steps. Gives the least lag at which each cell then nearly repeats, or 0."""
        wait = steps - longest * self.interval[cells]
        run, now = self.orbits[cells].record(wait=wait, samples=longest + 1)
        self.orbits = self.orbits.updated(cells, now)
        if not longest:
            return np.zeros(len(cells), np.int64)
        # With the cells innermost, NumPy's loops are long. A failed cell's NaNs pass no test.
        samples = np.ascontiguousarray(run.states.T)
        window = Extent(samples.min(axis=1).T, samples.max(axis=1).T)
        self._extent = self._extent.including(np.stack(window, axis=-1), cells)
        extent = self._extent.of_cells(cells)
        allowed = NEAR * verification_units(now, extent, terms=np.abs(now.states))
        # Such a variable may be dying out, or only in a trough. Verification tells which.
        allowed[window.peak <= NEAR * extent.peak] = np.inf
        returns = self._forcing_repeats[:longest, cells]
        for values, turn, most in zip(samples, now.turns.T, allowed.T, strict=True):
            returns &= distance(values[-2::-1], values[-1], turn) <= most
        return np.where(returns.any(axis=0), returns.argmax(axis=0) + 1, 0)
