"""Show that an orbit which nearly repeats will end on a stable cycle.

Nearly repeating is not enough: chaos lingers by saddles, and by the ghost of a cycle before a
fold. So Newton's method must close the orbit close by, the cycle's multipliers must lie inside the
unit circle, and the motion between the orbit and the cycle must be nearly linear.

Each variable is held to its own present size, however small: a prevalence of 1e-30 and one of
1e-20 lead to different outbreaks.
"""

from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.attractors.limit_sets.convergence import shortest_repeat
from sircore.integrate.ensemble import Orbits
from sircore.solvers.newton import relative, solve_in_units
from sircore.solvers.shooting import Stretch, transition
from sircore.systems.angles import on_circle

# Shares of each variable's unit: how nearly an orbit must repeat, how far from it the cycle may
# lie, and how well the cycle is then closed.
NEAR, _REACH, _CLOSED = 1e-5, 1e-4, 1e-11
# A cycle whose points are this near to each other is a shorter one, gone through several times.
_SAME_POINT = 1e-8
# Shares of the terms that make up a variable: its least unit, and its rounding.
_LEAST_UNIT, _ROUNDING = 1e-5, 1e-13
# A variable below NEAR times its peak is dying out if Newton's step leaves this share of it.
_VANISHED = 1e-3
# It is then shrunk by this factor, and not to 0, where a guard such as max(i, 0) has a corner.
_SHRUNK = 2.0**-200
# Nearer than this to the unit circle, a multiplier may belong to a conserved quantity.
_LEAST_MARGIN = 1e-6
# From the orbit to the cycle, the largest multiplier may change by this share of its margin, and
# each of Newton's steps may be this share of the one before.
_NONLINEAR = 0.1
_PASSES = 4


class Extent(NamedTuple):
    """Of each (cell, variable) since the start, as far as it has been seen."""

    lowest: np.ndarray
    highest: np.ndarray

    @property
    def peak(self) -> np.ndarray:
        return np.maximum(self.highest, -self.lowest)

    def of_cells(self, chosen: np.ndarray) -> "Extent":
        return Extent(self.lowest[chosen], self.highest[chosen])

    def units(self, orbits: Orbits, terms: np.ndarray) -> np.ndarray:
        """The present size, or the ground covered if that is less; an angle's turn."""
        own = np.minimum(np.abs(orbits.states), self.highest - self.lowest)
        own = np.where(orbits.turns > 0, orbits.turns, own)
        return np.maximum(np.maximum(own, _LEAST_UNIT * terms), np.finfo(float).tiny)


class Cycles(NamedTuple):
    """What was shown of each cell. The rest means nothing where `period` is 0."""

    period: np.ndarray  # in samples; a multiple of the least
    point: np.ndarray  # (cell, variable): on the cycle, at the orbit's present step
    unit: np.ndarray  # (cell, variable)
    contraction: np.ndarray  # ln of the largest multiplier, per sample

    @classmethod
    def none(cls, states: np.ndarray) -> "Cycles":
        period, contraction = np.zeros(len(states), np.int64), np.full(len(states), np.nan)
        return cls(period, states.copy(), np.ones_like(states), contraction)


class _Pass(NamedTuple):
    step: np.ndarray  # (cell, variable): towards the cycle
    unit: np.ndarray
    only_rounding: np.ndarray  # whether the gap that the orbit leaves is no more than that
    radius: np.ndarray  # the modulus of the largest multiplier


def stable_cycles(orbits: Orbits, lags: np.ndarray, extent: Extent) -> Cycles:
    """For orbits that have come back within NEAR of where they were, so many samples earlier."""
    found, live = Cycles.none(orbits.states), np.arange(len(lags))
    longest_step, negligible = np.full(len(lags), _REACH), np.zeros_like(orbits.states)
    for attempt in range(_PASSES):
        if live.size == 0:
            break
        trial, seen = orbits[live].moved_to(found.point[live]), extent.of_cells(live)
        step, unit, only_rounding, radius = _newton(trial, lags[live], seen, negligible[live])
        if attempt == 0:
            first_radius, size = radius, np.abs(trial.states)
            dying = (size <= NEAR * extent.peak) & (np.abs(trial.states + step) < _VANISHED * size)
            step[dying], negligible[dying] = 0, size[dying] * np.sqrt(_SHRUNK)
            found.point[dying] *= _SHRUNK
        length, margin = relative(step, unit), 1 - radius
        closed = (attempt > 0) & ((length <= _CLOSED) | (only_rounding & (length <= _REACH)))
        linear = np.abs(radius - first_radius[live]) <= _NONLINEAR * margin
        sound = (margin >= _LEAST_MARGIN) & linear & (closed | (length <= longest_step[live]))
        found.point[live] += step
        found.unit[live] = np.maximum(unit, negligible[live])
        longest_step[live] = _NONLINEAR * length
        done = live[sound & closed]
        found.period[done] = lags[done]
        found.contraction[done] = portable.log(radius[sound & closed]) / lags[done]
        live = live[sound & ~closed]
    return found


def least_period(cycles: Orbits, period: int, unit: np.ndarray) -> np.ndarray:
    """Of cycles that close after `period` samples, and may have gone round several times by then.

    An orbit that alternates on its way to a fixed point repeats after two samples first.
    """
    samples, _ = cycles.run(wait=0, every=cycles.every, samples=period)
    unit = np.where(cycles.turns > 0, unit, np.maximum(unit, np.ptp(samples, axis=-1)))
    return shortest_repeat(np.tile(samples, 2), _SAME_POINT * unit, cycles.turns, longest=period)


def _newton(orbits: Orbits, lags: np.ndarray, extent: Extent, negligible: np.ndarray) -> _Pass:
    system, size = orbits.system, np.maximum(np.abs(orbits.states), orbits.turns)
    stretch = Stretch(orbits.clock, orbits.step, lags * orbits.every)
    run = transition(system, orbits.cells, stretch, system.positions(None))
    identity = np.eye(len(system.variables))
    terms = size + (np.abs(run.slopes) * (1 - identity) * size[:, None]).sum(axis=2)
    gap, unit = on_circle(run.images - orbits.states, orbits.turns), extent.units(orbits, terms)
    # A variable that stays negligible takes no step, and its slopes must not swamp the others.
    absent = np.maximum(size, np.abs(run.images)) <= negligible
    gap[absent] = 0
    closing = identity - np.where(absent[:, :, None] | absent[:, None], 0, run.slopes)
    multipliers = portable.eigenvalues(run.slopes)
    radius = portable.hypot(multipliers.real, multipliers.imag).max(axis=1)
    return _Pass(
        step=solve_in_units(closing, gap, unit, unit),
        unit=unit,
        only_rounding=(np.abs(gap) <= _ROUNDING * terms).all(axis=1),
        # Where rates jump with the state, the derivative lacks the jump's part and shows nothing.
        radius=np.where(run.notes == 0, radius, np.nan),
    )
