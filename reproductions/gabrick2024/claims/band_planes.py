"""Sec. IV A-C: what the exponents of Figs. 8-10 say of the bands."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    above,
    below,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.audit.pins import Expected
from reproductions.gabrick2024.claims.band_readings import (
    FLOW,
    LATE,
    MONTHS,
    RESONANT,
    claim_name,
    place,
    readings_of,
)
from reproductions.gabrick2024.experiments.band_planes import STANDARD, Settings, exponents
from reproductions.gabrick2024.experiments.band_sections import along_bands, inside
from reproductions.gabrick2024.experiments.bands import (
    BANDS,
    HIGH,
    MEDIUM,
    PLANE_OF,
    PLANES,
    XI_MAX,
    Band,
    Plane,
)

SIGN = exact("the sign of an exponent")
_CELLS = 16


def _largest(
    run: Run, plane: Plane, omega_v: object, xi: object, transient: int, duration: int, dt: float
) -> xr.DataArray:
    settings = Settings(0, 0, dt, transient, duration)
    return exponents(run, plane, settings, omega_v, xi)["exponents"]


@shared
def _in_bands(run: Run, transient: int, duration: int) -> xr.DataArray:
    """Exponents at each quoted frequency, over the range of xi that the paper has periodic."""
    parts = []
    for plane in PLANES:
        omega_v = along_bands(plane.bands, [band.omega_v for band in plane.bands])
        xi = inside(plane.bands, _CELLS)
        parts.append(_largest(run, plane, omega_v, xi, transient, duration, FLOW.dt))
    return xr.concat(parts, "band")


def _exists(band: Band) -> Claim:
    def measure(run: Run) -> Measured:
        found = _in_bands(run, 500, 5000).sel(band=band.name)
        return Measured(
            found.min(),
            detail=f"Over 5000 years the exponent is negative at {int((found < 0).sum())} of "
            f"{_CELLS} values of ξ. The nearest resonance has {band.campaigns} campaign "
            f"cycle{'s' * (band.campaigns > 1)} in {band.years} years, at ω_v = "
            f"{band.resonance:.5f}.",
        )

    return Claim(
        claim_name(band, "exists"),
        place(band),
        f"Band {band.name}: the campaign suppresses chaos at ω_v = {band.omega_v}. Compared: the "
        f"least Lyapunov exponent for ξ from {band.onset} to {band.end}.",
        below(0),
        SIGN,
        measure,
        reproduced(),
    )


def _chaos_returns(band: Band, expected: Expected) -> Claim:
    def measure(run: Run) -> Measured:
        readings = readings_of(band, (LATE, MONTHS, RESONANT))
        omega_v = [reading.omega_v(band) for reading in readings.values()]
        xi = np.linspace(band.end, XI_MAX, _CELLS + 1)[1:]
        found = _largest(run, PLANE_OF[band.name], omega_v, xi, 500, 1000, FLOW.dt).median("xi")
        labels = [label.split(", year")[0].replace("year 1500", "quoted ω_v") for label in readings]
        return Measured(readings=dict(zip(labels, found.values, strict=True)))

    return Claim(
        claim_name(band, "chaos-returns"),
        place(band),
        f"Band {band.name} (ω_v = {band.omega_v}) is chaotic again for ξ above {band.end}. "
        "Compared: the median Lyapunov exponent there, in years 500-1500.",
        above(0),
        SIGN,
        measure,
        expected,
    )


def _without_campaign(run: Run) -> list[xr.DataArray]:
    return [_largest(run, plane, 0.0, 0.0, 500, 2000, FLOW.dt) for plane in PLANES]


@shared
def _extents(run: Run, plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """For each band, the most of omega_v that is regular at one xi, and how much of xi is."""
    offsets = xr.DataArray(np.linspace(-0.042, 0.042, 29), dims="offset")
    omega_v = along_bands(plane.bands, [band.omega_v for band in plane.bands]) + offsets
    xi = np.linspace(0, XI_MAX, 17)[1:]
    regular = _largest(run, plane, omega_v, xi, 500, 500, STANDARD.dt) < 0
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


def _longer_runs(run: Run) -> Measured:
    short, long = _in_bands(run, 500, 1000), _in_bands(run, 5000, 10_000)
    return Measured(
        (long < 0).any("cell").sum(),
        detail=f"The exponent changes sign in {float(((short < 0) != (long < 0)).mean()):.0%} of "
        f"{short.size} cells inside the bands. The sections, unlike the bands, do depend on the "
        "length of the run.",
    )


CLAIMS = [
    Claim(
        "bands-chaos-without-campaign",
        "Sec. IV A-C",
        "Under constant vaccination the attractor is chaotic at β1 = 0.15, 0.5 and 0.95. "
        "Compared: the three Lyapunov exponents.",
        above(0),
        SIGN,
        _without_campaign,
        reproduced(),
    ),
    *map(_exists, BANDS.values()),
    _chaos_returns(BANDS["II"], undetermined(0.16, 0.0, -0.09, 0.22, within=0.05)),
    _chaos_returns(BANDS["II′"], reproduced()),
    Claim(
        "band-9-widths",
        place(MEDIUM.bands[0]),
        "Bands IV′ to VII′ are narrower in ω_v than I′ to III′. Compared: the ratio of their mean "
        "widths, where the exponent is negative.",
        below(1),
        exact("an inequality"),
        _narrower,
        reproduced(),
    ),
    Claim(
        "band-10-extents",
        place(HIGH.bands[0]),
        "Band I″ is wider in ω_v and longer in ξ than II″. Compared: the two ratios, where the "
        "exponent is negative.",
        above(1),
        exact("an inequality"),
        _wider_and_longer,
        reproduced(),
    ),
    Claim(
        "bands-survive-longer-runs",
        "Sec. IV C",
        "A longer transient or run leaves Figs. 8-10 unchanged. Counted: the bands that still "
        "have a negative exponent at the quoted ω_v when both are ten times as long.",
        13,
        exact(),
        _longer_runs,
        reproduced(),
    ),
]
