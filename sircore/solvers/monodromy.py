"""The multipliers of a periodic orbit, as `floquet` gives them."""

import numpy as np

from sircore import portable
from sircore.core.status import Status
from sircore.solvers.shooting import Segments
from sircore.sweep.backends import Arrays

SPECTRUM = ("multipliers_real", "multipliers_imag", "exponents")


def spectrum(
    logs: np.ndarray, period: float | np.ndarray, status: np.ndarray, segments: Segments
) -> Arrays:
    """From their complex logarithms (cell, index), and the segments that those came from."""
    unresolved = np.isnan(logs.real).any(axis=1) * np.int8(Status.NOT_CONVERGED)
    for later in (segments.status, unresolved):
        status = np.where(status, status, later)
    moduli, sines = portable.exp(logs.real), portable.sin(logs.imag)
    return {
        "multipliers_real": moduli * portable.cos(logs.imag),
        "multipliers_imag": np.where(np.abs(sines) < 1e-15, 0, moduli * sines),
        "exponents": logs.real / np.reshape(period, (-1, 1)),
        "status": status,
        "_notes": segments.notes,
    }
