"""The scale of each variable, taken from its own orbit so that its unit does not matter."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.integrate.clock import Count
from sircore.integrate.ensemble import Orbits
from sircore.systems import Flow
from sircore.systems.angles import on_circle

TINY = float(np.finfo(float).tiny)
# Of the terms that make up a variable. A weakly damped orbit piles up thousands of roundings.
ROUNDING = 1e-12
_NUDGE = 2.0**-26
_EPSILON = float(np.finfo(float).eps)
_LAST_DIGITS = 1 + np.arange(1, 13) ** 2
_FAINT = 1e-6
_FALLS = 8
# In ten-thousandths of the interval: no simple fraction, so that looks meet different phases.
_BETWEEN_SAMPLES = 1459
_RETRACED = 16
# How far the logarithm of a dying variable must be set to fall: as 1 / sqrt(t) does, or if it is
# compared by its logarithm, past the smallest number.
_FURTHER_FALL, _FURTHER_LOGGED_FALL = 0.4, 700


class View(NamedTuple):
    """Samples as they are compared, with the scales (cell, variable) that go with them."""

    values: np.ndarray  # logarithms where asked for, and 0 for a variable that is dying out
    turns: np.ndarray
    unit: np.ndarray  # what a tolerance is a share of
    noise: np.ndarray  # differences up to this may be rounding
    dying: np.ndarray

    def of(self, chosen: np.ndarray) -> "View":
        return View(*(part[chosen] for part in self))

    def allowed(self, tolerance: float) -> np.ndarray:
        return tolerance * self.unit + min(1, tolerance / ROUNDING) * self.noise

    def gaps(self, later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
        return distance(later, earlier, self.turns[..., None])


@dataclass(frozen=True)
class Scales:
    """What is known of each variable (cell, variable) apart from the samples themselves."""

    logged: np.ndarray  # (variable,)
    turns: np.ndarray
    lowest: np.ndarray  # seen so far, the start included
    highest: np.ndarray
    swing: np.ndarray  # how far it moves between two samples of a flow
    terms: np.ndarray  # the size of the terms that feed it

    @classmethod
    def of(cls, start: Orbits, end: Orbits, logged: np.ndarray, with_terms: np.ndarray) -> "Scales":
        """Terms take some finding, so they are sought only for the cells that may need them."""
        begun, unknown = start.states, np.zeros_like(start.states)
        scales = cls(logged, end.turns, begun.copy(), begun.copy(), unknown, unknown)
        return scales.at(end, with_terms)

    def at(self, end: Orbits, with_terms: np.ndarray | None = None) -> "Scales":
        """With the swing and the terms measured where the orbits now are."""
        swing = self.swing
        if isinstance(end.system, Flow):
            stride = end.every * _BETWEEN_SAMPLES // 10_000 + 1
            between = end.run(wait=stride, every=stride, samples=4)[0]
            moves = distance(between, end.states[..., None], self.turns[..., None])
            swing = np.nan_to_num(moves.max(axis=-1))
        terms = np.maximum(np.abs(end.states), self.turns)
        if (
            cells := np.arange(len(terms)) if with_terms is None else np.flatnonzero(with_terms)
        ).size:
            terms[cells] = _terms(end[cells], sizes=terms[cells])
        return replace(self, swing=swing, terms=terms)

    def __getitem__(self, chosen: np.ndarray) -> "Scales":
        parts = self.turns, self.lowest, self.highest, self.swing, self.terms
        return Scales(self.logged, *(part[chosen] for part in parts))

    def having_seen(self, samples: np.ndarray) -> "Scales":
        lowest = np.fmin(self.lowest, samples.min(axis=-1))
        return replace(self, lowest=lowest, highest=np.fmax(self.highest, samples.max(axis=-1)))

    @property
    def peak(self) -> np.ndarray:
        return np.maximum(self.highest, -self.lowest)

    def retraced(self, start: Orbits, steps: Count) -> "Scales":
        """With the extremes of a few samples from the first steps of the run."""
        every = steps // _RETRACED + 1
        return self.having_seen(start.run(wait=every, every=every, samples=_RETRACED)[0])

    def retraced_opening(self, start: Orbits, end: Orbits) -> "Scales":
        """The same for the first sixteenth of the run, and more finely for its beginning."""
        scales = self
        for share in (4096, 256, 16):
            scales = scales.retraced(start, end.step // share)
        return scales

    def view(self, samples: np.ndarray, tolerance: float) -> View:
        """A variable's unit is its size, or the ground it has covered if that is less."""
        low, high = samples.min(axis=-1), samples.max(axis=-1)
        size = np.maximum(high, -low)
        covered = np.maximum(high, self.highest) - np.minimum(low, self.lowest)
        unit = np.maximum(np.minimum(size, covered), self.swing)
        unit = np.where(self.turns > 0, self.turns / 2, unit)
        noise = ROUNDING * np.maximum(size, self.terms) + TINY
        dying = (size <= tolerance * self.peak) & (self.turns == 0)
        further = np.where(self.logged, _FURTHER_LOGGED_FALL, _FURTHER_FALL)
        dying[dying] = falls_steadily(samples[dying], further[np.nonzero(dying)[1]])
        values = np.where(dying[..., None], 0, samples) if dying.any() else samples
        if self.logged.any():
            values = values.copy()
            values[:, self.logged] = logarithm(values[:, self.logged])
            unit[:, self.logged], noise[:, self.logged] = 1, ROUNDING
        return View(values, np.where(self.logged, 0, self.turns), unit, noise, dying)


