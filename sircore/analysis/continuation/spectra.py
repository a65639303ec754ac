"""What the multipliers of a cycle, or the eigenvalues of an equilibrium, say of its stability."""

import math
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.residuals import arcs_of
from sircore.analysis.continuation.thresholds import Detection
from sircore.analysis.equilibria.vector_field import VectorField
from sircore.core.precision import ROUNDING
from sircore.solvers.monodromy import (
    is_stable,
    leading_multipliers,
    log_multipliers,
    moduli_of,
    multipliers_from_logs,
    with_neutral_logs,
)
from sircore.systems.rewriting import with_neutral

_CRITICAL = np.array([[0.0], [1.0], [-1.0]])  # the origin, and the multipliers of a fold and a flip


class Spectrum(NamedTuple):
    """The multipliers or eigenvalues at one point, with the fastest growth first.

    Attributes:
        values: the eigenvalues, or the multipliers with their moduli cut off short of overflow.
        growth: the logarithm of each modulus, or each real part.
        noise: growth below this counts as none.
        stable: whether all directions clearly decay.
        fold, flip: test functions. They say how near the values come to 1 (0 for an equilibrium)
            and to -1, and change their sign whenever a real one passes there.
    """

    values: np.ndarray
    growth: np.ndarray
    noise: np.ndarray
    fold: float
    flip: float
    stable: bool

    @property
    def unstable(self) -> int:
        return int(np.count_nonzero(self.growth > self.noise))

    @property
    def pair(self) -> float:
        """The distance of the nearest complex pair from neutral growth, or NaN."""
        distances = np.abs(self.growth[self.values.imag != 0])
        return distances.min() if len(distances) else np.nan


def spectrum_of(family: Family, blocks: np.ndarray) -> Spectrum:
    if family.cycles:
        values, growth = leading_multipliers(blocks)
    else:
        values = portable.eigenvalues(blocks[0])
        growth = values.real
    order = np.lexsort((-values.imag, -growth))
    values, growth = values[order], growth[order]
    real = [x.real for x in values.tolist() if not x.imag]
    if not family.cycles:
        moduli = moduli_of(values)
        noise = Detection.neutral * moduli + ROUNDING * moduli.max()
        fold = (-1) ** sum(x > 0 for x in real) * moduli.min()
        return Spectrum(values, growth, noise, fold, 1.0, stable=bool((growth < -noise).all()))
    distances = portable.hypot(values.real - _CRITICAL, values.imag)
    moduli, nearest = distances[0], distances[1:] / (distances[0] + 1)
    nearest.sort()
    # Two distances, since where area is kept each alone goes as a square root.
    fold, flip = (
        (-1) ** sum(sign * x > 1 for x in real) * math.prod(two)
        for sign, two in zip((1, -1), nearest[:, :2], strict=True)
    )
    noise = np.full(len(values), Detection.neutral)
    return Spectrum(values, growth, noise, fold, flip, stable=bool(is_stable(moduli.max())))


def reported_spectra(family: Family, unknowns: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The spectra at rows of unknowns, as exact as those of `fixed_points` and `floquet`.

    They include the neutral direction of each total and counter, and a limit cycle's trivial
    multiplier. `sizes` are those of the present variables.
    """
    system, (states, parameters) = family.system, family.unpack(unknowns)
    if not family.cycles:
        field = VectorField(system, states[:, 0], parameters)
        values = field.eigenvalues(states[:, 0], np.arange(len(states)))
        return np.sort(with_neutral(system, values, value=0), axis=1)[:, ::-1]
    orbits = arcs_of(family, states, parameters, family.duration(unknowns))
    # A cycle of no size has no direction, and its two multipliers of 1 do not blur.
    moves = np.array([family.of_limit_cycles and not family.is_at_rest(x) for x in unknowns])
    scales = family.scales(sizes) * np.where(family.signs != 0, np.abs(states).max(axis=1), 1)
    logs = np.empty((len(states), len(system.state)), complex)
    for rows, own in ((np.flatnonzero(moves), scales[moves]), (np.flatnonzero(~moves), None)):
        if rows.size:
            arcs = orbits[(family.length * rows[:, None] + np.arange(family.length)).ravel()]
            logs[rows] = log_multipliers(
                arcs, positions=system.positions(None), each=family.length, sizes=own
            ).logs
    return multipliers_from_logs(with_neutral_logs(system, logs, counters_last=False))
