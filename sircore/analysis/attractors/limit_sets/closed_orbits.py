"""The limit cycles of an autonomous flow, which samples at even intervals do not show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.convergence import Convergence
from sircore.analysis.attractors.limit_sets.criteria import (
    TOLERANCES_TO_LIMIT,
    Converging,
    Crossing,
)
from sircore.analysis.attractors.limit_sets.samples import ScaledSamples
from sircore.analysis.attractors.limit_sets.stationarity import coordinates
from sircore.analysis.periodic.cycle_search import (
    FINER,
    MAX_STEP_ERROR,
    nearby_limit_cycles,
    once_round,
    surfaces_by_variable,
)
from sircore.analysis.periodic.near_returns import SAME_CROSSING, SURVEYED, first_near_return
from sircore.analysis.periodic.verification import attracts_linearly
from sircore.integrate import Clock, Ensemble
from sircore.solvers.monodromy import is_stable
from sircore.solvers.phase_condition import with_periods
from sircore.solvers.scaling import cycle_ranges, in_logs, relative
from sircore.solvers.sections import Section, Surface
from sircore.systems import System
from sircore.systems.angles import distance

# So many crossings in a row must come back, which those of a chaotic orbit seldom do.
_RETURNS = 8
# Of the widest swing, in units. A variable that swings less may be ringing down at its own pace.
_LEAST_SWING = 0.1


class ClosedOrbits(NamedTuple):
    return_time: np.ndarray  # NaN unless the orbit is shown to reach a cycle
    point: np.ndarray  # (cell, variable): the same for all orbits of one cycle
    error: np.ndarray  # of that point, in units
    unproved: np.ndarray  # whether the orbit comes back as if to a cycle that it is not shown to
    may_be_cycle: np.ndarray  # whether its crossings, if any, fail to show that it is none


def closed_orbits(
    end: Ensemble,
    scaled: ScaledSamples,
    swing: np.ndarray,
    *,
    logged: np.ndarray,
    tolerance: float,
    steady: np.ndarray,
) -> ClosedOrbits:
    """Follow orbits for as long again as their samples took, and close those that come back.

    `swing` is in the variables' units. `steady` orbits have kept to one curve in those samples.
    """
    count, allowed = len(end), scaled.allowed(tolerance)
    found = ClosedOrbits(
        np.full(count, np.nan), end.states.copy(), np.zeros(count), *np.zeros((2, count), bool)
    )
    steps = np.broadcast_to(scaled.values.shape[-1] * end.interval, count)
    orbits = replace(end, states=np.where(scaled.dying, 0, end.states), step=0)
    left, wide = np.ones(count, bool), swing >= _LEAST_SWING * swing.max(axis=1, keepdims=True)
    for variable, surface in _surfaces(end.system):
        cells = np.flatnonzero(left & (wide[:, variable] | (surface.turn is not None)))
        if not cells.size or end.halted:
            continue
        section, misses = _survey(
            surface,
            orbits[cells],
            scaled.of_cells(cells),
            steps=steps[cells],
            logged=logged,
            tolerance=tolerance,
        )
        left[cells] = section.found < Crossing.least
        lags = 1 + first_near_return(misses, negligible=SAME_CROSSING)
        miss = misses[np.arange(len(cells)), lags - 1]
        if not (near := np.flatnonzero((miss <= Converging.reach) & (section.status == 0))).size:
            continue

        cells, lags, last = cells[near], lags[near], _last(section)[near]
        some, points = scaled.of_cells(cells), section.states[near, last]
        lap = section.steps[near, last] - section.steps[near, last - lags]
        times = lap * orbits[cells].clock.dt
        guess = with_periods(replace(orbits[cells], states=points, interval=0), times)
        unit = some.plain_unit(points, logged=logged, tolerance=tolerance)
        cycles, times = nearby_limit_cycles(guess, surface, crossings=lags, unit=unit)
        laps = steady[cells] * steps[cells] * orbits[cells].clock.dt / times
        verdict = Convergence.of(cycles, guess, some, logged=logged, tolerance=tolerance, laps=laps)
        closed = with_periods(guess.moved_to(cycles.point), times)
        point, error = _landmarks(closed, some, verdict.holds, logged=logged, tolerance=tolerance)
        slack = allowed[cells] * (TOLERANCES_TO_LIMIT + error[:, None] / tolerance)
        # Newton's method may have leapt to a neighbouring cycle, unless the way to it is linear.
        sure = verdict.holds & (verdict.remaining <= slack).all(axis=1)
        sure |= verdict.holds & attracts_linearly(cycles.radius, cycles.first_radius)
        sure &= np.isfinite(error)
        done = cells[sure]
        found.return_time[done], found.point[done] = times[sure], point[sure]
        found.error[done] = error[sure]
        suspect = (miss[near] <= SAME_CROSSING) | (cycles.closed & is_stable(cycles.radius))
        found.unproved[cells] = ~sure & cycles.smooth & suspect
        # The step's error alone may scatter the crossings, and keep shooting from closing them.
        if (rough := np.flatnonzero(~cycles.closed & ~suspect)).size:
            finer = replace(orbits, clock=Clock(orbits.clock.dt / FINER))[cells[rough]]
            _, misses = _survey(
                surface,
                finer.moved_to(points[rough]),
                some.of_cells(rough),
                steps=FINER * steps[cells[rough]],
                logged=logged,
                tolerance=tolerance,
            )
            suspect[rough] = misses[np.arange(len(rough)), lags[rough] - 1] <= SAME_CROSSING
        found.may_be_cycle[cells] = ~sure & suspect
    found.may_be_cycle[left] = True
    return found


def _surfaces(system: System) -> list[tuple[int, Surface]]:
    """The position of each variable that has maxima or is an angle, with that surface."""
    names = system.variables
    return [(names.index(x), surface) for x, surface in surfaces_by_variable(system) if x in names]


def _last(section: Section) -> np.ndarray:
    return np.asarray(np.minimum(section.found, section.steps.shape[1]) - 1)


def _survey(
    surface: Surface,
    orbits: Ensemble,
    scaled: ScaledSamples,
    *,
    steps: np.ndarray,
    logged: np.ndarray,
    tolerance: float,
) -> tuple[Section, np.ndarray]:
    """Crossings, and how far (cell, lag) the last are from those before, in units; or infinity."""
    section = surface.crossings(orbits, steps=steps, count=SURVEYED + _RETURNS, stop_early=True)
    places = _last(section)[:, None] - np.arange(section.steps.shape[1])
    points = in_logs(np.take_along_axis(section.states, places[..., None], axis=1), logged, axis=-1)
    unit, turns = scaled.allowed(tolerance)[:, None] / tolerance, scaled.turns[:, None]
    misses = np.zeros((len(points), SURVEYED))
    for lag in range(1, SURVEYED + 1):
        gaps = distance(points[:, :_RETURNS], points[:, lag : lag + _RETURNS], turns)
        shares = np.where(places[:, lag : lag + _RETURNS] >= 0, relative(gaps, unit), 0)
        misses[:, lag - 1] = np.where(places[:, lag + 1] >= 0, shares.max(axis=1), np.inf)
    return section, misses


def _landmarks(
    cycles: Ensemble,
    scaled: ScaledSamples,
    wanted: np.ndarray,
    *,
    logged: np.ndarray,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray]:
    """A point that depends on the cycle alone, and the step's error there, in units.

    It is the highest maximum of the first variable that has one, or else the zero of an angle.
    """
    points, errors = cycles.states.copy(), np.full(len(cycles), np.nan)
    if not wanted.any():
        return points, errors
    allowed = scaled.allowed(tolerance)
    ranges = cycle_ranges(cycles, np.asarray(cycles.interval), logged=logged, floor=0)
    swings = (ranges > TOLERANCES_TO_LIMIT * allowed) & ~scaled.dying
    for variable, surface in _surfaces(cycles.system):
        if not (cells := np.flatnonzero(wanted & np.isnan(errors) & swings[:, variable])).size:
            continue
        coarse, fine = (
            once_round(surface, cycles[cells], finer=finer, count=2 * SURVEYED) for finer in (1, 2)
        )
        most = max(1, coarse.found.max(), fine.found.max())
        unit, turns = allowed[cells] / tolerance, scaled.turns[cells]
        own, other = (in_logs(x.states[:, :most], logged, axis=-1) for x in (coarse, fine))
        gaps = distance(own[:, :, None], other[:, None], turns[:, None, None])
        apart = np.where(np.isnan(gaps[..., 0]), np.nan, relative(gaps, unit[:, None, None]))
        error = np.fmax.reduce(np.fmin.reduce(apart, axis=2), axis=1)
        errors[cells] = np.minimum(Crossing.piled_up * error, MAX_STEP_ERROR)

        # Equal maxima, as on a symmetric cycle, are told apart by the other variables in turn.
        keys = coordinates(own.swapaxes(1, 2), unit, turns).swapaxes(0, 1)
        best, slack = np.isfinite(own[..., 0]), TOLERANCES_TO_LIMIT * tolerance + errors[cells]
        first = [] if turns[:, variable].any() else [own[..., variable] / unit[:, [variable]]]
        for key in (*first, *keys):
            best &= key >= (np.where(best, key, -np.inf).max(axis=1) - slack)[:, None]
        points[cells] = coarse.states[np.arange(len(cells)), best.argmax(axis=1)]
    return points, errors
