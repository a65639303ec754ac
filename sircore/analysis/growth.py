"""How far tangent vectors have grown over a run, and the exponents that follow."""

from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.codegen.block_layout import Tangents
from sircore.core.status import Note, Status
from sircore.integrate.stepper import Recording
from sircore.sweep.backends import Arrays
from sircore.systems import Flow, System

# Shares of the exponents' total size, by which their sum may miss the mean divergence.
_NOTABLE_MISS, _FALSE_DAMPING = 0.01, 0.05


def log_lengths(vectors: np.ndarray) -> np.ndarray:
    return 0.5 * portable.log(np.square(vectors).sum(axis=-1))


class Growth(NamedTuple):
    logs: np.ndarray  # (cell, vector)
    divergence: np.ndarray  # its integral over the same time
    status: np.ndarray
    notes: np.ndarray

    @classmethod
    def between_samples(cls, run: Recording) -> "Growth":
        """Of a run that has two."""
        first, last = log_lengths(run.vectors).swapaxes(0, 1)
        logs = portable.LN2 * run.scales[:, 1] + (last - first)
        return cls(logs, run.divergence[:, 1], run.status, run.notes(from_sample=1))

    def exponents(self, system: System, tangents: Tangents, time: np.ndarray | float) -> Arrays:
        """Largest first, and checked against the divergence where they must add up to it."""
        status, notes = self.status.copy(), self.notes.copy()
        if isinstance(system, Flow) and tangents.whole_spectrum and not system.pulse:
            miss = self._miss_of_the_sum()
            status[miss < -_FALSE_DAMPING] = Status.STEP_TOO_LARGE
            notes[np.abs(miss) > _NOTABLE_MISS] |= Note.SPECTRUM_SUM.value
        exponents = self.logs / np.reshape(time, (-1, 1))
        return {"exponents": -np.sort(-exponents), "status": status, "_notes": notes}

    def _miss_of_the_sum(self) -> np.ndarray:
        """As a share of the total size. It is 0 until volumes have gone wrong by a factor of e."""
        with np.errstate(invalid="ignore", divide="ignore"):
            miss = self.logs.sum(axis=1) - self.divergence
            return np.where(np.abs(miss) > 1, miss / np.abs(self.logs).sum(axis=1), 0)
