"""Cycles of an autonomous flow: guessed from its crossings, closed, and then checked."""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy

from sircore.analysis.periodic.near_returns import PATIENCE, SAME_POINT, SURVEYED, Survey
from sircore.analysis.sections.closing import Cycles, close
from sircore.core.status import Status
from sircore.integrate.clock import Clock
from sircore.solvers.sections import Section, Surface
from sircore.symbolic.derivatives import derivative
from sircore.systems import System

# Of each variable's range: crossings that are further apart differ, however coarse the step.
_MOST_ERROR = 0.05


def own_surfaces(system: System) -> Iterator[Surface]:
    """The maxima of each variable in turn, and then the zero of each angle, which may have none."""
    for rate in system.equations:
        if any(derivative(rate, x) != 0 for x in system.state):
            yield Surface(system, rate, direction=-1)
    for x in system.state:
        if x.name in system.angles:
            yield Surface(system, x, direction=0, turn=sympy.Float(system.angles[x.name]))


class CycleSearch:
    """The `cycles` found so far from each start, and the `status` of each search.

    Without a number of `crossings`, a cycle is sought at the first near return.
    """

    def __init__(
        self, start: Survey, *, crossings: int | None, tolerance: float, transient_steps: int
    ) -> None:
        self._start, self._crossings, self._tolerance = start, crossings, tolerance
        self._patience = max(PATIENCE, transient_steps)
        nowhere = np.full_like(start.cells.starts, np.nan)
        total = len(nowhere)
        self.cycles = Cycles(nowhere, np.full(total, start.dt), np.ones(total, np.int64))
        self.status = np.full(total, Status.NOT_CONVERGED, np.int8)

    def run(self, surfaces: Sequence[Surface]) -> None:
        """Forwards, and then backwards, where a cycle that repels all around it attracts."""
        for backwards in (False, True):
            rows = np.flatnonzero((self.status != 0) & self._start.moving())
            if not rows.size:
                return
            start = self._start.of_cells(rows)
            start = start.reversed() if backwards else start
            for surface in surfaces:
                left = self.status[rows] != 0
                self._try(surface, rows[left], start.of_cells(left), from_first=True)

    def _try(self, surface: Surface, rows: np.ndarray, survey: Survey, from_first: bool) -> None:
        """From the first crossing, as the nearest to the start, and then from a later one."""
        moving = survey.moving()
        if not moving.any() or survey.cells.halt[0]:
            return
        rows, survey, least = rows[moving], survey.of_cells(moving), self._crossings or 1
        section = survey.crossings(surface, SURVEYED + least, self._patience)
        if survey.dt > 0 and from_first:
            self.status[rows] = np.where(section.status, section.status, self.status[rows])
        if (seen := section.found > least).any():
            returning = survey.of_cells(seen)
            points, periods = returning.near_returns(
                section.of_cells(seen), self._crossings, from_first
            )
            self._close(surface, rows[seen], returning.moved_to(points), periods)
        if from_first and (left := seen & (section.status == 0) & (self.status[rows] != 0)).any():
            later = survey.moved_to(section.last_state).of_cells(left)
            self._try(surface, rows[left], later, from_first=False)

    def _close(
        self, surface: Surface, rows: np.ndarray, guess: Survey, periods: np.ndarray
    ) -> None:
        """Keep the cycles that close, and that cross the surface as they should."""
        cycles, found = close(surface, guess.cells, periods, guess.logged, self._tolerance)
        if not found.any():
            return
        rows, cycles = rows[found], cycles.of_cells(found)
        closed = guess.of_cells(found).moved_to(cycles.points)
        again = self._once_round(surface, closed, cycles, finer=1)
        ends_there = (np.abs(again.steps - cycles.steps[:, None]) < 0.5).any(axis=1)
        sound, rounds = ends_there & (again.status == 0), np.ones(len(rows))
        if self._crossings:
            sound &= again.found == self._crossings
        else:
            rounds = self._rounds(surface, closed, cycles, again)
        done = sound & (rounds == 1)
        for kept, new in zip(self.cycles, cycles, strict=True):
            kept[rows[done]] = new[done]
        self.status[rows[done]] = Status.OK
        if (shorter := sound & ~done).any():
            periods = (cycles.periods / rounds)[shorter]
            self._close(surface, rows[shorter], closed.of_cells(shorter), periods)

    def _once_round(self, surface: Surface, closed: Survey, cycles: Cycles, finer: int) -> Section:
        """From one step on, since the point may lie a little to either side of the surface."""
        return closed.as_met(surface).crossings(
            closed.cells,
            Clock(cycles.periods / (finer * cycles.steps)),
            wait=finer,
            steps=finer * cycles.steps,
            count=self._crossings or 2 * SURVEYED,
        )

    def _rounds(
        self, surface: Surface, closed: Survey, cycles: Cycles, section: Section
    ) -> np.ndarray:
        """How often each orbit goes round one and the same cycle, but for the step's own error."""
        ranges, finer = closed.ranges(cycles.steps), self._once_round(surface, closed, cycles, 2)
        errors = closed.apart(section.states, finer.states, ranges)
        error = np.where(np.isfinite(errors), errors, 0).max(axis=1, keepdims=True)
        same = SAME_POINT + np.minimum(2 * error, _MOST_ERROR)
        back = closed.apart(section.states, cycles.points[:, None], ranges) <= same
        first = section.steps[np.arange(len(back)), back.argmax(axis=1)]
        return np.where(back.any(axis=1), np.round(cycles.steps / first), 1)
