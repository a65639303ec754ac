"""Sec. IV A-C: where the bands of Figs. 8-10 lie, the chaos around them, and that they last."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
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
from reproductions.gabrick2024.experiments import band_planes, bands, sampling_years
from reproductions.gabrick2024.model import TRANSIENT

_SIGN = Tolerance(band_planes.NOISE, "about the noise of an exponent averaged over 1000 years")
_CHAOTIC = InWords("chaotic", test=above(0, strict=True))
_CELLS = 16
# Runs along ξ that span the uncertainty of an onset.
_ROW = 10
# The text has each band at and near its quoted frequency. The narrowest is about this wide.
_NEAR = 0.002

_BANDS = Series(
    title="The 13 bands",
    where="Sec. IV",
    statement="A campaign suppresses chaos near each quoted frequency ω_v. Bands I-IV are those of "
    "Sec. IV A and Fig. 8; ′ marks IV B and Fig. 9, and ″ IV C and Fig. 10. Compared: the "
    f"figure's least Lyapunov exponent within {_NEAR} of ω_v, over the quoted amplitudes ξ.",
)
_CHAOS = Series(
    title="Chaos outside the bands",
    where="Sec. IV",
    statement="Compared: the Lyapunov exponent. Above a band it is that which three quarters of "
    "the ξ exceed, to allow for periodic windows.",
)
_LASTING = Series(
    title="The bands are periodic, and last",
    where="Abstract, Sec. IV",
    statement="A longer transient or run is said to change no result (Sec. IV C), which may "
    "include the onsets.",
)


@shared
def exponents_of(run: Run, plane: printed.BandPlane) -> xr.DataArray:
    """The exponents of one of Figs. 8-10."""
    return unflagged(band_planes.PLANES[plane](run))["exponents"]


def _cells(run: Run, band: printed.Band) -> xr.DataArray:
    """The figure's cells near a band's quoted frequency, where the paper calls it periodic."""
    near = slice(band.omega_v - _NEAR, band.omega_v + _NEAR)
    return exponents_of(run, band.plane).sel(omega_v=near, xi=slice(band.onset, band.end))


def _exists_claim(name: str, *, band: str, least: float) -> Claim:
    """The claim that a band exists; `least` is its pinned exponent."""
    subject = printed.BANDS[band]

    def measure(run: Run) -> Measured:
        found = _cells(run, subject)
        quoted = found.sel(omega_v=subject.omega_v, method="nearest")
        columns = {
            "At ω_v itself": f"{float(quoted.min()):.3f}",
            "Nearest resonance (campaigns/years)": f"{subject.campaigns}/{subject.years}",
            "Resonant ω_v": f"{subject.resonance:.5f}",
        }
        return Measured(found.min(), columns=columns)

    return Claim(
        name=name, where=subject.plane.where, unit="per year",
        statement=f"Band {band}: the campaign suppresses chaos near ω_v = {subject.omega_v}. "
        f"Compared: the figure's least Lyapunov exponent within {_NEAR} of it, for ξ from "
        f"{subject.onset} to {subject.end}.",
        printed=InWords("a periodic band", test=below(0, strict=True)), tolerance=_SIGN,
        measure=measure, expected=reproduced(least, relative=0.3), series=_BANDS,
        row={"Band": band, "ω_v": str(subject.omega_v), "ξ": f"{subject.onset}-{subject.end}"},
    )  # fmt: skip


def _without_campaign(run: Run) -> list[xr.DataArray]:
    return [exponents_of(run, plane).isel(xi=0, omega_v=0) for plane in printed.BAND_PLANES]


def _stay_periodic(run: Run) -> Measured:
    return Measured(
        sum(bool(_cells(run, band).min() < -_SIGN.value) for band in printed.BANDS.values()),
        detail="The orbits are regular rather than strictly periodic: as the campaign drifts, "
        "irregular spells come and go.",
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
    return f"{band.name}, {onset} in {year}"


def _changed_by_waiting(run: Run) -> Measured:
    moved = [text for band in printed.BANDS.values() if (text := _missed_later(run, band))]
    return Measured(
        readings={
            "the results are the bands' exponents": len(printed.BANDS) - _lasting_bands(run),
            "they include the quoted onsets": len(moved),
        },
        detail="An onset can move with the campaign's drift, which is no transient. In records of "
        f"each century to year {bands.YEARS[-1]}, these leave their quoted values: "
        f"{'; '.join(moved) or 'none'}.",
    )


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
        series=_CHAOS, row={"Case": f"band {band}, above ξ = {subject.end}"},
    )  # fmt: skip


CLAIMS = [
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
        name="bands-chaos-without-campaign", where="Sec. IV A-C",
        statement="Under constant vaccination the attractor is chaotic at β1 = 0.15, 0.5 and "
        "0.95. Compared: the three Lyapunov exponents.",
        printed=_CHAOTIC, tolerance=_SIGN, measure=_without_campaign,
        expected=reproduced([0.28, 0.28, 0.28], relative=0.15), unit="per year",
        series=_CHAOS, row={"Case": "constant vaccination, at β1 = 0.15, 0.5 and 0.95"},
    ),
    Claim(
        name="bands-stay-periodic", where="Abstract, Sec. IV A-C",
        statement="The campaign makes the attractor periodic in each of the 13 bands, by the "
        "paper's own test. Counted: the bands in which the Lyapunov exponent in Figs. 8-10 is "
        "negative, beyond its noise, near the quoted ω_v at one or more of the quoted ξ.",
        printed=InWords("every band is periodic", test=len(printed.BANDS)),
        tolerance=exact(), measure=_stay_periodic, expected=reproduced(), headline=True,
        series=_LASTING, row={"Bands counted": "with a negative exponent, the paper's test"},
    ),
    Claim(
        name="bands-survive-longer-runs", where="Sec. IV C",
        statement="A longer transient or run leaves Figs. 8-10 unchanged. Counted: the bands that "
        "still have a negative exponent at the quoted ω_v when both are ten times as long.",
        printed=InWords("no effect of the transient", test=len(printed.BANDS)),
        tolerance=exact(), measure=_lasting_bands, expected=reproduced(), series=_LASTING,
        row={"Bands counted": "still negative at the quoted ω_v, with both ten times as long"},
    ),
    Claim(
        name="bands-onsets-survive-longer-runs", where="Sec. IV C",
        statement="A longer transient leaves the results of Figs. 8-10 unchanged, which may "
        "include the onsets that they mark. Counted: the bands whose result changes.",
        printed=InWords("results remain unchanged", test=0), tolerance=exact(),
        measure=_changed_by_waiting, expected=undetermined(0, 8, relative=0.15),
        under=sampling_years.RECORDED_YEARS, headline=True,
        series=_LASTING, row={"Bands counted": "changed by a longer transient"},
    ),
    _chaos_returns_claim(
        "band-8-ii-chaos-returns", band="II",
        expected=corrected(as_printed=-0.028, value=0.146, relative=0.15, within=0.012),
    ),
    _chaos_returns_claim("band-9-ii-chaos-returns", band="II′",
                         expected=reproduced(0.1, relative=0.2)),
]  # fmt: skip
