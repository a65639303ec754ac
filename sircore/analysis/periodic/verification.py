"""Show that the cycle exists which an orbit nearly repeats, and whether it is stable.

Nearly repeating is not enough: chaos lingers by saddles, and by the ghost of a cycle before a
fold. So Newton's method must close the orbit close by. Unlike `shoot`, which searches, this gives
up at the first step that is too long. To end a run early, the cycle's multipliers must also lie
inside the unit circle, and the motion between the orbit and the cycle must be nearly linear.

Each variable is held to its own present size, however small: a prevalence of 1e-30 and one of
1e-20 lead to different outbreaks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.precision import ROUNDING, TINY
from sircore.integrate import Ensemble
from sircore.integrate.underflow import blocks
from sircore.solvers.monodromy import FlowMap, flow_map, is_stable, log_multipliers, spectral_radius
from sircore.solvers.newton import solve_in_units
from sircore.solvers.scaling import Extent, orbit_units, relative
from sircore.solvers.shooting import without_variables
from sircore.systems.angles import distance, on_circle
from sircore.systems.rewriting import as_logarithms

# An orbit is tried once it repeats within this share of each unit, where motion is nearly linear.
NEAR = 1e-5
# The cycle may lie ten times as far, as it does at a multiplier of 0.9. Slower orbits wait.
_REACH = 1e-4
# Newton's steps square their length, so three passes reach this from `_REACH`, and one is spare.
_CLOSED, _MAX_PASSES = 1e-11, 4
# At a fold the steps only halve, and at a flip they shrink by a third, which takes them from a
# whole unit to rounding in these passes. By a ghost they stop shrinking.
_SLOWEST, _MAX_SLOW_PASSES = 0.9, 32
# Added to the diagonal, so that rounding moves no point far along a family of cycles.
_FAMILY_SHIFT = 1e-9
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
# So are points within so many of Newton's last steps. At a flip itself, they are six apart.
_UNRESOLVED_STEPS = 16
# Beside a larger entry of a matrix, the one that leads back underflows when the matrix is scaled.
_LARGEST_ENTRY = 1e150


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


class NearbyCycles(NamedTuple):
    """What Newton's method found from each orbit. The rest means nothing unless it `closed`."""

    closed: np.ndarray
    point: np.ndarray  # (cell, variable): on the cycle, at the orbit's present step
    unit: np.ndarray  # (cell, variable)
    resolution: np.ndarray  # in units: points of the cycle that are no further apart are one
    radius: np.ndarray  # the modulus of the largest multiplier
    first_radius: np.ndarray  # the same at the orbit itself
    smooth: np.ndarray  # whether the derivative holds, so that a failure to close is evidence

    @classmethod
    def none(cls, states: np.ndarray) -> "NearbyCycles":
        closed, smooth = np.zeros((2, len(states)), bool)
        resolution, radius, first = np.full((3, len(states)), np.nan)
        return cls(closed, states.copy(), np.ones_like(states), resolution, radius, first, smooth)


class _NewtonPass(NamedTuple):
    step: np.ndarray  # (cell, variable): towards the cycle
    unit: np.ndarray
    only_rounding: np.ndarray  # whether the residual is no more than that
    radius: np.ndarray
    smooth: np.ndarray


def stable_cycles(orbits: Ensemble, lags: np.ndarray, extent: Extent) -> StableCycles:
    """Verify the cycles of orbits that are within NEAR of where they were `lags` samples ago."""
    found = nearby_cycles(orbits, lags, extent, strict=True)
    contraction = np.where(found.closed, portable.log(found.radius) / lags, np.nan)
    return StableCycles(lags * found.closed, found.point, found.unit, contraction)


