"""Sec. IV A-C: where the bands of Figs. 8-10 lie, how many there are, and that they last."""

from typing import Any

import numpy as np
import xarray as xr
from scipy.signal import find_peaks

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    corrected,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.band_measures import with_correction
from reproductions.gabrick2024.experiments import band_planes, bands
from reproductions.gabrick2024.model import START, TRANSIENT
from sircore import orbit

_SIGN = Tolerance(0.02, "about the noise of an exponent averaged over 1000 years")
_CHAOTIC = InWords("chaotic", test=above(0, strict=True))
_CELLS = 16
_FIRST_YEAR, _LAST_YEAR = TRANSIENT, 2000
# Bands are counted on an even grid, since that of the figures favours those that the text names.
_STEP, _ROWS = 0.002, 12
# In columns: a band's size is summed over this width, and two bands lie at least this far apart.
_WIDTH, _APART = 9, 15
# How far in omega_v a band's middle may lie from the frequency that the text quotes for it.
_NEAR = 0.02


def _xi_inside(plane: printed.BandPlane, *, cells: int) -> xr.DataArray:
    """Values spread evenly over the range in which the paper has each band periodic."""
    xi = [np.linspace(band.onset, band.end, cells + 2)[1:-1] for band in plane.bands]
    return xr.DataArray(xi, {"band": [band.name for band in plane.bands]}, ("band", "cell"))


@shared
def _in_bands(run: Run, **times: int) -> xr.DataArray:
    """Exponents inside the bands, at their quoted frequencies."""
    parts = []
    for plane in printed.BAND_PLANES:
        omega_v, xi = bands.frequencies_of(plane.bands), _xi_inside(plane, cells=_CELLS)
        parts.append(bands.exponents(run, plane, omega_v, xi, **times))
    return xr.concat(parts, "band")


def _regular_bands(found: xr.DataArray) -> int:
    return int((found < -_SIGN.value).any("cell").sum())


def _exists_claim(name: str, *, band: str, least: float, within: float = 0.025) -> Claim:
    """`least` is the pinned exponent."""
    subject = printed.BANDS[band]

    def measure(run: Run) -> Measured:
        found = _in_bands(run, transient=TRANSIENT, duration=5000).sel(band=band)
        return Measured(
            found.min(),
            detail=f"Over 5000 years the exponent is negative at {int((found < 0).sum())} of "
            f"{_CELLS} values of ξ. The nearest resonance has {subject.campaigns} campaign "
            f"cycle{'s' * (subject.campaigns > 1)} in {subject.years} years, at ω_v = "
            f"{subject.resonance:.5f}.",
        )

    return Claim(
        name=name, where=subject.plane.where, unit="per year",
        statement=f"Band {band}: the campaign suppresses chaos at ω_v = {subject.omega_v}. "
        f"Compared: the least Lyapunov exponent for ξ from {subject.onset} to {subject.end}.",
        printed=InWords("a periodic band", test=below(0, strict=True)), tolerance=_SIGN,
        measure=measure, expected=reproduced(least, relative=0.2, within=within),
    )  # fmt: skip


def _without_campaign(run: Run) -> list[xr.DataArray]:
    return [
        bands.exponents(run, plane, omega_v=0.0, xi=0.0, transient=TRANSIENT, duration=2000)
        for plane in printed.BAND_PLANES
    ]


def _uninterrupted(run: Run, *, at_resonance: bool) -> int:
    """The bands with a value of xi at which the section repeats whenever it is looked at."""
    count, first, years = 0, _FIRST_YEAR - bands.REACH, _LAST_YEAR - _FIRST_YEAR + 2 * bands.REACH
    for plane in printed.BAND_PLANES:
        omega_v = bands.frequencies_of(plane.bands)
        if at_resonance:
            omega_v = omega_v.copy(data=[band.resonance for band in plane.bands])
        params = bands.campaign(run, plane, omega_v=omega_v, xi=_xi_inside(plane, cells=8))
        section = orbit(bands.FLOW, START, transient=first, duration=years, every=1, params=params)
        i = section["i"].transpose("band", "cell", "time").values
        looks = np.lib.stride_tricks.sliding_window_view(i, 2 * bands.REACH + 1, axis=-1)
        for band, windows in zip(plane.bands, looks[:, :, ::25], strict=True):
            count += bool((bands.cycles(windows, band) > 0).all(axis=1).any())
    return count


