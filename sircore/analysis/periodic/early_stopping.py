"""Run cells in rounds, and take out those that are shown to be on a stable cycle.

Each round packs the survivors into full blocks. It ends at a step where the kernel evaluates its
sinusoids afresh anyway, so that an orbit has the same bits as if it had never been stopped. A
cell's rounds depend on its own clock alone.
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
    scratch = 4 * (LONGEST_PERIOD + 1) * size * (1 + vectors) + 8 * size**2
    least_tile = steps_costing(SURVIVORS_TILE, system)
    return replace(analysis, scratch=max(analysis.scratch, scratch), least_tile=least_tile)


class CycleDetector:
    """The `orbits` of a tile, each at its own step, and the stable `cycles` shown so far."""

    def __init__(self, start: Ensemble) -> None:
        self.orbits = replace(start, step=np.zeros(len(start), np.int64))
        self.interval = np.broadcast_to(start.interval, len(start))
        self.cycles = StableCycles.none(start.states)
        self._extent = Extent(start.states, start.states)
        self._frequencies = start.system.structure.forcing_frequencies(start.parameters)

    @property
    def can_stop(self) -> bool:
        """Whether the forcing is known to repeat for ever."""
        return self._frequencies is not None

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
            steps = self._next_round(self.step[live], self.interval[live], limit[live])
            # Powers of two, so that few runs serve cells of all periods.
            lags = np.minimum(LONGEST_PERIOD, 2 ** np.frexp(steps // self.interval[live])[1] // 2)
            for count in np.unique(lags):
                cells = live[lags == count]
                wait = steps[lags == count] - count * self.interval[cells]
                run, end = self.orbits[cells].record(wait=wait, samples=count + 1)
                self.orbits = self.orbits.updated(cells, end)
                if count and (sound := run.status == 0).any():
                    self._seek_cycles(cells[sound], run.states[sound])

    def _next_round(self, step: np.ndarray, every: np.ndarray, limit: np.ndarray) -> np.ndarray:
        shortest = np.maximum(_SHORTEST_ROUND * every, _LEAST_STEPS)
        doubling = steps_costing(_DOUBLING_STEPS, self.orbits.system)
        grown = np.maximum(np.minimum(step, doubling), step // 4)
        end = anchor_after(step + np.maximum(shortest, grown))
        return np.where(limit - end < shortest, limit, end) - step

    def _seek_cycles(self, cells: np.ndarray, samples: np.ndarray) -> None:
        """Verify each near repeat in samples (cell, sample, variable) that end at the present."""
        samples = np.ascontiguousarray(samples.swapaxes(1, 2))
        window = Extent(samples.min(axis=-1), samples.max(axis=-1))
        self._extent = self._extent.including(np.stack(window, axis=-1), cells)
        now, extent = self.orbits[cells], self._extent.of_cells(cells)
        allowed = NEAR * verification_units(now, extent, terms=np.abs(now.states))
        # Such a variable may be dying out, or only in a trough. Verification tells which.
        allowed[window.peak <= NEAR * extent.peak] = np.inf
        gaps = distance(samples[..., -2::-1], samples[..., -1:], now.turns[..., None])
        lags = self._least_lags(cells, (gaps <= allowed[..., None]).all(axis=1))
        if (near := lags > 0).any():
            found = stable_cycles(now[near], lags[near], extent.of_cells(near))
            for kept, new in zip(self.cycles, found, strict=True):
                kept[cells[near]] = new

    def _least_lags(self, cells: np.ndarray, returns: np.ndarray) -> np.ndarray:
        """The least lag in `returns` (cell, lag - 1) after which the forcing repeats too, or 0."""
        assert self._frequencies is not None
        lags, returns = np.zeros(len(cells), np.int64), returns.copy()
        while (left := np.flatnonzero((lags == 0) & returns.any(axis=1))).size:
            tried = returns[left].argmax(axis=1) + 1
            times = tried * self.orbits.interval_time[cells[left]]
            lags[left] = tried * repeats_after(self._frequencies[cells[left]], times)
            returns[left, tried - 1] = False
        return lags
