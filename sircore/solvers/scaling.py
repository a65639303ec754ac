"""The scales in which variables are measured, so that no tolerance depends on their units.

Each method takes its scale from what it has to hand, which is why they differ:

- Newton's method has only its iterates. It takes the largest value that an unknown has had.
- Shooting has one point, often in a trough. `shooting_scales` adds what the equations and the other
  variables pass on, since a variable cannot be closed more finely than their rounding.
- Continuation needs a scale that changes slowly and lets a variable pass through 0. `branch_sizes`
  takes the largest value on the branch so far.
- Comparing samples asks whether an orbit has stopped moving. `orbit_units` takes the size, or the
  ground covered if that is less, so that a small motion about a large value is seen.
- Comparing crossings asks whether they are one point of a cycle. `cycle_ranges` takes the swing of
  each variable, so that a small cycle far from the origin is resolved.

Everywhere, an angle is measured by its turn, and a `logged` variable by its logarithm.
"""

from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.precision import GOLDEN_SECTION, TINY
from sircore.integrate import Ensemble

# In shooting, a variable near 0 takes this share of the terms whose rounding reaches it. With the
# default tolerance of 1e-10, it is then closed to within that rounding.
_INHERITED = 1e-3
# Shares of a period at which those terms are measured, as the forcing may vanish at any one.
_PHASES = np.array([0.236, 0.618, 0.854])
# On a branch, a logarithm that changes by this much counts like a parameter that crosses its range.
# Troughs deepen by tens of decades, which would otherwise take all the steps.
_LOG_UNIT = 10.0
# Samples that find a cycle's swing. It is only a scale, so a rough value will do.
_RANGE_SAMPLES = 16


class Extent(NamedTuple):
    """The extremes (cell, variable) of orbits since their start, as far as they have been seen."""

    lowest: np.ndarray
    highest: np.ndarray

    @property
    def peak(self) -> np.ndarray:
        return np.maximum(self.highest, -self.lowest)

    @property
    def covered(self) -> np.ndarray:
        return self.highest - self.lowest

    def of_cells(self, chosen: np.ndarray) -> "Extent":
        return Extent(self.lowest[chosen], self.highest[chosen])

    def including(self, samples: np.ndarray, cells: np.ndarray | slice = slice(None)) -> "Extent":
        """The extent widened by samples (cell, variable, sample) of all cells, or of some."""
        lowest, highest = self.lowest.copy(), self.highest.copy()
        lowest[cells] = np.fmin(lowest[cells], samples.min(axis=-1))
        highest[cells] = np.fmax(highest[cells], samples.max(axis=-1))
        return Extent(lowest, highest)


def relative(values: np.ndarray, units: np.ndarray) -> np.ndarray:
    """The largest entry along the last axis, measured in its unit. Zero is zero in any unit."""
    return np.where(values == 0, 0, np.abs(values) / units).max(axis=-1)


def lengths(vectors: np.ndarray) -> np.ndarray:
    """The Euclidean lengths along the last axis. NumPy's own sum is slow along so short an axis."""
    return np.sqrt(sum(entry * entry for entry in np.moveaxis(vectors, -1, 0)))


def logarithm(values: np.ndarray) -> np.ndarray:
    """The logarithm of each size, finite even at 0."""
    return portable.log(np.maximum(np.abs(values), TINY))


def in_logs(values: np.ndarray, logged: np.ndarray, axis: int = -2) -> np.ndarray:
    """The values with the `logged` variables, which lie along `axis`, replaced by logarithms."""
    if not logged.any():
        return values
    values = values.copy()
    variables = np.moveaxis(values, axis, 0)
    variables[logged] = logarithm(variables[logged])
    return values


def shooting_scales(
    orbits: Ensemble, monodromy: np.ndarray, *, logged: np.ndarray, least: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The sizes (cell, variable) that measure Newton's step, and the units of the residual."""
    structure, span = orbits.system.structure, np.abs(orbits.interval_time)[:, None]
    times, length = (_PHASES * span, span) if structure.continuous else (_PHASES * span // 1, 1)
    states = np.repeat(orbits.states[:, None], len(_PHASES), axis=1)
    terms = structure.values(structure.term_sizes, states, orbits.parameters, times)
    inherited = _INHERITED * length * np.where(np.isfinite(terms), terms, 0).max(axis=1)
    natural = np.where(logged, 1, orbits.turns)
    sizes = np.maximum(np.maximum(np.abs(orbits.states), inherited), least)
    sizes = np.where(natural > 0, natural, sizes)
    passed_on = (np.abs(monodromy) * sizes[:, None, :]).sum(axis=2)
    # The growth of an unstable orbit must not count as passed on.
    growth = np.abs(monodromy * monodromy.swapaxes(1, 2)).max(axis=(1, 2), initial=1)
    units = np.maximum(sizes, _INHERITED * passed_on / np.sqrt(growth)[:, None])
    return sizes, np.where(natural > 0, natural, units)


def branch_sizes(
    states: np.ndarray, *, logged: np.ndarray, turns: np.ndarray, least: np.ndarray
) -> np.ndarray:
    """The size of each variable over the states (state, variable) of one point of a branch."""
    largest = np.abs(states).max(axis=0)
    largest = np.where(logged, np.maximum(largest, _LOG_UNIT), largest)
    return np.where(turns > 0, turns, np.maximum(largest, least))


def orbit_units(
    size: np.ndarray,
    *,
    covered: np.ndarray | float,
    turns: np.ndarray,
    least: np.ndarray | float = 0,
) -> np.ndarray:
    """The size, or the ground covered if that is less, but at least `least`; half a turn."""
    return np.where(turns > 0, turns / 2, np.maximum(np.minimum(size, covered), least))


def cycle_ranges(
    orbits: Ensemble, steps: np.ndarray, *, logged: np.ndarray, floor: float
) -> np.ndarray:
    """How far each variable swings in about so many steps, plus the share `floor` of its size."""
    structure, states = orbits.system.structure, orbits.states
    every = (steps * (GOLDEN_SECTION / _RANGE_SAMPLES)).astype(np.int64) + 1
    samples, _ = orbits.sample(wait=0, every=every, samples=_RANGE_SAMPLES)
    samples = in_logs(np.where(np.isnan(samples), states[..., None], samples), logged)
    terms = structure.values(structure.term_sizes, states, orbits.parameters)
    sizes = np.where(logged, 1, np.abs(states) + orbits.system.dt * np.nan_to_num(terms, posinf=0))
    return np.where(orbits.turns > 0, orbits.turns, np.ptp(samples, axis=-1) + floor * sizes)
