"""Successive crossings as samples for `settling` to judge, with their scales and their noise.

Besides the state, a sample holds the speed of the crossing and the time since the one before. An
orbit that spirals into an equilibrium on the surface repeats its state, but not its speed.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.samples import (
    ROUNDING,
    Scales,
    View,
    distance,
    logarithm,
)
from sircore.integrate.clock import Clock
from sircore.integrate.ensemble import Orbits
from sircore.integrate.stepper import Cells
from sircore.solvers.sections import Section, Surface, values_at
from sircore.symbolic.term_sizes import term_size

EXTRA_COLUMNS = 2
_REPLAYED = 16
# Errors of successive crossings add up where the cycle attracts weakly.
_PILED_UP = 8
# Of a variable's scale. An error above this is no longer excused.
_MOST_NOISE = 1e-3
_TIME_ROUNDING = 1e-14


class ReturnMap(Orbits):
    """Crossings keep time, as the steps of a map do."""

    @property
    def unforced_flow(self) -> bool:
        return False


@dataclass(frozen=True)
class NoisyScales(Scales):
    error: np.ndarray  # (cell, column): by which crossings of one and the same cycle differ

    def __getitem__(self, chosen: np.ndarray) -> "NoisyScales":
        return NoisyScales(**vars(super().__getitem__(chosen)), error=self.error[chosen])

    def view(self, samples: np.ndarray, tolerance: float) -> View:
        view = super().view(samples, tolerance)
        return view._replace(noise=view.noise + np.fmin(self.error, _MOST_NOISE * view.unit))


class Returns(NamedTuple):
    samples: np.ndarray  # (cell, column, sample)
    scales: NoisyScales
    end: ReturnMap
    coarse: np.ndarray  # (cell,): whether the step's error is more than is excused

    @property
    def spirals_in(self) -> np.ndarray:
        """Whether each crossing is slower than the one before, down to half the first speed."""
        speeds = self.samples[:, -EXTRA_COLUMNS]
        return np.asarray((np.diff(speeds) < 0).all(axis=1) & (speeds[:, -1] < speeds[:, 0] / 2))

    @classmethod
    def of(
        cls,
        surface: Surface,
        orbits: Orbits,
        known: Scales,
        section: Section,
        count: int,
        finer: int,
    ) -> "Returns":
        """From the first `count` crossings, which every cell must have.

        The error is measured with steps that are `finer` by this factor. With 1 it is the scatter
        of the crossings. With 2 it also holds RK4's own damping of an undamped swing.
        """
        states, steps = section.states[:, :count], section.steps[:, :count]
        samples = _samples(surface, orbits, states[:, 1:], steps[:, 1:], steps[:, :-1])
        every = np.ceil((steps[:, -1] - steps[:, 0]) / (count - 1)).astype(np.int64)
        last = replace(orbits.moved_to(section.last_state), step=section.last_step.astype(np.int64))
        own = known.at(replace(last, every=every))

        def widened(part: np.ndarray) -> np.ndarray:
            return np.pad(part, ((0, 0), (0, EXTRA_COLUMNS)))

        logged = np.append(own.logged, [True] * EXTRA_COLUMNS)
        parts = map(widened, (own.turns, own.lowest, own.highest, own.swing, own.terms))
        turns, lowest, highest, swing, terms = parts
        scales = NoisyScales(logged, turns, lowest, highest, swing, terms, np.zeros_like(turns))
        errors = _errors(surface, orbits, states, steps, samples, scales, finer)
        error = _PILED_UP * errors.max(axis=-1)
        error[:, -2] += _speed_rounding(surface, orbits, states[:, -1], steps[:, -1])
        error[:, -1] += _TIME_ROUNDING * steps[:, -1] / np.diff(steps).min(axis=1)
        view = scales.view(samples, _MOST_NOISE)
        typical = np.median(errors, axis=-1)
        coarse = (typical > view.allowed(_MOST_NOISE))[:, :-EXTRA_COLUMNS].any(axis=1)
        end = ReturnMap(**vars(replace(last.moved_to(samples[..., -1]), every=every)))
        return cls(samples, replace(scales, error=error), end, np.asarray(coarse))


def _samples(
    surface: Surface, orbits: Orbits, states: np.ndarray, steps: np.ndarray, before: np.ndarray
) -> np.ndarray:
    dt, parameters = np.reshape(orbits.clock.dt, (-1, 1)), orbits.cells.parameters
    speeds = values_at(orbits.system, (surface.speed,), states, parameters, steps * dt)
    columns = [states, np.abs(speeds), ((steps - before) * dt)[..., None]]
    return np.ascontiguousarray(np.concatenate(columns, axis=-1).swapaxes(1, 2))


def _speed_rounding(
    surface: Surface, orbits: Orbits, states: np.ndarray, steps: np.ndarray
) -> np.ndarray:
    parts = (surface.speed, term_size(surface.speed))
    times = steps * orbits.clock.dt
    speed, terms = values_at(orbits.system, parts, states, orbits.cells.parameters, times).T
    # Within a bound, or a spiral that has all but sunk into rounding would pass for a cycle.
    return np.fmin(ROUNDING * terms / np.abs(speed), 1e-7)


def _errors(
    surface: Surface,
    orbits: Orbits,
    states: np.ndarray,
    steps: np.ndarray,
    samples: np.ndarray,
    scales: Scales,
    finer: int,
) -> np.ndarray:
    """How much the last few samples (cell, column, sample) depend on where the steps fall.

    Each is computed again from the crossing before it, with steps that begin at that crossing.
    """
    total, count = len(states), min(_REPLAYED, samples.shape[-1])
    if orbits.system.pulse:  # steps must keep their places, and are the same in each period
        return np.zeros_like(samples[..., :1])
    copies = orbits[np.repeat(np.arange(total), count)]
    begun = steps[:, -count - 1 : -1].ravel()
    starts = states[:, -count - 1 : -1].reshape(len(begun), -1)
    again = surface.crossings(
        Cells(starts, copies.cells.parameters, copies.cells.halt),
        Clock(copies.clock.dt / finer),
        first=finer * begun,
        steps=finer * ((steps[:, -count:].ravel() - begun).astype(np.int64) + 3),
        count=1,
    )
    redone = _samples(surface, copies, again.states, again.steps / finer, begun[:, None])
    both = np.stack([redone.reshape(total, count, -1).swapaxes(1, 2), samples[..., -count:]])
    both[:, :, scales.logged] = logarithm(both[:, :, scales.logged])
    return np.nan_to_num(distance(both[0], both[1], scales.turns[..., None]))