def has_faint_variable(start: Orbits, end: Orbits, logged: np.ndarray) -> np.ndarray:
    """Whether some variable began at 0 or has come next to it, and so may be mere rounding."""
    faint = (start.states == 0) | (np.abs(end.states) < _FAINT * np.abs(start.states))
    return np.asarray((faint & ~logged).any(axis=1))


def logarithm(values: np.ndarray) -> np.ndarray:
    return portable.log(np.maximum(np.abs(values), TINY))


def distance(a: np.ndarray, b: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """In each variable, and the short way round for angles."""
    return np.abs(on_circle(a - b, turns) if turns.any() else a - b)


def block_maxima(series: np.ndarray, count: int, length: int) -> np.ndarray:
    """Of the last `count` blocks of `length` entries along the last axis."""
    return series[..., -count * length :].reshape(*series.shape[:-1], count, length).max(axis=-1)


def falls_steadily(series: np.ndarray, further: np.ndarray | float = _FURTHER_FALL) -> np.ndarray:
    """Whether each row's size falls at about one rate throughout, or has underflowed."""
    count = min(_FALLS, series.shape[-1])
    sizes = block_maxima(np.abs(series), count, series.shape[-1] // count)
    falls = -np.diff(logarithm(sizes), axis=-1)
    steady = (falls.min(axis=-1) > ROUNDING) & (falls.max(axis=-1) < 2 * falls.min(axis=-1))
    # Falls that slow down at the rate seen here add up to this, at the least.
    lasting = (count - 2) * np.square(falls[:, -1]) > further * np.ptp(falls, axis=-1)
    return (steady & lasting) | (sizes[:, -1] <= TINY)


def _terms(orbits: Orbits, sizes: np.ndarray) -> np.ndarray:
    """How much of each variable the others make up in one interval, if none of them cancelled.

    A variable that is the difference of two equal terms holds nothing but their rounding.
    """
    count = sizes.shape[1]
    if count == 1:
        return sizes
    steps = np.reshape(orbits.every, (-1, 1)) if isinstance(orbits.system, Flow) else 1
    shares = _responses(orbits, _NUDGE * sizes[:, None] * np.eye(count)).min(axis=0) / _NUDGE
    shares = (shares * (1 - np.eye(count)) * np.expand_dims(steps, -1)).swapaxes(1, 2)
    # Terms whose slopes cancel too show only in the rounding itself, when the last digits change.
    digits = _EPSILON * np.abs(orbits.states)[:, None] * _LAST_DIGITS[:, None]
    rounding = _responses(orbits, digits).max(axis=2).min(axis=0)
    hidden = np.where(rounding > _NUDGE * sizes, rounding * steps / _EPSILON, 0)
    terms = np.maximum(np.maximum(sizes, hidden), shares.max(axis=-1))
    # A variable that is all rounding hands it on to those that it feeds.
    for _ in range(count - 2):
        hollow = (ROUNDING**2 * terms < sizes) & (sizes < ROUNDING * terms)
        gain = np.divide(terms, sizes, out=np.zeros_like(sizes), where=hollow)
        terms = np.maximum(terms, (shares * gain[:, None]).max(axis=-1))
    return terms


def _responses(orbits: Orbits, nudges: np.ndarray) -> np.ndarray:
    """What nudges (cell, nudge, variable) change in one step: (side, cell, nudge, variable).

    Each is tried to both sides, as one of them may lie across a jump.
    """
    cells, count, size = nudges.shape
    tried = np.concatenate([np.zeros((cells, 1, size)), nudges, -nudges], axis=1)
    copies = orbits[np.repeat(np.arange(cells), tried.shape[1])]
    after = copies.moved_to(copies.states + tried.reshape(-1, size)).after(1).reshape(tried.shape)
    changes = np.nan_to_num(np.abs(after[:, 1:] - after[:, :1]))
    return np.stack([changes[:, :count], changes[:, count:]])
