"""Show that an orbit which nearly repeats will end on a stable cycle.

Nearly repeating is not enough: chaos lingers by saddles, and by the ghost of a cycle before a
fold. So Newton's method must close the orbit close by, the cycle's multipliers must lie inside the
unit circle, and the motion between the orbit and the cycle must be nearly linear. Unlike `shoot`,
which searches, this gives up at the first step that is too long.

Each variable is held to its own present size, however small: a prevalence of 1e-30 and one of
1e-20 lead to different outbreaks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.precision import ROUNDING, TINY
from sircore.integrate import Ensemble
from sircore.solvers.monodromy import flow_map, is_stable, spectral_radius
from sircore.solvers.newton import solve_in_units
from sircore.solvers.scaling import Extent, orbit_units, relative
from sircore.solvers.shooting import without_variables
from sircore.systems.angles import distance, on_circle

# An orbit is tried once it repeats within this share of each unit, where motion is nearly linear.
NEAR = 1e-5
# The cycle may lie ten times as far, as it does at a multiplier of 0.9. Slower orbits wait.
_REACH = 1e-4
# Newton's steps square their length, so three passes reach this from `_REACH`, and one is spare.
_CLOSED, _MAX_PASSES = 1e-11, 4
# From the orbit to the cycle, the largest multiplier may change by this share of its margin, and
# each of Newton's steps may be this share of the one before. Beside a fold, both are about 1/2.
_NONLINEAR = 0.1
# A variable's least unit, as a share of its terms: `NEAR` times this is well above their rounding.
_LEAST_UNIT = 1e-5
# A variable below `NEAR` times its peak is dying out if Newton's step leaves this share of it.
_VANISHED = 1e-3
# It is then shrunk by this factor, and not to 0, where a guard such as max(i, 0) has a corner.
_SHRUNK = 2.0**-200
# Points of a cycle within a thousand times `_CLOSED` are one: a shorter cycle, gone round again.
_REPEATED = 1e-8


class StableCycles(NamedTuple):
    """The cycle that each cell was shown to reach. The rest means nothing where `period` is 0."""

    period: np.ndarray  # in samples; a multiple of the least
    point: np.ndarray  # (cell, variable): on the cycle, at the orbit's present step
    unit: np.ndarray  # (cell, variable)
    contraction: np.ndarray  # ln of the largest multiplier, per sample

    @classmethod
    def none(cls, states: np.ndarray) -> "StableCycles":
        period, contraction = np.zeros(len(states), np.int64), np.full(len(states), np.nan)
        return cls(period, states.copy(), np.ones_like(states), contraction)


class _NewtonPass(NamedTuple):
    step: np.ndarray  # (cell, variable): towards the cycle
    unit: np.ndarray
    only_rounding: np.ndarray  # whether the residual is no more than that
    radius: np.ndarray  # the modulus of the largest multiplier


def stable_cycles(orbits: Ensemble, lags: np.ndarray, extent: Extent) -> StableCycles:
    """Verify the cycles of orbits that are within NEAR of where they were `lags` samples ago."""
    found, live = StableCycles.none(orbits.states), np.arange(len(lags))
    longest_step, negligible = np.full(len(lags), _REACH), np.zeros_like(orbits.states)
    orbits = replace(orbits, interval=lags * orbits.interval)
    for attempt in range(_MAX_PASSES):
        if live.size == 0:
            break
        trial, seen = orbits[live].moved_to(found.point[live]), extent.of_cells(live)
        step, unit, only_rounding, radius = _newton_pass(trial, seen, negligible[live])
        if attempt == 0:
            first_radius, size = radius, np.abs(trial.states)
            dying = (size <= NEAR * extent.peak) & (np.abs(trial.states + step) < _VANISHED * size)
            step[dying], negligible[dying] = 0, size[dying] * np.sqrt(_SHRUNK)
            found.point[dying] *= _SHRUNK
        length = relative(step, unit)
        closed = (attempt > 0) & ((length <= _CLOSED) | (only_rounding & (length <= _REACH)))
        linear = np.abs(radius - first_radius[live]) <= _NONLINEAR * (1 - radius)
        sound = is_stable(radius) & linear & (closed | (length <= longest_step[live]))
        found.point[live] += step
        found.unit[live] = np.maximum(unit, negligible[live])
        longest_step[live] = _NONLINEAR * length
        done = live[sound & closed]
        found.period[done] = lags[done]
        found.contraction[done] = portable.log(radius[sound & closed]) / lags[done]
        live = live[sound & ~closed]
    return found


def minimal_period(cycles: Ensemble, period: int, unit: np.ndarray) -> np.ndarray:
    """The least period of cycles that close after `period` samples.

    It may be less: an orbit that alternates on its way to a fixed point repeats after two first.
    """
    samples, _ = cycles.sample(wait=0, samples=period)
    unit = np.where(cycles.turns > 0, unit, np.maximum(unit, np.ptp(samples, axis=-1)))
    return shortest_repeat(np.tile(samples, 2), _REPEATED * unit, cycles.turns, longest=period)


def shortest_repeat(
    values: np.ndarray, allowed: np.ndarray, turns: np.ndarray, longest: int
) -> np.ndarray:
    """Each cell's least lag at which all its samples repeat, or 0."""
    turns, allowed = turns[..., None], allowed[..., None]
    from_first = distance(values[..., : longest + 1], values[..., :1], turns)
    returns = np.asarray((from_first <= allowed).all(axis=1))
    period = np.zeros(len(values), int)
    for lag in 1 + np.flatnonzero(returns[:, 1:].any(axis=0)):
        cells = np.flatnonzero(returns[:, lag] & (period == 0))
        if cells.size:
            chosen = values[cells]
            gaps = distance(chosen[..., lag:], chosen[..., :-lag], turns[cells])
            period[cells[(gaps <= allowed[cells]).all(axis=(1, 2))]] = lag
    return period


def verification_units(orbits: Ensemble, extent: Extent, terms: np.ndarray) -> np.ndarray:
    own = orbit_units(np.abs(orbits.states), covered=extent.covered, turns=orbits.turns)
    return np.maximum(np.maximum(own, _LEAST_UNIT * terms), TINY)


def _newton_pass(orbits: Ensemble, extent: Extent, negligible: np.ndarray) -> _NewtonPass:
    run, size = flow_map(orbits), np.maximum(np.abs(orbits.states), orbits.turns)
    monodromy, identity = run.derivative.multiplied_out(), np.eye(size.shape[1])
    terms = size + (np.abs(monodromy) * (1 - identity) * size[:, None]).sum(axis=2)
    absent = np.maximum(size, np.abs(run.images)) <= negligible
    residual = np.where(absent, 0, on_circle(run.images - orbits.states, orbits.turns))
    unit = verification_units(orbits, extent, terms)
    return _NewtonPass(
        step=solve_in_units(identity - without_variables(monodromy, absent), residual, unit, unit),
        unit=unit,
        only_rounding=(np.abs(residual) <= ROUNDING * terms).all(axis=1),
        # Where rates jump with the state, the derivative lacks the jump's part and shows nothing.
        radius=np.where(run.notes == 0, spectral_radius(monodromy), np.nan),
    )
