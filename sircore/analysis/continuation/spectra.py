"""What the multipliers of a cycle, or the eigenvalues of an equilibrium, say of its stability."""

import itertools
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family
from sircore.analysis.equilibria.autonomy import without_time
from sircore.analysis.equilibria.vector_field import Rates
from sircore.integrate.clock import Clock
from sircore.integrate.stepper import Cells
from sircore.solvers.shooting import Segments, Stretch

# Growth below this is taken for none: per cycle, or as a share of an equilibrium's eigenvalue.
NEUTRAL = 1e-7
# Beside a larger multiplier than this, those near the unit circle drown in a plain product.
_PLAIN_PRODUCT = 1e7
_LARGEST_LOG = 300
_ROUNDING = 1e-13


class Spectrum(NamedTuple):
    """Arrays have the direction that grows fastest first.

    Attributes:
        values: the multipliers or eigenvalues.
        growth: the logarithm of each modulus, or each real part.
        noise: growth below this counts as none.
        fold, flip: how near the values come to 1 (0 for an equilibrium) and to -1, with a sign
            that changes whenever a real one passes there.
    """

    values: np.ndarray
    growth: np.ndarray
    noise: np.ndarray
    fold: float
    flip: float

    @property
    def unstable(self) -> int:
        return int((self.growth > self.noise).sum())

    @property
    def pair(self) -> float:
        """The distance of the nearest complex pair from neutral growth, or NaN."""
        distances = np.abs(self.growth[self.values.imag != 0])
        return distances.min() if len(distances) else np.nan


def spectrum(family: Family, blocks: np.ndarray) -> Spectrum:
    values = _multipliers(blocks) if family.cycles else portable.eigenvalues(blocks[0])
    moduli = portable.hypot(values.real, values.imag)
    growth = portable.log(moduli) if family.cycles else values.real
    order = np.lexsort((-values.imag, -growth))
    values, moduli, growth = values[order], moduli[order], growth[order]
    if not family.cycles:
        noise = NEUTRAL * moduli + _ROUNDING * moduli.max()
        return Spectrum(values, growth, noise, _parity(values, above=0) * moduli.min(), 1.0)
    # Two distances, since where area is kept each alone goes as a square root.
    fold, flip = (
        _parity(x, above=1) * np.sort(portable.hypot(x.real - 1, x.imag) / (moduli + 1))[:2].prod()
        for x in (values, -values)
    )
    return Spectrum(values, growth, np.full(len(values), NEUTRAL), fold, flip)


def _parity(values: np.ndarray, above: float) -> int:
    return -1 if ((values.imag == 0) & (values.real > above)).sum() % 2 else 1


def _multipliers(blocks: np.ndarray) -> np.ndarray:
    product = blocks
    while len(product) > 1:
        even = len(product) // 2 * 2
        paired = portable.matmul(product[1:even:2], product[:even:2])
        product = np.concatenate([paired, product[even:]])
    values = portable.eigenvalues(product[0])
    largest = np.maximum(np.abs(values.real), np.abs(values.imag)).max()
    if largest < _PLAIN_PRODUCT or (len(values) == 1 and np.isfinite(largest)):
        return values
    return _from_logs(portable.product_log_eigenvalues(blocks[:, None])[0], _LARGEST_LOG)


def _from_logs(logs: np.ndarray, largest: float) -> np.ndarray:
    moduli, sines = portable.exp(np.minimum(logs.real, largest)), portable.sin(logs.imag)
    values = np.empty_like(logs)
    values.real = moduli * portable.cos(logs.imag)
    values.imag = np.where(np.abs(sines) < 1e-15, 0, moduli * sines)
    return values


def reported_spectra(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """For rows of unknowns, as `fixed_points` and `floquet` give them: even the smallest holds."""
    system, (states, parameters) = family.system, family.unpack(unknowns)
    if not family.cycles:
        rates = Rates(without_time(system), states[:, 0], parameters)
        values = rates.eigenvalues(states[:, 0], np.arange(len(states)))
        return np.sort(values, axis=1)[:, ::-1]
    clock = Clock.of(system, parameters)
    steps = 1 if system.period is None else clock.period_steps
    parts = (
        Segments(
            system,
            Cells(states[:, k], parameters),
            Stretch(clock, k * steps, steps),
            system.positions(None),
        )
        for k in range(family.cycles)
    )
    logs = portable.product_log_eigenvalues(itertools.chain.from_iterable(parts))
    return _from_logs(logs, largest=np.inf)
