"""Sec. IV A-C: how many bands Figs. 8-10 have."""

import numpy as np
from scipy.signal import find_peaks

from reproductions.audit import Claim, Expected, Measured, Run, exact, reproduced, undetermined
from reproductions.gabrick2024.claims.band_lines import place
from reproductions.gabrick2024.experiments.band_planes import STANDARD, Settings, exponents
from reproductions.gabrick2024.experiments.bands import HIGH, LOW, MEDIUM, XI_MAX, Plane

# An even grid, since that of the figures favours the bands that the text names.
_STEP, _ROWS = 0.002, 12
# In columns: a band's size is summed over this width, and two bands lie at least this far apart.
_WIDTH, _APART = 9, 15
# How far in omega_v a band's middle may lie from the frequency that the text quotes for it.
_NEAR = 0.02


def _bands_found(run: Run, plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """Their frequencies, and by how many regular cells each stands out from its surroundings."""
    omega_v = np.arange(plane.span[0], plane.span[1] + _STEP / 2, _STEP)
    xi = np.linspace(0, XI_MAX, _ROWS + 1)[1:]
    settings = Settings(columns=len(omega_v), rows=_ROWS, dt=STANDARD.dt, duration=500)
    regular = (exponents(run, plane, settings, omega_v, xi)["exponents"] < 0).sum("xi").values
    sizes = np.convolve(regular, np.ones(_WIDTH, int), "same")
    peaks, found = find_peaks(sizes, distance=_APART, prominence=1)
    return omega_v[peaks], found["prominences"]


def _count_claim(name: str, *, plane: Plane, expected: Expected) -> Claim:
    def measure(run: Run) -> Measured:
        omega_v, sizes = _bands_found(run, plane)
        near = np.abs(np.subtract.outer([band.omega_v for band in plane.bands], omega_v)) <= _NEAR
        named = [sizes[row].max() for row in near if row.any()]
        others = omega_v[~near.any(axis=0) & (sizes >= min(named, default=0))]
        listed = ", ".join(f"{value:.2f}" for value in others)
        return Measured(
            readings={
                "at the quoted frequencies": len(named),
                "with all others as large as the least of those": len(named) + len(others),
            },
            detail=f"Bands that the text does not name lie at ω_v = {listed}." if listed else "",
        )

    return Claim(
        name=name,
        where=place(plane.bands[0]),
        statement=f"The number of bands with a negative Lyapunov exponent at β1 = {plane.beta1}, "
        f"for ω_v from {plane.span[0]} to {plane.span[1]}.",
        printed=len(plane.bands),
        tolerance=exact(),
        measure=measure,
        expected=expected,
    )


CLAIMS = [
    _count_claim("band-8-count", plane=LOW, expected=reproduced()),
    _count_claim("band-9-count", plane=MEDIUM, expected=undetermined(7, 10, relative=0.3)),
    _count_claim("band-10-count", plane=HIGH, expected=reproduced()),
]