def _stay_periodic(run: Run) -> Measured:
    quoted = _uninterrupted(run, at_resonance=False)
    resonant = _uninterrupted(run, at_resonance=True)
    return Measured(
        _regular_bands(_in_bands(run, transient=TRANSIENT, duration=5000)),
        detail="The orbits are regular rather than strictly periodic: the quoted frequencies are "
        "slightly off resonance, so the campaign drifts against the seasons and irregular spells "
        f"come and go. From year {_FIRST_YEAR} to {_LAST_YEAR}, {quoted} bands have an orbit "
        f"without such a spell; at exact resonance {resonant} do.",
    )


def _longer_runs(run: Run) -> Measured:
    short = _in_bands(run, transient=TRANSIENT, duration=1000)
    long = _in_bands(run, transient=5000, duration=10_000)
    return Measured(
        _regular_bands(long),
        detail=f"The exponent changes sign in {float(((short < 0) != (long < 0)).mean()):.0%} of "
        f"{short.size} points inside the bands. The values of i in the yearly sections, unlike "
        "the bands, do depend on the length of the run.",
    )


def _is_regular(run: Run, plane: printed.BandPlane, omega_v: Any, *, rows: int) -> xr.DataArray:
    xi, dt = np.linspace(0, printed.BAND_XI_MAX, rows + 1)[1:], band_planes.STANDARD.dt
    return bands.exponents(run, plane, omega_v, xi, dt=dt, transient=TRANSIENT, duration=500) < 0


def _count(run: Run, plane: printed.BandPlane) -> Measured:
    """A band's size is the number of regular cells by which it stands out from its surroundings."""
    grid = np.arange(plane.span[0], plane.span[1] + _STEP / 2, _STEP)
    regular = _is_regular(run, plane, grid, rows=_ROWS).sum("xi").values
    summed = np.convolve(regular, np.ones(_WIDTH, int), "same")
    peaks, found = find_peaks(summed, distance=_APART, prominence=1)
    omega_v, sizes = grid[peaks], found["prominences"]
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


def _count_claim(name: str, *, plane: printed.BandPlane, expected: Expected) -> Claim:
    return Claim(
        name=name, where=plane.where, printed=len(plane.bands), tolerance=exact(),
        statement=f"The number of bands with a negative Lyapunov exponent at β1 = {plane.beta1}, "
        f"for ω_v from {plane.span[0]} to {plane.span[1]}.",
        measure=lambda run: _count(run, plane), expected=expected,
    )  # fmt: skip


@with_correction
def _exponent_beyond(run: Run, band: printed.Band) -> float:
    return float(np.quantile(bands.exponents_along(run, band)[band.end < bands.XI], 0.25))


def _chaos_returns_claim(name: str, *, band: str, expected: Expected) -> Claim:
    subject = printed.BANDS[band]
    return Claim(
        name=name, where=subject.plane.where, printed=_CHAOTIC, tolerance=_SIGN, unit="per year",
        statement=f"{subject.label} is chaotic again for ξ above {subject.end}. Compared: the "
        "Lyapunov exponent that three quarters of those ξ exceed, which allows for periodic "
        "windows.",
        measure=lambda run: _exponent_beyond(run, subject), expected=expected,
    )  # fmt: skip


def _extents(run: Run, plane: printed.BandPlane) -> tuple[np.ndarray, np.ndarray]:
    """For each band, the most of omega_v that is regular at one xi, and how much of xi is."""
    offsets = xr.DataArray(np.linspace(-0.042, 0.042, 29), dims="offset")
    omega_v = bands.frequencies_of(plane.bands) + offsets
    regular = _is_regular(run, plane, omega_v, rows=16)
    widths = regular.sum("offset").max("xi") * float(offsets[1] - offsets[0])
    return widths.values, regular.any("offset").mean("xi").values * printed.BAND_XI_MAX


def _ratio(first: float, second: float) -> float:
    return first / second if second else np.nan


def _narrower(run: Run) -> Measured:
    widths = _extents(run, printed.FIG9)[0]
    each = ", ".join(f"{b.name} {w:.3f}" for b, w in zip(printed.FIG9.bands, widths, strict=True))
    return Measured(_ratio(widths[3:].mean(), widths[:3].mean()), detail=f"Widths in ω_v: {each}.")


