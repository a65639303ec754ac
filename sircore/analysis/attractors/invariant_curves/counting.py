"""The number of curves that a run's samples lie on, with a longer run near a resonance."""

import math
from dataclasses import dataclass

import numpy as np

from sircore.analysis.attractors.invariant_curves.roughness import resolves_curves, roughness_of
from sircore.analysis.attractors.limit_sets.samples import (
    OPENING,
    ScaledSamples,
    Scales,
    falls_steadily,
    has_faint_variable,
)
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.core.status import Status
from sircore.integrate import Ensemble

# The lengths of a further run, in durations. The first that can tell the curves apart is taken.
_FURTHER = (2, 3, 4, 6, 8)


@dataclass(frozen=True, kw_only=True)
class CurveCounter:
    """Counts invariant curves, with the settings of `torus_periods`. `frequency` is a position."""

    frequency: int
    max_curves: int
    samples: int
    tolerance: float
    logged: np.ndarray

    def advances(self, orbits: Ensemble) -> np.ndarray:
        """The second phase's gain in one sample: exactly 0 if it is whole turns."""
        advances = orbits.parameters[:, self.frequency] * orbits.interval * orbits.clock.dt
        beyond = advances - math.tau * np.round(advances / math.tau)
        return np.where(np.abs(beyond) <= ACCUMULATED_ROUNDING * np.abs(advances), 0, advances)

    def count(self, start: Ensemble, end: Ensemble, samples: np.ndarray) -> np.ndarray:
        """The least number of smooth curves through samples (cell, variable, sample), or 0."""
        scaled = _scaled(start, end, samples, self.logged, self.tolerance)
        length = samples.shape[-1]
        misses = roughness_of(
            scaled.values, scaled.turns, self.advances(start), length, self.max_curves
        )
        smooth = (misses / length <= scaled.allowed(self.tolerance)).all(axis=-1)
        smooth &= end.status == Status.OK
        return np.where(smooth.any(axis=0), smooth.argmax(axis=0) + 1, 0)

    def confirm(
        self, start: Ensemble, end: Ensemble, period: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The period and the status, after counting again where the phases could have misled."""
        period, status, advances = period.copy(), end.status.copy(), self.advances(start)
        doubtful = np.flatnonzero(~self._trusted(advances, period, self.samples))
        for durations in _FURTHER:
            length = durations * (self.samples - 1) + 1
            due = doubtful[self._trusted(advances[doubtful], period[doubtful], length)]
            # In parts, which take no more memory than the first run did.
            for part in np.array_split(due, len(due) * durations // len(period) + 1):
                if part.size:
                    ended = end[part]
                    samples, later = ended.sample(wait=0, samples=length)
                    period[part] = self.count(start[part], later, samples)
                    status[part] = later.status
            settled = due[self._trusted(advances[due], period[due], length)]
            doubtful = np.setdiff1d(doubtful, settled)
        status[doubtful] = Status.NOT_CONVERGED
        return period, status

    def _trusted(self, advances: np.ndarray, period: np.ndarray, length: int) -> np.ndarray:
        """Whether so many samples resolve each count. A count of 0 holds however phases fall."""
        trusted = period == 0
        for curves in np.unique(period[~trusted]).tolist():
            distinct, rows = np.unique(advances[period == curves], return_inverse=True)
            resolved = [
                resolves_curves(x, length, curves, self.max_curves, self.samples)
                for x in distinct.tolist()
            ]
            trusted[period == curves] = np.array(resolved)[rows]
        return trusted


def _scaled(
    start: Ensemble, end: Ensemble, samples: np.ndarray, logged: np.ndarray, tolerance: float
) -> ScaledSamples:
    faint = has_faint_variable(start, end, logged)
    scales = Scales.at_start(start, logged).at(end, with_terms=faint)
    plain = samples[:, ~logged]
    # A variable that may be dying out needs its peak. A glance rules out most logarithms.
    asked = ~logged | (np.diff(np.abs(samples[..., :: samples.shape[-1] // 8])) <= 0).all(axis=-1)
    asked[asked] = falls_steadily(samples[asked])
    falling = (asked & samples[..., 0].astype(bool)).any(axis=1)
    scales = scales.retraced(start, end, [*OPENING, 1], chosen=falling)
    scaled = scales.applied_to(samples, tolerance)
    # An orbit that starts next to its limit covers no ground: hold what fades against its size.
    quarter = samples.shape[-1] // 4
    fades = np.ptp(plain[..., -quarter:], axis=-1) < np.ptp(plain[..., :quarter], axis=-1) / 2
    fades &= scaled.turns[:, ~logged] == 0
    scaled.unit[:, ~logged] = np.maximum(scaled.unit[:, ~logged], fades * np.abs(plain[..., -1]))
    return scaled
