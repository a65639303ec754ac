"""Show that an orbit which nearly repeats will end on a stable cycle.

Nearly repeating is not enough: chaos lingers by saddles, and by the ghost of a cycle before a
fold. So Newton's method must close the orbit close by, the cycle's multipliers must lie inside the
unit circle, and the motion between the orbit and the cycle must be nearly linear.
"""

from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.newton import relative, solve_in_units
from sircore.analysis.settling.cycles import shortest_repeat
from sircore.analysis.settling.runs import Orbits
from sircore.analysis.shooting import Stretch, transition
from sircore.angles import on_circle

# Shares of each variable's unit: how nearly an orbit must repeat, how far from it the cycle may
# lie, and how well the cycle is then closed.
NEAR, _REACH, _CLOSED = 1e-5, 1e-4, 1e-11
# A cycle whose points are this near to each other is a shorter one, gone through several times.
_SAME_POINT = 1e-8
# A variable counts as no smaller than this share of its peak, or 0 could never be reached.
_FAINT = 1e-5
_ROUNDING = 1e-12  # of the peak
# Nearer than this to the unit circle, a multiplier may belong to a conserved quantity.
_LEAST_MARGIN = 1e-6
# From the orbit to the cycle, the largest multiplier may change by this share of its margin, and
# each of Newton's steps may be this share of the one before.
_NONLINEAR = 0.1
_PASSES = 4


class Ruler(NamedTuple):
    """For each (cell, variable), taken from its own orbit so that no unit of measure matters."""

    unit: np.ndarray
    noise: np.ndarray

    @classmethod
    def of(cls, orbits: Orbits, lowest: np.ndarray, highest: np.ndarray) -> "Ruler":
        """The unit is the present size, or the ground covered if that is less; an angle's turn."""
        peak, turns = np.maximum(highest, -lowest), orbits.turns
        unit = np.maximum(np.minimum(np.abs(orbits.states), highest - lowest), _FAINT * peak)
        unit = np.where(turns > 0, turns, np.maximum(unit, np.finfo(float).tiny))
        return cls(unit, _ROUNDING * np.maximum(peak, turns))

    def of_cells(self, chosen: np.ndarray) -> "Ruler":
        return Ruler(self.unit[chosen], self.noise[chosen])


class Cycles(NamedTuple):
    """What was shown of each cell. The rest means nothing where `period` is 0."""

    period: np.ndarray  # in samples; a multiple of the least
    point: np.ndarray  # (cell, variable): on the cycle, at the orbit's present step
    contraction: np.ndarray  # ln of the largest multiplier, per sample

    @classmethod
    def none(cls, like: np.ndarray) -> "Cycles":
        return cls(np.zeros(len(like), np.int64), like.copy(), np.full(len(like), np.nan))


def stable_cycles(orbits: Orbits, lags: np.ndarray, ruler: Ruler) -> Cycles:
    """For orbits that have come back within NEAR of where they were, so many samples earlier."""
    found, live = Cycles.none(orbits.states), np.arange(len(lags))
    first_radius, longest_step = np.zeros(len(lags)), np.full(len(lags), _REACH)
    for attempt in range(_PASSES):
        if live.size == 0:
            break
        trial, own = orbits[live].moved_to(found.point[live]), ruler.of_cells(live)
        gap, step, radius = _newton(trial, lags[live], own.unit)
        if attempt == 0:
            first_radius = radius
        length, margin = relative(step, own.unit), 1 - radius
        closed = (length <= _CLOSED) | (np.abs(gap) <= own.noise).all(axis=1)
        closed &= (attempt > 0) & (length <= _REACH)
        linear = np.abs(radius - first_radius[live]) <= _NONLINEAR * margin
        sound = (margin >= _LEAST_MARGIN) & linear & (closed | (length <= longest_step[live]))
        found.point[live] += step
        longest_step[live] = _NONLINEAR * length
        done = live[sound & closed]
        found.period[done] = lags[done]
        found.contraction[done] = portable.log(radius[sound & closed]) / lags[done]
        live = live[sound & ~closed]
    return found


def least_period(cycles: Orbits, period: int, ruler: Ruler) -> np.ndarray:
    """Of cycles that close after `period` samples, and may have gone round several times by then.

    An orbit that alternates on its way to a fixed point repeats after two samples first.
    """
    samples, _ = cycles.run(wait=0, every=cycles.every, samples=period)
    unit = np.maximum(ruler.unit, np.ptp(samples, axis=-1))
    allowed = _SAME_POINT * np.where(cycles.turns > 0, ruler.unit, unit) + ruler.noise
    return shortest_repeat(np.tile(samples, 2), allowed, cycles.turns, longest=period)


def _newton(
    orbits: Orbits, lags: np.ndarray, unit: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The gap left after the lag, the step that would close it, and the largest multiplier."""
    system = orbits.system
    stretch = Stretch(orbits.clock, orbits.step, lags * orbits.every)
    run = transition(system, orbits.cells, stretch, system.positions(None))
    gap = on_circle(run.images - orbits.states, orbits.turns)
    step = solve_in_units(np.eye(gap.shape[1]) - run.slopes, gap, unit, unit)
    multipliers = portable.eigenvalues(run.slopes)
    radius = portable.hypot(multipliers.real, multipliers.imag).max(axis=1)
    # Where the rates jump with the state, the derivative lacks the jump's part and shows nothing.
    return gap, step, np.where(run.notes == 0, radius, np.nan)
