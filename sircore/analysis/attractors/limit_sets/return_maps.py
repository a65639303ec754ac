"""Successive crossings of a surface as samples to classify, with their scales and their error.

Besides the state, a sample holds the speed of the crossing and the time since the one before. An
orbit that spirals into an equilibrium on the surface repeats its state, but not its speed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.criteria import Crossing
from sircore.analysis.attractors.limit_sets.samples import Scales
from sircore.analysis.periodic.cycle_search import MAX_STEP_ERROR
from sircore.analysis.periodic.verification import shortest_repeat
from sircore.core.precision import ACCUMULATED_ROUNDING, FEW_ROUNDINGS
from sircore.integrate import Clock, Ensemble
from sircore.solvers.scaling import Extent, in_logs
from sircore.solvers.sections import Section, Surface
from sircore.symbolic.term_sizes import term_size
from sircore.systems.angles import distance

EXTRA_COLUMNS = 2


def with_extra_columns(array: np.ndarray, value: float = 0) -> np.ndarray:
    """An array (..., variable) followed by this value for the speed and the time."""
    return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, EXTRA_COLUMNS)], constant_values=value)


class ReturnMap(NamedTuple):
    samples: np.ndarray  # (cell, column, sample)
    scales: Scales
    end: Ensemble  # its interval is the mean time between crossings
    coarse: np.ndarray  # (cell,): whether the step's error is more than is excused

    def may_hide_a_cycle(self) -> np.ndarray:
        """Whether the crossings repeat within the step's whole error, where that is not excused."""
        assert self.scales.error is not None
        scaled = self.scales.applied_to(self.samples, Crossing.max_error)
        allowed = scaled.noise + np.fmin(self.scales.error, MAX_STEP_ERROR * scaled.unit)
        period = shortest_repeat(scaled.values, allowed, scaled.turns, self.samples.shape[-1] // 2)
        beyond = self.scales.error > Crossing.max_error * scaled.unit + scaled.noise
        return np.asarray((period > 0) & beyond.any(axis=1))

    @property
    def spirals_in(self) -> np.ndarray:
        """Whether each crossing is slower than the one before, down to half the first speed."""
        speeds = self.samples[:, -EXTRA_COLUMNS]
        return np.asarray((np.diff(speeds) < 0).all(axis=1) & (speeds[:, -1] < speeds[:, 0] / 2))

    @classmethod
    def of(
        cls,
        surface: Surface,
        orbits: Ensemble,
        known: Scales,
        section: Section,
        count: int,
        finer: int,
    ) -> "ReturnMap":
        """The return map of the first `count` crossings, which every cell must have.

        The error is measured with steps that are `finer` by this factor. With 1 it is the scatter
        of the crossings. With 2 it also holds RK4's own damping of an undamped swing.
        """
        states, steps = section.states[:, :count], section.steps[:, :count]
        samples = crossing_samples(surface, orbits, states[:, 1:], steps[:, 1:], steps[:, :-1])
        every = np.ceil((steps[:, -1] - steps[:, 0]) / (count - 1)).astype(np.int64)
        end = replace(section.ends(orbits), interval=every)
        own, logged = known.at(end), with_extra_columns(known.logged, True)
        is_logarithm, turns, lowest, highest, swing, terms = map(
            with_extra_columns, (known.is_logarithm, own.turns, *own.extent, own.swing, own.terms)
        )
        scales = Scales(logged, is_logarithm, turns, Extent(lowest, highest), swing, terms)

        errors = _errors(surface, orbits, states, steps, samples, scales, finer)
        error = Crossing.piled_up * errors.max(axis=-1)
        error[:, -2] += _speed_rounding(surface, orbits, states[:, -1], steps[:, -1])
        error[:, -1] += FEW_ROUNDINGS * steps[:, -1] / np.diff(steps).min(axis=1)
        excused = scales.applied_to(samples, Crossing.max_error).allowed(Crossing.max_error)
        coarse = (np.median(errors, axis=-1) > excused)[:, :-EXTRA_COLUMNS].any(axis=1)
        return cls(samples, replace(scales, error=error), end, np.asarray(coarse))


def crossing_samples(
    surface: Surface, orbits: Ensemble, states: np.ndarray, steps: np.ndarray, before: np.ndarray
) -> np.ndarray:
    """The samples (cell, column, sample) of crossings, given the steps of those `before` them."""
    dt = np.reshape(orbits.clock.dt, (-1, 1))
    speeds = orbits.system.structure.values((surface.speed,), states, orbits.parameters, steps * dt)
    columns = [states, np.abs(speeds), ((steps - before) * dt)[..., None]]
    return np.ascontiguousarray(np.concatenate(columns, axis=-1).swapaxes(1, 2))


def _speed_rounding(
    surface: Surface, orbits: Ensemble, states: np.ndarray, steps: np.ndarray
) -> np.ndarray:
    parts, times = (surface.speed, term_size(surface.speed)), steps * orbits.clock.dt
    speed, terms = orbits.system.structure.values(parts, states, orbits.parameters, times).T
    return np.fmin(ACCUMULATED_ROUNDING * terms / np.abs(speed), Crossing.max_speed_rounding)


def _errors(
    surface: Surface,
    orbits: Ensemble,
    states: np.ndarray,
    steps: np.ndarray,
    samples: np.ndarray,
    scales: Scales,
    finer: int,
) -> np.ndarray:
    """How much the last few samples (cell, column, sample) depend on where the steps fall.

    Each is computed again from the crossing before it, with steps that begin at that crossing.
    """
    total, count = len(states), min(Crossing.replayed, samples.shape[-1])
    if orbits.system.pulse:  # steps must keep their places, and are the same in each period
        return np.zeros_like(samples[..., :1])
    copies = orbits[np.repeat(np.arange(total), count)]
    begun = steps[:, -count - 1 : -1].ravel()
    starts = states[:, -count - 1 : -1].reshape(len(begun), -1)
    again = surface.crossings(
        replace(copies, states=starts, clock=Clock(copies.clock.dt / finer), step=finer * begun),
        steps=finer * ((steps[:, -count:].ravel() - begun).astype(np.int64) + 3),
        count=1,
    )
    redone = crossing_samples(surface, copies, again.states, again.steps / finer, begun[:, None])
    both = np.stack([redone.reshape(total, count, -1).swapaxes(1, 2), samples[..., -count:]])
    both = in_logs(both, scales.logged)
    return np.nan_to_num(distance(both[0], both[1], scales.turns[..., None]))
