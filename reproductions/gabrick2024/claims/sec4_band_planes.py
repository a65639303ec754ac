"""Sec. IV A-C: where the bands of Figs. 8-10 lie, how many there are, and that they last."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    agrees,
    below,
    corrected,
    exact,
    ranges,
    reproduced,
    shared,
    undetermined,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.band_measures import with_correction, xi_tolerance
from reproductions.gabrick2024.experiments import band_detection, band_planes, bands, sampling_years
from reproductions.gabrick2024.model import TRANSIENT

_SIGN = Tolerance(band_planes.NOISE, "about the noise of an exponent averaged over 1000 years")
_CHAOTIC = InWords("chaotic", test=above(0, strict=True))
_CELLS = 16
# Runs along ξ that span the uncertainty of an onset.
_ROW = 10
# The text has each band at and near its quoted frequency. The narrowest is about this wide.
_NEAR = 0.002
# How far to either side of its quoted frequency a band is measured: beyond the widest one's edge.
_HALF_WIDTH = 0.042


@shared
def _plane(run: Run, plane: printed.BandPlane) -> xr.DataArray:
    """The exponents of one of Figs. 8-10."""
    return unflagged(band_planes.PLANES[plane](run))["exponents"]


def _cells(run: Run, band: printed.Band) -> xr.DataArray:
    """The figure's cells near a band's quoted frequency, where the paper calls it periodic."""
    near = slice(band.omega_v - _NEAR, band.omega_v + _NEAR)
    return _plane(run, band.plane).sel(omega_v=near, xi=slice(band.onset, band.end))


def _exists_claim(name: str, *, band: str, least: float) -> Claim:
    """The claim that a band exists; `least` is its pinned exponent."""
    subject = printed.BANDS[band]

    def measure(run: Run) -> Measured:
        found = _cells(run, subject)
        quoted = found.sel(omega_v=subject.omega_v, method="nearest")
        return Measured(
            found.min(),
            detail=f"At the quoted frequency itself it is {float(quoted.min()):.3f}. "
            f"The nearest resonance has {subject.campaigns} campaign "
            f"cycle{'s' * (subject.campaigns > 1)} in {subject.years} years, at ω_v = "
            f"{subject.resonance:.5f}.",
        )

    return Claim(
        name=name, where=subject.plane.where, unit="per year",
        statement=f"Band {band}: the campaign suppresses chaos near ω_v = {subject.omega_v}. "
        f"Compared: the figure's least Lyapunov exponent within {_NEAR} of it, for ξ from "
        f"{subject.onset} to {subject.end}.",
        printed=InWords("a periodic band", test=below(0, strict=True)), tolerance=_SIGN,
        measure=measure, expected=reproduced(least, relative=0.3),
    )  # fmt: skip


def _without_campaign(run: Run) -> list[xr.DataArray]:
    return [_plane(run, plane).isel(xi=0, omega_v=0) for plane in printed.BAND_PLANES]


def _stay_periodic(run: Run) -> Measured:
    return Measured(
        sum(bool(_cells(run, band).min() < -_SIGN.value) for band in printed.BANDS.values()),
        detail="The orbits are regular rather than strictly periodic: the quoted frequencies are "
        "slightly off resonance, so the campaign drifts against the seasons and irregular spells "
        "come and go.",
    )


def _lasts(run: Run, band: printed.Band) -> bool:
    inside = np.linspace(band.onset, band.end, _CELLS + 2)[1:-1]
    times = {"transient": 10 * TRANSIENT, "duration": 10_000}
    # One cell is enough, so a quarter of them are run at a time.
    quarters = (inside[k::4] for k in range(min(4, _CELLS)))
    exponents = (bands.exponents(run, band.plane, band.omega_v, xi, **times) for xi in quarters)
    return any((found < -_SIGN.value).any() for found in exponents)


@shared
def _lasting_bands(run: Run) -> int:
    """How many bands keep a negative exponent with a tenfold transient and duration."""
    return sum(_lasts(run, band) for band in printed.BANDS.values())


def _beginnings(periods: np.ndarray) -> list[float]:
    """Each xi from which four fifths of a row of runs are periodic, after fewer were."""
    rows = np.lib.stride_tricks.sliding_window_view(periods > 0, _ROW)
    periodic = 5 * rows.sum(axis=1) >= 4 * _ROW
    return [low for low, _ in ranges(bands.XI[: len(periodic)], periodic)]


def _missed_later(run: Run, band: printed.Band) -> str:
    """In words, the later record that is furthest from an onset which the inferred one meets.

    An irregular spell can split a band, so a record misses only if none of its periodic stretches
    begins at the quoted onset.
    """
    allowed = xi_tolerance(band.onset)
    later = bands.line(run, band.described)["period"].sel(year=slice(bands.RECORD[1], None))
    misses = {}
    for year, periods in zip(later["year"].values.tolist(), later.values, strict=True):
        found = _beginnings(periods)
        if not any(agrees(x, band.onset, allowed.value, inward=allowed.inward) for x in found):
            misses[year] = min(found, key=lambda x: abs(x - band.onset), default=np.inf)
    if not misses or bands.RECORD[1] in misses:
        return ""
    year = max(misses, key=lambda year: abs(misses[year] - band.onset))
    onset = f"{misses[year]:.3f}" if misses[year] < np.inf else "none"
    return f"{band.name} has {onset} for {band.onset} in year {year}"


def _changed_by_waiting(run: Run) -> Measured:
    moved = [text for band in printed.BANDS.values() if (text := _missed_later(run, band))]
    return Measured(
        readings={
            "the results are the bands' exponents": len(printed.BANDS) - _lasting_bands(run),
            "they include the quoted onsets": len(moved),
        },
        detail="The campaign drifts against the seasons, so an onset can depend on the year of "
        "recording; that is no transient. In records made each century up to year "
        f"{bands.YEARS[-1]}, these bands leave their quoted onsets: {'; '.join(moved) or 'none'}.",
    )


def _count(run: Run, plane: printed.BandPlane) -> Measured:
    found = band_detection.found_bands(_plane(run, plane), plane)
    named, unnamed = [x for x in found if x.name], [x for x in found if not x.name]
    least = min((x.size for x in named), default=0)
    others = sorted(x.omega_v for x in unnamed if x.size >= least)
    detail = ""
    if others:
        listed = ", ".join(f"{omega_v:.2f}" for omega_v in others)
        detail = f"Bands that the text does not name lie at ω_v = {listed}."
    elif unnamed:
        detail = (
            f"The largest band that the text does not name lies at ω_v = {unnamed[0].omega_v:.2f}, "
            f"and has {unnamed[0].size / least:.0%} of the size of the least that it does."
        )
    return Measured(
        readings={
            "at the quoted frequencies": len(named),
            "with all others as large as the least of those": len(named) + len(others),
        },
        detail=detail,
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
    fitted = subject.corrected is not None
    return Claim(
        name=name, where=subject.plane.where, printed=_CHAOTIC, tolerance=_SIGN, unit="per year",
        statement=f"{subject.label} is chaotic again for ξ above {subject.end}. Compared: the "
        "Lyapunov exponent that three quarters of those ξ exceed, which allows for periodic "
        "windows.",
        measure=lambda run: _exponent_beyond(run, subject), expected=expected,
        under=sampling_years.RECORDED_YEARS if fitted else "", served_to_infer=fitted,
    )  # fmt: skip


def _extents(run: Run, plane: printed.BandPlane) -> np.ndarray:
    """For each band, the most of omega_v that is regular at one xi, and then how much of xi is."""
    regular, found = band_detection.regular_cells(_plane(run, plane)), []
    for band in plane.bands:
        near = regular.sel(omega_v=slice(band.omega_v - _HALF_WIDTH, band.omega_v + _HALF_WIDTH))
        width = near.sum("omega_v").max() * band_detection.STEP
        found.append([float(width), float(near.any("omega_v").mean()) * printed.BAND_XI_MAX])
    return np.transpose(found)


def _ratio(first: float, second: float) -> float | None:
    return first / second if second else None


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
        expected=reproduced([0.28, 0.28, 0.28], relative=0.15), unit="per year",
    ),
    Claim(
        name="bands-stay-periodic", where="Abstract, Sec. IV A-C",
        statement="The campaign makes the attractor periodic in each of the 13 bands, by the "
        "paper's own test. Counted: the bands in which the Lyapunov exponent in Figs. 8-10 is "
        "negative, beyond its noise, near the quoted ω_v at one or more of the quoted ξ.",
        printed=InWords("every band is periodic", test=len(printed.BANDS)),
        tolerance=exact(), measure=_stay_periodic, expected=reproduced(), headline=True,
    ),
    _exists_claim("band-8-i-exists", band="I", least=-0.34),
    _exists_claim("band-8-ii-exists", band="II", least=-0.27),
    _exists_claim("band-8-iii-exists", band="III", least=-0.26),
    _exists_claim("band-8-iv-exists", band="IV", least=-0.32),
    _exists_claim("band-9-i-exists", band="I′", least=-0.30),
    _exists_claim("band-9-ii-exists", band="II′", least=-0.09),
    _exists_claim("band-9-iii-exists", band="III′", least=-0.35),
    _exists_claim("band-9-iv-exists", band="IV′", least=-0.22),
    _exists_claim("band-9-v-exists", band="V′", least=-0.17),
    _exists_claim("band-9-vi-exists", band="VI′", least=-0.24),
    _exists_claim("band-9-vii-exists", band="VII′", least=-0.18),
    _exists_claim("band-10-i-exists", band="I″", least=-0.38),
    _exists_claim("band-10-ii-exists", band="II″", least=-0.38),
    Claim(
        name="bands-survive-longer-runs", where="Sec. IV C",
        statement="A longer transient or run leaves Figs. 8-10 unchanged. Counted: the bands that "
        "still have a negative exponent at the quoted ω_v when both are ten times as long.",
        printed=InWords("no effect of the transient", test=len(printed.BANDS)),
        tolerance=exact(), measure=_lasting_bands, expected=reproduced(),
    ),
    Claim(
        name="bands-onsets-survive-longer-runs", where="Sec. IV C",
        statement="A longer transient leaves the results of Figs. 8-10 unchanged, which may "
        "include the onsets that they mark. Counted: the bands whose result changes.",
        printed=InWords("results remain unchanged", test=0), tolerance=exact(),
        measure=_changed_by_waiting, expected=undetermined(0, 8, relative=0.15),
        under=sampling_years.RECORDED_YEARS, headline=True,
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
        expected=reproduced(0.26, relative=0.4),
    ),
    Claim(
        name="band-10-extents", where=printed.FIG10.where,
        statement="Band I″ is wider in ω_v and longer in ξ than II″. Compared: the ratios of "
        "their widths and of their lengths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("wider and longer", test=above(1, strict=True)),
        tolerance=exact("an inequality"), measure=_wider_and_longer,
        expected=reproduced([1.63, 1.71], relative=0.35),
    ),
]  # fmt: skip