def _wider_and_longer(run: Run) -> Measured:
    widths, lengths = _extents(run, printed.FIG10)
    return Measured(
        [_ratio(*widths), _ratio(*lengths)],
        detail=f"They span {widths[0]:.3f} and {widths[1]:.3f} in ω_v, and {lengths[0]:.3f} and "
        f"{lengths[1]:.3f} in ξ.",
    )


CLAIMS = [
    Claim(
        name="bands-chaos-without-campaign", where="Sec. IV A-C",
        statement="Under constant vaccination the attractor is chaotic at β1 = 0.15, 0.5 and "
        "0.95. Compared: the three Lyapunov exponents.",
        printed=_CHAOTIC, tolerance=_SIGN, measure=_without_campaign,
        expected=reproduced([0.3, 0.29, 0.29], relative=0.15), unit="per year",
    ),
    Claim(
        name="bands-stay-periodic", where="Abstract, Sec. IV A-C",
        statement="The campaign makes the attractor periodic in each of the 13 bands, by the "
        "paper's own test. Counted: the bands in which the Lyapunov exponent over 5000 years is "
        "negative, beyond its noise, at the quoted ω_v and one or more of the quoted ξ.",
        printed=InWords("every band is periodic", test=len(printed.BANDS)),
        tolerance=exact(), measure=_stay_periodic, expected=reproduced(), headline=True,
    ),
    _exists_claim("band-8-i-exists", band="I", least=-0.227),
    _exists_claim("band-8-ii-exists", band="II", least=-0.108),
    _exists_claim("band-8-iii-exists", band="III", least=-0.06),
    _exists_claim("band-8-iv-exists", band="IV", least=-0.205),
    _exists_claim("band-9-i-exists", band="I′", least=-0.225),
    _exists_claim("band-9-ii-exists", band="II′", least=-0.086),
    _exists_claim("band-9-iii-exists", band="III′", least=-0.301),
    _exists_claim("band-9-iv-exists", band="IV′", least=-0.232),
    # Irregular spells take up much of this band's time, and rounding decides how much.
    _exists_claim("band-9-v-exists", band="V′", least=-0.088, within=0.04),
    _exists_claim("band-9-vi-exists", band="VI′", least=-0.079),
    _exists_claim("band-9-vii-exists", band="VII′", least=-0.237),
    _exists_claim("band-10-i-exists", band="I″", least=-0.255),
    _exists_claim("band-10-ii-exists", band="II″", least=-0.271),
    Claim(
        name="bands-survive-longer-runs", where="Sec. IV C",
        statement="A longer transient or run leaves Figs. 8-10 unchanged. Counted: the bands that "
        "still have a negative exponent at the quoted ω_v when both are ten times as long.",
        printed=InWords("no effect of the transient", test=len(printed.BANDS)),
        tolerance=exact(), measure=_longer_runs, expected=reproduced(),
    ),
    _count_claim("band-8-count", plane=printed.FIG8, expected=reproduced()),
    _count_claim("band-9-count", plane=printed.FIG9, expected=undetermined(7, 10, relative=0.3)),
    _count_claim("band-10-count", plane=printed.FIG10, expected=reproduced()),
    _chaos_returns_claim(
        "band-8-ii-chaos-returns", band="II",
        expected=corrected(as_printed=-0.028, value=0.146, relative=0.15, within=0.012),
    ),
    _chaos_returns_claim("band-9-ii-chaos-returns", band="II′",
                         expected=reproduced(0.1, relative=0.2)),
    Claim(
        name="band-9-widths", where=printed.FIG9.where,
        statement="Bands IV′ to VII′ are narrower in ω_v than I′ to III′. Compared: the ratio of "
        "their mean widths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("narrower", test=below(1, strict=True)),
        tolerance=exact("an inequality"), measure=_narrower,
        expected=reproduced(0.27, relative=0.4),
    ),
    Claim(
        name="band-10-extents", where=printed.FIG10.where,
        statement="Band I″ is wider in ω_v and longer in ξ than II″. Compared: the ratios of "
        "their widths and of their lengths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("wider and longer", test=above(1, strict=True)),
        tolerance=exact("an inequality"), measure=_wider_and_longer,
        expected=reproduced([1.9, 1.75], relative=0.35),
    ),
]  # fmt: skip
