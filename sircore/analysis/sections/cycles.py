"""Cycles of an autonomous flow: guessed from its crossings, closed, and then checked."""

from collections.abc import Iterator

import numpy as np
import sympy

from sircore.analysis.newton import ROUNDING
from sircore.analysis.sections.closing import Cycles, close
from sircore.analysis.sections.surfaces import Section, Surface, values_at
from sircore.analysis.settling.scales import distance, logarithm
from sircore.analysis.term_sizes import term_size
from sircore.compiler.clock import Clock
from sircore.compiler.derivatives import derivative
from sircore.compiler.health import Status
from sircore.compiler.stepper import Cells, stepper
from sircore.systems import System

# So many crossings are surveyed besides those of one cycle, and near returns sought among them.
SURVEYED = 32
# A survey gives up after this many steps, or the transient's if those are more.
_PATIENCE = 2**20
_FIRST_PATIENCE = 2**15
# The first return that is within this factor of the nearest is taken.
_NEARLY_AS_NEAR = 3
# Of each variable's scale.
_SAME_POINT = 1e-4
_GOLDEN = 0.6180339887498949
_LOOKS = 16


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
        self,
        system: System,
        cells: Cells,
        crossings: int | None,
        logged: np.ndarray,
        tolerance: float,
        transient: int,
    ) -> None:
        self._system, self._cells, self._crossings = system, cells, crossings
        self._logged, self._tolerance = logged, tolerance
        self._patience, total = max(_PATIENCE, transient), len(cells.starts)
        self._turns = system.circumferences(cells.parameters)
        nowhere = np.full_like(cells.starts, np.nan)
        self.cycles = Cycles(nowhere, np.full(total, system.dt), np.ones(total, np.int64))
        self.status = np.full(total, Status.NOT_CONVERGED, np.int8)
        self._failures = np.zeros(total, np.int8)

    def run(self, surfaces: list[Surface]) -> None:
        """Forwards, and then backwards, where a cycle that repels all around it attracts."""
        for dt in (self._system.dt, -self._system.dt):
            for surface in surfaces:
                rows = np.flatnonzero(self.status)
                states = self._cells.starts[rows]
                for at_once in (True, False):
                    if (moving := ~self._at_rest(rows, states)).any() and not self._cells.halt[0]:
                        rows, states = self._try(surface, rows[moving], states[moving], dt, at_once)
        self.status = np.where(
            (self.status != 0) & (self._failures != 0), self._failures, self.status
        )

    def _try(
        self, surface: Surface, rows: np.ndarray, states: np.ndarray, dt: float, at_once: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """From the first crossing or else the best. Returns the cells and states to go on with."""
        survey = self._survey(surface, rows, states, dt)
        if dt > 0 and at_once:
            self._failures[rows] = np.where(
                self._failures[rows], self._failures[rows], survey.status
            )
        if (seen := survey.found > (self._crossings or 1)).any():
            chosen, points, steps = rows[seen], survey.states[seen], survey.steps[seen]
            lengths = np.nanmax(steps, axis=1)
            scales = self._scales(chosen, states[seen], lengths, dt)
            first, lag = self._near_return(chosen, points, scales, at_once)
            each = np.arange(len(chosen))
            periods = (steps[each, first + lag] - steps[each, first]) * dt
            self._close(surface, chosen, points[each, first], periods)
        onwards = seen & (survey.status == 0) & (self.status[rows] != 0)
        return rows[onwards], survey.last_state[onwards]

    def _survey(self, surface: Surface, rows: np.ndarray, states: np.ndarray, dt: float) -> Section:
        """The next crossings. A start that is all but on the surface is the first of them."""
        seen = Surface(
            self._system, surface.height, surface.direction * int(np.sign(dt)), surface.turn
        )
        count, steps = SURVEYED + (self._crossings or 1), _FIRST_PATIENCE
        # One step back, so that a start on the surface is followed by its own crossing.
        back = (
            stepper(self._system).record(self._at(rows, states), Clock(-dt), 1, 1, 1).states[:, 0]
        )
        states = np.where(np.isfinite(back).all(axis=1, keepdims=True), back, states)
        survey, todo = None, np.arange(len(rows))
        while todo.size:
            part = seen.crossings(
                self._at(rows[todo], states[todo]),
                Clock(dt),
                steps=steps,
                count=count,
                stop_early=True,
            )
            survey = survey or part
            for whole, new in zip(survey, part, strict=True):
                whole[todo] = new
            short = (part.found < count) & (part.status == 0) & (steps < self._patience)
            todo = todo[short & ~self._at_rest(rows[todo], part.last_state)]
            steps = min(8 * steps, self._patience)
        assert survey is not None
        return survey

    def _near_return(
        self, rows: np.ndarray, points: np.ndarray, scales: np.ndarray, at_once: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The crossing to begin with, and how many more it takes to come back."""
        lags = np.array([self._crossings] if self._crossings else range(1, SURVEYED + 1))
        misses, firsts = np.zeros((2, len(rows), len(lags)))
        for k, lag in enumerate(lags):
            later = points[:, lag : lag + 1 if at_once else None]
            apart = self._apart(rows, later, points[:, : later.shape[1]], scales)
            misses[:, k], firsts[:, k] = apart.min(axis=1), apart.argmin(axis=1)
        near = misses <= _NEARLY_AS_NEAR * misses.min(axis=1, keepdims=True) + _SAME_POINT / 100
        best = near.argmax(axis=1)
        return firsts[np.arange(len(rows)), best].astype(int), lags[best]

    def _close(
        self, surface: Surface, rows: np.ndarray, points: np.ndarray, periods: np.ndarray
    ) -> None:
        """Keep the cycles that close, and cross the surface as they should."""
        cycles, found = close(
            surface, self._at(rows, points), periods, self._logged, self._tolerance
        )
        if not found.any():
            return
        rows, cycles = rows[found], cycles.of_cells(found)
        clock, count = cycles.stretch.clock, self._crossings or 2 * SURVEYED
        sign = int(np.sign(periods[0]))
        seen = Surface(self._system, surface.height, surface.direction * sign, surface.turn)
        # From one step on, since the point may lie a little to either side of the surface.
        again = seen.crossings(
            self._at(rows, cycles.points), clock, wait=1, steps=cycles.steps, count=count
        )
        is_last = np.abs(again.steps - cycles.steps[:, None]) < 0.5
        sound = is_last.any(axis=1) & (again.status == 0)
        if self._crossings:
            sound &= again.found == self._crossings
        for kept, new in zip(self.cycles, cycles, strict=True):
            kept[rows[sound]] = new[sound]
        self.status[rows[sound]] = Status.OK
        if self._crossings:
            return
        # A near return can be the second or third time round a shorter cycle.
        scales = self._scales(rows, cycles.points, cycles.steps, clock.dt)
        back = self._apart(rows, again.states, cycles.points[:, None], scales) <= _SAME_POINT
        rounds = cycles.steps / again.steps[np.arange(len(rows)), back.argmax(axis=1)]
        if (shorter := sound & back.any(axis=1) & (rounds > 1.5)).any():
            periods = cycles.periods[shorter] / np.round(rounds[shorter])
            self._close(surface, rows[shorter], cycles.points[shorter], periods)

    def _scales(
        self, rows: np.ndarray, states: np.ndarray, steps: np.ndarray, dt: float | np.ndarray
    ) -> np.ndarray:
        """How far each variable ranges over so many steps, but no less than its rounding."""
        every = (steps * _GOLDEN / _LOOKS).astype(np.int64) + 1
        cells = self._at(rows, states)
        looks = stepper(self._system).record(cells, Clock(dt), 0, every, _LOOKS).states
        looks = np.where(np.isnan(looks), states[:, None], looks)
        terms = self._terms(rows, states) * np.abs(np.reshape(dt, (-1, 1))) + np.abs(states)
        values = np.where(self._logged, logarithm(looks), looks)
        scales = np.ptp(values, axis=1) + _SAME_POINT * np.where(self._logged, 1, terms)
        return np.where(self._turns[rows] > 0, self._turns[rows], scales)

    def _apart(
        self, rows: np.ndarray, these: np.ndarray, those: np.ndarray, scales: np.ndarray
    ) -> np.ndarray:
        """Between points (cell, crossing, variable); infinite where one is missing."""
        these, those = (np.where(self._logged, logarithm(x), x) for x in (these, those))
        gaps = distance(these, those, self._turns[rows, None])
        shares = np.where(gaps == 0, 0, gaps / scales[:, None]).max(axis=2)
        return np.where(np.isnan(gaps).any(axis=2), np.inf, np.minimum(shares, 1e100))

    def _at_rest(self, rows: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Or failed, which leaves no more to follow."""
        parameters = self._cells.parameters[rows]
        rates = values_at(self._system, self._system.equations, states, parameters)
        return ~(np.abs(rates) > 100 * ROUNDING * self._terms(rows, states) + 1e-290).any(axis=1)

    def _terms(self, rows: np.ndarray, states: np.ndarray) -> np.ndarray:
        sizes = tuple(map(term_size, self._system.equations))
        return values_at(self._system, sizes, states, self._cells.parameters[rows])

    def _at(self, rows: np.ndarray, states: np.ndarray) -> Cells:
        return Cells(states, self._cells.parameters[rows], self._cells.halt)
