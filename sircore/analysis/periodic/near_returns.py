"""Follow an autonomous flow for a while, to see where and when it nearly returns.

An ensemble whose step is negative runs backwards.
"""

from dataclasses import replace

import numpy as np

from sircore.core.precision import NEAR_UNDERFLOW, ROUNDING
from sircore.integrate import Clock, Ensemble
from sircore.solvers.phase_condition import with_periods
from sircore.solvers.scaling import cycle_ranges, in_logs, relative
from sircore.solvers.sections import Section, Surface
from sircore.systems.angles import distance

# So many crossings are surveyed besides those of one cycle, which bounds the lag of a near return.
SURVEYED = 32
# Of each variable's range: crossings this near may be one, as RK4 errs by less at a fair step.
SAME_CROSSING = 1e-4
# A survey first takes these steps, a few hundred cycles' worth. It gives up after the second,
# some milliseconds of work, or after the transient's steps if those are more.
_FIRST_STEPS, MAX_SURVEY_STEPS = 2**15, 2**20
# The first return within this factor of the nearest is taken, as an orbit that is still closing in
# comes nearer after two rounds than after one.
_NEARLY_AS_NEAR = 3
# Of their terms: rates below this are an equilibrium's, which a run leaves at some roundings.
_RESTING = 100 * ROUNDING


def runs_forwards(orbits: Ensemble) -> bool:
    return bool(np.all(orbits.clock.dt > 0))


def as_met(surface: Surface, orbits: Ensemble) -> Surface:
    """The surface as these orbits meet it: backwards, it is crossed the other way."""
    return surface if runs_forwards(orbits) else replace(surface, direction=-surface.direction)


def run_backwards(orbits: Ensemble) -> Ensemble:
    """The orbits reversed and some way on. Most escape that way, and their states are NaN."""
    orbits = replace(orbits, clock=Clock(-orbits.clock.dt))
    states = orbits.after(_FIRST_STEPS).states
    rates = orbits.system.structure.values(orbits.system.equations, states, orbits.parameters)
    # An angle that runs away would meet its surface at every step.
    spins = (orbits.turns > 0) & (np.abs(rates) * orbits.system.dt > orbits.turns / 4)
    return orbits.moved_to(np.where(spins.any(axis=1, keepdims=True), np.nan, states))


def is_moving(orbits: Ensemble) -> np.ndarray:
    """Which cells have neither failed nor come to rest."""
    structure = orbits.system.structure
    rates, terms = (
        structure.values(x, orbits.states, orbits.parameters)
        for x in (structure.guarded_equations, structure.term_sizes)
    )
    terms = np.nan_to_num(terms, posinf=0)  # the size of a steep term may overflow
    return np.asarray((np.abs(rates) > _RESTING * terms + NEAR_UNDERFLOW).any(axis=1))


def next_crossings(orbits: Ensemble, surface: Surface, *, count: int, max_steps: int) -> Section:
    """The next `count` crossings. A start that is on the surface is the first of them."""

    def within(steps: int, some: Ensemble) -> Section:
        """Cells that need longer are run again, so that those at rest cost little."""
        section = as_met(surface, some).crossings(some, steps=steps, count=count, stop_early=True)
        short = (section.found < count) & (section.status == 0) & is_moving(section.ends(some))
        if short.any() and steps < max_steps and not some.halted:
            again = within(min(8 * steps, max_steps), some[short])
            for whole, part in zip(section, again, strict=True):
                whole[short] = part
        return section

    back = replace(orbits, clock=Clock(-orbits.clock.dt)).after(1).states
    return within(_FIRST_STEPS, orbits.moved_to(np.where(np.isnan(back), orbits.states, back)))


class SectionMetric:
    """Distances between crossings, as shares of how far each variable swings in so many steps."""

    def __init__(self, orbits: Ensemble, steps: np.ndarray, logged: np.ndarray) -> None:
        self._ranges = cycle_ranges(orbits, steps, logged=logged, floor=SAME_CROSSING)[:, None]
        self._turns, self._logged = orbits.turns[:, None], logged

    def __call__(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """The distance between points (cell, crossing, variable); infinite if one is missing."""
        these, those = (in_logs(x, self._logged, axis=-1) for x in (these, those))
        shares = relative(distance(these, those, self._turns), self._ranges)
        return np.nan_to_num(shares, nan=np.inf)


def first_near_return(misses: np.ndarray, *, negligible: float) -> np.ndarray:
    """The position of the first of the misses (cell, lag) that is about as small as any."""
    near = _NEARLY_AS_NEAR * misses.min(axis=1, keepdims=True) + negligible
    return np.asarray((misses <= near).argmax(axis=1))


def near_returns(
    orbits: Ensemble,
    section: Section,
    *,
    crossings: int | None,
    from_first: bool,
    logged: np.ndarray,
) -> Ensemble:
    """A guess of each cell's cycle: a crossing, and the time after which the orbit is back near it.

    That takes so many `crossings`, or else the fewest that come about as near as any.
    """
    points, each = section.states, np.arange(len(orbits))
    apart = SectionMetric(orbits, np.nanmax(section.steps, axis=1), logged)
    lags = np.array([crossings] if crossings else range(1, SURVEYED + 1))
    misses = np.zeros((len(each), len(lags)))
    firsts = np.zeros(misses.shape, int)
    for k, lag in enumerate(lags):
        later = points[:, lag : lag + 1 if from_first else None]
        gaps = apart(later, points[:, : later.shape[1]])
        misses[:, k], firsts[:, k] = gaps.min(axis=1), gaps.argmin(axis=1)
    best = first_near_return(misses, negligible=SAME_CROSSING / 100)
    first = firsts[each, best]
    steps = section.steps[each, first + lags[best]] - section.steps[each, first]
    return with_periods(orbits.moved_to(points[each, first]), steps * orbits.clock.dt)