def nearby_cycles(
    orbits: Ensemble,
    lags: np.ndarray,
    extent: Extent,
    *,
    strict: bool,
    dying: np.ndarray | bool = False,
    cancelled: np.ndarray | float = 0,
) -> NearbyCycles:
    """Close each orbit after its `lags` samples, with the variables known to be `dying` removed.

    If `strict`, only a stable cycle counts, in whose linear neighbourhood the orbit lies.
    `cancelled` is the size of any terms that leave a variable their rounding but no derivative.
    """
    found, live = NearbyCycles.none(orbits.states), np.arange(len(lags))
    longest_step = np.full(len(lags), _REACH if strict else np.inf)
    negligible = dying * np.abs(orbits.states) * np.sqrt(_SHRUNK)
    found.point[negligible > 0] *= _SHRUNK
    zero, shift = (orbits.states == 0) & (not strict), 0 if strict else _FAMILY_SHIFT
    cancelled = np.broadcast_to(cancelled, zero.shape)
    orbits = replace(orbits, interval=lags * orbits.interval)
    for attempt in range(_MAX_PASSES if strict else _MAX_SLOW_PASSES):
        if live.size == 0 or orbits.halted:
            break
        trial, seen = orbits[live].moved_to(found.point[live]), extent.of_cells(live)
        step, unit, only_rounding, radius, smooth = _newton_pass(
            trial,
            seen,
            negligible=negligible[live],
            zero=zero[live],
            cancelled=cancelled[live],
            shift=shift,
        )
        if attempt == 0:
            found.first_radius[:], found.smooth[:], size = radius, smooth, np.abs(trial.states)
            gone = (size <= NEAR * extent.peak) & (np.abs(trial.states + step) < _VANISHED * size)
            step[gone], negligible[gone] = 0, size[gone] * np.sqrt(_SHRUNK)
            found.point[gone] *= _SHRUNK
        length = relative(step, unit)
        closed = (length <= _CLOSED) | (only_rounding & (length <= _REACH))
        closed &= attempt > 0 or (not strict and ~gone.any(axis=1))
        sound = closed | (length <= longest_step[live])
        if strict:
            sound &= smooth & attracts_linearly(radius, found.first_radius[live])
        found.point[live] += step
        found.unit[live] = np.maximum(unit, negligible[live])
        found.radius[live], found.closed[live] = radius, sound & closed
        found.resolution[live] = np.maximum(_REPEATED, _UNRESOLVED_STEPS * length)
        longest_step[live] = (_NONLINEAR if strict else _SLOWEST) * length
        live = live[sound & ~closed]
    return found


def attracts_linearly(radius: np.ndarray, first_radius: np.ndarray) -> np.ndarray:
    """Whether a cycle is stable, and contracts about as much at the orbit as on itself."""
    return is_stable(radius) & (np.abs(radius - first_radius) <= _NONLINEAR * (1 - radius))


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
    own[:, as_logarithms(orbits.system)] = 1
    return np.maximum(np.maximum(own, _LEAST_UNIT * terms), TINY)


def _newton_pass(
    orbits: Ensemble,
    extent: Extent,
    *,
    negligible: np.ndarray,
    zero: np.ndarray,
    cancelled: np.ndarray,
    shift: float,
) -> _NewtonPass:
    """Variables that stay `negligible` are not solved for. Those that stay `zero` cannot repel."""
    run, size = flow_map(orbits), np.maximum(np.abs(orbits.states), orbits.turns)
    absent, identity = np.maximum(size, np.abs(run.images)) <= negligible, np.eye(size.shape[1])
    monodromy = without_variables(run.derivative.multiplied_out(), absent)
    terms = size + cancelled + (np.abs(monodromy) * (1 - identity) * size[:, None]).sum(axis=2)
    residual = np.where(absent, 0, on_circle(run.images - orbits.states, orbits.turns))
    unit = verification_units(orbits, extent, terms)
    return _NewtonPass(
        step=solve_in_units((1 + shift) * identity - monodromy, residual, unit, unit),
        unit=unit,
        only_rounding=(np.abs(residual) <= ROUNDING * terms).all(axis=1),
        radius=_largest_multiplier(orbits, run, without=zero & (run.images == 0)),
        # Where rates jump with the state, the derivative lacks the jump's part.
        smooth=(run.notes == 0) & (run.status == 0),
    )


def _largest_multiplier(orbits: Ensemble, run: FlowMap, *, without: np.ndarray) -> np.ndarray:
    """Its modulus, from the factors of the monodromy matrix where their product has lost it.

    In a deep trough, an infection's own entry underflows beside what it has passed on to the other
    variables. It then stays 0, however much it would have grown.
    """
    monodromy = without_variables(run.derivative.multiplied_out(), without)
    radius, own = spectral_radius(monodromy), run.derivative.columns.diagonal(axis1=1, axis2=2)
    lost = ((np.abs(own) < TINY) & ~without).any(axis=1)
    lost |= ~(np.abs(monodromy) < _LARGEST_ENTRY).all(axis=(1, 2))
    for cells, positions in blocks(~without & (lost & (run.status == 0))[:, None]):
        logs = log_multipliers(orbits[cells], positions=positions).logs
        radius[cells] = portable.exp(logs[:, 0].real)
    return radius
