"""Run cells in rounds, and take out those that are shown to be on a stable cycle.

Each round packs the survivors into full blocks. It ends at a step where the kernel evaluates its
sinusoids afresh anyway, so that an orbit has the same bits as if it had never been stopped. A
cell's rounds depend on its own clock alone.
"""

from dataclasses import replace

import numpy as np

from sircore.analysis.attractors.limit_sets.samples import distance
from sircore.analysis.periodic.verification import NEAR, Cycles, Extent, stable_cycles
from sircore.codegen.kernels import ANCHOR_EVERY
from sircore.integrate.ensemble import Orbits
from sircore.integrate.stepper import Recording, stepper
from sircore.sweep.run import Analysis
from sircore.systems import Flow, System
from sircore.systems.forcing import forcing_frequencies, repeats_after

LONGEST_PERIOD = 64  # samples
# With fewer cells in a tile, the last survivors would leave most lanes empty.
_LEAST_TILE = 1024
_SHORTEST_ROUND = 16  # samples
# A look costs as much as some thousand steps of a flow. Rounds double until they are this long,
# and then grow by a quarter.
_LEAST_STEPS, _DOUBLING_STEPS = 256, 8192
# So many steps of a map take about as long as one of a flow.
_MAP_STEPS = 8


def anchor_before(step: np.ndarray) -> np.ndarray:
    return step // ANCHOR_EVERY * ANCHOR_EVERY


def anchor_after(step: np.ndarray) -> np.ndarray:
    return -anchor_before(-step)


def as_dear_as(flow_steps: int, system: System) -> int:
    """The steps of this system that take about as long."""
    return flow_steps if isinstance(system, Flow) else flow_steps * _MAP_STEPS


def in_rounds(analysis: Analysis, system: System, vectors: int = 0) -> Analysis:
    """With tiles that suit a watch: room for its samples, and enough cells to pack."""
    size = len(system.variables)
    scratch = 4 * (LONGEST_PERIOD + 1) * size * (1 + vectors) + 8 * size**2
    least_tile = as_dear_as(_LEAST_TILE, system)
    return replace(analysis, scratch=max(analysis.scratch, scratch), least_tile=least_tile)


class Watch:
    """The cells of a tile, each at its own `step`, with the `cycles` shown so far."""

    def __init__(self, start: Orbits) -> None:
        self.start, count = start, len(start.states)
        self.states, self.status = start.states.copy(), start.status.copy()
        self.step = np.zeros(count, np.int64)
        self.every = np.broadcast_to(start.every, count)
        self.cycles = Cycles.none(self.states)
        self._extent = Extent(self.states.copy(), self.states.copy())
        self._frequencies = forcing_frequencies(start.system, start.cells.parameters)
        self._interval = self.every * start.clock.dt

    @property
    def can_end(self) -> bool:
        return self._frequencies is not None

    @property
    def running(self) -> np.ndarray:
        return np.asarray((self.status == 0) & (self.cycles.period == 0))

    def orbits(self, cells: np.ndarray) -> Orbits:
        return replace(self.start[cells].moved_to(self.states[cells]), step=self.step[cells])

    def on_cycles(self, cells: np.ndarray) -> Orbits:
        return self.orbits(cells).moved_to(self.cycles.point[cells])

    def run_to(self, limit: np.ndarray) -> None:
        """Until each cell has ended, failed or reached its limit."""
        while (live := np.flatnonzero(self.running & (self.step < limit))).size:
            if self.start.cells.halt[0]:
                return
            steps = self._next_round(self.step[live], self.every[live], limit[live])
            # Powers of two, so that few runs serve cells of all periods.
            lags = np.minimum(LONGEST_PERIOD, 2 ** np.frexp(steps // self.every[live])[1] // 2)
            for count in np.unique(lags):
                cells, every = live[lags == count], self.every[live[lags == count]]
                wait = steps[lags == count] - count * every
                run = self.record(cells, wait, every, samples=count + 1)
                self.move(cells, run, steps=steps[lags == count])
                if count and (sound := run.status == 0).any():
                    with np.errstate(all="ignore"):  # an orbit may be about to overflow
                        self._look(cells[sound], run.states[sound])

    def move(self, cells: np.ndarray, run: Recording, steps: np.ndarray) -> None:
        self.states[cells], self.status[cells] = run.states[:, -1], run.status
        self.step[cells] += steps

    def record(
        self, cells: np.ndarray, wait: np.ndarray, every: np.ndarray, samples: int
    ) -> Recording:
        now = self.orbits(cells)
        return stepper(now.system).record(now.cells, now.clock, wait, every, samples, now.step)

    def _next_round(self, step: np.ndarray, every: np.ndarray, limit: np.ndarray) -> np.ndarray:
        shortest = np.maximum(_SHORTEST_ROUND * every, _LEAST_STEPS)
        doubling = as_dear_as(_DOUBLING_STEPS, self.start.system)
        grown = np.maximum(np.minimum(step, doubling), step // 4)
        end = anchor_after(step + np.maximum(shortest, grown))
        return np.where(limit - end < shortest, limit, end) - step

    def _look(self, cells: np.ndarray, samples: np.ndarray) -> None:
        """At samples (cell, sample, variable) that lead to the present states."""
        samples = np.ascontiguousarray(samples.swapaxes(1, 2))
        window = Extent(samples.min(axis=-1), samples.max(axis=-1))
        self._extent.lowest[cells] = np.minimum(self._extent.lowest[cells], window.lowest)
        self._extent.highest[cells] = np.maximum(self._extent.highest[cells], window.highest)
        now, extent = self.orbits(cells), self._extent.of_cells(cells)
        allowed = NEAR * extent.units(now, terms=np.abs(now.states))
        # Such a variable may be dying out, or only in a trough. The proof tells which.
        allowed[window.peak <= NEAR * extent.peak] = np.inf
        gaps = distance(samples[..., -2::-1], samples[..., -1:], now.turns[..., None])
        lags = self._least_lags(cells, (gaps <= allowed[..., None]).all(axis=1))
        if (near := lags > 0).any():
            found = stable_cycles(now[near], lags[near], extent.of_cells(near))
            for kept, new in zip(self.cycles, found, strict=True):
                kept[cells[near]] = new

    def _least_lags(self, cells: np.ndarray, returns: np.ndarray) -> np.ndarray:
        """Of those marked in `returns` (cell, lag - 1) that the forcing repeats after, or 0."""
        assert self._frequencies is not None
        lags, returns = np.zeros(len(cells), np.int64), returns.copy()
        while (left := np.flatnonzero((lags == 0) & returns.any(axis=1))).size:
            tried = returns[left].argmax(axis=1) + 1
            times = tried * self._interval[cells[left]]
            lags[left] = tried * repeats_after(self._frequencies[cells[left]], times)
            returns[left, tried - 1] = False
        return lags
