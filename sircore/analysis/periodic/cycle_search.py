"""Cycles of an autonomous flow: guessed from its crossings, closed by shooting, and checked."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import sympy

from sircore.analysis.periodic.near_returns import (
    MAX_SURVEY_STEPS,
    SAME_CROSSING,
    SURVEYED,
    SectionMetric,
    as_met,
    is_moving,
    near_returns,
    next_crossings,
    run_backwards,
    runs_forwards,
)
from sircore.analysis.periodic.verification import NearbyCycles
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.core.status import Status, first_failure
from sircore.integrate import Clock, Ensemble
from sircore.solvers.monodromy import flow_map, spectral_radius
from sircore.solvers.phase_condition import with_periods
from sircore.solvers.scaling import relative
from sircore.solvers.sections import Section, Surface
from sircore.solvers.shooting import shoot, without_variables
from sircore.symbolic.derivatives import derivative
from sircore.systems import System
from sircore.systems.angles import distance

# Of each variable's range: crossings that are further apart differ, however coarse the step.
MAX_STEP_ERROR = 0.05
# With a step so many times finer, RK4's error falls 256-fold. A gap that falls by the second
# factor, half of that on a log scale, is put down to the step.
FINER, _STEP_ERROR_FALL = 4, 16
# The multiplier 1 of a family of closed orbits may be double, and is then off by the square root of
# the step's error. Beside a saddle, a gap can fall by chance.
_NEUTRAL_RADIUS = 1.03


def own_surfaces(system: System) -> Iterator[Surface]:
    """The maxima of each variable in turn, and then the zero of each angle, which may have none."""
    return (surface for _, surface in surfaces_by_variable(system))


@functools.lru_cache(maxsize=64)
def surfaces_by_variable(system: System) -> tuple[tuple[str, Surface], ...]:
    """`own_surfaces`, each with the name of its variable, which a total may have eliminated."""
    (user, values), found = system.coordinates[:2], []
    for name, value in zip(user.variables, values, strict=True):
        rising = system.state[system.variables.index(name)] if name in system.variables else value
        rate = Surface(system, rising, direction=0).speed
        if any(derivative(rate, x) != 0 for x in system.state):
            found.append((name, Surface(system, rate, direction=-1)))
    for x in system.state:
        if turn := system.angles.get(x.name):
            found.append((x.name, Surface(system, x, direction=0, turn=sympy.Float(turn))))
    return tuple(found)


class CycleSearch:
    """The `cycles` found so far from each start, with the status of each search.

    Without a number of `crossings`, a cycle is sought at the first near return. It may have up to
    `most` of them.
    """

    def __init__(
        self,
        start: Ensemble,
        *,
        crossings: int | None,
        tolerance: float,
        logged: np.ndarray,
        most: int = 2 * SURVEYED,
    ) -> None:
        self._start, self._crossings = replace(start, step=0), crossings
        self._tolerance, self._logged, self._most = tolerance, logged, crossings or most
        self._max_steps = max(MAX_SURVEY_STEPS, int(start.step))
        nowhere = self._start.moved_to(np.full_like(start.states, np.nan))
        status = first_failure(start.status, np.full(len(start), Status.NOT_CONVERGED))
        self.cycles = with_periods(replace(nowhere, status=status), start.interval_time)

    def run(self, surfaces: Sequence[Surface]) -> None:
        """Search forwards, and then backwards, where a cycle that repels all around it attracts."""
        for backwards in (False, True):
            rows = np.flatnonzero((self.cycles.status != 0) & is_moving(self._start))
            if not rows.size:
                return
            start = run_backwards(self._start[rows]) if backwards else self._start[rows]
            for surface in surfaces:
                left = self.cycles.status[rows] != 0
                self._guess(surface, rows[left], start[left], from_first=True)

    def _guess(
        self, surface: Surface, rows: np.ndarray, orbits: Ensemble, from_first: bool
    ) -> None:
        """Shoot from the first crossing, as the nearest to the start, and then from a later one."""
        moving = is_moving(orbits)
        if not moving.any() or orbits.halted:
            return
        rows, orbits, least = rows[moving], orbits[moving], self._crossings or 1
        section = next_crossings(orbits, surface, count=SURVEYED + least, max_steps=self._max_steps)
        if runs_forwards(orbits) and from_first:
            self.cycles.status[rows] = first_failure(section.status, self.cycles.status[rows])
        if (seen := section.found > least).any():
            guesses = near_returns(
                orbits[seen],
                section.of_cells(seen),
                crossings=self._crossings,
                from_first=from_first,
                logged=self._logged,
            )
            self.close(surface, rows[seen], guesses)
        left = seen & (section.status == 0) & (self.cycles.status[rows] != 0)
        if from_first and left.any():
            later = orbits.moved_to(section.last_state)[left]
            self._guess(surface, rows[left], later, from_first=False)

    def close(self, surface: Surface, rows: np.ndarray, guess: Ensemble) -> None:
        """Keep the cycles that close, and that cross the surface as they should."""
        cycles = shoot(guess, logged=self._logged, tolerance=self._tolerance, section=surface)
        if not (found := cycles.status == 0).any():
            return
        rows, cycles = rows[found], cycles[found]
        again = once_round(surface, cycles, finer=1, count=self._most)
        ends_there = (np.abs(again.steps - np.reshape(cycles.interval, (-1, 1))) < 0.5).any(axis=1)
        sound, rounds = ends_there & (again.status == 0), np.ones(len(rows))
        if self._crossings:
            sound &= again.found == self._crossings
        else:
            rounds = self._rounds(surface, cycles, again)
        done = sound & (rounds == 1)
        self.cycles = self.cycles.updated(rows[done], cycles[done])
        if (shorter := sound & ~done).any():
            guess = with_periods(cycles, cycles.interval_time / rounds)
            self.close(surface, rows[shorter], guess[shorter])

    def _rounds(self, surface: Surface, cycles: Ensemble, section: Section) -> np.ndarray:
        """How often each orbit goes round one and the same cycle, but for the step's own error."""
        apart = SectionMetric(cycles, np.asarray(cycles.interval), self._logged)
        errors = apart(
            section.states, once_round(surface, cycles, finer=2, count=self._most).states
        )
        error = np.where(np.isfinite(errors), errors, 0).max(axis=1, keepdims=True)
        same = SAME_CROSSING + np.minimum(2 * error, MAX_STEP_ERROR)
        back = apart(section.states, cycles.states[:, None]) <= same
        first = section.steps[np.arange(len(back)), back.argmax(axis=1)]
        return np.where(back.any(axis=1), np.round(cycles.interval / first), 1)


