"""Samples (cell, variable, sample) as they are compared, with their units and their rounding."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.criteria import Crossing, Dying
from sircore.core.precision import ACCUMULATED_ROUNDING, TINY
from sircore.integrate import Ensemble, of_cells
from sircore.solvers.scaling import Extent, in_logs, logarithm, orbit_units
from sircore.systems import Flow
from sircore.systems.angles import distance
from sircore.systems.rewriting import as_logarithms

# Of a variable's size: the square root of its rounding, the usual step of a finite difference.
_DIFFERENCE_STEP = 2.0**-26
_EPSILON = float(np.finfo(float).eps)
# Changes of a state by so many last bits, which round in different ways.
_LAST_DIGITS = 1 + np.arange(1, 13) ** 2
# In ten-thousandths of the interval: no simple fraction, so that samples meet different phases.
_BETWEEN_SAMPLES = 1459
# A variable may rise from 0 before it dies out, mostly within these first parts of the run.
OPENING = (4096, 256, 16)
# Samples in each stretch of a run that is repeated to find a variable's peak, roughly.
_RETRACED = 16


class ScaledSamples(NamedTuple):
    """Samples as they are compared, with the scales (cell, variable) that go with them."""

    values: np.ndarray  # logarithms where asked for, and 0 for a variable that is dying out
    turns: np.ndarray
    unit: np.ndarray  # what a tolerance is a share of
    noise: np.ndarray  # differences up to this may be rounding
    dying: np.ndarray

    def of_cells(self, chosen: np.ndarray) -> "ScaledSamples":
        return ScaledSamples(*(part[chosen] for part in self))

    def allowed(self, tolerance: float) -> np.ndarray:
        return tolerance * self.unit + min(1, tolerance / ACCUMULATED_ROUNDING) * self.noise

    def plain_unit(self, states: np.ndarray, *, logged: np.ndarray, tolerance: float) -> np.ndarray:
        """What the tolerance is a share of at these states, rounding included, without logs."""
        return self.allowed(tolerance) / tolerance * np.where(logged, np.abs(states), 1)

    def gaps(self, later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
        return distance(later, earlier, self.turns[..., None])


@dataclass(frozen=True)
class Scales:
    """What is known of each variable (cell, variable) apart from the samples themselves."""

    logged: np.ndarray  # (variable,)
    is_logarithm: np.ndarray  # (variable,): integrated as one, so that none need be taken
    turns: np.ndarray
    extent: Extent
    swing: np.ndarray  # how far it moves between two samples of a flow
    terms: np.ndarray  # the size of the terms that feed it
    error: np.ndarray | None = None  # of the step, by which crossings of one cycle differ

    @classmethod
    def at_start(cls, start: Ensemble, logged: np.ndarray) -> "Scales":
        unknown = np.zeros_like(start.states)
        extent = Extent(start.states, start.states)
        return cls(logged, as_logarithms(start.system), start.turns, extent, unknown, unknown)

    def at(self, end: Ensemble, with_terms: np.ndarray | bool = True) -> "Scales":
        """The scales with the swing measured at `end`, and the terms too in the cells that ask."""
        swing = self.swing
        if isinstance(end.system, Flow):
            stride = end.interval * _BETWEEN_SAMPLES // 10_000 + 1
            between, _ = end.sample(wait=stride, every=stride, samples=4)
            moves = distance(between, end.states[..., None], self.turns[..., None])
            swing = np.nan_to_num(moves.max(axis=-1))
        terms = np.maximum(np.abs(end.states), self.turns)
        if (cells := np.flatnonzero(np.broadcast_to(with_terms, len(end)))).size:
            terms[cells] = _terms(end[cells], sizes=terms[cells])
        return replace(self, swing=swing, terms=terms)

    def __getitem__(self, chosen: np.ndarray) -> "Scales":
        parts = self.extent.of_cells(chosen), self.swing[chosen], self.terms[chosen]
        error = None if self.error is None else self.error[chosen]
        return Scales(self.logged, self.is_logarithm, self.turns[chosen], *parts, error)

    def retraced(
        self, start: Ensemble, end: Ensemble, parts: Sequence[int], chosen: np.ndarray | bool = True
    ) -> "Scales":
        """Widen the extent by repeating the first 1 / part of the run, for each of `parts`."""
        cells, extent = np.flatnonzero(np.broadcast_to(chosen, len(start))), self.extent
        for part in parts if cells.size else ():
            every = of_cells(end.step, cells) // part // _RETRACED + 1
            samples, _ = start[cells].sample(wait=every, every=every, samples=_RETRACED)
            extent = extent.including(samples, cells)
        return replace(self, extent=extent)

    def applied_to(self, samples: np.ndarray, tolerance: float) -> ScaledSamples:
        window = Extent(samples.min(axis=-1), samples.max(axis=-1))
        size, covered = window.peak, self.extent.including(np.stack(window, axis=-1)).covered
        unit = orbit_units(size, covered=covered, turns=self.turns, least=self.swing)
        noise = ACCUMULATED_ROUNDING * np.maximum(size, self.terms) + TINY
        unit[:, self.logged], noise[:, self.logged] = 1, ACCUMULATED_ROUNDING
        unit[:, self.is_logarithm] = 1
        noise[:, self.is_logarithm] += ACCUMULATED_ROUNDING
        if self.error is not None:
            noise += np.fmin(self.error, Crossing.max_error * unit)
        dying = (size <= tolerance * self.extent.peak) & (self.turns == 0) & ~self.is_logarithm
        further = np.where(self.logged, Dying.further_logged_fall, Dying.further_fall)
        dying[dying] = falls_steadily(samples[dying], further[np.nonzero(dying)[1]])
        values = np.where(dying[..., None], 0, samples) if dying.any() else samples
        turns = np.where(self.logged, 0, self.turns)
        return ScaledSamples(in_logs(values, self.logged), turns, unit, noise, dying)


def has_faint_variable(start: Ensemble, end: Ensemble, logged: np.ndarray) -> np.ndarray:
    """Whether some variable began at 0 or has come next to it, and so may be mere rounding."""
    faint = (start.states == 0) | (np.abs(end.states) < Dying.faint * np.abs(start.states))
    return np.asarray((faint & ~logged).any(axis=1))


def block_maxima(series: np.ndarray, count: int, length: int) -> np.ndarray:
    """The maxima of the last `count` blocks of `length` entries along the last axis."""
    return series[..., -count * length :].reshape(*series.shape[:-1], count, length).max(axis=-1)


def falls_steadily(
    series: np.ndarray, further: np.ndarray | float = Dying.further_fall
) -> np.ndarray:
    """Whether each row's size falls at about one rate throughout, or has underflowed."""
    count = min(Dying.blocks, series.shape[-1])
    sizes = block_maxima(np.abs(series), count, series.shape[-1] // count)
    falls = -np.diff(logarithm(sizes), axis=-1)
    steady = (falls.min(axis=-1) > ACCUMULATED_ROUNDING) & (
        falls.max(axis=-1) < 2 * falls.min(axis=-1)
    )
    # Falls that slow down at the rate seen here add up to this, at the least.
    lasting = (count - 2) * np.square(falls[:, -1]) > further * np.ptp(falls, axis=-1)
    return (steady & lasting) | (sizes[:, -1] <= TINY)


def _terms(orbits: Ensemble, sizes: np.ndarray) -> np.ndarray:
    """How much of each variable the others make up in one interval, if none of them cancelled.

    A variable that is the difference of two equal terms holds nothing but their rounding.
    """
    count = sizes.shape[1]
    if count == 1:
        return sizes
    steps = np.reshape(orbits.interval, (-1, 1)) if isinstance(orbits.system, Flow) else 1
    moves = _DIFFERENCE_STEP * sizes[:, None] * np.eye(count)
    shares = _responses(orbits, moves).min(axis=0) / _DIFFERENCE_STEP
    shares = (shares * (1 - np.eye(count)) * np.expand_dims(steps, -1)).swapaxes(1, 2)
    # Terms whose slopes cancel too show only in the rounding itself, when the last digits change.
    digits = _EPSILON * np.abs(orbits.states)[:, None] * _LAST_DIGITS[:, None]
    rounding = _responses(orbits, digits).max(axis=2).min(axis=0)
    hidden = np.where(rounding > _DIFFERENCE_STEP * sizes, rounding * steps / _EPSILON, 0)
    terms = np.maximum(np.maximum(sizes, hidden), shares.max(axis=-1))
    # A variable that is all rounding hands it on to those that it feeds.
    for _ in range(count - 2):
        hollow = (ACCUMULATED_ROUNDING**2 * terms < sizes) & (sizes < ACCUMULATED_ROUNDING * terms)
        gain = np.divide(terms, sizes, out=np.zeros_like(sizes), where=hollow)
        terms = np.maximum(terms, (shares * gain[:, None]).max(axis=-1))
    return terms


def _responses(orbits: Ensemble, nudges: np.ndarray) -> np.ndarray:
    """What nudges (cell, nudge, variable) change in one step: (side, cell, nudge, variable).

    Each is tried to both sides, as one of them may lie across a jump.
    """
    cells, count, size = nudges.shape
    tried = np.concatenate([np.zeros((cells, 1, size)), nudges, -nudges], axis=1)
    copies = orbits[np.repeat(np.arange(cells), tried.shape[1])]
    nudged = copies.moved_to(copies.states + tried.reshape(-1, size))
    after = nudged.after(1).states.reshape(tried.shape)
    changes = np.nan_to_num(np.abs(after[:, 1:] - after[:, :1]))
    return np.stack([changes[:, :count], changes[:, count:]])
