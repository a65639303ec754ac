"""Follow an autonomous flow for a while, to see where and when it nearly returns."""

from dataclasses import dataclass, replace

import numpy as np

from sircore.analysis.attractors.limit_sets.samples import distance, logarithm
from sircore.integrate.clock import Clock
from sircore.integrate.stepper import Cells, stepper
from sircore.solvers.newton import ROUNDING
from sircore.solvers.sections import Section, Surface, values_at
from sircore.symbolic.term_sizes import term_size
from sircore.systems import System

# So many crossings are surveyed besides those of one cycle, and near returns sought among them.
SURVEYED = 32
# Of each variable's range: a crossing that is this near to another may be the same one.
SAME_POINT = 1e-4
# A survey gives up after this many steps, or the transient's if those are more.
PATIENCE = 2**20
_FIRST_PATIENCE = 2**15
# The first return that is within this factor of the nearest is taken.
_NEARLY_AS_NEAR = 3
# Looks at this share of a time meet different phases of a cycle.
_LOOKS, _SHARE = 16, 0.6180339887498949 / 16
_UNDERFLOW = 1e-290


@dataclass(frozen=True)
class Survey:
    """Some cells, each at a state. With a negative `dt` they run backwards."""

    system: System
    cells: Cells
    dt: float
    logged: np.ndarray

    def of_cells(self, chosen: np.ndarray) -> "Survey":
        starts, parameters = self.cells.starts[chosen], self.cells.parameters[chosen]
        return replace(self, cells=Cells(starts, parameters, self.cells.halt))

    def moved_to(self, states: np.ndarray) -> "Survey":
        return replace(self, cells=replace(self.cells, starts=states))

    def as_met(self, surface: Surface) -> Surface:
        """Backwards, a surface is crossed the other way."""
        return surface if self.dt > 0 else replace(surface, direction=-surface.direction)

    def reversed(self) -> "Survey":
        """Backwards and some way on. Most orbits escape that way, and their states are NaN."""
        survey = replace(self, dt=-self.dt)
        survey = survey.moved_to(survey._after(_FIRST_PATIENCE))
        # An angle that runs away would meet its surface at every step.
        turns = self.system.circumferences(self.cells.parameters)
        spins = ((turns > 0) & (survey._rates() * abs(self.dt) > turns / 4)).any(axis=1)
        return survey.moved_to(np.where(spins[:, None], np.nan, survey.cells.starts))

    def moving(self) -> np.ndarray:
        """Which cells have neither failed nor come to rest."""
        return np.asarray((self._rates() > 100 * ROUNDING * self._terms() + _UNDERFLOW).any(axis=1))

    def crossings(self, surface: Surface, count: int, patience: int) -> Section:
        """The next `count`. A start that is on the surface is the first of them."""
        back = replace(self, dt=-self.dt)._after(1)
        begun = self.moved_to(np.where(np.isnan(back), self.cells.starts, back))
        return begun._crossings(self.as_met(surface), count, _FIRST_PATIENCE, patience)

    def _crossings(self, surface: Surface, count: int, steps: int, patience: int) -> Section:
        """Those that need longer are run again, so that cells at rest cost little."""
        section = surface.crossings(
            self.cells, Clock(self.dt), steps=steps, count=count, stop_early=True
        )
        short = (section.found < count) & (section.status == 0)
        short &= self.moved_to(section.last_state).moving()
        if short.any() and steps < patience and not self.cells.halt[0]:
            longer = min(8 * steps, patience)
            again = self.of_cells(short)._crossings(surface, count, longer, patience)
            for whole, part in zip(section, again, strict=True):
                whole[short] = part
        return section

    def near_returns(
        self, section: Section, crossings: int | None, from_first: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """A point of each cell's section, and the time after which the orbit is back near it.

        That takes so many `crossings`, or else the fewest that come about as near as any.
        """
        points, each = section.states, np.arange(len(section.found))
        ranges = self.ranges(np.nanmax(section.steps, axis=1))
        lags = np.array([crossings] if crossings else range(1, SURVEYED + 1))
        misses = np.zeros((len(each), len(lags)))
        firsts = np.zeros(misses.shape, int)
        for k, lag in enumerate(lags):
            later = points[:, lag : lag + 1 if from_first else None]
            apart = self.apart(later, points[:, : later.shape[1]], ranges)
            misses[:, k], firsts[:, k] = apart.min(axis=1), apart.argmin(axis=1)
        near = _NEARLY_AS_NEAR * misses.min(axis=1, keepdims=True) + SAME_POINT / 100
        best = (misses <= near).argmax(axis=1)
        first = firsts[each, best]
        steps = section.steps[each, first + lags[best]] - section.steps[each, first]
        return points[each, first], steps * self.dt

    def ranges(self, steps: np.ndarray) -> np.ndarray:
        """How far each variable moves in about so many steps, but well above its rounding."""
        states, every = self.cells.starts, (steps * _SHARE).astype(np.int64) + 1
        looks = stepper(self.system).record(self.cells, self.dt, 0, every, _LOOKS).states
        looks = self._compared(np.where(np.isnan(looks), states[:, None], looks))
        sizes = np.where(self.logged, 1, np.abs(states) + abs(self.dt) * self._terms())
        turns = self.system.circumferences(self.cells.parameters)
        return np.where(turns > 0, turns, np.ptp(looks, axis=1) + SAME_POINT * sizes)

    def apart(self, these: np.ndarray, those: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """Between points (cell, crossing, variable), as a share; infinite where one is missing."""
        turns = self.system.circumferences(self.cells.parameters)[:, None]
        gaps = distance(self._compared(these), self._compared(those), turns)
        shares = np.where(gaps == 0, 0, np.minimum(gaps / ranges[:, None], 1e100)).max(axis=2)
        return np.where(np.isnan(shares), np.inf, shares)

    def _compared(self, states: np.ndarray) -> np.ndarray:
        return np.where(self.logged, logarithm(states), states) if self.logged.any() else states

    def _after(self, steps: int) -> np.ndarray:
        return stepper(self.system).record(self.cells, self.dt, steps, 1, 1).states[:, 0]

    def _rates(self) -> np.ndarray:
        states, parameters = self.cells.starts, self.cells.parameters
        return np.abs(values_at(self.system, self.system.equations, states, parameters))

    def _terms(self) -> np.ndarray:
        sizes = tuple(map(term_size, self.system.equations))
        return values_at(self.system, sizes, self.cells.starts, self.cells.parameters)