def cycles_of_laps(
    start: Ensemble, laps: int, *, tolerance: float, logged: np.ndarray
) -> tuple[Ensemble, np.ndarray]:
    """The cycle of so many laps near each start or, failing that, of any number; and its laps.

    A cycle has as many laps as the variable with the fewest maxima has, or an angle has turns.
    Few know that number, so 1 also stands for any cycle that holds or attracts the start.
    """
    surfaces = [*own_surfaces(start.system)]

    def sought(
        orbits: Ensemble, crossings: int | None, on: list[Surface]
    ) -> tuple[Ensemble, np.ndarray]:
        search = CycleSearch(orbits, crossings=crossings, tolerance=tolerance, logged=logged)
        search.run(on)
        counts = np.zeros(len(orbits), int)
        for k in np.flatnonzero(search.cycles.status == 0):
            cycle = search.cycles[np.array([k])]
            found = (once_round(x, cycle, finer=1, count=1).found[0] for x in surfaces)
            counts[k] = min(filter(None, found), default=1)
        return search.cycles, counts

    cycles, counts = sought(start, None, surfaces)
    meant = counts == laps
    if laps == 1 and (longer := counts > 1).any():
        meant[longer] = _holds_or_attracts(cycles[longer], start.states[longer], logged)
    for surface in surfaces:
        if not (rows := np.flatnonzero(~meant & (counts != laps))).size:
            break
        others, theirs = sought(start[rows], laps, [surface])
        better = theirs == laps
        cycles, counts[rows[better]] = cycles.updated(rows[better], others[better]), laps
    return cycles, np.where(counts > 0, counts, laps)


