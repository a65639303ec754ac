"""Sec. IV A-C: how far the bands reach in the planes of Figs. 8-10."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    above,
    below,
    corrected,
    exact,
    reproduced,
)
from reproductions.gabrick2024.claims.band_existence import CHAOTIC, SIGN
from reproductions.gabrick2024.claims.band_lines import place, with_correction
from reproductions.gabrick2024.experiments.band_lines import XI, exponents_along
from reproductions.gabrick2024.experiments.band_planes import STANDARD, Settings, exponents
from reproductions.gabrick2024.experiments.band_sections import along_bands
from reproductions.gabrick2024.experiments.bands import BANDS, HIGH, MEDIUM, XI_MAX, Plane


def _chaos_returns_claim(name: str, *, band: str, expected: Expected) -> Claim:
    subject = BANDS[band]

    def measure(run: Run) -> Measured:
        def lower_quartile(omega_v: float) -> float:
            beyond = exponents_along(run, subject, omega_v)[subject.end < XI]
            return float(np.quantile(beyond, 0.25))

        return with_correction(subject, lower_quartile)

    return Claim(
        name=name,
        where=place(subject),
        statement=f"Band {band} (ω_v = {subject.omega_v}) is chaotic again for ξ above "
        f"{subject.end}. Compared: the Lyapunov exponent that three quarters of those ξ exceed, "
        "which allows for periodic windows.",
        printed=CHAOTIC,
        tolerance=SIGN,
        measure=measure,
        expected=expected,
        unit="per year",
    )


def _extents(run: Run, plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """For each band, the most of omega_v that is regular at one xi, and how much of xi is."""
    offsets = xr.DataArray(np.linspace(-0.042, 0.042, 29), dims="offset")
    omega_v = along_bands(plane.bands, [band.omega_v for band in plane.bands]) + offsets
    xi = np.linspace(0, XI_MAX, 17)[1:]
    settings = Settings(columns=len(offsets), rows=len(xi), dt=STANDARD.dt, duration=500)
    regular = exponents(run, plane, settings, omega_v, xi)["exponents"] < 0
    widths = regular.sum("offset").max("xi") * float(offsets[1] - offsets[0])
    return widths.values, regular.any("offset").mean("xi").values * XI_MAX


def _ratio(first: float, second: float) -> float:
    return first / second if second else np.nan


def _narrower(run: Run) -> Measured:
    widths = _extents(run, MEDIUM)[0]
    each = ", ".join(f"{b.name} {w:.3f}" for b, w in zip(MEDIUM.bands, widths, strict=True))
    return Measured(_ratio(widths[3:].mean(), widths[:3].mean()), detail=f"Widths in ω_v: {each}.")


def _wider_and_longer(run: Run) -> Measured:
    widths, lengths = _extents(run, HIGH)
    return Measured(
        [_ratio(*widths), _ratio(*lengths)],
        detail=f"They span {widths[0]:.3f} and {widths[1]:.3f} in ω_v, and {lengths[0]:.3f} and "
        f"{lengths[1]:.3f} in ξ.",
    )


CLAIMS = [
    _chaos_returns_claim(
        "band-8-ii-chaos-returns",
        band="II",
        expected=corrected(-0.028, 0.146, relative=0.15, within=0.012),
    ),
    _chaos_returns_claim(
        "band-9-ii-chaos-returns", band="II′", expected=reproduced(0.1, relative=0.2)
    ),
    Claim(
        name="band-9-widths",
        where=place(MEDIUM.bands[0]),
        statement="Bands IV′ to VII′ are narrower in ω_v than I′ to III′. Compared: the ratio of "
        "their mean widths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("narrower", test=below(1, strict=True)),
        tolerance=exact("an inequality"),
        measure=_narrower,
        expected=reproduced(0.27, relative=0.4),
    ),
    Claim(
        name="band-10-extents",
        where=place(HIGH.bands[0]),
        statement="Band I″ is wider in ω_v and longer in ξ than II″. Compared: the ratios of "
        "their widths and of their lengths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("wider and longer", test=above(1, strict=True)),
        tolerance=exact("an inequality"),
        measure=_wider_and_longer,
        expected=reproduced([1.9, 1.75], relative=0.35),
    ),
]
