"""Exponents of cells that end early: a cycle's own, or else the average over the duration."""

from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.growth import Growth, log_lengths
from sircore.analysis.periodic.early_stopping import Watch, anchor_after, anchor_before
from sircore.analysis.periodic.verification import least_period
from sircore.codegen.block_layout import Tangents
from sircore.integrate.ensemble import Orbits
from sircore.integrate.stepper import Recording, stepper
from sircore.solvers.shooting import Segments, Stretch, segment_steps
from sircore.systems import Flow

# Tangents run through the last eighth of the transient, and through at least these periods of it.
_ALIGNING_SHARE, _ALIGNING_PERIODS = 8, 32
# Below this logarithm a multiplier may have underflowed in the derivative of the whole cycle.
_UNDERFLOWING = -500
_MOST_HELD = 2**21


class Ended(NamedTuple):
    growth: Growth
    period: np.ndarray  # 0 for a cell that ran to the end
    step: np.ndarray


def ended_early(start: Orbits, tangents: Tangents, duration: np.ndarray) -> Ended | None:
    """None if the forcing is not known to repeat. `start` samples once a period."""
    watch = _Averaging(start, tangents)
    if not watch.can_end:
        return None
    transient = np.broadcast_to(start.transient, len(duration))
    aligning = np.maximum(transient // _ALIGNING_SHARE, _ALIGNING_PERIODS * watch.every)
    watch.run_to(anchor_before(transient - aligning))
    watch.begin_measuring(transient, limit=transient + duration)
    watch.run_to(transient + duration)

    growth, periods = watch.growth(), watch.cycles.period
    settled = np.flatnonzero(periods)
    # Cycles of like length go together, since the parts of each are taken in step.
    lengths = np.frexp(periods[settled])[1]
    for cells in (settled[lengths == length] for length in np.unique(lengths)):
        turns = duration[cells] / (periods[cells] * watch.every[cells])
        logs, divergence = _over_one_cycle(watch, cells, tangents)
        growth.logs[cells], growth.divergence[cells] = logs * turns[:, None], divergence * turns
        growth.notes[cells] = 0
    least = periods.copy()
    for period in np.unique(periods[periods > 1]):
        cells = np.flatnonzero(periods == period)
        least[cells] = least_period(watch.on_cycles(cells), period, watch.cycles.unit[cells])
    return Ended(growth, least, watch.step)


class _Averaging(Watch):
    """From `begin_measuring` on, the cells carry tangents from one round to the next."""

    def __init__(self, start: Orbits, tangents: Tangents) -> None:
        super().__init__(start)
        count = len(start.states)
        self._tangents, self._measuring = tangents, False
        self._vectors = np.ones((count, tangents.count, len(tangents.positions)))
        self._first_lengths, self._scales = np.zeros((2, count, tangents.count))
        self._divergence, self._notes = np.zeros(count), np.zeros(count, np.int8)

    def begin_measuring(self, transient: np.ndarray, limit: np.ndarray) -> None:
        """Align the tangents up to the end of the transient, and go on to where a round can end."""
        cells = np.flatnonzero(self.running)
        if cells.size == 0 or self.start.cells.halt[0]:
            return
        wait = (transient - self.step)[cells]
        further = (np.minimum(anchor_after(transient), limit) - transient)[cells]
        now, engine = self.orbits(cells), stepper(self.start.system, self._tangents)
        run = engine.record(now.cells, now.clock, wait, further, 2, now.step)
        self.move(cells, run, steps=wait + further)
        self._first_lengths[cells], self._measuring = log_lengths(run.vectors[:, 0]), True
        self._tally(cells, run, from_sample=1)

    def record(
        self, cells: np.ndarray, wait: np.ndarray, every: np.ndarray, samples: int
    ) -> Recording:
        if not self._measuring:
            return super().record(cells, wait, every, samples)
        now, engine = self.orbits(cells), stepper(self.start.system, self._tangents)
        run = engine.record(
            now.cells, now.clock, wait, every, samples, now.step, vectors=self._vectors[cells]
        )
        self._tally(cells, run, from_sample=0)
        return run

    def growth(self) -> Growth:
        logs = portable.LN2 * self._scales + (log_lengths(self._vectors) - self._first_lengths)
        return Growth(logs, self._divergence, self.status, self._notes)

    def _tally(self, cells: np.ndarray, run: Recording, from_sample: int) -> None:
        self._vectors[cells] = run.vectors[:, -1]
        self._scales[cells] += run.scales[:, from_sample:].sum(axis=1)
        self._divergence[cells] += run.divergence[:, from_sample:].cumsum(axis=1)[:, -1]
        self._notes[cells] |= run.notes(from_sample)


def _over_one_cycle(
    watch: Watch, cells: np.ndarray, tangents: Tangents
) -> tuple[np.ndarray, np.ndarray]:
    """The logarithms of the largest multipliers, and the integral of the divergence if needed."""
    system, cycles = watch.start.system, watch.on_cycles(cells)
    period = watch.cycles.period[cells]
    steps, largest = period * watch.every[cells], period * watch.cycles.contraction[cells]
    logs = np.repeat(largest[:, None], tangents.count, axis=1)
    largest_alone = tangents.count == 1 and len(tangents.positions) == len(system.variables)
    in_parts = np.flatnonzero((largest < _UNDERFLOWING) | (not largest_alone))
    factors = int(steps.max()) // segment_steps(system) + 1
    batch = max(1, _MOST_HELD // (factors * len(tangents.positions) ** 2))
    for begin in range(0, len(in_parts), batch):
        chosen = in_parts[begin : begin + batch]
        some = cycles[chosen]
        stretch = Stretch(some.clock, some.step, steps[chosen])
        parts = Segments(system, some.cells, stretch, tangents.positions)
        logs[chosen] = portable.product_log_eigenvalues(parts).real[:, : tangents.count]

    if not (isinstance(system, Flow) and tangents.whole_spectrum):
        return logs, np.zeros(len(cells))
    run = stepper(system, tangents).record(cycles.cells, cycles.clock, steps, 1, 1, cycles.step)
    return logs, run.divergence[:, 0]