def _holds_or_attracts(cycles: Ensemble, starts: np.ndarray, logged: np.ndarray) -> np.ndarray:
    ends = cycles.moved_to(starts).after(cycles.interval).states
    apart = SectionMetric(cycles, np.asarray(cycles.interval), logged)
    radius = spectral_radius(flow_map(cycles).derivative.multiplied_out())
    return (apart(ends[:, None], starts[:, None])[:, 0] < SAME_CROSSING) | (
        radius < _NEUTRAL_RADIUS
    )


def once_round(surface: Surface, cycles: Ensemble, *, finer: int, count: int) -> Section:
    """One period's crossings, from one step on, as the point may lie to either side."""
    return as_met(surface, cycles).crossings(
        replace(cycles, clock=Clock(cycles.clock.dt / finer)),
        wait=finer,
        steps=finer * cycles.interval,
        count=count,
    )


def nearby_limit_cycles(
    guess: Ensemble, surface: Surface, *, crossings: np.ndarray, unit: np.ndarray
) -> tuple[NearbyCycles, np.ndarray]:
    """Close orbits that are on the surface, and near it again after their interval and `crossings`.

    Also gives each cycle's least period in time. A ghost closes but for its distance from the
    fold, so the tolerance is rounding.
    """
    plain, most = np.zeros(unit.shape[1], bool), int(crossings.max()) + 1
    search = CycleSearch(
        guess, crossings=None, tolerance=ACCUMULATED_ROUNDING, logged=plain, most=most
    )
    search.close(surface, np.arange(len(guess)), guess)
    closed = search.cycles.status == 0
    cycles = guess.updated(closed, search.cycles[closed])
    found, periods = NearbyCycles.none(cycles.states), cycles.interval_time.copy()
    found.first_radius[:], found.smooth[:] = _return_radius(surface, cycles.moved_to(guess.states))
    if closed.any():
        found.radius[closed] = _return_radius(surface, cycles[closed])[0]
    neutral = found.smooth & (found.first_radius <= _NEUTRAL_RADIUS)
    if (left := np.flatnonzero(~closed & neutral)).size:
        closed[left] = _closes_but_for_the_step(surface, guess[left], crossings[left], unit[left])
        found.radius[left] = found.first_radius[left] = 1
    return found._replace(closed=closed), periods


def _return_radius(surface: Surface, orbits: Ensemble) -> tuple[np.ndarray, np.ndarray]:
    """The largest multiplier of the return map, which lacks the flow's 1; and whether it holds."""
    run, size = flow_map(orbits), orbits.states.shape[1]
    parts = (*orbits.system.structure.guarded_equations, *surface.linearised[1:])
    at_end = orbits.system.structure.values(parts, run.images, orbits.parameters)
    rates, normals = at_end[:, :size], at_end[:, size:]
    absent = (orbits.states == 0) & (run.images == 0)
    monodromy = without_variables(run.derivative.multiplied_out(), absent)
    delays = (normals[..., None] * monodromy).sum(axis=1) / (normals * rates).sum(axis=1)[:, None]
    radius = spectral_radius(monodromy - rates[..., None] * delays[:, None])
    return radius, (run.notes == 0) & (run.status == 0)


def _closes_but_for_the_step(
    surface: Surface, orbits: Ensemble, crossings: np.ndarray, unit: np.ndarray
) -> np.ndarray:
    """Whether the gap of each orbit vanishes with the step, as that of a ghost does not.

    RK4 damps the closed orbits of a conservative flow, so shooting cannot close them.
    """
    twice, each, gaps = replace(orbits, interval=3 * orbits.interval), np.arange(len(orbits)), []
    for finer in (1, FINER):
        points = once_round(surface, twice, finer=finer, count=2 * int(crossings.max())).states
        first, second = (points[each, laps * crossings - 1] for laps in (1, 2))
        gaps.append(relative(distance(first, second, orbits.turns), unit))
    return np.asarray(gaps[1] <= gaps[0] / _STEP_ERROR_FALL + ACCUMULATED_ROUNDING)
